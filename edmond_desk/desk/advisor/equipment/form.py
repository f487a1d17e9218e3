"""The questions about solar panels, a battery and an electric car."""

from collections.abc import Callable
from decimal import ROUND_CEILING, Decimal

from edmond_desk.advice.equipment.choices import CHARGER_KW, SOUTH, USUAL_TILT, Battery, Car, Equipment, Panels
from edmond_desk.advice.loads.buildings import Hours
from edmond_desk.desk.advisor.building_form import building_fields, parse_daily_hours
from edmond_desk.desk.core.forms import Field, FieldKind, Form, Reader, Section
from edmond_desk.values import typed, words
from edmond_desk.values.figures import ONE, number, plain
from edmond_desk.values.messages import say
from edmond_desk.values.refusal import Refusal

_POINTS = (
    say("North"), say("North-northeast"), say("Northeast"), say("East-northeast"),
    say("East"), say("East-southeast"), say("Southeast"), say("South-southeast"),
    say("South"), say("South-southwest"), say("Southwest"), say("West-southwest"),
    say("West"), say("West-northwest"), say("Northwest"), say("North-northwest"),
)  # fmt: skip
COMPASS = {Decimal("22.5") * place: name for place, name in enumerate(_POINTS)}
_OVERNIGHT = Hours(22 * 60, 6 * 60)
_MOST_KW = 100_000


def sections(form: Form) -> list[Section]:
    directions = tuple((plain(degrees), name) for degrees, name in COMPASS.items())
    panels = (
        Field("solar_kw", "Solar size, kW", FieldKind.NUMBER, caption="Size, kW"),
        Field("tilt", "Tilt, degrees", FieldKind.NUMBER, default=plain(USUAL_TILT)),
        Field("azimuth", "Facing", FieldKind.CHOICE, directions, default=plain(SOUTH)),
    )
    battery = (
        Field("battery_kw", "Battery power, kW", FieldKind.NUMBER, caption="Power, kW"),
        Field("battery_kwh", "Battery storage, kWh", FieldKind.NUMBER, caption="Storage, kWh"),
    )
    car = (
        Field("car_miles", "Miles a day", FieldKind.NUMBER),
        Field("car_kw", "Charger, kW", FieldKind.NUMBER, default=plain(CHARGER_KW)),
        Field("car_hours", "Charging hours", default=_OVERNIGHT.label),
    )
    quote = Field("quote", "Quote", FieldKind.MONEY, caption="Price after incentives, $")
    return [
        Section("Solar panels", panels, 3),
        Section("Battery", battery, 3),
        Section("Electric car", car, 3),
        Section("The quote and the building", (quote, *building_fields(form)), 2),
    ]


def _within(what: str, most: int, above_zero: bool = True) -> Callable[[str], Decimal]:
    def parse(text: str) -> Decimal:
        if not text:
            raise Refusal(f"Enter the {what}.")
        value = typed.parse_number(text)
        if not 0 <= value <= most or (above_zero and value < Decimal("0.01")):
            least = "more than 0 and at most" if above_zero else "from 0 to"
            raise Refusal(f"The {what} must be {least} {most:,}, not {words.quoted(text)}.")
        return value

    return parse


def _panels(reader: Reader) -> Panels | None:
    if not reader.given("solar_kw"):
        return None
    tilt = reader.optional("tilt", _within("tilt in degrees", 90, above_zero=False))
    azimuth = reader.optional("azimuth", _within("direction in degrees from north", 360, above_zero=False))
    kw = reader.value("solar_kw", _within("solar size in kW", _MOST_KW), ONE)
    return Panels(kw, USUAL_TILT if tilt is None else tilt, SOUTH if azimuth is None else azimuth)


def _battery(reader: Reader) -> Battery | None:
    if not (reader.given("battery_kw") or reader.given("battery_kwh")):
        return None
    return Battery(
        reader.value("battery_kw", _within("battery's power in kW", _MOST_KW), ONE),
        reader.value("battery_kwh", _within("battery's storage in kWh", 10 * _MOST_KW), ONE),
    )


def _car(reader: Reader) -> Car | None:
    if not reader.given("car_miles"):
        return None
    car = Car(
        reader.value("car_miles", _within("miles a day", 10_000), ONE),
        reader.optional("car_hours", parse_daily_hours) or _OVERNIGHT,
        reader.optional("car_kw", _within("charger's kW", 1_000)) or CHARGER_KW,
    )
    if car.minutes_to_charge > car.hours.minutes:
        needed = (car.minutes_to_charge / 60).quantize(Decimal("0.1"), ROUND_CEILING)
        reader.add(
            "car_hours",
            f"{number(car.miles_a_day)} miles take {number(needed)} hours to charge at {number(car.charger_kw)} kW. "
            "Allow more hours, or enter a faster charger.",
        )
    return car


def read_equipment(reader: Reader) -> Equipment:
    quote = reader.optional("quote", _within("quote", 10**9))
    return Equipment(_panels(reader), _battery(reader), _car(reader), quote)
