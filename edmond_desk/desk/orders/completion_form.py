"""The Complete Order form: what the crew wrote on the work sheet, and the command that it spells."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime
from decimal import Decimal

from msgspec.structs import replace

from edmond_desk.desk.accounts.move_in import unread_registers
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.forms import Field, FieldKind, Form, Reader, Section
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.money.fee_form import fee_field, read_fee_id
from edmond_desk.desk.orders.completion import CompleteOrder, day_key
from edmond_desk.desk.orders.order_list import accuracy_text
from edmond_desk.desk.orders.scheduling import FEE_USES, meters_for
from edmond_desk.desk.orders.work_sheet import last_read, read_text
from edmond_desk.desk.pricing.metered_usage import register_key
from edmond_desk.desk.reads.account_reads import RegisterEntry
from edmond_desk.desk.services import meter_form
from edmond_desk.values import typed, words
from edmond_desk.values.accounts import Meter
from edmond_desk.values.measures import measure
from edmond_desk.values.office.orders import OrderKind, ServiceOrder, WorkDone
from edmond_desk.values.office.utility import Fee, FeeUse
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.services import label_of

_WHO_AND_WHEN = (
    Field("done_by", "Done by"),
    Field("time", "Time", FieldKind.SHORT, hint="If the crew noted it."),
)
_REMARKS = Field("remarks", "Remarks")
_MOST_ACCURACY = 1000


def completion_form(office: Office, order: ServiceOrder) -> dict[str, str]:
    """It was most likely done on its day."""
    form = {day_key(order): typed.date_text(min(order.day, office.today)), "done_by": order.assignee}
    return form | ({"reason": f"Order {order.id}"} if order.kind is OrderKind.EXCHANGE else {})


def with_crew(sections: Sequence[Section]) -> list[Section]:
    """A move-out's or an exchange's own form, whose first field is the date, with who did the work."""
    first, *others = sections
    return [Section(first.title, (first.fields[0], *_WHO_AND_WHEN, *first.fields[1:])), *others]


def completion_sections(
    office: Office, file: AccountFile, order: ServiceOrder, fees: Sequence[Fee], form: Form
) -> list[Section]:
    if order.kind is OrderKind.EXCHANGE:
        meter = _old_meter(file, order)
        return with_crew(meter_form.exchange_sections(office, file.service_of(meter.id), meter, form))
    day = Reader(form).value("start", typed.parse_date, office.today)
    done = [Field("start", "Date done", FieldKind.DATE), *_WHO_AND_WHEN, _REMARKS]
    if any(not fee.retired for fee in fees) and not order.booking:
        fee = fee_field(fees, _fee_use(order))
        done.append(replace(fee, choices=(("", "No fee"), *fee.choices[1:]), default=str(order.fee_id or "")))
    sections = [Section(order.title, tuple(done))]
    registers = _registers(file, order, day)
    for meter in {meter.id: meter for meter, _ in registers}.values():
        fields = (_read_field(file, meter, name, day, form) for of, name in registers if of.id == meter.id)
        title = f"{label_of(meter.service)} meter" if file.services[1:] else "Meter"
        sections.append(Section(f"{title} {meter.number}", tuple(fields)))
    if order.kind is OrderKind.METER_TEST:
        percent = Reader(form).optional("accuracy", _parse_accuracy)
        hint = accuracy_text(replace(order, accuracy_percent=percent)) or "100 is accurate, 80 is 20% slow."
        sections.append(Section("Test result", (Field("accuracy", "Registered (%)", FieldKind.NUMBER, hint=hint),)))
    return sections


def read_completion(
    form: Form, office: Office, file: AccountFile, order: ServiceOrder, request_id: str
) -> CompleteOrder:
    reader = Reader(form)
    command = CompleteOrder(request_id, order, done := read_work_done(reader, order))
    if order.kind is OrderKind.EXCHANGE:
        meter = _old_meter(file, order)
        with reader.at("exchanged"):
            command = replace(
                command, exchange=meter_form.read_exchange(form, office, file.service_of(meter.id), meter)
            )
    else:
        reads = tuple(
            RegisterEntry(meter.id, name, reader.optional(register_key(meter, name), typed.parse_amount))
            for meter, name in _registers(file, order, done.day)
        )
        command = replace(command, reads=reads, fee_id=read_fee_id(reader, _fee_use(order)))
    if order.kind is OrderKind.METER_TEST:
        command = replace(command, accuracy_percent=reader.parse("accuracy", _parse_accuracy, reader.given("accuracy")))
    reader.refuse_if_any()
    return command


def read_work_done(reader: Reader, order: ServiceOrder) -> WorkDone:
    return WorkDone(
        reader.value(day_key(order), typed.parse_date, order.day),
        reader.text("done_by", "name of the person who did the work", 40),
        reader.optional("time", _parse_time) or "",
        reader.free_text("remarks", "remark", 300, required=False),
    )


def _fee_use(order: ServiceOrder) -> FeeUse:
    return FEE_USES.get(order.kind, FeeUse.ANY)


def _old_meter(file: AccountFile, order: ServiceOrder) -> Meter:
    meter = next((meter for meter in file.meters_in_service if meter.number == order.meter), None)
    if meter is None or file.account.end:
        raise Refusal(f"Meter {order.meter} is no longer in service on this account, so cancel order {order.id}.")
    return meter


def _registers(file: AccountFile, order: ServiceOrder, day: date) -> list[tuple[Meter, str]]:
    """A move-in needs no read where the last tenant's move-out has that day's."""
    if order.booking:
        return unread_registers(file, day)
    return [(meter, name) for meter in meters_for(file, order) for name in meter.registers]


def _read_field(file: AccountFile, meter: Meter, name: str, day: date, form: Form) -> Field:
    key, register, last = register_key(meter, name), measure(name), last_read(file, meter, name, day)
    value = Reader(form).optional(key, typed.parse_amount)
    went_back = last and value is not None and value < last.value and not register.is_demand
    return Field(
        key,
        words.capital(register.label),
        FieldKind.NUMBER,
        hint=f"Last read {read_text(meter, last)}" if last else "",
        warning="This is lower than the last read." if went_back else "",
    )


def _parse_accuracy(text: str) -> Decimal:
    if not text:
        raise Refusal("Enter the percent of the true use that the meter registered. For 20% slow, enter 80.")
    if (percent := typed.parse_number(text)) < 0 or percent > _MOST_ACCURACY:
        raise Refusal(f"Enter a percent from 0 to {_MOST_ACCURACY:,}. For 20% slow, enter 80.")
    return percent


def _parse_time(text: str) -> str:
    for layout in ("%I:%M%p", "%I%p", "%H:%M", "%H%M"):
        with suppress(ValueError):
            time = datetime.strptime(text.replace(" ", "").replace(".", ""), layout)
            if "%p" in layout or not 0 < time.hour < 7 or text.startswith("0"):  # A bare 2:30 may be in the afternoon.
                return f"{time:%I:%M %p}".removeprefix("0")
    raise Refusal(f"Write the time like 2:30 PM, not {words.quoted(text)}.")
