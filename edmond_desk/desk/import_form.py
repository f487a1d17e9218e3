"""The window's way to import: a form, a preview that stores nothing, and then the import itself."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from pathlib import Path

from edmond_desk.desk import importing
from edmond_desk.desk.account_file import AccountFile
from edmond_desk.desk.forms import Field, Form, Section
from edmond_desk.desk.importing import Counts, IntervalFile, PriceFile, Understood
from edmond_desk.desk.office import current_office
from edmond_desk.desk.session import Desk
from edmond_desk.desk.utility import zone_choices
from edmond_desk.rating.bill import Panel
from edmond_desk.readers.mapping import AS_FOUND, ColumnMap
from edmond_desk.readers.office.templates import Template, template
from edmond_desk.readers.sources import SUFFIXES
from edmond_desk.values import words
from edmond_desk.values.progress import Progress, no_progress
from edmond_desk.values.refusal import Refusal


@dataclass(frozen=True)
class Preview:
    """`outcome` says what importing would do, or else `refusal` says why it cannot be done."""

    found: Understood
    source: str
    account_id: int | None
    meter: str
    particulars: Panel
    warnings: tuple[str, ...]
    days: list[tuple[date, Decimal | None]]
    outcome: str
    refusal: str


def sections(file: AccountFile | None, zone: str) -> list[Section]:
    fields = [Field("file", "File", hint="Or a folder of the market's daily price files.")]
    if file and len(file.meters_in_service) > 1:
        meters = ((each.number, each.number + ", production" * each.production) for each in file.meters_in_service)
        fields.append(Field("meter", "Meter", "choice", tuple(meters)))
    fields.append(Field("zone", "Time zone", "choice", zone_choices(zone), "For times that carry none of their own."))
    return [Section("", tuple(fields))]


def template_for(desk: Desk, kind: str) -> Template:
    """Its examples use a schedule that the utility offers, where there is one with a factor."""
    office = current_office(desk)
    retail = [each for each in office.tariffs.all_newest() if each.kind == "retail" and each.factor]
    example = min(retail, key=lambda each: (each.id not in office.offered, any(fact.required for fact in each.fact)))
    return template(kind, example.id, example.factor[0].id, importing.known_in(office.tariffs))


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
    found = importing.read_brought(desk, paths, form.get("zone", ""), progress=progress, mapping=mapping)
    source, meter = importing.name_of(paths), form.get("meter", "")
    outcome = refusal = remark = ""
    warnings = found.warnings
    try:
        counts = importing.store_brought(desk, found, source, account_id, meter, rehearse=True)
        outcome, remark = _said(found, counts, "Importing will add"), " ".join(counts.notes)
        warnings = (*counts.doubts, *warnings)
    except Refusal as refused:
        refusal = refused.message
    if isinstance(found, PriceFile):
        rows = [("Layout", "Day-ahead market prices"), ("Node", found.node), ("Hours", f"{len(found.prices):,}")]
    else:
        rows = importing.particulars(found)
    days = importing.daily_totals(found) if isinstance(found, IntervalFile) else []
    particulars = Panel(source, tuple(rows), remark=remark)
    return Preview(found, source, account_id, meter, particulars, warnings, days, outcome, refusal)


def store(desk: Desk, seen: Preview) -> str:
    """Stores what was previewed, whatever has become of the file since. Returns what was done, in words."""
    counts = importing.store_brought(desk, seen.found, seen.source, seen.account_id, seen.meter)
    return " ".join([_said(seen.found, counts, "Imported"), *counts.notes[:3]])


def _said(found: Understood, counts: Counts, verb: str) -> str:
    noun = (
        "interval" if isinstance(found, IntervalFile) else "hourly price" if isinstance(found, PriceFile) else "tariff"
    )
    if not counts.added:
        return "All of it is stored already, so nothing is added."
    there = f", beside {counts.unchanged:,} already stored" if counts.unchanged else ""
    return f"{verb} {words.count(counts.added, noun)}{there}."
