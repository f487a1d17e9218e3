"""Writes a file that the user has named, whole or not at all."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path

from edmond_desk.desk.core.backup_folder import ENDING
from edmond_desk.documents.spreadsheet import Cell, as_csv, as_tabbed, as_xlsx
from edmond_desk.ledger.reports import Report
from edmond_desk.store.backends.scratch import part_beside
from edmond_desk.values import typed
from edmond_desk.values.refusal import Refusal


@contextmanager
def beside(path: Path, is_pdf: bool) -> Iterator[Path]:
    """A scratch file beside its place. It never replaces a database or a backup, nor a PDF anything else."""
    part = part_beside(path)
    try:
        if path.is_file() or path.is_dir():
            with path.open("rb") as existing:
                start = existing.read(6)
            if (
                start == b"SQLite"
                or path.suffix == f".{ENDING}"
                or (start and is_pdf and not start.startswith(b"%PDF-"))
            ):
                raise Refusal(f"{path} is a different kind of file, so it was not replaced. Choose another name.")
        try:
            yield part
        finally:
            part.unlink(missing_ok=True)
    except OSError as error:
        raise Refusal(
            f"{path} cannot be written: {error.strerror}. Choose another folder, or close the file if it is open."
        ) from None


def check_writable(pdf: Path) -> None:
    """Before long work whose result goes there."""
    with beside(pdf, is_pdf=True) as part:
        part.touch()


def save_file(data: bytes, path: Path) -> None:
    with beside(path, data.startswith(b"%PDF-")) as part:
        part.write_bytes(data)
        part.replace(path)


def save_files(parts: Iterable[bytes], path: Path) -> list[Path]:
    """The first has the name given, and any more have -2, -3 and so on after it. Stopped midway, it saves none."""
    scratch: dict[Path, Path] = {}
    with ExitStack() as stack:
        for data in parts:
            name = path.with_stem(f"{path.stem}-{len(scratch) + 1}") if scratch else path
            scratch[name] = stack.enter_context(beside(name, is_pdf=True))
            scratch[name].write_bytes(data)
            del data  # Or two would be in memory while the next is drawn.
        for name, part in scratch.items():
            part.replace(name)
    return list(scratch)


def save_table(headings: Sequence[str], rows: Sequence[Sequence[Cell]], path: Path) -> None:
    save_file((as_csv if path.suffix.lower() == ".csv" else as_xlsx)(headings, rows), path)


def save_report(report: Report, path: Path) -> None:
    """Without its totals, so that a sum or an import does not count them twice."""
    save_table([heading.title for heading in report.headings], [report.values(row) for row in report.rows], path)


def _figure(text: str) -> Cell:
    """One that carries a unit or a range stays as it is shown."""
    try:
        return text if "%" in text else typed.parse_number(text)
    except Refusal:
        return text or None


def _as_cells(figures: Sequence[bool], rows: Sequence[Sequence[str]]) -> list[list[Cell]]:
    """Only in the columns of `figures` does text become a number."""
    padded = ([*row, *[""] * (len(figures) - len(row))] for row in rows)
    return [
        [_figure(text) if is_figure else str(text) for is_figure, text in zip(figures, row, strict=True)]
        for row in padded
    ]


def save_shown(headings: Sequence[str], figures: Sequence[bool], rows: Sequence[Sequence[str]], path: Path) -> None:
    """A table as it is on screen."""
    save_table(headings, _as_cells(figures, rows), path)


def shown_as_text(figures: Sequence[bool], rows: Sequence[Sequence[str]]) -> str:
    return as_tabbed(_as_cells(figures, rows))
