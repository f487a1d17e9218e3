"""Columns mapped by hand, and remembered for the next file that has the same headings."""

import re
from collections.abc import Sequence
from pathlib import Path

import msgspec
from msgspec.structs import replace

from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.readers.files import outlines_of
from edmond_desk.readers.mapping import AS_FOUND, IGNORE, ColumnMap, NotUnderstood, Outline
from edmond_desk.readers.office.fields import FIELDS, TariffTerms
from edmond_desk.readers.office.unused_columns import DoubtfulColumn
from edmond_desk.store import imports
from edmond_desk.store.encoding import to_json
from edmond_desk.tariff.library import Library
from edmond_desk.tariff.model import Fact
from edmond_desk.values import words
from edmond_desk.values.measures import measure
from edmond_desk.values.refusal import Refusal

__all__ = ["AS_FOUND", "IGNORE", "ColumnMap", "DoubtfulColumn", "NotUnderstood"]


def known_in(tariffs: Library) -> TariffTerms:
    """A fact that several schedules share takes the choices of all. Which of them apply depends on the account."""
    facts: dict[tuple[str, str], Fact] = {}
    choices: dict[str, dict[str, str]] = {}
    for fact in (fact for tariff in tariffs.all_newest() for fact in tariff.fact):
        facts.setdefault((fact.id, fact.label), fact)
        choices.setdefault(fact.id, {}).update(fact.choices)
    periods = dict.fromkeys(period.id for tariff in tariffs.all_newest() for period in tariff.time_of_use)
    periods |= dict.fromkeys(measure(name).time_of_use for tariff in tariffs.all_newest() for name in tariff.supplied)
    return TariffTerms(
        [fact.model_copy(update={"choices": choices[fact.id]}) for fact in facts.values()], list(periods)
    )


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


def _field_named(text: str) -> str:
    """By its key or its template's heading, in any case."""

    def tidy(name: str) -> str:
        return re.sub("[ -]+", "_", name.strip().casefold())

    headed = {tidy(field.heading): field.key for fields in FIELDS.values() for field in fields}
    return headed.get(tidy(text), tidy(text).removesuffix("_read"))


def typed_mapping(pairs: Sequence[str], kind: str, sheet: str) -> ColumnMap:
    """From the command line's HEADING=FIELD."""
    if wrong := [pair for pair in pairs if "=" not in pair]:
        raise Refusal(f'{words.quoted(wrong[0])} is not a mapping. Write it like "Acct Ref=account".')
    columns = {heading.strip(): _field_named(key) for heading, _, key in (pair.rpartition("=") for pair in pairs)}
    return ColumnMap(columns, kind.casefold(), sheet) if columns or kind or sheet else AS_FOUND
