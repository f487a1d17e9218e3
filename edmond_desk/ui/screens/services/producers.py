"""Customers who generate: the agreements coming up, what is owed, and one agreement's record."""

from __future__ import annotations

from typing import TYPE_CHECKING

from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.desk.services import agreement_forms, producers
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.screens.accounts.details import AccountForm
from edmond_desk.ui.screens.output.document import DocumentScreen
from edmond_desk.ui.widgets.bill_view import BillView
from edmond_desk.ui.widgets.parts import card
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values.figures import money

if TYPE_CHECKING:
    from edmond_desk.ui.window.main_window import Window


class ProducersScreen(Screen):
    menu_key = "F7"

    def __init__(self, shell: Window) -> None:
        super().__init__(shell, "Producers")
        self._listed: list[producers.Standing] = []
        self.table = Table(
            "Producers",
            Column("Account", 90),
            Column("Name"),
            Column("Election", 230),
            Column("Agreement", 250),
            Column("Owed", 110, True),
            Column("Credit banked", 120, True),
        )
        self.body.addWidget(card(self.table, margin=6))
        self.action("Agreement and payout", "Enter", self.table.choose, primary=True)
        self.action("Open the account", "Ctrl+G", self._open_account)
        self.table.chosen.connect(lambda: shell.guard(lambda: shell.go(AgreementScreen(shell, self._chosen))))
        self.refresh()

    @property
    def _chosen(self) -> int:
        return self._listed[self.table.current].file.account.id

    def begin(self) -> None:
        self.table.setFocus()

    def refresh(self) -> None:
        desk = self.desk
        self.work_soon("Listing the producers", lambda progress: producers.list_producers(desk, progress), self._show)

    def _show(self, listed: list[producers.Standing]) -> None:
        self._listed = listed
        self.name("Producers", producers.summary_of(self._listed, self.desk.today()))
        rows = [
            (
                each.file.account.number,
                each.file.customer.name,
                each.election,
                each.next_event + (", suspended" if each.suspension else ""),
                money(each.owed) if each.owed else "",
                money(each.banked) if each.banked else "",
            )
            for each in self._listed
        ]
        self.table.show_rows(rows, max(self.table.current, 0))

    def _open_account(self) -> None:
        if self._listed:
            self.shell.open_account(self._chosen)


class AgreementScreen(AccountForm):
    save_as = ("Record", "Ctrl+S")

    def __init__(self, shell: Window, account_id: int) -> None:
        self.view = BillView("The agreement")
        super().__init__(shell, account_id, "Purchase agreement", card(self.view))
        self._standing = producers.standing_for(self.office, self.file)
        self.action("Election sheet", "Ctrl+P", self._election_sheet)
        self.view.show_panels(agreement_forms.agreement_panels(self._standing))
        self.load({})

    def sections(self, form: Form) -> list[Section]:
        return agreement_forms.action_sections(self.office, self._standing, form)

    def save(self, form: Form) -> None:
        self.done(agreement_forms.act(self.desk, self._standing, form, self.request))

    def _election_sheet(self) -> None:
        sheet = agreement_forms.election_sheet(self.desk, self.file.account.id)
        self.shell.go(DocumentScreen(self.shell, sheet, self.account_id))
