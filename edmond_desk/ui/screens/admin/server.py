"""Connects this counter to a shared PostgreSQL server, and gives an empty one its utility."""

from functools import partial
from pathlib import Path

from edmond_desk.desk.admin import server, server_form
from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.desk.core.session import Location
from edmond_desk.desk.restoring import restore
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.form_screen import FormScreen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.screens.admin.new_utility import NewUtilityScreen
from edmond_desk.ui.widgets.parts import Level, TextRole, card, label, row
from edmond_desk.values import words

_STEPS = (
    "Install PostgreSQL on a computer that stays on, and create a database user who can create a database.",
    "At the counter that has the records, connect here and move them to the server.",
    "At every other counter, connect here with the same details.",
    "Add users and turn on sign-in, so that each drawer and each change shows a clerk's name.",
)


class ServerScreen(FormScreen):
    save_title = "Connect"

    def __init__(self, shell: Shell, was: Location | None = None) -> None:
        numbered = enumerate(_STEPS, 1)
        steps = (
            row(label(str(number), TextRole.FIGURE, False), label(step), stretch=(0, 1)) for number, step in numbered
        )
        guide = card(label("How to set it up", TextRole.HEADING), *steps, None, spacing=14, margin=16)
        super().__init__(shell, "Shared Server", _where_the_records_are(shell), guide)
        self._was = was or (shell.desk.location if shell.has_desk else None)
        self._for_empty_server = [
            self.offer("Start a New Utility There", lambda: shell.push(NewUtilityScreen(shell, self._server))),
            self.offer("Restore a Backup There", lambda: shell.go(to.BackupRecovery(self._server))),
        ]
        if shell.has_desk:
            self._for_empty_server.append(self.offer("Move This Utility There", self._move))
        self._show_choices(False)
        self.form.edited.connect(lambda: self._show_choices(False))
        self.load(server_form.server_form(self._was))

    def sections(self, form: Form) -> list[Section]:
        return server_form.server_sections()

    def save(self, form: Form) -> None:
        command = server_form.read_connection(form, self._was)
        self.run("Connecting to the server", lambda _: server.connect(command), self._connected)

    def _show_choices(self, is_empty: bool) -> None:
        for button in self._for_empty_server:
            button.setVisible(is_empty)

    def _connected(self, found: server.ServerReached) -> None:
        self._server = found.server
        self.saved()
        warning = server_form.PASSWORD_NOT_KEPT if found.password_not_kept else ""
        if found.holds_utility:
            self.shell.open_database(found.server, words.warning(warning))
            return
        self._show_choices(True)
        note = f"You are connected. {found.server.name} holds no utility yet, so choose below what to put there."
        self.notices.show_all([(Level.NOTE, note), (Level.WARNING, warning)])

    def _move(self) -> None:
        shell, target = self.shell, self._server

        def moved(done: restore.Restored) -> None:
            kept = f" The old file is kept as {done.kept}, and is no longer used." if done.kept else ""
            shell.open_database(target, f"The records are now in {target.name}.{kept}")

        shell.work.refuse_if_busy()
        shell.work.wind_up()
        shell.work.start_lasting("Moving the records", partial(restore.move, self.desk, target), moved)


def _where_the_records_are(shell: Shell) -> str:
    if not shell.has_desk:
        return "Several counters can work together by sharing one PostgreSQL database."
    if isinstance(shell.desk.location, Path):
        return "The records are on this computer. To work at several counters, move them to a PostgreSQL server."
    return f"This counter shares the records in {shell.desk.location.name}."
