"""Accounts that are past due: late charges, notices, the cutoff list and its orders."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date
from functools import partial
from typing import TYPE_CHECKING

from edmond_desk.desk.accounts import arrears, disconnect_form, disconnects, notices
from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.desk.core.loader import open_file
from edmond_desk.desk.money import fees, late_charges
from edmond_desk.desk.output import papers
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.screens.accounts.account import AccountScreen
from edmond_desk.ui.screens.accounts.details import AccountForm
from edmond_desk.ui.screens.output.document import DocumentScreen
from edmond_desk.ui.widgets.parts import card
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values import words
from edmond_desk.values.figures import dollars
from edmond_desk.values.refusal import Refusal

if TYPE_CHECKING:
    from edmond_desk.ui.window.main_window import Window


class PastDueScreen(Screen):
    menu_key = "Ctrl+3"

    def __init__(self, shell: Window) -> None:
        super().__init__(shell, "Past due")
        self._listed: list[arrears.Arrears] = []
        self.table = Table(
            "Past due",
            Column("Account", 84),
            Column("Name"),
            Column("Service address", 200),
            Column("Past due", 104, True),
            Column("Since", 110),
            Column("Where it stands", 320),
        )
        self.body.addWidget(card(self.table, margin=6))
        self.action("Open the account", "Enter", self.table.choose, primary=True)
        self.action("Late charges", "Ctrl+L", lambda: shell.go(LateChargesScreen(shell)))
        self.action("All notices", "Ctrl+T", lambda: self._notices(self._listed))
        self.action("This notice", "Ctrl+G", lambda: self._notices(self._listed[self.table.current :][:1]))
        self._order = self.action(
            "Disconnect", "Ctrl+R", lambda: shell.go(OrderScreen(shell, self._listed[self.table.current].account.id))
        )
        self._order.hide()
        self.action("Print the list", "Ctrl+P", self._print)
        self.table.chosen.connect(lambda place: shell.go(AccountScreen.of(shell, self._listed[place].account.id)))
        self.table.moved.connect(
            lambda place: self._order.rename(
                "Reconnect" if self._listed[place].stage == "disconnected" else "Disconnect"
            )
        )
        self.refresh()

    def begin(self) -> None:
        self.table.setFocus()

    def refresh(self) -> None:
        self.work_soon("Finding what is past due", partial(arrears.list_arrears, self.desk), self._show)

    def _show(self, listed: list[arrears.Arrears]) -> None:
        chosen = self._listed[self.table.current].account.id if self._listed else None
        self._listed = listed
        self.name(
            "Past due",
            f"{dollars(sum(each.past_due_cents for each in listed))} is past due."
            if listed
            else "Nothing is past due.",
        )
        self._order.setVisible(bool(listed))
        self.table.show_records(
            listed,
            lambda each: (
                each.account.number,
                each.name,
                each.address,
                dollars(each.past_due_cents),
                words.day(each.since) if each.since else "",
                arrears.status_of(each),
            ),
            next((at for at, each in enumerate(listed) if each.account.id == chosen), 0),
        )

    def _notices(self, listed: list[arrears.Arrears]) -> None:
        shell, ids = self.shell, [each.account.id for each in listed]
        shell.work.run(
            "Writing notices",
            partial(notices.write_notices, self.desk, ids),
            lambda written: shell.go(DocumentScreen(shell, written.document, on_output=partial(self._record, written))),
        )

    def _record(self, written: notices.WrittenNotices, pieces: Sequence[int]) -> None:
        notices.record_notices(self.desk, notices.RecordNotices(tuple(written.notices[piece] for piece in pieces)))

    def _print(self) -> None:
        shell, desk, listed = self.shell, self.desk, self._listed
        shell.work.run(
            "Making the list",
            lambda progress: papers.report_document(
                desk, arrears.arrears_report("Past due", listed, desk.today()), progress
            ),
            lambda pages: shell.go(DocumentScreen(shell, pages)),
        )


class LateChargesScreen(Screen):
    def __init__(self, shell: Window) -> None:
        super().__init__(shell, "Late charges")
        self._charges: list[late_charges.LateCharge] = []
        self.table = Table(
            "Late charges",
            Column("Account", 84),
            Column("Name"),
            Column("Bill"),
            Column("Was due", 110),
            *(Column(title, 110, True) for title in ("Unpaid then", "Late charge", "Balance now")),
        )
        self.body.addWidget(card(self.table, margin=6))
        self.action("Post them", "Ctrl+Enter", self._post, primary=True)
        self.action("Open the account", "Enter", self.table.choose)
        self.table.chosen.connect(lambda place: shell.go(AccountScreen.of(shell, self._charges[place].account.id)))
        self.refresh()

    def begin(self) -> None:
        self.table.setFocus()

    def refresh(self) -> None:
        self.work_soon("Working out late charges", partial(late_charges.preview_late_charges, self.desk), self._show)

    def _show(self, batch: late_charges.LateChargePreview) -> None:
        self._charges = list(batch.charges)
        self.name("Late charges", f"{words.count(len(batch.charges), 'late charge')} for {dollars(batch.cents)}.")
        taken = words.count(batch.payments_today, "payment")
        self.notices.say(f"Post the day's mail first: {taken} posted today so far." if batch.charges else "")
        self.table.show_records(
            batch.charges,
            lambda each: (
                *(
                    each.account.number,
                    each.name,
                    each.overdue.bill.memo,
                    words.day(each.overdue.bill.due_on or date.min),
                ),
                *map(dollars, (each.overdue.unpaid_cents, each.overdue.charge_cents, each.balance_cents)),
            ),
        )

    def _post(self) -> None:
        if not self._charges:
            raise Refusal("No late charge is due.")
        if not self.shell.work.holds_screen:
            self.shell.work.run(
                "Posting late charges",
                partial(late_charges.post_late_charges, self.desk, late_charges.PostLateCharges(tuple(self._charges))),
                self._posted,
                stores=True,
            )

    def _posted(self, counts: late_charges.LateChargesPosted) -> None:
        left = f" {counts.left_out:,} had changed since they were listed, and were left out." if counts.left_out else ""
        self.shell.back(f"{words.count(counts.posted, 'late charge')} posted.{left}")


class OrderScreen(AccountForm):
    save_as = ("Give the order", "Ctrl+S")

    def __init__(self, shell: Window, account_id: int) -> None:
        self._fees, self._kind = (
            fees.list_fees(shell.desk),
            disconnects.order_kind(open_file(shell.desk, account_id)[1], shell.desk.today()),
        )
        super().__init__(shell, account_id, self._kind.capitalize())
        self.load({}, self._kind)

    def sections(self, form: Form) -> list[Section]:
        return disconnect_form.order_sections(self.file, self._kind, self.office.today, self._fees)

    def save(self, form: Form) -> None:
        command = disconnect_form.read_order(form, self.file.account.id, self._kind, self.request)
        paper_id = disconnects.give_order(self.desk, command).paper_id
        self.saved()
        screen = DocumentScreen(self.shell, papers.kept_document(self.desk, paper_id, copy=False), self.account_id)
        self.shell.go(screen, "The order is recorded.", instead=True)
