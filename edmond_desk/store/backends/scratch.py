"""Scratch files, through which a file is written whole or not at all."""

import os
import platform
import re
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from edmond_desk.values.refusal import Refusal

SIDE_FILES = ("-wal", "-shm", "-journal")
"""What SQLite keeps beside a database."""
_ENDING = rf"\.part(?:{'|'.join(SIDE_FILES)})?"
_OWNED = re.compile(rf".+\.(?P<computer>[0-9a-f]{{8}})-(?P<process>[0-9]{{1,9}})-[0-9a-f]{{8}}{_ENDING}")
_DAY_SECONDS = 86_400
_REPLACE_PAUSES = (0.05, 0.2, 0.5, 1.0)


def _computer() -> str:
    return f"{zlib.crc32(platform.node().encode()):08x}"


def _is_abandoned(part: Path, target: Path) -> bool:
    if owner := _OWNED.fullmatch(part.name):
        import psutil  # Slow to load, and seldom needed.

        if owner["computer"] == _computer():
            return not psutil.pid_exists(int(owner["process"]))
        return time.time() - part.stat().st_mtime > _DAY_SECONDS  # Another computer may share the folder.
    # The first release's names did not say whose they were.
    return bool(re.fullmatch(rf"(\.?{re.escape(target.name)}|.+\.edbackup)\.\w+{_ENDING}", part.name))


def part_beside(path: Path) -> Path:
    """A name for a scratch file, which says whose it is. It first clears away those that killed programs left."""
    with suppress(OSError):
        for part in path.parent.glob("*.part*"):
            with suppress(OSError):
                if _is_abandoned(part, path):
                    part.unlink()
    return path.parent / f"{path.name}.{_computer()}-{os.getpid()}-{os.urandom(4).hex()}.part"


@contextmanager
def scratch_beside(path: Path) -> Iterator[Path]:
    """An empty file that only its owner can read, and that is gone afterward unless it has been moved."""
    part = part_beside(path)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        part.touch(0o600, exist_ok=False)  # On Windows, tempfile takes a denied folder for a name in use, and retries.
    except OSError as error:
        raise Refusal(f"A file cannot be created in {path.parent}: {error.strerror}. Choose another folder.") from None
    try:
        yield part
    finally:
        for ending in ("", *SIDE_FILES):
            with suppress(OSError):  # A later run clears it.
                Path(f"{part}{ending}").unlink()


def put_in_place(part: Path, path: Path) -> None:
    """So that it is there, whole, even after a power cut."""
    try:
        _replace(part, path)
    except OSError as error:
        raise Refusal(
            f"{path} cannot be saved: {error.strerror}. Close any program that has it open, or choose another name."
        ) from None
    if os.name == "posix":
        with suppress(OSError):  # Some network drives cannot sync a folder.
            folder = os.open(path.parent, os.O_RDONLY)
            try:
                os.fsync(folder)
            finally:
                os.close(folder)


def _replace(part: Path, path: Path) -> None:
    """On Windows a virus scanner or an indexer holds a new file for a moment."""
    for pause in (*_REPLACE_PAUSES, None):
        try:
            with part.open("rb+") as file:
                os.fsync(file.fileno())
            part.replace(path)
            return
        except PermissionError:
            if pause is None:
                raise
            time.sleep(pause)
