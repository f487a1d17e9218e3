"""The mistakes that can be corrected on an account: a read, a day's demand, a multiplier, a rate schedule."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from itertools import pairwise

from msgspec.structs import replace

from edmond_desk.desk.core.conflicts import refuse_if_changed
from edmond_desk.desk.core.loader import load_file
from edmond_desk.desk.core.office import Office, load_office
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.corrections import misbilled_services
from edmond_desk.desk.corrections.amendment import Amendment, CorrectedRecord
from edmond_desk.desk.reads import account_reads
from edmond_desk.desk.services.assignments import ServiceRecords, describe_service
from edmond_desk.metering import multipliers
from edmond_desk.metering.read_estimates import advance, dial_range
from edmond_desk.metering.registers import check_fits, dial_text
from edmond_desk.store import accounts, bills
from edmond_desk.store.backends.database import Db
from edmond_desk.store.metering import meters
from edmond_desk.values import words
from edmond_desk.values.accounts import Meter, Read
from edmond_desk.values.figures import number, plain
from edmond_desk.values.measures import measure, sheet_order
from edmond_desk.values.messages import joined, say
from edmond_desk.values.period import DAY
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Problems, Refusal


class _OfAccount(Record, frozen=True):
    account_id: int
    seen: int | None
    reason: str


class CorrectRead(_OfAccount, frozen=True):
    meter_id: int
    day: date
    values: dict[str, Decimal]
    """By measure. A register that is left out stays as it is."""
    now_actual: bool = False
    """They were estimates, and these are actual reads."""


class CorrectDailyDemand(_OfAccount, frozen=True):
    day: date
    demand_kw: Decimal
    service: str = ""


class CorrectMultiplier(_OfAccount, frozen=True):
    meter_id: int
    multiplier: Decimal
    first_start: date
    """Of the first bill that was wrong."""
    last_start: date | None = None
    """Of the last. With none, the meter's own multiplier is corrected too."""


class CorrectService(_OfAccount, frozen=True):
    service: ServiceRecords
    """It starts with the first bill that was wrong."""


class TakeServiceOff(_OfAccount, frozen=True):
    service: str
    first_start: date


class PutServiceOn(_OfAccount, frozen=True):
    service: ServiceRecords
    """One with no meter of its own. It starts with the first bill that lacked it."""


AccountCorrection = (
    CorrectRead | CorrectDailyDemand | CorrectMultiplier | CorrectService | TakeServiceOff | PutServiceOn
)


def apply_correction(desk: Desk, db: Db, command: AccountCorrection) -> CorrectedRecord:
    refuse_if_changed(db, command.account_id, command.seen)
    office, file = load_office(desk, db), load_file(db, command.account_id, with_intervals=False)
    match command:
        case TakeServiceOff():
            key, since = command.service, command.first_start
            return misbilled_services.take_off(desk, db, office, file, key, since, command.reason)
        case PutServiceOn():
            return misbilled_services.put_on(desk, db, office, file, command.service, command.reason)
        case CorrectRead():
            corrected = _correct_read(desk, db, service := file.service_of(command.meter_id), command)
        case CorrectDailyDemand():
            corrected = _correct_daily_demand(desk, db, service := file.service(command.service), command)
        case CorrectMultiplier():
            corrected = _correct_multiplier(desk, db, service := file.service_of(command.meter_id), command)
        case CorrectService():
            service = file.service(command.service.assignment.service)
            corrected = _correct_service(desk, db, office, service, command)
    named = joined((service.service.label, corrected.what), ": ")
    return replace(corrected, what=named) if file.services[1:] else corrected


def reading_key(meter_id: int, day: date, name: str) -> str:
    """Of a register's field in the form."""
    return f"{meter_id}/{day}/{name}"


def readings_on(file: ServiceFile, meter_id: int, day: date) -> list[Read]:
    readings = (read for read in file.reads.values() if (read.meter_id, read.day) == (meter_id, day))
    return sorted(readings, key=lambda read: sheet_order(read.measure))


def everyone_at(db: Db, file: ServiceFile) -> list[int]:
    """A move's read is shared, so a meter's mistake may be two tenants'."""
    return [tenant.id for tenant in accounts.tenants(db, file.premise.id)]


def with_rollovers(file: ServiceFile, changed: Sequence[Read]) -> ServiceFile:
    """The file with those reads, each marked as the reads on either side of it now show."""
    by_key = {(read.meter_id, read.measure, read.day): read for read in changed}
    after = replace(file, reads=file.reads | by_key)
    by_id = {meter.id: meter for meter in file.meters}
    for meter_id, name in {(read.meter_id, read.measure) for read in changed if not measure(read.measure).is_demand}:
        for before, read in pairwise(after.reads_of(by_id[meter_id], name)):
            if (meter_id, name, before.day) in by_key or (meter_id, name, read.day) in by_key:
                after.reads[meter_id, name, read.day] = replace(read, rollover=read.value < before.value)
    return after


def check_neighbors(file: ServiceFile, meter: Meter, read: Read) -> None:
    """A read that takes the dials most of the way around, from the one before or to the one after, is a slip."""
    for before, after in pairwise(file.reads_of(meter, read.measure)):
        settles_estimate = before.estimated and not after.estimated and after.day > file.billed_to
        if read.day not in (before.day, after.day) or settles_estimate:
            continue
        if after.value < before.value and advance(meter, before, after) * 2 >= dial_range(meter):
            side, other = (
                ("lower than the previous", before) if after.day == read.day else ("higher than the next", after)
            )
            raise Refusal(
                f"That is {side} read, {dial_text(other.value, meter.dials)} on {words.day(other.day)}. "
                "Check it, or correct that read first."
            )


def _meter(file: ServiceFile, meter_id: int) -> Meter:
    return next(meter for meter in file.meters if meter.id == meter_id)


def _correct_read(desk: Desk, db: Db, file: ServiceFile, command: CorrectRead) -> CorrectedRecord:
    meter, day, problems = _meter(file, command.meter_id), command.day, Problems()
    if not file.first_day <= day <= (file.end or date.max):
        raise Refusal("That read is another customer's. Correct it on their account.", "read")
    changed, phrases = [], []
    for old in readings_on(file, meter.id, day):
        value, estimated = command.values.get(old.measure, old.value), old.estimated and not command.now_actual
        if (value, estimated) == (old.value, old.estimated):
            continue
        with problems.at(reading_key(meter.id, day, old.measure)):
            check_fits(value, meter.dials)
            changed.append(new := replace(old, value=value, estimated=estimated, reason=command.reason, who=desk.who))
            if not measure(old.measure).is_demand:
                check_neighbors(with_rollovers(file, [new]), meter, new)
            now, was = (dial_text(dial, meter.dials, old.measure) for dial in (value, old.value))
            phrase = say("{read} on the {measure} register", read=now, measure=measure(old.measure).label)
            phrases.append(phrase if now == was else say("{now}, not {was}", now=phrase, was=was))
    problems.refuse_if_any()
    if not changed:
        raise Refusal("These are the reads already on record. Change the one that was wrong.")
    account_reads.store_difference(desk, db, file, with_rollovers(file, changed), command.reason)
    what = say(
        "On {day}, meter {meter} read {reads}.", day=words.day(day), meter=meter.number, reads=words.series(phrases)
    )
    return CorrectedRecord(what, command.reason, Amendment(everyone_at(db, file), day))


def _correct_daily_demand(desk: Desk, db: Db, file: ServiceFile, command: CorrectDailyDemand) -> CorrectedRecord:
    account_id, day, kw = command.account_id, command.day, command.demand_kw
    if day not in file.daily_kw:
        raise Refusal("No maximum demand was entered for that day. Check the date.", "day")
    if (was := file.daily_kw[day]) == kw:
        raise Refusal("That figure is already on record. Enter the correct one.", "kw")
    meters.set_daily_demands(db, file.service, day, day + DAY, {day: kw})
    desk.log(db, f"Maximum demand of {words.day(day)}", command.reason, plain(was), plain(kw), account_id)
    what = say(
        "The maximum demand on {day} was {kw} kW, not {was} kW.", day=words.day(day), kw=number(kw), was=number(was)
    )
    return CorrectedRecord(what, command.reason, Amendment([account_id], day))


def _correct_multiplier(desk: Desk, db: Db, file: ServiceFile, command: CorrectMultiplier) -> CorrectedRecord:
    meter, right, since = _meter(file, command.meter_id), command.multiplier, command.first_start
    until = command.last_start + DAY if command.last_start else date.max
    if until <= since:
        raise Refusal("The last bill comes before the first. Choose them again.", "through")
    pages = [bills.get(db, header.id).page for header in file.periods if since <= header.inputs.period.start < until]
    billed = [use.multiplier for page in pages for use in page.registers if use.meter_id == meter.id]
    wrong = list(dict.fromkeys(multiplier for multiplier in billed if multiplier != right))
    if not wrong:
        raise Refusal(
            "None of those bills used a different multiplier for this meter. Check the figure and the bills.",
            "multiplier",
        )
    periods = [header.inputs.period for header in file.periods if since <= header.inputs.period.start < until]
    start, end = periods[0].start, periods[-1].end
    when = words.dates(since, None)
    if command.last_start:
        when = say("From {start} to {end}", start=words.day(since), end=words.day(pages[-1].bill.period.end))
    meters.save(db, multipliers.corrected(meter, right, start, end if command.last_start else date.max))
    change = f"Meter {meter.number}, multiplier from {words.day(since)}"
    desk.log(db, change, command.reason, plain(wrong[0]), plain(right), file.account.id)
    were = words.series(map(number, wrong), "or")
    what = say(
        "{when}, the multiplier of meter {meter} was {right}, not {wrong}.",
        when=when,
        meter=meter.number,
        right=number(right),
        wrong=were,
    )
    return CorrectedRecord(what, command.reason, Amendment(everyone_at(db, file), since, until, {meter.id: right}))


def _correct_service(desk: Desk, db: Db, office: Office, file: ServiceFile, command: CorrectService) -> CorrectedRecord:
    new = replace(command.service.assignment, account_id=file.account.id)
    since, was = new.start, file.assignment_on(new.start)
    if not any(header.inputs.period.start == since for header in file.periods):
        raise Refusal("No bill starts on that day. Choose the first bill that was wrong.", "since")
    if (count := len(file.service_meters)) > office.most_meters(new):
        raise Refusal(f"That service is not available with {count} meters. Choose another.", "schedule")
    if (new.schedule, new.generation, new.facts) == (was.schedule, was.generation, was.facts):
        raise Refusal("That is the service already on record for that bill. Change what was wrong.")
    accounts.put_assignment(db, new)
    if agreement := command.service.agreement:
        accounts.save(db, replace(agreement, account_id=file.account.id))
    later = (change.start for change in file.assignments if change.start > since and not change.awaits_meter)
    old, now = (describe_service(office, service, {}) for service in (was, new))
    desk.log(db, f"Service corrected from {words.day(since)}", command.reason, old, now, file.account.id)
    what = say(
        "From {day}, your service should have been billed as {right}. It was billed as {wrong}.",
        day=words.day(since),
        right=now,
        wrong=old,
    )
    return CorrectedRecord(
        what, command.reason, Amendment([file.account.id], since, next(later, date.max), service=file.key)
    )
