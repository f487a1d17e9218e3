"""An account's service: its schedule, its generation option, and the facts that they need."""

from collections.abc import Mapping
from datetime import date

from msgspec.structs import replace

from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.ledger.agreements import in_force
from edmond_desk.rating.availability import check_pairing, check_service
from edmond_desk.store import accounts
from edmond_desk.store.backends.database import Db
from edmond_desk.tariff import kinds
from edmond_desk.tariff.facts import describe_fact, missing_facts
from edmond_desk.tariff.model import Fact, Tariff
from edmond_desk.tariff.vocabulary import FALSE, FactKind
from edmond_desk.tariff.wording import with_option
from edmond_desk.values import words
from edmond_desk.values.accounts import Agreement, Assignment
from edmond_desk.values.messages import joined, say
from edmond_desk.values.period import add_months
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Problems, Refusal
from edmond_desk.values.services import ELECTRIC, label_of


class AgreementChoice(Record, frozen=True):
    contract_number: str
    notice_address: str
    start: date | None = None
    """None starts it with the service."""
    separate_statement: bool = False


class ServiceChoice(Record, frozen=True):
    """The part of a command that says what an account is to be billed on. Facts are as `parse_fact` gives them."""

    schedule: str
    generation: str = ""
    facts: dict[str, str] = {}
    term_ends: date | None = None
    agreement: AgreementChoice | None = None


class ServiceRecords(Record, frozen=True):
    assignment: Assignment
    agreement: Agreement | None


def fact_key(fact_id: str) -> str:
    return f"fact.{fact_id}"


def tariffs_involved(office: Office, schedule: str, generation: str, facts: Mapping[str, str]) -> list[Tariff]:
    """The schedule and the option, and any schedule that one of their charges wraps."""
    tariffs = [tariff for name in (schedule, generation) if (tariff := office.tariff(name))]
    for tariff in tariffs:  # The list grows as it is walked.
        for charge in tariff.charge:
            wrapped = office.tariff(facts.get(charge.fact, "")) if isinstance(charge, kinds.OtherSchedule) else None
            if wrapped and wrapped not in tariffs:
                tariffs.append(wrapped)
    return tariffs


def service_for(office: Office, choice: ServiceChoice, start: date, file: ServiceFile | None = None) -> ServiceRecords:
    """The records for that choice, or a refusal by field. With no `file`, it is an account's first of that kind."""
    present = file.assignment_on(start) if file else Assignment(0, start, "")
    chosen = {"schedule": choice.schedule, "generation": choice.generation}
    for key, name in chosen.items():
        if name not in ("", present.schedule, present.generation, *office.offered):
            raise Refusal(f"The utility does not offer {words.quoted(name)}. Choose another.", key)
    schedule, option = office.tariff(choice.schedule), office.tariff(choice.generation)
    check_pairing(schedule, option)
    problems = Problems()
    for key, name in chosen.items():
        if name and (first := office.tariffs.versions(name)[0]).effective and start < first.effective:
            problems.add(
                key, f"{first.code} takes effect on {words.day(first.effective)}. Start on or after that date."
            )
    for tariff in tariffs_involved(office, choice.schedule, choice.generation, choice.facts):
        for fact in missing_facts(tariff, choice.facts):
            problems.add(fact_key(fact.id), f"{tariff.code} needs the {words.lower(fact.label)}. Enter it.")
    problems.refuse_if_any()
    try:
        facts = check_service(office.tariffs, schedule, option, choice.facts)
    except Refusal as refusal:
        fields = {key if key in chosen else fact_key(key): message for key, message in refusal.fields.items()}
        raise Refusal(refusal.message, fields=fields) from None
    term_ends = None
    if schedule and (term := schedule.term):
        starts_a_term = schedule.id != present.schedule and (file is not None or not term.locks)
        term_ends = choice.term_ends or (add_months(start, term.months) if starts_a_term else None)
    kind = schedule.service if schedule else ELECTRIC
    if file and kind != file.service.kind:
        raise Refusal(
            f"That schedule is not for {words.lower(label_of(file.service.kind))} service. Choose another.", "schedule"
        )
    assignment = Assignment(
        0, start, choice.schedule, choice.generation, facts, term_ends, service=file.key if file else kind
    )
    return ServiceRecords(
        assignment, _agreement(choice.agreement, start, file) if option and option.agreement else None
    )


def _agreement(choice: AgreementChoice | None, start: date, file: ServiceFile | None) -> Agreement:
    if choice is None:
        raise Refusal("This option needs a signed purchase agreement. Enter its contract number.", "contract_number")
    running = file.agreement_on(start) if file else None
    return replace(
        running if running and in_force(running, start) else Agreement(0, "", start, ""),
        contract_number=choice.contract_number,
        start=choice.start or start,
        notice_address=choice.notice_address,
        separate_statement=choice.separate_statement,
    )


def store_service(db: Db, account_id: int, service: ServiceRecords) -> None:
    accounts.replace_waiting_assignments(db, replace(service.assignment, account_id=account_id))
    if service.agreement:
        accounts.save(db, replace(service.agreement, account_id=account_id))


def brief_fact(fact: Fact, value: str) -> str:
    """A choice whose label only explains its name, such as "5: secondary", goes by that name."""
    label = describe_fact(fact, value)
    return value if fact.kind is FactKind.CHOICE and label.casefold().startswith(value.casefold()) else label


def service_name(office: Office, service: Assignment) -> str:
    names = [tariff.code if place else tariff.title for place, tariff in enumerate(office.tariffs_of(service))]
    return with_option(names) or "No service"


def describe_service(office: Office, service: Assignment, raised_contracts: Mapping[str, str]) -> str:
    parts = [service_name(office, service)]
    for fact in (fact for tariff in office.tariffs_of(service) for fact in tariff.fact):
        if (value := service.facts.get(fact.id, FALSE)) == FALSE:
            continue
        if fact.kind is FactKind.YES_NO:
            parts.append(fact.label)
        elif raised := raised_contracts.get(fact.id):
            parts.append(
                say(
                    "{label}: {fact}, raised from {other_fact}",
                    label=fact.label,
                    fact=describe_fact(fact, raised),
                    other_fact=describe_fact(fact, value),
                )
            )
        else:
            parts.append(say("{label}: {fact}", label=fact.label, fact=brief_fact(fact, value)))
    return joined(parts, " · ")


def service_details(office: Office, service: ServiceRecords) -> dict[str, str]:
    """By label, for the change log and the Services tab."""
    assignment, agreement = service.assignment, service.agreement
    details = {}
    for label, name in (("Schedule", assignment.schedule), ("Generation", assignment.generation)):
        if tariff := office.tariff(name):
            details[label] = tariff.title
    for tariff in tariffs_involved(office, assignment.schedule, assignment.generation, assignment.facts):
        for fact in tariff.fact:
            if fact.id in assignment.facts:
                details[fact.label] = describe_fact(fact, assignment.facts[fact.id])
    if assignment.term_ends:
        details["Term ends"] = words.day(assignment.term_ends)
    if agreement:
        details["Contract number"] = agreement.contract_number
        details["Agreement starts"] = words.day(agreement.start)
        details["Notices go to"] = agreement.notice_address
        details["Separate statement"] = words.yes_or_no(agreement.separate_statement)
    return details


def present_service(file: ServiceFile) -> ServiceRecords:
    """What the next bill will be on."""
    return ServiceRecords(file.assignment, file.agreement_on(file.next_start) if file.assignment.generation else None)
