"""The part of New Account that starts water, sewer, trash and the like beside the first service."""

from datetime import date

from msgspec.structs import replace

from edmond_desk.desk.accounts.new_account import OtherService
from edmond_desk.desk.core.forms import Field, Form, Reader, Section
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.services.meter_form import first_meter_section, read_first_meter
from edmond_desk.desk.services.service_form import choice_so_far, offered_kinds, read_service, service_sections
from edmond_desk.values import words
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.services import ELECTRIC, label_of


def _other_kinds(office: Office, form: Form) -> list[str]:
    """Electricity, where there is any, is the first service."""
    first = office.tariff(choice_so_far(office, form).schedule)
    return [kind for kind in offered_kinds(office) if kind not in (ELECTRIC, first.service if first else "")]


def _part(form: Form, kind: str) -> Form:
    part = {key.partition(":")[2]: value for key, value in form.items() if key.startswith(f"{kind}:")}
    return part | {"start": form.get("start", "")}


def _named(field: Field, kind: str) -> Field:
    label = field.label if field.key.startswith("register.") else f"{label_of(kind)} {words.lower(field.label)}"
    return replace(field, key=f"{kind}:{field.key}", label=label)


def other_service_sections(office: Office, form: Form) -> list[Section]:
    fields: list[Field] = []
    for kind in _other_kinds(office, form):
        part = _part(form, kind)
        schedule, *details = service_sections(office, part, kind=kind)[0].fields
        if (choice := choice_so_far(office, part)).schedule:
            details += first_meter_section(office, choice, part).fields
        schedule = replace(schedule, choices=(("", "None"), *schedule.choices[1:]))
        fields += (_named(field, kind) for field in (schedule, *details))
    return [Section("Other services", tuple(fields))] if fields else []


def read_other_services(reader: Reader, office: Office, start: date) -> tuple[OtherService, ...]:
    others = []
    for kind in _other_kinds(office, reader.form):
        if (part := Reader(_part(reader.form, kind))).given("schedule"):
            try:
                choice = read_service(part, office, start)
                others.append(OtherService(kind, choice, read_first_meter(part, office, choice)[0]))
                part.refuse_if_any()
            except Refusal as refusal:
                for key, says in refusal.fields.items():
                    reader.add(f"{kind}:{key}", says)
    return tuple(others)
