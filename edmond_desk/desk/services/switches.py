"""Changes an account's service: the term, eligibility, and the meter that the new service needs."""

from datetime import date
from decimal import Decimal

from msgspec.structs import replace

from edmond_desk.desk.core.controls import concede
from edmond_desk.desk.core.forms import changed_details
from edmond_desk.desk.core.loader import writing_account
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.output import papers
from edmond_desk.desk.pricing.next_bill import election_of, sources_for
from edmond_desk.desk.services.assignments import (
    ServiceChoice,
    ServiceRecords,
    present_service,
    service_details,
    service_for,
    store_service,
)
from edmond_desk.desk.services.meter_orders import order_meters
from edmond_desk.desk.services.meters import lacking_measures, lacking_registers
from edmond_desk.desk.services.subjects import eligibility
from edmond_desk.desk.services.switch_letter import switch_letter
from edmond_desk.ledger.agreements import renewal_on_or_after
from edmond_desk.rating.availability import unmet
from edmond_desk.rating.inputs import State
from edmond_desk.rating.scope import Scope
from edmond_desk.rating.worksheet import Worksheet
from edmond_desk.store import accounts
from edmond_desk.store.backends.database import Db
from edmond_desk.tariff.model import Tariff
from edmond_desk.tariff.vocabulary import UNITS
from edmond_desk.values import words
from edmond_desk.values.accounts import Assignment
from edmond_desk.values.messages import say
from edmond_desk.values.office.concessions import Concession
from edmond_desk.values.office.orders import ServiceOrder
from edmond_desk.values.period import DAY
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Problems, Refusal
from edmond_desk.values.services import ELECTRIC


class ChangeService(Record, frozen=True):
    """A switch of schedule or option from a date, or a change of the service's facts."""

    account_id: int
    start: date
    service: ServiceChoice
    reason: str
    overrides_term: bool = False
    overrides_eligibility: bool = False
    seen: int | None = None
    service_key: str = ""


class ServiceChanged(Record, frozen=True):
    start: date
    awaits_meter: bool
    letter_id: int | None
    """A switch of electric rates is confirmed in a letter."""
    orders: tuple[ServiceOrder, ...] = ()
    """For the meters that it needs."""


def _goes_back(file: ServiceFile, schedule: str, start: date) -> bool:
    """Whether taking the schedule from `start` undoes a switch before any bill can use it."""
    present = file.assignment
    unused = start <= present.start == file.next_start and present.start > file.assignments[0].start
    return unused and present.schedule != schedule == file.assignment_on(present.start - DAY).schedule


def _term_runs_to(office: Office, file: ServiceFile, schedule: str, start: date) -> tuple[Tariff, date] | None:
    present, tariff = file.assignment, office.tariff(file.assignment.schedule)
    if not tariff or not present.term_ends or start >= present.term_ends or schedule == present.schedule:
        return None
    if _goes_back(file, schedule, start) or (tariff.term and schedule in tariff.term.may_move_to):
        return None
    return tariff, present.term_ends


def locked_until(office: Office, file: ServiceFile, schedule: str, start: date) -> date | None:
    """None too for a contract that only warns."""
    if (running := _term_runs_to(office, file, schedule, start)) is None:
        return None
    tariff, ends = running
    return ends if tariff.term is None or tariff.term.locks else None


def term_in_the_way(office: Office, file: ServiceFile, schedule: str, start: date) -> str:
    if (running := _term_runs_to(office, file, schedule, start)) is None:
        return ""
    tariff, ends = running
    if not locked_until(office, file, schedule, start):
        return say("The {code} contract runs to {ends}, so this ends it early.", code=tariff.code, ends=words.day(ends))
    return say(
        "A customer who switches to {code} stays on it for one term, normally a year, unless consumption "
        "has changed permanently. The first date allowed is {ends}.",
        code=tariff.code,
        ends=words.day(ends),
    )


def term_broken(office: Office, file: ServiceFile, choice: ServiceChoice, start: date) -> str:
    """Cutting the term short is leaving it, as much as a switch is."""
    ends = file.assignment.term_ends
    is_cut_short = ends and ends > office.today and (choice.term_ends is None or choice.term_ends < ends)
    if choice.schedule == file.assignment.schedule and is_cut_short:
        return term_in_the_way(office, file, "", start)
    return term_in_the_way(office, file, choice.schedule, start)


def conditions_failed(office: Office, file: ServiceFile, choice: ServiceChoice) -> list[str]:
    tariff = office.tariff(choice.schedule)
    if tariff is None or tariff.id == file.assignment.schedule:
        return []
    return eligibility(office, file, tariff, choice.facts)


def is_a_switch(office: Office, file: ServiceFile, new: Assignment) -> bool:
    return new.schedule != file.assignment.schedule or election_of(office, new) != election_of(office, file.assignment)


def _outgrown(office: Office, file: ServiceFile, option: Tariff) -> bool:
    """The utility need not wait for the year's end to move an account that its option is not available for."""
    return bool(file.history and unmet(Scope(option, Worksheet(file.history[-1], State(), sources_for(office, file)))))


def _change_election(db: Db, office: Office, file: ServiceFile, new: Assignment) -> None:
    option, agreement = office.tariff(file.assignment_on(new.start).generation), file.agreement_on(new.start)
    if not (option and option.agreement and agreement) or election_of(office, new) == election_of(
        office, file.assignment
    ):
        return
    was_billed = any(billed.generation and billed.period.end > agreement.start for billed in file.history)
    if not (was_billed or file.account.imported_on):
        if not new.generation:  # It was entered by mistake.
            accounts.save(db, replace(agreement, ends=new.start))
        return
    if not new.generation:
        notice = f"Ending the agreement takes {option.agreement.notice_days} days' notice."
        raise Refusal(f"{notice} Record the notice under Producer Agreement.", "generation")
    renewal = renewal_on_or_after(agreement, option.agreement.months, new.start)
    if renewal != new.start and not _outgrown(office, file, option):
        raise Refusal(
            f"The option changes only at the end of a contract year. The next is {words.day(renewal)}.", "start"
        )


def _with_term(file: ServiceFile, new: Assignment, breaks_term: bool) -> Assignment:
    present = file.assignment
    if _goes_back(file, new.schedule, new.start):
        return replace(new, term_ends=file.assignment_on(present.start - DAY).term_ends)
    in_term = present.term_ends is not None and present.term_ends > new.start
    if in_term and not breaks_term and new.term_ends is None and new.schedule != present.schedule:
        return replace(new, term_ends=present.term_ends)  # A move that the term itself allows does not shorten it.
    return new


def _only_adds_units(old: Assignment, new: Assignment) -> bool:
    """One more cart lowers no bill."""
    was, now = (Decimal(terms.facts.get(UNITS, 1)) for terms in (old, new))
    return now > was and old.facts | {UNITS: ""} == new.facts | {UNITS: ""} and old.term_ends == new.term_ends


def change_service(desk: Desk, command: ChangeService) -> ServiceChanged:
    with writing_account(desk, command.account_id, command.seen, with_intervals=True) as (db, office, file):
        return apply_service_change(desk, db, office, file.service(command.service_key), command)


def apply_service_change(
    desk: Desk, db: Db, office: Office, file: ServiceFile, command: ChangeService
) -> ServiceChanged:
    file.refuse_if_ended()
    start, problems = command.start, Problems()
    service = service_for(office, command.service, start, file)
    if start < file.next_start:
        stands = "The account is billed to" if file.history else "Service starts on"
        problems.add("start", f"{stands} {words.day(file.next_start)}. Choose that date or a later one.")
    if (meters := len(file.service_meters)) > (most := office.most_meters(service.assignment)):
        too_many = f"That service is for {words.count(most, 'meter')}, and this account has {meters}."
        problems.add("schedule", f"{too_many} Remove a meter first.")
    term, failed = term_broken(office, file, command.service, start), conditions_failed(office, file, command.service)
    if term and not command.overrides_term:
        problems.add("override", "Check this box to continue, or choose a later date.")
    if failed and not command.overrides_eligibility:
        problems.add("qualify", "Check this box to continue, or choose another schedule.")
    with problems.at("generation"):
        _change_election(db, office, file, service.assignment)
    problems.refuse_if_any()
    if term or failed:
        desk.require(db, "override a schedule's term or conditions")

    new = _with_term(file, service.assignment, bool(term))
    switching = is_a_switch(office, file, new)
    lacking = lacking_registers(office, file, new) if switching else []
    # An account with no bill yet has nothing to stay on meanwhile.
    new = replace(new, awaits_meter=bool(lacking) and start > file.assignments[0].start)
    service = ServiceRecords(new, service.agreement)
    store_service(db, file.account.id, service)

    overrides = []
    if term and file.assignment.term_ends:
        overrides.append(f"within the term, which ran to {words.day(file.assignment.term_ends)}")
    if failed:
        overrides.append(f"though it does not qualify: {' '.join(failed)}")
    why = f"{command.reason} ({'; '.join(overrides)})" if overrides else command.reason
    named = "Service" if file.key == ELECTRIC else f"{file.service.label} service"
    before, after = changed_details(service_details(office, present_service(file)), service_details(office, service))
    desk.log(db, f"{named} changed from {words.day(start)}", why, before, after, file.account.id)
    # A fact that carries over, such as the units or the meter's size, is never the customer's to choose.
    same_facts = all(new.facts.get(name, value) == value for name, value in file.assignment.facts.items())
    if after and (switching or not _only_adds_units(file.assignment, new)):
        kind = Concession.SCHEDULE if switching and same_facts else Concession.TERMS
        detail = f"From {before} to {after}"
        concede(desk, db, kind, file.account.id, None, detail, why, supervisor=bool(term or failed))
    letter_id = None
    if switching and file.service.kind == ELECTRIC:
        letter_id = papers.keep(desk, db, file.account.id, switch_letter(office, file, new, lacking), command.reason)
    ordered = order_meters(db, office, file, start, lacking_measures(office, file, new) if switching else [])
    return ServiceChanged(start, new.awaits_meter, letter_id, tuple(ordered))
