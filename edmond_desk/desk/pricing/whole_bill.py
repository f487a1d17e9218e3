"""An account's next bill: each of its services priced by the one calculator, and put together."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal

from msgspec.structs import replace

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.pricing.next_bill import ServiceDraft, draft_service, inputs_for, sources_for
from edmond_desk.desk.pricing.service_faults import NO_SERVICE
from edmond_desk.desk.pricing.service_periods import has_own_meter, metered_end, schedule_of, unmetered_days
from edmond_desk.metering.registers import RegisterUse
from edmond_desk.metering.usage import Usage
from edmond_desk.rating.bill import Bill, sum_of
from edmond_desk.rating.calculator import price_bill
from edmond_desk.rating.inputs import BillInputs, Sources, WinterMonth
from edmond_desk.rating.winter import months_wanted
from edmond_desk.values import words
from edmond_desk.values.figures import ZERO
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Missing, Refusal
from edmond_desk.values.services import bill_order, label_of

AccountSources = Mapping[str, Sources]
"""By service, since each has its own interval data."""


class Draft(Record, frozen=True):
    """The first of the `parts` set the period. One that another service's meter feeds comes after that service."""

    parts: tuple[ServiceDraft, ...]
    bill: Bill

    @property
    def inputs(self) -> BillInputs:
        return self.parts[0].inputs

    @property
    def in_bill_order(self) -> list[ServiceDraft]:
        return sorted(self.parts, key=lambda part: bill_order(part.inputs.service))

    @property
    def registers(self) -> tuple[RegisterUse, ...]:
        return tuple(use for part in self.in_bill_order for use in part.registers)

    @property
    def flags(self) -> tuple[str, ...]:
        lead, *others = self.parts
        named = (
            f"{label_of(part.inputs.service)}: {flag}"
            for part in others
            for flag in part.flags
            if flag not in lead.flags
        )
        return *lead.flags, *named

    @property
    def has_retail(self) -> bool:
        return any(part.inputs.schedule for part in self.parts)

    @property
    def is_estimated(self) -> bool:
        return any(part.inputs.usage.estimated for part in self.parts)


def put_together(parts: Sequence[ServiceDraft]) -> Draft:
    lead = parts[0].bill
    if len(parts) == 1:
        return Draft(tuple(parts), lead)
    bills = [part.bill for part in Draft(tuple(parts), lead).in_bill_order]
    factors: dict[RevenueMonth, dict[str, Decimal]] = {}
    measured: dict[str, Decimal] = {}
    for bill in bills:
        measured = bill.measured | measured
        for month, values in bill.factors.items():
            factors[month] = factors.get(month, {}) | values
    lines = tuple(line for bill in bills for line in bill.lines)
    whole = replace(
        lead,
        lines=lines,
        total=sum_of(lines),
        measured=measured,
        panels=tuple(panel for bill in bills for panel in bill.panels),
        daily=bills[0].daily,
        flags=tuple(flag for bill in bills for flag in bill.flags),
        left_out=tuple(dict.fromkeys(what for bill in bills for what in bill.left_out)),
        factors=factors,
        versions=tuple(dict.fromkeys(version for bill in bills for version in bill.versions)),
    )
    return Draft(tuple(parts), whole)


def sources_of(office: Office, file: AccountFile, estimate: bool = False) -> AccountSources:
    return {service.key: sources_for(office, service, estimate) for service in file.services}


def winter_of(water: Iterable[BillInputs], volume: str, months: Sequence[RevenueMonth]) -> tuple[WinterMonth, ...]:
    """What was billed in those revenue months. A month with two bills counts as their sum."""
    billed: dict[RevenueMonth, Decimal] = {}
    leaky = set()
    for inputs in water:
        if inputs.month in months and volume in inputs.usage.reads:
            billed[inputs.month] = billed.get(inputs.month, ZERO) + inputs.usage.reads[volume]
            leaky |= {inputs.month for change in inputs.usage.changes if change.left_out}
    return tuple(WinterMonth(month, billed[month], month in leaky) for month in months if month in billed)


def _draft_unmetered(
    office: Office,
    account: AccountFile,
    file: ServiceFile,
    lead: BillInputs,
    feed: ServiceDraft | None,
    sources: Sources,
) -> ServiceDraft | None:
    """Over the bill's period, or over that of the service whose meter feeds it."""
    whole = feed.inputs.period if feed else lead.period
    if (days := unmetered_days(file, whole)) is None:
        return None
    period, is_part = days
    inputs = inputs_for(office, file, period, lead.month, Usage())
    if is_part:
        inputs = replace(inputs, whole_days=whole.days)
    if feed:
        inputs = fed_by(office, inputs, feed.inputs, (past.inputs for past in feed.state.history))
    elif key := office.tariffs.newest(inputs.schedule).metered_by:
        inputs = with_no_feed(
            office, inputs, [past for service in account.services if service.key == key for past in service.history]
        )
    bill, state = price_bill(inputs, file.state, sources)
    return ServiceDraft(inputs, (), bill, state, bill.flags)


def with_no_feed(office: Office, inputs: BillInputs, history: Sequence[BillInputs]) -> BillInputs:
    """Sewer that goes on while the water is off keeps its winter and its meter size, but has no use to bill."""
    tariff = office.tariffs.newest(inputs.schedule)
    if tariff.priced_on and not tariff.winter_averages:
        name, feed = (words.lower(label_of(key)) for key in (inputs.service, tariff.metered_by))
        raise Refusal(
            f"{tariff.code} is billed on {feed} use, and the account has no {feed} service for these days. "
            f"On the Services tab, start the {feed} service, or stop the {name} service or change its schedule."
        )
    return replace(fed_by(office, inputs, history[-1], history), usage=Usage()) if history else inputs


def fed_by(office: Office, inputs: BillInputs, feed: BillInputs, history: Iterable[BillInputs]) -> BillInputs:
    """With the usage, the winter and the meter size of the service that has the meter."""
    volume = office.tariffs.newest(inputs.schedule).volume
    _refuse_other_unit(office, inputs, volume, feed)
    winter = winter_of(history, volume, months_wanted(office.tariffs, inputs.schedule, inputs.period, inputs.month))
    size = {"meter_size": feed.facts["meter_size"]} if "meter_size" in feed.facts else {}
    return replace(inputs, usage=feed.usage, winter=winter, facts=size | inputs.facts)


def _refuse_other_unit(office: Office, inputs: BillInputs, volume: str, feed: BillInputs) -> None:
    if volume and volume not in feed.usage.reads:
        code, other = (office.tariffs.newest(name).code for name in (inputs.schedule, feed.schedule))
        raise Refusal(
            f"{code} is priced in {volume.replace('_', ' ')}, but the meter of {other} does not measure that. "
            "Put the two services on schedules that use the same unit."
        )


def draft_bill(
    office: Office,
    file: AccountFile,
    end: date,
    month: RevenueMonth | None = None,
    sources: AccountSources | None = None,
) -> Draft:
    """`end` is the leading service's. An account is billed whole, so whatever holds one service refuses them all."""
    if sources:
        return _drafted(office, file, end, month, sources)
    draft = _drafted(office, file, end, month, sources := sources_of(office, file))
    for own in sources.values():
        own.forget()
    return draft


def _drafted(
    office: Office, file: AccountFile, end: date, month: RevenueMonth | None, sources: AccountSources
) -> Draft:
    lead = file.lead
    if lead.is_blank:
        raise Refusal(NO_SERVICE)
    if not lead.meters and has_own_meter(office, lead):
        name = words.lower(lead.service.label)
        raise Missing(f"The {name} service has no meter. Add one on the Services tab, or stop the service.")
    parts = {lead.key: (first := draft_service(office, lead, end, month, sources[lead.key]))}
    others = [service for service in file.open_services if service is not lead]
    waiting = set()
    for service in sorted(others, key=lambda service: not has_own_meter(office, service)):
        tariff, part = schedule_of(office, service), None
        if tariff is None or has_own_meter(office, service):
            if own_end := metered_end(service, end):
                part = draft_service(office, service, own_end, first.inputs.month, sources[service.key])
        elif tariff.metered_by not in waiting:
            feed = parts.get(tariff.metered_by)
            part = _draft_unmetered(office, file, service, first.inputs, feed, sources[service.key])
        if part:
            parts[service.key] = part
        else:
            waiting.add(service.key)
    return put_together(list(parts.values()))
