"""What daylight saving does to times that carry no offset."""

from datetime import date, datetime, timedelta
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from edmond_desk.metering.intervals import Integers
from edmond_desk.readers.sheets.clock import DAY_SECONDS, EPOCH
from edmond_desk.values import words
from edmond_desk.values.period import local, time_zone

Flags = NDArray[np.bool_]
_EPOCH = datetime(1970, 1, 1)
_STEP = 900


def _offsets_at(wall: int, zone: str) -> tuple[int, int]:
    """Before and after any change at that time. They differ only in a skipped or a repeated hour."""
    when, rules = _EPOCH + timedelta(seconds=wall), time_zone(zone)
    before, after = (rules.utcoffset(when.replace(fold=fold)) or timedelta() for fold in (0, 1))
    return int(before.total_seconds()), int(after.total_seconds())


@lru_cache(maxsize=2**16)
def _day(day: int, zone: str) -> tuple[int, int | None]:
    """The offset as the day starts, and the same again if it holds all day."""
    first, last = _offsets_at(day * DAY_SECONDS, zone)[0], _offsets_at((day + 1) * DAY_SECONDS - 1, zone)[1]
    return first, first if first == last else None


_quarter = lru_cache(maxsize=4096)(_offsets_at)


def clocks_go_back_on(day: date, zone: str) -> bool:
    number = (day - EPOCH).days
    return _day(number + 1, zone)[0] < _day(number, zone)[0]


def energy_in_skipped_hour(wall: int, zone: str) -> str:
    standard = f"Etc/GMT{-_offsets_at(wall, zone)[0] // 3600:+}"
    return (
        f"There is energy at {words.moment(local(wall, 'UTC'))}, a time that the clock change skips in {zone}. "
        f"Ask the source of the file whether the meter stays on standard time all year. If it does, choose the time "
        f"zone {standard}. If not, ask for a corrected file, since this energy belongs to some other time."
    )


def both_ways(walls: Integers, zone: str) -> tuple[Integers, Integers]:
    """Unix seconds by the offsets before and after a change. The first is later if skipped, earlier if repeated."""
    days, which = np.unique(walls // DAY_SECONDS, return_inverse=True)
    known = [_day(day, zone) for day in days.tolist()]
    first = walls - np.array([offset for offset, _ in known], np.int64)[which]
    second = first.copy()
    for at in np.flatnonzero(np.array([steady is None for _, steady in known], bool)[which]).tolist():
        wall = int(walls[at])
        before, after = _quarter(wall - wall % _STEP, zone)
        first[at], second[at] = wall - before, wall - after
    return first, second


def instants(walls: Integers, exact: Flags, amounts: Integers, filled: Flags, zone: str) -> tuple[Integers, Flags]:
    """Unix seconds for rows in the file's order, and which rows fall in an hour that does not exist."""
    if exact.all():
        return walls, ~exact
    first, second = (np.where(exact, walls, way) for way in both_ways(walls, zone))
    skipped, repeated = first > second, first < second
    if skipped.any():
        # Some exports label the hour after the change with the skipped time, and leave out its own.
        has_own_row = np.isin(first, first[~skipped & filled]) | (np.isin(first, first[~skipped]) & (amounts == 0))
        skipped &= has_own_row | ~filled
    for day in np.unique(walls[repeated] // DAY_SECONDS).tolist():
        today = walls // DAY_SECONDS == day
        if moved := _mislabeled(walls, today & ~exact, repeated):
            walls = walls.copy()
            rows = list(moved)
            walls[rows] = list(moved.values())
            first[rows], second[rows] = both_ways(walls[rows], zone)
            repeated[rows] = True
        for at in _later(walls, amounts, np.flatnonzero(today & repeated), np.flatnonzero(today & ~repeated)):
            first[at] = second[at]
    return first, skipped


def _mislabeled(walls: Integers, today: Flags, repeated: Flags) -> dict[int, int]:
    """Some exports have the repeated hour once and the hour beside it twice. Gives those rows their real times."""
    by_time: dict[int, list[int]] = {}
    rows = np.flatnonzero(today)
    newest_first = np.sign(np.diff(walls[rows])).sum() < 0
    for at in rows[:: -1 if newest_first else 1].tolist():
        by_time.setdefault(int(walls[at]), []).append(at)
    hour = set(walls[today & repeated].tolist())
    twice = {wall for wall, places in by_time.items() if len(places) == 2}
    for shift, which in ((3600, 0), (-3600, 1)):
        if twice and twice == {wall + shift for wall in hour}:
            return {by_time[wall][which]: wall - shift for wall in twice}
    return {}


def _later(walls: Integers, amounts: Integers, repeated: NDArray[np.intp], others: NDArray[np.intp]) -> list[int]:
    """A repeated time is the earlier hour when first met, unless the whole day is repeated too."""
    order = others if len(others) > 1 else np.arange(len(walls))
    steps = np.sign(np.diff(walls[order]))
    newest_first = steps.sum() < 0
    copies = int(np.unique(walls[others], return_counts=True)[1].min()) if len(others) else 1
    later: list[int] = []
    for wall in np.unique(walls[repeated]).tolist():
        rows = [at for at in repeated[:: -1 if newest_first else 1].tolist() if walls[at] == wall]
        if len(rows) > copies:
            in_turn = len(set(amounts[rows[::2]])) == len(set(amounts[rows[1::2]])) == 1
            later += rows[1::2] if in_turn else rows[copies:]
    return later
