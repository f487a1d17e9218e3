"""The backups on this computer: making one, and putting one back."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QFileDialog

from edmond_desk.desk.admin import backups, restore
from edmond_desk.desk.core import backup_folder
from edmond_desk.desk.core.forms import YES, Field, Form, Section
from edmond_desk.desk.core.session import Desk, Location
from edmond_desk.ui.base.form_screen import FormScreen
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.widgets.parts import card, label
from edmond_desk.ui.widgets.save_dialog import ask_where
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values import words
from edmond_desk.values.refusal import Refusal

if TYPE_CHECKING:
    from edmond_desk.ui.window.main_window import Window


def _open_desk(shell: Window, location: Location) -> Desk | None:
    return shell.desk if shell.has_desk and shell.desk.location == location else None


class BackupsScreen(Screen):
    """Where that database is not open, as when it is damaged, it only restores."""

    def __init__(self, shell: Window, location: Location) -> None:
        super().__init__(shell, "Backups", f"Kept in {backup_folder.folder_of(location)}")
        self._location = location
        self.table = Table("Backups", Column("Made", 190), Column("Why"), Column("Size", 120, True))
        self._detail = label()
        self.body.addWidget(card(self.table, margin=6), 1)
        self.body.addWidget(card(self._detail))
        if _open_desk(shell, location):
            self.action("Back up now", "Ctrl+S", self._back_up, primary=True)
            self.action("Save one elsewhere", "Ctrl+W", self._save_elsewhere)
            self.action("Second folder", "Ctrl+G", lambda: shell.go(SecondFolderScreen(shell)))
        self._restore = self.action("Restore this one", "Enter", self.table.choose, not _open_desk(shell, location))
        self.action("Restore from a file", "Ctrl+B", self._from_file)
        self.back_without_menu()
        self.table.moved.connect(self._describe)
        self.table.chosen.connect(lambda place: shell.guard(lambda: self._confirm(self._kept[place].path)))
        self.refresh()

    def begin(self) -> None:
        self.table.setFocus()

    def refresh(self) -> None:
        self._kept = backup_folder.listed(self._location)
        self._detail.setText("This computer has no backup of these records.")
        self._restore.setVisible(bool(self._kept))
        self.table.show_rows(
            [
                (words.moment(each.made), backup_folder.KINDS[each.kind], f"{max(each.size / 2**20, 0.1):,.1f} MB")
                for each in self._kept
            ]
        )

    def _describe(self, place: int) -> None:
        try:
            self._detail.setText(f"{backups.describe(backups.read_manifest(self._kept[place].path))}.")
        except Refusal as refusal:
            self._detail.setText(refusal.message)

    def _back_up(self) -> None:
        def made(_: Path) -> None:
            self.shell.housekeeping.warn({"backup": ""})
            self.refresh()
            self.notices.say("The backup is made, and has been read back and checked.")

        self.shell.work.run("Backing up", partial(backups.back_up, self.desk), made, stores=True)

    def _save_elsewhere(self) -> None:
        shell = self.shell
        if path := ask_where(self, f"backup-{self.desk.today()}", backup_folder.ENDING):
            work, said = partial(backups.back_up_to, self.desk, path), f"Saved and checked: {path}."
            shell.work.run("Backing up", work, lambda _: shell.current.notices.say(said), outlives_screen=True)

    def _from_file(self) -> None:
        kinds = f"Edmond Desk backups (*.{backup_folder.ENDING});;All files (*)"
        if path := QFileDialog.getOpenFileName(self, "Restore a backup", str(Path.home()), kinds)[0]:
            self._confirm(Path(path))

    def take_files(self, paths: Sequence[Path]) -> bool:
        self._confirm(paths[0])
        return True

    def _confirm(self, path: Path) -> None:
        self.shell.go(RestoreScreen(self.shell, self._location, path))


class RestoreScreen(FormScreen):
    save_as = ("Restore it", "Ctrl+S")

    def __init__(self, shell: Window, location: Location, source: Path) -> None:
        self._manifest = backups.read_manifest(source)
        desk = _open_desk(shell, location)
        self._warning = restore.doubt_about(desk, self._manifest) if desk else ""
        super().__init__(shell, "Restore a backup", str(source))
        self._location, self._source = location, source
        self.back_without_menu()
        self.load({})

    def sections(self, form: Form) -> list[Section]:
        says = (
            "Whatever was entered after that is not in it. The users, their passwords and whether anyone signs in "
            "go back to that day too. "
            "What is there now is kept first, and every counter then sees the restored records."
        )
        fields = (
            Field("what", f"It holds {backups.describe(self._manifest)}.", "note"),
            Field("says", says, "note"),
            Field("sure", "Yes, go back to this backup", "yes_no", warning=self._warning),
        )
        return [Section("The backup", fields)]

    def unsaved(self) -> Form:
        return {}  # A yes is never kept for later.

    def save(self, form: Form) -> None:
        shell, location, source = self.shell, self._location, self._source
        if form.get("sure") != YES:
            raise Refusal("Tick this to go on.", "sure")
        shell.work.refuse_if_busy()
        shell.work.wind_up()
        desk = _open_desk(shell, location)
        shell.work.run(
            "Restoring",
            partial(restore.restore_over, desk, source)
            if desk
            else partial(restore.restore, source, location, shell.clock),
            lambda done: shell.open_database(location, done.summary),
            outlives_screen=True,
            stores=True,
        )


class SecondFolderScreen(FormScreen):
    def __init__(self, shell: Window) -> None:
        super().__init__(shell, "Second folder", "A backup on the same disk does not outlive that disk.")
        self.load({"folder": str(backups.second_folder(self.desk.location) or "")})

    def sections(self, form: Form) -> list[Section]:
        hint = "On another disk or a network drive, that only staff can read. Blank for none."
        return [Section("Copy each day's backup", (Field("folder", "To", "folder", hint=hint),))]

    def save(self, form: Form) -> None:
        backups.set_second_folder(self.desk, form["folder"])
        self.done("It is saved. Back up now to try it.")
