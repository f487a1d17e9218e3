"""Writes a file that the user has named, whole or not at all."""

import os
from collections.abc import Sequence
from pathlib import Path

from edmond_desk.documents.spreadsheet import Cell, as_csv, as_xlsx
from edmond_desk.values.refusal import Refusal


def save_file(data: bytes, path: Path) -> None:
    """Written beside its place and then moved there. It never replaces a database, nor a PDF anything else."""
    part = path.parent / f".{path.name}.{os.getpid()}.part"
    try:
        if path.is_file():
            with path.open("rb") as existing:
                start = existing.read(6)
            if start == b"SQLite" or (start and data.startswith(b"%PDF-") and not start.startswith(b"%PDF-")):
                raise Refusal(
                    f"{path} is there already and is another kind of file, so it is left. Choose another name."
                )
        try:
            part.write_bytes(data)
            part.replace(path)
        finally:
            part.unlink(missing_ok=True)
    except OSError as error:
        raise Refusal(
            f"{path} cannot be written: {error.strerror}. Choose another folder, or close the file."
        ) from None


def save_table(headings: Sequence[str], rows: Sequence[Sequence[Cell]], path: Path) -> None:
    save_file((as_csv if path.suffix.lower() == ".csv" else as_xlsx)(headings, rows), path)
