"""Takes an import back, while nothing rests on it."""

from collections.abc import Sequence

from msgspec.structs import replace

from edmond_desk.desk.core.forms import Form, Reader
from edmond_desk.desk.core.loader import batches, files_of, load_files
from edmond_desk.desk.core.new_entries import reversal_of
from edmond_desk.desk.core.office import Office, load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.corrections import rebills
from edmond_desk.desk.imports.first_day import settle_first_days
from edmond_desk.desk.imports.intake import request_prefix
from edmond_desk.desk.money.posting import post_to_accounts
from edmond_desk.desk.rates.schedules import restore_version
from edmond_desk.ledger.postings import EntryKind, unreversed
from edmond_desk.store import imports
from edmond_desk.store import office as office_store
from edmond_desk.store.backends.database import Db
from edmond_desk.values.progress import Progress, no_progress
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.utility import FactorValue, Import


def list_imports(desk: Desk) -> list[Import]:
    """Newest first."""
    with desk.database.reading() as db:
        return imports.listed(db)


def _refuse_if_depended_on(db: Db, office: Office, record: Import) -> None:
    if record.undone:
        raise Refusal("This import has already been undone.")
    if record.replaced:
        raise Refusal(
            "This import replaced stored figures, so it stays. Import the earlier file again, or use Correct."
        )
    if number := imports.account_billed_on_reads(db, record.id) or imports.account_billed_since_intervals(
        db, record.id
    ):
        raise Refusal(f"Account {number} has been billed since, so this import stays. Put it right with a correction.")
    if number := imports.account_posted_to(db, record.id):
        raise Refusal(
            f"Account {number} has payments or bills in its ledger. They stay on record even once they are reversed, "
            "so this import stays too. Import a corrected file, or put each account right by hand."
        )
    if number := imports.account_in_use(db, record.id):
        raise Refusal(f"Account {number} has had reads, history or changes since. Undo the later imports first.")
    month = imports.first_month_of(db, request_prefix(record.id)) if record.kind == "customers" else None
    if month and office.closed_to and month <= office.closed_to:
        raise Refusal(f"Its opening balances are in {month.label}, which is closed, so this import stays.")


def _remove_factors(db: Db, added: Sequence[FactorValue]) -> None:
    """One that has been changed since is no longer the import's."""
    stored = {(each.key, each.month): each for each in office_store.factors(db)}
    for each in added:
        if (now := stored.get((each.key, each.month))) and now.value == each.value:
            if now.billed_on:
                raise Refusal(f"Bills have been issued on {each.key} for {each.month.label}, so this import stays.")
            office_store.remove_factor(db, each.key, each.month)


def _reverse_payments(db: Db, office: Office, record: Import, progress: Progress) -> None:
    prefix = request_prefix(record.id)
    for file in files_of(db, imports.ids_with_entries(db, prefix), progress):
        own = [each for each in unreversed(file.entries) if each.request_id.startswith(prefix)]
        if own and any(each.kind in (EntryKind.BILL, EntryKind.LATE) and each.id > own[0].id for each in file.entries):
            raise Refusal(
                f"Account {file.account.number} has been billed since, so this import stays. "
                "Reverse a wrong payment in its ledger."
            )
        post_to_accounts(
            db,
            office,
            [
                reversal_of(office, each, EntryKind.REVERSAL, f"Import undone: {each.memo}", f"undone/{each.id}")
                for each in own
            ],
        )


def undo_import(desk: Desk, import_id: int, form: Form, progress: Progress = no_progress) -> str:
    with desk.writing("undo an import") as db:
        office, reader = load_office(desk, db), Reader(form)
        record, reason = next(each for each in imports.listed(db) if each.id == import_id), reader.reason()
        _refuse_if_depended_on(db, office, record)
        reader.refuse_if_any()
        with_history, with_reads = imports.ids_with_old_bills(db, record.id), imports.ids_with_reads(db, record.id)
        with_intervals = imports.ids_with_intervals(db, record.id)
        if record.kind == "payments":
            _reverse_payments(db, office, record, progress)
        if record.undoing.tariff:
            restore_version(db, office, record.undoing.tariff)
        _remove_factors(db, record.undoing.factors)
        imports.remove(db, record)
        if plan := next(rebills.plans(desk, db, office, rebills.Amendment(with_history), progress), None):
            raise Refusal(f"A bill of account {plan.file.account.number} rests on this history, so it stays.")
        for ids in batches(sorted({*with_history, *with_reads}), progress):
            settle_first_days(db, load_files(db, ids, with_intervals=False))
        for file in files_of(db, with_intervals, progress):
            settle_first_days(db, [] if file.old_bills or file.reads else [file])
        imports.save(db, replace(record, undone=True))
        desk.log(db, f"Import of {record.source} undone", reason, before=f"{record.added:,} added")
        return f"The import of {record.source} is undone."
