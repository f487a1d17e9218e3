"""New Account and Edit Account."""

from edmond_desk.desk.accounts import account_form
from edmond_desk.desk.accounts.details import AccountEdited, edit_account
from edmond_desk.desk.accounts.new_account import AccountOpened, open_account
from edmond_desk.desk.accounts.people.opening_form import OpeningDesk
from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.desk.core.loader import open_file
from edmond_desk.desk.core.office import current_office
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.account_form import AccountEditor
from edmond_desk.ui.base.form_screen import FormScreen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.screens.accounts.opened import show_opened


class NewAccountScreen(FormScreen):
    save_title = "Open Account"
    split = 4

    def __init__(self, shell: Shell, for_customer_of: int | None = None, for_transfer: bool = False) -> None:
        """`for_transfer` returns to the move-out that is waiting for this account."""
        self._office, self._for_transfer = current_office(shell.desk), for_transfer
        self._opening = OpeningDesk(shell.desk)
        self._existing = open_file(shell.desk, for_customer_of, with_intervals=False)[1] if for_customer_of else None
        subtitle = "For an address that has never had service. For a new tenant at one that has, use Move In."
        if self._existing:
            subtitle = f"For {self._existing.customer.name}, at another address."
        super().__init__(shell, "New Account", subtitle)
        self.load(account_form.new_account_form(self._office, self._existing), for_customer_of)

    def refresh(self) -> None:
        self._office, self._opening = current_office(self.desk), OpeningDesk(self.desk)
        self.form.redraw()

    def sections(self, form: Form) -> list[Section]:
        return account_form.new_account_sections(self._office, form, self._opening, self._existing)

    def save(self, form: Form) -> None:
        desk = self.desk
        command = account_form.read_new_account(form, self._office, self.request, self._existing, self._opening)
        self.write(lambda: open_account(desk, command), self._opened)

    def _opened(self, opened: AccountOpened) -> None:
        self.saved()
        if self._existing and self._for_transfer:
            move_out = to.MoveOutEntry(self._existing.account.id, transfer_to=opened.account_id)
            show_opened(self.shell, opened, move_out, "Now finish the move-out.")
        else:
            show_opened(self.shell, opened, to.AccountOverview(opened.account_id))


class EditAccountScreen(AccountEditor):
    needs_intervals = False
    split = 2

    def __init__(self, shell: Shell, account_id: int) -> None:
        super().__init__(shell, account_id, "Edit Account")
        self.offer("Another Account for This Customer", lambda: shell.go(to.NewAccountEntry(account_id)))
        self.fill()

    def fill(self) -> None:
        self._edited = self.file
        self.load(account_form.edit_form(self.file))

    def refresh(self) -> None:
        super().refresh()
        if (self.file.customer, self.file.premise) != (self._edited.customer, self._edited.premise):
            self.fill()  # They were changed through another account that shares them.

    def sections(self, form: Form) -> list[Section]:
        return account_form.edit_sections(self.office, self.file, form)

    def save(self, form: Form) -> None:
        desk, command = self.desk, account_form.read_edit(form, self.office, self.file)
        self.write(lambda: edit_account(desk, command), self._saved_edit)

    def _saved_edit(self, edited: AccountEdited) -> None:
        shared = ""
        if edited.accounts_affected > 1:
            shared = " The name and contact details apply to all of this customer's accounts."
        self.done(f"The changes are saved.{shared} Bills already issued stay as they were.")
