"""Turns a URDB record's tables of months by hours into seasons and time-of-use periods."""

from collections.abc import Callable, Hashable, Sequence
from decimal import Decimal
from itertools import groupby
from typing import Any

from edmond_desk.tariff.vocabulary import Weekdays
from edmond_desk.tariff.wording import months_text
from edmond_desk.values.record import Record

Cell = tuple[int, int]
"""An energy period and a demand period. The two schedules may divide the day differently, so an hour has both."""
Day = tuple[Cell, ...]
REMAINING = "off_peak"


class Season(Record, frozen=True):
    name: str
    months: list[int]
    weekday: Day
    weekend: Day
    periods: dict[Cell, str]

    @property
    def energy_periods(self) -> dict[int, list[str]]:
        """For each of the record's energy periods, ours that make it up. Empty where it is the whole day."""
        return self._covering(0)

    @property
    def demand_periods(self) -> dict[int, list[str]]:
        return self._covering(1)

    def _covering(self, side: int) -> dict[int, list[str]]:
        found: dict[int, list[str]] = {}
        for cell, name in self.periods.items():
            found.setdefault(cell[side], []).append(name)
        return found if len(found) > 1 else {number: [] for number in found}


def seasons_of(
    days: Sequence[tuple[Day, Day]], prices: Sequence[Hashable], price_of: Callable[[Cell], tuple[Decimal, Decimal]]
) -> list[Season]:
    """Months with the same days and the same other `prices` are one season."""
    alike: dict[Hashable, list[int]] = {}
    for month, pattern in enumerate(zip(days, prices, strict=True), 1):
        alike.setdefault(pattern, []).append(month)
    seasons = []
    for months in alike.values():
        weekday, weekend = days[months[0] - 1]
        *timed, cheapest = sorted(dict.fromkeys(weekday + weekend), key=price_of, reverse=True)
        names = ("on_peak", "mid_peak", *(f"mid_peak_{place}" for place in range(2, len(timed))))
        periods = dict(zip(timed, names, strict=False)) | {cheapest: REMAINING}
        seasons.append(Season(_name(months, list(alike.values())), months, weekday, weekend, periods))
    return seasons


def _name(months: list[int], every: list[list[int]]) -> str:
    if len(every) == 2 and (7 in months) != (1 in months):
        return "summer" if 7 in months else "winter"
    return "_".join(word[:3] for word in months_text(months).lower().split())


def time_of_use(seasons: list[Season], cite: str) -> list[dict[str, Any]]:
    windows: dict[str, list[dict[str, Any]]] = {}
    for season in seasons:
        same = season.weekday == season.weekend
        kinds = (
            {Weekdays.ALL: season.weekday}
            if same
            else {Weekdays.WEEKDAYS: season.weekday, Weekdays.WEEKENDS: season.weekend}
        )
        for days, cells in kinds.items():
            start = 0
            for cell, run in groupby(cells):
                end = start + len(list(run))
                if season.periods[cell] != REMAINING:
                    window = {"days": days, "hours": [f"{start:02}:00", f"{end:02}:00"]}
                    limited = {"seasons": [season.name]} if seasons[1:] else {}
                    windows.setdefault(season.periods[cell], []).append(limited | window)
                start = end
    timed = [{"id": name, "windows": listed, "cite": cite} for name, listed in windows.items()]
    return [*timed, {"id": REMAINING, "cite": cite}] if timed else []
