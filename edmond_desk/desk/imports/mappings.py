"""Columns mapped by hand, and remembered for the next file that has the same headings."""

from collections.abc import Sequence
from pathlib import Path

import msgspec
from msgspec.structs import replace

from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.imports.inspection.choices import known_in
from edmond_desk.readers.files import outlines_of
from edmond_desk.readers.mapping import AS_FOUND, IGNORE, ColumnMap, NotUnderstood, Outline
from edmond_desk.readers.office.fields import TariffTerms
from edmond_desk.readers.office.unused_columns import DoubtfulColumn
from edmond_desk.store import imports
from edmond_desk.store.encoding import to_json

__all__ = ["AS_FOUND", "IGNORE", "ColumnMap", "DoubtfulColumn", "NotUnderstood"]


def _signature(outline: Outline) -> str:
    return "\n".join(sorted(" ".join(column.heading.casefold().split()) for column in outline.columns))


def outline_on(outlines: Sequence[Outline], sheet: str) -> Outline | None:
    return next((outline for outline in outlines if sheet in ("", outline.sheet)), None)


def remembered(desk: Desk, paths: Sequence[Path], given: ColumnMap, known: TariffTerms) -> ColumnMap:
    """What was given stands, unless it only names a sheet."""
    with desk.database.reading() as db:
        kept = {} if given.columns or given.kind else imports.column_maps(db)
    outline = outline_on(outlines_of(paths[0], known), given.sheet) if kept else None
    if outline is None or (body := kept.get(_signature(outline))) is None:
        return given
    return replace(msgspec.json.decode(body, type=ColumnMap), sheet=given.sheet)


def remember(desk: Desk, paths: Sequence[Path], mapping: ColumnMap) -> None:
    if not (mapping.columns or mapping.kind):
        return
    if outline := outline_on(outlines_of(paths[0], known_in(current_office(desk).tariffs)), mapping.sheet):
        with desk.writing(during_job=True) as db:
            imports.put_column_map(db, _signature(outline), to_json(replace(mapping, sheet="")))


def ignoring(desk: Desk, paths: Sequence[Path], mapping: ColumnMap, heading: str) -> ColumnMap:
    """The mapping in use, with one more column ignored."""
    used = remembered(desk, paths, mapping, known_in(current_office(desk).tariffs))
    return replace(used, columns=used.columns | {heading: IGNORE})
