"""Users, their passwords, and whether they sign in."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtWidgets import QFrame

from edmond_desk.desk.admin import recovery, staff, staff_form
from edmond_desk.desk.admin.recovery_page import ADVICE, recovery_page
from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.desk.core.session import Desk
from edmond_desk.ui.base import actions
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.form_screen import FormScreen
from edmond_desk.ui.base.list_form import ListForm
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.widgets.parts import TextRole, card, label
from edmond_desk.ui.widgets.table import Column
from edmond_desk.values import words
from edmond_desk.values.office.staff import Role, User
from edmond_desk.values.refusal import Refusal


def _advice(title: str, *paragraphs: str) -> QFrame:
    return card(
        label(title, TextRole.HEADING),
        *(label(text, TextRole.MUTED) for text in paragraphs),
        None,
        spacing=10,
        margin=16,
    )


class UsersScreen(ListForm[User]):
    noun = "User"

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell, "Users", "", Column("Name"), Column("Role", 130), Column("Status", 100))
        self.table.empty = "There are no users yet. Add a supervisor first."
        self.offer(actions.SIGN_IN_RULES)
        self.refresh()

    def refresh(self) -> None:
        if self.desk.access().sign_in:
            self.name("Users", "When someone leaves, make the user inactive. Their name stays on the work they did.")
        else:
            self.name("Users", "Sign-in is off, so roles do not apply yet. Turn it on under Sign-In Settings.")
        super().refresh()

    def records(self) -> list[User]:
        return staff.list_users(self.desk)

    def cells(self, record: User) -> Sequence[str]:
        return record.name, record.role.label, "Inactive" if record.retired else "Active"

    def form_of(self, record: User | None) -> Form:
        return staff_form.user_form(record, is_first=not self._records)

    def sections(self, form: Form) -> list[Section]:
        return staff_form.user_sections(self.chosen, form)

    def saving(self, form: Form) -> Callable[[], object]:
        """Reading the form hashes the password, which is slow on purpose, so the worker does that too."""
        desk, user = self.desk, self.chosen
        if user is None:
            return lambda: staff.add_user(desk, staff_form.read_new_user(form))
        return lambda: staff.change_user(desk, staff_form.read_user_change(form, user))


class AccessScreen(FormScreen):
    def __init__(self, shell: Shell) -> None:
        advice = _advice(
            "What sign-in does",
            "Each payment, drawer and change carries the name of the person who made it. A clerk needs a supervisor's "
            "approval for adjustments, reversals and rebills.",
            "One supervisor can give another a new password. If none can sign in, the printed recovery code is the way "
            "back. Making a new code cancels the old one.",
            "Sign-in does not encrypt the records. Limit who can use this computer and reach the backups.",
        )
        super().__init__(shell, "Sign-In Settings", beside=advice)
        self._new_code = self.offer("New Recovery Code", partial(self._make_code, "A supervisor asked for one"))
        self.offer(actions.USERS)
        self.refresh()

    def refresh(self) -> None:
        self.keep_draft()
        self._access = self.desk.access()
        roles = [user.role for user in staff.list_users(self.desk) if not user.retired]
        if self._access.sign_in:
            about = f"Sign-in is on, for {words.count(len(roles), 'user')}."
            made = recovery.code_made_at(self.desk)
            about += f" The recovery code was made on {words.day(made)}." if made else " There is no recovery code yet."
        else:
            about = f"Sign-in is off. Anyone at this computer can do everything, and is recorded as {self.desk.who}."
            if Role.SUPERVISOR not in roles:
                about += " To turn it on, first add a supervisor under Users."
        self.name("Sign-In Settings", about)
        self._new_code.setVisible(self._access.sign_in)
        self.load(staff_form.access_form(self._access))

    def sections(self, form: Form) -> list[Section]:
        return staff_form.access_sections(self._access, form)

    def save(self, form: Form) -> None:
        self.write(partial(staff.save_access, self.desk, staff_form.read_access(form)), self._saved)

    def _saved(self, desk: Desk) -> None:
        self.saved()
        was_on = self._access.sign_in
        self.shell.seat(desk, stay=True)
        self.refresh()
        self.notices.say("The sign-in settings are saved.")
        if self._access.sign_in and not was_on:
            self._make_code("Sign-in was turned on")

    def _make_code(self, reason: str) -> None:
        self.write(partial(recovery.make_recovery_code, self.desk, recovery.MakeRecoveryCode(reason)), self._show_code)

    def _show_code(self, made: recovery.CodeMade) -> None:
        self.shell.go(to.DocumentView(recovery_page(self.desk, made)), ADVICE)


class PasswordScreen(FormScreen):
    save_title = "Change Password"

    def __init__(self, shell: Shell) -> None:
        if shell.desk.user is None:
            raise Refusal("Sign-in is off, so there is no password to change. Turn it on under Sign-In Settings.")
        advice = _advice(
            "Choosing a password",
            "A few unrelated words in a row are easy to remember and hard to guess.",
            "Do not share it. Whatever is done under your name is recorded as yours.",
        )
        super().__init__(shell, "Change My Password", f"You are signed in as {shell.desk.who}.", advice)
        self.load({})

    def sections(self, form: Form) -> list[Section]:
        return staff_form.password_sections()

    def save(self, form: Form) -> None:
        desk = self.desk
        self.write(
            lambda: staff.change_password(desk, staff_form.read_password_change(form)),
            lambda _: self.done("Your password is changed."),
        )
