"""An account's service: its schedule, its generation option, and the facts that they need."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import date

import msgspec

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.forms import Field, Form, Reader, Section, yes_no
from edmond_desk.desk.core.office import Office
from edmond_desk.ledger.agreements import in_force
from edmond_desk.rating.availability import check_service
from edmond_desk.store import accounts
from edmond_desk.store.backends.database import Db
from edmond_desk.tariff import kinds
from edmond_desk.tariff.facts import describe_fact, facts_meet, parse_fact
from edmond_desk.tariff.model import Fact, Tariff
from edmond_desk.tariff.vocabulary import FactKind
from edmond_desk.values import typed, words
from edmond_desk.values.accounts import Agreement, Assignment
from edmond_desk.values.figures import plain
from edmond_desk.values.period import Period, add_months
from edmond_desk.values.refusal import Refusal

FACT = "fact."


@dataclass(frozen=True)
class Service:
    assignment: Assignment
    agreement: Agreement | None


def chosen(office: Office, form: Form) -> tuple[Tariff | None, Tariff | None]:
    schedule, option = (office.tariff(form.get(key, "")) for key in ("schedule", "generation"))
    return schedule, option


def given_facts(form: Form) -> dict[str, str]:
    return {key.removeprefix(FACT): value for key, value in form.items() if key.startswith(FACT)}


def typed_facts(office: Office, form: Form) -> dict[str, str]:
    """Those that can be read so far, for deciding which fields to show."""
    facts = {}
    for tariff in filter(None, chosen(office, form)):
        for fact in tariff.fact:
            if text := form.get(FACT + fact.id, "").strip():
                with suppress(Refusal):
                    facts[fact.id] = parse_fact(fact, text)
    return facts


def start_of(office: Office, form: Form) -> date:
    with suppress(Refusal):
        return typed.parse_date(form.get("start", ""))
    return office.today


def _choices(office: Office, kind: str, keep: str = "") -> tuple[tuple[str, str], ...]:
    tariffs = {tariff.id: tariff for tariff in (*office.offered_tariffs(kind), *filter(None, [office.tariff(keep)]))}
    return tuple((tariff.id, tariff.title) for tariff in tariffs.values())


def fact_field(office: Office, tariff: Tariff, fact: Fact, start: date, file: AccountFile | None) -> Field:
    key, label = FACT + fact.id, f"{fact.label}, {fact.unit}" if fact.unit else fact.label
    blank = ("", "Choose one" if fact.required else "None")
    guarantee = tariff.charge_of(kinds.Guarantee)
    leaving = file.service.schedule if file and file.service.schedule != tariff.id else ""
    match fact.kind:
        case "yes_no":
            return Field(key, label, "yes_no", hint=fact.help, default=fact.default or "")
        case "choice":
            return Field(key, label, "choice", (blank, *fact.choices.items()), fact.help, fact.default or "")
        case "schedule":
            others = tuple(each for each in _choices(office, "retail", leaving) if each[0] != tariff.id)
            return Field(
                key,
                label,
                "choice",
                (blank, *others),
                fact.help,
                leaving if guarantee and guarantee.previous == fact.id else "",
            )
        case "month":
            had_it = guarantee and file and tariff.id in file.carry.guarantees_over
            first_read = (
                start if file is None or start in (file.next_start, *file.waiting_days) else _next_read(file, start)
            )
            first_month = Period(first_read, add_months(first_read, 1)).default_month
            return Field(key, label, "short", hint=fact.help, default="" if had_it else str(first_month))
    highest = _highest_kw(file, fact.from_highest_kw) if file and fact.from_highest_kw else ""
    raised = file.raised_contracts.get(fact.id) if file else None
    hint = f"As signed. Demand has raised it to {describe_fact(fact, raised)}." if raised else fact.help
    return Field(key, label, "number", hint=hint, default=highest or fact.default or "")


def _highest_kw(file: AccountFile, months: int) -> str:
    """Of the last billed months. Empty if no demand was measured in them."""
    peaks = [(each.inputs.month, each.inputs.usage.reads.get("kw")) for each in file.old_bills]
    peaks += [(each.inputs.month, each.kw) for each in file.periods]
    peak = max((kw for month, kw in peaks if kw is not None and peaks[-1][0].since(month) < months), default=None)
    return "" if peak is None else plain(peak)


def _next_read(file: AccountFile, day: date) -> date:
    """When the meter will next be read on or after a day, if it keeps to its date."""
    months = 0
    while add_months(file.next_start, months) < day:
        months += 1
    return add_months(file.next_start, months)


def sections(office: Office, form: Form, file: AccountFile | None) -> list[Section]:
    """Only the fields that the chosen schedule and option need."""
    schedule, option = chosen(office, form)
    start, facts = start_of(office, form), typed_facts(office, form)
    alone = option is not None and option.combines is not None and option.combines.alone
    now = file.service if file else Assignment(0, start, "")
    retail = (
        ("", "None: a purchase statement alone" if alone else "Choose one"),
        *_choices(office, "retail", now.schedule),
    )
    fields = [Field("schedule", "Schedule", "choice", retail)]
    if options := _choices(office, "generation", now.generation):
        fields.append(Field("generation", "Generation", "choice", (("", "None"), *options)))
    tariffs = [tariff for tariff in (schedule, option) if tariff]
    for tariff in tariffs:  # Grows by any schedule that a charge wraps.
        shown = (fact for fact in tariff.fact if facts_meet(tariff, facts, fact.when))
        fields += [fact_field(office, tariff, fact, start, file) for fact in shown]
        wrapped = (facts.get(charge.fact, "") for charge in tariff.charge if isinstance(charge, kinds.OtherSchedule))
        tariffs += [each for name in wrapped if (each := office.tariff(name)) and each not in tariffs]
    if schedule and schedule.term:
        binds = not schedule.term.locks or (file is not None and now.schedule != schedule.id)
        usual = (
            f"Blank means {schedule.term.months} months from the start."
            if binds
            else "Only if the account is within a first term."
        )
        fields.append(Field("term_ends", "Term ends", "short", hint=usual))
    found = [Section("Service", tuple({field.key: field for field in fields}.values()))]
    if option and option.agreement:
        agreement = (
            Field("contract_number", "Contract number", "short"),
            Field("agreement_day", "Agreement starts", "short", hint="Blank means with the service."),
            Field("notice_address", "Notices go to", hint="The producer's postal address for written notice."),
            *(
                [Field("separate_statement", "Put purchases on a statement of their own", "yes_no")]
                if alone and schedule
                else []
            ),
        )
        found.append(Section("Purchase agreement", agreement))
    return found


def read_service(reader: Reader, office: Office, start: date, file: AccountFile | None) -> Service:
    now = file.service_on(start) if file else Assignment(0, start, "")
    for key, kept in (("schedule", now.schedule), ("generation", now.generation)):
        if reader.given(key) not in ("", kept, *office.offered):
            raise Refusal(f"The utility does not offer {words.quoted(reader.given(key))}. Choose another.", key)
    schedule, option = chosen(office, reader.form)
    facts: dict[str, str] = {}
    try:
        facts = check_service(office.tariffs, schedule, option, given_facts(reader.form))
    except Refusal as refusal:
        for key, message in refusal.fields.items():
            own = key in ("schedule", "generation")
            reader.add(
                key if own else FACT + key, message.partition(f"({key}): ")[2] or message.replace(f" ({key})", "")
            )
    for key, tariff in (("schedule", schedule), ("generation", option)):
        first = office.tariffs.versions(tariff.id)[0].effective if tariff else None
        if tariff and first and start < first:
            reader.add(key, f"{tariff.code} takes effect on {words.day(first)}. Start on or after that day.")
    term_ends = reader.optional("term_ends", typed.parse_date) if schedule and schedule.term else None
    if (
        schedule
        and schedule.term
        and term_ends is None
        and schedule.id != now.schedule
        and (file or not schedule.term.locks)
    ):
        term_ends = add_months(start, schedule.term.months)
    assignment = Assignment(0, start, schedule.id if schedule else "", option.id if option else "", facts, term_ends)
    return Service(assignment, _read_agreement(reader, start, file) if option and option.agreement else None)


def _read_agreement(reader: Reader, start: date, file: AccountFile | None) -> Agreement:
    running = file.agreement_on(start) if file else None
    return msgspec.structs.replace(
        running if running and in_force(running, start) else Agreement(0, "", start, ""),
        contract_number=reader.text("contract_number", "signed agreement's contract number", 40),
        start=reader.optional("agreement_day", typed.parse_date) or start,
        notice_address=reader.text("notice_address", "address for notices", 200),
        separate_statement=reader.ticked("separate_statement"),
    )


def store_service(db: Db, account_id: int, service: Service) -> None:
    accounts.remove_waiting_assignments(db, account_id, service.assignment.start)
    accounts.put_assignment(db, msgspec.structs.replace(service.assignment, account_id=account_id))
    if service.agreement:
        accounts.save(db, msgspec.structs.replace(service.agreement, account_id=account_id))


def service_form(office: Office, file: AccountFile) -> dict[str, str]:
    """As it stands, for a correction that applies to the next bill."""
    service = file.service
    form = {"start": typed.date_text(file.next_start), "schedule": service.schedule, "generation": service.generation}
    for tariff in office.tariffs_of(service):
        form |= {
            FACT + fact.id: ""
            for fact in tariff.fact
            if fact.kind in (FactKind.MONTH, FactKind.SCHEDULE) or fact.from_highest_kw
        }
    form |= {FACT + name: value for name, value in service.facts.items()}
    if service.term_ends:
        form["term_ends"] = typed.date_text(service.term_ends)
    if service.generation and (agreement := file.agreement_on(file.next_start)):
        form |= {"contract_number": agreement.contract_number, "agreement_day": typed.date_text(agreement.start)}
        form |= {"notice_address": agreement.notice_address, "separate_statement": yes_no(agreement.separate_statement)}
    return form


def describe_service(office: Office, service: Assignment, raised_contracts: Mapping[str, str]) -> str:
    tariffs = office.tariffs_of(service)
    parts = [
        " with ".join(tariff.code if index else tariff.title for index, tariff in enumerate(tariffs)) or "No service"
    ]
    for fact in (fact for tariff in tariffs for fact in tariff.fact):
        if (value := service.facts.get(fact.id, "false")) != "false":
            said = describe_fact(fact, value).partition(":")[0]
            if raised := raised_contracts.get(fact.id):
                said = f"{describe_fact(fact, raised)}, risen from {said}"
            parts.append(fact.label if fact.kind == FactKind.YES_NO else f"{fact.label}: {said}")
    return " · ".join(parts)
