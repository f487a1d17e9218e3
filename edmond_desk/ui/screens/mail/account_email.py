"""What has been e-mailed for one account, and a copy of a bill or receipt for any address."""

from functools import partial

from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.desk.mail import mail_form, outbox_work
from edmond_desk.desk.mail.outbox_work import STATUS_TITLES, CopyQueued
from edmond_desk.desk.mail.rules import MailServer
from edmond_desk.desk.mail.sending import SendEmails
from edmond_desk.desk.mail.smtp import MailConnection
from edmond_desk.ledger.emails import Email
from edmond_desk.ui.base import actions
from edmond_desk.ui.base.account_form import AccountForm
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.screens.mail.outbox import start_sending
from edmond_desk.ui.widgets.parts import TextRole, card, label, show_text
from edmond_desk.ui.widgets.table import Column, Table

_FORM_HEIGHT = 104


class AccountEmailScreen(AccountForm):
    needs_intervals = False
    save_action, save_title = actions.ISSUE, "E-mail the Copy"

    def __init__(self, shell: Shell, account_id: int, bill_id: int | None = None, entry_id: int | None = None) -> None:
        super().__init__(shell, account_id, actions.EMAIL_COPY.title)
        self._emails: list[Email] = []
        columns = Column("Message", 280), Column("To"), Column("Status", 130), Column("When", 190)
        self.table = Table("E-mail for this account", *columns, empty="Nothing has been e-mailed for this account.")
        self._detail = label(role=TextRole.HINT)
        self.form.setFixedHeight(_FORM_HEIGHT)
        self.body.addWidget(card(self.table, self._detail, margin=6, grow=0), 1)
        self.table.moved.connect(
            lambda place: show_text(self._detail, self._emails[place].remark if place >= 0 else "")
        )
        self.load(mail_form.copy_form(self.file, bill_id, entry_id), bill_id, entry_id)
        self._list()

    def sections(self, form: Form) -> list[Section]:
        return mail_form.copy_sections(self.file)

    def refresh(self) -> None:
        super().refresh()
        self._list()

    def _list(self) -> None:
        self._emails = outbox_work.emails_of(self.desk, self.account_id)
        self.table.show_records(self._emails, _cells)
        show_text(self._detail, self._emails[0].remark if self._emails else "")

    def save(self, form: Form) -> None:
        command = mail_form.read_copy(form, self.file, self.request)
        MailConnection(self.office.utility, self.office.policy(MailServer))  # Refuses if nothing can be sent from here.
        self.shell.work.refuse_if_busy()
        self.write(partial(outbox_work.queue_copy, self.desk, command), self._queued)

    def _queued(self, queued: CopyQueued) -> None:
        self.saved()
        self._list()
        start_sending(self, SendEmails(email_id=queued.email_id))


def _cells(email: Email) -> tuple[str, ...]:
    return email.title, email.address, STATUS_TITLES[email.status], outbox_work.when_tried(email)
