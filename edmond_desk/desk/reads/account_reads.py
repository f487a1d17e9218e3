"""Saves one account's reads for a period, each checked against its meter and the account's history."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from msgspec.structs import replace

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.loader import writing_account
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.pricing.metered_usage import opening_key, register_key
from edmond_desk.desk.pricing.next_bill import usual_month
from edmond_desk.desk.pricing.service_periods import SAME_BILL_DAYS, is_due, read_near
from edmond_desk.desk.reads.read_checks import CheckedRead, check_read, outlier_of, period_ending, read_label
from edmond_desk.desk.reads.read_controls import concede_daily_demands, concede_reads
from edmond_desk.metering.plausibility import refuse_false_rollover
from edmond_desk.metering.registers import check_fits, is_series, register_use
from edmond_desk.store.backends.database import Db
from edmond_desk.store.metering import meters
from edmond_desk.values import words
from edmond_desk.values.accounts import OPENING_READ, DailyDemand, Meter, Read
from edmond_desk.values.figures import HUNDRED, ZERO, number, plain
from edmond_desk.values.measures import measure
from edmond_desk.values.period import Period, RevenueMonth
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Problems, Refusal

_ENTERED = "Read entered"


class RegisterEntry(Record, frozen=True):
    """What one register's dials showed. A blank takes out a read that was waiting."""

    meter_id: int
    measure: str
    value: Decimal | None
    opening: Decimal | None = None
    """At the start of the period, where no read of that day is on record."""
    rollover_confirmed: bool = False
    is_actual: bool = False
    """Though the command's other reads are estimates."""


class EnterReads(Record, frozen=True):
    """They take the place of the account's first waiting reads, whatever date those had."""

    account_id: int
    read_on: date
    registers: tuple[RegisterEntry, ...] = ()
    daily_demands: tuple[DailyDemand, ...] = ()
    revenue_month: RevenueMonth | None = None
    estimated: bool = False
    reason: str = ""
    period_start: date | None = None
    """Where billing stood when the form was filled."""
    seen: int | None = None
    other_days: dict[str, date] = {}
    """By service, for those that were not read on `read_on`, or whose waiting reads these replace."""


class ReadsSaved(Record, frozen=True):
    are_waiting: bool


class CheckedReads(Record, frozen=True):
    """`file` is as it would be with the reads saved. `registers` is by field."""

    file: AccountFile
    period: Period
    month: RevenueMonth
    registers: dict[str, CheckedRead]
    errors: Problems
    unanswered: Problems
    daily_doubt: str


def rollover_key(meter: Meter, name: str) -> str:
    return f"{register_key(meter, name)}.rollover"


def read_day_key(service: str) -> str:
    """The field for the date of a service that does not set the bill's period."""
    return f"end.{service}"


def save_reads(desk: Desk, command: EnterReads) -> ReadsSaved:
    """For a bill to be issued later."""
    with writing_account(desk, command.account_id, command.seen) as (db, office, file):
        after = apply_reads(desk, db, office, file, command).file
        return ReadsSaved(any(service.waiting_days for service in after.services))


def apply_reads(desk: Desk, db: Db, office: Office, file: AccountFile, command: EnterReads) -> CheckedReads:
    checked = check_reads(office, file, command)
    checked.errors.refuse_if_any()
    checked.unanswered.refuse_if_any()
    for before, after in zip(file.services, checked.file.services, strict=True):
        concede_reads(desk, db, before, checked.registers.values(), command.reason)
        store_difference(desk, db, before, after)
        if after.daily_kw != before.daily_kw:
            reason = command.reason if checked.daily_doubt else _ENTERED
            _store_daily_demands(desk, db, before, after.daily_kw, checked.period, reason)
            concede_daily_demands(desk, db, before, after, command.reason)
    return checked


def read_days(file: AccountFile, read_on: date, other_days: Mapping[str, date]) -> list[tuple[ServiceFile, date]]:
    """The services whose meters are read for the bill of that day, the leading one first, each with its own day."""
    lead = file.lead
    found = [(lead, read_on)]
    for service in file.open_services:
        if service is not lead and service.meters and (is_due(service, read_on) or read_near(service, read_on)):
            has_ended = service.end and (service.end <= read_on or read_near(service, read_on))
            found.append((service, service.end if service.end and has_ended else other_days.get(service.key, read_on)))
    return found


def check_reads(office: Office, file: AccountFile, command: EnterReads) -> CheckedReads:
    """Refuses only where there is no period to speak of. Other faults are gathered in the result."""
    file.refuse_if_closed()
    file.refuse_if_billed_elsewhere()
    lead = file.lead
    period = _period(office, lead, command)
    month = command.revenue_month or usual_month(office, lead, period)
    checked = CheckedReads(file, period, month, {}, Problems(), Problems(), "")
    named, after = {entry.meter_id for entry in command.registers}, file
    for service, day in read_days(file, command.read_on, command.other_days):
        if service is lead:
            replaced_day = period.end if is_series(lead.waiting_days) else min(lead.waiting_days, default=None)
            after = after.with_service(
                _with_reads(office, _with_daily_demands(lead, period, command), period, replaced_day, command, checked)
            )
        elif any(meter.id in named for meter in service.meters):
            with checked.errors.at(read_day_key(service.key)):
                service_period = _own_period(office, service, day, command.read_on)
                replaced_day = read_near(service, command.read_on) if service.key in command.other_days else day
                after = after.with_service(_with_reads(office, service, service_period, replaced_day, command, checked))
    daily_doubt = _daily_doubt(office, lead, after.service(lead.key).daily_kw, period)
    if daily_doubt and not command.reason:
        checked.unanswered.add("reason", "Give a reason for the unusual demand, or correct it.")
    return replace(checked, file=after, daily_doubt=daily_doubt)


def _with_daily_demands(file: ServiceFile, period: Period, command: EnterReads) -> ServiceFile:
    daily = {day: kw for day, kw in file.daily_kw.items() if not period.start <= day < period.end}
    daily |= {demand.day: demand.kw for demand in command.daily_demands if period.start <= demand.day < period.end}
    return replace(file, daily_kw=daily)


def _with_reads(
    office: Office,
    file: ServiceFile,
    period: Period,
    replaced_day: date | None,
    command: EnterReads,
    found: CheckedReads,
) -> ServiceFile:
    """One service, as it would be with its reads saved. What is wrong or doubtful is added to `found`."""
    reads = {key: read for key, read in file.reads.items() if read.day != replaced_day}
    after, errors = replace(file, reads=reads), found.errors
    entries = {(entry.meter_id, entry.measure): entry for entry in command.registers}
    for meter in file.meters_read_on(period.end):
        for name in meter.registers:
            entry, opened = entries.get((meter.id, name), RegisterEntry(meter.id, name, None)), file.opened(meter)
            if entry.opening is not None and (meter.id, name, opened) not in reads:
                with errors.at(opening_key(meter, name)):
                    check_fits(entry.opening, meter.dials)
                    opening = Read(meter.id, name, opened, entry.opening, reason=OPENING_READ, who=office.who)
                    reads[opening.key] = opening
            if entry.value is None:
                continue
            with errors.at(key := register_key(meter, name)):
                stored = file.reads.get((meter.id, name, period.end))
                # Where only one of an account's meters could not be read, the others' actual reads stay so.
                is_actual = stored and stored.value == entry.value and not stored.estimated
                if command.estimated and not (is_actual or entry.is_actual):
                    checked = _check_estimate(
                        office, after, meter, Read(meter.id, name, period.end, entry.value), command.reason
                    )
                else:
                    checked = check_read(office, after, meter, name, period, entry.value)
                    checked = _with_answers(office, file, checked, command.reason)
                if checked.rollover and not (entry.rollover_confirmed or checked.read == stored):
                    found.unanswered.add(rollover_key(meter, name), "Confirm the rollover, or correct the read.")
                if command.estimated and not command.reason:
                    found.unanswered.add("reason", "Explain why the meter could not be read.")
                elif checked.doubt and not command.reason:
                    found.unanswered.add("reason", "Give a reason for the unusual read, or correct it.")
                found.registers[key], reads[checked.read.key] = checked, checked.read
    if file.account.end and any(reads.get(key) != read for key, read in file.reads.items()):
        errors.add("end", "The move-out read may also be the next tenant's. To change it, use Cancel and Rebill.")
    return after


def _own_period(office: Office, file: ServiceFile, day: date, bill_end: date) -> Period:
    """Of a service that does not set the bill's period."""
    if day != file.end and abs((day - bill_end).days) > SAME_BILL_DAYS:
        raise Refusal(f"To go on this bill, the read must be within {SAME_BILL_DAYS} days of {words.day(bill_end)}.")
    if (exchanged := file.last_exchange) and day < exchanged:
        raise Refusal(f"A meter was exchanged on {words.day(exchanged)}. Enter that date or a later one.")
    return period_ending(office, file.next_start, day)


def _period(office: Office, file: ServiceFile, command: EnterReads) -> Period:
    if command.period_start not in (None, file.next_start):
        raise Refusal(f"This account was billed to {words.day(file.next_start)} while you had it open. Open it again.")
    period, waiting = period_ending(office, file.next_start, command.read_on, "end"), file.waiting_days
    if len(waiting) > 1 and period.end >= waiting[1] and not is_series(waiting):
        raise Refusal(f"There is a later read, on {words.day(waiting[1])}. Bill the earlier one first.", "end")
    if (exchanged := file.last_exchange) and period.end < exchanged:
        raise Refusal(f"A meter was exchanged on {words.day(exchanged)}. Enter that date or a later one.", "end")
    if (moved_out := file.account.end) and period.end != moved_out:
        raise Refusal(f"The customer moved out on {words.day(moved_out)}. The final bill runs to that date.", "end")
    if file.end and period.end != file.end:
        raise Refusal(f"The service stopped on {words.day(file.end)}. Its last bill runs to that date.", "end")
    month, usual = command.revenue_month, period.default_month
    if month and abs(month.since(usual)) > 1:
        raise Refusal(f"{month.label} is far from this period. Use {usual.label}, or a month next to it.", "month")
    return period


def _with_answers(office: Office, file: ServiceFile, checked: CheckedRead, reason: str) -> CheckedRead:
    """A read that is already on record with its warnings answered stays as it is, and is not questioned again."""
    stored = file.reads.get(checked.read.key)
    if stored and not stored.estimated and stored.value == checked.read.value:
        rollover_answered, doubt_answered = stored.rollover or not checked.rollover, stored.reason or not checked.doubt
        if rollover_answered and doubt_answered:
            return replace(checked, read=stored, doubt="")
    return replace(checked, read=checked.answered(reason, office.who))


def _check_estimate(office: Office, file: ServiceFile, meter: Meter, read: Read, reason: str) -> CheckedRead:
    check_fits(read.value, meter.dials)
    name = read.measure
    last = None if measure(name).is_demand else file.reads.get((meter.id, name, file.opened(meter)))
    use = register_use(
        meter.number, name, last.value if last else None, read.value, meter.multiplier_on(read.day), meter.dials
    )
    refuse_false_rollover(use)
    start = file.opened(meter)
    is_judged = start < read.day and (last or measure(name).is_demand)
    outlier = outlier_of(office, file, meter, use, Period(start, read.day)) if is_judged else None
    read = replace(read, rollover=use.rollover, reason=reason, who=office.who, estimated=True)
    return CheckedRead(read, use, outlier=outlier)


def _daily_doubt(office: Office, file: ServiceFile, daily: dict[date, Decimal], period: Period) -> str:
    highest = max((kw for day, kw in file.daily_kw.items() if day < period.start), default=ZERO)
    if not highest:
        return ""
    limit = highest * (HUNDRED + office.utility.read_high_percent) / HUNDRED
    for day in period.dates():
        if daily.get(day, ZERO) > limit and daily[day] != file.daily_kw.get(day):
            return (
                f"High demand. {number(daily[day])} kW on {words.day(day)} is well above the highest so far, "
                f"{number(highest)} kW. It may raise the contract demand permanently."
            )
    return ""


def _store_daily_demands(
    desk: Desk, db: Db, file: ServiceFile, daily: dict[date, Decimal], period: Period, reason: str
) -> None:
    account_id, demands = file.account.id, {day: daily[day] for day in period.dates() if day in daily}
    meters.set_daily_demands(db, file.service, period.start, period.end, demands)

    def listed(figures: dict[date, Decimal]) -> str:
        return ", ".join(plain(figures[day]) if day in figures else "–" for day in period.dates())

    desk.log(db, f"Daily maximum demands, {period.label}", reason, listed(file.daily_kw), listed(daily), account_id)


def store_difference(desk: Desk, db: Db, before: ServiceFile, after: ServiceFile, why: str = _ENTERED) -> None:
    """Saves and logs each read in which the two files differ."""
    numbers = {meter.id: meter.number for meter in (*before.meters, *after.meters)}
    for meter_id, name, day in sorted({*before.reads, *after.reads}):
        old, new = before.reads.get((meter_id, name, day)), after.reads.get((meter_id, name, day))
        if old == new:
            continue
        what, reason = read_label(numbers[meter_id], name, day), ""
        if new:
            meters.put_read(db, new)
            what += ", estimated" if new.estimated else ""
            reason = "; ".join(filter(None, ("Rollover confirmed" if new.rollover else "", new.reason)))
        elif old:
            meters.remove_read(db, old)
        old_value, new_value = plain(old.value) if old else "", plain(new.value) if new else ""
        desk.log(db, what, reason or why, old_value, new_value, before.account.id)
