"""From an account's file to its next bill, priced but not issued. Nothing here touches the database."""

from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal

from msgspec.structs import replace

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.office import Office
from edmond_desk.metering.read_estimates import advance
from edmond_desk.metering.registers import RegisterUse, dial_text, register_use, summed
from edmond_desk.metering.usage import Usage
from edmond_desk.rating.bill import Bill
from edmond_desk.rating.calculator import price_bill
from edmond_desk.rating.inputs import BillInputs, Ending, Recurring, Sources, State
from edmond_desk.tariff.vocabulary import FactKind
from edmond_desk.values import words
from edmond_desk.values.accounts import Assignment, Meter, Read
from edmond_desk.values.measures import Measure, measure
from edmond_desk.values.period import DAY, Period, RevenueMonth, add_months
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Missing, Refusal
from edmond_desk.values.utility import Cycle


class Draft(Record, frozen=True):
    inputs: BillInputs
    registers: tuple[RegisterUse, ...]
    bill: Bill
    state: State
    flags: tuple[str, ...]


NO_HISTORY = "No billing history was imported for this account, so there are no earlier months to look back on."


class EstimateTooHigh(Refusal):
    """An actual read shows that an estimate billed for more than was used."""

    def __init__(self, meter: Meter, name: str, day: date) -> None:
        super().__init__(
            f"The estimate of {words.day(day)} was too high for the {measure(name).label} of meter {meter.number}. "
            "It must be rebilled first, so that nothing is billed twice."
        )


def register_key(meter: Meter, name: str) -> str:
    """The name of a register's field in a form."""
    return f"read.{meter.id}.{name}"


def opening_key(meter: Meter, name: str) -> str:
    return f"{register_key(meter, name)}.previous"


def day_key(day: date) -> str:
    """The name of the field for a day's maximum demand."""
    return f"day.{day}"


def read_day_after(last: date, cycle: Cycle | None) -> date:
    """A month on, or the cycle's day that is nearest to that."""
    month_on = add_months(last, 1)
    if cycle is None or cycle.read_day is None:
        return month_on
    near = (add_months(month_on.replace(day=cycle.read_day), months) for months in (-1, 0, 1))
    return min(near, key=lambda day: abs(day - month_on))


def next_read_day(office: Office, file: AccountFile) -> date:
    due = read_day_after(file.next_start, office.cycles.get(file.account.cycle))
    return max(due, file.last_exchange or due)


def suggested_end(office: Office, file: AccountFile) -> date:
    """The waiting read's date, else the next that is due. A real utility cannot have read a meter in the future."""
    if waiting := file.waiting_days:
        return waiting[0]
    due = next_read_day(office, file)
    return due if office.utility.is_demo or office.today <= file.next_start else min(due, office.today)


def last_true_read(file: AccountFile, meter: Meter, name: str, until: date) -> Read | None:
    return next(
        (read for read in reversed(file.reads_of(meter, name)) if read.day <= until and not read.estimated), None
    )


def _refuse_high_estimate(file: AccountFile, meter: Meter, estimate: Read, present: Read) -> None:
    if measure(present.measure).is_demand:
        too_high = present.value < estimate.value
    else:
        true = last_true_read(file, meter, present.measure, estimate.day) or estimate
        too_high = advance(meter, true, present) < advance(meter, true, estimate)
    if too_high:
        raise EstimateTooHigh(meter, present.measure, estimate.day)


def _rolled_over(file: AccountFile, meter: Meter, previous: Read, present: Read) -> bool:
    """As confirmed on this read, or on one that the period passes over."""
    return any(
        read.rollover for read in file.reads_of(meter, present.measure) if previous.day < read.day <= present.day
    )


def use_of(file: AccountFile, meter: Meter, name: str, period: Period) -> RegisterUse | None:
    """Over the days of the period that the meter served. None where the register has not been read at their end."""
    start, end = max(period.start, meter.installed), min(period.end, meter.removed or period.end)
    present, previous = file.reads.get((meter.id, name, end)), file.reads.get((meter.id, name, start))
    if present is None:
        return None
    if previous and previous.estimated and not present.estimated:
        _refuse_high_estimate(file, meter, previous, present)
    if measure(name).is_demand:
        previous = None
    elif previous is None:
        raise Missing(
            f"The {measure(name).label} register of meter {meter.number} has no read for {words.day(start)}. "
            "Enter its opening read.",
            opening_key(meter, name),
        )
    use = register_use(
        meter.number, name, previous.value if previous else None, present.value, meter.multiplier, meter.dials
    )
    if use.rollover and previous and not (previous.estimated or _rolled_over(file, meter, previous, present)):
        raise Refusal(
            f"{dial_text(present.value, meter.dials)} is below the last read, "
            f"{dial_text(previous.value, meter.dials)}. "
            "Correct it, or confirm that the dials rolled over.",
            register_key(meter, name),
        )
    part = None if (start, end) == (period.start, period.end) else Period(start, end)
    return replace(use, meter_id=meter.id, stands_for=meter.stands_for, part=part, estimated=present.estimated)


def metered(file: AccountFile, period: Period, month: RevenueMonth) -> tuple[Usage, tuple[RegisterUse, ...]]:
    reads: dict[str, Decimal] = {}
    rows: list[RegisterUse] = []
    served = [
        meter
        for meter in file.meters
        if meter.installed < period.end and (meter.removed or date.max) > max(period.start, meter.installed)
    ]
    for production in (False, True):
        meters = [meter for meter in served if meter.production == production]
        uses = [use for meter in meters for name in meter.registers if (use := use_of(file, meter, name, period))]
        for meter in meters:
            for name in meter.registers:
                if (meter.id, name, min(period.end, meter.removed or period.end)) not in file.reads:
                    _check_blank(file, meter, name, period, month, partly_read=any(use.measure == name for use in uses))
        reads |= summed(uses, len(meters))
        rows += uses
    _check_shares(file, served, reads, period)
    daily = tuple(file.daily_kw[day] for day in period.dates() if day in file.daily_kw)
    if daily and len(daily) < period.days:
        day = next(day for day in period.dates() if day not in file.daily_kw)
        raise Missing(
            f"The maximum demand of {words.day(day)} is missing. Enter it; if there was none, enter 0.", day_key(day)
        )
    return Usage(reads, daily, any(row.estimated for row in rows)), tuple(rows)


def _check_shares(file: AccountFile, served: list[Meter], reads: dict[str, Decimal], period: Period) -> None:
    """After an estimate, a time-of-use register can seem to have gained more than the whole."""
    for name, value in reads.items():
        found = measure(name)
        whole = Measure(found.channel, "", "kwh").name
        if found.kind == "kwh" and value > reads.get(whole, value):
            for meter in served:
                if (read := file.reads.get((meter.id, whole, period.start))) and read.estimated:
                    raise EstimateTooHigh(meter, whole, read.day)


def _check_blank(
    file: AccountFile, meter: Meter, name: str, period: Period, month: RevenueMonth, partly_read: bool
) -> None:
    """The calculator asks for what it needs, but cannot know that an optional register was skipped."""
    found = measure(name)
    may_wait = found.is_demand or found.time_of_use or found.channel in file.intervals
    if partly_read or not may_wait:
        raise Missing(
            f"The {found.label} register of meter {meter.number} has no read for "
            f"{words.day(period.end)}, which the {month.label} bill needs. Enter it.",
            register_key(meter, name),
        )


def election_of(office: Office, service: Assignment) -> tuple[str | None, ...]:
    """What a producer has chosen: the option, and its choices."""
    option = office.tariff(service.generation)
    chosen = (fact.id for fact in (option.fact if option else ()) if fact.kind in (FactKind.CHOICE, FactKind.YES_NO))
    return service.generation, *(service.facts.get(name) for name in chosen)


def final_ending(file: AccountFile, period: Period) -> Ending:
    if period.end != file.account.end:
        return Ending.NOTHING
    return Ending.TRANSFER if file.account.credit_goes_to else Ending.CLOSING


def _purchases_suspended(file: AccountFile, period: Period) -> tuple[Period, ...]:
    """The days of the period on which nothing is bought, which include those after the agreement's end."""
    spans = [(suspension.start, suspension.end or period.end) for suspension in file.suspensions]
    agreement = file.agreement_on(period.start)
    if agreement and agreement.ends and agreement.ends > period.start:
        spans.append((agreement.ends, period.end))
    clipped = ((max(start, period.start), min(end, period.end)) for start, end in spans)
    return tuple(Period(start, end) for start, end in clipped if start < end)


def _recurring(file: AccountFile, period: Period) -> Iterator[Recurring]:
    for charge in file.recurring:
        days = (min(charge.end or period.end, period.end) - max(charge.start, period.start)).days
        if days > 0:
            yield Recurring(charge.label, charge.amount, charge.taxable, days)


def inputs_for(office: Office, file: AccountFile, period: Period, month: RevenueMonth, usage: Usage) -> BillInputs:
    service = file.service_on(period.start)
    if not (service.schedule or service.generation):
        raise Refusal(
            "The purchase agreement has ended and the account has no retail schedule, so there is nothing to bill."
        )
    franchise, tax = office.levies(file.premise, period.end - DAY) if service.schedule else (None, None)
    ending = final_ending(file, period)
    if (
        service.generation
        and not ending
        and election_of(office, file.service_on(period.end)) != election_of(office, service)
    ):
        ending = Ending.AGREEMENT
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
        _purchases_suspended(file, period) if service.generation else (),
        file.bank_paid_out,
        ending,
        tuple(_recurring(file, period)),
        file.credit_arriving,
    )


def sources_for(office: Office, file: AccountFile, estimate: bool = False) -> Sources:
    return Sources(office.tariffs, office.factors, file.intervals, estimate)


def usual_month(office: Office, file: AccountFile, period: Period) -> RevenueMonth:
    """Never before the last bill's, which a clerk may have set ahead."""
    return max(
        [
            office.revenue_month(file.account, period),
            *(bill.inputs.month for bill in (file.headers or file.old_bills)[-1:]),
        ]
    )


def _is_measured(file: AccountFile, inputs: BillInputs, name: str) -> bool:
    channel = file.intervals.get(measure(name).channel)
    return name in inputs.usage.reads or bool(channel and len(channel.touching(inputs.period.span(inputs.rules.zone))))


def _no_longer_measured(file: AccountFile, inputs: BillInputs, optional: Iterable[str]) -> Iterator[str]:
    """A schedule bills without an optional measurement, so one that was dropped would pass unseen."""
    for last in (file.headers or file.old_bills)[-1:]:
        for name in optional:
            if _is_measured(file, last.inputs, name) and not _is_measured(file, inputs, name):
                yield f"It is billed without {measure(name).label}, which the last bill had. Check the meter's reads."


def draft_bill(
    office: Office, file: AccountFile, end: date, month: RevenueMonth | None = None, sources: Sources | None = None
) -> Draft:
    period = Period(file.next_start, end)
    month = month or usual_month(office, file, period)
    usage, registers = metered(file, period, month)
    if file.has_filled(period, office.rules.zone):
        usage = replace(usage, estimated=True)
    inputs = inputs_for(office, file, period, month, usage)
    bill, state = price_bill(inputs, file.state, sources or sources_for(office, file))
    tariff = office.tariffs.on(inputs.schedule or inputs.generation, period.start)
    flags = [*bill.flags, *_no_longer_measured(file, inputs, tariff.optional)]
    if not tariff.proration.is_normal(period.days):
        how = "is prorated" if office.rules.prorate else "is billed as one month"
        flags.append(f"The period is {words.count(period.days, 'day')} long, and {how}.")
    if file.headers and file.headers[-1].inputs.month == inputs.month and not inputs.is_final:
        flags.append(f"The last bill was for {inputs.month.label} too. Check the revenue month.")
    if file.account.imported_on and not (file.old_bills or file.headers):
        flags.append(NO_HISTORY)
    return Draft(inputs, registers, bill, state, tuple(flags))
