"""Bills and files as JSON values and as plain text. In JSON, money and quantities are decimal strings."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from edmond_desk.rating.bill import Bill
from edmond_desk.values import words
from edmond_desk.values.figures import money, plain
from edmond_desk.values.matches import Match
from edmond_desk.values.measures import DELIVERED, GENERATED, REACTIVE, RECEIVED
from edmond_desk.values.period import local
from edmond_desk.values.services import kind_of

if TYPE_CHECKING:
    from edmond_desk.desk.imports.files import IntervalFile, ManyMeters, OfficeFile
    from edmond_desk.rating.market import MonthPrices
    from edmond_desk.readers.office.rows import OfficeRow


def _figure(value: Decimal | None) -> str | None:
    return None if value is None else plain(value)


def warned(warnings: Iterable[str]) -> list[str]:
    return [words.warning(warning) for warning in warnings]


def match_data(match: Match) -> dict[str, Any]:
    item = match.item
    amount = None if item is None or item.amount is None else f"{item.amount:f}"
    return {
        "account": match.account,
        "name": match.name,
        "address": match.address,
        "phone": match.phone,
        "status": match.status,
        "balance": f"{match.balance:f}",
        "close": match.close,
        "item": item and {"kind": item.kind, "number": item.number, "day": str(item.day), "amount": amount},
    }


def match_text(match: Match) -> str:
    parts = [f"{match.account}  {match.name}", match.address, match.status.label, money(match.balance)]
    if match.item:
        parts.append(match.item.label)
    return "  ·  ".join(parts)


def bill_data(bill: Bill) -> dict[str, Any]:
    return {
        "revenue_month": bill.revenue_month,
        "start": str(bill.period.start),
        "end": str(bill.period.end),
        "schedule": bill.schedule,
        "total": f"{bill.total:f}",
        "lines": [
            {
                "service": kind_of(line.service),
                "label": line.label,
                "quantity": f"{line.quantity:f}" if line.unit == "$" else plain(line.quantity),
                "unit": line.unit,
                "rate": f"{line.rate:f}",
                "shares": [f"{share.days}/{share.of}" for share in line.shares],
                "amount": f"{line.amount:f}",
                "working": list(line.working),
                "cite": line.cite,
            }
            for line in bill.lines
        ],
        "measured": {name: plain(value) for name, value in bill.measured.items()},
        "panels": [
            {"title": panel.title, "headings": panel.headings, "rows": panel.rows, "remark": panel.remark}
            for panel in bill.panels
        ],
        "warnings": list(bill.flags),
    }


def bill_text(bill: Bill) -> str:
    rows = [
        f"{bill.revenue_month.label}: {bill.schedule}",
        f"{bill.period.label}, {words.count(bill.period.days, 'day')}",
    ]
    for line in bill.lines:
        rows.append(f"  {line.label:<38}{f'{line.quantity_text} × {line.rate_text}':>42}{money(line.amount):>14}")
        rows += textwrap.wrap(
            f"{' '.join(line.working)} [{line.cite}]", 96, initial_indent=" " * 6, subsequent_indent=" " * 6
        )
    rows.append(f"  {'Total':<80}{money(bill.total):>14}")
    for panel in bill.panels:
        rows.append(f"  {panel.title}")
        for label, *cells in filter(None, (panel.headings, *panel.rows)):
            rows.append(f"    {label:<{92 - 18 * len(cells)}}{''.join(f'{cell:>18}' for cell in cells)}")
        rows += textwrap.wrap(panel.remark, 96, initial_indent=" " * 6, subsequent_indent=" " * 6)
    return "\n".join([*rows, *warned(bill.flags)])


def intervals_data(found: IntervalFile | ManyMeters) -> dict[str, Any]:
    data = {"kind": "intervals", **_series_data(found)}
    if hasattr(found, "meters"):
        data["meters"] = [_series_data(meter) for meter in found.meters.values()]
    return data


def _series_data(found: IntervalFile | ManyMeters) -> dict[str, Any]:
    start, end = (local(second, found.zone).isoformat() for second in found.span)
    names = {"kwh": DELIVERED, "received_kwh": RECEIVED, "generated_kwh": GENERATED, "kvarh": REACTIVE}
    return {
        "warnings": list(found.warnings),
        **{key: getattr(found, key, "") or None for key in ("meter", "account")},
        "count": found.count,
        "minutes": found.minutes,
        "start": start,
        "end": end,
        **{key: _figure(found.total(channel)) for key, channel in names.items()},
    }


def office_data(found: OfficeFile[OfficeRow]) -> dict[str, Any]:
    from edmond_desk.readers.office.plain import plain_rows

    return {"kind": found.kind, "warnings": list(found.warnings), "rows": list(plain_rows(found))}


def prices_data(node: str, months: list[MonthPrices], warnings: list[str]) -> dict[str, Any]:
    return {
        "kind": "prices",
        "warnings": warnings,
        "node": node,
        "months": {
            month.month: {name: None if mean is None else f"{mean:f}" for name, mean in month.means.items()}
            for month in months
            if not month.missing
        },
        "missing": {month.month: list(month.missing) for month in months if month.missing},
    }
