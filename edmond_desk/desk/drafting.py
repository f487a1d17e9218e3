"""From an account's file to its next bill, priced but not issued. Nothing here touches the database."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from edmond_desk.desk.account_file import AccountFile
from edmond_desk.desk.office import Office
from edmond_desk.metering.registers import RegisterUse, dial_text, register_use, summed
from edmond_desk.metering.usage import Usage
from edmond_desk.rating.bill import Bill
from edmond_desk.rating.calculator import price_bill
from edmond_desk.rating.inputs import BillInputs, Ending, Sources, State
from edmond_desk.values import words
from edmond_desk.values.accounts import Assignment, Meter
from edmond_desk.values.measures import measure
from edmond_desk.values.period import DAY, Period, RevenueMonth, add_months
from edmond_desk.values.refusal import Missing, Refusal


@dataclass(frozen=True)
class Draft:
    inputs: BillInputs
    registers: tuple[RegisterUse, ...]
    bill: Bill
    state: State
    flags: tuple[str, ...]


def register_key(meter: Meter, name: str) -> str:
    """The name of a register's field in a form."""
    return f"read.{meter.id}.{name}"


def suggested_end(office: Office, file: AccountFile) -> date:
    """The waiting read's date, else a month on. A real utility cannot have read a meter in the future."""
    if waiting := file.waiting_days:
        return waiting[0]
    month_on = add_months(file.next_start, 1)
    return month_on if office.utility.is_demo or office.today <= file.next_start else min(month_on, office.today)


def use_of(file: AccountFile, meter: Meter, name: str, period: Period) -> RegisterUse | None:
    """None where the register has not been read at the period's end."""
    present = file.reads.get((meter.id, name, period.end))
    if present is None:
        return None
    previous = None if measure(name).is_demand else file.reads.get((meter.id, name, period.start))
    if previous is None and not measure(name).is_demand:
        raise Missing(
            f"The {measure(name).label} register of meter {meter.number} has no read for {words.day(period.start)}. "
            "Enter its previous read.",
            f"{register_key(meter, name)}.previous",
        )
    use = register_use(
        meter.number, name, previous.value if previous else None, present.value, meter.multiplier, meter.dials
    )
    if use.rollover and not present.rollover and previous:
        raise Refusal(
            f"{dial_text(present.value, meter.dials)} is below the last read, "
            f"{dial_text(previous.value, meter.dials)}. "
            "Correct it, or confirm that the dials rolled over.",
            register_key(meter, name),
        )
    return use


def metered(file: AccountFile, period: Period, month: RevenueMonth) -> tuple[Usage, tuple[RegisterUse, ...]]:
    reads: dict[str, Decimal] = {}
    rows: list[RegisterUse] = []
    for production in (False, True):
        own = [meter for meter in file.meters_in_service if meter.production == production]
        uses = [use for meter in own for name in meter.registers if (use := use_of(file, meter, name, period))]
        figures = summed(uses, len(own))
        for meter in own:
            for name in meter.registers:
                if (meter.id, name, period.end) not in file.reads:
                    _check_blank(file, meter, name, period, month, partly_read=any(use.measure == name for use in uses))
        reads |= figures
        rows += uses
    daily = tuple(file.daily_kw[day] for day in period.dates() if day in file.daily_kw)
    if daily and len(daily) < period.days:
        day = next(day for day in period.dates() if day not in file.daily_kw)
        raise Missing(
            f"The maximum demand of {words.day(day)} is missing. Enter it; if there was none, enter 0.", f"day.{day}"
        )
    return Usage(reads, daily), tuple(rows)


def _check_blank(
    file: AccountFile, meter: Meter, name: str, period: Period, month: RevenueMonth, partly_read: bool
) -> None:
    """The calculator asks for what it needs, but cannot know that an optional register was skipped."""
    found = measure(name)
    may_wait = found.is_demand or found.time_of_use or found.channel in file.intervals
    if partly_read or not may_wait:
        raise Missing(
            f"The {found.label} register of {'production ' * meter.production}meter {meter.number} has no read for "
            f"{words.day(period.end)}, which the {month.label} bill needs. Enter it.",
            register_key(meter, name),
        )


def election_of(office: Office, service: Assignment) -> tuple[str | None, ...]:
    """What a producer has chosen: the option, and its choices."""
    option = office.tariff(service.generation)
    chosen = (fact.id for fact in (option.fact if option else ()) if fact.kind in ("choice", "yes_no"))
    return service.generation, *(service.facts.get(name) for name in chosen)


def inputs_for(office: Office, file: AccountFile, period: Period, month: RevenueMonth, usage: Usage) -> BillInputs:
    service = file.service_on(period.start)
    if not (service.schedule or service.generation):
        raise Refusal(
            "The purchase agreement has ended and the account has no retail schedule, so there is nothing to bill."
        )
    franchise, tax = office.levies(file.premise, period.end - DAY) if service.schedule else (None, None)
    suspended: list[Period] = []
    ending: Ending = ""
    if service.generation:
        agreement = file.agreement_on(period.start)
        dates = [(each.start, each.end or period.end) for each in file.suspensions]
        dates += (
            [(agreement.ends, period.end)] if agreement and agreement.ends and agreement.ends > period.start else []
        )
        clipped = ((max(start, period.start), min(end, period.end)) for start, end in dates)
        suspended = [Period(start, end) for start, end in clipped if start < end]
        if election_of(office, file.service_on(period.end)) != election_of(office, service):
            ending = "agreement"
    return BillInputs(
        period,
        month,
        service.schedule,
        service.generation,
        usage,
        {**service.facts, **file.premise_facts},
        office.riders_for(service.schedule, month),
        franchise,
        tax,
        office.rules,
        file.breaks.get(file.account.start, file.account.start),
        tuple(suspended),
        file.bank_paid_out,
        ending,
    )


def sources_for(office: Office, file: AccountFile, estimate: bool = False) -> Sources:
    return Sources(office.tariffs, office.factors, file.intervals, estimate)


def draft_bill(
    office: Office, file: AccountFile, end: date, month: RevenueMonth | None = None, sources: Sources | None = None
) -> Draft:
    period = Period(file.next_start, end)
    month = month or period.default_month
    usage, registers = metered(file, period, month)
    inputs = inputs_for(office, file, period, month, usage)
    bill, state = price_bill(inputs, file.state, sources or sources_for(office, file))
    flags = list(bill.flags)
    if not office.tariffs.on(inputs.schedule or inputs.generation, period.start).proration.is_normal(period.days):
        how = "is prorated" if office.rules.prorate else "is billed as one month"
        flags.append(f"The period is {words.count(period.days, 'day')} long, and {how}.")
    if file.headers and file.headers[-1].inputs.month == inputs.month:
        flags.append(f"The last bill was for {inputs.month.label} too. Check the revenue month.")
    return Draft(inputs, registers, bill, state, tuple(flags))
