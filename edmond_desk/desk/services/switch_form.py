"""The Change Service form: its fields, and the command that they spell."""

from datetime import date

from edmond_desk.advice.study import Plan
from edmond_desk.desk.core.forms import REASON, Field, FieldKind, Form, Reader, Section
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.services.assignments import fact_key
from edmond_desk.desk.services.meters import lacking_registers
from edmond_desk.desk.services.service_form import choice_so_far, read_service, service_form, service_sections, start_of
from edmond_desk.desk.services.switches import ChangeService, conditions_failed, is_a_switch, locked_until, term_broken
from edmond_desk.tariff.vocabulary import UNITS, FactKind
from edmond_desk.values import typed, words
from edmond_desk.values.accounts import Assignment


def _next_boundary(office: Office, file: ServiceFile) -> date:
    """A switch waits for a read, so that it reprices no past day. Before the first bill there is none to protect."""
    return max(file.next_start, min([office.today, *file.waiting_days[-1:]])) if file.history else file.next_start


def switch_form(office: Office, file: ServiceFile, plan: Plan | None = None) -> dict[str, str]:
    """The service as it stands, or the plan that a rate comparison proposes."""
    form = service_form(office, file)
    if plan is None:
        del form["start"]  # The date then follows whether the clerk corrects the service or switches it.
        return form
    if plan.schedule != file.assignment.schedule:
        form.pop("term_ends", None)
    for tariff in office.tariffs_of(plan):
        for fact in tariff.fact:
            value = plan.facts.get(fact.id)
            if value is not None and fact.kind is not FactKind.MONTH and value != file.raised_contracts.get(fact.id):
                form[fact_key(fact.id)] = value
    start = typed.date_text(_next_boundary(office, file))
    return form | {"start": start, "schedule": plan.schedule, "generation": plan.generation}


def switch_sections(office: Office, file: ServiceFile, form: Form) -> list[Section]:
    start, choice = start_of(office, form), choice_so_far(office, form)
    wanted = Assignment(0, start, choice.schedule, choice.generation, choice.facts)
    switching = is_a_switch(office, file, wanted)
    hint = f"From the first {'read' if file.meters else 'bill that starts'} on or after this date."
    if start in (file.next_start, *file.waiting_days):
        hint = f"From the bill that starts on {words.day(start)}."
    recounted = choice.facts.get(UNITS) not in (None, file.assignment.facts.get(UNITS))
    is_news = switching or recounted  # Anything else is taken for a correction, which the next bill should have.
    usual = _next_boundary(office, file) if is_news and file.assignment.start != file.next_start else file.next_start
    fields = [Field("start", "Takes effect", FieldKind.DATE, hint=hint, default=typed.date_text(usual))]
    if recounted:
        whole = (
            "A bill is never split between two counts. To charge the new count for all of the next bill, "
            f"enter {typed.date_text(file.next_start)}."
        )
        fields.append(Field("whole", whole, FieldKind.NOTE))
    if file.pending and (file.pending.start >= start or file.pending.awaits_meter):
        replaces = f"This replaces the change waiting for {words.day(file.pending.start)}."
        fields.append(Field("replaces", replaces, FieldKind.NOTE))
    if term := term_broken(office, file, choice, start):
        locked = locked_until(office, file, "", start)
        label = "Record a permanent change in consumption" if locked else "End the contract early"
        fields.append(Field("override", label, FieldKind.YES_NO, warning=term))
    if failed := conditions_failed(office, file, choice):
        warning = f"The account does not qualify. {' '.join(failed)}"
        fields.append(Field("qualify", "Switch anyway, for the reason below", FieldKind.YES_NO, warning=warning))
    if switching and (lacking := lacking_registers(office, file, wanted)):
        waits = f"The meter has no register for {words.series(lacking)}, so the switch will wait until it has."
        waits += " Saving opens a service order for the meter."
        fields.append(Field("awaits", waits, FieldKind.NOTE))
    return [*service_sections(office, form, file), Section("When and why", (*fields, REASON))]


def read_switch(form: Form, office: Office, file: ServiceFile) -> ChangeService:
    reader = Reader(form)
    start = reader.value("start", typed.parse_date, file.next_start)
    command = ChangeService(
        file.account.id,
        start,
        read_service(reader, office, start, file),
        reader.reason(),
        reader.is_checked("override"),
        reader.is_checked("qualify"),
        reader.seen(),
        file.key,
    )
    reader.refuse_if_any()
    return command
