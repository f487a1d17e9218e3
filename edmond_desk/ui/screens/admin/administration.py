"""How the office stands: who signs in, its backups, and where its records are kept."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QFrame, QLabel

from edmond_desk.desk.admin import backups, staff
from edmond_desk.desk.core import backup_folder
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.screens.admin.backups import BackupsScreen
from edmond_desk.ui.screens.admin.change_log import ChangesScreen
from edmond_desk.ui.screens.admin.server import ServerScreen
from edmond_desk.ui.screens.admin.users import AccessScreen, PasswordScreen, UsersScreen
from edmond_desk.ui.widgets.parts import Button, card, label, row
from edmond_desk.values import words

if TYPE_CHECKING:
    from edmond_desk.ui.window.main_window import Window


def _part(title: str, says: QLabel, *buttons: Button) -> QFrame:
    return card(label(title, "figure"), says, None, row(*buttons, None, spacing=6), spacing=8, margin=18)


class AdministrationScreen(Screen):
    menu_key = "Ctrl+6"

    def __init__(self, shell: Window) -> None:
        super().__init__(shell, "Administration")
        self._people, self._backups, self._place = label(), label(), label()
        self._users = self.button("Users", "Ctrl+U", lambda: shell.go(UsersScreen(shell)))
        self._password = self.button("My password", "Ctrl+W", lambda: shell.go(PasswordScreen(shell)))
        access = self.button("Sign-in", "Ctrl+G", lambda: shell.go(AccessScreen(shell)))
        kept = self.button("Backups", "Ctrl+B", lambda: shell.go(BackupsScreen(shell)))
        server = self.button("Shared server", "Ctrl+T", lambda: shell.go(ServerScreen(shell, self.desk.location)))
        log = self.button("Log", "Ctrl+L", lambda: shell.go(ChangesScreen(shell)))
        trail = label(
            "Every change is kept, with who made it, when and why, and none can be edited. This log has the "
            "utility's own. Each account has a log too."
        )
        for parts in (
            (_part("People", self._people, self._users, access, self._password), _part("Backups", self._backups, kept)),
            (_part("Counters", self._place, server), _part("Audit trail", trail, log)),
        ):
            self.body.addLayout(row(*parts, stretch=(1, 1)), 2)
        self.body.addStretch(2)
        self.refresh()

    def begin(self) -> None:
        self._users.setFocus()

    def refresh(self) -> None:
        desk, access = self.desk, self.desk.access()
        users = words.count(sum(not each.retired for each in staff.list_users(desk)), "user")
        idle = (
            f"locks after {words.count(access.idle_minutes, 'idle minute')}" if access.idle_minutes else "never locks"
        )
        self._people.setText(
            f"Sign-in is on, for {users}. A desk {idle}."
            if access.sign_in
            else f"Sign-in is off, so everyone is a supervisor, and your changes are signed {desk.who}. "
            "To give people roles, add them under Users, and then turn sign-in on."
        )
        self._password.setVisible(access.sign_in)
        kept, second = backup_folder.listed(desk.location), backups.second_folder(desk.location)
        said = [
            "The demo is backed up only when you ask."
            if desk.utility().is_demo
            else "One is made and checked at the start of each day, and when a drawer is closed.",
            f"The latest is of {words.moment(kept[0].made)}." if kept else "There is none yet.",
            f"Each is copied to {second}." if second else "Choose a second folder, so that backups outlive this disk.",
        ]
        self._backups.setText(" ".join(said))
        self._place.setText(
            f"One counter. The records are in {desk.location}. For several counters, move them to a PostgreSQL server."
            if isinstance(desk.location, Path)
            else f"The counters share {desk.location.name}."
        )
