"""Moves a kind of building's usual load shape to the hours that one place really keeps."""

import numpy as np

from edmond_desk.advice.loads.buildings import Opening
from edmond_desk.advice.loads.slots import Floats

_CLOSED_DAY_KEEPS = 0.2
"""Of an open day's load above the night's: cooling and refrigeration go on."""
_NEVER_CLOSED_KEEPS = 0.4
_CLOCK = np.arange(24) * 60 + 30


def _stretched(day: Floats, usual: Opening, actual: Opening) -> Floats:
    """The usual open hours are stretched over the actual ones, and the closed hours likewise."""
    if actual.hours.minutes == 1440:
        return np.asarray(day.mean() + (day - day.mean()) * _NEVER_CLOSED_KEEPS)
    since_opening = (_CLOCK - actual.hours.start) % 1440
    usual_clock = np.interp(since_opening, (0, actual.hours.minutes, 1440), (0, usual.hours.minutes, 1440))
    return np.interp(usual_clock + usual.hours.start, _CLOCK, day, period=1440)


def at_opening_hours(shape: Floats, usual: Opening, actual: Opening) -> Floats:
    weekday, weekend = shape[:24], shape[24:]
    open_day = _stretched(weekday, usual, actual)
    usually_closed_weekends = not usual.days.shares[1]
    closed_day = weekend if usually_closed_weekends else weekday.min() + (weekday - weekday.min()) * _CLOSED_DAY_KEEPS
    return np.concatenate([share * open_day + (1 - share) * closed_day for share in actual.days.shares])
