"""Previews the late charges that are due, and posts them."""

from functools import partial

from edmond_desk.desk.money import late_charges
from edmond_desk.desk.money.late_charges import LateCharge, LateChargePreview, LateChargesPosted, PostLateCharges
from edmond_desk.ui.base import actions
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.widgets import cells
from edmond_desk.ui.widgets.parts import Tile, card, row
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values import words
from edmond_desk.values.figures import ZERO, dollars, number


class LateChargesScreen(Screen):
    def __init__(self, shell: Shell) -> None:
        about = (
            f"These are for bills that came due in the last {late_charges.LOOKS_BACK_DAYS} days. "
            "Post the day's mail before you post these."
        )
        super().__init__(shell, actions.LATE_CHARGES.title, about)
        self._charges: tuple[LateCharge, ...] = ()
        self.tiles = [
            Tile(title) for title in ("Late charges to post", "Payments posted today", "Exempt bills skipped")
        ]
        self.table = Table(
            "Late charges",
            Column("Account", 90),
            Column("Name"),
            Column("Bill", 220),
            Column("Due date", 110),
            Column("Charged on", 110, figures=True),
            Column("Rate", 64, figures=True),
            *(Column(title, 110, figures=True) for title in ("Late charge", "Balance now")),
        )
        self.body.addLayout(row(*self.tiles, stretch=(1, 1, 1)))
        self.body.addWidget(card(self.table, margin=6), 1)
        self._post_button = self.offer(actions.ISSUE, self._post, "Post Late Charges", primary=True)
        self._open_button = self.offer("Open Account", self.table.choose)
        self.table.chosen.connect(lambda place: shell.guard(partial(self._open, place)))
        self.refresh()

    def begin(self) -> None:
        self.table.setFocus()

    def refresh(self) -> None:
        if not self.shell.work.is_working_for(self):
            self._enable(False)
            self.run("Calculating late charges", partial(late_charges.preview_late_charges, self.desk), self._show)

    def _enable(self, enabled: bool) -> None:
        for button in (self._post_button, self._open_button):
            button.setEnabled(enabled)

    def _show(self, preview: LateChargePreview) -> None:
        self._charges, (total, payments, exempt) = preview.charges, self.tiles
        total.show_figure(dollars(preview.cents), words.count(len(preview.charges), "bill"))
        payments.show_figure(f"{preview.payments_today:,}")
        exempt.show_figure(f"{preview.exempt_bills:,}")
        self.table.empty = "No late charges are due."
        self.table.show_records(preview.charges, _cells)
        self._enable(bool(preview.charges))

    def _open(self, place: int) -> None:
        self.shell.go(to.AccountLedger(self._charges[place].account.id))

    def _post(self) -> None:
        if not self.shell.work.is_working_for(self):
            work = partial(late_charges.post_late_charges, self.desk, PostLateCharges(self._charges))
            self.run("Posting late charges", work, self._posted, stores=True)

    def _posted(self, result: LateChargesPosted) -> None:
        message = f"Posted {words.count(result.posted, 'late charge')} for {dollars(result.cents)}."
        if result.left_out:
            message += f" Skipped {result.left_out:,} that had changed since the list was made."
        self.done(message)


def _cells(charge: LateCharge) -> tuple[str, ...]:
    overdue = charge.overdue
    return (
        charge.account.number,
        charge.name,
        overdue.bill.memo,
        cells.day(overdue.bill.due_on),
        dollars(overdue.unpaid_cents),
        f"{number(overdue.bill.late_percent or ZERO)}%",
        dollars(overdue.charge_cents),
        dollars(charge.balance_cents),
    )
