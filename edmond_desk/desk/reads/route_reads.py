"""A whole route's reads, one register at a time. Each is stored as it is keyed."""

import dataclasses
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import msgspec

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.loader import load_file
from edmond_desk.desk.core.office import load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.reads import account_reads
from edmond_desk.desk.reads.read_checks import check_read, period_ending
from edmond_desk.metering.registers import dial_text
from edmond_desk.store import meters, office
from edmond_desk.store.meters import Stop
from edmond_desk.values import typed, words
from edmond_desk.values.accounts import Meter
from edmond_desk.values.figures import number, plain, quantity
from edmond_desk.values.measures import measure
from edmond_desk.values.period import add_months
from edmond_desk.values.refusal import Conflict, Refusal

__all__ = ["Stop"]

REASONS = ("Checked against the sheet", "Meter read again", "Change in use reported", "Vacant or seasonal")
_SAME_VISIT_DAYS = 15


@dataclass(frozen=True)
class Route:
    stops: list[Stop]
    day: date


@dataclass(frozen=True)
class Outcome:
    """Either the read was stored and `stop` shows it, or there is a question to answer first."""

    stop: Stop | None = None
    usage: str = ""
    rollover: str = ""
    doubt: str = ""


def route_names(desk: Desk) -> list[tuple[str, int]]:
    """With the number of accounts on each. Accounts with no route come last, under an empty name."""
    with desk.database.reading() as db:
        return sorted(meters.routes(db), key=lambda each: (not each[0], len(each[0]), each[0]))


def _usual_day(stops: Sequence[Stop], today: date, demo: bool) -> date:
    """That of a visit which is under way, and not of a few reads left over from an earlier one."""
    for day, _ in Counter(stop.day for stop in stops if stop.day).most_common(1):
        if sum((day - stop.billed_to).days > _SAME_VISIT_DAYS for stop in stops) * 2 >= len(stops):
            return day
    return Counter(add_months(stop.billed_to, 1) for stop in stops).most_common(1)[0][0] if demo and stops else today


def load_route(desk: Desk, name: str, day: date | None = None) -> Route:
    """With the reads of the visit on or near that day."""
    with desk.database.reading() as db:
        found, demo = meters.stops(db, name), office.utility(db).is_demo
    day, stops = day or _usual_day(found, desk.today(), demo), dict[tuple[int, str], Stop]()
    for stop in found:
        if stop.day and abs((stop.day - day).days) <= _SAME_VISIT_DAYS:
            stops[stop.meter_id, stop.measure] = stop
        else:
            stops.setdefault((stop.meter_id, stop.measure), msgspec.structs.replace(stop, day=None, value=None))
    return Route(list(stops.values()), day)


def shown_read(stop: Stop) -> str:
    return "" if stop.value is None else dial_text(stop.value, stop.dials, stop.measure)


def reason_for(answer: str) -> str:
    """Plus and a number from the list, or her own words. Empty for a bare figure, which may well be a read."""
    numbered = {f"+{place}": reason for place, reason in enumerate(REASONS, 1)}
    return numbered.get(answer) or (answer if any(letter.isalpha() for letter in answer) else "")


def _meter(file: AccountFile, stop: Stop) -> Meter:
    for meter in file.meters_in_service:
        if meter.id == stop.meter_id and stop.measure in meter.registers:
            return meter
    raise Refusal(f"Meter {stop.meter} has changed since the route was opened. Choose the route again.")


def _visit(file: AccountFile, day: date) -> tuple[date, date]:
    """The last read's date and this one's. A read near a waiting one belongs to the same visit."""
    day = next((each for each in file.waiting_days if abs((each - day).days) <= _SAME_VISIT_DAYS), day)
    return max([file.next_start, *(each for each in file.waiting_days if each < day)]), day


def describe_stop(desk: Desk, stop: Stop, day_text: str) -> str:
    with desk.database.reading() as db:
        file = load_file(db, stop.account_id, with_intervals=False)
    meter = _meter(file, stop)
    about = f"{meter.dials} dials · multiplier {number(meter.multiplier)}"
    try:
        start, day = _visit(file, given := typed.parse_date(day_text))
        if day != given:
            about += f"\nIt joins this account's reads of {words.day(day)}. To change that date, open the account."
    except Refusal:
        start = file.next_start
    if measure(stop.measure).is_demand:
        return f"Reset at each read · {about}"
    read = file.reads.get((meter.id, stop.measure, start := max(start, meter.installed)))
    if read is None:
        return f"No last read · {about}"
    estimated = ", estimated" * read.estimated
    return f"Last read {dial_text(read.value, meter.dials)} on {words.day(start)}{estimated} · {about}"


def _refuse_if_keyed_since(file: AccountFile, stop: Stop, day: date) -> None:
    stored = file.reads.get((stop.meter_id, stop.measure, day))
    if stored and not stored.estimated and stored.value != stop.value:
        raise Conflict(
            f"{stored.who} keyed {plain(stored.value)} for this register while you had the route open. Yours is not "
            "stored. To replace it, key yours again."
        )


def key_read(desk: Desk, stop: Stop, day_text: str, text: str, rollover: bool = False, reason: str = "") -> Outcome:
    with desk.writing() as db:
        file = load_file(db, stop.account_id, with_intervals=False)
        file.refuse_if_moved_out()
        meter = _meter(file, stop)
        try:
            start, day = _visit(file, typed.parse_date(day_text))
            period = period_ending(own := load_office(desk, db), start, day)
        except Refusal as refusal:
            raise Refusal(refusal.message, "day") from None
        _refuse_if_keyed_since(file, stop, day)
        checked = check_read(own, file, meter, stop.measure, period, typed.parse_amount(text))
        if checked.rollover and not rollover:
            return Outcome(rollover=checked.rollover)
        if checked.doubt and not reason.strip():
            return Outcome(doubt=checked.doubt)
        read = checked.answered(typed.parse_text(reason, "reason", 200, required=False), desk.who)
        account_reads.store_difference(
            desk, db, file, dataclasses.replace(file, reads={**file.reads, (meter.id, stop.measure, day): read})
        )
    usage = quantity(checked.use.usage, measure(stop.measure).unit) if checked.use else ""
    return Outcome(msgspec.structs.replace(stop, day=day, value=read.value), usage)
