from PySide6.QtCore import Qt
from PySide6.QtGui import QTextCursor
from PySide6.QtTest import QTest

from tests.desk.layouts.vendors import lockbox_file
from tests.desk_tasks import file_of, open_account


def drag_over(clerk, line, first, last):
    view = clerk.screen.sample.lines
    cursor = QTextCursor(block := view.document().findBlockByNumber(line))
    for offset, act in ((first - 1, QTest.mousePress), (last, QTest.mouseMove), (last, QTest.mouseRelease)):
        cursor.setPosition(block.position() + offset)
        button = () if act == QTest.mouseMove else (Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier)
        act(view.viewport(), *button, view.cursorRect(cursor).center())


def test_a_strange_file_is_described_imported_and_its_stray_payment_assigned(sit_at, desk, tmp_path):
    number = file_of(desk, open_account(desk)).account.number
    (path := tmp_path / "lockbox.txt").write_text(lockbox_file(str(desk.today()), (number, 8446, 1), ("777", 500, 2)))
    clerk = sit_at(desk)
    clerk.drop(path)
    clerk.click("Describe Its Layout")
    with clerk.hurrying():
        clerk.fill({"Layout name": "Bank", "Record type": "1", "Header code": "1", "File end code": "9"})
        clerk.fill({"Scan line": "2-24", "File date": "2-7", "File total": "7-18", "Dates": "YYMMDD"})
        clerk.fill({"Implied decimals": "2"})
    clerk.click_field("Amount")
    drag_over(clerk, 1, 25, 34)
    assert "The sample has 2 payments, for $89.46. That agrees with its file total." in clerk.sees()
    clerk.click("Save Layout")
    clerk.click("Import")
    assert "$84.46 to accounts and $5.00 to the suspense list" in clerk.sees()
    clerk.choose("Suspense List")
    clerk.click("Assign to an Account")
    clerk.fill({"Account": number})
    clerk.click("Post the Payment")
    assert f"Assigned to account {number}" in clerk.sees()
    assert file_of(desk, 1).balance == -8946
    clerk.choose("Export a Route")
    clerk.save_as("Ctrl+S", route := tmp_path / "route.csv")
    assert route.read_text().splitlines()[1].startswith(f",1,{number},Example Works,5 Elm St,")
