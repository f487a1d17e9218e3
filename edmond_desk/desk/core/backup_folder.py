"""The backups that the desk makes by itself: where they are kept, and which are thinned out."""

import hashlib
import re
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from datetime import datetime
from enum import StrEnum
from itertools import count
from pathlib import Path

from edmond_desk.desk.core import shipped
from edmond_desk.store.backends.database import Database
from edmond_desk.store.backends.location import Location
from edmond_desk.values.progress import Progress, no_progress
from edmond_desk.values.record import Record

ENDING = "edbackup"


class BackupKind(StrEnum):
    """Each value is part of a backup's file name."""

    DAILY = "daily"
    UPGRADE = "before-upgrade"
    RESTORE = "before-restore"


_STAMP = "%Y-%m-%d-%H%M%S"
_NAME = re.compile(rf"(\d{{4}}-\d\d-\d\d-\d{{6}})-({'|'.join(BackupKind)})(?:-(\d+))?\.{ENDING}")
_NEWEST_KEPT = 3
_KEPT_OF: tuple[tuple[int, Callable[[datetime], Hashable]], ...] = (
    (14, lambda made: made.date()),
    (8, lambda made: made.isocalendar()[:2]),
    (24, lambda made: (made.year, made.month)),
    (100, lambda made: made.year),
)


class KeptBackup(Record, frozen=True, order=True):
    """`repeat` orders those that were made within one second."""

    made: datetime
    repeat: int
    kind: BackupKind
    path: Path
    size: int = 0


def folder_of(location: Location) -> Path:
    """On this computer, so that each counter of a shared server has copies away from it."""
    place = location.resolve() if isinstance(location, Path) else location
    name = re.sub(r"\W+", "-", place.name, flags=re.ASCII).strip("-")[:40]
    return shipped.data_folder() / "backups" / f"{name}-{hashlib.sha256(ascii(str(place)).encode()).hexdigest()[:8]}"


def kept_in(folder: Path) -> list[KeptBackup]:
    """Newest first."""
    found = []
    for path in folder.glob(f"*.{ENDING}"):
        with suppress(ValueError, OSError):
            if named := _NAME.fullmatch(path.name):
                made = datetime.strptime(named[1], _STAMP)
                found.append(KeptBackup(made, int(named[3] or 1), BackupKind(named[2]), path, path.stat().st_size))
    return sorted(found, reverse=True)


def listed(location: Location) -> list[KeptBackup]:
    return kept_in(folder_of(location))


def surplus(kept: Sequence[KeptBackup]) -> list[KeptBackup]:
    """Periods are counted among the backups that there are, so neither a long holiday nor a wrong clock empties it."""
    daily = [backup for backup in kept if backup.kind is BackupKind.DAILY]
    staying = set(daily[:_NEWEST_KEPT])
    for most, period_of in _KEPT_OF:
        newest = {period_of(backup.made): backup for backup in reversed(daily)}
        staying.update(sorted(newest.values(), reverse=True)[:most])
    return [backup for backup in daily if backup not in staying]


def thin(folder: Path) -> None:
    for backup in surplus(kept_in(folder)):
        with suppress(OSError):  # It goes another day.
            backup.path.unlink()


def keep(database: Database, kind: BackupKind, now: datetime, progress: Progress = no_progress) -> Path:
    from edmond_desk.store.copies.backup import write_backup  # The window opens without it.

    folder, stem = folder_of(database.location), f"{now.strftime(_STAMP)}-{kind}"
    path, repeats = folder / f"{stem}.{ENDING}", count(2)
    while path.exists():
        path = folder / f"{stem}-{next(repeats)}.{ENDING}"
    write_backup(database, path, now.isoformat(timespec="seconds"), progress)
    return path
