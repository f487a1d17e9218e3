"""Reads the files that people bring, and stores them all or nothing."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from msgspec.structs import replace

from edmond_desk.desk.core.office import current_office, load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.corrections import confirmation
from edmond_desk.desk.corrections.letters import Difference
from edmond_desk.desk.corrections.rebills import Amendment
from edmond_desk.desk.imports import customers, factors, history, intervals, mappings, payments, reads
from edmond_desk.desk.imports.intake import Intake, Replaced
from edmond_desk.desk.output import papers
from edmond_desk.desk.output.pdfs import Document
from edmond_desk.desk.pricing.quotes import shipped_library
from edmond_desk.desk.rates import market_prices, schedules
from edmond_desk.ledger.papers import Paper
from edmond_desk.readers.files import TariffFile, Understood, read_files
from edmond_desk.readers.mapping import AS_FOUND, ColumnMap
from edmond_desk.readers.market_prices import PriceFile
from edmond_desk.readers.office.rows import OfficeFile
from edmond_desk.readers.series import IntervalFile, ManyMeters
from edmond_desk.store import accounts, imports
from edmond_desk.values import words
from edmond_desk.values.figures import dollars
from edmond_desk.values.period import DEFAULT_ZONE, time_zone
from edmond_desk.values.progress import Progress, no_progress
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.utility import Import, TariffText, Undoing

__all__ = ["Counts", "IntervalFile", "ManyMeters", "OfficeFile", "PriceFile", "TariffFile", "Understood"]

_STORES: dict[str, Callable[[Intake, Any], None]] = {
    "customers": customers.store_customers,
    "history": history.store_history,
    "reads": reads.store_reads,
    "payments": payments.store_payments,
    "factors": factors.store_factors,
}
_FOR_CLERKS = ("intervals", "reads")
_MOST_LISTED = 10


@dataclass(frozen=True)
class Counts:
    """`replaced` are stored figures that the file changes, and `rebilled` the bills that change with them."""

    added: int
    unchanged: int
    notes: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()
    replaced: tuple[Replaced, ...] = ()
    rebilled: tuple[Difference, ...] = ()
    letters: tuple[Paper, ...] = field(default=(), compare=False)

    @property
    def needs_leave(self) -> bool:
        return bool(self.replaced or self.rebilled)

    @property
    def changes(self) -> list[tuple[str, str, str]]:
        """What, as it is, and as it would be."""
        bills = (
            (f"Account {each.account}, {each.what}", dollars(each.old), dollars(each.new)) for each in self.rebilled
        )
        return [*((each.what, each.before, each.after) for each in self.replaced), *bills]


def read_brought(
    desk: Desk | None,
    paths: Sequence[Path],
    zone: str = "",
    node: str = "",
    progress: Progress = no_progress,
    mapping: ColumnMap = AS_FOUND,
) -> Understood:
    """Stores nothing. The zone and the node default to the utility's, and the mapping to one that it remembers."""
    own = current_office(desk) if desk else None
    zone = zone or (own.utility.zone if own else DEFAULT_ZONE)
    time_zone(zone)
    library = own.tariffs if own else shipped_library()
    node, known = node or market_prices.node_of(market_prices.market_tariff(library)), mappings.known_in(library)
    used = mappings.remembered(desk, paths, mapping, known) if desk else mapping
    found = read_files(paths, zone, node, progress, used, known)
    said = "The columns are mapped as they were the last time that a file had these headings."
    return found if used == mapping else replace(found, warnings=(said, *found.warnings))


def name_of(paths: Sequence[Path]) -> str:
    return paths[0].name if len(paths) == 1 else f"{paths[0].name} and {words.count(len(paths) - 1, 'other file')}"


def account_id_of(desk: Desk, number: str) -> int:
    with desk.database.reading() as db:
        account_id = accounts.id_of(db, number.strip().upper())
    if account_id is None:
        raise Refusal(f"There is no account {words.quoted(number)}. Check the number, with its leading zeros.")
    return account_id


def one_of(found: Understood, series: str) -> Understood:
    """One meter of a file that has many."""
    if not series:
        return found
    own = found.meters if isinstance(found, ManyMeters) else {}
    if series not in own:
        has = f"It has {words.series(list(own)[:_MOST_LISTED])}." if own else "It is not a file of many meters."
        raise Refusal(f"The file has no meter {words.quoted(series)}. {has}")
    return own[series]


def kind_of(found: Understood) -> str:
    if isinstance(found, OfficeFile):
        return found.kind
    return "prices" if isinstance(found, PriceFile) else "tariff" if isinstance(found, TariffFile) else "intervals"


def _store_prices(intake: Intake, found: PriceFile) -> None:
    command = market_prices.StoreMarketPrices(found.node, found.prices, intake.source)
    stored = market_prices.apply_market_prices(intake.desk, intake.db, intake.office, command)
    intake.added, intake.unchanged = len(stored.hours), len(found.prices) - len(stored.hours)
    intake.notes = market_prices.describe_stored(intake.office, stored)
    intake.undoing = Undoing(factors=stored.added, node=found.node, hours=stored.hours)


def _store_tariff(intake: Intake, found: TariffFile) -> None:
    command = schedules.PublishSchedule(found.text, intake.why)
    published = schedules.apply_schedule(intake.desk, intake.db, intake.office, command)
    intake.added, intake.unchanged = int(published.changed), int(not published.changed)
    intake.notes = schedules.describe_published(published)
    if published.changed:
        intake.undoing = Undoing(tariff=TariffText(found.tariff.id, found.tariff.effective, published.replaced_text))


def _take_in(intake: Intake, found: Understood, account_id: int | None, meter: str) -> None:
    if isinstance(found, OfficeFile):
        _STORES[found.kind](intake, found.rows)
    elif isinstance(found, ManyMeters):
        intervals.store_many_meters(intake, found)
    elif isinstance(found, IntervalFile):
        intervals.store_intervals(intake, found, account_id, meter)
    elif isinstance(found, PriceFile):
        _store_prices(intake, found)
    else:
        _store_tariff(intake, found)
    intake.faults.refuse_if_any()


def _rebill(intake: Intake) -> tuple[list[Difference], list[Paper]]:
    if not intake.touched:
        return [], []
    amendment = Amendment(sorted(intake.touched), intervals=intake.replaces_intervals)
    what = "Figures that your bills rested on have been put right from our records."
    return confirmation.rebill(
        intake.desk, intake.db, confirmation.Mended(what, intake.why, amendment), intake.progress
    )


def _needs_leave(source: str, counts: Counts) -> Refusal:
    lines = [f"  {what}: {before or 'blank'} would become {after}." for what, before, after in counts.changes]
    lines[_MOST_LISTED:] = [f"  And {len(lines) - _MOST_LISTED:,} more."] if lines[_MOST_LISTED:] else []
    rebills = ", which is a correction of bills already issued" if counts.rebilled else ""
    head = f"{source} overlaps what is stored, and would change it{rebills}. Nothing is stored."
    return Refusal(
        "\n".join([head, *lines, "If the file is right, import it with --replace, or confirm it in the window."])
    )


def store_brought(
    desk: Desk,
    found: Understood,
    source: str,
    account_id: int | None = None,
    meter: str = "",
    rehearse: bool = False,
    leave: bool | Counts = False,
    progress: Progress = no_progress,
) -> Counts:
    """With `rehearse`, says what would happen and stores nothing.

    Stored figures are replaced only with `leave`: True, or the rehearsal's own counts, which must still hold.
    """
    with (desk.database.rehearsing if rehearse else desk.database.writing)() as db:
        record = Import(desk.now(), desk.signature(), source, kind_of(found))
        if not rehearse:
            desk.require(db, "" if record.kind in _FOR_CLERKS else "import this kind of file")
        intake = Intake(desk, db, load_office(desk, db), imports.add(db, record), source, progress)
        _take_in(intake, found, account_id, meter)
        rebilled, letters = _rebill(intake)
        said = tuple(intake.notes), tuple(intake.doubts)
        counts = Counts(intake.added, intake.unchanged, *said, tuple(intake.replaced), tuple(rebilled), tuple(letters))
        if counts.needs_leave and not rehearse:
            desk.require(db, "replace stored figures")
            if not leave:
                raise _needs_leave(source, counts)
            if isinstance(leave, Counts) and leave.changes != counts.changes:
                raise Refusal(
                    "Something has changed since this was previewed. Choose the file again, and look it over."
                )
        if not (counts.added or counts.needs_leave):
            db.rollback()
            return counts
        for each in intake.replaced:
            desk.log(db, each.what, intake.why, each.before, each.after, each.account_id)
        desk.log(
            db,
            f"Import of {record.kind}",
            intake.why,
            after=f"{counts.added:,} added, {len(counts.replaced):,} replaced",
        )
        imports.save(
            db, replace(record, added=counts.added, replaced=counts.needs_leave, undoing=intake.undoing, id=intake.id)
        )
        return counts


def letters_of(desk: Desk, counts: Counts) -> Document | None:
    return papers.document_of(desk, counts.letters) if counts.letters else None
