"""One list of actions, and every way to reach it."""

from collections import Counter

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QApplication

from edmond_desk.ui.base import actions
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.actions import Action
from edmond_desk.ui.window import router

LISTED = [action for _, action in actions.listed()]


def test_no_key_has_two_meanings(themed):
    keys = Counter(QKeySequence(keys).toString() for action in LISTED for keys in action.keys)
    assert len(keys) > 30
    assert "" not in keys
    assert [key for key, uses in keys.items() if uses > 1] == []


def test_the_platforms_keys_keep_their_meaning(themed):
    standard = QKeySequence.StandardKey
    meanings = {standard.Save: actions.SAVE, standard.Print: actions.PRINT, standard.Find: actions.FIND}
    for key, action in meanings.items():
        assert QKeySequence(key) in map(QKeySequence, action.keys)
    taken = {QKeySequence(keys) for action in LISTED for keys in action.keys}
    assert not taken & set(map(QKeySequence, (standard.Undo, standard.Cut, standard.Paste, standard.SelectAll)))


def test_every_action_is_in_one_menu():
    defined = [value for value in vars(actions).values() if isinstance(value, Action)]
    assert Counter(defined) == Counter(LISTED)
    assert len({action.title for action in LISTED}) == len(LISTED)


def test_every_menu_fits_a_small_screen_in_one_column(clerk):
    for name, menu in clerk.window.menus.menus.items():
        assert sum(menu.actionGeometry(entry).height() for entry in menu.actions()) < 700, name


def test_every_destination_has_a_screen_and_every_tab_an_action():
    assert set(router.ROUTES) == {*to.storable(), *to.Step.__subclasses__()}
    assert Counter(action.opens for action in LISTED if action.opens) == Counter(to.storable())


def test_a_menu_grays_what_cannot_be_done_and_its_key_works_later(clerk):
    menu = clerk.window.menus.menus[actions.Menu.FILE]
    menu.popup(clerk.window.pos())
    grayed = {entry.text() for entry in menu.actions() if not entry.isEnabled()}
    menu.close()
    assert ({"Save", "Print", "Lock"} <= grayed, "New Account" in grayed) == (True, False)
    clerk.open("obrien")
    clerk.press("Ctrl+P")
    assert "COPY" in clerk.paper


def test_a_screens_own_actions_are_in_the_menu_bar_and_under_more(clerk):
    clerk.open("obrien")
    clerk.choose("Reprint Last Bill")
    assert "COPY" in clerk.paper
    clerk.click("Back")
    clerk.in_menu_of("More", "Statement")
    assert isinstance(clerk.screen.destination, to.AccountStatement)


def test_a_right_click_offers_the_screens_actions_for_that_row(clerk):
    clerk.open("obrien")
    clerk.click_tab("Bills")
    assert {"Reprint", "Explain Bill", "Copy", "Export This Table"} <= set(clerk.right_click("Jul 2026"))
    clerk.choose_in_menu("Reprint")
    assert "July 2026" in clerk.paper


def test_the_palette_finds_an_action_by_another_word_for_it(clerk):
    clerk.open("obrien")
    clerk.press("Ctrl+Shift+P")
    clerk.type("delinq")
    assert [row[:2] for row in QApplication.activePopupWidget().table.rows] == [("Past Due", "Billing")]
    clerk.press("Return")
    assert clerk.screen.destination == to.PastDue()


def test_the_palette_leaves_out_what_cannot_be_done(clerk):
    clerk.click("Find a Command")
    clerk.type("close tab")
    assert QApplication.activePopupWidget().table.rows == []
    clerk.press("Return", "Esc")
    assert (QApplication.activePopupWidget(), clerk.title) == (None, "Today")


def test_the_palette_knows_the_trades_phrases(clerk):
    clerk.click("Find a Command")
    for phrase, title in {
        "bounced check": "Ledger",
        "waive a late fee": "Ledger",
        "take a payment": "Take Payment",
        "close an account": "Move Out",
        "shut off": "Disconnect or Reconnect",
        "end of day": "Cash Drawer",
    }.items():
        clerk.press("Ctrl+A")
        clerk.type(phrase)
        assert QApplication.activePopupWidget().table.rows[0][0] == title
    clerk.press("Esc")


def test_issue_or_post_posts_a_payment(clerk):
    clerk.open("obrien")
    clerk.click("Take Payment")
    clerk.choose("Issue or Post")
    assert clerk.header.balance.text() == "$0.00"


def test_a_double_click_never_presses_the_button_that_comes_up_under_it(clerk):
    clerk.open("obrien")
    clerk.double_click("Enter Read")
    assert (clerk.title, clerk.header.balance.text()) == ("Enter Read", "$2,716.76")
    assert clerk.focus.accessibleName() == "kWh"


def test_two_quick_clicks_on_a_button_that_stays_both_count(clerk):
    clerk.choose("Holidays")
    clerk.double_click("Next Year")
    assert "Holidays in 2028" in clerk.sees()
