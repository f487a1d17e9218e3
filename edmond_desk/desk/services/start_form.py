"""The forms that add, stop, start again and remove a service, and the commands that they spell."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal

from msgspec.structs import replace

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.forms import REASON, Field, FieldKind, Form, Reader, Section
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.pricing.metered_usage import register_key
from edmond_desk.desk.pricing.service_periods import schedule_of
from edmond_desk.desk.services.meter_form import first_meter_section, read_first_meter
from edmond_desk.desk.services.restarts import RemoveService, ResumeService, can_only_undo, dials_of, is_stop_billed
from edmond_desk.desk.services.service_form import choice_so_far, read_service, service_sections
from edmond_desk.desk.services.starts import StartService, StopService, key_for
from edmond_desk.metering.registers import dial_text
from edmond_desk.tariff.model import Tariff
from edmond_desk.values import typed, words
from edmond_desk.values.accounts import Meter
from edmond_desk.values.figures import plain
from edmond_desk.values.measures import measure
from edmond_desk.values.services import label_of


def _note(text: str) -> Field:
    return Field("says", text, FieldKind.NOTE)


def _doubt(file: AccountFile, schedule: Tariff) -> str:
    kind, keys = words.lower(label_of(schedule.service)), {service.key for service in file.services if not service.end}
    if any(service.end for service in file.services if service.service.kind == schedule.service):
        return f"The account has a stopped {kind} service. To bring that one back, select it on the Services tab."
    if (key := key_for(file, schedule.service)) != schedule.service:
        return f"The account already has {kind} service. This adds another, billed as {label_of(key)}."
    if schedule.metered_by and schedule.metered_by not in keys:
        return f"{schedule.code} is billed on the {schedule.metered_by} meter, and the account has no such service."
    return ""


def start_sections(office: Office, file: AccountFile, form: Form, left: Mapping[str, Meter]) -> list[Section]:
    """`left` has the meters already at the address, by kind of service."""
    choice, (service, *agreement) = choice_so_far(office, form), service_sections(office, form)
    chooser, *facts = service.fields
    hint, meter = "The first bill charges for the days from this date.", Section("", ())
    if schedule := office.tariff(choice.schedule):
        chooser, meter = replace(chooser, warning=_doubt(file, schedule)), first_meter_section(office, choice, form)
        if meter.fields and (old := left.get(schedule.service)):
            known = {"meter_number": old.number, "dials": str(old.dials), "multiplier": plain(old.multiplier)}
            note = _note(f"Meter {old.number} is already at this address. Enter another number if it was replaced.")
            filled = (replace(field, default=known.get(field.key, field.default)) for field in meter.fields)
            meter = Section(meter.title, (note, *filled))
    start = Field("start", "Service starts", FieldKind.DATE, hint=hint, default=_usual_day(office, file.billed_to))
    classes = (("", "The schedule's usual class"), *office.class_choices)
    revenue_class = Field("class", "Revenue class", FieldKind.CHOICE, classes)
    return [Section("New service", (chooser, *facts, start, revenue_class)), *agreement, meter, Section("", (REASON,))]


def _usual_day(office: Office, earliest: date) -> str:
    return typed.date_text(max(office.today, earliest))


def read_start(form: Form, office: Office, file: AccountFile, request_id: str) -> StartService:
    reader = Reader(form)
    start = reader.value("start", typed.parse_date, file.billed_to)
    choice = read_service(reader, office, start)
    meter = read_first_meter(reader, office, choice)[0] if choice.schedule or choice.generation else None
    revenue_class = reader.chosen("class", {"", *office.classes}, "revenue class")
    command = StartService(request_id, file.account.id, start, choice, meter, reader.reason(), revenue_class)
    reader.refuse_if_any()
    return command


def _read_field(file: ServiceFile, meter: Meter, name: str, which: str) -> Field:
    reads = [] if measure(name).is_demand else file.reads_of(meter, name)
    hint = f"Meter {meter.number}"
    if reads:
        hint += f" was last read at {dial_text(reads[-1].value, meter.dials)} on {words.day(reads[-1].day)}."
    return Field(register_key(meter, name), f"{which} {measure(name).label} read", FieldKind.NUMBER, hint=hint)


def _read_values(reader: Reader, registers: Sequence[tuple[Meter, str]]) -> dict[str, Decimal]:
    keys = (register_key(meter, name) for meter, name in registers)
    return {key: value for key in keys if (value := reader.optional(key, typed.parse_amount)) is not None}


def _closing(file: ServiceFile, form: Form) -> list[tuple[Meter, str]]:
    if Reader(form).optional("end", typed.parse_date) == file.billed_to:
        return []
    return [(meter, name) for meter in file.meters_in_service for name in meter.registers]


def stop_sections(office: Office, account: AccountFile, file: ServiceFile, form: Form) -> list[Section]:
    running = [service for service in account.services if not service.end]
    fed = [service for service in running if (tariff := schedule_of(office, service)) and tariff.metered_by == file.key]
    doubts = [
        f"{service.service.label} service is billed on this meter. Stop it too, or change its schedule."
        for service in fed
    ]
    doubts += [f"The recurring charge {charge.label} stops with it." for charge in file.recurring if not charge.end]
    end = Field(
        "end",
        "Service stops",
        FieldKind.DATE,
        hint="The next bill charges for the days up to this date.",
        default=_usual_day(office, file.billed_to),
        warning=" ".join(doubts),
    )
    reads = (_read_field(file, meter, name, "Closing") for meter, name in _closing(file, form))
    return [Section(f"{file.service.label} service", (end, *reads, REASON))]


def read_stop(form: Form, file: ServiceFile, request_id: str) -> StopService:
    reader = Reader(form)
    end, reads = reader.value("end", typed.parse_date, file.billed_to), _read_values(reader, _closing(file, form))
    command = StopService(request_id, file.account.id, file.key, end, reader.reason(), reads)
    reader.refuse_if_any()
    return command


def resume_title(file: ServiceFile) -> str:
    return "Undo Stop" if can_only_undo(file) else "Start Again"


def resume_sections(office: Office, account: AccountFile, file: ServiceFile) -> list[Section]:
    title = f"{file.service.label} service"
    if can_only_undo(file):
        reads = " Its closing reads are taken out." if file.meters_in_service else ""
        return [Section(title, (_note(f"The service runs on as if it had never been stopped.{reads}"), REASON))]
    hint = "The days that it was stopped are not charged."
    if not is_stop_billed(account, file):
        hint += f" To undo the stop, enter {typed.date_text(file.billed_to)}."
    start = Field("start", "Service starts", FieldKind.DATE, hint=hint, default=_usual_day(office, account.billed_to))
    openings = (_read_field(file, meter, name, "Opening") for meter, name in dials_of(file))
    return [Section(title, (start, *openings, REASON))]


def read_resume(form: Form, file: ServiceFile, request_id: str) -> ResumeService:
    reader = Reader(form)
    start = None if can_only_undo(file) else reader.value("start", typed.parse_date, file.billed_to)
    reads = _read_values(reader, dials_of(file))
    command = ResumeService(request_id, file.account.id, file.key, start, reader.reason(), reads)
    reader.refuse_if_any()
    return command


def removal_sections(file: ServiceFile) -> list[Section]:
    meter = ", with any meter that was added for it," if file.meters else ""
    says = f"This is for a service added by mistake. It is taken off the account{meter} and is never billed."
    return [Section(f"{file.service.label} service", (_note(says), REASON))]


def read_removal(form: Form, file: ServiceFile, request_id: str) -> RemoveService:
    reader = Reader(form)
    command = RemoveService(request_id, file.account.id, file.key, reader.reason())
    reader.refuse_if_any()
    return command
