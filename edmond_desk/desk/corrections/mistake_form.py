"""The Cancel and Rebill form: its fields, and the command that they spell."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import date
from enum import StrEnum
from typing import TypeVar

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.forms import REASON, Field, FieldKind, Form, Reader, Section
from edmond_desk.desk.core.nameplate import parse_multiplier
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.corrections.cancellation import CancelBill
from edmond_desk.desk.corrections.mistakes import (
    AccountCorrection,
    CorrectDailyDemand,
    CorrectMultiplier,
    CorrectRead,
    CorrectService,
    PutServiceOn,
    TakeServiceOff,
    reading_key,
    readings_on,
)
from edmond_desk.desk.reads.read_checks import check_read
from edmond_desk.desk.services.assignments import service_for
from edmond_desk.desk.services.service_form import read_service, service_form, service_sections
from edmond_desk.metering.registers import dial_text
from edmond_desk.tariff.vocabulary import TariffKind
from edmond_desk.values import typed, words
from edmond_desk.values.accounts import Meter, Read
from edmond_desk.values.figures import ONE, ZERO, dollars, number, plain, quantity
from edmond_desk.values.measures import measure
from edmond_desk.values.period import DAY, Period
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.services import ELECTRIC

T = TypeVar("T")
_MOST_BILLS_LISTED = 120


class Mistake(StrEnum):
    READ = "read"
    DAILY_DEMAND = "daily"
    MULTIPLIER = "multiplier"
    SERVICE = "service"
    NOT_TAKEN = "not_taken"
    LEFT_OFF = "left_off"
    WHOLE_BILL = "cancel"


_TITLES = {
    Mistake.READ: "A meter read",
    Mistake.DAILY_DEMAND: "A day's maximum demand",
    Mistake.MULTIPLIER: "A meter's multiplier",
    Mistake.SERVICE: "The rate schedule or service details",
    Mistake.NOT_TAKEN: "A service was billed by mistake",
    Mistake.LEFT_OFF: "A service was left off",
    Mistake.WHOLE_BILL: "The last bill should be canceled",
}


def _unmetered_schedules(office: Office) -> tuple[tuple[str, str], ...]:
    offered = office.offered_tariffs(TariffKind.RETAIL)
    return tuple((it.id, it.title) for it in offered if it.service != ELECTRIC and not (it.has_meter and it.priced_on))


def _billed_services(file: AccountFile) -> dict[str, ServiceFile]:
    return {service.key: service for service in file.services if service.headers}


def _service_of(file: AccountFile, form: Form, mistake: Mistake) -> ServiceFile:
    """The one whose bills the form lists, since each service has its own periods."""
    if mistake is Mistake.MULTIPLIER and (meters := _billed_meters(file)):
        return file.service_of((meters.get(form.get("meter", "")) or next(iter(meters.values()))).id)
    services = _billed_services(file)
    return services.get(form.get("service", "")) or next(iter(services.values()), file.first)


def possible_mistakes(office: Office, file: AccountFile) -> list[Mistake]:
    possible = {
        Mistake.READ: _read_days(file),
        Mistake.DAILY_DEMAND: file.first.daily_kw,
        Mistake.MULTIPLIER: file.headers and file.reads,
        Mistake.SERVICE: file.headers,
        Mistake.NOT_TAKEN: any(header.parts for header in file.headers),
        Mistake.LEFT_OFF: file.headers and _unmetered_schedules(office),
        Mistake.WHOLE_BILL: file.headers,
    }
    return [mistake for mistake, records in possible.items() if records]


def chosen_mistake(office: Office, file: AccountFile, form: Form) -> Mistake:
    possible = possible_mistakes(office, file)
    if not possible:
        raise Refusal("This account has no read or bill to correct yet.")
    return next((mistake for mistake in possible if mistake == form.get("kind")), possible[0])


def mistake_form(office: Office, file: AccountFile, bill_id: int | None = None) -> dict[str, str]:
    """It starts at that bill, or else at the latest."""
    form = service_fields(office, file, {})
    for header in file.periods:
        if header.id == bill_id:
            period = header.inputs.period
            form["since"] = str(period.start)
            if keys := [key for key, (_, day) in _read_days(file).items() if day == period.end]:
                form["read"] = keys[0]
    return form


def service_fields(office: Office, file: AccountFile, form: Form) -> dict[str, str]:
    """The chosen service's schedule and details as they are on record."""
    return service_form(office, _service_of(file, form, Mistake.SERVICE))


def mistake_sections(office: Office, file: AccountFile, form: Form) -> list[Section]:
    if not (possible := possible_mistakes(office, file)):
        return [Section("", (Field("says", "This account has no read or bill to correct.", FieldKind.NOTE),))]
    fields = [Field("kind", "What was wrong", FieldKind.CHOICE, tuple((kind, _TITLES[kind]) for kind in possible))]
    mistake, service = chosen_mistake(office, file, form), []
    own = _service_of(file, form, mistake)
    bills = _bill_choices(file if mistake is Mistake.LEFT_OFF else own)
    first_bill = Field("since", "First bill affected", FieldKind.CHOICE, bills)
    names = tuple((key, billed.service.label) for key, billed in _billed_services(file).items())
    which = [Field("service", "Service", FieldKind.CHOICE, names)] if names[1:] else []
    match mistake:
        case Mistake.READ:
            fields += _read_fields(office, file, form)
        case Mistake.DAILY_DEMAND:
            fields += [Field("day", "Date", FieldKind.DATE), Field("kw", "Correct demand, kW", FieldKind.NUMBER)]
        case Mistake.MULTIPLIER:
            fields += _multiplier_fields(file, first_bill)
        case Mistake.SERVICE:
            note = "The correction applies until the next change of service on record."
            fields += [*which, first_bill, Field("until", note, FieldKind.NOTE)]
            service = service_sections(office, {**form, "start": form.get("since", "")}, own)
        case Mistake.NOT_TAKEN:
            note = "The service comes off that bill and every later one, and is stopped."
            fields += [*which, first_bill, Field("until", note, FieldKind.NOTE)]
        case Mistake.LEFT_OFF:
            fields.append(first_bill)
            service = [_left_off_section(office, form)]
        case Mistake.WHOLE_BILL:
            last = file.periods[-1]
            note = (
                f"Bill {last.number} for {last.inputs.month.label}, {dollars(last.total_cents)}, will be canceled "
                "along with any late charge on it. Its reads stay on record, ready to be billed again."
            )
            fields.append(Field("says", note, FieldKind.NOTE))
    return [Section("Correction", tuple(fields)), *service, Section("", (REASON,))]


def read_correction(office: Office, file: AccountFile, form: Form) -> AccountCorrection:
    reader = Reader(form)
    mistake = reader.member("kind", set(Mistake) - {Mistake.WHOLE_BILL}, "kind of mistake")
    reader.refuse_if_any()
    common = (file.account.id, reader.seen(), reader.reason())
    command: AccountCorrection
    if mistake is Mistake.READ:
        meter, day = _chosen(reader, "read", _read_days(file), "read")
        keys = {
            read.measure: reading_key(meter.id, day, read.measure)
            for read in readings_on(file.service_of(meter.id), meter.id, day)
        }
        values = {name: reader.value(key, typed.parse_amount, ZERO) for name, key in keys.items() if key in form}
        command = CorrectRead(*common, meter.id, day, values, reader.is_checked(_actual_key(meter, day)))
    elif mistake is Mistake.DAILY_DEMAND:
        day = reader.value("day", typed.parse_date, date.min)
        command = CorrectDailyDemand(*common, day, reader.value("kw", typed.parse_amount, ZERO))
    elif mistake is Mistake.MULTIPLIER:
        multiplier = reader.value("multiplier", parse_multiplier, ONE)
        meter = _chosen(reader, "meter", {str(meter.id): meter for meter in file.meters}, "meter")
        starts = _bill_starts(file.service_of(meter.id))
        first = _chosen(reader, "since", starts, "first bill affected")
        last = _chosen(reader, "through", starts, "last bill affected") if reader.given("through") else None
        command = CorrectMultiplier(*common, meter.id, multiplier, first, last)
    elif mistake is Mistake.LEFT_OFF:
        first = _chosen(reader, "since", _bill_starts(file), "first bill affected")
        _chosen(reader, "schedule", dict(_unmetered_schedules(office)), "schedule")
        reader.form = {**form, "generation": "", "term_ends": ""}  # Those on the form are another service's.
        choice = read_service(reader, office, first)
        reader.refuse_if_any()
        command = PutServiceOn(*common, service_for(office, choice, first))
    else:
        own = _service_of(file, form, mistake)
        first = _chosen(reader, "since", _bill_starts(own), "first bill affected")
        if mistake is Mistake.NOT_TAKEN:
            command = TakeServiceOff(*common, own.key, first)
        else:
            choice = read_service(reader, office, first, own)
            reader.refuse_if_any()
            command = CorrectService(*common, service_for(office, choice, first, own))
    reader.refuse_if_any()
    return command


def read_cancellation(file: AccountFile, form: Form, request_id: str) -> CancelBill:
    reader = Reader(form)
    command = CancelBill(request_id, file.account.id, file.periods[-1].id, reader.reason(), reader.seen())
    reader.refuse_if_any()
    return command


def _chosen(reader: Reader, key: str, choices: Mapping[str, T], what: str) -> T:
    """The other fields depend on it, so a wrong choice is refused at once."""
    if reader.chosen(key, choices, what) not in choices:
        reader.refuse_if_any()
    return choices[reader.given(key)]


def visit_key(meter_id: int, day: date) -> str:
    """A meter's reads of one day, as a choice in the form."""
    return f"{meter_id}/{day}"


def _read_days(file: AccountFile) -> dict[str, tuple[Meter, date]]:
    """This customer's, newest first, by their value in the form."""
    by_id = {meter.id: meter for meter in file.meters}
    own = ((it, key) for it in file.services for key in it.reads)
    visits = sorted({(meter_id, day) for it, (meter_id, _, day) in own if it.first_day <= day <= (it.end or date.max)})
    visits.sort(key=lambda visit: visit[1], reverse=True)
    return {visit_key(meter_id, day): (by_id[meter_id], day) for meter_id, day in visits}


def _actual_key(meter: Meter, day: date) -> str:
    return reading_key(meter.id, day, "true")


def _bill_starts(file: AccountFile | ServiceFile) -> dict[str, date]:
    return {str(header.inputs.period.start): header.inputs.period.start for header in file.periods}


def _bill_choices(file: AccountFile | ServiceFile) -> tuple[tuple[str, str], ...]:
    billed = (header.inputs for header in reversed(file.periods[-_MOST_BILLS_LISTED:]))
    return tuple(
        (str(bill.period.start), f"{bill.month.label}, from {words.day(bill.period.start)}") for bill in billed
    )


def _left_off_section(office: Office, form: Form) -> Section:
    schedules = _unmetered_schedules(office)
    chosen = form["schedule"] if form.get("schedule") in dict(schedules) else ""
    details = service_sections(office, {**form, "schedule": chosen, "generation": "", "start": form.get("since", "")})
    facts = (field for field in details[0].fields if field.key not in ("schedule", "generation"))
    hint = "A service with its own meter is started on the Services tab."
    schedule = Field("schedule", "Schedule", FieldKind.CHOICE, (("", "Choose one"), *schedules), hint)
    return Section("Service", (schedule, *facts))


def _billed_meters(file: AccountFile) -> dict[str, Meter]:
    return {
        str(meter.id): meter
        for service in file.services
        for meter in reversed(service.meters)
        if meter.installed < service.billed_to and meter.registers and service.headers
    }


def _meter_name(file: AccountFile, meter: Meter) -> str:
    if len(file.services) == 1:
        return f"meter {meter.number}"
    return f"{words.lower(file.service_of(meter.id).service.label)} meter {meter.number}"


def _multiplier_fields(file: AccountFile, first_bill: Field) -> list[Field]:
    meters = tuple(
        (key, f"{words.capital(_meter_name(file, meter).removeprefix('meter '))}, now × {number(meter.multiplier)}")
        for key, meter in _billed_meters(file).items()
    )
    last_bills = (("", "The latest, and all future bills"), *first_bill.choices[1:])
    return [
        Field("meter", "Meter", FieldKind.CHOICE, meters),
        Field("multiplier", "Correct multiplier", FieldKind.NUMBER),
        first_bill,
        Field("through", "Last bill affected", FieldKind.CHOICE, last_bills),
    ]


def _read_fields(office: Office, file: AccountFile, form: Form) -> Iterator[Field]:
    days, choices = _read_days(file), []
    billed = (part.inputs for header in file.periods for part in header.by_service())
    months = {(inputs.service, inputs.period.end): inputs.month for inputs in billed}
    for key, (meter, day) in days.items():
        month = months.get((meter.service, day))
        title = f"{words.day(day)} ({month.label} bill)" if month else words.day(day)
        choices.append((key, f"{title}, {_meter_name(file, meter)}" if len(file.meters) > 1 else title))
    yield Field("read", "Read date", FieldKind.CHOICE, tuple(choices))
    meter, day = days.get(form.get("read", "")) or next(iter(days.values()))
    readings = readings_on(file.service_of(meter.id), meter.id, day)
    yield from (_register_field(office, file, meter, read, form) for read in readings)
    if any(read.estimated for read in readings):
        yield Field(_actual_key(meter, day), "These are actual reads, not estimates", FieldKind.YES_NO)


def _register_field(office: Office, file: AccountFile, meter: Meter, read: Read, form: Form) -> Field:
    key, register = reading_key(meter.id, read.day, read.measure), measure(read.measure)
    hint, warning = f"On record: {dial_text(read.value, meter.dials, read.measure)}", ""
    earlier = (day for meter_id, _, day in file.reads if meter_id == meter.id and day < read.day)
    with suppress(Refusal):
        period = Period(max(earlier, default=read.day - DAY), read.day)
        value = typed.parse_amount(form.get(key, plain(read.value)))
        checked = check_read(office, file.service_of(meter.id), meter, read.measure, period, value)
        if checked.use:
            hint += f" · Usage: {quantity(checked.use.usage, register.unit)}"
        if value != read.value:
            warning = checked.doubt
    label = words.capital(register.label)
    return Field(key, label, FieldKind.NUMBER, hint=hint, default=plain(read.value), warning=warning)
