"""The fields that choose an account's service, in any form that has them, and the choice that they spell."""

from contextlib import suppress
from datetime import date
from functools import partial

from edmond_desk.desk.core.forms import Field, FieldKind, Form, Reader, Section, yes_no
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.services.assignments import (
    AgreementChoice,
    ServiceChoice,
    fact_key,
    present_service,
    service_for,
    tariffs_involved,
)
from edmond_desk.tariff import kinds
from edmond_desk.tariff.facts import describe_fact, facts_meet, parse_fact
from edmond_desk.tariff.model import Fact, Tariff
from edmond_desk.tariff.vocabulary import METER_SIZE, UNITS, FactKind, TariffKind
from edmond_desk.values import typed
from edmond_desk.values.accounts import Assignment
from edmond_desk.values.figures import plain
from edmond_desk.values.period import Period, add_months
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.services import ELECTRIC, bill_order


def given_facts(form: Form) -> dict[str, str]:
    """As typed, by fact."""
    prefix = fact_key("")
    return {key.removeprefix(prefix): value for key, value in form.items() if key.startswith(prefix)}


def start_of(office: Office, form: Form) -> date:
    """Today stands in while the date cannot be read."""
    with suppress(Refusal):
        return typed.parse_date(form.get("start", ""))
    return office.today


def parse_service(reader: Reader, office: Office) -> ServiceChoice:
    """What is at fault is left out, and noted in `reader`."""
    known = {"", *(tariff.id for tariff in office.tariffs.all_newest())}
    for key in ("schedule", "generation"):
        if reader.given(key) not in known:
            raise Refusal(f"Choose the {key} from the list.", key)
    schedule, generation, facts = reader.given("schedule"), reader.given("generation"), {}
    wrapped = {fact: value for fact, value in given_facts(reader.form).items() if value in known}
    for tariff in tariffs_involved(office, schedule, generation, wrapped):
        for fact in tariff.fact:
            if value := reader.optional(fact_key(fact.id), partial(parse_fact, fact)):
                facts[fact.id] = value
    option, agreement = office.tariff(generation), None
    if option and option.agreement:
        agreement = AgreementChoice(
            reader.text("contract_number", "signed agreement's contract number", 40),
            reader.text("notice_address", "address for notices", 200),
            reader.optional("agreement_day", typed.parse_date),
            reader.is_checked("separate_statement"),
        )
    return ServiceChoice(schedule, generation, facts, reader.optional("term_ends", typed.parse_date), agreement)


def read_service(reader: Reader, office: Office, start: date, file: ServiceFile | None = None) -> ServiceChoice:
    """It is tried against the tariff too, so that the form can show all its faults at once."""
    choice = parse_service(reader, office)
    with reader.at("schedule"):
        service_for(office, choice, start, file)
    return choice


def choice_so_far(office: Office, form: Form) -> ServiceChoice:
    """For deciding which fields to show."""
    try:
        return parse_service(Reader(form), office)
    except Refusal:  # A draft may name a schedule that has since been withdrawn.
        return ServiceChoice("")


def offered_kinds(office: Office) -> list[str]:
    """The kinds of service that the utility has a schedule for, in the order of a bill."""
    return sorted({tariff.service for tariff in office.offered_tariffs(TariffKind.RETAIL)}, key=bill_order)


def offers_other_services(office: Office) -> bool:
    """Until it does, an electric utility sees nothing about them."""
    return bool(set(offered_kinds(office)) - {ELECTRIC})


def _choices(office: Office, kind: TariffKind, service: str, keep: str = "") -> tuple[tuple[str, str], ...]:
    """With no `service` named, those of every service, as a new account may begin with any."""
    offered = (tariff for tariff in office.offered_tariffs(kind) if service in ("", tariff.service))
    tariffs = (*sorted(offered, key=lambda tariff: bill_order(tariff.service)), *filter(None, [office.tariff(keep)]))
    return tuple({tariff.id: tariff.title for tariff in tariffs}.items())


def fact_field(office: Office, tariff: Tariff, fact: Fact, start: date, file: ServiceFile | None) -> Field:
    key, label = fact_key(fact.id), f"{fact.label}, {fact.unit}" if fact.unit and fact.id != UNITS else fact.label
    blank = ("", "Choose one" if fact.required else "None")
    guarantee = tariff.charge_of(kinds.Guarantee)
    match fact.kind:
        case FactKind.YES_NO:
            return Field(key, label, FieldKind.YES_NO, hint=fact.help, default=fact.default or "")
        case FactKind.CHOICE:
            return Field(key, label, FieldKind.CHOICE, (blank, *fact.choices.items()), fact.help, fact.default or "")
        case FactKind.METER_SIZE:
            recorded = file.assignment.facts.get(fact.id, "") if file else ""
            unpriced = {recorded: f"{recorded} (no price)"} if recorded and recorded not in fact.choices else {}
            return Field(
                key, label, FieldKind.CHOICE, (("", "Choose one"), *(fact.choices | unpriced).items()), fact.help
            )
        case FactKind.SCHEDULE:
            leaving = file.assignment.schedule if file and file.assignment.schedule != tariff.id else ""
            others = [
                choice
                for choice in _choices(office, TariffKind.RETAIL, tariff.service, leaving)
                if choice[0] != tariff.id
            ]
            default = leaving if guarantee and guarantee.previous == fact.id else ""
            return Field(key, label, FieldKind.CHOICE, (blank, *others), fact.help, default)
        case FactKind.MONTH:
            had_guarantee = guarantee and file and tariff.id in file.carry.guarantees_over
            first_read = _next_read(file, start) if file else start
            first_month = Period(first_read, add_months(first_read, 1)).default_month
            return Field(key, label, FieldKind.MONTH, hint=fact.help, default="" if had_guarantee else str(first_month))
    highest = _highest_kw(file, fact.from_highest_kw) if file and fact.from_highest_kw else ""
    raised = file.raised_contracts.get(fact.id) if file else None
    hint = f"As signed. Demand has raised it to {describe_fact(fact, raised)}." if raised else fact.help
    return Field(key, label, FieldKind.NUMBER, hint=hint, default=highest or fact.default or "")


def _highest_kw(file: ServiceFile, months: int) -> str:
    """Of the last billed months. Empty if no demand was measured in them."""
    peaks = [(old.inputs.month, old.inputs.usage.reads.get("kw")) for old in file.old_bills]
    peaks += [(header.inputs.month, header.kw) for header in file.periods]
    peak = max((kw for month, kw in peaks if kw is not None and peaks[-1][0].since(month) < months), default=None)
    return "" if peak is None else plain(peak)


def _next_read(file: ServiceFile, day: date) -> date:
    """When the meter will next be read on or after a day, if it keeps to its date."""
    if day in file.waiting_days:
        return day
    months = 0
    while add_months(file.next_start, months) < day:
        months += 1
    return add_months(file.next_start, months)


def service_sections(office: Office, form: Form, file: ServiceFile | None = None, kind: str = "") -> list[Section]:
    """Only the fields that the chosen schedule and option need."""
    choice, start = choice_so_far(office, form), start_of(office, form)
    schedule, option = office.tariff(choice.schedule), office.tariff(choice.generation)
    stands_alone = bool(option and option.combines and option.combines.alone)
    present = file.assignment if file else Assignment(0, start, "")
    blank = ("", "None (a purchase statement only)" if stands_alone else "Choose one")
    service = file.service.kind if file else kind
    retail = _choices(office, TariffKind.RETAIL, service, present.schedule)
    fields = [Field("schedule", "Schedule", FieldKind.CHOICE, (blank, *retail))]
    if options := _choices(
        office, TariffKind.GENERATION, schedule.service if schedule else service, present.generation
    ):
        fields.append(Field("generation", "Generation", FieldKind.CHOICE, (("", "None"), *options)))
    for tariff in tariffs_involved(office, choice.schedule, choice.generation, choice.facts):
        shown = (fact for fact in tariff.fact if facts_meet(tariff, choice.facts, fact.when))
        if tariff.metered_by and METER_SIZE not in present.facts:  # It follows the size of the meter that feeds it.
            shown = (fact for fact in shown if fact.id != METER_SIZE)
        fields += [fact_field(office, tariff, fact, start, file) for fact in shown]
    if schedule and schedule.term:
        hint = "Only if the account is still in its first term."
        if not schedule.term.locks or (file and present.schedule != schedule.id):
            hint = f"Leave blank for {schedule.term.months} months from the start."
        fields.append(Field("term_ends", "Term ends", FieldKind.DATE, hint=hint))
    sections = [Section("Service", tuple({field.key: field for field in fields}.values()))]
    if option and option.agreement:
        agreement = [
            Field("contract_number", "Contract number", FieldKind.SHORT),
            Field("agreement_day", "Agreement starts", FieldKind.DATE, hint="Leave blank to start with the service."),
            Field("notice_address", "Notices go to", hint="The producer's mailing address for written notices."),
        ]
        if stands_alone and schedule:
            agreement.append(Field("separate_statement", "Put purchases on a separate statement", FieldKind.YES_NO))
        sections.append(Section("Purchase agreement", tuple(agreement)))
    return sections


def service_form(office: Office, file: ServiceFile) -> dict[str, str]:
    """As it stands, for a change that applies to the next bill."""
    service, agreement = file.assignment, present_service(file).agreement
    form = {"start": typed.date_text(file.next_start), "schedule": service.schedule, "generation": service.generation}
    for tariff in office.tariffs_of(service):
        for fact in tariff.fact:
            if fact.kind in (FactKind.MONTH, FactKind.SCHEDULE) or fact.from_highest_kw:
                form[fact_key(fact.id)] = ""  # What is blank on record must not take a new service's default.
    form |= {fact_key(name): value for name, value in service.facts.items()}
    if service.term_ends:
        form["term_ends"] = typed.date_text(service.term_ends)
    if agreement:
        form |= {"contract_number": agreement.contract_number, "agreement_day": typed.date_text(agreement.start)}
        form |= {"notice_address": agreement.notice_address, "separate_statement": yes_no(agreement.separate_statement)}
    return form
