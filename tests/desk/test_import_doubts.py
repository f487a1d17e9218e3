"""Files that could be read two ways, or that say something other than the records do."""

from datetime import date

import pytest

from edmond_desk.desk.counter.overview import open_overview
from edmond_desk.desk.cycle import billing_run
from edmond_desk.desk.imports import files, undo
from edmond_desk.desk.imports.mappings import typed_mapping
from edmond_desk.desk.imports.shadow import shadow_run
from edmond_desk.readers.mapping import NotUnderstood
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.refusal import Refusal
from tests.making import bill_month, everything_in, file_of, is_sound, move_in, take_in

ANN = {
    "Account": "1", "Name": "Ann", "Service Address": "1 Elm", "City": "Edmond", "State": "OK", "ZIP": "73003",
    "Schedule": "GS-TOU", "Meter": "M1", "Dials": "5", "Multiplier": "1",
}  # fmt: skip
SOLAR = {
    "Generation": "NEBO", "rated_kw": "20", "Banked Credit": "50", "Production Meter": "P1", "Term Ends": "6/1/26",
    "Balance": "10", "Balance Date": "1/1/26", "Due Date": "1/20/26", "Agreement Date": "6/1/24",
}  # fmt: skip
PAYMENTS = "Account,Date,Amount,Method,Reference\n"


def customers(*rows):
    headings = list(dict.fromkeys(key for row in (ANN, *rows) for key in row))
    return "\n".join([",".join(headings), *(",".join((ANN | row).get(key, "") for key in headings) for row in rows)])


@pytest.fixture
def bring(desk, tmp_path):
    return lambda text, **more: take_in(desk, tmp_path / "brought.csv", text, **more)


@pytest.fixture
def refused(desk, bring):
    def message(text, **more):
        before = everything_in(desk)
        with pytest.raises(Refusal) as refusal:
            bring(text, **more)
        assert everything_in(desk) == before
        return refusal.value.message

    return message


@pytest.fixture
def read(desk, tmp_path):
    def rows(text, *pairs, kind=""):
        (path := tmp_path / "read.csv").write_text(text, encoding="utf-8")
        return files.read_brought(desk, [path], mapping=typed_mapping(pairs, kind, "")).rows

    return rows


def test_an_unknown_meter_is_not_taken_for_its_account_s_own(desk, bring, refused):
    def load(*meters):
        rows = (f"1,{meter},2026-01-01 0{hour}:00,7" for meter in meters for hour in range(3))
        return "\n".join(["Account,Meter,Start,kWh", *rows])

    bring(customers({}))
    assert "meter X9: It is not on record" in refused(load("M1", "X9"), leave=True)
    assert "meter X9, which is not on record" in refused(load("X9"))
    assert "is put on meter M1" in bring(load("X9"), account_id=1).doubts[0]


@pytest.mark.parametrize("headings", ["Meter,Read Date,kWh,Amount", "Account,Date,kWh,kW", "Account,Date,kWh,kW Read"])
def test_plain_kwh_that_may_be_history_is_asked_about(read, headings):
    text = f"{headings}\n1,11/5/25,9000,60\n1,12/5/25,9500,61\n"
    with pytest.raises(NotUnderstood, match="usage of past bills"):
        read(text)
    assert read(text, kind="Reads")[1].registers["kwh"] == 9500
    assert read(text.replace("kWh", "kWh Read"))[1].registers["kwh"] == 9500


@pytest.mark.parametrize("pair", [("Current Balance", "Total Due"), ("Beginning Balance", "Ending Balance")])
def test_two_balances_are_asked_about(read, pair):
    text = customers(dict(zip(pair, ("100", "350"), strict=True)))
    with pytest.raises(NotUnderstood, match="could each be the Balance"):
        read(text)
    assert read(text, f"{pair[1].upper()}=Balance")[0].balance == 350
    assert read(text.replace(pair[0], "Balance"))[0].balance == 100


def test_address_beside_service_address_is_asked_about(read):
    text = customers({"Address": "PO Box 9", "Service Address 2": "Suite 4"})
    with pytest.raises(NotUnderstood, match="may be where mail goes"):
        read(text)
    (row,) = read(text, "address=Mailing Address")
    assert (row.service_address, row.mailing_address) == ("1 Elm, Suite 4", "PO Box 9")


def test_a_ledger_s_other_entries_are_refused_and_void_payments_left_out(desk, bring, refused):
    bring(customers({}))
    others = ("Bill", "Late Fee", "NSF Return", "Deposit", "Refund", "Adjustment", "VOID", "Reversal", "Penalty")
    message = refused(PAYMENTS + "".join(f"1,1/18/26,50,{each},\n" for each in others))
    assert message.count("is not a payment") == len(others)
    assert "Type: " in refused("Account,Date,Amount,Method,Type\n1,1/18/26,50,Check,Deposit\n")
    assert bring("Account,Date,Amount,Status\n1,1/17/26,50,Returned\n1,1/19/26,7,Posted\n").added == 1
    true = ("50,Direct Deposit", "50,Online Bill Pay", "50,Funds Transfer", "-50,NSF")
    bring(PAYMENTS + "".join(f"1,1/18/26,{each},\n" for each in true))
    assert file_of(desk, 1).balance == -107_00


def test_payments_from_before_the_last_old_bill_are_in_the_balance_already(desk, bring):
    move_in(desk, "customers", "history")
    counts = bring(PAYMENTS + "0004100,12/18/25,1809.21,Check,1002\n0004100,1/18/26,1506.90,Check,1040\n")
    assert (counts.added, file_of(desk, 1).balance) == (1, 0)
    assert counts.doubts[0].endswith("the balance counts it already. Row 2.")


@pytest.mark.parametrize("as_of", ["12/15/26", "12/20/26"])
def test_payments_from_before_the_balance_date_are_left_out_even_of_a_zero_balance(desk, bring, as_of):
    owing = {"Balance": "30", "Balance Date": as_of}
    bring(customers(owing, owing | {"Account": "2", "Meter": "M2", "Balance": "0"}))
    counts = bring(PAYMENTS + f"1,12/10/26,80,Cash,\n2,12/10/26,80,Cash,\n1,{as_of},30,Cash,\n")
    assert [file_of(desk, key).balance for key in (1, 2)] == [0, 0]
    assert [each.rpartition(". ")[2] for each in counts.doubts] == ["Rows 2 and 3.", "Row 4."]


@pytest.mark.parametrize(
    ("first", "second", "added", "says"),
    [
        ("1/18/26,20,Check,501", "1/25/26,20,Check,0501", 0, ""),
        ("1/18/26,20,Check,501", "1/18/26,20,,501", 0, ""),
        ("1/18/26,20,Check,501", "2/18/26,20,Check,501", 1, "more than a week apart"),
        ("1/18/26,20,Check,0", "1/20/26,20,Check,0", 1, ""),
        ("1/18/26,20,Check,0", "1/18/26,25,Check,0", 1, ""),
        ("1/18/26,20,Check,501", "1/18/26,20,,", 1, "with another reference"),
    ],
)
def test_a_payment_is_known_again_by_its_day_or_its_check_number(bring, first, second, added, says):
    bring(customers({}))
    bring(f"{PAYMENTS}1,{first}\n")
    counts = bring(f"{PAYMENTS}1,{second}\n")
    assert (counts.added, [says in each for each in counts.doubts]) == (added, [True] * bool(says))


def test_undoing_customers_says_that_reversed_payments_keep_them(desk):
    move_in(desk, "customers", "payments")
    undo.undo_import(desk, 2, {"reason": "Wrong file"})
    with pytest.raises(Refusal, match="even once they are reversed"):
        undo.undo_import(desk, 1, {"reason": "Wrong file"})


def test_each_term_that_differs_from_the_record_is_refused(bring, refused):
    bring(customers(SOLAR))
    assert [bring(customers(row)).unchanged for row in (SOLAR, {}, {"Schedule": "", "rated_kw": "20.0"})] == [1] * 3
    other = {
        "rated_kw": "35", "Banked Credit": "500", "Production Meter": "P2", "Term Ends": "6/1/27", "Dials": "6",
        "Balance Date": "1/2/26", "Due Date": "2/20/26", "Agreement Date": "6/1/25", "Interval Billing": "yes",
    }  # fmt: skip
    message = refused(customers(SOLAR | other), leave=True)
    assert [key for key in other if f"row 2, {key}: The account is on record" not in message] == []
    assert "another generation option" in refused(customers({"Generation": "QF"}), leave=True)
    assert "Move the customer out" in refused(customers({"Status": "Closed"}), leave=True)


def test_a_start_date_is_replaced_by_leave_and_never_moves_a_billed_day(desk, bring, refused):
    bring(customers({}))
    assert "start: Dec 20, 2026 would become Jan 1, 2026" in refused(customers({"Start Date": "1/1/26"}))
    bring(customers({"Start Date": "1/1/26"}), leave=True)
    bill_month(desk, 1, "2026-01", kwh=100, on_peak_kwh=0)
    bring(customers({"Start Date": "1/1/20"}), leave=True)
    account = file_of(desk, 1).account
    assert (account.start, account.first_day, is_sound(desk)) == (date(2020, 1, 1), date(2026, 1, 1), True)


def test_history_s_schedule_is_compared_and_a_retired_one_is_warned_of(desk, bring, refused):
    text = "Account,From,To,kWh,Rate\n1,12/5/25,1/5/26,900,"
    bring(customers({}))
    bring(text + "GS-02")
    assert "edmond/GS-M" in refused(text + "GS-M")
    assert bring(text).unchanged == 1
    assert "put on the account's own" in bring("Account,From,To,kWh,Rate\n1,11/5/25,12/5/25,900,OLD-C1").doubts[0]
    assert [each.schedule for each in file_of(desk, 1).history] == ["edmond/GS-TOU", "municipal/GS-02"]


def test_a_production_meter_does_not_take_another_s_multiplier(desk, bring, refused):
    solar = {"Generation": "NEBO", "rated_kw": "20", "Multiplier": "40"}
    assert "a second row" in refused(customers(solar | {"Production Meter": "P1"}))
    bring(customers(solar, solar | {"Meter": "P1", "Multiplier": "1", "Is Production": "yes"}))
    assert [(each.production, each.multiplier) for each in file_of(desk, 1).meters] == [(False, 40), (True, 1)]


def test_former_customers_come_in_closed_with_their_balances(desk, bring, refused):
    gone = {"Account": "2", "Balance": "120", "Move Out Date": "10/1/25", "Schedule": "OLD-C1"}
    text = customers({"Status": "Active", "Move Out Date": "12/31/9999"}, gone, {"Account": "3", "Status": "Final"})
    assert "still to come" in refused(text.replace("10/1/25", "10/1/27"))
    assert "Write Closed if the final bill" in refused(text.replace("Final", "Disconnected"))
    assert (bring(text).added, bring(text).unchanged) == (3, 3)
    bring("Account,From,To,kWh,Amount\n2,9/1/25,10/1/25,900,120\n")
    bring("Account,Date,Amount\n2,11/1/25,20\n")
    file = open_overview(desk, 2).file
    assert (file.is_closed, file.account.end, file.meters, file.balance) == (True, date(2025, 10, 1), [], 100_00)
    for month in ("2025-09", "2026-12"):
        assert [each.account for each in billing_run.trial_run(desk, RevenueMonth(month)).outcomes] == ["1"]
    assert (shadow_run(desk).unpriced, is_sound(desk)) == (1, True)


@pytest.mark.parametrize(
    ("written", "start"),
    [
        *((each, date(1970, 1, 1)) for each in ("6/1/68", "6/1/1965", "1900-01-01 00:00:00", "23894")),
        ("6/1/85", date(1985, 6, 1)),
        ("00/00/0000", date(2026, 12, 20)),
    ],
)
def test_an_old_start_date_is_taken(desk, bring, refused, written, start):
    assert "more than a year away" in refused(customers({"Start Date": "6/1/2068"}))
    bring(customers({"Start Date": written}))
    assert file_of(desk, 1).account.start == start


def test_states_may_be_spelt_out(read):
    names = ("oklahoma", "Okla.", "N.Y.", "West Virginia", "Miss.")
    rows = read(customers(*({"Account": str(at), "Meter": "", "State": name} for at, name in enumerate(names))))
    assert [row.state for row in rows] == ["OK", "OK", "NY", "WV", "Miss."]


def test_a_long_account_number_and_a_best_bill_with_nothing_to_compare_are_named(bring, refused):
    assert "up to 24 characters" in refused(customers({"Account": "1" * 25}))
    assert "a made-up sample" in bring(customers({"Schedule": "PM-TOU", "Best Bill Enrolled": "2026-02"})).doubts[0]
