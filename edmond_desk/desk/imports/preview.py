"""What a file holds and what importing it would do, before anything is stored."""

from datetime import date
from decimal import Decimal

from msgspec.structs import replace

from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.imports import files, summaries
from edmond_desk.desk.imports.file_import import FileImported, ImportFile, rehearse_import
from edmond_desk.desk.imports.inspection.alone import checked_alone
from edmond_desk.desk.imports.inspection.choices import FileChoice, name_of, one_of
from edmond_desk.desk.imports.kinds.intervals import NoOwner
from edmond_desk.readers.market_prices import PriceFile
from edmond_desk.readers.office.rows import OfficeFile
from edmond_desk.readers.series import IntervalFile, ManyMeters
from edmond_desk.values import words
from edmond_desk.values.progress import Progress, no_progress
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

_MOST_SERIES = 20


class ImportPreview(Record, frozen=True):
    """`result` says what importing would do, or else `refusal` says why it cannot be done."""

    command: ImportFile
    shown: files.Understood
    """The file without the rows that importing would leave out."""
    particulars: list[tuple[str, str]]
    days: list[tuple[date, Decimal | None]]
    series: list[str]
    result: FileImported | None
    refusal: Refusal | None

    @property
    def warnings(self) -> tuple[str, ...]:
        return (*(self.result.warnings if self.result else ()), *self.shown.warnings)


def read_choice(desk: Desk | None, choice: FileChoice, progress: Progress = no_progress) -> files.Understood:
    return files.read_for_import(
        desk, choice.paths, choice.zone, choice.node, progress, choice.mapping, choice.choices, choice.layout
    )


def command_for(choice: FileChoice, found: files.Understood) -> ImportFile:
    return ImportFile(one_of(found, choice.series), name_of(choice.paths), choice.account_id, choice.meter)


def without_left_out(found: files.Understood, result: FileImported) -> files.Understood:
    if not (isinstance(found, OfficeFile) and result.left_out):
        return found
    return replace(found, rows=tuple(row for row in found.rows if row.place not in result.left_out))


def preview_import(desk: Desk, choice: FileChoice, progress: Progress = no_progress) -> ImportPreview:
    found = read_choice(desk, choice, progress)
    series = list(found.meters)[:_MOST_SERIES] if isinstance(found, ManyMeters) else []
    command = command_for(choice, found)
    shown, result, refusal = command.contents, None, None
    try:
        result = rehearse_import(desk, command, progress)
        shown = without_left_out(shown, result)
    except Refusal as refused:
        refusal = refused
    days = summaries.daily_totals(shown) if isinstance(shown, IntervalFile | ManyMeters) else []
    return ImportPreview(command, shown, summaries.particulars(shown), days, series, result, refusal)


def inspect_file(desk: Desk | None, choice: FileChoice) -> tuple[files.Understood, FileImported | None]:
    """Refuses, leaves out and warns as importing would. With no desk, only the rules that need no records apply."""
    command = command_for(choice, read_choice(desk, choice))
    found = command.contents
    if desk is None or isinstance(found, PriceFile):
        return checked_alone(found, command.source), None
    try:
        result = rehearse_import(desk, command)
    except NoOwner as refusal:
        return replace(found, warnings=(*found.warnings, refusal.message)), None
    warnings = [*found.warnings, *result.warnings]
    if result.changes:
        warnings.append(f"Importing would change {words.count(len(result.changes), 'stored figure')}.")
    return replace(without_left_out(found, result), warnings=tuple(warnings)), result
