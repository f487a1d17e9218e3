"""Users, their passwords, and whether they sign in."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from edmond_desk.desk.admin import staff
from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.ui.base.form_screen import FormScreen
from edmond_desk.ui.base.list_form import ListForm
from edmond_desk.ui.widgets.table import Column
from edmond_desk.values.staff import ROLES, User

if TYPE_CHECKING:
    from edmond_desk.ui.window.main_window import Window


class UsersScreen(ListForm[User]):
    def __init__(self, shell: Window) -> None:
        is_on = shell.desk.access().sign_in
        about = "A user is never deleted, since her name stands in the records."
        about += "" if is_on else " Roles count once sign-in is turned on."
        super().__init__(shell, "Users", about, Column("Name"), Column("Role", 190))
        self.refresh()

    def records(self) -> list[User]:
        return staff.list_users(self.desk)

    def cells(self, record: User) -> Sequence[str]:
        return record.name, "No longer works here" if record.retired else ROLES[record.role]

    def form_of(self, record: User | None) -> Form:
        return staff.user_form(record, is_first=not self._records)

    def sections(self, form: Form) -> list[Section]:
        return staff.user_sections(self.chosen, form)

    def store(self, form: Form) -> None:
        staff.save_user(self.desk, self.chosen, form)


class AccessScreen(FormScreen):
    def __init__(self, shell: Window) -> None:
        self._access = shell.desk.access()
        super().__init__(
            shell, "Sign-in", "With sign-in off, everyone is a supervisor, under the computer's user name."
        )
        self.load(staff.access_form(self._access))

    def sections(self, form: Form) -> list[Section]:
        return staff.access_sections(self._access, form)

    def save(self, form: Form) -> None:
        desk = staff.save_access(self.desk, form)
        self.saved()
        self.shell.seat(desk, stay=True)
        self.shell.back(f"Sign-in is {'on' if desk.access().sign_in else 'off'}.")


class PasswordScreen(FormScreen):
    def __init__(self, shell: Window) -> None:
        super().__init__(shell, "Change your password", shell.desk.who)
        self.load({})

    def sections(self, form: Form) -> list[Section]:
        return staff.password_sections()

    def save(self, form: Form) -> None:
        staff.change_password(self.desk, form)
        self.done("Your password is changed.")
