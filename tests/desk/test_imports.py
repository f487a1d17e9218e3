"""What each kind of file does to the records, and what it is refused for."""

import re
from datetime import date
from decimal import Decimal

import pytest

from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.counter.overview import open_overview
from edmond_desk.desk.counter.search import find_accounts
from edmond_desk.desk.cycle import billing_run
from edmond_desk.desk.imports import files, import_form
from edmond_desk.desk.imports import undo as undoing
from edmond_desk.desk.imports.shadow import shadow_run
from edmond_desk.desk.output import pdfs
from edmond_desk.desk.output.saved_files import save_report
from edmond_desk.desk.reports import catalog
from edmond_desk.store import intervals
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.refusal import Refusal
from tests.making import (
    KINDS,
    OFFICE_FILES,
    account_of,
    add_rider,
    amounts,
    bill_month,
    everything_in,
    file_of,
    is_sound,
    load_file,
    month,
    months,
    move_in,
    open_account,
    pay,
    pdf_text,
    price_files,
    set_factors,
    set_tax_rate,
    take_in,
    tariff_text,
    totals,
)

CUSTOMERS = "Account,Name,Service Address,City,State,ZIP,Schedule,Meter,Dials,Multiplier"
FEBRUARY = RevenueMonth("2026-02")


@pytest.fixture
def file(tmp_path):
    return tmp_path / "brought.csv"


def problems(desk, path, text, **more):
    before = everything_in(desk)
    with pytest.raises(Refusal) as refusal:
        take_in(desk, path, text, **more)
    assert everything_in(desk) == before
    return refusal.value.message


def undo(desk, import_id):
    return undoing.undo_import(desk, import_id, {"reason": "Wrong file"})


def test_all_of_a_customers_file_s_problems_are_listed_and_nothing_is_stored(desk, file):
    open_account(desk, meter_number="TAKEN", number="9")
    rows = (
        "1,Ann,1 Elm,Edmond,OK,73003,GS-M,A,5,1",
        "2,Bob,2 Elm,Edmond,Okla,7300X,GS-9,B,5,1",
        "3,Cy,3 Elm,Edmond,OK,73003,GS-M,taken,5,",
        "4,Di,4 Elm,Edmond,OK,73003,STANDBY,D,5,1",
    )
    message = problems(desk, file, "\n".join([CUSTOMERS, *rows]))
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
    assert (solar.due_on, solar.past_due, solar.file.service.term_ends) == (date(2026, 1, 21), 100, date(2026, 6, 1))
    assert (solar.file.mail_to[1], pump.balance, pump.premise.tax_exempt) == ("PO Box 1", -20_00, True)
    assert pump.service.facts.items() >= {"enrolled": "2025-08", "previous_tariff": "edmond/GS-TOU"}.items()
    page = bill_month(desk, 1, "2026-01", kwh=1000, on_peak_kwh=0, received_kwh=0, received_on_peak_kwh=0)
    assert (page.summary.previous, page.bill.total) == (100, Decimal("82.94"))  # (35.00 + 90.40 − 50.00) × 1.1
    assert is_sound(desk)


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
        + "".join(f"1,{each['start']},{each['end']},1000,0,200\n" for each in year),
    )
    for name in months("2025-01", 12):
        set_factors(desk, name)
    lines = amounts(bill_month(desk, 1, "2026-01", kwh=1000, on_peak_kwh=0).bill)
    assert Decimal(lines["Best Bill credit"]) == sum(each.total for each in quote("edmond/GS-TOU", *year)) - 2400
    assert is_sound(desk)


def test_changed_details_are_shown_and_replaced_only_by_leave(desk, file):
    move_in(desk, "customers")
    changed = (OFFICE_FILES / "customers.csv").read_text(encoding="utf-8").replace("555-0100", "555-0199")
    assert "Account 0004100, phone: 405-555-0100 would become 405-555-0199" in problems(desk, file, changed)
    assert (take_in(desk, file, leave=True).unchanged, account_of(desk, "0199")) == (5, 1)
    assert "opening balance of $1,506.90" in problems(desk, file, changed.replace("1506.90", "1.00"), leave=True)


def test_stripped_zeros_match_only_where_one_account_fits(desk, file):
    for account in ("001234", "01234", "00777"):
        open_account(desk, number=account)
    assert "could be account 001234 or 01234" in problems(desk, file, "Account,Read Date,kWh Read\n1234,2/1/26,50\n")
    assert "row 2, Account" in problems(desk, file, "Account,Read Date,kWh Read\n1.23457E+15,2/1/26,50\n")
    counts = take_in(desk, file, "Account,Date,Amount\n777,2/1/26,50\n")
    assert ("leading zeros" in counts.doubts[0], file_of(desk, 3).balance) == (True, -50_00)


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
    assert [each.rpartition(". ")[2] for each in counts.doubts] == ["Row 2.", "Row 3."]
    assert [each.account_id for each in billing_run.run_cycle(desk, RevenueMonth("2026-01")).held] == [2]
    use = pdfs.issued_page(desk, 1).registers[0]
    assert (use.usage, use.rollover) == (3200, True)


def test_a_read_or_a_factor_that_was_billed_on_leads_to_a_correction(desk, file):
    move_in(desk)
    billing_run.run_cycle(desk, FEBRUARY)
    for text in (
        "Meter,Read Date,kWh Read\nE582052,2026-02-05,36709\n",
        "Issuer,Factor,Month,Value\nedmond,fca,2026-02,0\n",
    ):
        assert "a correction of bills already issued" in problems(desk, file, text)
        assert take_in(desk, file, leave=True).letters
    assert totals(desk, 5) == {"2026-02": "56.79"}  # 35.00 + 241 × 0.0904
    with pytest.raises(Refusal, match="replaced stored figures"):
        undo(desk, 6)
    assert is_sound(desk)


def test_a_day_with_no_data_is_a_gap_and_a_changed_hour_a_correction(desk, file):
    account = open_account(desk, "edmond/GS-TOU", registers=[], intervals="true")

    def hours(second):
        own = {0: 2, 1: second}
        return load_file(file, "2026-01-01", "2026-02-01", 60, kwh=lambda at: own.get(at.hour, 0) if at.day == 1 else 0)

    assert take_in(desk, hours(""), account_id=account).added == 743
    assert take_in(desk, hours(5), account_id=account).added == 1
    assert bill_month(desk, account, "2026-01").bill.measured["kwh"] == 7
    assert "5 kWh in 1 interval would become 8 kWh" in problems(desk, hours(8), None, account_id=account)
    take_in(desk, file, account_id=account, leave=True)
    assert (pdfs.issued_page(desk, 1).bill.measured["kwh"], file_of(desk, account).headers[0].kwh) == (7, 10)
    with desk.database.reading() as db:
        assert intervals.of_meter(db, 1, serial=2)["delivered"].total == 7
    assert is_sound(desk)


def test_a_meter_system_s_file_goes_to_each_account(desk, file):
    for meter in ("0071", "0072"):
        open_account(desk, registers=[], intervals="true", meter_number=meter)
    rows = [f"{meter},2026-01-01 0{hour}:00,{meter[-1]}" for meter in ("71", "0072", "73") for hour in range(3)]
    assert "meter 73: It is not on record" in problems(desk, file, "\n".join(["Meter,Start,kWh", *rows]))
    assert take_in(desk, file, "\n".join(["Meter,Start,kWh", *rows[:6]])).added == 6
    assert [file_of(desk, key).intervals["delivered"].total for key in (1, 2)] == [3, 6]
    assert take_in(desk, file, "Meter,Start,kWh\n0072,2026-01-01 03:00,5\n0072,2026-01-01 04:00,5\n").added == 2
    undo(desk, 1)
    assert (file_of(desk, 1).intervals, file_of(desk, 2).intervals["delivered"].total) == ({}, 10)


def test_payments_on_record_are_not_posted_again(desk, file):
    account = open_account(desk)
    pay(desk, account, 75, "check")
    text = "Account,Date,Amount,Method,Reference\n0000001,12/18/26,75,Check,1040\n" + "0000001,12/1/26,20,Cash,\n" * 2
    assert [take_in(desk, file, text).added for _ in range(2)] == [2, 0]
    undo(desk, 1)
    assert (file_of(desk, account).balance, take_in(desk, file).added, file_of(desk, account).balance) == (
        -75_00,
        2,
        -115_00,
    )
    assert "card number" in problems(desk, file, "Account,Date,Amount,Reference\n0000001,12/2/26,5,4111111111111111\n")
    assert "Most amounts" in problems(desk, file, "Account,Date,Amount\n0000001,12/2/26,-5\n")


def test_history_whose_ends_are_last_days_joins_up_and_overlaps_are_refused(desk, file):
    move_in(desk, "customers")
    assert "overlaps" in problems(
        desk, file, "Account,From,To,kWh\n0004100,10/1/25,11/5/25,9\n0004100,11/1/25,12/1/25,9\n"
    )
    take_in(desk, file, "Account,From,To,kWh\n0004100,11/1/25,11/30/25,900\n0004100,12/1/25,12/31/25,800\n")
    assert [each.period.days for each in file_of(desk, 1).history] == [30, 31]
    assert file_of(desk, 1).next_start == date(2026, 1, 1)


def test_imports_are_undone_last_first_and_leave_nothing(desk):
    before = everything_in(desk)
    move_in(desk, *KINDS[:4])
    with pytest.raises(Refusal, match="Undo the later imports first"):
        undo(desk, 1)
    for import_id in (4, 3, 2, 1):
        undo(desk, import_id)
    after = everything_in(desk)
    assert {name for name in before if before[name] != after[name] and not name.startswith("search_")} == {
        "change",
        "cycle",
        "file_import",
        "seal",
    }
    assert find_accounts(desk, "obrien") == []
    assert [each.added for each in move_in(desk)] == [6, 26, 72, 12, 3]


@pytest.mark.parametrize("import_id", range(1, 6))
def test_an_import_that_a_bill_rests_on_stays(desk, import_id):
    move_in(desk)
    billing_run.run_cycle(desk, FEBRUARY)
    before = everything_in(desk)
    with pytest.raises(Refusal, match=r"stays|later imports"):
        undo(desk, import_id)
    assert everything_in(desk) == before


def test_prices_and_a_tariff_are_undone(desk, tmp_path):
    paths = price_files(tmp_path / "july", "2026-07", lambda at: 20)
    for _ in range(2):
        assert files.store_brought(desk, files.read_brought(desk, paths), "prices").added == 744
        undo(desk, undoing.list_imports(desk)[0].id)
    take_in(desk, tmp_path / "own.toml", tariff_text("edmond/GS-M").replace("edmond/GS-M", "edmond/NEW"))
    undo(desk, 3)
    assert (current_office(desk).factors, "edmond/NEW" in current_office(desk).tariffs) == ({}, False)


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_the_templates_import_as_they_are(desk, tmp_path, ending):
    for kind in KINDS:
        import_form.save_template(desk, kind, path := tmp_path / f"{kind}.{ending}")
        assert take_in(desk, path).added == 2, kind
    assert len(billing_run.run_cycle(desk, FEBRUARY).billed) == 1


def test_the_shadow_run_lists_each_difference_and_what_it_cannot_price(desk, file):
    move_in(desk, "customers")
    take_in(desk, file, (OFFICE_FILES / "history.csv").read_text().replace("4348.52", "4348.50"))
    take_in(desk, file, re.sub(r"edmond,fca,2025-03.*\n", "", (OFFICE_FILES / "factors.csv").read_text()))
    before, found = everything_in(desk), shadow_run(desk)
    assert found.summary == "72 old bills: 67 the same, 1 different, 4 not priced"
    assert (found.report.total_of("Difference"), everything_in(desk)) == (Decimal("0.02"), before)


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
    assert open_overview(desk, account).balance == 0
