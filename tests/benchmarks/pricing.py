"""An account-year of 15-minute data, from arrays to twelve explained bills, beside NREL's PySAM and bare numpy."""

import statistics
import sys
from pathlib import Path

import numpy as np

from edmond_desk.metering.intervals import PER_KWH, Channel
from edmond_desk.rating.calculator import price_bill
from edmond_desk.rating.inputs import BillInputs, Rules, Sources, State
from edmond_desk.tariff.library import Library
from edmond_desk.tariff.loader import load_tariff
from edmond_desk.values.measures import DELIVERED
from edmond_desk.values.period import Period, RevenueMonth
from tests.benchmarks.measuring import report, timed

try:
    from PySAM import Utilityrate5
except ImportError:
    sys.exit('This benchmark needs PySAM. Install it with: pip install --editable ".[bench]"')

ROUNDS, STEP = 200, 900
RULES = Rules("America/Phoenix")  # PySAM knows no daylight saving.
MONTHS = [RevenueMonth("2018-01").plus(step) for step in range(12)]  # Its year has 365 days and starts on a Monday.
TARIFF = load_tariff(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
LIBRARY = Library([TARIFF])

STARTS = np.arange(*Period(MONTHS[0].first_day, MONTHS[-1].plus(1).first_day).span(RULES.zone), STEP)
SECONDS = np.full(len(STARTS), STEP)
DAY, HOUR = np.divmod((STARTS - STARTS[0]) // 3600, 24)
ON_PEAK = (DAY % 7 < 5) & (HOUR >= 14) & (HOUR < 19)
FIRSTS = STARTS.searchsorted([Period.of_month(month).span(RULES.zone)[0] for month in MONTHS])

SUMMER = [month.month in (6, 7, 8, 9) for month in MONTHS]
UNLIMITED = 1e38
PEER_RATES = {
    "en_electricity_rates": 1,
    "rate_escalation": [0],
    "ur_metering_option": 4,
    "ur_monthly_fixed_charge": 50,
    "ur_ec_sched_weekday": [[(1 if hot else 2) if 14 <= hour < 19 else 3 for hour in range(24)] for hot in SUMMER],
    "ur_ec_sched_weekend": [[3] * 24] * 12,
    "ur_ec_tou_mat": [[period, 1, UNLIMITED, 0, rate, 0] for period, rate in enumerate((0.21, 0.0904, 0.0503), 1)],
    "ur_dc_enable": 1,
    "ur_dc_flat_mat": [[month, 1, UNLIMITED, 12 if hot else 4.5] for month, hot in enumerate(SUMMER)],
    "ur_dc_sched_weekday": [[1] * 24] * 12,
    "ur_dc_sched_weekend": [[1] * 24] * 12,
    "ur_dc_tou_mat": [[1, 1, UNLIMITED, 0]],
}
NO_GENERATION = (0.0,) * len(STARTS)


def office_load(random):
    """In mWh, to the whole Wh that a meter records."""
    busy = (DAY % 7 < 5) * np.exp(-(((HOUR - 12.5) / 5) ** 4)) * (1 + 0.3 * np.cos((DAY - 207) * 2 * np.pi / 365))
    kw = (35 + 80 * busy) * random.uniform(0.8, 1.2, len(STARTS))
    return np.rint(kw * STEP / 3.6).astype(np.int64) * 1000


def ours(values):
    sources = Sources(LIBRARY, {}, {DELIVERED: Channel(STARTS, SECONDS, values)})
    bills, state = [], State()
    for month in MONTHS:
        bill, state = price_bill(BillInputs(Period.of_month(month), month, TARIFF.id, rules=RULES), state, sources)
        bills.append(bill)
    return bills


def peer(kw):
    model = Utilityrate5.new()
    model.Lifetime.assign({"analysis_period": 1, "inflation_rate": 0, "system_use_lifetime_output": 0})
    model.SystemOutput.assign({"gen": NO_GENERATION, "degradation": [0]})
    model.Load.load = kw
    model.ElectricityRates.assign(PEER_RATES)
    model.execute(0)
    return model


def floor(values):
    """Each month's kWh, on-peak kWh and peak, with no prices and no checks."""
    return [np.add.reduceat(figures, FIRSTS) for figures in (values, values * ON_PEAK)], np.maximum.reduceat(
        values, FIRSTS
    )


def check(bills, model):
    """PySAM does not round, and gives one figure for all of a month's energy."""
    out = model.Outputs
    groups = {
        "customer": out.year1_monthly_fixed_without_system,
        "demand": out.year1_monthly_dc_fixed_without_system,
        "energy": out.year1_monthly_ec_charge_without_system,
        None: out.year1_monthly_utility_bill_wo_sys,
    }
    for group, amounts in groups.items():
        for bill, theirs in zip(bills, amounts, strict=True):
            lines = [line for line in bill.lines if group in (None, line.group)]
            amount = sum(line.amount for line in lines)
            if abs(float(amount) - theirs) > 0.01 * len(lines) or not all(line.working for line in lines):
                sys.exit(f"{bill.revenue_month}, {group or 'total'}: ours is {amount}, and PySAM's {theirs:.4f}.")


def one_round(values):
    """The milliseconds of each, in turn."""
    kw, made = tuple((values * 3600 / STEP / PER_KWH).tolist()), []  # Converted for PySAM before its clock starts.
    times = timed(lambda: made.append(ours(values))), timed(lambda: made.append(peer(kw))), timed(lambda: floor(values))
    check(*made)
    return times


def main():
    random = np.random.default_rng(1)
    times = [one_round(office_load(random)) for _ in range(ROUNDS)]  # A new load each, so that no result can be kept.
    own, theirs, least = map(statistics.median, zip(*times, strict=True))
    figure = f"{own:.2f} ms, PySAM {theirs:.1f}, numpy {least:.2f}: {theirs / own:.1f} times"
    report("A year of 15-minute data priced", figure, "10 times PySAM", theirs >= 10 * own)


if __name__ == "__main__":
    main()
