from decimal import Decimal

import pytest

from edmond_desk.metering.plausibility import unusual_usage, usage_warning
from edmond_desk.values.office.utility import ReadLimits, Utility
from edmond_desk.values.period import Period, RevenueMonth

USUAL_LIMITS = Utility("").read_limits
SEASONS = [1000, 900, 800, 750, 900, 1300, 1700, 1750, 1300, 850, 800, 950]
UNEVEN = [1000, 2600, 700, 2400, 900, 2800, 600, 2500, 1100, 2700, 800, 1000]


def warning(history, usage, name="kwh", limits=USUAL_LIMITS):
    """The history starts in January, and the usage is of the month after it."""
    periods = [Period.of_month(RevenueMonth("2025-01").plus(step)) for step in range(len(history) + 1)]
    earlier = list(zip(periods, map(Decimal, history), strict=False))
    return usage_warning(name, unusual_usage(name, Decimal(usage), periods[-1], earlier, limits))


def test_a_record_far_above_last_year_is_questioned_though_last_month_was_high_too():
    assert "115% above this time last year" in warning([*SEASONS, 1900], 1935)
    assert warning(SEASONS, 1930) == (
        "High read. 1,930 kWh is 93% above this time last year (about 1,000 kWh), "
        "and the highest in the account's recent history."
    )


def test_a_year_that_repeats_the_last_draws_no_warning():
    assert [warning(SEASONS + SEASONS[:month], SEASONS[month] * 1.25) for month in range(12)] == [""] * 12


@pytest.mark.parametrize(("history", "usage", "questioned"), [
    (SEASONS, 1700, True), (UNEVEN, 1700, False), (UNEVEN, 2900, True),
    (SEASONS, 550, True), (UNEVEN, 590, True), (UNEVEN, 610, False), (SEASONS, 0, True),
])  # fmt: skip
def test_an_uneven_account_has_more_room_short_of_a_record(history, usage, questioned):
    assert bool(warning(history, usage)) is questioned


def test_a_lasting_change_is_questioned_once():
    assert "Low read" in warning(SEASONS, 400)
    assert "High read" in warning([*SEASONS, 1000], 1500)
    assert warning([*SEASONS, 1750], 1500) == ""


def test_a_new_account_has_more_room_until_its_spread_is_known():
    assert (warning([1000] * 2, 1900, "kw"), warning([], 10**6)) == ("", "")
    assert "90% above the last period" in warning([1000] * 6, 1900, "kw")


def test_a_small_difference_passes_but_a_stopped_meter_does_not():
    assert warning([40] * 12, 130) == ""
    assert "Low read" in warning([40] * 12, 0)


def test_a_time_of_use_register_is_judged_only_by_last_year():
    summers = [0, 0, 0, 0, 0, 300, 400, 400, 300, 0, 0, 0]
    assert warning(summers[:5], 300, "on_peak_kwh") == ""
    assert "High read. 900 on-peak kWh" in warning(summers + summers[:6], 900, "on_peak_kwh")


def test_the_utility_sets_the_limits():
    assert warning(SEASONS, 1300) == ""
    assert "30% above" in warning(SEASONS, 1300, limits=ReadLimits(20, 20, 0, 0))
    assert warning(SEASONS, 1930, limits=ReadLimits(100, 40, 4, 100)) == ""
