"""What holds on every screen."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QCheckBox, QComboBox, QLabel, QLineEdit, QTextBrowser

from edmond_desk.ui.base import actions
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.widgets import theme
from edmond_desk.ui.widgets.parts import Button
from edmond_desk.ui.widgets.table import Table
from tests.desk_tasks import bill_month, open_account

LISTED = [action for _, action in actions.listed()]


def faults_of(clerk):
    window, screen = clerk.window, clerk.screen
    kinds = QLineEdit, QComboBox, QCheckBox, Table, Button, QTextBrowser
    showing = [widget for kind in kinds for widget in window.findChildren(kind) if widget.isVisible()]
    labels = [label for label in window.findChildren(QLabel) if label.isVisible()]
    buttons = [button for button in screen.findChildren(Button) if button.isVisible()]
    offered = [offer.action for offer in screen.available()]
    checks = {
        "widens the window": (window.width(), window.height()) != (1366, 700),
        "is too tall": screen.minimumSizeHint().height() > screen.height(),
        "opens another window": [top for top in QApplication.topLevelWidgets() if top.isVisible()] != [window],
        "has no name": [type(widget) for widget in showing if not widget.accessibleName()],
        "takes markup": [label.text() for label in labels if label.textFormat() != Qt.TextFormat.PlainText],
        "is cut off": [label.text() for label in labels if label.height() < label.heightForWidth(label.width())],
        "is squeezed": [button.text() for button in buttons if button.width() < button.sizeHint().width()],
        "has keys of its own": [action.title for action in offered if action.keys and action not in LISTED],
        "offers an action twice": len(offered) != len(set(offered)),
    }
    return {fault: found for fault, found in checks.items() if found}


@pytest.mark.parametrize("menu", dict.fromkeys(menu for menu, action in actions.listed() if action.opens))
def test_every_screen_opens_from_its_menu_fits_and_is_named(clerk, menu):
    faults = {}
    for action in (action for its_menu, action in actions.listed() if its_menu == menu and action.opens):
        if action.needs_water:  # Its own test opens it on an account with water.
            continue
        if issubclass(action.opens, to.AccountDestination):
            clerk.open("tallgrass dairy")
        clerk.choose(action.title, listed=True)
        if isinstance(clerk.screen.destination, action.opens):
            faults[action.title] = faults_of(clerk)
        else:  # It does not apply to this account or office, and says why.
            assert [level for level, _ in clerk.screen.notices.shown] == ["error"], action.title
        clerk.press("F3")
        assert clerk.focus is clerk.window.search
    assert faults
    assert {title: found for title, found in faults.items() if found} == {}


def test_markup_in_a_name_stays_text(sit_at, desk):
    name = '<h1>Ann</h1> &amp; <img src="x">'
    bill_month(desk, open_account(desk, name=name, note=name), "2026-01", kwh=20000, kw=70)
    clerk = sit_at(desk)
    clerk.find("ann")
    assert "&lt;h1&gt;" in clerk.screen.table.model().index(0, 1).data(Qt.ItemDataRole.ToolTipRole)
    clerk.press("Return")
    assert (clerk.sees().count(name), clerk.tabs[1][:20]) == (2, name[:20])
    assert "&lt;h1&gt;" in clerk.window.frame.tabs.tabToolTip(1)


def test_the_dark_theme_reaches_the_bill(clerk, themed):
    clerk.open("obrien")
    clerk.click_tab("Bills")
    try:
        theme.apply(themed, dark=True)
        clerk.settle()
        assert theme.DARK.muted in clerk.screen.view.text.toHtml()
        assert clerk.window.grab().toImage().pixelColor(190, 400).name() == theme.DARK.window
    finally:
        theme.apply(themed, dark=False)
