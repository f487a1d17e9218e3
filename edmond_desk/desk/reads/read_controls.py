"""Reads and meter changes that lower a bill, for the controls."""

from collections.abc import Iterable, Iterator
from decimal import Decimal
from itertools import takewhile

from edmond_desk.desk.core.controls import concede, conceded
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.reads.read_checks import CheckedRead, read_label
from edmond_desk.metering.plausibility import Extreme
from edmond_desk.store import trail
from edmond_desk.store.backends.database import Db
from edmond_desk.values import words
from edmond_desk.values.accounts import Meter
from edmond_desk.values.figures import HUNDRED, ONE, ZERO, number, plain, round_quantity
from edmond_desk.values.measures import GENERATED, RECEIVED, measure
from edmond_desk.values.office.concessions import Concession
from edmond_desk.values.office.utility import Change

_ESTIMATED = "The cost is estimated as that share of the last bill"
_REKEYED = 1
"""A figure that is lowered but is not low passes any limit but zero."""


def concede_reads(desk: Desk, db: Db, file: ServiceFile, checked: Iterable[CheckedRead], reason: str) -> None:
    for line in conceded_reads(desk, db, file, checked, reason):
        trail.add(db, line)


def conceded_reads(
    desk: Desk, db: Db, file: ServiceFile, checked: Iterable[CheckedRead], reason: str
) -> Iterator[Change]:
    """Once for each meter. `file` is as it was before, so that a read which is already on record is left alone."""
    new = [
        keyed
        for keyed in checked
        if (old := file.reads.get(keyed.read.key)) is None
        or (old.value, old.estimated) != (keyed.read.value, keyed.read.estimated)
    ]
    for meter in file.meters:
        of_meter = [keyed for keyed in new if keyed.read.meter_id == meter.id]
        if estimate := next((keyed.read for keyed in of_meter if keyed.read.estimated), None):
            earlier = [read for read in file.reads_of(meter, estimate.measure) if read.day < estimate.day]
            in_a_row = 1 + len(list(takewhile(lambda read: read.estimated, reversed(earlier))))
            detail = f"Meter {meter.number}, {words.day(estimate.day)}: {words.count(in_a_row, 'estimate')} in a row"
            yield conceded(desk, db, Concession.ESTIMATE, file.account.id, None, detail, reason, size=in_a_row)
        if of_meter and (share := _shortfall(lowest := max(of_meter, key=_shortfall))):
            percent, cents = int(share * HUNDRED), _of_last_bill(file, share)
            detail = f"{read_label(meter.number, lowest.read.measure, lowest.read.day)}: {percent}% below the expected"
            if lowest.outlier:
                detail += f" {number(round_quantity(lowest.outlier.expected))}"
            detail += "" if cents is None else f". {_ESTIMATED}"
            yield conceded(desk, db, Concession.LOW_READ, file.account.id, cents, detail, reason, size=percent)
        elif not any(map(_excess, of_meter)):
            for changed in of_meter:
                yield from _if_keyed_over(desk, db, file, meter, changed, reason)
        if of_meter and (share := _excess(highest := max(of_meter, key=_excess))) and (high := highest.outlier):
            detail = read_label(meter.number, highest.read.measure, highest.read.day)
            detail += f": {number(high.figure)}, where {number(round_quantity(high.expected))} was expected"
            size = int(share * HUNDRED)
            yield conceded(desk, db, Concession.HIGH_OUTPUT, file.account.id, None, detail, reason, size=size)


def _if_keyed_over(
    desk: Desk, db: Db, file: ServiceFile, meter: Meter, checked: CheckedRead, reason: str
) -> Iterator[Change]:
    """A read that came from a file or from someone else is changed in the customer's favor. One's own slip is not."""
    read, register = checked.read, measure(checked.read.measure)
    old = file.reads.get(read.key)
    if old is None or old.estimated or (old.who == desk.who and not old.reason):
        return
    is_output = register.channel in (GENERATED, RECEIVED)
    if read.value > old.value if is_output else read.value < old.value:
        kind = Concession.HIGH_OUTPUT if is_output else Concession.LOW_READ
        detail = (
            f"{read_label(meter.number, read.measure, read.day)}: {plain(old.value)} changed to {plain(read.value)}"
        )
        yield conceded(desk, db, kind, file.account.id, None, detail, reason, size=_REKEYED)


def concede_daily_demands(desk: Desk, db: Db, before: ServiceFile, after: ServiceFile, reason: str) -> None:
    if days := [day for day, kw in before.daily_kw.items() if after.daily_kw.get(day, ZERO) < kw]:
        detail = f"Daily demand lowered on {words.count(len(days), 'day')}, from {words.day(min(days))}"
        concede(desk, db, Concession.LOW_READ, before.account.id, None, detail, reason, size=_REKEYED)


def is_controlled(checked: CheckedRead) -> bool:
    """Of a read that replaces none."""
    return checked.read.estimated or bool(_shortfall(checked) or _excess(checked))


def _shortfall(checked: CheckedRead) -> Decimal:
    """As a share of what was expected. Less energy from a producer costs the utility nothing."""
    low = checked.outlier
    if low is None or low.extreme != Extreme.LOW or measure(checked.read.measure).channel in (GENERATED, RECEIVED):
        return Decimal(0)
    return ONE - low.figure / low.expected


def _excess(checked: CheckedRead) -> Decimal:
    """The share of a producer's energy that is above what was expected. The utility credits it, or pays for it."""
    high = checked.outlier
    if high and high.extreme == Extreme.HIGH and measure(checked.read.measure).channel in (GENERATED, RECEIVED):
        return ONE - high.expected / high.figure
    return Decimal(0)


def concede_meter(desk: Desk, db: Db, file: ServiceFile, old: Meter, new: Meter, detail: str, reason: str) -> None:
    """For a meter that is edited or exchanged."""
    favors = new.multiplier > old.multiplier if old.production else new.multiplier < old.multiplier
    if not favors:
        concede(desk, db, Concession.METER, file.account.id, None, detail, reason)
        return
    cents = None if old.production else _of_last_bill(file, ONE - new.multiplier / old.multiplier)
    detail = f"Meter {new.number}: from {plain(old.multiplier)} to {plain(new.multiplier)}"
    detail += "" if cents is None else f". {_ESTIMATED}, and recurs on each bill"
    concede(desk, db, Concession.MULTIPLIER, file.account.id, cents, detail, reason)


def _of_last_bill(file: ServiceFile, share: Decimal) -> int | None:
    last = file.periods[-1].total_cents if file.periods else 0
    return round(last * share) if last > 0 else None
