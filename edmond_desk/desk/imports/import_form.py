"""The window's way to import: a form, a preview that stores nothing, and then the import itself."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from pathlib import Path

from edmond_desk.desk.admin.settings import zone_choices
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.forms import YES, Field, Form, Section
from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.imports import files, summaries
from edmond_desk.desk.imports.files import Counts, IntervalFile, ManyMeters, OfficeFile, PriceFile, Understood
from edmond_desk.desk.imports.mappings import known_in
from edmond_desk.desk.output.pdfs import Document
from edmond_desk.desk.output.saved_files import save_table
from edmond_desk.rating.bill import Panel
from edmond_desk.readers.faults import FaultyFile
from edmond_desk.readers.mapping import AS_FOUND, ColumnMap
from edmond_desk.readers.office.fields import FIELDS
from edmond_desk.readers.office.rows import Placed, value_of
from edmond_desk.readers.office.templates import Template, template
from edmond_desk.readers.sources import SUFFIXES
from edmond_desk.tariff.vocabulary import TariffKind
from edmond_desk.values import words
from edmond_desk.values.progress import Progress, no_progress
from edmond_desk.values.refusal import Refusal

TEMPLATES = tuple(FIELDS)
_MOST_ROWS_SHOWN, _MOST_SERIES = 1000, 20
_NOUNS = {
    "customers": "account",
    "history": "period",
    "reads": "read",
    "payments": "payment",
    "factors": "factor",
    "prices": "hourly price",
    "intervals": "interval",
    "tariff": "tariff",
}


@dataclass(frozen=True)
class Listing:
    """The table under the preview: the problems, else what would change, else the first rows."""

    title: str
    headings: tuple[str, ...]
    rows: Sequence[Sequence[str]]


@dataclass(frozen=True)
class Preview:
    """`counts` say what importing would do, or else `refusal` says why it cannot be done."""

    found: Understood
    source: str
    account_id: int | None
    meter: str
    particulars: Panel
    warnings: tuple[str, ...]
    days: list[tuple[date, Decimal | None]]
    series: list[str]
    counts: Counts | None
    refusal: Refusal | None

    @property
    def outcome(self) -> str:
        return _said(self.found, self.counts, done=False) if self.counts else ""

    @property
    def listing(self) -> Listing | None:
        if self.refusal:
            return problems_of(self.refusal)
        if self.counts and self.counts.needs_leave:
            return Listing("What would change", ("What", "Now", "Would be"), self.counts.changes)
        return _first_rows(self.found) if isinstance(self.found, OfficeFile) else None


def problems_of(refusal: Refusal) -> Listing | None:
    if not isinstance(refusal, FaultyFile):
        return None
    rows = [
        (" ".join(filter(None, (each.sheet, str(each.row or "")))), each.column, each.message)
        for each in refusal.faults
    ]
    return Listing("Problems", ("Row", "Column", "Problem"), rows)


def refusal_in_brief(refusal: Refusal) -> str:
    if not isinstance(refusal, FaultyFile):
        return refusal.message
    return (
        f"The file has {words.count(len(refusal.faults), 'problem')}, and nothing is stored. "
        "Correct it, and press Ctrl+S to read it again."
    )


def _first_rows(found: OfficeFile[Placed]) -> Listing:
    def shown(value: object) -> str:
        if isinstance(value, date | Decimal | bool):
            return (
                words.day(value)
                if isinstance(value, date)
                else f"{value:,f}"
                if isinstance(value, Decimal)
                else "Yes"
                if value
                else "No"
            )
        return "" if value is None else str(value)

    columns, first = found.rows[0].origin.headings, found.rows[:_MOST_ROWS_SHOWN]
    rows = [[shown(value_of(row, key)) for key in columns] for row in first]
    return Listing(
        "Its rows" if len(first) == len(found.rows) else f"Its first {len(first):,} rows", tuple(columns.values()), rows
    )


def sections(file: AccountFile | None, zone: str, series: Sequence[str], seen: Preview | None) -> list[Section]:
    fields = [Field("file", "File", hint="Or a folder of the market's daily price files.")]
    if file and len(file.meters_in_service) > 1:
        meters = ((each.number, each.number + ", production" * each.production) for each in file.meters_in_service)
        fields.append(Field("meter", "Meter", "choice", tuple(meters)))
    fields.append(Field("zone", "Time zone", "choice", zone_choices(zone), "For times that carry none of their own."))
    if file and series:
        choices = (("", "All, each to its own account"), *((each, f"Only {each}, to this account") for each in series))
        fields.append(Field("series", "Of its meters", "choice", choices))
    if seen and seen.counts and seen.counts.needs_leave:
        rebill = ", and rebill" if seen.counts.rebilled else ""
        fields.append(Field("replace", f"The file is right: replace what is stored{rebill}", "yes_no"))
    return [Section("", tuple(fields))]


def template_for(desk: Desk, kind: str) -> Template:
    """Its examples use a schedule that the utility offers, where there is one with a factor."""
    office = current_office(desk)
    retail = [each for each in office.tariffs.all_newest() if each.kind == TariffKind.RETAIL and each.factor]
    example = min(retail, key=lambda each: (each.id not in office.offered, any(fact.required for fact in each.fact)))
    return template(kind, example.id, example.factor[0].id, known_in(office.tariffs))


def save_template(desk: Desk, kind: str, path: Path) -> None:
    own = template_for(desk, kind)
    # A figure with a minus is written as a number, since as text it would need guarding like a formula.
    save_table(own.headings, [[Decimal(cell) if cell[:1] == "-" else cell for cell in row] for row in own.rows], path)


def paths_in(text: str) -> list[Path]:
    """What was typed or pasted: a file, or a folder's files."""
    path = Path(text.strip().strip('"'))
    with suppress(OSError, ValueError, RuntimeError):
        path = path.expanduser()
        inside = [each for each in sorted(path.iterdir()) if each.suffix.lower() in (*SUFFIXES, ".zip")]
        return inside or [path]
    return [path]


def preview(
    desk: Desk,
    paths: Sequence[Path],
    account_id: int | None,
    form: Form,
    progress: Progress = no_progress,
    mapping: ColumnMap = AS_FOUND,
) -> Preview:
    found = files.read_brought(desk, paths, form.get("zone", ""), progress=progress, mapping=mapping)
    series = list(found.meters)[:_MOST_SERIES] if isinstance(found, ManyMeters) else []
    found = files.one_of(found, form.get("series", ""))
    source, meter, counts, refusal = files.name_of(paths), form.get("meter", ""), None, None
    try:
        counts = files.store_brought(desk, found, source, account_id, meter, rehearse=True, progress=progress)
    except Refusal as refused:
        refusal = refused
    if isinstance(found, PriceFile):
        rows = [("Layout", "Day-ahead market prices"), ("Node", found.node), ("Hours", f"{len(found.prices):,}")]
    else:
        rows = summaries.particulars(found)
    days = summaries.daily_totals(found) if isinstance(found, IntervalFile | ManyMeters) else []
    particulars = Panel(source, tuple(rows), remark=" ".join(counts.notes) if counts else "")
    warnings = (*(counts.doubts if counts else ()), *found.warnings)
    return Preview(found, source, account_id, meter, particulars, warnings, days, series, counts, refusal)


def store(desk: Desk, seen: Preview, form: Form, progress: Progress = no_progress) -> tuple[str, Document | None]:
    """Stores what was previewed, whatever has become of the file since. Returns what was done, and any letters."""
    if seen.counts is None:
        raise seen.refusal or Refusal("Choose the file again.")
    if seen.counts.needs_leave and form.get("replace") != YES:
        raise Refusal("Look over what would change, and tick this to go on.", "replace")
    counts = files.store_brought(
        desk, seen.found, seen.source, seen.account_id, seen.meter, leave=seen.counts, progress=progress
    )
    return " ".join([_said(seen.found, counts, done=True), *counts.notes[:3]]), files.letters_of(desk, counts)


def _said(found: Understood, counts: Counts, done: bool) -> str:
    if not (counts.added or counts.needs_leave):
        return "All of it is stored already, so nothing is added."
    there = f", beside {counts.unchanged:,} already stored" if counts.unchanged else ""
    added = words.count(counts.added, _NOUNS[files.kind_of(found)])
    said = [f"{'Imported' if done else 'Importing will add'} {added}{there}."] if counts.added else []
    if counts.replaced:
        said.append(
            f"It {'replaced' if done else 'would replace'} {words.count(len(counts.replaced), 'stored figure')}."
        )
    if counts.rebilled:
        said.append(
            f"That {'corrected' if done else 'would correct'} "
            f"{words.count(len(counts.rebilled), 'charge')} already billed."
        )
    return " ".join(said)
