"""The backups on this computer: making one, choosing where copies go, and restoring one."""

import os
from collections.abc import Sequence
from datetime import datetime
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget

from edmond_desk.desk.admin import backups
from edmond_desk.desk.core import backup_folder
from edmond_desk.desk.core.backup_folder import BackupKind, KeptBackup
from edmond_desk.desk.core.forms import YES, Field, FieldKind, Form, Section
from edmond_desk.desk.core.session import Desk, Location
from edmond_desk.desk.restoring import restore
from edmond_desk.ui.base import actions
from edmond_desk.ui.base.form_screen import FormScreen
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.widgets import cells
from edmond_desk.ui.widgets.parts import TextRole, Tile, card, label, row, show_text
from edmond_desk.ui.widgets.save_dialog import ask_where
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values import words
from edmond_desk.values.office.utility import Manifest
from edmond_desk.values.refusal import Refusal

_REASONS = {
    BackupKind.DAILY: "Daily or on request",
    BackupKind.UPGRADE: "Before an upgrade",
    BackupKind.RESTORE: "Before a restore or a move",
}


def _open_desk(shell: Shell, location: Location) -> Desk | None:
    return shell.desk if shell.has_desk and shell.desk.location == location else None


def _size(size: int) -> str:
    return cells.TableCell(f"{max(size / 2**20, 0.1):,.1f} MB", size)


def _backup_row(backup: KeptBackup) -> tuple[str, ...]:
    try:
        manifest = backups.read_manifest(backup.path)
    except Refusal:
        return cells.moment(backup.made), "Cannot be read", "", "", _size(backup.size)
    counts = f"{manifest.accounts:,}", f"{manifest.bills:,}"
    return cells.moment(backup.made), _REASONS[backup.kind], *counts, _size(backup.size)


class _BackupListScreen(Screen):
    def __init__(self, shell: Shell, title: str, location: Location) -> None:
        super().__init__(shell, title, f"Backups are kept in {backup_folder.folder_of(location)}")
        self._location = location
        self._kept: list[KeptBackup] = []
        self.table = Table(
            "Backups",
            Column("Created", 190),
            Column("Reason"),
            Column("Accounts", 110, True),
            Column("Bills", 110, True),
            Column("Size", 110, True),
            empty="This computer has no backup of these records.",
        )
        self.table.chosen.connect(lambda _: shell.guard(self._restore_selected))
        self.body.addWidget(card(self.table, margin=6), 1)

    def _offer_restoring(self, primary: bool) -> None:
        self._restore = self.offer("Restore Selected Backup", self._restore_selected, primary=primary)
        self.offer("Restore from a File", self._restore_from_file)

    def begin(self) -> None:
        self.table.setFocus()

    def refresh(self) -> None:
        self._kept = backup_folder.listed(self._location)
        self._restore.setVisible(bool(self._kept))
        self.table.show_rows([_backup_row(backup) for backup in self._kept])

    def take_files(self, paths: Sequence[Path]) -> bool:
        self._confirm(paths[0])
        return True

    def _restore_selected(self) -> None:
        if self.table.current < 0:
            raise Refusal("Select a backup in the list first.")
        self._confirm(self._kept[self.table.current].path)

    def _restore_from_file(self) -> None:
        kinds = f"Edmond Desk backups (*.{backup_folder.ENDING});;All files (*)"
        if path := QFileDialog.getOpenFileName(self, "Restore a Backup", str(Path.home()), kinds)[0]:
            self._confirm(Path(path))

    def _confirm(self, path: Path) -> None:
        self.shell.push(RestoreScreen(self.shell, self._location, path))


class RecoveryScreen(_BackupListScreen):
    """For a database that is not open, as when it is damaged. It only restores."""

    def __init__(self, shell: Shell, location: Location) -> None:
        super().__init__(shell, "Restore a Backup", location)
        self._offer_restoring(primary=True)
        self.refresh()


class BackupsScreen(_BackupListScreen):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell, actions.BACKUPS.title, shell.desk.location)
        self._latest, self._count, self._second = Tile("Latest backup"), Tile("On this computer"), Tile("Second copy")
        self._advice = label(role=TextRole.MUTED)
        self.body.insertLayout(0, row(self._latest, self._count, self._second, stretch=(1, 1, 1)))
        self.body.insertWidget(1, self._advice)
        self.offer(actions.SAVE, self._back_up, "Back Up Now", primary=True)
        self.offer("Save a Copy", self._save_copy)
        self.offer("Choose Second Folder", lambda: self.shell.push(SecondFolderScreen(self.shell)))
        self._offer_restoring(primary=False)
        self.refresh()

    def refresh(self) -> None:
        super().refresh()
        if self._kept:
            made = self._kept[0].made
            days = (self.desk.today() - made.date()).days
            age = {0: "Today", 1: "Yesterday"}.get(days, f"{days:,} days ago" if days > 0 else "")
            self._latest.show_figure(words.moment(made), age)
        else:
            self._latest.show_figure("None yet")
        size = _size(sum(backup.size for backup in self._kept)) if self._kept else ""
        self._count.show_figure(words.count(len(self._kept), "backup"), size)
        if not (second := backups.second_folder(self._location)):
            self._second.show_figure("Not set up")
            advice = "Backups on this disk would be lost with it. Choose a second folder on another disk."
        elif not second.is_dir():
            self._second.show_figure("Not connected")
            advice = f"The second folder, {second}, is not there. Connect its drive, or choose another folder."
        else:
            self._second.show_figure("Up to date" if backups.is_copied(self._location) else "Waiting for a backup")
            advice = f"Each daily backup is also copied to {second}."
        show_text(self._advice, advice)

    def refuse(self, refusal: Refusal) -> None:
        self.refresh()  # The backup may have been made, and only its copy failed.
        super().refuse(refusal)

    def _back_up(self) -> None:
        self.run("Backing up", partial(backups.back_up, self.desk), self._backed_up, stores=True)

    def _backed_up(self, _: Path) -> None:
        self.shell.note_backup()
        self.refresh()
        self.notices.say("The backup was made, read back and checked.")

    def _save_copy(self) -> None:
        shell = self.shell
        if path := ask_where(self, f"backup-{self.desk.today()}", backup_folder.ENDING):
            work = partial(backups.back_up_to, self.desk, path)
            shell.work.start_lasting("Backing up", work, lambda _: shell.say(f"Saved and checked {path}."))


def _contents(manifest: Manifest) -> QWidget:
    return card(
        label("This backup was made on", TextRole.HINT),
        label(words.moment(datetime.fromisoformat(manifest.made)), TextRole.BANNER),
        label(manifest.utility, TextRole.HEADING),
        label(f"{words.count(manifest.accounts, 'account')} and {words.count(manifest.bills, 'bill')}"),
        None,
        margin=20,
    )


class RestoreScreen(FormScreen):
    save_action = actions.ISSUE
    save_title = "Restore"

    def __init__(self, shell: Shell, location: Location, source: Path) -> None:
        self._manifest = backups.read_manifest(source)
        desk = _open_desk(shell, location)
        self._replaced = restore.other_utility(desk, self._manifest) if desk else ""
        super().__init__(shell, "Restore a Backup", str(source), _contents(self._manifest))
        self._location, self._source = location, source
        self.load({})

    def sections(self, form: Form) -> list[Section]:
        notes = {
            "loses": "Payments, reads and bills entered after this backup was made must be entered again. "
            "Users, passwords and the sign-in settings go back to that time too.",
            "keeps": "The current records are saved first. Every counter then sees the restored records.",
        }
        warning = f"This backup is of {self._manifest.utility}, and takes the place of {self._replaced}."
        confirmation = Field(
            "sure", "Replace the records with this backup", FieldKind.YES_NO, warning=warning if self._replaced else ""
        )
        fields = (*(Field(key, text, FieldKind.NOTE) for key, text in notes.items()), confirmation)
        return [Section("What restoring does", fields)]

    def unsaved(self) -> Form:
        return {}  # A yes is never kept for later.

    def save(self, form: Form) -> None:
        shell, location, source = self.shell, self._location, self._source
        if form.get("sure") != YES:
            raise Refusal("Check this box to restore the backup.", "sure")
        shell.work.refuse_if_busy()
        shell.work.wind_up()
        if desk := _open_desk(shell, location):
            work = partial(restore.restore_over, desk, source)
        else:
            work = partial(restore.restore, source, location, shell.clock)
        shell.work.start_lasting("Restoring", work, lambda restored: shell.open_database(location, restored.summary))


class SecondFolderScreen(FormScreen):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell, "Choose Second Folder", "A copy on another disk is safe if this one fails.")
        self.load({"folder": str(backups.second_folder(self.desk.location) or "")})

    def sections(self, form: Form) -> list[Section]:
        hint = "Choose a folder on another disk or a network drive that only staff can read. Leave it blank for none."
        return [Section("Copy each daily backup", (Field("folder", "Folder", FieldKind.FOLDER, hint=hint),))]

    def save(self, form: Form) -> None:
        typed = form.get("folder", "").strip()
        folder = Path(os.path.expanduser(typed)).absolute() if typed else None  # noqa: PTH111 (It never raises.)
        message = "The folder is saved. Click Back Up Now to try it." if folder else "Backups are no longer copied."
        self.write(
            partial(backups.set_second_folder, self.desk, backups.SetSecondFolder(folder)), lambda _: self.done(message)
        )
