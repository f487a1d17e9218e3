"""The forms that open, change and cancel orders, and those for a day's cutoffs and forecast."""

from collections.abc import Sequence
from datetime import date
from functools import partial

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.forms import REASON, Field, FieldKind, Form, Reader, Section
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.money.fee_form import fee_field, read_fee_id
from edmond_desk.desk.orders.booked_moves import booked_move_in
from edmond_desk.desk.orders.cutoff_batch import OrderCutoffs
from edmond_desk.desk.orders.rules import COLDEST_F, HOTTEST_F
from edmond_desk.desk.orders.scheduling import (
    FEE_USES,
    FOR_ONE_METER,
    CancelOrder,
    OpenOrder,
    RescheduleOrder,
    obstacle_to,
)
from edmond_desk.desk.orders.weather import EnterForecast, Weather, weather_for
from edmond_desk.store import accounts
from edmond_desk.values import typed, words
from edmond_desk.values.office.orders import Forecast, OrderKind, ServiceOrder
from edmond_desk.values.office.utility import Fee, FeeUse
from edmond_desk.values.services import SEWER, STORMWATER, bill_order, label_of

_KINDS = (OrderKind.REREAD, *(kind for kind in OrderKind if kind is not OrderKind.REREAD))
_HINTS = {
    OrderKind.TURN_ON: "For a new tenant, use Move In with the future date.",
    OrderKind.TURN_OFF: "The account stays open. For a customer who is leaving, use Move Out with the future date.",
    OrderKind.REREAD: "The result is compared with the last read, and can correct it.",
    OrderKind.CUTOFF: "The account is disconnected, and the fee posted, when the order is completed.",
    OrderKind.RECONNECT: "A payment of the amount to reconnect opens this order by itself.",
}
INSTRUCTIONS = Field("instructions", "Instructions", hint="Printed on the crew's work sheet.")
_parse_degrees = partial(typed.parse_whole, least=COLDEST_F, most=HOTTEST_F)


def assignee_field(recent: Sequence[str]) -> Field:
    return Field("assignee", "Assigned to", hint=f"Recently: {', '.join(recent)}" if recent else "A person or a crew.")


def read_assignee(reader: Reader) -> str:
    return reader.text("assignee", "name", 40, required=False)


def read_instructions(reader: Reader, required: bool = False) -> str:
    return reader.free_text("instructions", "description of the work", 300, required)


def _kind(form: Form) -> OrderKind:
    return next((kind for kind in _KINDS if kind == form.get("kind")), _KINDS[0])


def _targets(file: AccountFile, kind: OrderKind) -> dict[str, tuple[str, str, str]]:
    """By value in the form: the label, the service's key and the meter's number."""
    meters, several = file.meters_in_service, bool(file.services[1:])
    targets = {}
    if kind not in FOR_ONE_METER:
        targets[""] = "The whole account", "", ""
        for service in file.services if several and kind is not OrderKind.RECONNECT else ():
            targets[service.key] = f"{label_of(service.key)} service", service.key, ""
    for meter in meters if kind in FOR_ONE_METER or (meters[1:] and kind not in FEE_USES) else ():
        label = f"{label_of(meter.service)} meter" if several and not meter.production else meter.role
        targets[f"#{meter.id}"] = f"{label} {meter.number}", meter.service, meter.number
    return targets


def order_sections(
    office: Office, file: AccountFile, fees: Sequence[Fee], recent: Sequence[str], form: Form
) -> list[Section]:
    kind, choices = _kind(form), tuple((kind.value, kind.label) for kind in _KINDS)
    warning = obstacle_to(office, file, kind)
    fields = [Field("kind", "Work", FieldKind.CHOICE, choices, _HINTS.get(kind, ""), warning=warning)]
    if (targets := _targets(file, kind)) and list(targets) != [""]:
        fields.append(Field("for", "For", FieldKind.CHOICE, tuple((key, to[0]) for key, to in targets.items())))
    fields += [Field("day", "Date", FieldKind.DATE, default=typed.date_text(office.today)), assignee_field(recent)]
    if kind in FEE_USES:
        fields.append(fee_field(fees, FEE_USES[kind]))
    return [Section("Service order", (*fields, INSTRUCTIONS))]


def read_order(form: Form, office: Office, file: AccountFile, request_id: str) -> OpenOrder:
    reader = Reader(form)
    kind = reader.member("kind", OrderKind, "kind of work")
    targets = _targets(file, kind)
    _, service, meter = targets.get(reader.given("for")) or next(iter(targets.values()), ("", "", ""))
    order = ServiceOrder(
        file.account.id,
        kind,
        reader.value("day", typed.parse_date, office.today),
        read_instructions(reader, required=kind is OrderKind.OTHER),
        read_assignee(reader),
        service,
        meter,
        read_fee_id(reader, FEE_USES[kind]) if kind in FEE_USES else None,
    )
    reader.refuse_if_any()
    return OpenOrder(request_id, order)


def change_form(order: ServiceOrder) -> dict[str, str]:
    return {"day": typed.date_text(order.day), "assignee": order.assignee, "instructions": order.instructions}


def change_sections(order: ServiceOrder, recent: Sequence[str]) -> list[Section]:
    return [Section(order.title, (Field("day", "Date", FieldKind.DATE), assignee_field(recent), INSTRUCTIONS))]


def read_change(form: Form, order: ServiceOrder) -> RescheduleOrder:
    reader = Reader(form)
    day = reader.value("day", typed.parse_date, order.day)
    instructions = read_instructions(reader, order.kind is OrderKind.OTHER)
    command = RescheduleOrder(order, day, read_assignee(reader), instructions)
    reader.refuse_if_any()
    return command


def cancel_sections(order: ServiceOrder) -> list[Section]:
    says = "The booked move is called off." if order.booking else "Nothing changes on the account."
    if order.booking and order.kind is OrderKind.TURN_ON and booked_move_in(order).waiting_id:
        says += " The new tenant's account is closed unused. Refund what was paid on it, or transfer it."
    note = Field("says", f"{says} If the crew already has this order, tell them.", FieldKind.NOTE)
    return [Section(f"{order.title}, for {words.day(order.day)}", (note, REASON))]


def read_cancel(form: Form, order: ServiceOrder) -> CancelOrder:
    reader = Reader(form)
    command = CancelOrder(order, reader.reason())
    reader.refuse_if_any()
    return command


def _weather_fields(desk: Desk, form: Form) -> tuple[Field, ...]:
    """The day, and where the utility has limits, its forecast: as typed, or else as on record."""
    reader, today = Reader(form), desk.today()
    day = Field("day", "Date", FieldKind.DATE, default=typed.date_text(today))
    weather = weather_for(desk, reader.value("day", typed.parse_date, today))
    rules, stored = weather.rules, weather.forecast
    if not rules.needs_forecast:
        return (day,)
    low, high = (reader.optional(key, _parse_degrees) for key in ("low", "high"))
    is_cold = low is not None and rules.cold_f is not None and low <= rules.cold_f
    is_hot = high is not None and rules.hot_f is not None and high >= rules.hot_f
    held = "This is a weather hold. No cutoff can be made on that day."
    return (
        day,
        Field(
            "low",
            "Forecast low (°F)",
            FieldKind.NUMBER,
            hint="" if rules.cold_f is None else f"Cutoffs stop at {rules.cold_f} °F or below.",
            default=str(stored.low_f) if stored else "",
            warning=held if is_cold else "",
        ),
        Field(
            "high",
            "Forecast high (°F)",
            FieldKind.NUMBER,
            hint="" if rules.hot_f is None else f"Cutoffs stop at {rules.hot_f} °F or above.",
            default=str(stored.high_f) if stored else "",
            warning=held if is_hot else "",
        ),
    )


def _read_forecast(reader: Reader, day: date) -> Forecast:
    return Forecast(day, reader.value("low", _parse_degrees, 0), reader.value("high", _parse_degrees, 0))


def forecast_sections(desk: Desk, form: Form) -> list[Section]:
    return [Section("Forecast", _weather_fields(desk, form))]


def read_forecast(form: Form) -> EnterForecast:
    reader = Reader(form)
    command = EnterForecast(_read_forecast(reader, reader.value("day", typed.parse_date, date.min)))
    reader.refuse_if_any()
    return command


def forecast_outcome(weather: Weather) -> str:
    return weather.hold or f"The forecast is saved. There is no weather hold on {words.day(weather.day)}."


def batch_sections(desk: Desk, fees: Sequence[Fee], recent: Sequence[str], form: Form) -> list[Section]:
    fields = (*_weather_fields(desk, form), assignee_field(recent), fee_field(fees, FeeUse.DISCONNECT))
    with desk.database.reading() as db:
        kinds = sorted(accounts.kinds_of_service(db) - {SEWER, STORMWATER}, key=bill_order)
    choices = (("", "Every service"), *((kind, f"{label_of(kind)} only") for kind in kinds))
    hint = "If an account does not have that service, all of its services are cut off."
    service = (Field("service", "Cut off", FieldKind.CHOICE, choices, hint),) if kinds[1:] else ()
    return [Section("Cutoff orders", (*fields, *service))]


def read_batch(form: Form, account_ids: Sequence[int], request_id: str) -> OrderCutoffs:
    reader = Reader(form)
    day = reader.value("day", typed.parse_date, date.min)
    forecast = _read_forecast(reader, day) if "low" in form else None
    fee_id = read_fee_id(reader, FeeUse.DISCONNECT)
    assignee, service = read_assignee(reader), reader.given("service")
    command = OrderCutoffs(request_id, tuple(account_ids), day, assignee, fee_id, forecast, service)
    reader.refuse_if_any()
    return command
