"""Send E-mail: what is waiting, what needs a clerk, and what has gone."""

from collections.abc import Sequence
from functools import partial

from edmond_desk.desk.core.forms import Field, FieldKind, Form, Section
from edmond_desk.desk.mail import outbox_work
from edmond_desk.desk.mail.outbox_work import STATUS_TITLES, DecideEmails, EmailDecision, OutboxLine, OutboxView
from edmond_desk.desk.mail.sending import EmailsSent, SendEmails, send_emails
from edmond_desk.desk.output.pdfs import Document
from edmond_desk.ledger.emails import TO_SEND, UNDELIVERED, Email
from edmond_desk.ui.base import actions
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.form_screen import FormScreen
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.widgets.parts import Level, Tile, card, label, row, show_text
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values import typed, words
from edmond_desk.values.period import RevenueMonth


def start_sending(screen: Screen, command: SendEmails) -> None:
    """It goes on while the clerk works elsewhere."""
    shell, desk = screen.shell, screen.desk

    def report(result: EmailsSent) -> None:
        if shell.is_showing(screen):
            screen.refresh()
        shell.say(result.summary, Level.WARNING if result.stopped or result.failures else Level.NOTE)

    shell.work.refuse_if_busy()
    shell.work.start_lasting("Sending e-mail", partial(send_emails, desk, command), report)


class OutboxScreen(Screen):
    def __init__(self, shell: Shell) -> None:
        about = "Bills, notices and receipts wait here for the customers who have chosen e-mail."
        super().__init__(shell, actions.OUTBOX.title, about)
        self._lines: list[OutboxLine] = []
        self._to_print: list[Email] = []
        self._waiting, self._to_review = Tile("Waiting to be sent"), Tile("Not delivered")
        columns = Column("Account", 84), Column("Name", 170), Column("Message", 230), Column("To")
        self.table = Table("Outbox", *columns, Column("Status", 124), Column("Last tried", 180), empty="Loading…")
        self._detail = label()
        self._detail.setProperty("notice", "note")
        self.body.addLayout(row(self._waiting, self._to_review, stretch=(1, 1)))
        self.body.addWidget(card(self.table, self._detail, margin=8, grow=0), 1)
        self._send = self.offer("Send Messages", lambda: start_sending(self, SendEmails()), primary=True)
        self._print = self.offer(actions.PRINT, self._print_bills, "Print Undelivered Bills")
        self._again = self.offer("Try Again", partial(self._decide, EmailDecision.TRY_AGAIN))
        self._paper = self.offer("Use Paper Instead", partial(self._decide, EmailDecision.USE_PAPER))
        self._dismiss = self.offer("Mark as Dealt With", partial(self._decide, EmailDecision.DEALT_WITH))
        self._options = self.offer_more("Correct the Address", self._correct_address)
        self.offer_more("Send a Month's Bills", lambda: shell.push(MonthOfEmailScreen(shell, self)))
        self.offer_more(actions.TEST_MESSAGE)
        self.table.moved.connect(self._show_line)
        self.table.chosen.connect(lambda place: shell.guard(partial(self._open, place)))
        self._show_line(-1)
        self.refresh()

    @property
    def _chosen(self) -> Email:
        return self._lines[self.table.current].email

    def begin(self) -> None:
        self.table.setFocus()

    def refresh(self) -> None:
        desk = self.desk
        self.run("", lambda _: outbox_work.outbox_view(desk), self._show)

    def _show(self, view: OutboxView) -> None:
        self._lines, waiting = [*view.to_review, *view.to_send, *view.finished], len(view.to_send)
        self._to_print = [line.email for line in view.to_review if line.email.bill_id and not line.email.is_copy]
        self._waiting.show_figure(f"{waiting:,}")
        printing = f"{words.count(len(self._to_print), 'bill')} to print" if self._to_print else ""
        self._to_review.show_figure(f"{len(view.to_review):,}", printing)
        self._send.rename(f"Send {words.count(waiting, 'Message')}" if waiting else "Send Messages")
        self._print.setVisible(bool(self._to_print))
        self.table.empty = "Nothing has been e-mailed yet. A customer chooses e-mail under Billing Options."
        self.table.show_records(self._lines, _cells)
        self._show_line(self.table.current)

    def _show_line(self, place: int) -> None:
        email = self._lines[place].email if place >= 0 else None
        show_text(self._detail, email.remark if email else "")
        self._again.setVisible(bool(email and email.status in UNDELIVERED))
        self._paper.setVisible(bool(email and email.status in TO_SEND))
        self._dismiss.setVisible(bool(email and email.needs_review))
        self._options.setVisible(bool(email))

    def _open(self, place: int) -> None:
        self.shell.go(to.AccountEmail(self._lines[place].email.account_id))

    def _correct_address(self) -> None:
        self.shell.go(to.BillingOptions(self._chosen.account_id))

    def _decide(self, decision: EmailDecision) -> None:
        def decided(_: object) -> None:
            self.refresh()
            self.notices.say(f"{email.title} has been {words.lower(decision)}.")

        email = self._chosen
        self.write(partial(outbox_work.decide_emails, self.desk, DecideEmails((email.id,), decision)), decided)

    def _print_bills(self) -> None:
        desk, emails = self.desk, self._to_print

        def printed(document: Document, pieces: Sequence[int]) -> None:
            if len(set(pieces)) == len(document.piece_pages):
                command = DecideEmails(tuple(email.id for email in emails), EmailDecision.PRINTED)
                self.write(partial(outbox_work.decide_emails, desk, command), lambda _: None)

        self.fetch(
            "Preparing the bills",
            partial(outbox_work.paper_bills, desk, emails),
            lambda document: self.shell.go(to.DocumentView(document, partial(printed, document))),
        )


class MonthOfEmailScreen(FormScreen):
    save_action, save_title = actions.ISSUE, "Send the Bills"

    def __init__(self, shell: Shell, outbox: OutboxScreen) -> None:
        about = "This also sends the bills that were issued before their customers chose e-mail. None goes twice."
        super().__init__(shell, "Send a Month's Bills", about)
        self._outbox = outbox
        self.load({"month": RevenueMonth.of(self.desk.today()).label})

    def sections(self, form: Form) -> list[Section]:
        return [Section("", (Field("month", "Revenue month", FieldKind.MONTH),))]

    def save(self, form: Form) -> None:
        start_sending(self._outbox, SendEmails(typed.parse_month(form["month"])))
        self.done("")


def _cells(line: OutboxLine) -> tuple[str, ...]:
    email = line.email
    tried = outbox_work.when_tried(email)
    return line.account, line.name, email.title, email.address, STATUS_TITLES[email.status], tried
