"""Corrections: saying what was wrong, and confirming old beside new."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.desk.core.loader import open_file
from edmond_desk.desk.corrections import cancellation, confirmation, factor, mistakes
from edmond_desk.desk.output.pdfs import Document
from edmond_desk.desk.services import assignments
from edmond_desk.ui.base.form_screen import FormScreen
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.screens.accounts.details import AccountEditor
from edmond_desk.ui.screens.output.document import DocumentScreen
from edmond_desk.ui.widgets.parts import card, label
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values import words
from edmond_desk.values.figures import dollars, from_cents, signed
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.refusal import Refusal

if TYPE_CHECKING:
    from edmond_desk.ui.window.main_window import Window


def review(shell: Window, correction: confirmation.Correction, done: Callable[[], object]) -> None:
    """`done` is called once it is confirmed, on the screen that she came from."""
    desk, account_id = shell.desk, shell.current.account_id
    shell.work.run(
        "Finding every bill that changes",
        lambda progress: confirmation.preview(desk, correction, progress),
        lambda preview: shell.go(ConfirmScreen(shell, correction, preview, done, account_id)),
    )


class ConfirmScreen(Screen):
    def __init__(
        self,
        shell: Window,
        correction: confirmation.Correction,
        preview: confirmation.Preview,
        done: Callable[[], object],
        account_id: int | None,
    ) -> None:
        super().__init__(shell, "Old beside new", preview.what)
        self._correction, self._preview, self._done, self.account_id = correction, preview, done, account_id
        self.table = Table(
            "Bills that change",
            Column("Account", 84),
            Column("What", 200),
            Column("Why"),
            *(Column(title, 104, True) for title in ("Was", "Now", "Difference")),
        )
        self._why = label(role="muted")
        self.body.addWidget(card(label(preview.summary, "heading"), self.table, self._why, margin=10, grow=1))
        self.action(
            "Confirm, and rebill" if preview.bills else "Correct the record", "Ctrl+Enter", self._confirm, primary=True
        )
        self.table.moved.connect(lambda place: self._why.setText(f"{preview.differences[place].why}."))
        self.table.show_records(
            preview.differences,
            lambda each: (
                each.account,
                each.what,
                each.why,
                dollars(each.old),
                dollars(each.new),
                signed(from_cents(each.new - each.old)),
            ),
        )
        self.notices.say("Nothing is changed until you confirm. The old bills stay on record, marked as cancelled.")

    def begin(self) -> None:
        self.table.setFocus()

    def _confirm(self) -> None:
        if self.shell.current is self and not self.shell.work.holds_screen:
            desk, correction, seen = self.desk, self._correction, self._preview
            self.shell.work.run(
                "Rebilling",
                lambda progress: confirmation.confirm(desk, correction, seen, progress),
                self._confirmed,
                stores=True,
            )

    def _confirmed(self, letters: Document | None) -> None:
        shell, account_id, done = self.shell, self.account_id, self._done
        said = f"{words.count(self._preview.bills, 'bill')} cancelled and rebilled."
        shell.back()
        done()
        if letters:
            shell.go(DocumentScreen(shell, letters, account_id), said)


class CorrectScreen(AccountEditor):
    save_as = ("Show what changes", "Ctrl+S")

    def __init__(self, shell: Window, account_id: int) -> None:
        if not mistakes.kinds_for(open_file(shell.desk, account_id)[1]):
            raise Refusal("This account has no read or bill to correct yet.")
        super().__init__(shell, account_id, "Correct the past")
        self.form.edited.connect(self._name_button)
        self.fill()

    def fill(self) -> None:
        self.load(assignments.service_form(self.office, self.file))
        self._name_button()

    def sections(self, form: Form) -> list[Section]:
        return mistakes.mistake_sections(self.office, self.file, form)

    def _name_button(self) -> None:
        self.save_button.rename("Cancel the bill" if self.form.values().get("kind") == "cancel" else self.save_as[0])

    def save(self, form: Form) -> None:
        if form.get("kind") == "cancel":
            cancellation.cancel_bill(self.desk, self.file.account.id, self.file.periods[-1].id, form, self.request)
            self.done("The bill is cancelled, and its reads wait to be billed again.")
        else:
            review(
                self.shell,
                mistakes.of_account(self.file.account.id, form),
                lambda: self.done("The record is corrected."),
            )


class CorrectFactorScreen(FormScreen):
    save_as = ("Show what changes", "Ctrl+S")

    def __init__(self, shell: Window, month: RevenueMonth) -> None:
        self._month, self._billed = month, factor.billed_factors(shell.desk, month)
        super().__init__(
            shell, f"Correct a factor of {month.label}", "Every account that was billed on it is rebilled."
        )
        self.load({}, month)

    def sections(self, form: Form) -> list[Section]:
        return factor.factor_sections(self._billed)

    def save(self, form: Form) -> None:
        review(self.shell, factor.of_factor(self._month, form), lambda: self.done("The factor is corrected."))
