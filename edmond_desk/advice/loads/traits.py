"""What monthly bills reveal about a building, as the numbers that the load model is fitted on."""

from collections.abc import Sequence

import numpy as np

from edmond_desk.advice.loads.slots import Floats
from edmond_desk.values.period import Period
from edmond_desk.values.record import Record

TRAITS = 15
SEASON_TRAITS = 5
"""The first few, which depend on the time of year alone."""
FULL_YEAR = 10
"""Months enough to show how a building changes with the seasons."""
_USUAL_KW, _SMALL_KW, _USUAL_SWING = 80, 12, 0.35


class MonthReads(Record, frozen=True):
    """`peak_kw` is the highest hour's. A simulated building has a shape but no size, so it is not `to_scale`."""

    period: Period
    mean_kw: float
    peak_kw: float | None
    to_scale: bool = True

    @property
    def time_of_year(self) -> float:
        """In months: the middle of January is 0.5."""
        return (self.period.start.timetuple().tm_yday - 1 + self.period.days / 2) * 12 / 365 % 12


class Traits(Record, frozen=True):
    """A row for each month. `swing` is how far the load may stray from flat, which scales the shape and its error."""

    rows: Floats
    swing: Floats
    strangeness: float
    """From 0, like the measured buildings, to 1: very small, much busier in summer, or with a low load factor."""


def traits_of(months: Sequence[MonthReads], with_demand: bool) -> Traits:
    """Each is near zero for a usual building, and is held to the range that the measured buildings cover."""
    time_of_year = np.array([month.time_of_year for month in months])
    angle = (time_of_year - 6.8) * np.pi / 6  # Zero in the hottest week.
    mean_kw = np.array([max(month.mean_kw, 0.001) for month in months])
    log_kw = np.log(mean_kw)
    summer = (time_of_year >= 5) & (time_of_year < 8)
    whole_year = len(months) >= FULL_YEAR and summer.any()

    rows = np.zeros((len(months), TRAITS))
    rows[:, :SEASON_TRAITS] = np.stack(
        (np.ones(len(months)), np.cos(angle), np.sin(angle), np.cos(2 * angle), np.sin(2 * angle)), axis=1
    )
    strangeness = 0.0
    if months[0].to_scale:
        rows[:, 5] = _held(np.log(mean_kw.mean() / _USUAL_KW), -2.5, 2.5) / 4
        strangeness = _held(np.log(_SMALL_KW / mean_kw.mean()), 0, 1)
    if whole_year:
        summer_excess = _held(np.log(mean_kw[summer].mean() / mean_kw.mean()), -0.5, 0.25)
        strangeness = max(strangeness, _held((summer_excess - 0.05) / 0.2, 0, 1))
        rows[:, 6] = (log_kw - _quantile(log_kw, 0.5)).clip(-0.7, 0.4)
        rows[:, 7] = 2 * (min(log_kw.std(), 0.4) - 0.1)
        rows[:, 8] = summer_excess
        rows[:, 9] = summer_excess * np.cos(angle)
    if not with_demand:
        return Traits(rows, np.full(len(months), _USUAL_SWING), strangeness)

    metered = np.array([month.peak_kw is not None for month in months])
    peak_kw = np.maximum([month.peak_kw or 0 for month in months], mean_kw)
    idle = 1 - mean_kw / peak_kw  # One less the load factor.
    # One spike spoils a month's load factor, so the building's usual and steadiest months count too.
    usual, steadiest = _quantile(idle[metered], 0.5), _quantile(idle[metered], 0.15)
    rows[:, 10] = idle.clip(0, 0.85) - _USUAL_SWING
    rows[:, 11] = min(usual, 0.8) - _USUAL_SWING
    rows[:, 12] = min(steadiest, 0.8) - _USUAL_SWING
    if whole_year:
        rows[:, 13] = 3 * (min(idle[metered].std(), 0.2) - 0.05)
        rows[:, 14] = 2 * (min(np.log(peak_kw[metered]).std(), 0.4) - 0.1)
    strangeness = max(strangeness, _held((steadiest - 0.45) / 0.15, 0, 1))
    return Traits(rows, np.maximum((idle + usual + steadiest) / 3, 0.01), strangeness)


def _held(value: float, least: float, most: float) -> float:
    return max(least, min(value, most))


def _quantile(values: Floats, share: float) -> float:
    """For a dozen values, numpy's own takes ten times as long."""
    return float(np.interp(share * (len(values) - 1), np.arange(len(values)), np.sort(values)))
