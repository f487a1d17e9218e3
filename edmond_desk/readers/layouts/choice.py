"""Finds the described layout that a file is in."""

from collections.abc import Sequence
from itertools import islice
from pathlib import Path

from msgspec.structs import replace

from edmond_desk.ledger.layouts import FileLayout
from edmond_desk.readers.bank_replies import is_nacha
from edmond_desk.readers.layouts.described import fits, read_described
from edmond_desk.readers.layouts.lines import lines_of
from edmond_desk.readers.office.rows import OfficeFile, OfficeRow
from edmond_desk.readers.sheets.text import TextFile
from edmond_desk.readers.sheets.workbook import is_workbook
from edmond_desk.readers.sources import Source, sources_in
from edmond_desk.values import words
from edmond_desk.values.progress import Progress
from edmond_desk.values.refusal import Refusal

_LOOKED_AT = 100


def read_by_layout(
    paths: Sequence[Path], named: FileLayout | None, saved: Sequence[FileLayout], progress: Progress
) -> OfficeFile[OfficeRow] | None:
    """None where no layout is named and none fits."""
    if named and not named.use.is_import:
        raise Refusal(f"The layout {words.quoted(named.name)} is for exporting. Choose one for payments or reads.")
    saved = [layout for layout in saved if layout.use.is_import]
    if not (named or saved):
        return None
    source, *others = [source for path in paths for source in sources_in(path)]
    if not (layout := named or _fitting(source, saved)):
        return None
    if others:
        raise Refusal(f"A file in the layout {words.quoted(layout.name)} is imported by itself. Choose only one.")
    return read_described(source.name, layout, list(lines_of(TextFile(replace(source, progress=progress)))))


def _fitting(source: Source, saved: Sequence[FileLayout]) -> FileLayout | None:
    if source.first(4) == b"%PDF" or is_workbook(source) or is_nacha((file := TextFile(source)).opening()):
        return None
    first = [] if file.opening().startswith(("<", "{")) else list(islice(lines_of(file), _LOOKED_AT))
    fitting = [layout for layout in saved if fits(layout, first)]
    if fitting[1:]:
        names = words.series(words.quoted(layout.name) for layout in fitting)
        raise Refusal(f"{source.name} fits the layouts {names}. Choose one under Layout, or with --layout.")
    return fitting[0] if fitting else None
