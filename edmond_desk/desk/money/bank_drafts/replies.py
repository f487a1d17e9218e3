"""Acts on the bank's returns and notices of change. Each is kept, whether or not it matches a draft."""

from msgspec.structs import replace

from edmond_desk.desk.core.loader import load_file
from edmond_desk.desk.core.new_entries import reversal_of
from edmond_desk.desk.core.office import Office, load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.money import fees
from edmond_desk.desk.money.bank_drafts import passphrase, vault
from edmond_desk.desk.money.bank_drafts.enrollments import save_enrollment
from edmond_desk.desk.money.bank_drafts.reasons import KEEPS_ENROLLMENT, reason_for
from edmond_desk.desk.money.cashiering.returned_letter import returned_letter
from edmond_desk.desk.money.posting import post_to_accounts
from edmond_desk.desk.output import papers
from edmond_desk.desk.output.pdfs import Document
from edmond_desk.ledger.postings import EntryKind, balance, unreversed
from edmond_desk.readers.bank_replies import ReplyRow
from edmond_desk.store import entries
from edmond_desk.store.backends.database import Db
from edmond_desk.store.money import bank_drafts
from edmond_desk.values import words
from edmond_desk.values.figures import dollars
from edmond_desk.values.messages import say
from edmond_desk.values.office.bank import BankFileStatus, BankReply, DraftItem, Enrollment, EnrollmentStatus
from edmond_desk.values.office.utility import FeeUse
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal


class ReplyApplied(Record, frozen=True):
    reply: BankReply
    is_new: bool


class ReviewReply(Record, frozen=True):
    reply_id: int


class ReplyReviewed(Record, frozen=True):
    left_to_review: int


def describe_reply(reply: BankReply) -> str:
    what = f"Return of {dollars(reply.cents)}" if reply.code.startswith("R") else "Notice of change"
    return f"{what} for {reply.name or 'no name'}, trace {reply.trace}: {reason_for(reply.code)}. {reply.outcome}"


def list_replies(desk: Desk) -> list[BankReply]:
    """Those to review first, and then the newest."""
    with desk.database.reading() as db:
        return sorted(bank_drafts.replies(db), key=lambda reply: not reply.needs_review)


def letter_about(desk: Desk, reply: BankReply) -> Document:
    """Tells the customer of a returned draft, and of its fee."""
    with desk.database.reading() as db:
        item = bank_drafts.item(db, reply.item_id) if reply.item_id and reply.cents else None
        if item is None:
            raise Refusal("Only a returned payment that matches a draft has a letter.")
        office, file = load_office(desk, db), load_file(db, item.account_id, with_intervals=False)
    paid = [entry for entry in file.entries if entry.id == item.entry_id]
    fee = [entry for entry in unreversed(file.entries) if entry.request_id == f"returned/{item.entry_id}/fee"]
    return papers.document_of(desk, [returned_letter(office, [file], paid, fee)])


def review_reply(desk: Desk, command: ReviewReply) -> ReplyReviewed:
    with desk.writing() as db:
        waiting = {reply.id: reply for reply in bank_drafts.replies_to_review(db)}
        if (reply := waiting.pop(command.reply_id, None)) is None:
            raise Refusal("That one needs no review.")
        bank_drafts.mark_reviewed(db, reply.id)
        desk.log(db, "Bank reply reviewed", "Bank drafts", after=describe_reply(reply), account_id=reply.account_id)
        return ReplyReviewed(len(waiting))


def apply_reply(desk: Desk, db: Db, office: Office, row: ReplyRow, import_id: int) -> ReplyApplied:
    item, mismatch = _matched(db, row)
    item_id, account_id = (item.id, item.account_id) if item else (None, None)
    for earlier in bank_drafts.replies_to(db, row.trace):
        if (earlier.code, earlier.cents) == (row.code, row.cents) and (
            earlier.item_id or earlier.last_four == row.last_four
        ):
            return ReplyApplied(earlier, False)
    if item is None:
        outcome, needs_review = f"Not matched. {mismatch} Nothing was posted or changed.", True
    elif (file := bank_drafts.files(db)[item.file_id]).status is BankFileStatus.WITHDRAWN:
        outcome = f"File {file.id} was withdrawn, yet the bank has it. Ask the bank which of its drafts were paid."
        needs_review = True
    else:
        bank_drafts.save_file(db, replace(file, status=BankFileStatus.SENT))
        outcome, needs_review = (_take_return if row.is_return else _take_notice)(desk, db, office, item, row)
    reply = BankReply(
        row.code,
        row.trace,
        row.cents,
        row.name,
        row.last_four,
        office.today,
        outcome,
        needs_review,
        item_id,
        account_id,
        import_id,
    )
    bank_drafts.add_reply(db, reply)
    return ReplyApplied(reply, True)


def _matched(db: Db, row: ReplyRow) -> tuple[DraftItem | None, str]:
    """Another system at the same bank may have used the same trace number, so the entry must fit it too."""
    if (item := bank_drafts.item_traced(db, row.trace)) is None:
        return None, "No draft has this trace number."
    if row.is_return and row.cents != item.cents:
        return (
            None,
            f"The draft with this trace number, on account {item.account_number}, was for {dollars(item.cents)}.",
        )
    if not (row.is_return or row.last_four == item.last_four or row.customer_id == item.account_number[-15:]):
        return None, "The draft with this trace number was from another bank account."
    return item, ""


def _enrollment_behind(db: Db, item: DraftItem) -> Enrollment | None:
    """Unless it has ended, a restore has forgotten it, or the customer has given another bank account since."""
    if (enrollment := bank_drafts.enrollments_of(db, [item.account_id]).get(item.account_id)) is None:
        return None
    is_current = enrollment.status is not EnrollmentStatus.ENDED and enrollment.authorization == item.authorization
    return enrollment if is_current else None


def _take_return(desk: Desk, db: Db, office: Office, item: DraftItem, row: ReplyRow) -> tuple[str, bool]:
    reason = reason_for(row.code)
    outcome = _reverse(desk, db, office, item, row.code) if item.entry_id else "It was a prenote, with no payment."
    enrollment = _enrollment_behind(db, item)
    if enrollment is None or row.code in KEEPS_ENROLLMENT:
        return outcome, False
    why = f"The bank returned a draft on {words.day(office.today)}: {reason}."
    save_enrollment(desk, db, enrollment, replace(enrollment, status=EnrollmentStatus.SUSPENDED, reason=why), why)
    return f"{outcome} The enrollment is suspended, so contact the customer.", True


def _reverse(desk: Desk, db: Db, office: Office, item: DraftItem, code: str) -> str:
    ledger = entries.of_accounts(db, [item.account_id])[item.account_id]
    payment = next((entry for entry in unreversed(ledger) if entry.id == item.entry_id), None)
    if payment is None:
        return "The payment had already been reversed."
    memo, request_id = say("Bank draft returned unpaid ({code})", code=code), f"returned/{payment.id}"
    reversal = reversal_of(office, payment, EntryKind.RETURNED, memo, request_id, tender=payment.tender)
    usual = fees.suggested_fee(db, FeeUse.RETURNED)
    fee = fees.fee_entries(
        db, office, item.account_id, usual.id if usual else None, f"{request_id}/fee", FeeUse.RETURNED
    )
    post_to_accounts(db, office, [reversal, *fee])
    desk.log(db, memo, words.capital(reason_for(code)), before=dollars(item.cents), account_id=item.account_id)
    return f"The payment is reversed, with a fee of {dollars(balance(fee))}." if fee else "The payment is reversed."


def _take_notice(desk: Desk, db: Db, office: Office, item: DraftItem, row: ReplyRow) -> tuple[str, bool]:
    old, correction = _enrollment_behind(db, item), row.correction
    if old is None:
        return "That bank account is no longer drafted, so nothing was changed.", False
    if correction is None:
        return "It gives no valid routing number, account number or type. Ask the bank what to correct.", True
    new = replace(
        old, routing=correction.routing or old.routing, account_type=correction.account_type or old.account_type
    )
    if number := correction.number:
        new = replace(
            new, sealed_number=vault.seal(passphrase.sealing_key(desk, db), number), last_four=number.last_four
        )
    save_enrollment(desk, db, old, new, f"The bank's notice of change: {reason_for(row.code)}")
    return f"The enrollment is corrected to the {new.bank_account} at {new.routing}.", False
