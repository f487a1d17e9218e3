from PySide6.QtWidgets import QLineEdit

from tests.conftest import clock
from tests.desk_tasks import bill_month, file_of, open_account
from tests.money_forms import add_note


def test_nobody_is_disconnected_without_a_notice_a_wait_and_an_order(clerk, desk, tmp_path):
    clock.go_to("2026-02-23")
    clerk.click("Past Due")
    clerk.click("Print Notices")
    assert "$1,415.00 is past due. Please pay it by Mar 5, 2026" in clerk.paper
    clerk.press("Esc")
    clerk.in_menu_of("More", "Cut Off This Account")  # The notice was only previewed.
    assert "No notice yet. An account can be cut off only after" in clerk.sees()
    clerk.click("Print Notices")
    clerk.save_as("Ctrl+Shift+S", tmp_path / "notices")
    assert "Saved as" in clerk.sees()
    clerk.press("Esc")
    assert "Notified to pay by Mar 5, 2026" in clerk.sees()
    assert "Print Notices" not in [offer.title for offer in clerk.screen.available()]
    clock.go_to("2026-03-06")
    add_note(desk, 1, "medical", "Certificate on file", end="3/15/26")
    clerk.in_menu_of("More", "Cut Off This Account")
    assert "Medical hold through Mar 15, 2026. An account" in clerk.sees()
    clock.go_to("2026-03-16")
    clerk.click("Today")
    clerk.click("Past Due")
    clerk.click("Show Cutoff List")
    clerk.click("Print List")
    assert "On the cutoff list: the notice expired Mar 5, 2026" in clerk.paper
    assert not file_of(desk, 1).is_disconnected
    clerk.press("Esc")
    clerk.in_menu_of("More", "Cut Off This Account")
    clerk.click("Open Order")
    assert "Order 1 (cutoff) is open for Mar 16, 2026." in clerk.sees()
    assert not file_of(desk, 1).is_disconnected


def test_only_the_notices_that_were_printed_count_as_given(clerk, desk, tmp_path):
    def to_a_file(dialog):
        dialog.findChild(QLineEdit, "filename").setText(str(tmp_path / "printed.pdf"))
        dialog.accept()

    bill_month(desk, open_account(desk, name="Other"), "2026-01", kwh=10000, kw=70)
    clock.go_to("2026-02-23")
    clerk.click("Past Due")
    clerk.click_row("Other")
    clerk.in_menu_of("More", "Print This Notice")
    clerk.in_dialog("Ctrl+P", lambda dialog: dialog.reject())
    assert file_of(desk, 2).steps == []
    clerk.in_dialog("Ctrl+P", to_a_file)
    clerk.settle()
    assert [len(file_of(desk, account).steps) for account in (1, 2)] == [0, 1]
