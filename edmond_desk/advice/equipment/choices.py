"""The equipment that a customer is thinking of."""

from decimal import Decimal

from edmond_desk.advice.loads.buildings import Hours
from edmond_desk.values.record import Record

USUAL_TILT, SOUTH = Decimal(20), Decimal(180)
CHARGER_KW = Decimal("7.2")
KWH_PER_MILE = Decimal("0.33")
"""At the wall, so with the charger's losses."""
ROUND_TRIP = Decimal("0.88")
"""The share of the energy put into a battery that comes out again."""


class Panels(Record, frozen=True):
    """`kw` is the DC rating. `tilt` is degrees from flat, and `azimuth` degrees from north: 180 is south."""

    kw: Decimal
    tilt: Decimal = USUAL_TILT
    azimuth: Decimal = SOUTH


class Battery(Record, frozen=True):
    """`kwh` is what it can deliver on one charge."""

    kw: Decimal
    kwh: Decimal


class Car(Record, frozen=True):
    miles_a_day: Decimal
    hours: Hours
    charger_kw: Decimal = CHARGER_KW

    @property
    def kwh_a_day(self) -> Decimal:
        return self.miles_a_day * KWH_PER_MILE

    @property
    def minutes_to_charge(self) -> Decimal:
        return self.kwh_a_day * 60 / self.charger_kw


class Equipment(Record, frozen=True):
    panels: Panels | None = None
    battery: Battery | None = None
    car: Car | None = None
    quote: Decimal | None = None
    """The installed price of it all, in dollars."""

    def __bool__(self) -> bool:
        return any((self.panels, self.battery, self.car))
