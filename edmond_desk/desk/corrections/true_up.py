"""An estimate that an actual reading has shown to be too high."""

from itertools import takewhile

from msgspec.structs import replace

from edmond_desk.desk.core.loader import load_file
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.corrections.amendment import Amendment, CorrectedRecord
from edmond_desk.desk.corrections.mistakes import everyone_at, with_rollovers
from edmond_desk.desk.reads import account_reads
from edmond_desk.metering.read_estimates import advance, dial_range, respread
from edmond_desk.store.backends.database import Db
from edmond_desk.values import words
from edmond_desk.values.accounts import Meter, Read
from edmond_desk.values.measures import measure
from edmond_desk.values.messages import joined, say
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

_REASON = "An actual reading replaced the estimate"


class SettleEstimates(Record, frozen=True):
    account_id: int


def _respread(file: ServiceFile, meter: Meter, name: str) -> list[Read]:
    """The estimates that come just before the first actual reading not yet billed."""
    readings = file.reads_of(meter, name)
    for place, actual in enumerate(readings):
        if actual.day > file.billed_to and not actual.estimated:
            estimates = list(takewhile(lambda read: read.estimated, reversed(readings[:place])))[::-1]
            before = None if measure(name).is_demand or not estimates else readings[place - len(estimates) - 1]
            return respread(meter, before, estimates, actual)
    return []


def _spread(file: ServiceFile) -> list[tuple[Meter, Read]]:
    return [(meter, read) for meter in file.meters for name in meter.registers for read in _respread(file, meter, name)]


def _was_too_high(file: ServiceFile) -> bool:
    return any(0 < advance(meter, read, file.reads[read.key]) < dial_range(meter) / 2 for meter, read in _spread(file))


def apply_true_up(desk: Desk, db: Db, command: SettleEstimates) -> CorrectedRecord:
    file, days, names = load_file(db, command.account_id, with_intervals=False), [], []
    # An estimate that was too low needs no rebill, since the next bill takes up the rest.
    for service in [service for service in file.services if _was_too_high(service)] or file.services:
        spread = (read for _, read in _spread(service))
        changed = [replace(read, reason=_REASON, who=desk.who) for read in spread if read != service.reads[read.key]]
        account_reads.store_difference(desk, db, service, with_rollovers(service, changed), _REASON)
        days += [read.day for read in changed]
        names += [words.lower(service.service.label)] if changed else []
    if not days:
        raise Refusal("There is no estimate to rebill. Save the actual read first.")
    first = min(days)
    what = say(
        "We could not read your meter on {first}, and our estimate was too high. We have spread your actual"
        " usage evenly over the days up to the next actual reading.",
        first=words.day(first),
    )
    if file.services[1:]:
        what = joined((words.capital(words.series(names)), what), ": ")
    return CorrectedRecord(what, _REASON, Amendment(everyone_at(db, file.first), first))
