"""Columns mapped by hand, and remembered for the next file that has the same headings."""

import re
from collections.abc import Sequence
from pathlib import Path

import msgspec
from msgspec.structs import replace

from edmond_desk.desk.core.forms import Field, Form, Section
from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.readers.files import outlines_of
from edmond_desk.readers.mapping import AS_FOUND, IGNORE, ColumnMap, Outline
from edmond_desk.readers.office.fields import FIELDS, TariffTerms
from edmond_desk.readers.recognition import KINDS, fields_on_offer
from edmond_desk.store import imports
from edmond_desk.store.encoding import to_json
from edmond_desk.tariff.library import Library
from edmond_desk.tariff.model import Fact
from edmond_desk.values import words
from edmond_desk.values.measures import measure
from edmond_desk.values.refusal import Refusal

__all__ = ["AS_FOUND", "ColumnMap"]

_COLUMN = "column."


def known_in(tariffs: Library) -> TariffTerms:
    """A fact that several schedules share takes the choices of all. Which of them apply is the account's affair."""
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


def _outline(outlines: Sequence[Outline], sheet: str) -> Outline | None:
    return next((each for each in outlines if each.sheet == sheet), outlines[0] if outlines and not sheet else None)


def remembered(desk: Desk, paths: Sequence[Path], given: ColumnMap, known: TariffTerms) -> ColumnMap:
    """What was given stands, unless it only names a sheet."""
    with desk.database.reading() as db:
        kept = {} if given.columns or given.kind else imports.column_maps(db)
    outline = _outline(outlines_of(paths[0], known), given.sheet) if kept else None
    if outline is None or (body := kept.get(_signature(outline))) is None:
        return given
    return replace(msgspec.json.decode(body, type=ColumnMap), sheet=given.sheet)


def remember(desk: Desk, paths: Sequence[Path], mapping: ColumnMap) -> None:
    if not (mapping.columns or mapping.kind):
        return
    if outline := _outline(outlines_of(paths[0], known_in(current_office(desk).tariffs)), mapping.sheet):
        with desk.writing() as db:
            imports.put_column_map(db, _signature(outline), to_json(replace(mapping, sheet="")))


class Mapper:
    """The form on which a person says what each column is."""

    def __init__(self, desk: Desk, paths: Sequence[Path], mapping: ColumnMap) -> None:
        self._known = known_in(current_office(desk).tariffs)
        self._outlines, self._mapping = (
            outlines_of(paths[0], self._known),
            remembered(desk, paths, mapping, self._known),
        )
        if not self._outlines:
            raise Refusal(f"{paths[0].name} is not a table, so it has no columns to map.")

    def _chosen(self, form: Form) -> tuple[Outline, str]:
        outline = _outline(self._outlines, form.get("sheet", self._mapping.sheet)) or self._outlines[0]
        return outline, form.get(f"kind.{outline.sheet}") or self._mapping.kind or outline.kind or KINDS[0]

    def sections(self, form: Form) -> list[Section]:
        outline, kind = self._chosen(form)
        sheets = tuple((each.sheet, each.sheet) for each in self._outlines)
        about = [
            *[Field("sheet", "Sheet", "choice", sheets, default=outline.sheet)] * (len(sheets) > 1),
            Field(
                f"kind.{outline.sheet}",
                "It holds",
                "choice",
                tuple((each, each.capitalize()) for each in KINDS),
                default=kind,
            ),
        ]
        offered = fields_on_offer(kind, self._known)
        choices = (("", "Work it out"), (IGNORE, offered.pop(IGNORE)), *offered.items())
        columns = []
        for column in outline.columns:
            said = self._mapping.columns.get(column.heading, column.field if kind == outline.kind else "")
            key, samples = f"{_COLUMN}{kind}.{column.heading}", " · ".join(column.samples)
            columns.append(
                Field(key, column.heading, "choice", choices, samples, said if said in dict(choices) else "")
            )
        half = (len(columns) - 1) // 2
        return [
            Section("The table", tuple(about)),
            Section("Each column is", tuple(columns[:half])),
            Section("", tuple(columns[half:])),
        ]

    def mapping(self, form: Form) -> ColumnMap:
        outline, kind = self._chosen(form)
        said = {column.heading: form.get(f"{_COLUMN}{kind}.{column.heading}", "") for column in outline.columns}
        return ColumnMap(
            {heading: own for heading, own in said.items() if own}, kind, outline.sheet if self._outlines[1:] else ""
        )


def _field_named(text: str) -> str:
    """By its key or its template's heading, in any case."""

    def tidy(name: str) -> str:
        return re.sub("[ -]+", "_", name.strip().casefold())

    headed = {tidy(field.heading): field.key for fields in FIELDS.values() for field in fields}
    return headed.get(tidy(text), tidy(text).removesuffix("_read"))


def typed_mapping(pairs: Sequence[str], kind: str, sheet: str) -> ColumnMap:
    """From the command line's HEADING=FIELD."""
    if wrong := [each for each in pairs if "=" not in each]:
        raise Refusal(f'{words.quoted(wrong[0])} is not a mapping. Write it like "Acct Ref=account".')
    columns = {heading.strip(): _field_named(own) for heading, _, own in (each.rpartition("=") for each in pairs)}
    return ColumnMap(columns, kind.casefold(), sheet) if columns or kind or sheet else AS_FOUND
