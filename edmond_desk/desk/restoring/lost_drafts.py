"""The bank has acted on the files made since a backup, so a restore carries them over from the records it replaces."""

from msgspec.structs import replace

from edmond_desk.desk.admin import forgotten_drafts
from edmond_desk.desk.core.loader import batches
from edmond_desk.desk.core.office import Office, load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.money.bank_drafts.bank_files import apply_withdrawal, contents_of
from edmond_desk.desk.money.bank_drafts.debits import draft_payment
from edmond_desk.desk.money.posting import post_to_accounts
from edmond_desk.store import accounts, chain
from edmond_desk.store.backends.database import Db
from edmond_desk.store.money import bank_drafts
from edmond_desk.values import words
from edmond_desk.values.figures import dollars
from edmond_desk.values.office.bank import BankFile, BankFileStatus, DraftItem

_WHY = "Carried over from the records that the backup replaced"


def carry_over(desk: Desk, db: Db, replaced: Db) -> str:
    """Into the restored records, `db`. It returns what the supervisor must be told."""
    kept, files = bank_drafts.files(db), list(reversed(bank_drafts.files(replaced).values()))
    later = [file for file in files if file.id not in kept or kept[file.id].made_at != file.made_at]
    key = bank_drafts.key(db)
    is_ours = key is not None and key.public_key in bank_drafts.public_keys(replaced)
    if not (key and is_ours) or any(file.id in kept or file.key_id > key.id for file in later):
        return forgotten_drafts.note_forgotten(desk, db, later)
    office, strays = load_office(desk, db), list[DraftItem]()
    for file in files:
        if file in later:
            strays += _add(db, office, file, bank_drafts.items_in(replaced, file.id))
            desk.log(db, f"Bank file {file.id} kept", _WHY, after=contents_of(file))
        elif (restored := kept[file.id]).status is not BankFileStatus.WITHDRAWN:
            if file.status is BankFileStatus.WITHDRAWN:
                apply_withdrawal(desk, db, office, restored, _WHY)
            elif restored.status is not BankFileStatus.SENT:
                bank_drafts.save_file(db, file)
    return _told([file for file in later if file.cents and file.status is not BankFileStatus.WITHDRAWN], strays)


def _add(db: Db, office: Office, file: BankFile, items: list[DraftItem]) -> list[DraftItem]:
    """Returns the drafts of accounts that the backup lacks. A withdrawn file is kept so that no trace number recurs."""
    by_account, stands = {item.account_id: item for item in items}, file.status is not BankFileStatus.WITHDRAWN
    carried = []
    for ids in batches(sorted(by_account.keys() & accounts.all_ids(db)), size=500):
        announced, known = bank_drafts.announcements(db, ids), []
        for account, _, _ in accounts.heads(db, ids):
            if by_account[account.id].account_number == account.number:
                known.append(by_account.pop(account.id))
        days = {bill_id: announcement.day for bill_id, announcement in announced.items()}
        payments = [
            draft_payment(office, item, file.effective_on, days.get(item.bill_id))
            for item in known
            if item.cents and stands
        ]
        posted = {done.entry.account_id: done.entry.id for done in post_to_accounts(db, office, payments)}
        carried += [
            replace(item, bill_id=item.bill_id if item.bill_id in days else None, entry_id=posted.get(item.account_id))
            for item in known
        ]
    drafts, cents = sum(bool(item.cents) for item in carried), sum(item.cents for item in carried)
    bank_drafts.add_file(db, replace(file, drafts=drafts, prenotes=len(carried) - drafts, cents=cents), carried)
    chain.seal_removal(db, chain.Sealed.DRAFT_ITEM, [item.id for item in by_account.values()])
    return [item for item in by_account.values() if item.cents and stands]


def _told(files: list[BankFile], strays: list[DraftItem]) -> str:
    if not files:
        return ""
    named = words.series(f"{dollars(file.cents)} on {words.day(file.effective_on)}" for file in files)
    told = (
        f"The bank drafts of {named} were made after this backup. They are posted again, so that nobody is drafted "
        "twice. Withdraw any of those files that the bank never got. Enter again any later returns and changes of "
        "enrollment."
    )
    if strays:
        listed = words.series(f"{item.account_number} ({dollars(item.cents)})" for item in strays)
        told += (
            f" The backup lacks some of those accounts. Open them again, and enter their drafts as payments: {listed}."
        )
    return told
