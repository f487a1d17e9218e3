"""Hides a load behind monthly reads, and holds the range against what the load really costs."""

from datetime import date
from decimal import Decimal
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from edmond_desk.advice.habits import Habits
from edmond_desk.advice.study import Plan, Study
from edmond_desk.advice.verdicts import verdict
from edmond_desk.advice.what_if import cost_on
from edmond_desk.desk.pricing.case_loader import shipped_library
from edmond_desk.desk.services.load_model import shipped_model
from edmond_desk.metering.intervals import Channel
from edmond_desk.metering.usage import Usage
from edmond_desk.rating.base_scope import gauge_for
from edmond_desk.rating.inputs import BillInputs, Sources
from edmond_desk.tariff.references import registers_for
from edmond_desk.values.period import Period, RevenueMonth
from tests.case_bills import months

LIBRARY = shipped_library().as_of(date.max)
GS_M, GS_TOU, GS_02, PM_TOU, PL = "edmond/GS-M", "edmond/GS-TOU", "municipal/GS-02", "oge/PM-TOU", "sample/PL"
FUEL = dict.fromkeys(("fca", "fca_on", "fca_off", "fca_winter"), Decimal("0.004")) | dict.fromkeys(
    ("avoided_on", "avoided_off"), Decimal("0.03")
)
KWH = 1_000_000


def inputs_for(name, schedule, **more):
    return BillInputs(Period.of_month(RevenueMonth(name)), RevenueMonth(name), schedule, **more)


def study(periods, **channels):
    sources = Sources(LIBRARY, dict.fromkeys(months("2026-01", 12), FUEL), channels, estimate=True)
    return Study(periods, len(periods), LIBRARY, sources, shipped_model())


def quarter_hours(periods):
    zone = periods[0].rules.zone
    return np.arange(periods[0].period.span(zone)[0], periods[-1].period.span(zone)[1], 900)


def channel(starts, values):
    return Channel(starts, np.full(len(starts), 900), np.array(values, dtype=np.int64))


def as_read(inputs, **channels):
    """What that schedule's own meter would show of the load."""
    tariff = LIBRARY.newest(inputs.schedule)
    option = LIBRARY.newest(inputs.generation) if inputs.generation else None
    gauge = gauge_for(tariff, inputs, Sources(LIBRARY, {}, channels))
    names = [name for name, needed in registers_for(tariff, option, inputs.facts).items() if needed]
    return replace(inputs, usage=Usage({name: gauge.value(name) for name in names}))


def shaped(starts, seed, base, busy, hour):
    random, clock = np.random.RandomState(seed), (starts - 5 * 3600) % 86400 // 3600
    watt_hours = (
        base + busy * (abs(clock - hour) < 3) + random.randint(0, 4000, len(starts)) * (random.rand(len(starts)) < 0.1)
    )
    return channel(starts, watt_hours * 1000)


shapes = st.tuples(st.integers(0, 999), st.integers(0, 20_000), st.integers(0, 30_000), st.integers(0, 23))


@pytest.mark.parametrize(("present", "other"), list(permutations((GS_M, GS_TOU, GS_02, PM_TOU, PL), 2)))
@given(first=st.sampled_from(["2026-05", "2026-09"]), shape=shapes)
def test_the_exact_cost_is_always_inside_the_range(present, other, first, shape):
    periods = [inputs_for(name, present) for name in months(first, 3)]
    load = shaped(quarter_hours(periods), *shape)
    exact = cost_on(study(periods, delivered=load), Plan(other))
    ranged = cost_on(study([as_read(header, delivered=load) for header in periods]), Plan(other))
    assert exact.exact
    assert ranged.low <= min(exact.low, ranged.likely.low)
    assert ranged.high is None or max(exact.low, ranged.likely.high) <= ranged.high
    assert (ranged.high is None) <= (present in (GS_TOU, PM_TOU) and other in (GS_M, GS_02, PL))


@given(taken=shapes, sent=shapes)
def test_it_holds_for_a_net_billed_customer_too(taken, sent):
    option = {"generation": "pso/NEBO", "facts": {"rated_kw": "60"}}
    periods = [inputs_for(name, PM_TOU, **option) for name in months("2026-09", 3)]
    loads = {"delivered": shaped(quarter_hours(periods), *taken), "received": shaped(quarter_hours(periods), *sent)}
    exact = cost_on(study(periods, **loads), Plan(GS_TOU, **option))
    ranged = cost_on(study([as_read(header, **loads) for header in periods]), Plan(GS_TOU, **option))
    # Where both periods are in excess the cost is level, and each period's own rounding can move it by a cent.
    assert ranged.low - Decimal("0.02") <= exact.low <= ranged.high + Decimal("0.02")


def test_the_least_cost_is_where_on_peak_use_just_meets_what_is_sent_back():
    option = {"generation": "pso/NEBO", "facts": {"rated_kw": "60"}}

    def june(schedule, **reads):
        usage = Usage({name: Decimal(kwh) for name, kwh in ({"kwh": 5000, "received_kwh": 2500} | reads).items()})
        return replace(study([inputs_for("2026-06", schedule, usage=usage, **option)]), counts_bank=False)

    ranged = cost_on(june("sample/TOD", on_peak_kwh=300, received_on_peak_kwh=1400), Plan(GS_TOU, **option))
    met = cost_on(june(GS_TOU, on_peak_kwh=1400, received_on_peak_kwh=1400), Plan(GS_TOU, **option))
    assert ranged.unsettled
    assert ranged.low == met.low


@given(shape=shapes, minutes=st.sampled_from([60, 1440]), other=st.sampled_from([GS_M, GS_02, PM_TOU]))
def test_coarse_intervals_narrow_the_range_and_still_hold_the_cost(shape, minutes, other):
    periods = [inputs_for("2026-06", GS_TOU)]
    load = shaped(quarter_hours(periods), *shape)
    per = minutes // 15
    coarse = Channel(load.starts[::per], load.seconds[::per] * per, load.values.reshape(-1, per).sum(1))
    read = [as_read(periods[0], delivered=load)]
    exact, wide, narrow = (
        cost_on(variant, Plan(other))
        for variant in (study(periods, delivered=load), study(read), study(read, delivered=coarse))
    )
    assert wide.low <= narrow.low <= exact.low
    assert narrow.high is None or exact.low <= narrow.high
    assert narrow.high is not None or minutes == 1440


def packed(kwh, peak_kw, order):
    """Fills the quarter hours to the peak, in that order, until the kWh are used."""
    values = np.zeros(len(order), dtype=np.int64)
    full, rest = divmod(kwh * KWH, peak_kw * KWH // 4)
    values[order[:full]] = peak_kw * KWH // 4
    values[order[full : full + 1]] = rest
    return values


@given(name=st.sampled_from(months("2026-06", 5)), peak=st.integers(20, 200), hours=st.integers(5, 719))
@pytest.mark.parametrize("other", [GS_TOU, PM_TOU])
def test_a_real_load_reaches_each_end_of_an_on_peak_range(name, peak, hours, other):
    inputs = inputs_for(name, GS_M)
    read = replace(inputs, usage=Usage({"kwh": Decimal(peak * hours), "kw": Decimal(peak)}))
    ranged, starts = cost_on(study([read]), Plan(other)), quarter_hours([inputs])
    spans = gauge_for(LIBRARY.newest(other), inputs, study([]).sources).spans("on_peak")
    off_peak_first = np.argsort(
        [any(start <= moment < end for start, end in spans) for moment in starts], kind="stable"
    )
    for order, end in ((off_peak_first, ranged.low), (off_peak_first[::-1], ranged.high)):
        load = channel(starts, packed(peak * hours, peak, order))
        assert as_read(inputs, delivered=load) == read
        assert cost_on(study([inputs], delivered=load), Plan(other)).low == end


@given(peak=st.integers(30, 200), hours=st.integers(110, 350))
def test_a_real_load_reaches_each_end_of_a_demand_range(peak, hours):
    inputs = inputs_for("2026-04", GS_M)
    read = replace(inputs, usage=Usage({"kwh": Decimal(peak * hours), "kw": Decimal(peak)}))
    ranged, starts = cost_on(study([read]), Plan(GS_02)), quarter_hours([inputs])
    together = np.arange(len(starts))
    for order, end in ((together[::2].tolist() + together[1::2].tolist(), ranged.low), (together, ranged.high)):
        load = channel(starts, packed(peak * hours, peak, order))
        assert as_read(inputs, delivered=load) == read
        assert cost_on(study([inputs], delivered=load), Plan(GS_02)).low == end


def test_with_no_demand_read_a_flat_load_is_the_least_and_nothing_is_the_most():
    inputs = inputs_for("2026-04", GS_TOU)
    flat = channel(starts := quarter_hours([inputs]), [15 * KWH] * len(starts))
    read = study([as_read(inputs, delivered=flat)])
    ranged = cost_on(read, Plan(GS_M))
    assert (ranged.low, ranged.high) == (cost_on(study([inputs], delivered=flat), Plan(GS_M)).low, None)
    assert verdict(ranged, cost_on(read, Plan(GS_TOU))) == "dearer"


@pytest.mark.parametrize(
    ("schedule", "habits", "saved"),
    [
        (GS_M, {"trim": 10}, "153.00"),  # 12.75 kW × $12
        (GS_M, {"trim": 50}, "765.00"),
        (GS_M, {"power_factor": 95}, "90.00"),  # 127.5 kW back to 120
        (GS_M, {"use": -10}, "379.00"),  # A tenth of 1,530 + 2,100 + 160
        (GS_M, {"shift": 50}, "0.00"),
        (GS_TOU, {"shift": 50}, "905.10"),  # 3,000 kWh × (0.3520 − 0.0503)
    ],
)
def test_changed_habits_save_what_the_schedule_says(schedule, habits, saved):
    reads = {"kwh": 40000, "on_peak_kwh": 6000, "kw": 120, "kvarh": 30000}
    metered_year = study(
        [inputs_for("2026-07", schedule, usage=Usage({key: Decimal(value) for key, value in reads.items()}))]
    )
    moved = cost_on(metered_year, Plan(schedule), Habits(**{key: Decimal(value) for key, value in habits.items()}))
    assert str(cost_on(metered_year, Plan(schedule)).low - moved.low) == saved
