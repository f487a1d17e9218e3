"""One account's bank draft: its enrollment, what is drafted next, and the drafts so far."""

from PySide6.QtWidgets import QWidget

from edmond_desk.desk.core.forms import Form, Reader, Section
from edmond_desk.desk.money.bank_drafts import enrollment_form
from edmond_desk.desk.money.bank_drafts.authorization import authorization_document
from edmond_desk.desk.money.bank_drafts.enrollments import BankDraftSet, set_bank_draft
from edmond_desk.desk.money.bank_drafts.standing import PastDraft, draft_standing
from edmond_desk.ui.base import actions
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.account_form import AccountEditor
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.screens.money.side_panels import KeyFigure
from edmond_desk.ui.widgets import cells
from edmond_desk.ui.widgets.parts import card, column
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values.figures import dollars


class EnrollmentScreen(AccountEditor):
    needs_intervals = False

    def __init__(self, shell: Shell, account_id: int) -> None:
        self._next, beside = KeyFigure(), QWidget()
        columns = Column("Date", 105), Column("Ending", 70), Column("Result"), Column("Amount", 90, figures=True)
        self.table = Table("Drafts so far", *columns, empty="This account has not been drafted.")
        beside.setLayout(column(self._next, card(self.table, margin=6), grow=1))
        super().__init__(shell, account_id, actions.BANK_DRAFT.title, beside)
        self.offer(actions.PRINT, lambda: shell.go(self._authorization()), "Print Authorization")
        self.fill()
        self._show()

    def fill(self) -> None:
        self.load(enrollment_form.bank_draft_form(self.file, self.office.today))

    def sections(self, form: Form) -> list[Section]:
        return [Section("", enrollment_form.bank_draft_section(form, self.file).fields)]

    def refresh(self) -> None:
        super().refresh()
        self._show()

    def _show(self) -> None:
        standing = draft_standing(self.desk, self.account_id)
        self._next.show_figure(
            "Next draft", dollars(standing.next_cents) if standing.next_cents else "None", standing.remark
        )
        self.table.show_records(standing.past, _cells)

    def _authorization(self) -> to.DocumentView:
        return to.DocumentView(authorization_document(self.desk, self.account_id))

    def save(self, form: Form) -> None:
        desk, reader = self.desk, Reader(form)
        command = enrollment_form.read_bank_draft(reader, self.file)
        reader.refuse_if_any()
        if command is None:
            self.done("Nothing was changed.")
        else:
            self.write(lambda: set_bank_draft(desk, command), self._saved)

    def _saved(self, result: BankDraftSet) -> None:
        if not result.needs_signature:
            self.done(result.summary)
            return
        self.saved()
        self.shell.go(self._authorization(), f"{result.summary} Have the customer sign this.", instead=True)


def _cells(draft: PastDraft) -> tuple[str, ...]:
    return cells.day(draft.day), draft.last_four, draft.result, dollars(draft.cents)
