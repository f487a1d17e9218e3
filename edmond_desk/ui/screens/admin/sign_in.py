"""Signing in, at the start and after the desk has been locked."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt

from edmond_desk.desk.admin import staff
from edmond_desk.desk.core.forms import Section
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.widgets.form_view import FormView
from edmond_desk.ui.widgets.parts import Button, Notices, card, column, label, row
from edmond_desk.values.refusal import Refusal

if TYPE_CHECKING:
    from edmond_desk.ui.window.main_window import Window


class SignInScreen(Screen):
    def __init__(self, shell: Window) -> None:
        super().__init__(shell, "")
        self._was = shell.desk.user.name if shell.desk.user else ""
        self.form, self.notices = FormView(lambda _: [Section("", staff.CREDENTIALS)]), Notices()
        self.form.load({"name": self._was})
        self.form.fit()
        self.form.finished.connect(self._sign_in)
        about = f"What {self._was} was doing is kept, and comes back when {self._was} signs in." if self._was else ""
        heading = (label(shell.utility_name, "banner"), label(about or "Edmond Desk", "muted"))
        for each in heading:
            each.setAlignment(Qt.AlignmentFlag.AlignHCenter)
        buttons = (
            Button("Sign in", "Enter", self._sign_in, "primary"),
            None,
            Button("Other utility", "Ctrl+O", self._leave),
        )
        title = label("Locked" if self._was else "Sign in", "figure")
        sheet = card(title, self.form, self.notices, row(*buttons), spacing=10, margin=20)
        sheet.setFixedWidth(520)
        self.setAccessibleName(title.text())
        self.body.addLayout(column(None, column(*heading, spacing=4), row(None, sheet, None), None, None, spacing=24))

    def begin(self) -> None:
        self.form.focus("password" if self._was else "name")

    def _leave(self) -> None:
        if self.shell.work.busy:
            self.notices.say("Work is still going on behind the lock. Wait for it, or sign in to stop it.", "error")
        else:
            self.shell.start(None)

    def _sign_in(self) -> None:
        form = self.form.values()
        try:
            self.shell.seat(self.shell.desk.signed_in(form["name"], form["password"]))
        except Refusal as refusal:
            self.notices.say(refusal.message, "error")
            self.form.put("password", "")
            self.form.focus("password")
