"""From a service's file to its part of the next bill, priced but not issued. Nothing here touches the database."""

from collections.abc import Iterable, Iterator
from datetime import date

from msgspec.structs import replace

from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.pricing.metered_usage import metered
from edmond_desk.metering.adjusted_usage import adjusted
from edmond_desk.metering.registers import RegisterUse
from edmond_desk.metering.usage import Usage
from edmond_desk.rating.bill import Bill
from edmond_desk.rating.calculator import price_bill
from edmond_desk.rating.inputs import BillInputs, Ending, Recurring, Sources, State
from edmond_desk.tariff.vocabulary import FactKind
from edmond_desk.values import words
from edmond_desk.values.accounts import Assignment
from edmond_desk.values.measures import measure
from edmond_desk.values.period import Period, RevenueMonth
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal


class ServiceDraft(Record, frozen=True):
    inputs: BillInputs
    registers: tuple[RegisterUse, ...]
    bill: Bill
    state: State
    flags: tuple[str, ...]


NO_HISTORY = "No billing history was imported for this account, so there are no earlier months to look back on."


def election_of(office: Office, service: Assignment) -> tuple[str | None, ...]:
    """What a producer has chosen: the option, and its choices."""
    option = office.tariff(service.generation)
    chosen = (fact.id for fact in (option.fact if option else ()) if fact.kind in (FactKind.CHOICE, FactKind.YES_NO))
    return service.generation, *(service.facts.get(name) for name in chosen)


def final_ending(file: ServiceFile, period: Period) -> Ending:
    if period.end != file.account.end:
        return Ending.NOTHING
    return Ending.TRANSFER if file.account.credit_goes_to else Ending.CLOSING


def _purchases_suspended(file: ServiceFile, period: Period) -> tuple[Period, ...]:
    """The days of the period on which nothing is bought, which include those after the agreement's end."""
    spans = [(suspension.start, suspension.end or period.end) for suspension in file.suspensions]
    agreement = file.agreement_on(period.start)
    if agreement and agreement.ends and agreement.ends > period.start:
        spans.append((agreement.ends, period.end))
    clipped = ((max(start, period.start), min(end, period.end)) for start, end in spans)
    return tuple(Period(start, end) for start, end in clipped if start < end)


def _recurring(file: ServiceFile, period: Period) -> Iterator[Recurring]:
    for charge in file.recurring:
        days = (min(charge.end or period.end, period.end) - max(charge.start, period.start)).days
        if days > 0:
            yield Recurring(charge.label, charge.amount, charge.taxable, days)


def inputs_for(office: Office, file: ServiceFile, period: Period, month: RevenueMonth, usage: Usage) -> BillInputs:
    service = file.assignment_on(period.start)
    if not (service.schedule or service.generation):
        raise Refusal(
            "The purchase agreement has ended and the account has no retail schedule, so there is nothing to bill."
        )
    ending = final_ending(file, period)
    if file.stops_alone and period.end == file.end:
        ending = Ending.SERVICE
    elif (
        service.generation
        and not ending
        and election_of(office, file.assignment_on(period.end)) != election_of(office, service)
    ):
        ending = Ending.AGREEMENT
    inputs = BillInputs(
        period,
        month,
        service.schedule,
        service.generation,
        usage,
        {**service.facts, **file.premise_facts},
        office.riders_for(service.schedule, month),
        None,
        None,
        office.rules,
        file.breaks.get(file.start, file.start),
        _purchases_suspended(file, period) if service.generation else (),
        file.bank_paid_out,
        ending,
        tuple(_recurring(file, period)),
        file.credit_arriving,
        file.key,
        file.service.revenue_class,
    )
    return office.taxed(inputs, file.premise)


def sources_for(office: Office, file: ServiceFile, estimate: bool = False) -> Sources:
    return Sources(office.tariffs, office.factors, file.intervals, estimate)


def usual_month(office: Office, file: ServiceFile, period: Period) -> RevenueMonth:
    """Never before the last bill's, which a clerk may have set ahead."""
    return max(
        [
            office.revenue_month(file.account, period),
            *(bill.inputs.month for bill in (file.headers or file.old_bills)[-1:]),
        ]
    )


def _is_measured(file: ServiceFile, inputs: BillInputs, name: str) -> bool:
    channel = file.intervals.get(measure(name).channel)
    return name in inputs.usage.reads or bool(channel and len(channel.touching(inputs.period.span(inputs.rules.zone))))


def _no_longer_measured(file: ServiceFile, inputs: BillInputs, optional: Iterable[str]) -> Iterator[str]:
    """A schedule bills without an optional measurement, so one that was dropped would pass unseen."""
    for last in (file.headers or file.old_bills)[-1:]:
        for name in optional:
            if _is_measured(file, last.inputs, name) and not _is_measured(file, inputs, name):
                yield f"It is billed without {measure(name).label}, which the last bill had. Check the meter's reads."


def draft_service(
    office: Office, file: ServiceFile, end: date, month: RevenueMonth | None = None, sources: Sources | None = None
) -> ServiceDraft:
    """From the service's own meters, if it has any."""
    period = Period(file.next_start, end)
    month = month or usual_month(office, file, period)
    usage, registers = metered(file, period, month)
    usage = adjusted(usage, period, file.adjustments, registers)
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
    if file.lacks_imported_history and file.key == file.service.kind:  # Nothing rests on a sprinkler meter's past.
        flags.append(NO_HISTORY)
    return ServiceDraft(inputs, registers, bill, state, tuple(flags))
