"""Connects this counter to a shared PostgreSQL server, and gives an empty one its utility."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from edmond_desk.desk.admin import restore
from edmond_desk.desk.admin import server as sharing
from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.desk.core.session import Location
from edmond_desk.ui.base.form_screen import FormScreen
from edmond_desk.ui.screens.admin.backups import RecoveryScreen
from edmond_desk.ui.screens.admin.new_utility import NewUtilityScreen
from edmond_desk.ui.widgets.parts import card, label
from edmond_desk.values.progress import Progress

if TYPE_CHECKING:
    from edmond_desk.ui.window.main_window import Window

_STEPS = (
    "1.  Install PostgreSQL on a computer that stays on, and make a user who may create a database.",
    "2.  At the counter that has the records, connect here, and move them to the server.",
    "3.  At every other counter, connect here with the same details.",
    "4.  Under Administration, add users and turn sign-in on, so that each drawer and change has its clerk's name.",
)


class ServerScreen(FormScreen):
    save_as = ("Connect", "Ctrl+S")

    def __init__(self, shell: Window, was: Location | None = None) -> None:
        steps = card(label("Setting up", "heading"), *map(label, _STEPS), None, spacing=10, margin=16)
        super().__init__(shell, "Shared server", "Several counters share one PostgreSQL database.", steps)
        self._was = was
        self._offers = [
            self.action("Start a new utility there", "Ctrl+G", lambda: self._go(NewUtilityScreen)),
            self.action("Restore a backup there", "Ctrl+B", lambda: self._go(RecoveryScreen)),
        ]
        if shell.has_desk:
            self._offers.append(self.action("Move this utility there", "Ctrl+M", self._move))
        self.back_without_menu()
        self._offer(False)
        self.form.edited.connect(lambda: self._offer(False))
        self.load(sharing.server_form(was))

    def sections(self, form: Form) -> list[Section]:
        return sharing.server_sections()

    def _offer(self, is_empty: bool) -> None:
        for each in self._offers:
            each.setVisible(is_empty)

    def save(self, form: Form) -> None:
        server = sharing.read_server(form, self._was)

        def connect(_: Progress) -> tuple[bool, str]:
            return sharing.holds_utility(server), sharing.keep_password(server, form)

        self.shell.work.run("Connecting", connect, lambda found: self._connected(server, *found))

    def _connected(self, server: Location, holds_utility: bool, warning: str) -> None:
        self._server = server
        self.saved()
        if holds_utility:
            self.shell.open_database(server, warning)
            return
        self._offer(True)
        said = f"The server answers, and {server.name} holds no utility yet. Choose below what goes there."
        self.notices.show_all([("note", said), ("warning", warning)])

    def _go(self, screen: type[NewUtilityScreen | RecoveryScreen]) -> None:
        self.shell.go(screen(self.shell, self._server))

    def _move(self) -> None:
        shell, server = self.shell, self._server

        def moved(done: restore.Restored) -> None:
            kept = f" The old file is kept as {done.kept}, and is no longer used." if done.kept else ""
            shell.open_database(server, f"The records are now in {server.name}.{kept}")

        shell.work.refuse_if_busy()
        shell.work.wind_up()
        shell.work.run(
            "Moving the records", partial(restore.move, self.desk, server), moved, outlives_screen=True, stores=True
        )
