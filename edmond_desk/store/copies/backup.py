"""A backup: one zip that holds a manifest and the records as a SQLite file, whichever back end they came from."""

import hashlib
import shutil
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import IO

import msgspec

from edmond_desk.store import integrity, schema
from edmond_desk.store.backends.database import Database
from edmond_desk.store.backends.scratch import put_in_place, scratch_beside
from edmond_desk.store.backends.sqlite_file import NotOurs, SqliteFile
from edmond_desk.store.copies.transfer import copy_rows, tables_of
from edmond_desk.values.office.utility import Manifest
from edmond_desk.values.progress import Progress
from edmond_desk.values.refusal import Damaged, FailedCheck, Refusal

FORMAT = 1
_MANIFEST, _RECORDS = "edmond-desk-backup.json", "records.db"
_CHUNK, _MOST_MANIFEST_BYTES = 2**22, 2**16
_BROKEN = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError, RuntimeError, msgspec.DecodeError)


def _copy_hashing(source: IO[bytes], target: IO[bytes] | None, size: int, progress: Progress) -> str:
    """Returns the SHA-256 of what passed."""
    digest, done = hashlib.sha256(), 0
    while chunk := source.read(_CHUNK):
        digest.update(chunk)
        if target:
            target.write(chunk)
        progress((done := done + len(chunk)) >> 10, size >> 10)
    return digest.hexdigest()


def _snapshot(database: Database, copy: SqliteFile, progress: Progress) -> None:
    if isinstance(database, SqliteFile):
        database.copy_to(copy.location, progress)
        return
    with database.reading() as source, copy.building() as db:
        schema.migrate(db, schema.revision_of(database, source) or "")
        copy_rows(source, copy, db, tables_of(db), progress)


def _describe(copy: SqliteFile) -> tuple[str, str, int, int]:
    """In plain SQL, which holds for every revision."""
    with copy.reading() as db:
        counts = "(SELECT count(*) FROM account), (SELECT count(*) FROM bill)"
        row = db.exec_driver_sql(f"SELECT version_num, name, {counts} FROM alembic_version, utility").first()
        if row is None:
            raise FailedCheck("The database is damaged: the utility's settings have been deleted.")
        return row[0], row[1], row[2], row[3]


def _refuse_if_altered(copy: SqliteFile, older: Path, progress: Progress) -> None:
    """Altered records are still worth a backup, but not in place of one that may be the last good one."""
    with copy.reading() as db:
        if not integrity.is_intact(db, progress):
            raise Refusal(
                f"Some records have been damaged, or changed outside Edmond Desk, so the older backup {older} is kept. "
                "Verify the records to see which, and back them up under another name."
            )


def write_backup(database: Database, path: Path, made: str, progress: Progress) -> Manifest:
    """The records are checked, and the finished file is read back, before it takes its name."""
    try:
        with scratch_beside(path) as records, scratch_beside(path) as part:
            with closing(SqliteFile(records, "the backup")) as copy:
                _snapshot(database, copy, progress)
                try:
                    copy.check(progress)
                except Damaged:
                    database.check(progress)  # Most likely the fault is there, and was copied.
                    raise Refusal(
                        f"The backup in {path.parent} was damaged as it was written. Choose another disk."
                    ) from None
                if path.exists() and path.stat().st_size:
                    _refuse_if_altered(copy, path, progress)
                described = _describe(copy)
            with zipfile.ZipFile(part, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
                with records.open("rb") as source, archive.open(_RECORDS, "w", force_zip64=True) as target:
                    digest = _copy_hashing(source, target, records.stat().st_size, progress)
                manifest = Manifest(FORMAT, made, *described, digest)
                archive.writestr(_MANIFEST, msgspec.json.encode(manifest))
            _unpack(part, None, progress)
            put_in_place(part, path)
            return manifest
    except OSError as error:
        raise Refusal(
            f"{path} cannot be written: {error.strerror}. Free some space, or choose another folder."
        ) from None


@contextmanager
def _opened(path: Path) -> Iterator[tuple[zipfile.ZipFile, Manifest]]:
    try:
        file = path.open("rb")
    except OSError as error:
        raise Refusal(f"{path} cannot be read: {error.strerror}. Check its name and folder.") from None
    try:
        with file, zipfile.ZipFile(file) as archive:
            with archive.open(_MANIFEST) as member:
                fields = msgspec.json.decode(member.read(_MOST_MANIFEST_BYTES), type=dict)
            schema.refuse_if_newer(str(fields["revision"]) if fields["format"] == FORMAT else "", path.name)
            yield archive, msgspec.convert(fields, Manifest)
    except _BROKEN:
        raise _unusable(path) from None


def _unusable(path: Path) -> Refusal:
    return Refusal(f"{path.name} is damaged, or is not an Edmond Desk backup. Nothing was changed. Choose another one.")


def read_manifest(path: Path) -> Manifest:
    with _opened(path) as (_, manifest):
        return manifest


def _unpack(path: Path, target: Path | None, progress: Progress) -> Manifest:
    """With no target, only checks it."""
    with _opened(path) as (archive, manifest), archive.open(_RECORDS) as source:
        size = archive.getinfo(_RECORDS).file_size
        if target is None:
            digest = _copy_hashing(source, None, size, progress)
        elif size > shutil.disk_usage(target.parent).free:
            raise Refusal(f"{path.name} needs {size >> 20:,} MB in {target.parent}. Free some space, and try again.")
        else:
            with target.open("wb") as file:
                digest = _copy_hashing(source, file, size, progress)
    if digest != manifest.sha256:
        raise _unusable(path)
    return manifest


@contextmanager
def unpacked(path: Path, beside: Path, progress: Progress) -> Iterator[tuple[SqliteFile, Manifest]]:
    """Its records in a scratch file: checked, and brought to the newest revision."""
    with scratch_beside(beside) as part, closing(SqliteFile(part, "the unpacked backup")) as records:
        try:
            manifest = _unpack(path, part, progress)
            records.check(progress)
            with records.building() as db:
                if schema.revision_of(records, db) != manifest.revision:
                    raise _unusable(path)
                if manifest.revision != schema.REVISIONS[-1]:
                    schema.migrate(db)
        except (Damaged, NotOurs):
            raise _unusable(path) from None
        except OSError as error:
            raise Refusal(
                f"{path.name} cannot be unpacked: {error.strerror}. Free some space, and try again."
            ) from None
        yield records, manifest
