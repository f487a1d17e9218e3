"""A typical year's hourly output of 1 kW of panels, at any tilt and direction."""

from collections.abc import Sequence
from datetime import timedelta
from functools import lru_cache
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from edmond_desk.advice.equipment import sky
from edmond_desk.advice.loads.slots import Floats, hours_of
from edmond_desk.metering.intervals import Integers
from edmond_desk.values.period import Period, local
from edmond_desk.values.solar import MONTH_DAYS, SolarYear, hour_of_year

TILTS = tuple(range(0, 91, 10))
AZIMUTHS = tuple(22.5 * point for point in range(16))
WATT_HOURS_PER_STEP = 4


class Sunshine(Protocol):
    place: str

    def hourly_kwh(self, tilt: float, azimuth: float) -> Floats:
        """For each of the 8,760 hours of a year, in standard time."""


class OrientationTable:
    """PVWatts' output for a grid of orientations. `steps` is by hour, tilt and azimuth."""

    def __init__(self, place: str, steps: NDArray[np.uint8]) -> None:
        self.place, self._steps = place, steps

    def hourly_kwh(self, tilt: float, azimuth: float) -> Floats:
        row = min(int(tilt // TILTS[1]), len(TILTS) - 2)
        column = int(azimuth % 360 // AZIMUTHS[1])
        up, around = (tilt - TILTS[row]) / TILTS[1], (azimuth % 360 - AZIMUTHS[column]) / AZIMUTHS[1]
        corners = self._steps[:, row : row + 2][:, :, [column, (column + 1) % len(AZIMUTHS)]]
        weights = np.outer((1 - up, up), (1 - around, around))
        return np.asarray((corners * weights).sum(axis=(1, 2)) * WATT_HOURS_PER_STEP / 1000)


class Downloads:
    """A utility's own PVWatts downloads. The one that faces most nearly the right way is turned to face it."""

    def __init__(self, years: Sequence[SolarYear]) -> None:
        self.place, self._years = years[-1].place, years

    def hourly_kwh(self, tilt: float, azimuth: float) -> Floats:
        wanted = sky.facing(tilt, azimuth)
        nearest = max(self._years, key=lambda year: float(sky.facing(year.tilt, year.azimuth) @ wanted))
        return sky.turned(nearest, tilt, azimuth)


@lru_cache(maxsize=128)
def hours_in_typical_year(period: Period, zone: str) -> Integers:
    """Where each hour of a period falls in a year of standard time. February 29 repeats the 28th."""
    places = []
    for start in hours_of(period, zone).starts.tolist():
        clock = local(start, zone)
        standard = clock.replace(tzinfo=None) - (clock.dst() or timedelta())
        day = min(standard.day, MONTH_DAYS[standard.month - 1])
        places.append(hour_of_year(standard.month, day, standard.hour))
    return np.array(places, dtype=np.int64)
