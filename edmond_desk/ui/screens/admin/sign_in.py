"""Signing in, at the start and after the window has been locked."""

from edmond_desk.desk.admin import staff_form
from edmond_desk.desk.core.forms import Section
from edmond_desk.desk.core.session import Desk
from edmond_desk.ui.base import actions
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
        self.form, self.notices = FormView(lambda _: [Section("", staff_form.CREDENTIALS)]), Notices()
        self.form.load({"name": self._was})
        self.form.fit()
        self.form.finished.connect(self._sign_in)
        about = f"Any unfinished work will be here when {self._was} signs in again." if self._was else "Edmond Desk"
        buttons = (
            self.button("Sign In", self._sign_in, primary=True),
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

    def begin(self) -> None:
        self.form.focus("password" if self._was else "name")

    def _leave(self) -> None:
        if self.shell.work.busy:
            self.notices.say("Work is still in progress. Wait for it to finish, or sign in to stop it.", Level.ERROR)
        else:
            self.shell.start(None)

    def _sign_in(self) -> None:
        desk, given = self.desk, staff_form.read_credentials(self.form.values())

        def check() -> Desk | Refusal:
            try:
                return desk.signed_in(given.name, given.password)
            except Refusal as refusal:  # Raised, it would be shown on the screen behind the lock.
                return refusal

        self.write(check, self._checked)

    def _checked(self, result: Desk | Refusal) -> None:
        if isinstance(result, Desk):
            self._seat(result)
            return
        self.notices.say(result.message, Level.ERROR)
        self.form.put("password", "")
        self.form.focus("password")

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
