"""Each kind of correction, by keyboard."""

from datetime import date

from edmond_desk.values.period import DAY, Period, RevenueMonth
from tests import forms
from tests.making import (
    bill_month,
    everything_in,
    file_of,
    is_sound,
    month,
    months,
    open_account,
    pay,
    read_form,
    set_factors,
    totals,
)


def billed(desk, count=3, **more):
    account = open_account(desk, **more)
    for name in months("2026-01", count):
        bill_month(desk, account, name, kwh=20000, kw=70)
    return account


def test_a_multiplier_is_corrected_from_a_bill_on(sit_at, desk):
    account, clerk = billed(desk), sit_at(desk)
    clerk.open("example")
    clerk.press("Ctrl+K")
    clerk.fill(
        {
            "Correct": "A meter's mult",
            "Right multiplier": "2",
            "From the bill for": "February",
            "Through the bill for": "The latest",
            "Reason": "Plate",
        }
    )
    clerk.press("Ctrl+S", "Ctrl+Return")
    assert "the multiplier of meter" in clerk.paper
    assert totals(desk, account) == {"2026-01": "1415.00", "2026-02": "2780.00", "2026-03": "2780.00"}
    assert file_of(desk, account).meters[0].multiplier == 2
    assert is_sound(desk)


def test_a_schedule_is_corrected_from_a_bill_on(sit_at, desk, quote):
    account, clerk = billed(desk), sit_at(desk)
    clerk.open("example")
    clerk.press("Ctrl+K")
    clerk.fill({"Correct": "The schedule", "From the bill for": "February", "Schedule": "GS-02", "Reason": "Form lost"})
    clerk.press("Ctrl+S")
    assert "Billed on GS-02" in clerk.sees()
    clerk.press("Ctrl+Return")
    right = str(quote("municipal/GS-02", month("2026-02", kwh=20000, kw=70))[0].total)
    assert totals(desk, account) == {"2026-01": "1415.00", "2026-02": right, "2026-03": right}
    assert file_of(desk, account).service.schedule == "municipal/GS-02"
    assert is_sound(desk)


def test_a_wrong_fuel_factor_is_corrected_for_all_its_accounts_at_once(sit_at, desk):
    own, other = [billed(desk), billed(desk, name="Second")], billed(desk, schedule="municipal/GS-02")
    before, clerk = totals(desk, other), sit_at(desk)
    clerk.press("F6")
    clerk.fill({"Revenue month": "2026-02"})
    clerk.press("Ctrl+K")
    clerk.fill({"Factor": "City of Edmond", "Right figure": "0.004", "Reason": "Notice misread"})
    clerk.press("Ctrl+S")
    assert "2 bills on 2 accounts will be cancelled and rebilled. Charges rise by $160.00" in clerk.sees()
    clerk.press("Ctrl+Return")
    assert clerk.paper.count("We have corrected 1 bill") == 2
    assert [totals(desk, each) for each in own] == [
        {"2026-01": "1415.00", "2026-02": "1495.00", "2026-03": "1415.00"}
    ] * 2
    assert totals(desk, other) == before
    assert is_sound(desk)


def test_a_day_s_demand_is_corrected_with_the_contract_that_it_raised(sit_at, desk):
    facts = {"service_level": "5", "rated_kw": "500", "standby_kw": "100"}
    account = open_account(desk, "pso/STANDBY", registers=("kwh",), facts=facts)
    for name, peak in (("2026-01", 410), ("2026-02", 90)):
        set_factors(desk, name)
        days = Period.of_month(RevenueMonth(name)).dates()
        form = read_form(desk, account, days[-1] + DAY, kwh=500) | {f"day.{day}": "0" for day in days}
        forms.issue_bill(desk, account, form | {f"day.{days[4]}": str(peak)}, name)
    clerk = sit_at(desk)
    clerk.open("example")
    clerk.press("Ctrl+K")
    clerk.fill({"Correct": "A day's", "Day": "1/5/26", "Its maximum, kW": "41", "Reason": "Extra zero"})
    clerk.press("Ctrl+S", "Ctrl+Return")
    assert "We have corrected 2 bills" in clerk.paper
    assert file_of(desk, account).raised_contracts == {}
    assert is_sound(desk)


def test_a_read_beyond_its_neighbour_is_refused_and_stores_nothing(sit_at, desk):
    billed(desk)
    before, clerk = everything_in(desk), sit_at(desk)
    clerk.open("example")
    clerk.press("Ctrl+K")
    clerk.fill({"Read of": "Feb 1", "kWh": "41000", "Reason": "Sheet"})
    clerk.press("Ctrl+S")
    assert "above the read after, 000,040,000 on Mar 1, 2026" in clerk.beside("kWh")
    assert everything_in(desk) == before


def test_a_move_out_on_the_last_read_is_final_and_can_be_undone(sit_at, desk):
    account, clerk = billed(desk), sit_at(desk)
    pay(desk, account, 300, **{"for": "deposit"})
    clerk.open("example")
    clerk.press("Ctrl+U")
    clerk.fill({"Moves out on": "4/1/26"})
    clerk.press("Ctrl+Return")
    assert "FINAL BILL" in clerk.paper
    assert (file_of(desk, account).balance, is_sound(desk)) == (3 * 1415_00 - 300_00, True)
    clerk.press("Esc", "Ctrl+U", "Ctrl+G")
    clerk.fill({"Reason": "Wrong account"})
    clerk.press("Ctrl+S")
    file = file_of(desk, account)
    assert (file.account.end, file.deposit, file.waiting_days, file.balance) == (
        None,
        300_00,
        [date(2026, 4, 1)],
        2830_00,
    )
    clerk.press("Ctrl+K")
    clerk.fill({"Correct": "Cancel the last bill", "Reason": "Test"})
    clerk.press("Ctrl+S")
    assert list(totals(desk, account)) == ["2026-01"]
    assert is_sound(desk)


def test_an_exchange_on_the_wrong_day_is_undone(sit_at, desk):
    account, clerk = billed(desk, 1, meter_number="OLD"), sit_at(desk)
    before = file_of(desk, account).reads
    clerk.open("example")
    clerk.press("Ctrl+T")
    clerk.fill({"Meter": "Exchange", "Exchanged on": "3/14/26", "Closing kWh": "45000", "Closing kW demand": "70"})
    clerk.fill({"Meter number": "NEW", "Multiplier": "1", "Opening kWh read": "0", "Reason": "Age"})
    clerk.press("Ctrl+S", "Ctrl+T", "Ctrl+G")
    clerk.type("It was February")
    clerk.press("Ctrl+S")
    file = file_of(desk, account)
    assert ([(each.number, each.removed) for each in file.meters], file.reads) == ([("OLD", None)], before)
