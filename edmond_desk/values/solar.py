"""A typical year of sunshine at one place, as PVWatts gives it."""

from itertools import accumulate

from edmond_desk.values.record import Record

HOURS_A_YEAR = 8760
MONTH_DAYS = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
_DAYS_BEFORE = (0, *accumulate(MONTH_DAYS))


class SolarYear(Record, frozen=True):
    """For each hour in standard time: the AC output of 1 kW of panels, the light in W/m², and the air's warmth."""

    place: str
    latitude: float
    longitude: float
    tilt: float
    azimuth: float
    watt_hours: list[float]
    beam: list[int]
    diffuse: list[int]
    celsius: list[int]

    @property
    def yearly_kwh(self) -> int:
        return round(sum(self.watt_hours) / 1000)


def hour_of_year(month: int, day: int, hour: int) -> int:
    return (_DAYS_BEFORE[month - 1] + day - 1) * 24 + hour
