"""The drawer, and the batch of mailed checks that goes into it."""

from __future__ import annotations

from typing import TYPE_CHECKING
from uuid import uuid4

import msgspec

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.money import check_batch, check_batch_form, drawer, drawer_form
from edmond_desk.desk.output.papers import report_document
from edmond_desk.desk.output.pdfs import Document
from edmond_desk.desk.reports import catalog
from edmond_desk.ledger.tender import TENDERS
from edmond_desk.rating.bill import Panel
from edmond_desk.ui.base.form_screen import FormScreen
from edmond_desk.ui.screens.output.document import DocumentScreen
from edmond_desk.ui.widgets.bill_view import BillView
from edmond_desk.ui.widgets.parts import card, label
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values.figures import dollars

if TYPE_CHECKING:
    from edmond_desk.ui.window.main_window import Window


_OF_THE_BATCH = ("control", "received")
_MAILED = "Mailed checks"


class DrawerScreen(FormScreen):
    menu_key = "Ctrl+2"
    save_as = ("Close the drawer", "Ctrl+S")

    def __init__(self, shell: Window) -> None:
        self.view, self._request = BillView("What the drawer holds"), uuid4().hex
        self._drawers = drawer.open_drawers(shell.desk)
        super().__init__(
            shell,
            "Drawer",
            "Count the cash, with the change fund. Any difference is posted as over or short.",
            card(self.view),
        )
        self.action(_MAILED, "Ctrl+G", lambda: shell.go(MailedScreen(shell)))
        self.action("Today's report", "Ctrl+P", lambda: shell.go(DocumentScreen(shell, self._report())))
        self.form.edited.connect(self._show)
        self.load({})
        self._show()
        self._warn()

    @property
    def _drawer(self) -> drawer.Drawer:
        return self._drawers[self.form.values().get("clerk", self.desk.who)]

    def sections(self, form: Form) -> list[Section]:
        return drawer_form.drawer_sections(self._drawers, form)

    def refresh(self) -> None:
        self._drawers = drawer.open_drawers(self.desk)
        self.form.redraw()
        self._show()
        self._warn()

    def _warn(self) -> None:
        if _MAILED in self.shell.drafts.titles:
            self.notices.say(
                "Mailed checks are keyed but not posted, and are not in this drawer. See Ctrl+G.", "warning"
            )

    def _show(self) -> None:
        rows = tuple((name, dollars(self._drawer.cents(tender))) for tender, name in TENDERS.items())
        self.view.show_panels([Panel(self._drawer.clerk, rows)])

    def _report(self) -> Document:
        return report_document(self.desk, catalog.day_report(self.desk, self.desk.today()))

    def save(self, form: Form) -> None:
        command = drawer_form.read_drawer_count(form, self._drawer, self._request)
        said = drawer.verdict(drawer.close_drawer(self.desk, command).over_cents)
        self.saved()
        self.shell.housekeeping.back_up_the_day()
        self.shell.go(DocumentScreen(self.shell, self._report()), f"It is closed. {said}", instead=True)


class MailedScreen(FormScreen):
    save_as = ("Post the batch", "Ctrl+S")

    def __init__(self, shell: Window) -> None:
        self._office, self._request = current_office(shell.desk), uuid4().hex
        self._keyed: list[check_batch.MailedCheck] = []
        self._payer: tuple[str, AccountFile | None] = ("", None)
        self.table = Table(
            "Checks keyed", Column("Account", 84), Column("Name"), Column("Check", 84), Column("Amount", 104, True)
        )
        self._standing = label(role="heading")
        about = "Enter after the check's number adds it. Nothing is posted until the batch meets its control total."
        super().__init__(shell, _MAILED, about, card(self._standing, self.table, margin=8, grow=1))
        self.action("Go to the list", "Ctrl+L", self.table.setFocus)
        self.action("Take this check out", "Ctrl+G", self._take_out)
        self.load({})
        self._keyed = msgspec.json.decode(self.draft().get("checks", "[]"), type=list[check_batch.MailedCheck])
        self.form.finished.connect(lambda: shell.guard(self._add))
        self.form.edited.connect(self._count)
        self._list()

    def _file(self, form: Form) -> AccountFile | None:
        if (text := form.get("account", "")) != self._payer[0]:
            self._payer = text, check_batch_form.payer(self.desk, text)
        return self._payer[1]

    def sections(self, form: Form) -> list[Section]:
        return check_batch_form.check_batch_sections(self._office.today, self._file(form), self._keyed, form)

    def unsaved(self) -> Form:
        return {**super().unsaved(), **({"checks": msgspec.json.encode(self._keyed).decode()} if self._keyed else {})}

    def _add(self) -> None:
        form = self.form.values()
        self._keyed.append(check_batch_form.read_check(form, self._file(form), self._keyed))
        self.form.load({}, {key: form[key] for key in _OF_THE_BATCH})
        self.notices.say("")
        self._list()
        self.form.focus("account")

    def _take_out(self) -> None:
        if self._keyed:
            del self._keyed[self.table.current]
            self._list()

    def _list(self) -> None:
        self.table.show_rows(
            [(each.account, each.name, each.number, dollars(each.cents)) for each in self._keyed], len(self._keyed)
        )
        self._count()

    def _count(self) -> None:
        self._standing.setText(f"{len(self._keyed)} for {dollars(sum(check.cents for check in self._keyed))}")

    def save(self, form: Form) -> None:
        if form["account"].strip():
            self._add()
        command = check_batch_form.read_check_batch(form, self._keyed, self.desk.today(), self._request)
        self.done(f"The batch of {dollars(check_batch.post_check_batch(self.desk, command).cents)} is posted.")
