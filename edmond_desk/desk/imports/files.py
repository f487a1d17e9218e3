"""Reads the files that people bring. Nothing is stored."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from msgspec.structs import replace

from edmond_desk.desk.core.account_lookup import numbered_account
from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.imports import mappings
from edmond_desk.desk.imports.inspection.choices import NO_LAYOUT, known_in
from edmond_desk.desk.layouts.saved import find_layout, list_layouts
from edmond_desk.desk.pricing.case_loader import shipped_library
from edmond_desk.desk.rates.market_months import market_tariff, node_of
from edmond_desk.readers.bank_replies import ReplyFile
from edmond_desk.readers.faults import FaultyFile
from edmond_desk.readers.files import TariffFile, Understood, read_files
from edmond_desk.readers.layouts.choice import read_by_layout
from edmond_desk.readers.mapping import AS_FOUND, IGNORE, ColumnMap
from edmond_desk.readers.market_prices import PriceFile
from edmond_desk.readers.office.rows import OfficeFile
from edmond_desk.readers.rate_sheet import RateSheet
from edmond_desk.readers.series import NO_CHOICES, IntervalFile, ManyMeters, MeterChoices
from edmond_desk.readers.sources import SUFFIXES
from edmond_desk.values import words
from edmond_desk.values.office.utility import ImportKind
from edmond_desk.values.period import DEFAULT_ZONE, time_zone
from edmond_desk.values.progress import Progress, no_progress
from edmond_desk.values.refusal import Refusal

__all__ = [
    "FaultyFile",
    "IntervalFile",
    "ManyMeters",
    "OfficeFile",
    "PriceFile",
    "RateSheet",
    "ReplyFile",
    "TariffFile",
    "Understood",
]

_NO_SUCH_PATH = (OSError, ValueError, RuntimeError)


def read_for_import(
    desk: Desk | None,
    paths: Sequence[Path],
    zone: str = "",
    node: str = "",
    progress: Progress = no_progress,
    mapping: ColumnMap = AS_FOUND,
    choices: MeterChoices = NO_CHOICES,
    layout: str = "",
) -> Understood:
    """The zone and the node default to the utility's, and the mapping and the layout to those that it has saved."""
    if layout != NO_LAYOUT:
        saved = list_layouts(desk) if desk and mapping == AS_FOUND else []
        if described := read_by_layout(paths, find_layout(desk, layout) if layout else None, saved, progress):
            return described
    office = current_office(desk) if desk else None
    zone = zone or (office.utility.zone if office else DEFAULT_ZONE)
    time_zone(zone)
    library = office.tariffs if office else shipped_library()
    node, known = node or node_of(market_tariff(library)), known_in(library)
    used = mappings.remembered(desk, paths, mapping, known) if desk else mapping
    found = read_files(paths, zone, node, progress, used, known, choices)
    return found if used == mapping else replace(found, warnings=(_remembered_warning(used), *found.warnings))


def _remembered_warning(mapping: ColumnMap) -> str:
    warning = "The columns are mapped as they were the last time that a file had these headings"
    ignored = [words.quoted(heading) for heading, field in mapping.columns.items() if field == IGNORE]
    return f"{warning}, with {words.series(ignored)} ignored." if ignored else f"{warning}."


def _typed_path(text: str) -> Path:
    return Path(text.strip().strip('"')).expanduser()


def paths_in(text: str) -> list[Path]:
    """What was typed or pasted: a file, or a folder's files."""
    path = Path(text)
    with suppress(*_NO_SUCH_PATH):
        path = _typed_path(text)
        inside = [child for child in sorted(path.iterdir()) if child.suffix.lower() in (*SUFFIXES, ".zip")]
        return inside or [path]
    return [path]


def names_a_file(text: str) -> bool:
    with suppress(*_NO_SUCH_PATH):
        return _typed_path(text).is_file()
    return False


def account_numbered(desk: Desk, number: str) -> int:
    with desk.database.reading() as db:
        if (account_id := numbered_account(db, number)) is None:
            raise Refusal(f"There is no account {words.quoted(number)}. Check the number, with its leading zeros.")
    return account_id


def kind_of(found: Understood) -> ImportKind:
    if isinstance(found, OfficeFile):
        return ImportKind(found.kind)
    if isinstance(found, ReplyFile):
        return ImportKind.RETURNS
    if isinstance(found, PriceFile):
        return ImportKind.PRICES
    if isinstance(found, RateSheet):
        return ImportKind.RATES
    return ImportKind.TARIFF if isinstance(found, TariffFile) else ImportKind.INTERVALS
