"""The file for the bank: made with its payments in one transaction, saved, saved again, marked as sent or withdrawn.

The file takes its name only after that transaction, so no file exists whose payments are not posted.
"""

import string
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import date
from pathlib import Path

from msgspec.structs import replace

from edmond_desk.desk.admin import forgotten_drafts
from edmond_desk.desk.core.loader import batches
from edmond_desk.desk.core.new_entries import reversal_of
from edmond_desk.desk.core.office import Office, current_office, load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.money.bank_drafts import passphrase
from edmond_desk.desk.money.bank_drafts.debits import post_debits
from edmond_desk.desk.money.bank_drafts.preview import check_effective_day, warnings_about
from edmond_desk.desk.money.bank_drafts.rules import BankDraftRules
from edmond_desk.desk.money.bank_drafts.vault import OpenVault
from edmond_desk.desk.money.posting import post_to_accounts
from edmond_desk.desk.output.saved_files import beside
from edmond_desk.documents.nacha import nacha_file
from edmond_desk.ledger import aging
from edmond_desk.ledger.postings import EntryKind, unreversed
from edmond_desk.store import entries
from edmond_desk.store.backends.database import Db
from edmond_desk.store.backends.scratch import put_in_place
from edmond_desk.store.money import bank_drafts
from edmond_desk.values import words
from edmond_desk.values.figures import dollars
from edmond_desk.values.messages import say
from edmond_desk.values.office.bank import BankFile, BankFileStatus, DraftItem
from edmond_desk.values.progress import Progress, no_progress
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

_MODIFIERS = string.ascii_uppercase + string.digits
_MOST_NAMED = 5
_NO_BANK = (
    "The file needs your bank's routing number and your company ID. Enter them on the Bank Drafts page of Settings, "
    "or give a command --bank and --company-id."
)


class WriteBankFile(Record, frozen=True):
    """It needs no request id, since an announcement is drafted only once."""

    effective_on: date
    path: Path
    passphrase: str
    bank_routing: str = ""
    company_id: str = ""
    """These two default to the settings."""
    previewed_cents: int | None = None


class RewriteBankFile(Record, frozen=True):
    file_id: int
    path: Path
    passphrase: str


class BankFileWritten(Record, frozen=True):
    """With no `file`, there was nothing to draft."""

    file: BankFile | None
    warnings: tuple[str, ...] = ()

    @property
    def summary(self) -> str:
        if self.file is None:
            return "There is nothing to draft, so no file was written."
        return f"Saved file {self.file.id} as {self.file.path}, with {contents_of(self.file)}. Send it to the bank."


class MarkBankFileSent(Record, frozen=True):
    file_id: int


class WithdrawBankFile(Record, frozen=True):
    file_id: int
    reason: str
    rejected: bool = False
    """It was sent, but the bank says that it refused or deleted the whole file."""


class BankFileChanged(Record, frozen=True):
    file: BankFile
    summary: str


def contents_of(file: BankFile) -> str:
    prenotes = f" and {words.count(file.prenotes, 'prenote')}" if file.prenotes else ""
    return f"{words.count(file.drafts, 'draft')} for {dollars(file.cents)}{prenotes} on {words.day(file.effective_on)}"


def list_bank_files(desk: Desk) -> list[BankFile]:
    with desk.database.reading() as db:
        return list(bank_drafts.files(db).values())


def list_items(desk: Desk, file_id: int) -> list[DraftItem]:
    with desk.database.reading() as db:
        return bank_drafts.items_in(db, file_id)


def check_ready(desk: Desk, effective_on: date, given_passphrase: str) -> None:
    """So that the window can refuse before it asks where to save."""
    check_effective_day(effective_on, desk.today())
    rules = current_office(desk).policy(BankDraftRules)
    if not (rules.bank_routing and rules.company_id):
        raise Refusal(_NO_BANK)
    passphrase.check(desk, given_passphrase)


def write_bank_file(desk: Desk, command: WriteBankFile, progress: Progress = no_progress) -> BankFileWritten:
    """If an earlier run was interrupted before it saved its file, this saves that file instead."""
    check_effective_day(command.effective_on, desk.today())
    with desk.database.reading() as db:  # Opening it is slow on purpose, so not under the lock.
        is_unsaved = any(file.status is BankFileStatus.RECORDED for file in bank_drafts.files(db).values())
        if not (is_unsaved or bank_drafts.any_enrolled(db)):
            return BankFileWritten(None)
        vault = passphrase.opened(db, command.passphrase)
    with _scratch(command.path) as part:
        with desk.writing() as db:
            office, warnings = load_office(desk, db), forgotten_drafts.warnings(db)
            if unsaved := _first_unsaved(db, vault):
                file, items = unsaved, bank_drafts.items_in(db, unsaved.id)
                _refuse_if_overtaken(db, office, file, items)
                warnings = (
                    f"An earlier run stopped before it saved file {file.id}. Run the drafts again for the rest.",
                )
            elif made := _record(desk, db, office, command, progress):
                file, items = made
            else:
                return BankFileWritten(None)
            data = _contents(vault, file, items)
            part.write_bytes(bytes(len(data)))  # Proves that there is room, and leaves no number behind after a kill.
        with _saying_it_is_posted(file, command.path):
            part.write_bytes(data)
            saved = _deliver(desk, file.id, part, command.path, once=True)
    return BankFileWritten(saved, (*warnings, *warnings_about(file.effective_on, office.today)) if saved else ())


def rewrite_bank_file(desk: Desk, command: RewriteBankFile) -> BankFileWritten:
    """The same bytes, so that the bank can tell if it is sent twice."""
    with _scratch(command.path) as part:
        with desk.database.reading() as db:
            file, items = _standing(db, command.file_id), bank_drafts.items_in(db, command.file_id)
            part.write_bytes(_contents(passphrase.opened(db, command.passphrase), file, items))
            if file.status is BankFileStatus.SENT:
                warning = f"File {file.id} is marked as sent. Send it again only if the bank asks for it."
            else:
                warning = _overtaken(db, load_office(desk, db), file, items)
        return BankFileWritten(_deliver(desk, file.id, part, command.path, once=False), (warning,) if warning else ())


def warning_about(desk: Desk, file: BankFile) -> str:
    """Why a file that has not been sent should not be, if there is a reason."""
    if file.status not in (BankFileStatus.RECORDED, BankFileStatus.WRITTEN):
        return ""
    with desk.database.reading() as db:
        return _overtaken(db, load_office(desk, db), file, bank_drafts.items_in(db, file.id))


def mark_sent(desk: Desk, command: MarkBankFileSent) -> BankFileChanged:
    with desk.writing() as db:
        file = _standing(db, command.file_id)
        if file.status is not BankFileStatus.SENT:
            bank_drafts.save_file(db, file := replace(file, status=BankFileStatus.SENT))
            desk.log(db, f"Bank file {file.id} marked as sent", "The bank has it", after=contents_of(file))
        return BankFileChanged(file, f"File {file.id} is marked as sent.")


def withdraw_bank_file(desk: Desk, command: WithdrawBankFile, progress: Progress = no_progress) -> BankFileChanged:
    """Reverses its payments, so that the next file can draft those accounts again."""
    with desk.writing("withdraw a bank file") as db:
        office, file = load_office(desk, db), _standing(db, command.file_id)
        if file.status is BankFileStatus.SENT and (not command.rejected or bank_drafts.is_answered(db, file.id)):
            raise Refusal(
                f"File {file.id} has gone to the bank, so it can be withdrawn only if the bank rejected all of it "
                "unprocessed. To undo one draft, ask the bank to reverse it, and then reverse it in the ledger."
            )
        file = apply_withdrawal(desk, db, office, file, command.reason, progress)
        summary = f"File {file.id} is withdrawn, and its payments are reversed. Delete {file.path}, and do not send it."
        return BankFileChanged(file, summary)


def apply_withdrawal(
    desk: Desk, db: Db, office: Office, file: BankFile, reason: str, progress: Progress = no_progress
) -> BankFile:
    payments = {item.account_id: item.entry_id for item in bank_drafts.items_in(db, file.id) if item.entry_id}
    memo = say("Bank draft withdrawn")
    for ids in batches(list(payments), progress, 500):
        ledgers = entries.of_accounts(db, ids)
        reversals = [
            reversal_of(office, entry, EntryKind.REVERSAL, memo, f"withdrawn/{entry.id}", tender=entry.tender)
            for account_id in ids
            for entry in unreversed(ledgers[account_id])
            if entry.id == payments[account_id]
        ]
        post_to_accounts(db, office, reversals)
    bank_drafts.save_file(db, file := replace(file, status=BankFileStatus.WITHDRAWN))
    desk.log(db, f"Bank file {file.id} withdrawn", reason, before=contents_of(file))
    return file


def _standing(db: Db, file_id: int) -> BankFile:
    if (file := bank_drafts.files(db).get(file_id)) is None:
        raise Refusal(f"There is no bank file {file_id}. Check the number in the list of bank files.")
    if file.status is BankFileStatus.WITHDRAWN:
        raise Refusal(f"File {file_id} has been withdrawn. Write a new file instead.")
    return file


@contextmanager
def _scratch(path: Path) -> Iterator[Path]:
    """Only its owner can read it, since the file holds account numbers in the clear."""
    if path.exists() and not path.is_file():
        raise Refusal(f"{path} is a folder or a device. Give the name of a file.")
    with beside(path, is_pdf=False) as part:
        part.touch(0o600)
        yield part


@contextmanager
def _saying_it_is_posted(file: BankFile, path: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, Refusal) as error:
        raise Refusal(
            f"The payments of file {file.id} are posted, but saving it as {path} did not finish. Check for space and "
            "for a program that has that file open. Then write the bank file again, and nobody is drafted twice."
        ) from error


def _record(
    desk: Desk, db: Db, office: Office, command: WriteBankFile, progress: Progress
) -> tuple[BankFile, list[DraftItem]] | None:
    rules, files = office.policy(BankDraftRules), bank_drafts.files(db)
    routing, company_id = command.bank_routing or rules.bank_routing or "", command.company_id or rules.company_id or ""
    file_id = max(files, default=0) + 1
    items = post_debits(db, office, file_id, routing, command.effective_on, progress)
    cents, drafts = sum(item.cents for item in items), sum(bool(item.cents) for item in items)
    if command.previewed_cents not in (None, cents):
        raise Refusal(f"The total has changed to {dollars(cents)} since the preview. Review the list, and try again.")
    if not items:
        return None
    if not (routing and company_id):
        raise Refusal(_NO_BANK)
    key, now = bank_drafts.key(db), desk.now()
    made_today = sum(file.made_at[:10] == now[:10] for file in files.values())
    file = BankFile(
        now,
        desk.signature(),
        command.effective_on,
        _MODIFIERS[made_today % len(_MODIFIERS)],
        routing,
        rules.bank_name,
        rules.origin or routing,
        company_id,
        rules.company_name or office.utility.name,
        drafts,
        len(items) - drafts,
        cents,
        str(command.path.absolute()),
        key.id if key else 0,
        id=file_id,
    )
    bank_drafts.add_file(db, file, items)
    desk.log(db, f"Bank file {file.id} made", "Bank drafts", after=contents_of(file))
    return file, items


def _contents(vault: OpenVault, file: BankFile, items: Sequence[DraftItem]) -> bytes:
    if file.key_id != vault.key_id:
        raise Refusal(
            f"File {file.id} was made under a passphrase that has been lost, so it cannot be written again. "
            "If it was never sent, withdraw it and write a new file."
        )
    return nacha_file(file, [(item, vault.unseal(item.sealed_number)) for item in items])


def _first_unsaved(db: Db, vault: OpenVault) -> BankFile | None:
    """A run that was cut off just after it saved its file has only the record of that left to make."""
    for file in reversed(bank_drafts.files(db).values()):
        if file.status is BankFileStatus.RECORDED:
            data = _contents(vault, file, bank_drafts.items_in(db, file.id))
            with suppress(OSError):
                if Path(file.path).stat().st_size == len(data) and Path(file.path).read_bytes() == data:
                    bank_drafts.save_file(db, replace(file, status=BankFileStatus.WRITTEN))
                    continue
            return file
    return None


def _deliver(desk: Desk, file_id: int, part: Path, path: Path, once: bool) -> BankFile | None:
    """Under the lock, so that of two counters only one saves a new file, and nobody saves a withdrawn one."""
    with desk.writing() as db:
        file = _standing(db, file_id)
        if file.status is BankFileStatus.RECORDED:
            file = replace(file, status=BankFileStatus.WRITTEN)
        elif once:
            return None
        bank_drafts.save_file(db, file := replace(file, path=str(path.absolute())))
        desk.log(db, f"Bank file {file.id} saved", "Bank drafts", after=file.path)
        put_in_place(part, path)
        return file


def _overtaken(db: Db, office: Office, file: BankFile, items: Sequence[DraftItem]) -> str:
    """Names the accounts that the file would now draft wrongly, if there are any."""
    debits, numbers = {item.account_id: item for item in items if item.cents}, []
    for ids in batches(list(debits), size=500):
        ledgers, enrollments = entries.of_accounts(db, ids), bank_drafts.enrollments_of(db, ids)
        numbers += [
            debits[key].account_number
            for key in ids
            if aging.amount_due(ledgers[key], office.today) < 0
            or key not in enrollments  # A restore has forgotten it.
            or not enrollments[key].is_active
            or enrollments[key].authorization != debits[key].authorization
        ]
    if not numbers:
        return ""
    named = [*numbers[:_MOST_NAMED], *([f"{len(numbers) - _MOST_NAMED:,} more"] if numbers[_MOST_NAMED:] else [])]
    return (
        f"Since file {file.id} was made, a payment, a credit or a changed enrollment has come in on account "
        f"{words.series(named)}. If the file has not been sent, withdraw it and write a new one."
    )


def _refuse_if_overtaken(db: Db, office: Office, file: BankFile, items: Sequence[DraftItem]) -> None:
    if message := _overtaken(db, office, file, items):
        raise Refusal(f"An earlier run stopped before it saved its file. {message}")
