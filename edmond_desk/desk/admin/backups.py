"""Making a backup: each day, or to a file that someone names."""

import filecmp
import shutil
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from edmond_desk.desk.admin.backup_age import note_backup
from edmond_desk.desk.core import backup_folder
from edmond_desk.desk.core.backup_folder import BackupKind, KeptBackup
from edmond_desk.desk.core.session import Desk
from edmond_desk.store.backends.location import Location
from edmond_desk.store.backends.scratch import put_in_place, scratch_beside
from edmond_desk.store.copies.backup import read_manifest, write_backup
from edmond_desk.values import words
from edmond_desk.values.office.utility import Manifest
from edmond_desk.values.progress import Progress, no_progress
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

__all__ = [
    "SetSecondFolder",
    "back_up",
    "back_up_to",
    "copy_latest",
    "describe",
    "hand_on_second_folder",
    "is_copied",
    "is_due",
    "read_manifest",
    "remedy",
    "second_folder",
    "set_second_folder",
]


def describe(manifest: Manifest) -> str:
    holds = f"{words.count(manifest.accounts, 'account')} and {words.count(manifest.bills, 'bill')}"
    return f"{manifest.utility} as of {words.moment(datetime.fromisoformat(manifest.made))}, with {holds}"


def back_up_to(desk: Desk, path: Path, progress: Progress = no_progress) -> Manifest:
    """It replaces an older backup of that name, and no other kind of file."""
    with desk.database.reading() as db:
        desk.require(db, "save a copy of the records")
    with suppress(OSError):  # Writing there says what is wrong.
        if path.is_dir() or path.stat().st_size:
            try:
                read_manifest(path)
            except Refusal:
                raise Refusal(f"{path} exists and is not a backup, so it is kept. Choose another name.") from None
    manifest = write_backup(desk.database, path.absolute(), desk.now(), progress)
    note_backup(desk, manifest.made)
    return manifest


def _daily(location: Location) -> list[KeptBackup]:
    return [backup for backup in backup_folder.listed(location) if backup.kind is BackupKind.DAILY]


def is_due(desk: Desk, again: bool = False) -> bool:
    """The demo can be made again, so it gets none unasked."""
    has_todays = any(backup.made.date() == desk.today() for backup in _daily(desk.location))
    return (again or not has_todays) and not desk.utility().is_demo


def back_up(desk: Desk, progress: Progress = no_progress) -> Path:
    """Into the desk's own folder, and the second one if there is one. Old ones go only once the new one is checked."""
    path = backup_folder.keep(desk.database, BackupKind.DAILY, desk.clock(), progress)
    note_backup(desk, read_manifest(path).made)
    backup_folder.thin(path.parent)
    if second := second_folder(desk.location):
        _copy(path, second)
    return path


def is_copied(location: Location) -> bool:
    """Whether the second folder has the latest daily backup."""
    daily, second = _daily(location), second_folder(location)
    return bool(daily and second and _place_in(second, daily[0].path).exists())


def copy_latest(location: Location) -> None:
    """To the second folder, if that has missed it, as when its drive was out."""
    daily, second = _daily(location), second_folder(location)
    if daily and second and not is_copied(location):
        _copy(daily[0].path, second)


def _place_in(second: Path, path: Path) -> Path:
    return second / path.parent.name / path.name


def _copy(path: Path, second: Path) -> None:
    failed = f"The backup was made, but could not be copied to {second}"
    if not second.is_dir():
        raise Refusal(f"{failed}, which is not there. Connect that drive, or choose another under Backups.")
    copy = _place_in(second, path)
    try:
        with scratch_beside(copy) as part:
            shutil.copyfile(path, part)
            if not filecmp.cmp(path, part, shallow=False):
                raise Refusal(f"{failed}: the copy did not match the backup. Choose another drive under Backups.")
            put_in_place(part, copy)
    except OSError as error:
        raise Refusal(f"{failed}: {error.strerror}. Free some space there, or choose another under Backups.") from None
    backup_folder.thin(copy.parent)


def _setting(location: Location) -> Path:
    return backup_folder.folder_of(location) / "second-folder.txt"


def second_folder(location: Location) -> Path | None:
    with suppress(OSError, ValueError):
        return Path(text) if (text := _setting(location).read_text(encoding="utf-8")) else None
    return None


class SetSecondFolder(Record, frozen=True):
    """For this computer. With no folder, backups are no longer copied."""

    folder: Path | None


class SecondFolderSet(Record, frozen=True):
    previous_folder: Path | None


def set_second_folder(desk: Desk, command: SetSecondFolder) -> SecondFolderSet:
    folder = command.folder
    if folder and not folder.is_dir():
        raise Refusal(f"There is no folder {folder}. Connect the drive, or create the folder first.", "folder")
    with desk.writing("choose where backups are copied") as db:
        was, setting = second_folder(desk.location), _setting(desk.location)
        desk.log(db, "Second folder for backups", "A copy on another disk", str(was or ""), str(folder or ""))
        try:
            setting.parent.mkdir(parents=True, exist_ok=True)
            setting.write_text(str(folder or ""), encoding="utf-8")
        except OSError as error:
            raise Refusal(f"{setting} cannot be written: {error.strerror}. Check its folder.") from None
        return SecondFolderSet(was)


def hand_on_second_folder(old: Location, new: Location) -> None:
    with suppress(OSError):  # There is none to hand on.
        text = _setting(old).read_bytes()
        _setting(new).parent.mkdir(parents=True, exist_ok=True)
        _setting(new).write_bytes(text)


def remedy(location: Location) -> str:
    """For a command that finds the database damaged."""
    if not (kept := backup_folder.listed(location)):
        return "This computer has no backup of it. To restore one from elsewhere, run: edmond-desk restore FILE --db DB"
    command = f'edmond-desk restore "{kept[0].path}" --db "{location}"'
    made = words.moment(kept[0].made)
    return f"The latest backup was made on {made}. To restore it and keep the damaged file, run: {command}"
