"""How long the intervals are, where a file gives only their starts or only their ends."""

import numpy as np

from edmond_desk.metering.intervals import Integers
from edmond_desk.values import words
from edmond_desk.values.period import DAY, instant, local

_LENGTHS = (60, 120, 180, 300, 360, 600, 720, 900, 1200, 1800, 3600)
_DAYS = range(23 * 3600, 25 * 3600 + 1)
_STEADY_RUN = 12


class Uneven(Exception):
    def __init__(self, second: int, message: str) -> None:
        self.second, self.message = second, message


def lengths_of(times: Integers, zone: str, ending: bool, hint: int = 0) -> Integers:
    """A length is the step between rows, and a longer step is a gap. `hint` is a length that the file claims."""
    distinct, which = np.unique(times, return_inverse=True)
    if len(distinct) < 2:
        raise Uneven(int(distinct[0]), "One row alone does not show how long an interval is. Add the rest of the data.")
    steps = np.diff(distinct)
    shortest = int(steps.min())
    if shortest in _DAYS:
        return np.array([_day_from(second, zone, ending) for second in distinct.tolist()], np.int64)[which]
    if shortest not in _LENGTHS or (steps % shortest).any():
        odd = int(distinct[1 + (steps % shortest != 0 if shortest in _LENGTHS else steps == shortest).argmax()])
        raise Uneven(
            odd,
            f"The rows are not evenly spaced near {words.moment(local(odd, zone))}. Intervals must be a day, an hour, "
            "or an even part of an hour. Check the times, and that dates have the month first.",
        )
    edges = np.flatnonzero(np.diff(steps, prepend=0))
    runs = list(zip(steps[edges].tolist(), np.diff(edges, append=len(steps)).tolist(), strict=True))
    steady = {step for step, count in runs if count >= _STEADY_RUN and step in _LENGTHS}
    if steady and shortest not in steady and (steps == shortest).sum() < 3:
        odd = int(distinct[1 + steps.argmin()])
        raise Uneven(
            odd, f"The row for {words.moment(local(odd, zone))} does not fit the spacing of the others. Check its time."
        )
    by_run: list[int] = []
    for step, count in runs[::-1] if ending else runs:
        holds = (
            step == shortest
            or (count >= _STEADY_RUN and step in steady)
            or (step == hint and (count > 1 or not by_run))
        )
        by_run.append(step if holds else min(step, by_run[-1] if by_run else shortest))
    lengths = np.repeat(by_run[::-1] if ending else by_run, [count for _, count in runs])
    return (np.concatenate((lengths[:1], lengths)) if ending else np.concatenate((lengths, lengths[-1:])))[which]


def _day_from(second: int, zone: str, back: bool) -> int:
    at = local(second, zone)
    return abs(instant(at.date() + (-DAY if back else DAY), zone, at.hour * 60 + at.minute) - second)
