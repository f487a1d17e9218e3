"""Rows that say the same thing twice, and rows that contradict each other."""

from collections.abc import Hashable, Iterable, Iterator

import numpy as np
from msgspec.structs import replace
from numpy.typing import NDArray

from edmond_desk.readers.faults import Faults
from edmond_desk.readers.office.rows import CustomerRow, FactorRow, HistoryRow, PaymentRow, Placed, ReadRow, value_of
from edmond_desk.values import words

_OF_A_METER = ("meter", "dials", "multiplier", "production_meter", "is_production", "interval_billing", "route", "stop")
_MOST_NAMED = 10
BLANK = "This is blank. Fill it in, or take out the row."


def without_repeats(rows: list[Placed], faults: Faults, warnings: list[str]) -> Iterator[Placed]:
    seen: dict[Hashable, Placed] = {}
    meters: dict[str, CustomerRow] = {}
    dropped, alike = list[int](), list[int]()
    suspects = _shared(map(_subject, rows)) | _shared(getattr(row, "meter", "") for row in rows)
    for row, suspect in zip(rows, suspects, strict=True):
        first = seen.setdefault(_subject(row), row) if suspect else row
        twin = meters.setdefault(row.meter, row) if suspect and isinstance(row, CustomerRow) and row.meter else row
        if isinstance(row, CustomerRow) and isinstance(twin, CustomerRow) and twin.account != row.account:
            _add(faults, row, "meter", f"Meter {row.meter} is also on account {twin.account}, in {_named(twin)}.")
        elif first is row:
            if isinstance(row, CustomerRow) and not row.name:
                faults.report(row.fault("name", BLANK))
            yield row
        elif isinstance(row, PaymentRow) and not row.reference.strip("0"):
            alike.append(row.row)  # Two cash payments of one amount on one day can both be real.
            yield row
        elif isinstance(row, CustomerRow) and row.meter and twin is row:
            _contradictions(row, first, faults, _OF_A_METER)
            yield replace(
                row, further_meter=True, balance=None, deposit=None, details=replace(row.details, banked_credit=None)
            )
        else:
            first = twin if twin is not row else first
            if not _contradictions(row, first, faults):
                more = [key for key in row.origin.headings if _given(row, key) and not _given(first, key)]
                if more and isinstance(row, ReadRow):
                    yield row  # The same visit's other registers.
                elif more:
                    _add(faults, row, more[0], f"This repeats {_named(first)}, which leaves it blank.")
                else:
                    dropped.append(row.row)
    if dropped:
        warnings.append(f"{words.count(len(dropped), 'duplicate row')} counted only once: {_rows(dropped)}.")
    if alike:
        warnings.append(f"Payments that look like an earlier one, with no reference, are all kept: {_rows(alike)}.")


def _shared(keys: Iterable[Hashable]) -> NDArray[np.bool_]:
    """Which keys may stand twice. Only those rows are looked up, which spares a table of them all."""
    hashes = np.fromiter((hash(key) if key else place for place, key in enumerate(keys)), np.int64)
    ordered = np.sort(hashes)
    return np.isin(hashes, ordered[1:][ordered[1:] == ordered[:-1]])


def _subject(row: Placed) -> Hashable:
    match row:
        case CustomerRow():
            return row.account if row.account.isdigit() else row.account.upper()
        case HistoryRow():
            return row.account, row.start
        case ReadRow():
            return row.meter or row.account, row.read_date
        case FactorRow():
            return row.issuer.lower(), row.factor.lower(), row.month
        case PaymentRow():
            return row.account, row.date, row.amount, row.method, row.reference
    raise TypeError(row)


def _given(row: Placed, key: str) -> bool:
    return value_of(row, key) not in (None, "")


def _contradictions(row: Placed, first: Placed, faults: Faults, apart_from: tuple[str, ...] = ()) -> bool:
    both = (key for key in row.origin.headings if key not in apart_from and _given(row, key) and _given(first, key))
    keys = [key for key in both if value_of(row, key) != value_of(first, key)]
    for key in keys:
        _add(
            faults, row, key, f"This repeats {_named(first)}, which has {words.quoted(str(value_of(first, key)))} here."
        )
    return bool(keys)


def _add(faults: Faults, row: Placed, key: str, message: str) -> None:
    faults.report(row.fault(key, f"{message} Keep the right one."))


def _named(row: Placed) -> str:
    return f"row {row.row}" + (row.origin.sheet and f" of sheet {row.origin.sheet}")


def _rows(numbers: list[int]) -> str:
    more = [f"{len(numbers) - _MOST_NAMED:,} more"] if numbers[_MOST_NAMED:] else []
    return f"row{'s' * (len(numbers) > 1)} {words.series([*map(str, numbers[:_MOST_NAMED]), *more])}"
