"""The form above an import's preview. Beyond the file, it asks only what that file leaves open."""

from collections.abc import Sequence
from pathlib import Path

from msgspec.structs import replace

from edmond_desk.desk.admin.settings import zone_choices
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.forms import YES, Field, FieldKind, Form, Section
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.imports.file_import import ImportFile
from edmond_desk.desk.imports.inspection.choices import NO_LAYOUT, FileChoice
from edmond_desk.desk.imports.preview import ImportPreview
from edmond_desk.desk.layouts.saved import list_layouts
from edmond_desk.readers.faults import FaultyFile
from edmond_desk.readers.mapping import ColumnMap
from edmond_desk.readers.office.table_reader import FaultyOfficeFile
from edmond_desk.readers.rate_sheet import FaultyRateSheet
from edmond_desk.readers.series import (
    UNITS_TO_GIVE,
    IntervalFile,
    ManyMeters,
    MeterChoices,
    Question,
    Unanswered,
    unit_to_give,
)
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

REPLACE = "replace"


class OpenQuestions(Record, frozen=True):
    """What a file has turned out to leave open. It only grows, so that a field stays while it is answered."""

    is_meter_data: bool = False
    questions: frozenset[Question] = frozenset()
    series: Sequence[str] = ()
    layouts: Sequence[str] = ()
    """Those to choose from, once a file is not understood or has been read by one."""

    def with_layouts(self, desk: Desk) -> "OpenQuestions":
        return replace(self, layouts=[layout.name for layout in list_layouts(desk) if layout.use.is_import])

    def after_preview(self, preview: ImportPreview) -> "OpenQuestions":
        if not isinstance(preview.shown, IntervalFile | ManyMeters):
            return self
        return OpenQuestions(True, self.questions | preview.shown.questions, preview.series, self.layouts)

    def after_refusal(self, refusal: Refusal) -> "OpenQuestions":
        if isinstance(refusal, Unanswered):
            return replace(self, is_meter_data=True, questions=self.questions | {refusal.question})
        if isinstance(refusal, FaultyFile) and not isinstance(refusal, FaultyOfficeFile | FaultyRateSheet):
            return replace(self, is_meter_data=True)  # Its times may fit another zone.
        return self


def import_sections(
    file: AccountFile | None, zone: str, asked: OpenQuestions, preview: ImportPreview | None
) -> list[Section]:
    fields = []
    if asked.layouts:
        named = (("", "The one that fits"), *((name, name) for name in asked.layouts), (NO_LAYOUT, "None of these"))
        fields.append(Field("layout", "Layout", FieldKind.CHOICE, named))
    if asked.is_meter_data and file and len(file.meters_in_service) > 1:
        meters = tuple(
            (meter.number, f"{meter.number}, production" if meter.production else meter.number)
            for meter in file.meters_in_service
        )
        fields.append(Field("meter", "Meter", FieldKind.CHOICE, meters))
    if asked.is_meter_data:
        fields.append(Field("zone", "Time zone", FieldKind.CHOICE, zone_choices(zone), default=zone))
    if Question.UNIT in asked.questions:
        units = (("", "Choose…"), *((unit.value, unit.symbol) for unit in UNITS_TO_GIVE))
        fields.append(Field("unit", "Unit", FieldKind.CHOICE, units))
    if Question.CLOCK in asked.questions:
        fields.append(Field("local", "Times marked as UTC", FieldKind.CHOICE, (("", "UTC"), (YES, "Local clock time"))))
    if file and asked.series:
        meters = (
            ("", "All, each to its own account"),
            *((name, f"Only {name}, to this account") for name in asked.series),
        )
        fields.append(Field("series", "Meters in the file", FieldKind.CHOICE, meters))
    sections = [
        Section("", (Field("file", "File", FieldKind.FILE),)),
        Section("", tuple(fields), grid=len(fields) if len(fields) > 1 else 0),
    ]
    if preview and preview.result and preview.result.changes:
        rebill = " and rebill" if preview.result.rebilled else ""
        label = f"The file is right. Replace the stored figures{rebill}."
        sections.append(Section("", (Field(REPLACE, label, FieldKind.YES_NO),)))
    return sections


def read_file_choice(form: Form, paths: Sequence[Path], mapping: ColumnMap, account_id: int | None) -> FileChoice:
    choices = MeterChoices(unit_to_give(form.get("unit", "")), form.get("local") == YES)
    zone, series, meter = (form.get(key, "") for key in ("zone", "series", "meter"))
    return FileChoice(paths, mapping, zone, choices, series, account_id, meter, layout=form.get("layout", ""))


def read_import(form: Form, preview: ImportPreview) -> ImportFile:
    """What was previewed is what is stored, whatever has become of the file since."""
    if preview.result is None:
        raise preview.refusal or Refusal("Choose the file again.")
    changes = preview.result.changes
    if changes and form.get(REPLACE) != YES:
        raise Refusal("Review what would change, and check this box to continue.", REPLACE)
    return replace(preview.command, may_replace=bool(changes), previewed=changes)
