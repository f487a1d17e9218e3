"""The Cancel and Rebill form: its fields, and the command that they spell."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import date
from enum import StrEnum
from typing import TypeVar

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.forms import REASON, Field, FieldKind, Form, Reader, Section
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.corrections.cancellation import CancelBill
from edmond_desk.desk.corrections.mistakes import (
    AccountCorrection,
    CorrectDailyDemand,
    CorrectMultiplier,
    CorrectRead,
    CorrectService,
    reading_key,
    readings_on,
)
from edmond_desk.desk.reads.read_checks import check_read
from edmond_desk.desk.services.assignments import service_for
from edmond_desk.desk.services.meters import parse_multiplier
from edmond_desk.desk.services.service_form import read_service, service_form, service_sections
from edmond_desk.metering.registers import dial_text
from edmond_desk.values import typed, words
from edmond_desk.values.accounts import Meter, Read
from edmond_desk.values.figures import ONE, ZERO, dollars, number, plain, quantity
from edmond_desk.values.measures import measure
from edmond_desk.values.period import DAY, Period
from edmond_desk.values.refusal import Refusal

T = TypeVar("T")
_MOST_BILLS_LISTED = 120


class Mistake(StrEnum):
    READ = "read"
    DAILY_DEMAND = "daily"
    MULTIPLIER = "multiplier"
    SERVICE = "service"
    WHOLE_BILL = "cancel"


_TITLES = {
    Mistake.READ: "A meter read",
    Mistake.DAILY_DEMAND: "A day's maximum demand",
    Mistake.MULTIPLIER: "A meter's multiplier",
    Mistake.SERVICE: "The rate schedule or service details",
    Mistake.WHOLE_BILL: "The last bill should be canceled",
}


def possible_mistakes(file: AccountFile) -> list[Mistake]:
    possible = {
        Mistake.READ: _read_days(file),
        Mistake.DAILY_DEMAND: file.first.daily_kw,
        Mistake.MULTIPLIER: file.headers and file.reads,
        Mistake.SERVICE: file.headers,
        Mistake.WHOLE_BILL: file.headers,
    }
    return [mistake for mistake, records in possible.items() if records]


def chosen_mistake(file: AccountFile, form: Form) -> Mistake:
    possible = possible_mistakes(file)
    if not possible:
        raise Refusal("This account has no read or bill to correct yet.")
    return next((mistake for mistake in possible if mistake == form.get("kind")), possible[0])


def mistake_form(office: Office, file: AccountFile, bill_id: int | None = None) -> dict[str, str]:
    """It starts at that bill, or else at the latest."""
    form = service_form(office, file.first)
    for header in file.periods:
        if header.id == bill_id:
            period = header.inputs.period
            form["since"] = str(period.start)
            if keys := [key for key, (_, day) in _read_days(file).items() if day == period.end]:
                form["read"] = keys[0]
    return form


def mistake_sections(office: Office, file: AccountFile, form: Form) -> list[Section]:
    if not (possible := possible_mistakes(file)):
        return [Section("", (Field("says", "This account has no read or bill to correct.", FieldKind.NOTE),))]
    fields = [Field("kind", "What was wrong", FieldKind.CHOICE, tuple((kind, _TITLES[kind]) for kind in possible))]
    first_bill, service = Field("since", "First bill affected", FieldKind.CHOICE, _bill_choices(file)), []
    match chosen_mistake(file, form):
        case Mistake.READ:
            fields += _read_fields(office, file, form)
        case Mistake.DAILY_DEMAND:
            fields += [Field("day", "Date", FieldKind.DATE), Field("kw", "Correct demand, kW", FieldKind.NUMBER)]
        case Mistake.MULTIPLIER:
            fields += _multiplier_fields(file, first_bill)
        case Mistake.SERVICE:
            note = "The correction applies until the next change of service on record."
            fields += [first_bill, Field("until", note, FieldKind.NOTE)]
            service = service_sections(office, {**form, "start": form.get("since", "")}, file.first)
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
        multiplier, starts = reader.value("multiplier", parse_multiplier, ONE), _bill_starts(file)
        meter = _chosen(reader, "meter", {str(meter.id): meter for meter in file.meters}, "meter")
        first = _chosen(reader, "since", starts, "first bill affected")
        last = _chosen(reader, "through", starts, "last bill affected") if reader.given("through") else None
        command = CorrectMultiplier(*common, meter.id, multiplier, first, last)
    else:
        first = _chosen(reader, "since", _bill_starts(file), "first bill affected")
        choice = read_service(reader, office, first, file.first)
        reader.refuse_if_any()
        command = CorrectService(*common, service_for(office, choice, first, file.first))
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
    first, last = file.account.first_day, file.account.end or date.max
    by_id = {meter.id: meter for meter in file.meters}
    visits = sorted({(meter_id, day) for meter_id, _, day in file.reads if first <= day <= last})
    visits.sort(key=lambda visit: visit[1], reverse=True)
    return {visit_key(meter_id, day): (by_id[meter_id], day) for meter_id, day in visits}


def _actual_key(meter: Meter, day: date) -> str:
    return reading_key(meter.id, day, "true")


def _bill_starts(file: AccountFile) -> dict[str, date]:
    return {str(header.inputs.period.start): header.inputs.period.start for header in file.periods}


def _bill_choices(file: AccountFile) -> tuple[tuple[str, str], ...]:
    billed = (header.inputs for header in reversed(file.periods[-_MOST_BILLS_LISTED:]))
    return tuple(
        (str(bill.period.start), f"{bill.month.label}, from {words.day(bill.period.start)}") for bill in billed
    )


def _multiplier_fields(file: AccountFile, first_bill: Field) -> list[Field]:
    billed = [meter for meter in reversed(file.meters) if meter.installed < file.billed_to and meter.registers]
    meters = tuple((str(meter.id), f"{meter.number}, now × {number(meter.multiplier)}") for meter in billed)
    last_bills = (("", "The latest, and all future bills"), *first_bill.choices[1:])
    return [
        Field("meter", "Meter", FieldKind.CHOICE, meters),
        Field("multiplier", "Correct multiplier", FieldKind.NUMBER),
        first_bill,
        Field("through", "Last bill affected", FieldKind.CHOICE, last_bills),
    ]


def _read_fields(office: Office, file: AccountFile, form: Form) -> Iterator[Field]:
    days, choices = _read_days(file), []
    months = {header.inputs.period.end: header.inputs.month for header in file.periods}
    for key, (meter, day) in days.items():
        title = f"{words.day(day)} ({months[day].label} bill)" if day in months else words.day(day)
        choices.append((key, f"{title}, meter {meter.number}" if len(file.meters) > 1 else title))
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
