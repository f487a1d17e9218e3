import csv

from PySide6.QtCore import Qt
from PySide6.QtGui import QTextCursor
from PySide6.QtTest import QTest

from tests.desk.layouts.vendors import lockbox_file
from tests.desk_tasks import file_of, open_account
from tests.homes import offer_schedules, open_home


def drag_over(clerk, line, first, last):
    view = clerk.screen.sample.lines
    cursor = QTextCursor(block := view.document().findBlockByNumber(line))
    for offset, act in ((first - 1, QTest.mousePress), (last, QTest.mouseMove), (last, QTest.mouseRelease)):
        cursor.setPosition(block.position() + offset)
        button = () if act == QTest.mouseMove else (Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier)
        act(view.viewport(), *button, view.cursorRect(cursor).center())


def test_a_strange_file_is_described_imported_and_its_strays_settled(sit_at, desk, tmp_path):
    number = file_of(desk, open_account(desk, name="=Sum Works")).account.number
    payments = (number, 8446, 1), ("777", 500, 2), ("778", 700, 3)
    (path := tmp_path / "lockbox.txt").write_text(lockbox_file(str(desk.today()), *payments))
    clerk = sit_at(desk)
    clerk.drop(path)
    clerk.click("Describe Its Layout")
    clerk.fill({"Layout name": "Bank", "Record type's position": "1", "Detail code": "6", "Header code": "1"})
    clerk.fill({"Scan line": "2-24", "File date": "2-7"})
    clerk.click_field("Amount")
    drag_over(clerk, 1, 25, 34)
    assert 'lines of type "9"' in clerk.sees() and "Under Dates, try YYMMDD." in clerk.sees()
    clerk.fill({"File end code": "9", "File total": "7-18", "Dates": "YYMMDD"})
    clerk.click("Save Layout")
    assert "may misread the sample" in clerk.sees() and "reads as $8,446.00. For $84.46, enter 2" in clerk.sees()
    clerk.fill({"Implied decimals": "2"})
    assert "The sample has 3 payments, for $96.46. That agrees with its file total." in clerk.sees()
    clerk.click("Save Layout")
    clerk.click("Import")
    assert "$84.46 to accounts and $12.00 to the suspense list" in clerk.sees()
    clerk.choose("Suspense List")
    clerk.click("Assign to an Account")
    clerk.fill({"Account": number})
    clerk.click("Post the Payment")
    clerk.click_row("$7.00")
    clerk.click("Refund")
    clerk.fill({"Refund check number": "31", "Reason": "Another town's"})
    clerk.click("Record the Refund")
    assert f"Assigned to account {number}" in clerk.sees() and "Refunded by check 31" in clerk.sees()
    clerk.choose("Export Balances")
    clerk.save_as("Ctrl+S", balances := tmp_path / "balances.csv")
    assert balances.read_text().splitlines()[1] == f"{number},'=Sum Works,5 Elm St,73003,0.00,0.00,-89.46,"


def test_a_route_goes_out_and_its_electric_and_water_reads_come_back(sit_at, desk, tmp_path):
    offer_schedules(desk)
    home, clerk = open_home(desk), sit_at(desk)
    clerk.choose("Export a Route")
    clerk.save_as("Ctrl+S", route := tmp_path / "route.csv")
    electric, water = (row["Meter"] for row in csv.DictReader(route.read_text().splitlines()))
    (path := tmp_path / "upload.dat").write_text(f"R|{electric}|020126|0009000|\nR|{water}|020126|0062000|\n")
    clerk.drop(path)
    clerk.click("Describe Its Layout")
    clerk.fill({"Layout name": "Handheld", "Used for": "Reads", "Meter": "2", "Reading": "4", "Date": "3"})
    clerk.fill({"Implied decimals": "1"})
    assert "The sample has 2 reads." in clerk.sees()
    clerk.click("Save Layout")
    clerk.click("Import")
    (path := tmp_path / "ami.csv").write_text(f"Meter ID,Date,Cumulative Gallons\n{water},2026-03-01,9100\n")
    clerk.drop(path)
    clerk.click("Import")
    metered = (service for service in file_of(desk, home).services if service.meters)
    reads = [service.reads_of(service.meters[0], service.meters[0].registers[0]) for service in metered]
    assert [[read.value for read in own] for own in reads] == [[0, 900], [0, 6200, 9100]]
