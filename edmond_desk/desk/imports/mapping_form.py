"""The form on which a person says what each of a table's columns holds."""

from collections.abc import Sequence
from pathlib import Path

from edmond_desk.desk.core.forms import Field, FieldKind, Form, Section
from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.imports.inspection.choices import known_in
from edmond_desk.desk.imports.mappings import outline_on, remembered
from edmond_desk.readers.files import outlines_of
from edmond_desk.readers.mapping import IGNORE, ColumnMap, Outline
from edmond_desk.readers.recognition import KINDS, fields_on_offer
from edmond_desk.values.refusal import Refusal


class MappingForm:
    def __init__(self, desk: Desk, paths: Sequence[Path], mapping: ColumnMap) -> None:
        self._known = known_in(current_office(desk).tariffs)
        self._outlines = outlines_of(paths[0], self._known)
        self._mapping = remembered(desk, paths, mapping, self._known)
        if not self._outlines:
            raise Refusal(f"{paths[0].name} is not a table, so it has no columns to map.")

    def _chosen(self, form: Form) -> tuple[Outline, str]:
        outline = outline_on(self._outlines, form.get("sheet", self._mapping.sheet)) or self._outlines[0]
        return outline, form.get(f"kind.{outline.sheet}") or self._mapping.kind or outline.kind or KINDS[0]

    def sections(self, form: Form) -> list[Section]:
        outline, kind = self._chosen(form)
        about = []
        if len(self._outlines) > 1:
            sheets = tuple((table.sheet, table.sheet) for table in self._outlines)
            about.append(Field("sheet", "Sheet", FieldKind.CHOICE, sheets, default=outline.sheet))
        kinds = tuple((str(name), name.capitalize()) for name in KINDS)
        about.append(Field(f"kind.{outline.sheet}", "File type", FieldKind.CHOICE, kinds, default=kind))
        offered = fields_on_offer(kind, self._known)
        choices = {"": "Not mapped", IGNORE: "Ignore this column"} | {
            key: offered[key] for key in offered if key != IGNORE
        }
        columns = []
        for column in outline.columns:
            mapped = self._mapping.columns.get(column.heading, column.field if kind == outline.kind else "")
            columns.append(
                Field(
                    _key(kind, column.heading),
                    column.heading,
                    FieldKind.CHOICE,
                    tuple(choices.items()),
                    hint=" · ".join(column.samples),
                    default=mapped if mapped in choices else "",
                )
            )
        half = (len(columns) - 1) // 2
        return [
            Section("The table", tuple(about)),
            Section("What each column holds", tuple(columns[:half])),
            Section("", tuple(columns[half:])),
        ]

    def read_mapping(self, form: Form) -> ColumnMap:
        outline, kind = self._chosen(form)
        fields = {column.heading: form.get(_key(kind, column.heading), "") for column in outline.columns}
        sheet = outline.sheet if len(self._outlines) > 1 else ""
        return ColumnMap({heading: field for heading, field in fields.items() if field}, kind, sheet)


def _key(kind: str, heading: str) -> str:
    """Each kind keeps its own answers, since they choose from different lists."""
    return f"column.{kind}.{heading}"
