"""A file on disk or inside a zip, which can be opened again and again and is never held whole."""

import lzma
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from pathlib import Path
from typing import IO

from edmond_desk.readers import limits
from edmond_desk.values.progress import Progress, no_progress
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".xml", ".toml", ".json", ".ach")
ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, OSError, EOFError, RuntimeError, ValueError)
_MOST_DIRECTORY = 4 * 2**20


class Source(Record, frozen=True):
    name: str
    size: int
    open: Callable[[], AbstractContextManager[IO[bytes]]]
    packed: bool = False
    progress: Progress = no_progress
    """Told how far each pass through the text has got, so that a long one can be stopped."""

    def first(self, count: int) -> bytes:
        with self.open() as file:
            return file.read(count)


def on_disk(path: Path) -> Source:
    with _opened(path) as file:
        return Source(path.name, file.seek(0, 2), partial(_opened, path))


@contextmanager
def _opened(path: Path) -> Iterator[IO[bytes]]:
    try:
        if path.is_dir():
            raise Refusal(f"{path} is a folder. Choose a file in it.")
        with path.open("rb") as file:
            yield file
    except FileNotFoundError:
        raise Refusal(f"There is no file {path}. Check the name and the folder.") from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise Refusal(f"{path} cannot be read: {reason}. Close any program that has it open.") from None


def is_zip(source: Source) -> bool:
    return source.first(4) in (b"PK\3\4", b"PK\5\6")


@contextmanager
def archive_of(source: Source) -> Iterator[zipfile.ZipFile]:
    """zipfile never unpacks a member past its listed size, so checking the list is enough."""
    with source.open() as file:
        try:
            # The list of members is read whole, so its length is checked first, in the zip's closing record.
            file.seek(max(source.size - 2**16 - 22, 0))
            closing = file.read().rpartition(b"PK\5\6")[2]
            if len(closing) < 2**16 and _MOST_DIRECTORY < int.from_bytes(closing[8:12], "little") <= source.size:
                raise limits.too_many(source.name, limits.MOST_MEMBERS, "files in it")
            with zipfile.ZipFile(file) as archive:
                if len(archive.infolist()) > limits.MOST_MEMBERS:
                    raise limits.too_many(source.name, limits.MOST_MEMBERS, "files in it")
                if sum(member.file_size for member in archive.infolist()) > limits.MOST_UNPACKED:
                    raise limits.too_large(f"{source.name}, unpacked,", limits.MOST_UNPACKED)
                yield archive
        except ZIP_ERRORS:
            raise Refusal(f"{source.name} is incomplete, damaged or locked. Save or download it again.") from None


def sources_in(path: Path) -> list[Source]:
    """The file itself, or what a zip holds. A workbook is a zip too, but is one file."""
    source = on_disk(path)
    if not is_zip(source):
        return [source]
    with archive_of(source) as archive:
        if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
            return [source]
        named = [(member.filename.rpartition("/")[2], member) for member in archive.infolist()]
    inside = [
        Source(name, member.file_size, partial(_member, source, member), packed=True)
        for name, member in named
        if name.lower().endswith(SUFFIXES) and not name.startswith((".", "~$"))
    ]
    if not inside:
        raise Refusal(f"{path.name} holds no CSV, workbook or XML file. Unzip it and choose the file to import.")
    return inside


@contextmanager
def _member(source: Source, member: zipfile.ZipInfo) -> Iterator[IO[bytes]]:
    with archive_of(source) as archive, archive.open(member) as file:
        yield file
