"""The returns and notices of change that the bank has sent, with those that need a person first."""

from functools import partial

from edmond_desk.desk.money.bank_drafts import replies
from edmond_desk.desk.money.bank_drafts.reasons import reason_for
from edmond_desk.ui.base import actions
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.widgets import cells
from edmond_desk.ui.widgets.parts import card, label
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values import words
from edmond_desk.values.figures import dollars
from edmond_desk.values.office.bank import BankReply
from edmond_desk.values.refusal import Refusal


class BankReturnsScreen(Screen):
    def __init__(self, shell: Shell) -> None:
        about = "Import each file of returns and notices of change as it comes from your bank."
        super().__init__(shell, actions.BANK_RETURNS.title, about)
        self._replies: list[BankReply] = []
        self.table = Table(
            "Returns and notices of change",
            Column("Received", 110),
            Column("Status", 90),
            Column("Name", 190),
            Column("Reason", 230),
            Column("Amount", 90, figures=True),
            Column("What was done"),
            empty="The bank has returned nothing.",
        )
        self._detail = label()
        self.body.addWidget(card(self.table, self._detail, margin=6, grow=0), 1)
        self.offer(actions.IMPORT, lambda: shell.go(to.FileImport()), "Import a Return File", primary=True)
        self._review = self.offer("Mark as Reviewed", self._mark_reviewed)
        self._open_button = self.offer("Open Account", self.table.choose)
        self._letter = self.offer(actions.PRINT, self._print_letter, "Print Letter")
        self.table.moved.connect(self._show_reply)
        self.table.chosen.connect(lambda place: shell.guard(partial(self._open, place)))
        self.refresh()

    def begin(self) -> None:
        self.table.setFocus()

    def refresh(self) -> None:
        self._replies = replies.list_replies(self.desk)
        self.table.show_records(self._replies, _cells)
        self._show_reply(self.table.current)

    def _show_reply(self, place: int) -> None:
        reply = self._replies[place] if place >= 0 else None
        self._detail.setText(replies.describe_reply(reply) if reply else "")
        self._review.setEnabled(bool(reply and reply.needs_review))
        self._open_button.setEnabled(bool(reply and reply.account_id))
        self._letter.setEnabled(bool(reply and reply.item_id and reply.cents))

    def _print_letter(self) -> None:
        self.shell.go(to.DocumentView(replies.letter_about(self.desk, self._replies[self.table.current])))

    def _open(self, place: int) -> None:
        if (account_id := self._replies[place].account_id) is None:
            raise Refusal("This one matches no draft. Find the customer by name, or ask the bank.")
        self.shell.go(to.BankDraft(account_id))

    def _mark_reviewed(self) -> None:
        command = replies.ReviewReply(self._replies[self.table.current].id)
        self.write(partial(replies.review_reply, self.desk, command), self._reviewed)

    def _reviewed(self, result: replies.ReplyReviewed) -> None:
        self.refresh()
        self.notices.say(f"It is marked as reviewed, which leaves {result.left_to_review or 'none'} to review.")


def _cells(reply: BankReply) -> tuple[str, ...]:
    status, amount = "To review" if reply.needs_review else "Done", dollars(reply.cents) if reply.cents else ""
    return (
        cells.day(reply.received_on),
        status,
        reply.name,
        words.capital(reason_for(reply.code)),
        amount,
        reply.outcome,
    )
