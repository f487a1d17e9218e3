"""Stores a file that has been read, all or nothing."""

from collections.abc import Callable
from typing import Any

from msgspec.structs import replace

from edmond_desk.desk.core.controls import concede
from edmond_desk.desk.core.office import load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.corrections import confirmation
from edmond_desk.desk.corrections.amendment import Amendment, CorrectedRecord, Difference
from edmond_desk.desk.corrections.letters import CorrectionMail
from edmond_desk.desk.imports.files import kind_of
from edmond_desk.desk.imports.intake import Intake, Replaced
from edmond_desk.desk.imports.kinds import bank_drafts, deposits, factors, history, intervals, payments, reads, services
from edmond_desk.desk.imports.kinds.customers.customers_file import store_customers
from edmond_desk.desk.imports.kinds.rates import store_rates
from edmond_desk.desk.rates import market_prices, schedules
from edmond_desk.desk.rates.sheet_versions import SheetVersion
from edmond_desk.readers.bank_replies import ReplyFile
from edmond_desk.readers.files import TariffFile, Understood
from edmond_desk.readers.market_prices import PriceFile
from edmond_desk.readers.office.rows import OfficeFile, OfficeKind, RowPlace
from edmond_desk.readers.rate_sheet import RateSheet
from edmond_desk.readers.series import IntervalFile, ManyMeters
from edmond_desk.store import imports
from edmond_desk.store.backends.database import Db
from edmond_desk.values.figures import dollars
from edmond_desk.values.office.concessions import Concession
from edmond_desk.values.office.utility import Import, ImportKind, TariffText, Undoing
from edmond_desk.values.progress import Progress, no_progress
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal


def _store_payments(intake: Intake, found: OfficeFile[Any]) -> None:
    (deposits.store_deposit if found.fingerprint else payments.store_payments)(intake, found)


_OFFICE_STORES: dict[OfficeKind, Callable[[Intake, OfficeFile[Any]], None]] = {
    OfficeKind.CUSTOMERS: store_customers,
    OfficeKind.SERVICES: services.store_services,
    OfficeKind.HISTORY: history.store_history,
    OfficeKind.READS: reads.store_reads,
    OfficeKind.PAYMENTS: _store_payments,
    OfficeKind.FACTORS: factors.store_factors,
    OfficeKind.ENROLLMENTS: bank_drafts.store_enrollments,
}
_FOR_CLERKS = (ImportKind.INTERVALS, ImportKind.READS, ImportKind.RETURNS)
_MOST_LISTED = 10


class ImportFile(Record, frozen=True):
    contents: Understood
    source: str
    """The file's name, for the log."""
    account_id: int | None = None
    meter: str = ""
    """These two say whose interval data it is, where the file does not."""
    may_replace: bool = False
    previewed: tuple[Replaced, ...] | None = None
    """The changes that were agreed to. If they have come out otherwise since, nothing is stored."""


class FileImported(Record, frozen=True):
    """`replaced` are stored figures that the file changes, and `rebilled` the bills that change with them."""

    kind: ImportKind
    added: int
    unchanged: int
    left_out: frozenset[RowPlace]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    replaced: tuple[Replaced, ...]
    rebilled: tuple[Difference, ...]
    mail: tuple[CorrectionMail, ...]
    versions: tuple[SheetVersion, ...] = ()
    """What a rate sheet's rows came to."""

    @property
    def changes(self) -> tuple[Replaced, ...]:
        bills = (
            Replaced(f"Account {bill.account}, {bill.what}", dollars(bill.old_cents), dollars(bill.new_cents))
            for bill in self.rebilled
        )
        return (*self.replaced, *bills)


def rehearse_import(desk: Desk, command: ImportFile, progress: Progress = no_progress) -> FileImported:
    """What `import_file` would do, or its refusal. Nothing is stored."""
    with desk.database.rehearsing() as db:
        return _apply_import(_begin(desk, db, command, progress)[0], command)


def import_file(desk: Desk, command: ImportFile, progress: Progress = no_progress) -> FileImported:
    with desk.writing("" if kind_of(command.contents) in _FOR_CLERKS else "import this kind of file") as db:
        intake, record = _begin(desk, db, command, progress)
        result = _apply_import(intake, command)
        if changes := result.changes:
            desk.require(db, "replace stored figures")
            _refuse_unagreed(command, result)
        elif not result.added:
            db.rollback()
            return result
        for change in result.replaced:
            desk.log(db, change.what, intake.why, change.before, change.after, change.account_id)
        counts = f"{result.added:,} added, {len(result.replaced):,} replaced"
        desk.log(db, f"Import of {record.kind}", intake.why, after=counts)
        detail, restricted = (
            f"{record.source}, {record.kind}: {counts}",
            record.kind not in _FOR_CLERKS or bool(changes),
        )
        concede(desk, db, Concession.IMPORT, None, None, detail, supervisor=restricted)
        for control in intake.controls:
            control()
        imports.save(db, replace(record, added=result.added, replaced=bool(changes), undoing=intake.undoing))
        return result


def _begin(desk: Desk, db: Db, command: ImportFile, progress: Progress) -> tuple[Intake, Import]:
    record = Import(desk.now(), desk.signature(), command.source, kind_of(command.contents))
    if isinstance(command.contents, OfficeFile):
        record = replace(record, fingerprint=command.contents.fingerprint)
    record = replace(record, id=imports.add(db, record))
    return Intake(desk, db, load_office(desk, db), record.id, command.source, progress), record


def _apply_import(intake: Intake, command: ImportFile) -> FileImported:
    found, versions = command.contents, []
    if isinstance(found, RateSheet):
        versions = store_rates(intake, found)
    elif isinstance(found, OfficeFile):
        _OFFICE_STORES[found.kind](intake, found)
    elif isinstance(found, ManyMeters):
        intervals.store_many_meters(intake, found)
    elif isinstance(found, IntervalFile):
        intervals.store_intervals(intake, found, command.account_id, command.meter)
    elif isinstance(found, ReplyFile):
        bank_drafts.store_replies(intake, found)
    elif isinstance(found, PriceFile):
        _store_prices(intake, found)
    else:
        _store_tariff(intake, found)
    intake.faults.refuse_if_any()
    rebilled, mail = _rebill(intake)
    return FileImported(
        kind_of(found),
        intake.added,
        intake.unchanged,
        frozenset(intake.left_out),
        tuple(intake.notes),
        tuple(intake.warnings),
        tuple(intake.replaced),
        tuple(rebilled),
        tuple(mail),
        tuple(versions),
    )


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


def _rebill(intake: Intake) -> tuple[list[Difference], list[CorrectionMail]]:
    if not intake.touched:
        return [], []
    amendment = Amendment(sorted(intake.touched), intervals=intake.replaces_intervals)
    what = "We have corrected figures that your bills were based on."
    return confirmation.rebill_accounts(
        intake.desk, intake.db, CorrectedRecord(what, intake.why, amendment), intake.progress
    )


def _refuse_unagreed(command: ImportFile, result: FileImported) -> None:
    changes = result.changes
    if command.previewed not in (None, changes):
        raise Refusal("The records have changed since this preview. Click Read Again, and review it.")
    if command.may_replace:
        return
    rebills = ", which is a correction of bills already issued" if result.rebilled else ""
    lines = [f"{command.source} overlaps what is stored, and would change it{rebills}. Nothing was stored."]
    for change in changes[:_MOST_LISTED]:
        lines.append(f"  {change.what}: {change.before or 'blank'} would become {change.after}.")
    if len(changes) > _MOST_LISTED:
        lines.append(f"  And {len(changes) - _MOST_LISTED:,} more.")
    lines.append("If the file is right, import it with --replace, or confirm it in the window.")
    raise Refusal("\n".join(lines))
