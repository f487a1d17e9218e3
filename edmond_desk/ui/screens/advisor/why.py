"""Why is my bill so high? The causes, beside the page that the customer holds."""

from __future__ import annotations

from typing import TYPE_CHECKING

from edmond_desk.desk.advisor.bill_difference import explain_bill
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.widgets.bill_view import BillView
from edmond_desk.ui.widgets.page_view import PageView
from edmond_desk.ui.widgets.parts import card, row

if TYPE_CHECKING:
    from edmond_desk.ui.window.main_window import Window


class WhyScreen(Screen):
    def __init__(self, shell: Window, account_id: int, bill_id: int) -> None:
        self.explanation = explain_bill(shell.desk, bill_id)
        super().__init__(shell, "Why is this bill different?", self.explanation.heading)
        self.account_id, self.view = account_id, BillView("The causes")
        self.page = PageView(self, self.explanation.page)
        self.view.show_panels(self.explanation.panels)
        self.body.addLayout(row(card(self.view), self.page, spacing=8, stretch=(4, 5)))

    def begin(self) -> None:
        self.page.setFocus()
