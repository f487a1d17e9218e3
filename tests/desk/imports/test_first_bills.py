"""Where the old system's billing stops, and what the first bills here come to."""

from datetime import date, timedelta
from decimal import Decimal

import pytest

from edmond_desk.desk.cycle import billing_run
from edmond_desk.desk.cycle.billing_run import RunCycle
from edmond_desk.desk.output import pdfs
from edmond_desk.values.office.holds import Fix
from edmond_desk.values.period import Period, RevenueMonth
from edmond_desk.values.refusal import Refusal
from tests import account_forms
from tests.case_bills import amounts, months
from tests.desk.imports.files import undo
from tests.desk_tasks import file_of, is_sound, set_factors
from tests.sample_files import moments

HEAD = "Account,Name,Service Address,City,State,ZIP,Meter,Dials,Multiplier,Schedule,Start Date"
HISTORY = "Account,From,To,kWh\n1,12/5/25,1/5/26,900\n"


def customer(schedule="GS-TOU", start="1/1/20", **more):
    row = f"1,Ann,1 Elm,Edmond,OK,73003,M1,5,1,{schedule},{start}"
    return "\n".join([",".join([HEAD, *more]), ",".join([row, *more.values()])])


def reads(*dials, heading="kWh Read"):
    return "\n".join([f"Meter,Read Date,{heading}", *(f"M1,{kwh}" for kwh in dials)])


def load(start, end, minutes=60, values="2", heading="kwh", skip=0):
    rows = [f"M1,{at.isoformat()},{values}" for at in moments(start, end, minutes)]
    return "\n".join([f"Meter,start,{heading}", *rows[skip:]])


def run(desk, month):
    set_factors(desk, month)
    (outcome,) = billing_run.run_cycle(desk, RunCycle(RevenueMonth(month))).outcomes
    return outcome


def edit(desk, **form):
    account_forms.edit_account(desk, 1, form | {"reason": "Moved in"})


@pytest.mark.parametrize("history_first", [True, False])
@pytest.mark.parametrize("day", [2, 4, 5, 14])
def test_the_first_bill_starts_at_the_read_nearest_the_history_s_end(desk, bring, day, history_first):
    files = [HISTORY, reads("12/5/25,100", f"1/{day}/26,1000", "2/5/26,2000")]
    for text in (customer(), *(files if history_first else files[::-1])):
        bring(text)
    assert run(desk, "2026-02").cents == 125_40  # 35.00 + 1,000 × 0.0904
    old, new = (inputs.period for inputs in file_of(desk, 1).first.history)
    assert (old.end, new.start, is_sound(desk)) == (date(2026, 1, min(day, 5)), date(2026, 1, day), True)
    assert bring(HISTORY).unchanged == 1


def test_history_brought_after_the_first_bill_may_reach_three_days_into_it(desk, bring):
    bring(customer())
    bring(reads("1/2/26,1000", "2/5/26,2000"))
    assert "no earlier months to look back on" in run(desk, "2026-02").says
    with pytest.raises(Refusal, match="The account is billed here from"):
        bring(HISTORY.replace("1/5/26", "1/6/26"))
    assert (bring(HISTORY).added, is_sound(desk)) == (1, True)


def test_a_first_day_chosen_under_edit_is_near_the_history_and_outlasts_later_reads(desk, bring):
    for text in (customer(), HISTORY, reads("1/2/26,990", "1/5/26,1000")):
        bring(text)
    with pytest.raises(Refusal, match="the earliest date is"):
        edit(desk, billed_from="1/1/26")
    edit(desk, billed_from="1/2/26")
    bring(reads("2/5/26,2000"))
    assert run(desk, "2026-02").cents == 125_90  # 10 kWh more, at 0.0503


@pytest.mark.parametrize("start", ["", "1/1/20"])
def test_interval_data_settles_the_first_day_once(desk, bring, start):
    bring(customer(start=start, Intervals="yes"))
    edit(desk, phone="555-0100")
    assert "billing starts on Feb 1, 2026" in bring(load("2026-01-31", "2026-03-01", skip=5)).warnings[0]
    assert "billing starts on Feb 1, 2026" in bring(load("2026-01-01", "2026-01-31")).warnings[0]
    assert file_of(desk, 1).first.pending is None
    assert run(desk, "2026-02").cents == 142_70  # 35.00 + 1,000 × 0.0904 + 344 × 0.0503


def test_undoing_interval_data_unsettles_the_first_day_and_a_late_start_is_a_gap(desk, bring):
    bring(customer(start="1/1/26", Intervals="yes"))
    bring(load("2026-03-01", "2026-03-03"))
    undo(desk, 2)
    bring(load("2026-01-01", "2026-02-01", skip=1))
    assert (file_of(desk, 1).next_start, run(desk, "2026-01").cents) == (date(2026, 1, 1), None)


def test_an_account_with_no_first_day_is_held_until_it_is_given_one(desk, bring):
    bring(customer(start="", Intervals="yes"))
    assert "no day for its billing to start" in run(desk, "2026-02").says
    edit(desk, billed_from="1/1/26")
    assert file_of(desk, 1).first.pending is None
    bring(load("2026-01-01", "2026-03-01"))
    held = run(desk, "2026-02")
    assert (held.fix, "read" in held.says) == (Fix.EARLIER_MONTH, False)
    assert (run(desk, "2026-01").cents, is_sound(desk)) == (149_95, True)


def test_a_channel_that_comes_after_the_bill_corrects_it(desk, bring):
    bring(customer("GS-M", "1/1/26", Intervals="yes"))
    bring(load("2026-01-01", "2026-02-01", 15, "20"))
    before, both = run(desk, "2026-01").cents, load("2026-01-01", "2026-02-01", 15, "20,30", "kwh,kvarh")
    assert not bring(load("2026-02-01", "2026-02-02", 15, "20")).rebilled
    with pytest.raises(Refusal, match="a correction of bills already issued"):
        bring(both)
    assert [(bill.old_cents, bill.new_cents > before) for bill in bring(both, may_replace=True).rebilled] == [
        (before, True)
    ]
    assert is_sound(desk)


@pytest.mark.parametrize(("kvarh", "flagged"), [("500", True), ("", False)])
def test_a_bill_without_the_kvarh_that_the_last_had_is_flagged(desk, bring, kvarh, flagged):
    bring(customer("GS-M"))
    bring(f"Account,From,To,kWh,kW,kVArh\n1,12/5/25,1/5/26,9000,60,{kvarh}\n")
    bring(reads("1/5/26,0,", "2/5/26,9000,60", heading="kWh Read,kW Read"))
    assert ("without kVArh" in run(desk, "2026-02").says) == flagged


def test_daily_reads_make_one_bill_a_month_through_a_rollover(desk, bring):
    daily = [f"{date(2026, 1, 5) + timedelta(days)},{(99_500 + 30 * days) % 100_000}" for days in range(34)]
    bring(customer())
    bring(reads(*daily[:21]))
    assert "the next is due on Feb 5" in run(desk, "2026-01").says
    bring(reads(*daily))
    assert run(desk, "2026-01").fix is Fix.NOT_DUE
    billed = run(desk, "2026-02")
    assert (billed.cents, "earlier reads" in billed.says) == (119_07, False)  # 930 kWh
    assert (file_of(desk, 1).first.history[0].period, is_sound(desk)) == (
        Period(date(2026, 1, 5), date(2026, 2, 5)),
        True,
    )


def test_a_short_period_is_held_and_a_demand_read_is_never_passed_over(desk, bring):
    bring(customer("GS-M"))
    bring(reads("1/5/26,0,", "1/12/26,2000,90", heading="kWh Read,kW Read"))
    assert "only 7 days long" in run(desk, "2026-01").says
    bring(reads("2/5/26,9000,60", heading="kWh Read,kW Read"))
    assert "a demand read before" in run(desk, "2026-02").says


@pytest.mark.parametrize(
    ("first", "count", "kwh", "true_up", "says"),
    [
        ("2025-03", 11, 30_000, "5540.40", ""),  # 360,000 kWh × (0.05099 − 0.03560)
        ("2024-12", 14, 30_000, "5540.40", ""),
        ("2025-03", 11, 50_000, None, ""),
        ("2025-06", 8, 30_000, "4155.30", "is settled without it"),
        ("2025-03", 12, 30_000, None, ""),
    ],
)
@pytest.mark.own_sql
def test_a_firm_year_takes_in_the_imported_months(desk, bring, first, count, kwh, true_up, says):
    terms = {"Generation": "QF", "rated_kw": "100", "sale": "gross", "firm": "yes", "Agreement Date": "3/1/24"}
    assert bring(customer("", **terms)).warnings == ()
    rows = [f"1,{name.first_day},{name.plus(1).first_day},{kwh}" for name in months(first, count)]
    bring("\n".join(["Account,From,To,Generated kWh", *rows]))
    month = RevenueMonth(first).plus(count)
    bring(reads(f"{month.first_day},0", f"{month.plus(1).first_day},{kwh}"))
    assert says in run(desk, month).says
    line = amounts(pdfs.issued_page(desk, 1).bill).get("Firm power true-up")
    assert (line and Decimal(line), is_sound(desk)) == (true_up and Decimal(true_up), True)
