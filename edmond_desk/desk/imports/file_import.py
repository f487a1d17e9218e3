"""Stores a file that has been read, all or nothing. A large one is a job, so that no payment waits for it."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from msgspec.structs import replace

from edmond_desk.desk.core import jobs
from edmond_desk.desk.core.controls import concede
from edmond_desk.desk.core.office import load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.corrections.amendment import Amendment, CorrectedRecord, Difference
from edmond_desk.desk.corrections.letters import CorrectionMail
from edmond_desk.desk.corrections.reissue import planned_rebills
from edmond_desk.desk.imports.files import kind_of
from edmond_desk.desk.imports.intake import UNNUMBERED, Intake, Replaced, in_lots
from edmond_desk.desk.imports.kinds import bank_drafts, deposits, factors, history, intervals, payments, reads, services
from edmond_desk.desk.imports.kinds.customers.customers_file import store_customers
from edmond_desk.desk.imports.kinds.rates import store_rates
from edmond_desk.desk.imports.pieces import ImportEnded, LogLines, counted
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
from edmond_desk.values.office.utility import Change, Import, ImportKind, TariffText, Undoing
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
_MOST_ROWS_AT_ONCE, _MOST_PAYMENTS_AT_ONCE, _MOST_REBILLED_AT_ONCE = 50, 300, 5
"""An import within these is one write from its checks on. So few payments go on during another job."""
_LOG_LINES = 30


class _TooLarge(Exception):
    """For one write."""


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
    rebilled: tuple[Difference, ...] = ()
    mail: tuple[CorrectionMail, ...] = ()
    versions: tuple[SheetVersion, ...] = ()
    """What a rate sheet's rows came to."""

    @property
    def changes(self) -> tuple[Replaced, ...]:
        bills = (
            Replaced(f"Account {bill.account}, {bill.what}", dollars(bill.old_cents), dollars(bill.new_cents))
            for bill in self.rebilled
        )
        return (*self.replaced, *bills)


def _is_planned(found: Understood) -> bool:
    """Whether it is checked without writing. The other kinds are stored as they are checked, in one write."""
    return isinstance(found, OfficeFile) and found.kind != OfficeKind.ENROLLMENTS


def rehearse_import(desk: Desk, command: ImportFile, progress: Progress = no_progress) -> FileImported:
    """What `import_file` would do, or its refusal. Nothing is stored."""
    with desk.database.reading() if _is_planned(command.contents) else desk.database.rehearsing() as db:
        intake = _begin(desk, db, command, progress, None)
        return _with_rebills(intake, _apply_import(intake, command))


def import_file(desk: Desk, command: ImportFile, progress: Progress = no_progress) -> FileImported:
    found, plan = command.contents, jobs.JobPlan()
    task = "" if kind_of(found) in _FOR_CLERKS else "import this kind of file"
    most = _MOST_PAYMENTS_AT_ONCE if kind_of(found) == ImportKind.PAYMENTS else _MOST_ROWS_AT_ONCE
    if not (isinstance(found, OfficeFile) and _is_planned(found) and len(found.rows) > most):
        with suppress(_TooLarge):
            return _import_at_once(desk, command, task, progress)
    with jobs.begun(desk, f"import of {command.source}", task, progress) as job:
        with desk.database.reading() as db:
            intake = _begin(desk, db, command, progress, plan)
            if not _agree(intake, command, result := _with_rebills(intake, _apply_import(intake, command)), plan):
                return result
        stored = jobs.carry_out(desk, job, plan, lambda db: _record(db, intake, command, result), progress)
    return _as_stored(result, stored)


def _import_at_once(desk: Desk, command: ImportFile, task: str, progress: Progress) -> FileImported:
    found, plan = command.contents, jobs.JobPlan()
    with desk.writing(task, during_job=kind_of(found) == ImportKind.PAYMENTS) as db:
        intake = _begin(desk, db, command, progress, plan)
        result = _apply_import(intake, command)
        if _is_planned(found) and len(intake.touched) > _MOST_REBILLED_AT_ONCE:
            raise _TooLarge
        if not _agree(intake, command, result := _with_rebills(intake, result), plan):
            db.rollback()
            return result
        return _as_stored(result, plan.store_whole(desk, db, _record(db, intake, command, result)))


def _blank_record(desk: Desk, command: ImportFile) -> Import:
    found = command.contents
    fingerprint = found.fingerprint if isinstance(found, OfficeFile) else ""
    return Import(desk.now(), desk.signature(), command.source, kind_of(found), fingerprint=fingerprint)


def _begin(desk: Desk, db: Db, command: ImportFile, progress: Progress, plan: jobs.JobPlan | None) -> Intake:
    import_id = UNNUMBERED if _is_planned(command.contents) else imports.add(db, _blank_record(desk, command))
    return Intake(desk, db, load_office(desk, db), import_id, command.source, progress, plan)


def _agree(intake: Intake, command: ImportFile, result: FileImported, plan: jobs.JobPlan) -> bool:
    """Gets the approvals, and plans the lines of the change log. False if there is nothing to store."""
    desk = intake.desk
    if result.changes:
        desk.require(intake.db, "replace stored figures")
        _refuse_unagreed(command, result)
    elif not result.added:
        return False
    now, who = desk.now(), desk.signature()
    lines = [Change(now, who, it.what, intake.why, it.before, it.after, it.account_id) for it in result.replaced]
    lines += [line for control in intake.controls for line in control(desk, intake.db)]
    for lot in in_lots(lines, _LOG_LINES):
        plan.add(LogLines(lot))
    plan.add(ImportEnded(result.kind, intake.why, len(result.replaced)))
    return True


def _record(db: Db, intake: Intake, command: ImportFile, result: FileImported) -> int:
    """Returns the import's id."""
    record = _blank_record(intake.desk, command)
    record = replace(record, added=result.added, replaced=bool(result.changes), undoing=intake.undoing, id=intake.id)
    detail = f"{record.source}, {record.kind}: {counted(result.added, len(result.replaced))}"
    restricted = record.kind not in _FOR_CLERKS or record.replaced
    concede(intake.desk, db, Concession.IMPORT, None, None, detail, supervisor=restricted)
    if intake.id == UNNUMBERED:
        return imports.add(db, record)
    imports.save(db, record)
    return intake.id


def _as_stored(result: FileImported, stored: list[Record]) -> FileImported:
    result = replace(result, mail=tuple(each for each in stored if isinstance(each, CorrectionMail)))
    if keyed := [each for each in stored if isinstance(each, payments.KeyedMeanwhile)]:
        count, warnings = len(keyed), (*result.warnings, payments.describe_keyed(keyed))
        return replace(result, added=result.added - count, unchanged=result.unchanged + count, warnings=warnings)
    return result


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
    return FileImported(
        kind_of(found),
        intake.added,
        intake.unchanged,
        frozenset(intake.left_out),
        tuple(intake.notes),
        tuple(intake.warnings),
        tuple(intake.replaced),
        versions=tuple(versions),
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


def _with_rebills(intake: Intake, result: FileImported) -> FileImported:
    if not intake.touched:
        return result
    amendment = Amendment(sorted(intake.touched), intervals=intake.replaces_intervals)
    corrected = CorrectedRecord("We have corrected figures that your bills were based on.", intake.why, amendment)
    rebilled: list[Difference] = []
    for piece, differences in planned_rebills(
        intake.desk, intake.db, intake.office, corrected, intake.progress, intake.unstored.lay_over
    ):
        intake.later(piece)
        rebilled += differences
    return replace(result, rebilled=tuple(rebilled))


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
