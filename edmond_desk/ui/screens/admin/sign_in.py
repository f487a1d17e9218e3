"""Signing in, at the start and after the window has been locked."""

from edmond_desk.desk.admin import recovery, staff_form
from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.desk.core.session import Desk
from edmond_desk.ui.base import actions
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.screens.admin.masthead import masthead
from edmond_desk.ui.widgets.form_view import FormView
from edmond_desk.ui.widgets.parts import Level, Notices, TextRole, card, column, label, row
from edmond_desk.values.refusal import Refusal


class SignInScreen(Screen):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell, "")
        self._was = shell.desk.user.name if shell.desk.user else ""
        self._recovering = False
        self.form, self.notices = FormView(self._sections), Notices()
        self.form.load({"name": self._was})
        self.form.fit()
        self.form.finished.connect(self._sign_in)
        about = f"Any unfinished work will be here when {self._was} signs in again." if self._was else "Edmond Desk"
        self._go, self._other_way = (
            self.button("Sign In", self._sign_in, primary=True),
            self.button("Forgot Password", self._turn),
        )
        buttons = (
            self._go,
            self._other_way,
            None,
            self.button(actions.OPEN_UTILITY, self._leave),
        )
        title = label("Locked" if self._was else "Sign In", TextRole.FIGURE)
        sheet = card(title, self.form, self.notices, row(*buttons), spacing=10, margin=20)
        sheet.setFixedWidth(520)
        self.setAccessibleName(title.text())
        self.body.addLayout(
            column(None, masthead(shell.utility_name, about), row(None, sheet, None), None, None, spacing=24)
        )

    def _sections(self, _: Form) -> list[Section]:
        return staff_form.recovery_sections() if self._recovering else [Section("", staff_form.CREDENTIALS)]

    def _turn(self) -> None:
        self._recovering = not self._recovering
        self._go.rename("Set Password" if self._recovering else "Sign In")
        self._other_way.rename("Cancel" if self._recovering else "Forgot Password")
        self.notices.say("")
        self.form.load({"name": self._was})
        self.form.fit()
        self.form.focus()

    def begin(self) -> None:
        self.form.focus("password" if self._was else "name")

    def _leave(self) -> None:
        if self.shell.work.busy:
            self.notices.say("Work is still in progress. Wait for it to finish, or sign in to stop it.", Level.ERROR)
        else:
            self.shell.start(None)

    def _sign_in(self) -> None:
        desk, form, recovering = self.desk, self.form.values(), self._recovering
        given = staff_form.read_credentials(form)

        def check() -> Desk | recovery.CodeMade | Refusal:
            try:
                if recovering:
                    return recovery.recover_password(desk, staff_form.read_recovery(form))
                return desk.signed_in(given.name, given.password)
            except Refusal as refusal:  # Raised, it would be shown on the screen behind the lock.
                return refusal

        self.write(check, self._checked)

    def _checked(self, result: Desk | recovery.CodeMade | Refusal) -> None:
        if isinstance(result, Desk):
            self._seat(result)
        elif isinstance(result, recovery.CodeMade):
            from edmond_desk.desk.admin.recovery_page import ADVICE, recovery_page  # Signing in needs no PDF library.

            shell, page = self.shell, recovery_page(self.desk, result)
            self._seat(self.desk.as_user(result.user))
            shell.go(to.DocumentView(page), f"Your password is changed, and the old code is used up. {ADVICE}")
        else:
            self.notices.say(result.message, Level.ERROR)
            if not self._recovering:
                self.form.put("password", "")
            self.form.focus(next(iter(result.fields), "password"))

    def _seat(self, desk: Desk) -> None:
        """What was typed here before another counter turned sign-in on goes to the first person who signs in."""
        shell = self.shell
        unowned = {} if self._was else dict(shell.drafts.forms)
        for key in unowned:
            shell.drafts.forget(key)
        if unowned:
            shell.drafts.store()
        shell.seat(desk, stay=bool(unowned))
        for key, draft in unowned.items():
            shell.drafts.keep(key, draft)
