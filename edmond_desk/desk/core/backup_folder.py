"""The backups that the desk makes by itself: where they are kept, and which are thinned out."""

import hashlib
import re
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from itertools import count
from pathlib import Path

from edmond_desk.desk.core import shipped
from edmond_desk.store.backends.database import Database
from edmond_desk.store.backends.location import Location
from edmond_desk.values.progress import Progress, no_progress

ENDING = "edbackup"
DAILY, UPGRADE, RESTORE = "daily", "before-upgrade", "before-restore"
KINDS = {DAILY: "Daily, or asked for", UPGRADE: "Before an upgrade", RESTORE: "Before a restore"}

_STAMP = "%Y-%m-%d-%H%M%S"
_NAME = re.compile(rf"(\d{{4}}-\d\d-\d\d-\d{{6}})-({'|'.join(KINDS)})(?:-(\d+))?\.{ENDING}")
_NEWEST_KEPT = 3
_KEPT_OF: tuple[tuple[int, Callable[[datetime], Hashable]], ...] = (
    (14, lambda made: made.date()),
    (8, lambda made: made.isocalendar()[:2]),
    (24, lambda made: (made.year, made.month)),
    (100, lambda made: made.year),
)


@dataclass(frozen=True, order=True)
class Kept:
    made: datetime
    repeat: int
    kind: str
    path: Path
    size: int = 0


def folder_of(location: Location) -> Path:
    """On this computer, so that each counter of a shared server has copies away from it."""
    own = location.resolve() if isinstance(location, Path) else location
    name = re.sub(r"\W+", "-", own.name, flags=re.ASCII).strip("-")[:40]
    return shipped.data_folder() / "backups" / f"{name}-{hashlib.sha256(ascii(str(own)).encode()).hexdigest()[:8]}"


def kept_in(folder: Path) -> list[Kept]:
    """Newest first."""
    found = []
    for path in folder.glob(f"*.{ENDING}"):
        with suppress(ValueError, OSError):
            if named := _NAME.fullmatch(path.name):
                found.append(
                    Kept(datetime.strptime(named[1], _STAMP), int(named[3] or 1), named[2], path, path.stat().st_size)
                )
    return sorted(found, reverse=True)


def listed(location: Location) -> list[Kept]:
    return kept_in(folder_of(location))


def surplus(kept: Sequence[Kept]) -> list[Kept]:
    """Periods are counted among the backups that there are, so neither a long holiday nor a wrong clock empties it."""
    daily = [each for each in kept if each.kind == DAILY]
    staying = set(daily[:_NEWEST_KEPT])
    for most, period_of in _KEPT_OF:
        newest = {period_of(each.made): each for each in reversed(daily)}
        staying.update(sorted(newest.values(), reverse=True)[:most])
    return [each for each in daily if each not in staying]


def thin(folder: Path) -> None:
    for each in surplus(kept_in(folder)):
        with suppress(OSError):  # It goes another day.
            each.path.unlink()
    for part in folder.glob("*.part*"):  # What a killed backup left, and no other can still be writing.
        with suppress(OSError):
            if datetime.now().timestamp() - part.stat().st_mtime > 86_400:
                part.unlink()


def keep(database: Database, kind: str, now: datetime, progress: Progress = no_progress) -> Path:
    from edmond_desk.store.copies.backup import write_backup  # The window opens without it.

    folder = folder_of(database.location)
    names = (f"{now.strftime(_STAMP)}-{kind}{f'-{repeat}' * (repeat > 1)}.{ENDING}" for repeat in count(1))
    path = next(folder / name for name in names if not (folder / name).exists())
    write_backup(database, path, now.isoformat(timespec="seconds"), progress)
    return path
