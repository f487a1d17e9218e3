"""Moving in, and taking data out, by keyboard."""

import json
import zipfile
from decimal import Decimal

from openpyxl import Workbook, load_workbook

from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.counter.search import find_accounts
from edmond_desk.values.figures import money
from tests.making import (
    KINDS,
    OFFICE_FILES,
    account_of,
    bill_month,
    file_of,
    is_sound,
    load_file,
    move_in,
    open_account,
    set_factors,
    take_in,
    totals,
)
from tests.ui.test_importing import bring, drop


def test_20_a_utility_moves_in_from_its_spreadsheets(sit_at, desk, tmp_path):
    clerk = sit_at(desk)
    for kind in KINDS:
        drop(clerk, OFFICE_FILES / f"{kind}.csv")
        assert "Importing will add" in clerk.sees()
        clerk.press("Ctrl+S")
        if kind == "customers":
            clerk.open("obrien")
            assert "No billing history was imported" in clerk.sees()
    assert "No billing history" not in clerk.sees()
    assert len([each for each in clerk.screen.chart.series[0].values if each]) == 12
    assert clerk.screen.bills.rows[3] == ("Oct 2025, old system", "Oct 4, 2025", "36,400", "188.4", "$4,296.66")
    assert "January 2026 · billed by the old system" in clerk.sees()
    clerk.press("F5")
    assert "GS-TOU" in clerk.sees()
    clerk.press("Ctrl+4")
    clerk.fill({"Report": "Shadow run"})
    assert "72 the same, 0 different" in clerk.sees()
    clerk.press("F10")
    clerk.pick("Ready to run")
    clerk.press("Return", "Ctrl+Return")
    expected = json.loads((OFFICE_FILES / "expected.json").read_text())
    assert {row[0]: row[2] for row in clerk.screen.table.rows} == {
        key: money(Decimal(each)) for key, each in expected["charges"].items()
    }
    assert is_sound(desk)


def test_unknown_headings_are_mapped_by_hand_and_remembered(sit_at, desk, tmp_path):
    move_in(desk, "customers")
    (path := tmp_path / "bank.csv").write_text("Wer,Wann,Wieviel\n0004100,1/18/2026,10.00\n")
    clerk = sit_at(desk)
    bring(clerk, path)
    assert "is not in a layout that the desk reads" in clerk.sees()
    clerk.press("Ctrl+T")
    clerk.fill({"It holds": "Payments", "Wer": "Account", "Wann": "Date", "Wieviel": "Amount"})
    clerk.press("Ctrl+S")
    assert "0004100 | Jan 18, 2026 | 10.00" in clerk.sees()
    clerk.press("Ctrl+S")
    path.write_text("Wer,Wann,Wieviel\n0004107,1/19/2026,20.00\n")
    drop(clerk, path)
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
    drop(clerk, tmp_path / "all.xlsx")
    clerk.press("Ctrl+T")
    clerk.fill({"Sheet": "Fuel"})
    clerk.press("Ctrl+S", "Ctrl+S")
    assert current_office(desk).factors == {"2026-01": {"edmond/fca": Decimal("0.004")}}


def test_an_overlap_shows_what_would_change_and_takes_a_tick(sit_at, desk, tmp_path):
    bill_month(desk, open_account(desk, meter_number="E1"), "2026-01", kwh=20000, kw=70)
    (path := tmp_path / "again.csv").write_text("Meter,Read Date,kWh Read\nE1,2/1/2026,10000\n")
    clerk = sit_at(desk)
    drop(clerk, path)
    assert "Account 0000001, Jan 2026 bill | $1,415.00 | $890.00" in clerk.sees()
    clerk.press("Ctrl+S")
    assert totals(desk, 1) == {"2026-01": "1415.00"}
    clerk.press("Space", "Ctrl+S")
    assert "Your charges are $525.00 lower" in clerk.paper
    assert is_sound(desk)


def test_a_template_is_handed_out_imported_and_undone(sit_at, desk, tmp_path):
    clerk = sit_at(desk)
    clerk.press("Ctrl+I", "Ctrl+P")
    clerk.save_as("Ctrl+S", tmp_path / "mine")
    drop(clerk, tmp_path / "mine.xlsx")
    clerk.press("Ctrl+S")
    assert account_of(desk, "example bakery")
    clerk.press("Ctrl+I", "Ctrl+L", "Return")
    clerk.type("Only a trial")
    clerk.press("Ctrl+S")
    assert "mine.xlsx | Customers | 2 | Undone" in clerk.sees()
    assert find_accounts(desk, "example bakery") == []


def test_a_short_gap_is_filled_by_a_stated_method_and_the_bill_says_so(sit_at, desk, tmp_path):
    account = open_account(desk, "edmond/GS-TOU", registers=[], intervals="true")
    set_factors(desk, "2026-01")

    def hours(missing):
        return load_file(
            tmp_path / "a.csv",
            "2026-01-01",
            "2026-02-01",
            60,
            kwh=lambda at: missing if at.day == 9 and at.hour < 6 else 2,
        )

    take_in(desk, hours(""), account_id=account)
    clerk = sit_at(desk)
    clerk.open("example")
    clerk.press("Ctrl+R", "Ctrl+B")
    clerk.fill({"Reason": "Outage of the radio"})
    clerk.press("Ctrl+S")
    assert "is over 3 hours" in clerk.beside("Method")
    clerk.fill({"Method": "The same hours"})
    clerk.press("Ctrl+S", "Ctrl+Return")
    assert "ESTIMATED The meter's record had a short gap" in clerk.paper
    assert "1,488 kWh" in clerk.paper
    take_in(desk, hours(1), account_id=account, leave=True)
    bill = file_of(desk, account).headers[0]
    assert (bill.kwh, bill.inputs.usage.estimated, is_sound(desk)) == (1482, False, True)


def test_any_table_exports_with_its_figures_as_numbers_and_its_text_as_text(sit_at, desk, tmp_path):
    bill_month(desk, open_account(desk, name="=1+1"), "2026-01", kwh=20000, kw=70)
    clerk = sit_at(desk)

    def exported(name):
        clerk.save_as("Ctrl+5", tmp_path / name)
        return [
            [(cell.value, cell.data_type) for cell in row] for row in load_workbook(tmp_path / f"{name}.xlsx").active
        ][1:]

    clerk.find("0000001")
    assert exported("found")[0][:2] == [("0000001", "s"), ("=1+1", "s")]
    clerk.press("Return")
    assert exported("bills")[0][2:] == [(20000, "n"), (70, "n"), (1415, "n")]
    clerk.tab_to("The bill, explained")
    assert [row[3][0] for row in exported("lines")] == [50, 315, 1050, 0, 1415]
    clerk.press("F9", "Ctrl+5")
    assert "no table to export" in clerk.sees()
    clerk.save_as("Ctrl+W", tmp_path / "all")
    assert "bill.csv" in zipfile.ZipFile(tmp_path / "all.zip").namelist()
