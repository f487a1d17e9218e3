"""Changing an account's service: the term, eligibility, the meter that it needs, and the confirmation."""

from contextlib import suppress
from datetime import date

from msgspec.structs import replace

from edmond_desk.advice.study import Plan
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.forms import REASON, Field, Form, Reader, Section, changes_between
from edmond_desk.desk.core.loader import editing
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.output import papers
from edmond_desk.desk.pricing.next_bill import election_of, sources_for
from edmond_desk.desk.services import assignments
from edmond_desk.desk.services.assignments import Service
from edmond_desk.desk.services.meters import lacking_registers
from edmond_desk.desk.services.subjects import eligibility
from edmond_desk.ledger.agreements import renewal_on_or_after
from edmond_desk.ledger.papers import Paper
from edmond_desk.rating.availability import unmet
from edmond_desk.rating.bill import Panel
from edmond_desk.rating.inputs import State
from edmond_desk.rating.scope import Scope
from edmond_desk.rating.worksheet import Worksheet
from edmond_desk.store import accounts
from edmond_desk.store.backends.database import Db
from edmond_desk.tariff import kinds
from edmond_desk.tariff.facts import describe_fact
from edmond_desk.tariff.model import Tariff
from edmond_desk.tariff.vocabulary import FactKind
from edmond_desk.values import typed, words
from edmond_desk.values.accounts import Assignment
from edmond_desk.values.period import DAY
from edmond_desk.values.refusal import Refusal


def _next_boundary(office: Office, file: AccountFile) -> date:
    """A switch waits for a read, so that it reprices no past day. Before the first bill there is none to protect."""
    return max(file.next_start, min([office.today, *file.waiting_days[-1:]])) if file.history else file.next_start


def switch_form(office: Office, file: AccountFile, plan: Plan) -> dict[str, str]:
    form = assignments.service_form(office, file) | {"start": typed.date_text(_next_boundary(office, file))}
    if plan.schedule != file.service.schedule:
        form.pop("term_ends", None)
    chosen = (fact for each in office.tariffs_of(plan) for fact in each.fact)
    facts = {
        assignments.FACT + fact.id: plan.facts[fact.id]
        for fact in chosen
        if fact.id in plan.facts
        and fact.kind != FactKind.MONTH
        and plan.facts[fact.id] != file.raised_contracts.get(fact.id)
    }
    return form | {"schedule": plan.schedule, "generation": plan.generation} | facts


def _goes_back(file: AccountFile, schedule: str, start: date) -> bool:
    """Whether taking the schedule from `start` undoes a switch before any bill can use it."""
    now = file.service
    unused = start <= now.start == file.next_start and now.start > file.assignments[0].start
    return unused and now.schedule != schedule == file.service_on(now.start - DAY).schedule


def _term_runs_to(office: Office, file: AccountFile, schedule: str, start: date) -> tuple[Tariff, date] | None:
    now, tariff = file.service, office.tariff(file.service.schedule)
    if not tariff or not now.term_ends or start >= now.term_ends or schedule == now.schedule:
        return None
    if _goes_back(file, schedule, start):
        return None
    return None if tariff.term and schedule in tariff.term.may_move_to else (tariff, now.term_ends)


def locked_until(office: Office, file: AccountFile, schedule: str, start: date) -> date | None:
    """None too for a contract that only warns."""
    term = _term_runs_to(office, file, schedule, start)
    return term[1] if term and (term[0].term is None or term[0].term.locks) else None


def term_in_the_way(office: Office, file: AccountFile, schedule: str, start: date) -> str:
    if (term := _term_runs_to(office, file, schedule, start)) is None:
        return ""
    code, ends = term[0].code, words.day(term[1])
    if not locked_until(office, file, schedule, start):
        return f"The {code} contract runs to {ends}, so this leaves it early."
    return (
        f"A customer who switches to {code} stays for one term, normally a year, unless consumption has changed "
        f"for good. The first date allowed is {ends}."
    )


def _term_notice(office: Office, file: AccountFile, form: Form, start: date) -> str:
    """Cutting the term short on the form is leaving it, as much as a switch is."""
    schedule, ends = form.get("schedule", ""), file.service.term_ends
    if schedule == file.service.schedule and ends and ends > office.today:
        with suppress(Refusal):
            if not form.get("term_ends", "").strip() or typed.parse_date(form["term_ends"]) < ends:
                return term_in_the_way(office, file, "", start)
    return term_in_the_way(office, file, schedule, start)


def _bars(office: Office, file: AccountFile, form: Form) -> list[str]:
    tariff = office.tariff(form.get("schedule", ""))
    if tariff is None or tariff.id == file.service.schedule:
        return []
    return eligibility(office, file, tariff, assignments.typed_facts(office, form))


def change_sections(office: Office, form: Form, file: AccountFile) -> list[Section]:
    start, schedule = assignments.start_of(office, form), form.get("schedule", "")
    known = start in (file.next_start, *file.waiting_days)
    applies = (
        f"From the bill that starts on {words.day(start)}." if known else "From the first read on or after this day."
    )
    wanted = Assignment(0, start, schedule, form.get("generation", ""), assignments.typed_facts(office, form))
    unused = file.service.start == file.next_start
    usual = _next_boundary(office, file) if _is_a_switch(office, file, wanted) and not unused else file.next_start
    fields = [Field("start", "Takes effect", "short", hint=applies, default=typed.date_text(usual))]
    if file.pending and (file.pending.start >= start or file.pending.awaits_meter):
        fields.append(
            Field("replaces", f"This replaces the change waiting for {words.day(file.pending.start)}.", "note")
        )
    if term := _term_notice(office, file, form, start):
        locked = locked_until(office, file, "", start)
        label = "Record a permanent change in consumption" if locked else "Leave the contract early"
        fields += [Field("term", term, "note"), Field("override", label, "yes_no")]
    if bars := _bars(office, file, form):
        fields.append(Field("bars", f"The account does not qualify. {' '.join(bars)}", "note"))
        fields.append(Field("qualify", "Switch anyway, for the reason below", "yes_no"))
    if _is_a_switch(office, file, wanted) and (lacking := lacking_registers(office, file, wanted)):
        says = f"The meter has no register for {words.series(lacking)}, so the switch will wait until it has."
        fields.append(Field("awaits", says, "note"))
    return [*assignments.sections(office, form, file), Section("When and why", (*fields, REASON))]


def _is_a_switch(office: Office, file: AccountFile, new: Assignment) -> bool:
    return new.schedule != file.service.schedule or election_of(office, new) != election_of(office, file.service)


def _outgrown(office: Office, file: AccountFile, option: Tariff) -> bool:
    """The utility need not wait for the year's end to move an account that its option is not available for."""
    return bool(file.history and unmet(Scope(option, Worksheet(file.history[-1], State(), sources_for(office, file)))))


def _check_election(reader: Reader, db: Db, office: Office, file: AccountFile, new: Assignment) -> None:
    now, agreement = file.service_on(new.start), file.agreement_on(new.start)
    option = office.tariff(now.generation)
    if not (option and option.agreement and agreement) or election_of(office, new) == election_of(office, file.service):
        return
    if not (
        file.account.imported_on or any(each.generation and each.period.end > agreement.start for each in file.history)
    ):
        if not new.generation:  # Entered by mistake, and never billed.
            accounts.save(db, replace(agreement, ends=new.start))
        return
    renewal = renewal_on_or_after(agreement, option.agreement.months, new.start)
    if not new.generation:
        reader.add(
            "generation",
            f"Ending the agreement takes {option.agreement.notice_days} days' notice. Record it under Agreement.",
        )
    elif renewal != new.start and not _outgrown(office, file, option):
        reader.add(
            "start", f"The option changes only at the end of a contract year. The next is {typed.date_text(renewal)}."
        )


def change_service(desk: Desk, account_id: int, form: Form) -> int | None:
    """A switch from a date, or a change of the service's facts. For a switch, returns its confirmation's id."""
    with editing(desk, account_id, form, with_intervals=True) as (db, office, file, reader):
        file.refuse_if_moved_out()
        start = reader.value("start", typed.parse_date, file.next_start)
        if start < file.next_start:
            done = "The account is billed to" if file.history else "Service starts on"
            reader.add("start", f"{done} {words.day(file.next_start)}. Choose that day or a later one.")
        read, reason = assignments.read_service(reader, office, start, file), reader.reason()
        new, now = read.assignment, file.service
        if len(file.service_meters) > (most := office.most_meters(new)):
            says = f"That service is for {words.count(most, 'meter')}, and this account has {len(file.service_meters)}."
            reader.add("schedule", f"{says} Take one out of service first.")
        term, bars = _term_notice(office, file, form, start), _bars(office, file, form)
        if term and not reader.ticked("override"):
            reader.add("override", "Tick this to go on, or choose a later date.")
        if bars and not reader.ticked("qualify"):
            reader.add("qualify", "Tick this to go on, or choose another schedule.")
        _check_election(reader, db, office, file, new)
        reader.refuse_if_any()
        if term or bars:
            desk.require(db, "override a lock-in or a schedule's conditions")
        if _goes_back(file, new.schedule, start):
            new = replace(new, term_ends=file.service_on(now.start - DAY).term_ends)
        elif not term and new.term_ends is None and new.schedule != now.schedule and (now.term_ends or start) > start:
            new = replace(new, term_ends=now.term_ends)  # A move that the term itself allows does not shorten it.
        switch = _is_a_switch(office, file, new)
        lacking = lacking_registers(office, file, new) if switch else []
        # An account with no bill yet has nothing to stay on meanwhile.
        new = replace(new, awaits_meter=bool(lacking) and start > file.assignments[0].start)
        assignments.store_service(db, account_id, Service(new, read.agreement))
        before, after = changes_between(
            lambda each: assignments.sections(office, each, file), assignments.service_form(office, file), form
        )
        overrides = [f"within the term, which ran to {words.day(now.term_ends)}"] if term and now.term_ends else []
        overrides += [f"though it does not qualify: {' '.join(bars)}"] if bars else []
        why = f"{reason} ({'; '.join(overrides)})" if overrides else reason
        desk.log(db, f"Service changed from {words.day(start)}", why, before, after, account_id)
        return papers.keep(desk, db, account_id, _confirmation(office, file, new, lacking), reason) if switch else None


def _confirmation(office: Office, file: AccountFile, new: Assignment, lacking: list[str]) -> Paper:
    was, tariffs = office.tariffs_of(file.service), office.tariffs_of(new)
    when = f"the first meter read on or after {words.day(new.start)}"
    rows = [("Until now", " with ".join(each.title for each in was)), ("Takes effect", f"From {when}")]
    rows += [
        (fact.label, describe_fact(fact, new.facts[fact.id]))
        for each in tariffs
        for fact in each.fact
        if new.facts.get(fact.id, "false") != "false"
    ]
    said = []
    if new.awaits_meter:
        said.append(
            f"Your meter does not yet record {words.series(lacking)}. You stay on your present schedule until it "
            "has been exchanged, and the dates here then move with it."
        )
    if new.term_ends:
        said.append(
            f"You stay on this schedule until {words.day(new.term_ends)}, unless your consumption changes for good."
        )
    for charge in filter(None, (each.charge_of(kinds.Guarantee) for each in tariffs)):
        if charge.starts in new.facts:
            said.append(
                f"If your first {charge.months} months cost more than they would have on your previous schedule, "
                f"the next bill gives the difference back as a {charge.label}."
            )
    return Paper(
        office.letterhead,
        "Change of schedule",
        office.today,
        file.heading,
        f"Your service moves to {' with '.join(each.title for each in tariffs)}.",
        tuple(said),
        (Panel("The change", tuple(rows)),),
        small_print=("Bills already issued stay as they are. If you did not ask for this change, please call us.",),
        mail_to=file.mail_to,
        marks=papers.marks_of(office),
    )
