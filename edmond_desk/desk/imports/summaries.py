"""What was understood of a file, for a person to check."""

from datetime import date
from decimal import Decimal

import numpy as np

from edmond_desk.metering.intervals import to_kwh
from edmond_desk.readers.bank_replies import ReplyFile
from edmond_desk.readers.files import TariffFile, Understood
from edmond_desk.readers.market_prices import PriceFile
from edmond_desk.readers.office.rows import OfficeFile, OfficeRow, value_of
from edmond_desk.readers.rate_sheet import RateSheet
from edmond_desk.readers.series import IntervalFile, ManyMeters
from edmond_desk.values import words
from edmond_desk.values.figures import dollars, money, quantity, round_quantity, total
from edmond_desk.values.measures import DELIVERED, GENERATED, REACTIVE, RECEIVED
from edmond_desk.values.office.utility import ImportKind
from edmond_desk.values.period import DAY, Period, instant, local
from edmond_desk.values.services import bill_order, label_of

_MONEY = ("amount", "balance", "deposit", "banked_credit")
_NOUNS = {
    ImportKind.CUSTOMERS: "account",
    ImportKind.SERVICES: "service",
    ImportKind.HISTORY: "billing period",
    ImportKind.READS: "read",
    ImportKind.PAYMENTS: "payment",
    ImportKind.FACTORS: "factor",
    ImportKind.PRICES: "hourly price",
    ImportKind.INTERVALS: "interval",
    ImportKind.TARIFF: "rate schedule",
    ImportKind.RATES: "rate schedule",
    ImportKind.ENROLLMENTS: "draft enrollment",
    ImportKind.RETURNS: "bank notice",
}


def span_text(found: IntervalFile | ManyMeters) -> str:
    return " to ".join(words.moment(local(second, found.zone)) for second in found.span)


def particulars(found: Understood) -> list[tuple[str, str]]:
    if isinstance(found, TariffFile):
        tariff = found.tariff
        return [
            ("Schedule", tariff.title),
            ("Issuer", tariff.issuer_name),
            ("Effective date", words.day(tariff.effective) if tariff.effective else "No start date"),
            ("Charges", ", ".join(dict.fromkeys(charge.label for charge in tariff.charge))),
        ]
    if isinstance(found, RateSheet):
        return _sheet_particulars(found)
    if isinstance(found, PriceFile):
        return [("Layout", "Day-ahead market prices"), ("Node", found.node), ("Hours", f"{len(found.prices):,}")]
    if isinstance(found, ReplyFile):
        returns = [row.cents for row in found.rows if row.is_return]
        return [
            ("File type", "A bank's returns"),
            ("Returns", f"{len(returns):,} for {dollars(sum(returns))}"),
            ("Notices of change", f"{len(found.rows) - len(returns):,}"),
        ]
    if isinstance(found, OfficeFile):
        return _office_particulars(found)
    length = "a day" if found.minutes == 1440 else f"{found.minutes:,} minutes"
    rows = [
        ("Layout", found.layout),
        ("Intervals", f"{found.count:,} of {length}"),
        ("Dates", span_text(found)),
        ("Time zone", found.zone),
    ]
    if isinstance(found, ManyMeters):
        rows.insert(1, ("Meters", f"{len(found.meters):,}"))
    else:
        rows += [row for row in (("Meter", found.meter), ("Account", found.account)) if row[1]]
    return rows + [
        (f"{words.capital(name)} energy", quantity(round_quantity(energy), "kVArh" if name == REACTIVE else "kWh"))
        for name in (DELIVERED, RECEIVED, GENERATED, REACTIVE)
        if (energy := found.total(name)) is not None
    ]


def _sheet_particulars(found: RateSheet) -> list[tuple[str, str]]:
    rows = [("File type", "Rate sheet"), ("Prices", f"{sum(len(schedule.rows) for schedule in found.schedules):,}")]
    if days := [schedule.effective for schedule in found.schedules if schedule.effective]:
        rows.append(("Effective", " to ".join(dict.fromkeys(map(words.day, (min(days), max(days)))))))
    for service in sorted({schedule.service for schedule in found.schedules}, key=bill_order):
        codes = dict.fromkeys(schedule.code for schedule in found.schedules if schedule.service == service)
        rows.append((label_of(service), ", ".join(codes)))
    return rows


def _office_particulars(found: OfficeFile[OfficeRow]) -> list[tuple[str, str]]:
    """With the range of each date and the sum of each amount, to check against the old system's."""
    rows = [("File type", words.capital(found.kind)), ("Rows", f"{len(found.rows):,}")]
    if found.layout:
        rows.insert(1, ("Layout", found.layout))
    if found.agreed:
        rows.append(("Agrees with", words.capital(words.series(found.agreed).lower())))
    for field, heading in _columns(found).items():
        values = [value_of(row, field) for row in found.rows]
        if days := [value for value in values if isinstance(value, date)]:
            rows.append((heading, " to ".join(dict.fromkeys(map(words.day, (min(days), max(days)))))))
        elif field in _MONEY:
            amounts = [value for value in values if isinstance(value, Decimal)]
            rows.append((heading, f"{money(total(amounts))} in all" if amounts else "Blank"))
    return rows


def _columns(found: OfficeFile[OfficeRow]) -> dict[str, str]:
    return found.rows[0].origin.headings if found.rows else {}


def first_rows(found: OfficeFile[OfficeRow], most: int) -> tuple[list[str], list[list[object]]]:
    """The file's own headings, and the values under them as they were understood."""
    columns = _columns(found)
    has_sheets = len(found.outlines) > 1
    rows: list[list[object]] = [
        [f"{row.origin.sheet} {row.row}" if has_sheets else row.row, *(value_of(row, key) for key in columns)]
        for row in found.rows[:most]
    ]
    return ["Row", *columns.values()], rows


def counted(kind: ImportKind, count: int) -> str:
    return words.count(count, _NOUNS[kind])


def daily_totals(found: IntervalFile | ManyMeters, most_days: int = 800) -> list[tuple[date, Decimal | None]]:
    """Of each meter's first channel, added, for a chart. A day with no data is None."""
    first, last = (local(second, found.zone).date() for second in (found.span[0], found.span[1] - 1))
    days = Period(max(first, last - DAY * most_days), last + DAY).dates()
    edges = np.array([instant(day, found.zone) for day in (*days, last + DAY)])
    counts, energy = np.zeros(len(days), np.int64), np.zeros(len(days), np.int64)
    for meter in found.meters.values() if isinstance(found, ManyMeters) else [found]:
        channel = next(iter(meter.channels.values()))
        at = channel.starts.searchsorted(edges)
        counts += np.diff(at)
        energy += np.diff(np.concatenate(([0], np.cumsum(channel.values)))[at])
    return [
        (day, round_quantity(to_kwh(used)) if count else None)
        for day, count, used in zip(days, counts, energy, strict=True)
    ]
