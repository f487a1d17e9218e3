"""A customers file."""

from datetime import date
from decimal import Decimal

import pytest

from edmond_desk.desk.counter.overview import open_overview
from edmond_desk.desk.cycle import billing_run
from edmond_desk.desk.cycle.billing_run import RunCycle
from edmond_desk.desk.imports import templates
from edmond_desk.desk.imports.shadow import shadow_run
from edmond_desk.readers.mapping import NotUnderstood
from edmond_desk.values.period import RevenueMonth
from tests.desk.imports.files import CUSTOMERS, FEBRUARY, SOLAR, customers
from tests.desk_tasks import (
    KINDS,
    account_of,
    bill_month,
    file_of,
    is_sound,
    move_in,
    open_account,
    set_tax_rate,
    take_in,
)
from tests.sample_files import OFFICE_FILES


def test_all_of_a_customers_file_s_problems_are_listed_and_nothing_is_stored(desk, file, refused):
    open_account(desk, meter_number="TAKEN", number="9")
    rows = (
        "1,Ann,1 Elm,Edmond,OK,73003,GS-M,A,5,1",
        "2,Bob,2 Elm,Edmond,Okla,7300X,GS-9,B,5,1",
        "3,Cy,3 Elm,Edmond,OK,73003,GS-M,taken,5,",
        "4,Di,4 Elm,Edmond,OK,73003,STANDBY,D,5,1",
    )
    message = refused("\n".join([CUSTOMERS, *rows]))
    for place in (
        "row 3, State",
        "row 3, ZIP",
        "row 3, Schedule: There is no schedule",
        "row 4, Multiplier",
        "row 4, Meter",
        "row 5: STANDBY needs",
    ):
        assert place in message
    assert "row 2" not in message


def test_a_customer_s_optional_columns_reach_the_account(desk, file):
    set_tax_rate(
        desk, {"name": "City", "effective": "1/1/20", "franchise_percent": "0", "tax_percent": "10", "reason": "Set up"}
    )
    more = (
        "Start Date,Balance,Balance Date,Due Date,Tax District,Term Ends,Generation,rated_kw,Banked Credit,Best "
        "Bill Enrolled,Previous Schedule,Mailing Address,Mailing City,Mailing State,Mailing ZIP"
    )
    rows = (
        "1,Solar,1 Elm,Edmond,OK,73003,gs "
        "tou,A,5,1,1/1/26,100,1/1/26,1/21/26,city,6/1/26,NEBO,20,50.00,,,PO Box 1,Tulsa,OK,74103",
        "2,Pump,2 Elm,Edmond,OK,73003,oge/PM-TOU,B,5,1,1/1/26,(20.00),,,Exempt,,,,,2025-08,GS-TOU,,,,",
    )
    take_in(desk, file, "\n".join([f"{CUSTOMERS},{more}", *rows]))
    solar, pump = open_overview(desk, 1), file_of(desk, 2)
    assert (solar.due_on, solar.file.balance, solar.file.first.assignment.term_ends) == (
        date(2026, 1, 21),
        100_00,
        date(2026, 6, 1),
    )
    assert (solar.file.mail_to[1], pump.balance, pump.premise.tax_exempt) == ("PO Box 1", -20_00, True)
    assert pump.first.assignment.facts.items() >= {"enrolled": "2025-08", "previous_tariff": "edmond/GS-TOU"}.items()
    page = bill_month(desk, 1, "2026-01", kwh=1000, on_peak_kwh=0, received_kwh=0, received_on_peak_kwh=0)
    assert (page.summary.previous, page.bill.total) == (100, Decimal("82.94"))  # (35.00 + 90.40 − 50.00) × 1.1
    assert is_sound(desk)


def test_changed_details_are_shown_and_replaced_only_by_leave(desk, file, refused):
    move_in(desk, "customers")
    changed = (OFFICE_FILES / "customers.csv").read_text(encoding="utf-8").replace("555-0100", "555-0199")
    assert "Account 0004100, phone: 405-555-0100 would become 405-555-0199" in refused(changed)
    assert (take_in(desk, file, may_replace=True).unchanged, account_of(desk, "0199")) == (5, 1)
    assert "opening balance of $1,506.90" in refused(changed.replace("1506.90", "1.00"), may_replace=True)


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


def test_each_term_that_differs_from_the_record_is_refused(bring, refused):
    bring(customers(SOLAR))
    assert [bring(customers(row)).unchanged for row in (SOLAR, {}, {"Schedule": "", "rated_kw": "20.0"})] == [1] * 3
    other = {
        "rated_kw": "35", "Banked Credit": "500", "Production Meter": "P2", "Term Ends": "6/1/27", "Dials": "6",
        "Balance Date": "1/2/26", "Due Date": "2/20/26", "Agreement Date": "6/1/25", "Interval Billing": "yes",
    }  # fmt: skip
    message = refused(customers(SOLAR | other), may_replace=True)
    assert [key for key in other if f"row 2, {key}: The account is on record" not in message] == []
    assert "another generation option" in refused(customers({"Generation": "QF"}), may_replace=True)
    assert "Use Move Out" in refused(customers({"Status": "Closed"}), may_replace=True)


def test_a_start_date_is_replaced_by_leave_and_never_moves_a_billed_day(desk, bring, refused):
    bring(customers({}))
    assert "start: Dec 20, 2026 would become Jan 1, 2026" in refused(customers({"Start Date": "1/1/26"}))
    bring(customers({"Start Date": "1/1/26"}), may_replace=True)
    bill_month(desk, 1, "2026-01", kwh=100, on_peak_kwh=0)
    bring(customers({"Start Date": "1/1/20"}), may_replace=True)
    account = file_of(desk, 1).account
    assert (account.start, account.first_day, is_sound(desk)) == (date(2020, 1, 1), date(2026, 1, 1), True)


def test_a_production_meter_does_not_take_another_s_multiplier(desk, bring, refused):
    solar = {"Generation": "NEBO", "rated_kw": "20", "Multiplier": "40"}
    assert "a second row" in refused(customers(solar | {"Production Meter": "P1"}))
    bring(customers(solar, solar | {"Meter": "P1", "Multiplier": "1", "Is Production": "yes"}))
    assert [(meter.production, meter.multiplier) for meter in file_of(desk, 1).meters] == [(False, 40), (True, 1)]


@pytest.mark.own_sql
def test_former_customers_come_in_closed_with_their_balances(desk, bring, refused):
    gone = {"Account": "2", "Balance": "120", "Move Out Date": "10/1/25", "Schedule": "OLD-C1"}
    text = customers({"Status": "Active", "Move Out Date": "12/31/9999"}, gone, {"Account": "3", "Status": "Final"})
    assert "in the future" in refused(text.replace("10/1/25", "10/1/27"))
    assert "Write Closed if the final bill" in refused(text.replace("Final", "Disconnected"))
    assert (bring(text).added, bring(text).unchanged) == (3, 3)
    bring("Account,From,To,kWh,Amount\n2,9/1/25,10/1/25,900,120\n")
    bring("Account,Date,Amount\n2,11/1/25,20\n")
    file = open_overview(desk, 2).file
    assert (file.is_closed, file.account.end, file.meters, file.balance) == (True, date(2025, 10, 1), [], 100_00)
    for month in ("2025-09", "2026-12"):
        assert [outcome.account for outcome in billing_run.trial_run(desk, RevenueMonth(month)).outcomes] == ["1"]
    assert (shadow_run(desk).unpriced, is_sound(desk)) == (1, True)


@pytest.mark.parametrize(
    ("written", "start"),
    [
        *((start, date(1970, 1, 1)) for start in ("6/1/68", "6/1/1965", "1900-01-01 00:00:00", "23894")),
        ("6/1/85", date(1985, 6, 1)),
        ("00/00/0000", date(2026, 12, 20)),
    ],
)
def test_an_old_start_date_is_taken(desk, bring, refused, written, start):
    assert "more than a year away" in refused(customers({"Start Date": "6/1/2068"}))
    bring(customers({"Start Date": written}))
    assert file_of(desk, 1).account.start == start


def test_states_may_be_spelled_out(read):
    names = ("oklahoma", "Okla.", "N.Y.", "West Virginia", "Miss.")
    rows = read(customers(*({"Account": str(at), "Meter": "", "State": name} for at, name in enumerate(names))))
    assert [row.state for row in rows] == ["OK", "OK", "NY", "WV", "Miss."]


def test_a_long_account_number_and_a_best_bill_with_nothing_to_compare_are_named(bring, refused):
    assert "up to 24 characters" in refused(customers({"Account": "1" * 25}))
    assert "a made-up sample" in bring(customers({"Schedule": "PM-TOU", "Best Bill Enrolled": "2026-02"})).warnings[0]


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_the_templates_import_as_they_are(desk, tmp_path, ending):
    for kind in KINDS:
        templates.save_template(desk, kind, path := tmp_path / f"{kind}.{ending}")
        assert take_in(desk, path).added == 2, kind
    assert len(billing_run.run_cycle(desk, RunCycle(FEBRUARY)).billed) == 1


def test_a_credit_marked_in_its_own_column_opens_as_a_credit(desk, bring):
    bring(customers({"Balance": "45.00", "DR/CR": "CR"}, {"Account": "2", "Meter": "M2", "Balance": "45.00 DR"}))
    assert [file_of(desk, key).balance for key in (1, 2)] == [-45_00, 45_00]


def test_a_name_that_no_font_can_print_is_imported_with_a_warning(desk, bring):
    counts = bring(customers({"Name": "Nguyễn"}, {"Account": "2", "Meter": "M2", "Name": "Ann \U00030000"}))
    (warning,) = counts.warnings
    assert (warning.startswith("No font on this computer has \U00030000"), warning[-6:]) == (True, "Row 3.")
    assert file_of(desk, 2).customer.name == "Ann \U00030000"


def test_the_counter_s_rules_for_a_new_account_hold_for_a_file(refused):
    faulty = {"Dials": "12", "Multiplier": "2000000", "Meter": "M" * 21, "Note": "Card 4111 1111 1111 1111"}
    message = refused(customers(faulty))
    assert [column for column in faulty if f"row 2, {column}: " not in message] == []
