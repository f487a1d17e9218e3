"""Works out what a file is from what is in it, and hands it to its reader."""

import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from msgspec.structs import replace

from edmond_desk.readers import limits, market_prices
from edmond_desk.readers.bank_replies import ReplyFile, is_nacha, read_replies
from edmond_desk.readers.faults import Faults
from edmond_desk.readers.green_button.usage_points import read_green_button
from edmond_desk.readers.intervals.assembly import assemble
from edmond_desk.readers.intervals.collector import Gathered
from edmond_desk.readers.intervals.layout import Layout
from edmond_desk.readers.intervals.tables import read_intervals
from edmond_desk.readers.mapping import AS_FOUND, INTERVALS, ColumnMap, NotUnderstood, Outline
from edmond_desk.readers.market_prices import PriceFile
from edmond_desk.readers.office.fields import NO_TARIFF_TERMS, TariffTerms
from edmond_desk.readers.office.headings import OfficeTable
from edmond_desk.readers.office.rows import OfficeFile, OfficeRow
from edmond_desk.readers.office.table_reader import read_office
from edmond_desk.readers.pvwatts import is_pvwatts
from edmond_desk.readers.rate_sheet import RateSheet, RateTable, read_rate_sheet
from edmond_desk.readers.recognition import Recognized, check_mapping, guessed_outline, not_understood, recognize
from edmond_desk.readers.series import NO_CHOICES, IntervalFile, ManyMeters, MeterChoices
from edmond_desk.readers.sheets.delimited import readings_of
from edmond_desk.readers.sheets.table import Sheet, SheetTable
from edmond_desk.readers.sheets.text import TextFile
from edmond_desk.readers.sheets.web_page import is_web_page, sheet_of
from edmond_desk.readers.sheets.workbook import is_workbook, read_workbook
from edmond_desk.readers.sources import Source, sources_in
from edmond_desk.readers.urdb import conversion
from edmond_desk.readers.urdb.record import read_record
from edmond_desk.tariff.loader import load_tariff, text_of
from edmond_desk.tariff.model import Tariff
from edmond_desk.values import words
from edmond_desk.values.progress import Progress, no_progress
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

_PDF = b"%PDF"
_NO_FORMATS = (
    "In an .xls or .ods workbook, leading zeros and percent signs that a cell's format adds are not read, and a cell "
    "with an error is read as blank. If this one has any of those, save it as xlsx or CSV and import that."
)


class TariffFile(Record, frozen=True):
    tariff: Tariff
    text: str
    warnings: tuple[str, ...] = ()


Understood = IntervalFile | ManyMeters | OfficeFile[OfficeRow] | PriceFile | RateSheet | ReplyFile | TariffFile


class _MonthlyPrices(NotUnderstood):
    """Nothing confirms which zone the monthly files' hours are in."""


def read_files(
    paths: Sequence[Path],
    zone: str,
    node: str,
    progress: Progress = no_progress,
    mapping: ColumnMap = AS_FOUND,
    known: TariffTerms = NO_TARIFF_TERMS,
    choices: MeterChoices = NO_CHOICES,
) -> Understood:
    """One file of any kind, or any number of price files or of interval files, loose or zipped."""
    check_mapping(mapping, known)
    sources = [source for path in paths for source in sources_in(path)]
    name = paths[0].name if len(paths) == 1 else "The set of files"
    gathered = Gathered(zone, Faults(sources[0].name if len(sources) == 1 else name), choices)
    reader = _Reader(gathered, node, mapping, known)
    found: list[Understood] = []
    skipped: list[NotUnderstood] = []
    notes: list[str] = []
    for index, source in enumerate(sources):
        progress(index, len(sources))
        try:
            found += reader.read(source if sources[1:] else replace(source, progress=progress), len(sources) > 1)
        except NotUnderstood as refusal:
            # A download may come with a style sheet or a read-me, but a table is never passed over.
            has_columns = any(len(outline.columns) > 1 for outline in refusal.outlines)
            is_table = has_columns and not source.name.endswith(".txt")
            if len(sources) == 1 or is_table or not (source.packed or isinstance(refusal, _MonthlyPrices)):
                raise
            skipped.append(refusal)
            what = "a monthly price file" if isinstance(refusal, _MonthlyPrices) else "not a file that can be imported"
            notes.append(f"{source.name} is {what}, and is skipped.")
    if gathered.layouts:
        gathered.warn(*notes)
        found.append(assemble(gathered))
    elif found and all(isinstance(file, PriceFile) for file in found):
        return market_prices.combined([file for file in found if isinstance(file, PriceFile)], notes)
    if len(found) == 1:
        return replace(found[0], warnings=tuple(dict.fromkeys((*found[0].warnings, *notes))))
    if skipped and not found:
        raise skipped[0]
    raise Refusal(
        f"There are {words.count(len(found), 'usable file')} here. Import one at a time; only price files, "
        "or interval files, go together."
    )


def outlines_of(path: Path, known: TariffTerms) -> list[Outline]:
    """Each table's headings, as they are taken with no mapping. Only the first rows are read."""

    def outline(readings: list[Sheet]) -> Outline:
        with suppress(Refusal):
            if (found := recognize(readings, AS_FOUND, known)) and not isinstance(found, SheetTable):
                return found.outline
        return guessed_outline(readings[0], AS_FOUND)

    source = next(iter(sources_in(path)))
    if is_workbook(source):
        return [outline([sheet]) for sheet in read_workbook(source).sheets]
    if source.first(4) == _PDF:
        return []
    first = (file := TextFile(source)).opening()
    if is_web_page(first):
        return [outline([sheet_of(file)])]
    if first.startswith("<") or is_nacha(first) or is_record(first, source.name):
        return []
    return [outline(readings) for readings in [readings_of(file)] if readings[0].head]


def is_record(text: str, name: str) -> bool:
    return name.lower().endswith(".json") or bool(re.match(r"\s*(\{|\[\s*\{)", text))


def read_tariff_record(text: str, name: str) -> TariffFile:
    written = text_of(conversion.tariff_table(read_record(text, name)))
    tariff = load_tariff(written, name)
    return TariffFile(tariff, written, tariff.notes)


class _Reader(Record, frozen=True):
    """Interval data goes into `gathered`, to be put together at the end. All else is returned."""

    gathered: Gathered
    node: str
    mapping: ColumnMap
    known: TariffTerms

    def read(self, source: Source, among_others: bool) -> list[Understood]:
        found = self._read(source)
        if among_others and self.gathered.faults.found:
            self.gathered.faults.name = source.name
            self.gathered.faults.refuse_if_any()
        return found

    def _read(self, source: Source) -> list[Understood]:
        name = source.name
        if source.size > limits.MOST_BYTES:
            raise limits.too_large(name, limits.MOST_BYTES)
        if source.first(4) == _PDF:
            raise Refusal(f"{name} is a PDF, which cannot be imported. Download the data as CSV or Green Button.")
        if is_workbook(source):
            return self._workbook(source)
        first = (file := TextFile(source)).opening()
        if is_nacha(first):
            return [read_replies(file.whole(), name)]
        if is_web_page(first):
            return self._tables(name, [[sheet_of(file)]], [])
        if first.startswith("<"):
            read_green_button(file, self.gathered)
            return []
        if is_record(first, name):
            return [read_tariff_record(file.whole(), name)]
        if name.lower().endswith(".toml") or re.search(r"^[ \t]*\[\[charge\]\]", first, re.MULTILINE):
            text = file.whole()
            return [TariffFile(load_tariff(text, name), text)]
        return self._tables(name, [readings for readings in [readings_of(file)] if readings[0].head], [])

    def _workbook(self, source: Source) -> list[Understood]:
        book = read_workbook(source)
        warnings = [f"The hidden sheet {title} is left out." for title in book.hidden]
        if not book.has_formats:
            warnings.append(_NO_FORMATS)
        chosen = [[sheet] for sheet in book.sheets if self.mapping.sheet in ("", sheet.title)]
        return self._tables(source.name, chosen, warnings)

    def _tables(self, name: str, sheets: list[list[Sheet]], warnings: list[str]) -> list[Understood]:
        if self.mapping.sheet and not sheets:
            raise Refusal(
                f"{name} has no sheet {words.quoted(self.mapping.sheet)} with anything on it. Choose another."
            )
        tables: list[Recognized] = []
        strange: list[Outline] = []
        for readings in sheets:
            if any(map(is_pvwatts, readings)):
                raise Refusal(
                    f"{name} is a PVWatts solar estimate, not meter data. Import it under Rates > Advisor Data."
                )
            if found := recognize(readings, self.mapping, self.known):
                tables.append(found)
            else:
                strange.append(guessed_outline(readings[0], self.mapping))
        if not tables:
            raise not_understood(name, strange, self.mapping.kind)
        warnings += [
            f"The sheet {outline.sheet} is not in a layout that can be read, and is left out." for outline in strange
        ]
        # A template's other sheets may have only their headings.
        tables = [table for table in tables if _has_rows(_table_of(table))] or tables[:1]
        kinds = {_table_of(table).sheet.title: _kind_of(table) for table in tables}
        if len(set(kinds.values())) > 1:
            held = words.series(f"{kind} on the sheet {title}" for title, kind in kinds.items())
            raise NotUnderstood(
                f"{name} has {held}. Choose one sheet, or save every sheet as a file of its own.",
                [table.outline for table in tables if not isinstance(table, SheetTable)],
            )
        if offices := [table for table in tables if isinstance(table, OfficeTable)]:
            return [read_office(name, offices, warnings)]
        if rates := [table for table in tables if isinstance(table, RateTable)]:
            return [read_rate_sheet(name, rates, warnings)]
        self.gathered.warn(*warnings)
        for layout in (table for table in tables if isinstance(table, Layout)):
            read_intervals(layout, self.mapping, self.gathered)
        return [self._prices(table) for table in tables if isinstance(table, SheetTable)]

    def _prices(self, table: SheetTable) -> PriceFile:
        if market_prices.is_monthly_heading(table.keys):
            raise _MonthlyPrices(
                f"{table.sheet.name} is a monthly price file. Import the daily files (DA-LMP-SL-…) instead."
            )
        return market_prices.read_prices(table, self.node)


def _has_rows(table: SheetTable) -> bool:
    return table.sheet.head[-1][0] > table.heading_row


def _table_of(found: Recognized) -> SheetTable:
    return found if isinstance(found, SheetTable) else found.table


def _kind_of(found: Recognized) -> str:
    if isinstance(found, RateTable):
        return "rates"
    return found.kind if isinstance(found, OfficeTable) else INTERVALS if isinstance(found, Layout) else "prices"
