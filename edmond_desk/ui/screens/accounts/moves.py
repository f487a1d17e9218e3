"""Moving out, with the final bill beside the read; moving in; and undoing a move-out."""

from __future__ import annotations

from typing import TYPE_CHECKING

from edmond_desk.desk.accounts import move_in, move_out
from edmond_desk.desk.core.forms import REASON, YES, Field, Form, Section
from edmond_desk.desk.output import pdfs
from edmond_desk.ui.screens.accounts.details import AccountForm, NewAccountScreen
from edmond_desk.ui.screens.bills.read import LiveBillScreen
from edmond_desk.ui.screens.output.document import DocumentScreen

if TYPE_CHECKING:
    from edmond_desk.ui.window.main_window import Window


class MoveOutScreen(LiveBillScreen):
    save_as = ("Move out, with the final bill", "Ctrl+Enter")

    def __init__(self, shell: Window, account_id: int) -> None:
        super().__init__(shell, account_id, "Move out or transfer", move_out.MoveOut)
        self.action("Open her new account first", "Ctrl+T", lambda: shell.go(NewAccountScreen(shell, self._live.file)))
        self.place = "end"

    def save(self, form: Form) -> None:
        shell, account_id = self.shell, self._live.file.account.id
        moved = move_out.move_out(self.desk, account_id, form, self._request)
        self.saved()
        said = (
            f"The move-out is recorded. The final bill waits. {moved.held}" if moved.held else "The account is closed."
        )
        shell.back(said)
        if form.get("new_tenant") == YES:
            shell.go(MoveInScreen(shell, account_id), said)
            said += " Esc goes on to the new tenant."
        if moved.bill_id:
            shell.go(
                DocumentScreen(shell, pdfs.issued_document(shell.desk, moved.bill_id, copy=False), account_id), said
            )


class MoveInScreen(AccountForm):
    save_as = ("Open the new account", "Ctrl+S")
    split = 2

    def __init__(self, shell: Window, after_account_id: int) -> None:
        super().__init__(shell, after_account_id, "Move in")
        self.name("Move in", f"At {self.file.premise.address}, after {self.file.customer.name}")
        self.action(
            "Undo the move-out", "Ctrl+G", lambda: shell.go(UndoMoveScreen(shell, after_account_id), instead=True)
        )
        self.load(move_in.move_in_form(self.office, self.file))
        self.place = "name"

    def sections(self, form: Form) -> list[Section]:
        return move_in.move_in_sections(self.office, self.file, form)

    def save(self, form: Form) -> None:
        account_id = move_in.move_in(self.desk, self.file.account.id, form)
        self.saved()
        self.shell.open_account(account_id, "The account is open.")


class UndoMoveScreen(AccountForm):
    save_as = ("Open the account again", "Ctrl+S")

    def __init__(self, shell: Window, account_id: int) -> None:
        super().__init__(shell, account_id, "Undo the move-out")
        self.load({})

    def sections(self, form: Form) -> list[Section]:
        says = (
            "The final bill is cancelled, and a deposit that it applied is held again. Its read waits to be billed. "
            "Check the mailing address afterwards, and move back any deposit that went to another account."
        )
        return [Section("Undo", (Field("says", says, "note"), REASON))]

    def save(self, form: Form) -> None:
        move_out.undo_move_out(self.desk, self.file.account.id, form, self.request)
        self.done("The account is open again.")
