"""Keys the day's mailed checks, and posts them together."""

import msgspec
from PySide6.QtWidgets import QWidget

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.forms import Form, Reader, Section
from edmond_desk.desk.money.cashiering.check_batch import CheckBatchPosted, MailedCheck, off_by, post_check_batch
from edmond_desk.desk.money.cashiering.check_batch_form import (
    BATCH_KEYS,
    check_batch_sections,
    payer,
    read_check,
    read_check_batch,
)
from edmond_desk.ui.base import actions
from edmond_desk.ui.base.form_screen import FormScreen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.screens.money.side_panels import KeyFigure
from edmond_desk.ui.widgets.parts import card, column
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values import words
from edmond_desk.values.figures import dollars
from edmond_desk.values.refusal import Refusal

_CHECK = "check."
"""With its place, the draft's key for a check. Each has its own, so that one bad value cannot lose them all."""


class CheckBatchScreen(FormScreen):
    save_action, save_title = actions.ISSUE, "Post Batch"

    def __init__(self, shell: Shell) -> None:
        self._checks: list[MailedCheck] = []
        self._payer: tuple[str, AccountFile | None] = ("", None)
        self.key_figure = KeyFigure()
        columns = Column("Account", 90), Column("Name"), Column("Check", 90), Column("Amount", 110, figures=True)
        self.table = Table("Checks in the batch", *columns, empty="No checks have been added yet.")
        beside = QWidget()
        beside.setLayout(column(self.key_figure, card(self.table, margin=6), grow=1))
        about = "Nothing is posted until the checks add up to the control total."
        super().__init__(shell, actions.CHECK_BATCH.title, about, beside)
        self.offer("Add Check", self._add)
        self._remove_button = self.offer("Remove Check", self._remove)
        self.load({})
        kept = (text for key, text in self.draft().items() if key.startswith(_CHECK))
        self._checks = [msgspec.json.decode(text, type=MailedCheck) for text in kept]
        self.form.finished.connect(lambda: shell.guard(self._add))
        self.form.edited.connect(self._show_total)
        self._list()

    def sections(self, form: Form) -> list[Section]:
        return check_batch_sections(self.desk.today(), self._file(form), self._checks, form)

    def _file(self, form: Form) -> AccountFile | None:
        if (text := form.get("account", "")) != self._payer[0]:
            self._payer = text, payer(self.desk, text)
        return self._payer[1]

    def refresh(self) -> None:
        self._payer = "", None
        self.form.redraw()

    def unsaved(self) -> Form:
        checks = {f"{_CHECK}{place}": msgspec.json.encode(check).decode() for place, check in enumerate(self._checks)}
        return {**super().unsaved(), **checks}

    def clear(self) -> None:
        super().clear()
        self._checks = []
        self._list()

    def _add(self) -> None:
        form = self.form.values()
        self._checks.append(read_check(form, self._file(form), self._checks, self.desk.today()))
        self.form.load({}, {key: form[key] for key in BATCH_KEYS})
        self.notices.say("")
        self._list()
        self.shell.drafts.store()  # At once, so that a power cut loses no check.
        self.form.focus("account")

    def _remove(self) -> None:
        if self.table.current < 0:
            raise Refusal("Choose the check to remove from the list.")
        check = self._checks.pop(place := self.table.current)
        if not check.continues and self._checks[place:]:  # What is left of it must not join the check before.
            self._checks[place] = msgspec.structs.replace(self._checks[place], continues=False)
        self.notices.say(f"Check {check.number} for {dollars(check.cents)} was removed from the batch.")
        self._list()

    def _list(self) -> None:
        rows = [(check.account, check.name, check.number, dollars(check.cents)) for check in self._checks]
        self.table.show_rows(rows, len(rows))
        self._remove_button.setEnabled(bool(rows))
        self._show_total()
        self.keep_draft()

    def _show_total(self) -> None:
        cents, control = sum(check.cents for check in self._checks), Reader(self.form.values()).cents("control")
        if not control:
            detail = "Enter the control total."
        elif cents == control:
            detail = "This matches the control total."
        else:
            detail = f"This is {off_by(cents, control)}."
        checks = words.count(sum(not check.continues for check in self._checks), "check")
        self.key_figure.show_figure(f"Total of {checks}", dollars(cents), detail)

    def save(self, form: Form) -> None:
        if any(form[key].strip() for key in ("account", "amount", "number")):
            self._add()
        desk, command = self.desk, read_check_batch(form, self._checks, self.desk.today(), self.request)
        self.write(lambda: post_check_batch(desk, command), self._posted)

    def _posted(self, posted: CheckBatchPosted) -> None:
        """It stays, ready for the next batch. The tab behind it may show some customer's change due."""
        self.saved()
        self._checks = []
        self.load({})
        self._list()
        self.notices.say(f"The batch of {words.count(posted.checks, 'check')} for {dollars(posted.cents)} is posted.")
        self.form.focus()
