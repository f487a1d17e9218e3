"""Takes an import back, while nothing depends on it."""

from collections.abc import Sequence

from msgspec.structs import replace

from edmond_desk.desk.core.controls import concede
from edmond_desk.desk.core.loader import batches, files_of, load_files
from edmond_desk.desk.core.new_entries import reversal_of
from edmond_desk.desk.core.office import Office, load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.corrections import rebills
from edmond_desk.desk.corrections.amendment import Amendment
from edmond_desk.desk.imports.first_day import settle_first_days
from edmond_desk.desk.imports.intake import request_prefix
from edmond_desk.desk.imports.kinds import rates, services
from edmond_desk.desk.money.posting import post_to_accounts
from edmond_desk.desk.money.suspense.items import take_back
from edmond_desk.desk.rates.schedules import restore_version
from edmond_desk.ledger.postings import EntryKind, unreversed
from edmond_desk.store import imports, office_records
from edmond_desk.store.backends.database import Db
from edmond_desk.store.money import bank_drafts
from edmond_desk.values.messages import say
from edmond_desk.values.office.concessions import Concession
from edmond_desk.values.office.utility import FactorValue, Import, ImportKind
from edmond_desk.values.progress import Progress, no_progress
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

_STAYS = "so this import cannot be undone"


class UndoImport(Record, frozen=True):
    import_id: int
    reason: str


class ImportUndone(Record, frozen=True):
    source: str


def list_imports(desk: Desk) -> list[Import]:
    """Newest first."""
    with desk.database.reading() as db:
        return imports.listed(db)


def undo_import(desk: Desk, command: UndoImport, progress: Progress = no_progress) -> ImportUndone:
    with desk.writing("undo an import") as db:
        office = load_office(desk, db)
        record = next((record for record in imports.listed(db) if record.id == command.import_id), None)
        if record is None:
            raise Refusal("That import is no longer on record. Open Import History again.")
        refuse_if_final(record)
        _refuse_if_depended_on(db, office, record)
        with_history, with_reads = imports.ids_with_old_bills(db, record.id), imports.ids_with_reads(db, record.id)
        with_intervals = imports.ids_with_intervals(db, record.id)
        if record.kind is ImportKind.PAYMENTS:
            take_back(db, office, request_prefix(record.id))
            _reverse_payments(db, office, record, progress)
        if record.kind is ImportKind.SERVICES:
            services.take_back(db, record.id, progress)
        for before in filter(None, (record.undoing.tariff, *reversed(record.undoing.tariffs))):
            restore_version(db, office, before)
        if record.kind is ImportKind.RATES:
            rates.restore_classes_and_names(desk, db, office, record.undoing, command.reason)
        _remove_factors(db, record.undoing.factors)
        bank_drafts.remove_imported(db, record.id)
        imports.remove(db, record)
        if plan := next(rebills.plans(desk, db, office, Amendment(with_history), progress), None):
            raise Refusal(
                f"A bill of account {plan.file.account.number} depends on this history, {_STAYS}. "
                "Import a corrected file instead."
            )
        for ids in batches(sorted({*with_history, *with_reads}), progress):
            settle_first_days(
                db, (service for file in load_files(db, ids, with_intervals=False) for service in file.services)
            )
        for file in files_of(db, with_intervals, progress):
            if not (file.first.old_bills or file.reads):
                settle_first_days(db, [file.first])
        imports.save(db, replace(record, undone=True))
        desk.log(db, f"Import of {record.source} undone", command.reason, before=f"{record.added:,} added")
        concede(desk, db, Concession.IMPORT, None, None, f"{record.source} undone", command.reason, supervisor=True)
        return ImportUndone(record.source)


def refuse_if_final(record: Import) -> None:
    if record.undone:
        raise Refusal("This import has already been undone.")
    if record.kind is ImportKind.RETURNS:
        raise Refusal(f"The bank has already acted on these, {_STAYS}. Correct any that is wrong on its account.")
    if record.replaced:
        raise Refusal(f"It replaced stored figures, {_STAYS}. Import the earlier file again, or use Cancel and Rebill.")


def _refuse_if_depended_on(db: Db, office: Office, record: Import) -> None:
    billed = imports.account_billed_on_reads(db, record.id) or imports.account_billed_since_intervals(db, record.id)
    if billed:
        raise Refusal(
            f"Account {billed} has been billed since, {_STAYS}. Import a corrected file, or use Cancel and Rebill."
        )
    if number := bank_drafts.account_drafted_since(db, record.id):
        raise Refusal(
            f"Account {number} has been billed, drafted or changed since, {_STAYS}. Import a corrected file, or end "
            "each enrollment on its account."
        )
    if number := imports.account_posted_to(db, record.id):
        raise Refusal(
            f"Account {number} has payments or bills on its ledger. They stay on record even once they are reversed, "
            f"{_STAYS}. Import a corrected file, or correct each account by hand."
        )
    if number := imports.account_in_use(db, record.id):
        raise Refusal(f"Account {number} has had reads, history or changes since. Undo the later imports first.")
    month = imports.first_month_of(db, request_prefix(record.id)) if record.kind is ImportKind.CUSTOMERS else None
    if month and office.closed_to and month <= office.closed_to:
        raise Refusal(f"Its opening balances are in {month.label}, which is closed, {_STAYS}.")


def _remove_factors(db: Db, added: Sequence[FactorValue]) -> None:
    """One that has been changed since is no longer the import's."""
    stored = {(factor.key, factor.month): factor for factor in office_records.factors(db)}
    for factor in added:
        if (now := stored.get((factor.key, factor.month))) and now.value == factor.value:
            if now.billed_on:
                raise Refusal(
                    f"Bills have been issued on {factor.key} for {factor.month.label}, {_STAYS}. "
                    "Import a corrected file instead."
                )
            office_records.remove_factor(db, factor.key, factor.month)


def _reverse_payments(db: Db, office: Office, record: Import, progress: Progress) -> None:
    prefix = request_prefix(record.id)
    for ids in batches(imports.ids_with_entries(db, prefix), progress):
        reversals = []
        for file in load_files(db, ids, with_intervals=False):
            imported = [entry for entry in unreversed(file.entries) if entry.request_id.startswith(prefix)]
            charged = (entry for entry in file.entries if entry.kind in (EntryKind.BILL, EntryKind.LATE))
            if imported and any(entry.id > imported[0].id for entry in charged):
                raise Refusal(
                    f"Account {file.account.number} has been billed since, {_STAYS}. "
                    "Reverse any wrong payment on its account's ledger."
                )
            reversals += [
                reversal_of(
                    office,
                    entry,
                    EntryKind.REVERSAL,
                    say("Import undone: {memo}", memo=entry.memo),
                    f"undone/{entry.id}",
                )
                for entry in imported
            ]
        post_to_accounts(db, office, reversals)
