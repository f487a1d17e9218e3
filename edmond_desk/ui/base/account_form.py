"""Forms about one account."""

from PySide6.QtWidgets import QWidget

from edmond_desk.desk.core.loader import open_file
from edmond_desk.ui.base.form_screen import FormScreen
from edmond_desk.ui.base.shell import Shell


class AccountForm(FormScreen):
    needs_intervals = True
    bulky = ("office", "file")

    def __init__(self, shell: Shell, account_id: int, title: str, beside: QWidget | None = None) -> None:
        self.office, self.file = open_file(shell.desk, account_id, self.needs_intervals)
        super().__init__(shell, title, beside=beside)
        self.account_id: int = account_id

    def refresh(self) -> None:
        was = self.file
        self.office, self.file = open_file(self.desk, self.account_id, self.needs_intervals)
        if self.file != was and self.shell.drafts.doubted != self.draft_key:
            self.notices.say("")  # The clerk may just have done what a refusal asked for.
        self.form.redraw()


class AccountEditor(AccountForm):
    """One that overwrites what it shows, and so must not miss another clerk's change."""

    def last_edit(self) -> str:
        return str(self.file.last_edit)

    def refresh(self) -> None:
        super().refresh()
        self.catch_up()
