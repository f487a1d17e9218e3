"""Typing that was not saved survives an interruption and a restart."""

from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QMessageBox

from edmond_desk.desk.core.loader import open_file
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.drafts import Drafts, FormDraft, file_of
from edmond_desk.values.period import RevenueMonth
from tests.desk_tasks import account_of


def start_a_payment(clerk, amount="25"):
    clerk.open("obrien")
    clerk.press("Ctrl+M")
    clerk.type(amount)


def test_a_closed_form_is_marked_and_comes_back_as_typed_until_it_is_cleared(clerk):
    start_a_payment(clerk)
    clerk.press("Esc")
    assert "is not saved yet. It is kept, and listed on Today." in clerk.sees()
    assert clerk.header.tabs.tabText(8) == "● Take Payment"
    clerk.click_tab("Take Payment")
    assert (clerk.focus.text(), "What you typed earlier is back" in clerk.sees()) == ("25", True)
    clerk.click("Clear")
    assert (clerk.focus.text(), clerk.window.unfinished, clerk.tabs[1]) == ("2,716.76", [], "O'Brien & Sons Welding")


def test_a_restart_reopens_the_caller_and_then_the_form(clerk, sit_at, demo):
    start_a_payment(clerk)
    clerk.open("pena tire")
    assert clerk.window.close()
    clerk = sit_at(demo)
    assert (clerk.customer, clerk.tabs) == ("Peña Tire", ["Today", "● O'Brien & Sons Welding", "Peña Tire"])
    for bar in (clerk.window.frame.tabs, clerk.header.tabs):
        assert bar.height() >= bar.tabSizeHint(0).height()
    clerk.press("Ctrl+W")
    assert (clerk.title, clerk.focus.text()) == ("Take Payment", "25")


def test_typing_is_on_the_disk_without_the_window_being_closed(clerk, demo, qtbot):
    start_a_payment(clerk)
    path = file_of(clerk.window.desk)
    qtbot.waitUntil(lambda: [draft.typed for draft in Drafts(path).forms.values()] == [{"amount": "25"}])


def test_with_nothing_unfinished_the_day_starts_at_today(clerk, sit_at, demo):
    start_a_payment(clerk)
    clerk.press("Ctrl+S")
    clerk.window.close()
    clerk = sit_at(demo)
    assert (clerk.tabs, clerk.window.unfinished) == (["Today"], [])
    clerk.click("Today")
    assert clerk.screen.accounts.recent.rows[0][1] == "O'Brien & Sons Welding"


def test_a_save_cut_off_after_it_was_stored_is_posted_once(clerk, sit_at, demo, monkeypatch):
    start_a_payment(clerk)
    path, left = file_of(clerk.window.desk), []
    with monkeypatch.context() as patch:
        patch.setattr(Drafts, "forget", lambda *_: left.append(path.read_bytes()))
        clerk.press("Ctrl+S")
    clerk.window.close()
    path.write_bytes(left[0])
    clerk = sit_at(demo)
    clerk.open("obrien")
    clerk.press("Ctrl+M", "Ctrl+S")
    assert open_file(demo, account_of(demo, "obrien"))[1].balance == 2691_76


def test_a_card_number_is_never_written_down(clerk):
    start_a_payment(clerk)
    clerk.fill({"Paid by": "Card", "Terminal reference": "4111 1111 1111 1111"})
    path = file_of(clerk.window.desk)
    clerk.window.close()
    assert ('"25"' in path.read_text(), "4111" in path.read_text()) == (True, False)


@pytest.mark.parametrize("content", [b"", b'[{}, [{"type": "Gone"}], []]', b"\xff\x00"])
def test_a_damaged_file_of_drafts_does_not_stop_the_start(clerk, sit_at, demo, content):
    path = file_of(clerk.window.desk)
    clerk.window.close()
    path.write_bytes(content)
    assert sit_at(demo).title == "Today"


def test_closing_asks_first_only_where_typing_cannot_be_kept(clerk, home):
    (home / "drafts").write_text("A file stands where the folder should be.")
    clerk.press("Ctrl+N")
    clerk.type("Half a na")
    clerk.in_dialog(clerk.window.close, lambda box: QTest.keyClick(box, Qt.Key.Key_Escape))
    assert clerk.window.isVisible()
    clerk.in_dialog(clerk.window.close, lambda box: box.button(QMessageBox.StandardButton.Discard).click())
    assert not clerk.window.isVisible()


def test_every_destination_with_a_tab_can_be_stored(themed, tmp_path):
    places = [kind(7) if issubclass(kind, to.AccountDestination) else kind() for kind in to.storable()]
    places += [to.MonthlyFactors(RevenueMonth("2026-07"), "fuel"), to.FileImport(7, (Path("reads.csv"),))]
    drafts = Drafts(tmp_path / "drafts.json")
    drafts.note_tabs(places)
    drafts.keep("key", FormDraft("Factors", places[-2], {"fuel": "0.01"}, "request"))
    assert drafts.store()
    again = Drafts(tmp_path / "drafts.json")
    assert (again.tabs, again.forms["key"].destination.month.label) == (places, "July 2026")


def take_a_callers_payment(clerk):
    start_a_payment(clerk)
    clerk.click("Post Payment")
    clerk.press("Ctrl+W")


def test_a_row_that_was_being_edited_comes_back_after_a_call_and_a_restart(clerk, sit_at, demo):
    clerk.choose("Fees")
    clerk.click_row("Meter test", double=True)
    clerk.fill({"Amount": "45"})
    take_a_callers_payment(clerk)
    assert (clerk.screen.chosen.label, clerk.focus.text()) == ("Meter test", "45")
    assert clerk.window.close()
    clerk = sit_at(demo)
    assert (clerk.screen.chosen.label, clerk.tab_to("Amount").text()) == ("Meter test", "45")


def test_half_a_route_read_is_still_there_after_a_call(clerk):
    clerk.window.go(to.RouteReads("5"))
    clerk.press("Return", "Return")
    clerk.type("99")
    take_a_callers_payment(clerk)
    clerk.type("9")
    assert clerk.focus.text() == "999"


def test_today_discards_typing_and_closes_its_form(clerk):
    start_a_payment(clerk)
    clerk.click("Today")
    clerk.click("Discard")
    assert (clerk.window.unfinished, "Unfinished" in clerk.sees()) == ([], False)
    clerk.open("obrien")
    clerk.click("Take Payment")
    assert clerk.focus.text() == "2,716.76"


def test_continue_says_where_a_form_beyond_its_tab_is(clerk):
    clerk.click("Rate Schedules")
    clerk.click("Change Prices")
    clerk.type("4/1/27")
    clerk.press("Ctrl+W")
    clerk.click("Continue")
    assert "You were working on Change Prices of GS-M. Open it again from here" in clerk.sees()
    clerk.click("Change Prices")
    assert clerk.focus.text() == "4/1/27"
