"""A whole route's reads, one register at a time. Each is saved as it is keyed."""

from collections import Counter
from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from msgspec.structs import replace

from edmond_desk.desk.core.loader import load_file, writing_account
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.reads.account_reads import store_difference
from edmond_desk.desk.reads.read_checks import SAME_VISIT_DAYS, check_read, period_ending
from edmond_desk.desk.reads.read_controls import concede_reads
from edmond_desk.store import accounts
from edmond_desk.store.metering import meters
from edmond_desk.store.metering.meters import Stop
from edmond_desk.values.accounts import Meter, Read
from edmond_desk.values.figures import plain
from edmond_desk.values.measures import measure
from edmond_desk.values.period import add_months
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Conflict, Refusal

__all__ = ["Stop"]


class Route(Record, frozen=True):
    stops: list[Stop]
    day: date


class StopDetails(Record, frozen=True):
    meter: Meter
    last_read: Read | None
    visit_day: date
    """The route's date, or that of the account's other reads from the same visit."""


class EnterRouteRead(Record, frozen=True):
    stop: Stop
    """As the route showed it, so that another clerk's read is never overwritten unseen."""
    read_on: date
    value: Decimal
    rollover_confirmed: bool = False
    reason: str = ""


class RouteReadResult(Record, frozen=True):
    """Either the read was saved and `stop` shows it, or there is a warning to answer first."""

    stop: Stop | None = None
    usage: Decimal | None = None
    rollover: str = ""
    doubt: str = ""


def route_names(desk: Desk) -> list[tuple[str, int]]:
    """With the number of accounts on each. Accounts with no route come last, under an empty name."""
    with desk.database.reading() as db:
        return sorted(meters.routes(db), key=lambda route: (not route[0], len(route[0]), route[0]))


def _usual_day(stops: Sequence[Stop], today: date, demo: bool) -> date:
    """That of a visit which is under way, and not of a few reads left over from an earlier one."""
    for day, _ in Counter(stop.day for stop in stops if stop.day).most_common(1):
        if sum((day - stop.billed_to).days > SAME_VISIT_DAYS for stop in stops) * 2 >= len(stops):
            return day
    if demo and stops:
        return Counter(add_months(stop.billed_to, 1) for stop in stops).most_common(1)[0][0]
    return today


def load_route(desk: Desk, name: str, day: date | None = None) -> Route:
    """With the reads of the visit on or near that day."""
    with desk.database.reading() as db:
        found = meters.stops(db, name)
    day, stops = day or _usual_day(found, desk.today(), desk.utility().is_demo), dict[tuple[int, str], Stop]()
    for stop in found:
        if stop.day and abs((stop.day - day).days) <= SAME_VISIT_DAYS:
            stops[stop.meter_id, stop.measure] = stop
        else:
            stops.setdefault((stop.meter_id, stop.measure), replace(stop, day=None, value=None))
    # One that is billed to that day, or began since, can take no read. Where all are, the date is the likely fault.
    readable = [stop for stop in stops.values() if stop.day or stop.billed_to < day]
    return Route(readable or list(stops.values()), day)


def _meter(file: ServiceFile, stop: Stop) -> Meter:
    for meter in file.meters_in_service:
        if meter.id == stop.meter_id and stop.measure in meter.registers:
            return meter
    raise Refusal(f"Meter {stop.meter} has changed since the route was opened. Choose the route again.")


def _visit(file: ServiceFile, day: date) -> tuple[date, date]:
    """The last read's date and this one's. A read near a waiting one belongs to the same visit."""
    start, days = file.next_start, file.waiting_days
    if file.end:
        start, days = file.end, sorted({read_on for _, _, read_on in file.reads if read_on > file.end})
    day = next((waiting for waiting in days if abs((waiting - day).days) <= SAME_VISIT_DAYS), day)
    return max([start, *(waiting for waiting in days if waiting < day)]), day


def stop_details(desk: Desk, stop: Stop, day: date) -> StopDetails:
    with desk.database.reading() as db:
        file = load_file(db, stop.account_id, with_intervals=False).service_of(stop.meter_id)
    meter, (start, day) = _meter(file, stop), _visit(file, day)
    last = file.reads.get((meter.id, stop.measure, max(start, meter.installed)))
    return StopDetails(meter, None if measure(stop.measure).is_demand else last, day)


def enter_route_read(desk: Desk, command: EnterRouteRead) -> RouteReadResult:
    stop = command.stop
    with writing_account(desk, stop.account_id) as (db, office, account):
        file = account.service_of(stop.meter_id)
        if file.account.end and accounts.tenants(db, file.premise.id)[-1].id != file.account.id:
            raise Refusal("A new customer has moved in since the route was opened. Choose the route again.")
        meter, (start, day) = _meter(file, stop), _visit(file, command.read_on)
        period = period_ending(office, start, day, "day")
        stored = file.reads.get((meter.id, stop.measure, day))
        if stored and not stored.estimated and stored.value != stop.value:
            raise Conflict(
                f"{stored.who} entered {plain(stored.value)} for this register while you had the route open, "
                "so your read was not saved. To replace that read, enter yours again."
            )
        checked = check_read(office, file, meter, stop.measure, period, command.value)
        if file.end:  # Nobody is billed, so the last customer's habits say nothing. Any use goes on a report.
            checked = replace(checked, doubt="", outlier=None)
        if checked.rollover and not command.rollover_confirmed:
            return RouteReadResult(rollover=checked.rollover)
        if checked.doubt and not command.reason:
            return RouteReadResult(doubt=checked.doubt)
        concede_reads(desk, db, file, [checked], command.reason)
        read = checked.answered(command.reason, office.who)
        store_difference(desk, db, file, replace(file, reads=file.reads | {read.key: read}))
    return RouteReadResult(replace(stop, day=day, value=read.value), checked.use.usage if checked.use else None)
