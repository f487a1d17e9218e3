"""Puts a backup back, or moves a utility to a server. What was there is always kept."""

from contextlib import suppress
from pathlib import Path
from uuid import uuid4

from msgspec.structs import replace

from edmond_desk.desk.admin import backups, forgotten_drafts
from edmond_desk.desk.core import backup_folder
from edmond_desk.desk.core.backup_folder import BackupKind
from edmond_desk.desk.core.session import Clock, Desk, system_clock
from edmond_desk.desk.restoring.lost_drafts import carry_over
from edmond_desk.store import staff
from edmond_desk.store.backends.database import Db
from edmond_desk.store.backends.factory import is_empty_file, set_aside
from edmond_desk.store.backends.location import Location, locate
from edmond_desk.store.backends.sqlite_file import SqliteFile
from edmond_desk.store.copies.backup import unpacked
from edmond_desk.store.copies.restore import replace_records, restore_as_new
from edmond_desk.values.office.utility import Manifest
from edmond_desk.values.progress import Progress, no_progress
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Absent, Damaged


class Restored(Record, frozen=True):
    manifest: Manifest
    kept: Path | None = None
    """What was there before, if anything was."""
    replaced_utility: str = ""
    """The name that the records had before, if it was another."""
    turned_sign_in_off: bool = False
    about_drafts: str = ""

    @property
    def summary(self) -> str:
        sentences = [f"Restored {backups.describe(self.manifest)}."]
        if self.replaced_utility:
            sentences.append(f"It takes the place of {self.replaced_utility}.")
        if self.kept:
            sentences.append(f"The earlier records are kept as {self.kept}.")
        if self.turned_sign_in_off:
            sentences.append("Sign-in is now off, as it was when the backup was made.")
        if self.about_drafts:
            sentences.append(f"Warning: {self.about_drafts}")
        return " ".join(sentences)


def other_utility(desk: Desk, manifest: Manifest) -> str:
    """The name of the open utility, if the backup is of another."""
    with suppress(Damaged):
        if (name := desk.utility().name) != manifest.utility:
            return name
    return ""


def _beside(location: Location) -> Path:
    return location if isinstance(location, Path) else backup_folder.folder_of(location) / "unpacked"


def _mark(records: SqliteFile, source: Path, manifest: Manifest, who: str, clock: Clock) -> None:
    with records.writing() as db:
        staff.put_access(db, replace(staff.access(db), edition=uuid4().hex))
        Desk(records, who, clock).log(db, "Backup restored", f"From {source.name}", after=backups.describe(manifest))


def _about_drafts(records: SqliteFile, replaced: Db | None, who: str, clock: Clock) -> str:
    with records.writing() as db:
        desk = Desk(records, who, clock)
        return carry_over(desk, db, replaced) if replaced else forgotten_drafts.note_forgotten(desk, db, None)


def _restore_as_new(source: Path, location: Location, clock: Clock, progress: Progress) -> Restored:
    """Where there is no file, an empty one, or a damaged one, which is moved aside once the backup proves good."""
    with unpacked(source, _beside(location), progress) as (records, manifest):
        _mark(records, source, manifest, "", clock)
        kept, about_drafts = None, _about_drafts(records, None, "", clock)
        if isinstance(location, Path) and location.exists() and not is_empty_file(location):
            kept = location.with_name(f"{location.name}.damaged-{clock():%Y-%m-%d}-{uuid4().hex[:6]}")
            set_aside(location, kept)
        restore_as_new(records, location, progress)
    return Restored(manifest, kept, about_drafts=about_drafts)


def restore_over(desk: Desk, source: Path, progress: Progress = no_progress) -> Restored:
    """The desk is out of date afterward, and must be opened again."""
    try:
        with desk.database.reading() as db:
            desk.require(db, "restore a backup")
        with unpacked(source, _beside(desk.location), progress) as (records, manifest):
            _mark(records, source, manifest, desk.signature(), desk.clock)
            opens_up = desk.access().sign_in and not Desk(records).access().sign_in
            replaced = other_utility(desk, manifest)
            with desk.database.building() as db:  # Under the write lock, so that no late payment misses the copy.
                kept = backup_folder.keep(desk.database, BackupKind.RESTORE, desk.clock(), progress)
                about_drafts = _about_drafts(records, db, desk.signature(), desk.clock)
                replace_records(records, desk.database, db, progress)
        return Restored(manifest, kept, replaced, opens_up, about_drafts)
    except Damaged:
        desk.close()
        return _restore_as_new(source, desk.location, desk.clock, progress)


def restore(
    source: Path,
    given: str | Location,
    clock: Clock = system_clock,
    progress: Progress = no_progress,
) -> Restored:
    location = locate(given)
    if is_empty_file(location):
        return _restore_as_new(source, location, clock, progress)
    try:
        desk = Desk.open(location, clock=clock)
    except (Absent, Damaged):
        return _restore_as_new(source, location, clock, progress)
    with desk:
        return restore_over(desk, source, progress)


def move(desk: Desk, to: Location, progress: Progress = no_progress) -> Restored:
    """To an empty database. A file is then renamed, so that nobody goes on working in it by mistake."""
    with desk.writing("move the records") as db:
        source = backup_folder.keep(desk.database, BackupKind.RESTORE, desk.clock(), progress)
        with unpacked(source, _beside(to), progress) as (records, manifest):
            _mark(records, source, manifest, desk.signature(), desk.clock)
            restore_as_new(records, to, progress)
        desk.log(db, "Records moved", "For several counters", str(desk.location), str(to))
    desk.close()
    backups.hand_on_second_folder(desk.location, to)
    if not isinstance(desk.location, Path):
        return Restored(manifest)
    kept = desk.location.with_name(f"{desk.location.name}.moved-{desk.today()}-{uuid4().hex[:6]}")
    set_aside(desk.location, kept)
    return Restored(manifest, kept)
