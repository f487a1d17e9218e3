"""Rows that say the same thing twice, and rows that contradict each other."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from operator import attrgetter
from typing import Any

import numpy as np
from msgspec.structs import replace
from numpy.typing import NDArray

from edmond_desk.readers.faults import Faults
from edmond_desk.readers.office.rows import (
    SERVICE_BALANCES,
    CustomerRow,
    EnrollmentRow,
    FactorRow,
    HistoryRow,
    OfficeRow,
    PaymentRow,
    ReadRow,
    ServiceRow,
    about_rows,
    value_of,
)
from edmond_desk.readers.office.values import NULL
from edmond_desk.values import words

_OF_A_METER = ("meter", "dials", "multiplier", "production_meter", "is_production", "interval_billing", "route", "stop")
_OWED_ONCE = ("banked_credit", "deferred_balance", *SERVICE_BALANCES.values())
BLANK = "This is blank. Fill it in from the original record."
_ROUGH_SUBJECTS: dict[type[OfficeRow], Callable[[Any], Hashable]] = {
    CustomerRow: attrgetter("account"),
    HistoryRow: attrgetter("account", "start"),
    ReadRow: lambda row: (row.meter or row.account, row.read_date),
    PaymentRow: attrgetter("account", "date", "reference"),
}
"""Quick to work out, and equal wherever `_subject` is."""


def without_repeats(rows: list[OfficeRow], faults: Faults, warnings: list[str]) -> Iterator[OfficeRow]:
    seen: dict[Hashable, OfficeRow] = {}
    meters: dict[str, CustomerRow] = {}
    dropped, alike = list[int](), list[int]()
    for row, is_suspect in zip(rows, _suspects(rows), strict=True):
        if not is_suspect:
            yield row
            continue
        first = seen.setdefault(_subject(row), row)
        twin = meters.setdefault(row.meter, row) if isinstance(row, CustomerRow) and row.meter else row
        if isinstance(row, CustomerRow) and isinstance(twin, CustomerRow) and twin.account != row.account:
            message = (
                f"Meter {row.meter} is also on account {twin.account}, in {_named(twin)}. If one customer has moved "
                "out, give that row a Move-Out Date. Otherwise correct the meter number."
            )
            faults.report(row.fault("meter", message))
        elif first is row:
            if isinstance(row, CustomerRow) and not row.name:
                faults.report(row.fault("name", BLANK))
            yield row
        elif isinstance(row, PaymentRow) and not row.reference.strip("0"):
            alike.append(row.row)  # Two cash payments of one amount on one day can both be real.
            yield row
        elif isinstance(row, ServiceRow) and not row.meter:  # It may be a slip, or a second cart.
            _report_repeat(faults, row, "schedule", first, "gives the account the same service")
        elif isinstance(row, CustomerRow) and row.meter and twin is row:
            _contradictions(row, first, faults, _OF_A_METER)
            yield replace(
                row,
                further_meter=True,
                balance=None,
                deposit=None,
                details=replace(row.details, **dict.fromkeys(_OWED_ONCE)),
            )
        else:
            first = twin if twin is not row else first
            if not _contradictions(row, first, faults):
                more = [key for key in row.origin.headings if _given(row, key) and not _given(first, key)]
                if more and isinstance(row, ReadRow):
                    yield row  # The same visit's other registers.
                elif more:
                    _report_repeat(faults, row, more[0], first, "leaves this blank")
                else:
                    dropped.append(row.row)
    if dropped:
        warnings.append(about_rows("A row that repeats an earlier one is counted only once.", dropped))
    if alike:
        warnings.append(about_rows("Payments that look like an earlier one, with no reference, are all kept.", alike))


def _suspects(rows: list[Any]) -> list[bool]:
    """Which rows may stand twice, or lack a name. Only those are looked up, which spares a table of them all."""
    kind = type(rows[0]) if rows else OfficeRow
    found = _shared(map(_ROUGH_SUBJECTS.get(kind, _subject), rows))
    if kind is CustomerRow:
        found |= _shared(row.meter or place for place, row in enumerate(rows))
        found |= np.array([not row.name for row in rows])
    return list(found.tolist())


def _shared(keys: Iterable[Hashable]) -> NDArray[np.bool_]:
    hashes = np.fromiter(map(hash, keys), np.int64)
    ordered = np.sort(hashes)
    return np.isin(hashes, ordered[1:][ordered[1:] == ordered[:-1]])


def _subject(row: OfficeRow) -> Hashable:
    match row:
        case CustomerRow() | EnrollmentRow():
            return row.account
        case HistoryRow():
            return row.series, row.start
        case ServiceRow():
            return row.account, row.meter.upper() or row.schedule.lower(), row.start_date
        case ReadRow():
            return row.meter or (row.account, row.service.lower()), row.read_date
        case FactorRow():
            return row.issuer.lower(), row.factor.lower(), row.month
        case PaymentRow():
            return row.account, row.date, row.amount, row.method, row.reference
    raise TypeError(row)


def _given(row: OfficeRow, key: str) -> bool:
    return value_of(row, key) not in (None, "", NULL)


def _contradictions(row: OfficeRow, first: OfficeRow, faults: Faults, apart_from: tuple[str, ...] = ()) -> bool:
    both = (key for key in row.origin.headings if key not in apart_from and _given(row, key) and _given(first, key))
    keys = [key for key in both if value_of(row, key) != value_of(first, key)]
    for key in keys:
        _report_repeat(faults, row, key, first, f"has {words.quoted(str(value_of(first, key)))} here")
    return bool(keys)


def _report_repeat(faults: Faults, row: OfficeRow, key: str, first: OfficeRow, difference: str) -> None:
    advice = "Keep the right one."
    if isinstance(row, HistoryRow):
        advice = (
            "If the rows are for two meters, add them into one row. If they are for two services, add a Service "
            "column. Otherwise keep the right one."
        )
    elif isinstance(row, ServiceRow):
        advice = "For two carts or dwellings, write 2 under Units in one row. Otherwise keep the right one."
    elif key in ("balance", "deposit"):
        advice = "If each row has a part of it, put the sum in the first row and leave this blank. If not, correct it."
    elif isinstance(row, ReadRow) and not row.meter:
        advice = "If the rows are for two meters, add a Meter column. Otherwise keep the right one."
    faults.report(row.fault(key, f"This repeats {_named(first)}, which {difference}. {advice}"))


def _named(row: OfficeRow) -> str:
    return f"row {row.row}" + (row.origin.sheet and f" of sheet {row.origin.sheet}")
