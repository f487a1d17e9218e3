"""Fills a few bills out to a year, since panels pay back by the year and make far more in summer."""

from decimal import Decimal

import numpy as np
from msgspec.structs import replace

from edmond_desk.advice.interval_check import without_periods
from edmond_desk.advice.study import MONTHS, Study
from edmond_desk.metering.usage import Usage
from edmond_desk.rating.inputs import BillInputs
from edmond_desk.values.figures import rounded
from edmond_desk.values.period import Period, RevenueMonth, add_months


def _missing_periods(study: Study) -> list[tuple[Period, RevenueMonth]]:
    """Going back from the last bill, each absent month takes the dates before the month after it."""
    missing, following = [], study.priced[-1].period
    for back in range(MONTHS):
        month = study.priced[-1].month.plus(-back)
        if billed := [inputs.period for inputs in study.priced if inputs.month == month]:
            following = billed[0]
            continue
        earlier_ends = [inputs.period.end for inputs in study.periods if inputs.month < month]
        start = max([add_months(following.start, -1), *earlier_ends])
        if start < following.start:
            following = Period(start, following.start)
            missing.append((following, month))
    return missing


def with_whole_year(study: Study) -> tuple[Study, list[RevenueMonth]]:
    """And the months that were added. Their use follows that kind of building's seasons, at one load factor."""
    if study.periods[-1].generation or not (missing := _missing_periods(study)):
        return study, []  # A generator hides the load, so its months say nothing of the others.
    seasons = study.model.kinds[study.building.kind].seasons

    def usual_load(period: Period) -> float:
        return float(np.mean([seasons[day.month - 1] for day in period.dates()]))

    loads = [study.loads[inputs.period] for inputs in study.priced]
    usual = sum(usual_load(load.reads.period) for load in loads)
    mean_kw = sum(load.reads.mean_kw for load in loads) / usual
    peak_kw = sum(float(load.metered_kw or 0) for load in loads) / usual
    added = []
    for period, month in missing:
        reads = {"kwh": rounded(Decimal(mean_kw * usual_load(period) * period.days * 24), 0)}
        if all(load.metered_kw is not None for load in loads):
            reads["kw"] = rounded(Decimal(peak_kw * usual_load(period)), 3)
        added.append(replace(study.priced[-1], period=period, month=month, usage=Usage(reads), recurring=()))
    periods: list[BillInputs] = sorted([*study.periods, *added], key=lambda inputs: inputs.period.start)
    # Stray interval data in an added month would be taken for part of its reads.
    sources = study.sources.changed(intervals=without_periods(study.sources.intervals, added))
    year = replace(study, periods=periods, shown=study.shown + len(added), sources=sources)
    return year, sorted(month for _, month in missing)
