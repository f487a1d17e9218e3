"""History, reads, factors and interval data."""

import re
from datetime import date
from decimal import Decimal

import pytest

from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.cycle import billing_run
from edmond_desk.desk.cycle.billing_run import RunCycle
from edmond_desk.desk.imports.shadow import shadow_run
from edmond_desk.desk.output import pdfs
from edmond_desk.desk.output.saved_files import save_report
from edmond_desk.desk.reports import catalog
from edmond_desk.readers.mapping import NotUnderstood
from edmond_desk.store import office_records
from edmond_desk.store.metering import intervals
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.refusal import Refusal
from tests.case_bills import amounts, month, months
from tests.desk.imports.files import CUSTOMERS, customers, undo
from tests.desk_tasks import (
    add_rider,
    bill_month,
    everything_in,
    file_of,
    is_sound,
    move_in,
    open_account,
    pay,
    set_factors,
    take_in,
    totals,
)
from tests.sample_files import OFFICE_FILES, load_file, pdf_text


def test_best_bill_is_credited_from_imported_months(desk, file, quote):
    take_in(
        desk,
        file,
        f"{CUSTOMERS},Best Bill Enrolled,Previous Schedule\n1,Pump,2 Elm,Edmond,OK,73003,PM-TOU,B,5,1,2025-01,GS-TOU",
    )
    year = [month(name, kwh=1000, on_peak_kwh=0) for name in months("2025-01", 12)]
    take_in(
        desk,
        file,
        "Account,From,To,kWh,On-Peak kWh,Amount\n"
        + "".join(f"1,{bill['start']},{bill['end']},1000,0,200\n" for bill in year),
    )
    for name in months("2025-01", 12):
        set_factors(desk, name)
    lines = amounts(bill_month(desk, 1, "2026-01", kwh=1000, on_peak_kwh=0).bill)
    assert Decimal(lines["Best Bill credit"]) == sum(bill.total for bill in quote("edmond/GS-TOU", *year)) - 2400
    assert is_sound(desk)


def test_stripped_zeros_match_only_where_one_account_fits(desk, file, refused):
    for account in ("001234", "01234", "00777"):
        open_account(desk, number=account)
    assert "could be account 001234 or 01234" in refused("Account,Read Date,kWh Read\n1234,2/1/26,50\n")
    assert "row 2, Account" in refused("Account,Read Date,kWh Read\n1.23457E+15,2/1/26,50\n")
    counts = take_in(desk, file, "Account,Date,Amount\n777,2/1/26,50\n")
    assert ("leading zeros" in counts.warnings[0], file_of(desk, 3).balance) == (True, -50_00)


def test_a_register_that_wraps_is_billed_and_a_slip_is_held(desk, file):
    for meter, opening in (("A", "99950"), ("B", "45210")):
        open_account(
            desk,
            "edmond/GS-TOU",
            registers=(),
            meter_number=meter,
            dials="5",
            multiplier="40",
            **{"register.kwh": opening},
        )
    set_factors(desk, "2026-01")
    counts = take_in(desk, file, "Meter,Read Date,kWh Read\nA,2/1/26,00030\nB,2/1/26,45200\n")
    assert [warning.rpartition(". ")[2] for warning in counts.warnings] == ["Row 2.", "Row 3."]
    assert [outcome.account_id for outcome in billing_run.run_cycle(desk, RunCycle(RevenueMonth("2026-01"))).held] == [
        2
    ]
    use = pdfs.issued_page(desk, 1).registers[0]
    assert (use.usage, use.rollover) == (3200, True)


def test_a_read_or_a_factor_that_was_billed_on_leads_to_a_correction(billed, file):
    for text in (
        "Meter,Read Date,kWh Read\nE582052,2026-02-05,36709\n",
        "Issuer,Factor,Month,Value\nedmond,fca,2026-02,0\n",
    ):
        before = everything_in(billed)
        with pytest.raises(Refusal, match="a correction of bills already issued"):
            take_in(billed, file, text)
        with pytest.raises(Refusal, match="changed since this preview"):
            take_in(billed, file, may_replace=True, previewed=())
        assert everything_in(billed) == before
        assert take_in(billed, file, may_replace=True).mail
    assert totals(billed, 5) == {"2026-02": "56.79"}  # 35.00 + 241 × 0.0904
    with pytest.raises(Refusal, match="replaced stored figures"):
        undo(billed, 6)
    assert is_sound(billed)


def test_a_factor_with_no_issuer_is_one_of_an_issuer_that_is_offered(desk, bring, refused):
    text = "Factor,Month,Value\nfca,2026-01,0.004\n"
    assert "could be edmond/fca, municipal/fca or pso/fca. Add an Issuer column" in refused(text)
    with desk.writing() as db:
        office_records.set_offered(db, {"edmond/GS-M", "edmond/GS-TOU"})
    bring(f"{text}pso/fca,2026-01,0.02\n")
    assert current_office(desk).factors == {"2026-01": {"edmond/fca": Decimal("0.004"), "pso/fca": Decimal("0.02")}}
    assert 'There is no factor "fca_on"' in refused(text.replace("fca", "fca_on"))


def test_a_factor_with_no_issuer_is_that_of_the_only_issuer_with_accounts(desk, bring, refused):
    text = "Factor,Month,Value\nfca,2026-01,0.004\n"
    open_account(desk, "edmond/GS-M")
    bring(text)
    assert current_office(desk).factors == {"2026-01": {"edmond/fca": Decimal("0.004")}}
    open_account(desk, "municipal/GS-02", registers=("kwh", "kw", "kvarh"), phases="3")
    assert "could be edmond/fca or municipal/fca" in refused(text)


def test_a_day_with_no_data_is_a_gap_and_a_changed_hour_a_correction(desk, file, refused):
    account = open_account(desk, "edmond/GS-TOU", registers=[], intervals="true")

    def hours(second):
        by_hour = {0: 2, 1: second}
        return load_file(
            file, "2026-01-01", "2026-02-01", 60, kwh=lambda at: by_hour.get(at.hour, 0) if at.day == 1 else 0
        )

    assert take_in(desk, hours(""), account_id=account).added == 743
    assert take_in(desk, hours(5), account_id=account).added == 1
    assert bill_month(desk, account, "2026-01").bill.measured["kwh"] == 7
    assert "5 kWh in 1 interval would become 8 kWh" in refused(hours(8).read_text(), account_id=account)
    take_in(desk, file, account_id=account, may_replace=True)
    assert (pdfs.issued_page(desk, 1).bill.measured["kwh"], file_of(desk, account).headers[0].kwh) == (7, 10)
    with desk.database.reading() as db:
        assert intervals.of_meter(db, 1, serial=2)["delivered"].total == 7
    assert is_sound(desk)


def test_a_meter_system_s_file_goes_to_each_account(desk, file, refused):
    for meter in ("0071", "0072"):
        open_account(desk, registers=[], intervals="true", meter_number=meter)
    rows = [f"{meter},2026-01-01 0{hour}:00,{meter[-1]}" for meter in ("71", "0072", "73") for hour in range(3)]
    assert "meter 73: It is not on record" in refused("\n".join(["Meter,Start,kWh", *rows]))
    assert take_in(desk, file, "\n".join(["Meter,Start,kWh", *rows[:6]])).added == 6
    assert [file_of(desk, key).first.intervals["delivered"].total for key in (1, 2)] == [3, 6]
    assert take_in(desk, file, "Meter,Start,kWh\n0072,2026-01-01 03:00,5\n0072,2026-01-01 04:00,5\n").added == 2
    undo(desk, 1)
    assert (file_of(desk, 1).first.intervals, file_of(desk, 2).first.intervals["delivered"].total) == ({}, 10)


def test_history_whose_ends_are_last_days_joins_up_and_overlaps_are_refused(desk, file, refused):
    move_in(desk, "customers")
    assert "overlaps" in refused("Account,From,To,kWh\n0004100,10/1/25,11/5/25,9\n0004100,11/1/25,12/1/25,9\n")
    take_in(desk, file, "Account,From,To,kWh\n0004100,11/1/25,11/30/25,900\n0004100,12/1/25,12/31/25,800\n")
    assert [inputs.period.days for inputs in file_of(desk, 1).first.history] == [30, 31]
    assert file_of(desk, 1).next_start == date(2026, 1, 1)


def test_an_unknown_meter_is_not_taken_for_its_account_s_own(desk, bring, refused):
    def load(*meters):
        rows = (f"1,{meter},2026-01-01 0{hour}:00,7" for meter in meters for hour in range(3))
        return "\n".join(["Account,Meter,Start,kWh", *rows])

    bring(customers({}))
    assert "meter X9: It is not on record" in refused(load("M1", "X9"), may_replace=True)
    assert "meter X9, which is not on record" in refused(load("X9"))
    assert "is put on meter M1" in bring(load("X9"), account_id=1).warnings[0]


@pytest.mark.parametrize("headings", ["Meter,Read Date,kWh,Amount", "Account,Date,kWh,kW", "Account,Date,kWh,kW Read"])
def test_plain_kwh_that_may_be_history_is_asked_about(read, headings):
    text = f"{headings}\n1,11/5/25,9000,60\n1,12/5/25,9500,61\n"
    with pytest.raises(NotUnderstood, match="usage of past bills"):
        read(text)
    assert read(text, kind="Reads")[1].registers["kwh"] == 9500
    assert read(text.replace("kWh", "kWh Read"))[1].registers["kwh"] == 9500


def test_history_s_schedule_is_compared_and_a_retired_one_is_warned_of(desk, bring, refused):
    text = "Account,From,To,kWh,Rate\n1,12/5/25,1/5/26,900,"
    bring(customers({}))
    bring(text + "GS-02")
    assert "edmond/GS-M" in refused(text + "GS-M")
    assert bring(text).unchanged == 1
    assert "put on the account's own" in bring("Account,From,To,kWh,Rate\n1,11/5/25,12/5/25,900,OLD-C1").warnings[0]
    assert [inputs.schedule for inputs in file_of(desk, 1).first.history] == ["edmond/GS-TOU", "municipal/GS-02"]


def test_the_shadow_run_lists_each_difference_and_what_it_cannot_price(desk, file):
    move_in(desk, "customers")
    take_in(desk, file, (OFFICE_FILES / "history.csv").read_text().replace("4348.52", "4348.50"))
    take_in(desk, file, re.sub(r"edmond,fca,2025-03.*\n", "", (OFFICE_FILES / "factors.csv").read_text()))
    before, found = everything_in(desk), shadow_run(desk)
    assert found.summary == "72 old bills: 67 the same, 1 different, 4 not priced"
    assert (found.report.total_of("Difference"), everything_in(desk)) == (Decimal("0.02"), before)


@pytest.mark.own_sql
def test_a_bill_s_total_is_the_same_everywhere_and_paying_it_leaves_nothing(desk, tmp_path):
    account = open_account(desk, "edmond/GS-TOU", registers=["kwh"])
    for name in "ABC":
        add_rider(desk, {"issuer": "edmond", "label": f"Rider {name}", "first_month": "2026-01", "reason": "Test"})
    set_factors(desk, "2026-01", dict.fromkeys(("rider", "rider_2", "rider_3"), "0.005"))
    page = bill_month(desk, account, "2026-01", kwh=101)
    assert [str(line.amount) for line in page.bill.lines if line.group == "rider"] == ["0.51"] * 3
    assert "Amount due $45.66" in pdf_text(pdfs.issued_document(desk, 1, copy=False).pdf)
    save_report(catalog.month_report(desk, "register", RevenueMonth("2026-01")), tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_text(encoding="utf-8-sig").strip().endswith(",45.66")
    pay(desk, account, "45.66")
    assert file_of(desk, account).balance == 0
