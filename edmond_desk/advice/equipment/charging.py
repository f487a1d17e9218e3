"""When a car charges, and when a battery charges and discharges."""

import numpy as np

from edmond_desk.advice.equipment.choices import ROUND_TRIP, Battery, Car
from edmond_desk.advice.equipment.site_load import Timeline
from edmond_desk.advice.loads.slots import Floats
from edmond_desk.values.record import Record

_HALVINGS = 16


def car_kw(car: Car, timeline: Timeline) -> Floats:
    """Every day, at the charger's full rate from the first of its hours until the day's miles are made up."""
    minutes, charging = timeline.seconds / 60, float(car.minutes_to_charge)
    since_plugging_in = (timeline.minute_of_day - car.hours.start) % 1440
    overlap = sum(
        (np.minimum(start + minutes, charging) - np.maximum(start, 0)).clip(0)
        for start in (since_plugging_in, since_plugging_in - 1440)
    )
    return np.asarray(float(car.charger_kw) * overlap / minutes)


class Duties(Record, frozen=True):
    """What pays on a schedule. A period is blank where moving energy between periods would not cover the losses."""

    trims_peak: bool
    stores_surplus: bool
    costliest: str
    cheapest: str


class _Days:
    """Energy budgets, day by day."""

    def __init__(self, timeline: Timeline) -> None:
        self._day, self._hours = timeline.day, timeline.hours

    def kwh(self, kw: Floats) -> Floats:
        return np.bincount(self._day, kw * self._hours).astype(np.float64)

    def share_out(self, kwh: Floats, room_kw: Floats) -> Floats:
        """Spreads each day's kWh over its intervals in proportion to their room, as far as they have any."""
        return np.asarray(room_kw * (kwh / self.kwh(room_kw).clip(1e-9)).clip(0, 1)[self._day])


def _lowest_level(kw: Floats, days: _Days, power: float, capacity: float) -> float:
    """The lowest demand that the battery can hold on every day, and still be refilled under."""
    low, high = max(float(kw.max()) - power, 0.0), max(float(kw.max()), 0.0)
    for _ in range(_HALVINGS):
        level = (low + high) / 2
        refill = days.kwh((level - kw).clip(0, power)) * float(ROUND_TRIP)
        if (days.kwh((kw - level).clip(0)) <= np.minimum(refill, capacity)).all():
            high = level
        else:
            low = level
    return high


def battery_kw(battery: Battery, kw: Floats, timeline: Timeline, duties: Duties) -> Floats:
    """What it adds to the load, negative while it discharges. It cycles once a day at most, and never exports."""
    power, capacity, efficiency, days = float(battery.kw), float(battery.kwh), float(ROUND_TRIP), _Days(timeline)
    level = _lowest_level(kw, days, power, capacity) if duties.trims_peak else np.inf
    out = (kw - level).clip(0)
    room_out, room_in = kw.clip(0, power) - out, (level - kw).clip(0, power)
    surplus = (-kw).clip(0, power) if duties.stores_surplus else np.zeros(len(kw))
    cheap = (room_in - surplus) * timeline.inside[duties.cheapest] if duties.cheapest else np.zeros(len(kw))

    if duties.costliest:
        affordable = np.minimum(days.kwh(surplus + cheap) * efficiency, capacity)
        shifted = days.share_out(affordable - days.kwh(out), room_out * timeline.inside[duties.costliest])
        out, room_out = out + shifted, room_out - shifted
    out = out + days.share_out(np.minimum(days.kwh(surplus) * efficiency, capacity) - days.kwh(out), room_out)

    charge = np.zeros(len(kw))
    for room in (surplus, cheap * (out == 0), room_in - surplus):
        charge += days.share_out(days.kwh(out) / efficiency - days.kwh(charge), np.minimum(room, room_in - charge))
    return np.asarray(charge - out)
