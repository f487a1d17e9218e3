"""An office's spreadsheets, brought to the window."""

import json
from decimal import Decimal

import pytest
from openpyxl import Workbook, load_workbook

from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.counter.search import find_accounts
from edmond_desk.ui.base import destinations as to
from edmond_desk.values.period import RevenueMonth
from tests.conftest import clock
from tests.desk_tasks import (
    KINDS,
    account_of,
    bill_month,
    everything_in,
    file_of,
    is_sound,
    move_in,
    open_account,
    totals,
)
from tests.sample_files import OFFICE_FILES


def import_customers(desk):
    move_in(desk, "customers")


@pytest.fixture
def town(backend):
    with Desk.open(backend.made(import_customers), "ann", clock) as desk:
        yield desk


def test_a_utility_moves_in_from_its_spreadsheets(sit_at, desk):
    clerk = sit_at(desk)
    clerk.choose("Import a File")
    for kind in KINDS:
        assert f"| {kind.capitalize()} | " in next(
            line
            for line in clerk.sees().splitlines()
            if line.endswith("| None") and line.split(" | ")[1].lower() in KINDS
        )
        clerk.drop(OFFICE_FILES / f"{kind}.csv")
        assert "Ready to import" in clerk.sees()
        clerk.click("Import")
        if kind == "customers":
            assert "Imported 6 accounts." in clerk.sees()
            clerk.open("obrien")
            assert "No billing history was imported" in clerk.sees()
            clerk.click_tab("Import")
    assert "| 72 billing periods" in clerk.sees()
    clerk.open("obrien")
    assert "No billing history" not in clerk.sees()
    assert clerk.screen.tiles["Last bill"].detail.text() == "January 2026"
    clerk.click_tab("Bills")
    assert next(row for row in clerk.screen.bills.rows if row[0].startswith("Oct 2025"))[-1] == "$4,296.66"
    assert "billed by the old system" in clerk.sees()
    clerk.choose("Compare Rates")
    assert "GS-TOU" in clerk.sees()
    clerk.choose("Reports")
    clerk.fill({"Report": "Shadow run"})
    assert "72 the same, 0 different" in clerk.sees()
    clerk.window.go(to.BillingRun(RevenueMonth("2026-02")))
    clerk.settle()
    clerk.press("Ctrl+Return")
    expected = json.loads((OFFICE_FILES / "expected.json").read_text())["charges"]
    assert {number: totals(desk, account_of(desk, number))["2026-02"] for number in expected} == expected
    assert is_sound(desk)


def test_a_spreadsheet_shows_its_sums_or_all_its_problems(sit_at, town, tmp_path):
    (path := tmp_path / "paid.csv").write_text(
        "Acct #,Paid On,Amount,Method\n1.23457E+15,1/2/26,5\n0004107,1/9/26,1,822.80\n"
    )
    before, clerk = everything_in(town), sit_at(town)
    clerk.drop(path)
    assert "2 problems" in clerk.sees()
    assert "2 | Acct # | " in clerk.sees()
    clerk.click_row("The comma in 1,822.80")
    assert "Row 3, Amount: The comma" in clerk.sees()
    path.write_text('Acct #,Paid On,Amount\n0004100,1/2/26,"$1,200.50"\n0004107,1/9/26,(12.00)\n')
    clerk.click("Read Again")
    assert "$1,188.50 in all" in clerk.sees()
    assert "Jan 2, 2026 to Jan 9, 2026" in clerk.sees()
    assert everything_in(town) == before


def test_a_column_that_may_change_a_row_is_ignored_only_on_purpose(sit_at, town, tmp_path):
    (path := tmp_path / "paid.csv").write_text("Account,Date,Amount,Fee\n0004100,1/18/26,6.90,1.50\n")
    clerk = sit_at(town)
    clerk.drop(path)
    assert '"1.50" in row 2 may change what that row means' in clerk.sees()
    clerk.press("Ctrl+S")
    assert file_of(town, 1).balance == 1506_90
    clerk.click("Ignore This Column")
    clerk.click("Import")
    assert file_of(town, 1).balance == 1500_00
    clerk.drop(path)
    assert 'with "Fee" ignored' in clerk.sees()


def test_unknown_headings_are_mapped_by_hand_and_remembered(sit_at, town, tmp_path):
    (path := tmp_path / "bank.csv").write_text("Wer,Wann,Wieviel\n0004100,1/18/2026,10.00\n")
    clerk = sit_at(town)
    clerk.drop(path)
    assert 'Row 1 has "Wer", "Wann" and "Wieviel"' in clerk.sees()
    clerk.click("Map Columns")
    clerk.fill({"File type": "Payments", "Wer": "Account", "Wann": "Date", "Wieviel": "Amount"})
    clerk.click("Use These Columns")
    assert "0004100 | Jan 18, 2026 | 10.00" in clerk.sees()
    clerk.press("Ctrl+S")
    path.write_text("Wer,Wann,Wieviel\n0004107,1/19/2026,20.00\n")
    clerk.drop(path)
    assert "Importing will add 1 payment" in clerk.sees()


def test_one_sheet_of_a_workbook_is_chosen(sit_at, desk, tmp_path):
    book = Workbook()
    for title, rows in (
        ("Paid", [["Account", "Date", "Amount"], ["1", "1/2/26", 5]]),
        ("Fuel", [["Issuer", "Factor", "Month", "Value"], ["edmond", "fca", "2026-01", 0.004]]),
    ):
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "all.xlsx")
    clerk = sit_at(desk)
    clerk.drop(tmp_path / "all.xlsx")
    clerk.choose("Map Columns")
    clerk.fill({"Sheet": "Fuel"})
    clerk.press("Ctrl+S", "Ctrl+S")
    assert current_office(desk).factors == {"2026-01": {"edmond/fca": Decimal("0.004")}}


def test_an_overlap_shows_what_would_change_and_must_be_confirmed(sit_at, desk, tmp_path):
    bill_month(desk, open_account(desk, meter_number="E1"), "2026-01", kwh=20000, kw=70)
    (path := tmp_path / "again.csv").write_text("Meter,Read Date,kWh Read\nE1,2/1/2026,10000\n")
    clerk = sit_at(desk)
    clerk.drop(path)
    assert "Account 0000001, Jan 2026 bill | $1,415.00 | $890.00" in clerk.sees()
    clerk.click("Import")
    assert totals(desk, 1) == {"2026-01": "1415.00"}
    clerk.press("Space", "Ctrl+S")
    assert "$525.00 lower" in clerk.paper
    assert is_sound(desk)


def test_a_template_is_saved_imported_and_undone(sit_at, desk, tmp_path):
    clerk = sit_at(desk)
    clerk.choose("Import Templates")
    clerk.save_as(lambda: clerk.click("Save Template"), tmp_path / "rates")
    assert ("The rate sheet is saved" in clerk.sees(), (tmp_path / "rates.xlsx").exists()) == (True, True)
    clerk.click_row("Customers")
    clerk.save_as(lambda: clerk.click("Save Template"), tmp_path / "mine")
    clerk.drop(tmp_path / "mine.xlsx")
    clerk.click("Import")
    assert account_of(desk, "example bakery")
    clerk.choose("Import History")
    clerk.click_row("mine.xlsx", double=True)
    clerk.type("Only a trial")
    clerk.click("Undo Import")
    assert "mine.xlsx | 2 accounts | Undone" in clerk.sees()
    assert find_accounts(desk, "example bakery") == []
    clerk.click("Undo Import")
    assert "already been undone" in clerk.sees()


def test_any_table_exports_with_its_figures_as_numbers_and_its_text_as_text(sit_at, desk, tmp_path):
    bill_month(desk, open_account(desk, name="=1+1"), "2026-01", kwh=20000, kw=70)
    clerk = sit_at(desk)

    def exported(name):
        clerk.save_as("Ctrl+Shift+E", tmp_path / name)
        sheet = load_workbook(tmp_path / f"{name}.xlsx").active
        return [[(cell.value, cell.data_type) for cell in row] for row in sheet][1:]

    clerk.find("0000001")
    assert {("0000001", "s"), ("=1+1", "s")} <= set(exported("found")[0])
    clerk.press("Return")
    clerk.click_tab("Bills")
    assert {(20000, "n"), (1415, "n")} <= set(exported("bills")[0])
    clerk.tab_to("The selected bill")
    assert [row[3][0] for row in exported("lines")][:5] == [50, 315, 1050, 0, 1415]
