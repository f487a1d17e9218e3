"""What a clerk sees of the outbox, and does with a message in it."""

from collections.abc import Sequence
from datetime import datetime
from enum import StrEnum

from msgspec.structs import replace

from edmond_desk.desk.core import requests
from edmond_desk.desk.core.loader import load_file
from edmond_desk.desk.core.requests import Request
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.output.pdfs import Document, as_mailed_today, draw_mail
from edmond_desk.ledger.emails import TO_SEND, UNDELIVERED, Email, EmailStatus
from edmond_desk.ledger.issued import Page
from edmond_desk.ledger.papers import Paper
from edmond_desk.store import bills
from edmond_desk.store.backends.database import Db
from edmond_desk.store.mail import outbox
from edmond_desk.store.mail.outbox import OutboxLine
from edmond_desk.store.money import cashiering
from edmond_desk.values import words
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

__all__ = ["OutboxLine"]

MOST_FINISHED = 1000
STATUS_TITLES = {
    EmailStatus.WAITING: "Waiting",
    EmailStatus.SENDING: "Not confirmed",
    EmailStatus.INTERRUPTED: "Will try again",
    EmailStatus.SENT: "Sent",
    EmailStatus.UNCONFIRMED: "Not confirmed",
    EmailStatus.REFUSED: "Refused",
    EmailStatus.ON_PAPER: "Moved to paper",
    EmailStatus.WITHDRAWN: "Withdrawn",
}


class OutboxView(Record, frozen=True):
    to_review: list[OutboxLine]
    to_send: list[OutboxLine]
    finished: list[OutboxLine]


def outbox_view(desk: Desk) -> OutboxView:
    with desk.database.reading() as db:
        return OutboxView(*outbox.lines(db, MOST_FINISHED))


def emails_of(desk: Desk, account_id: int) -> list[Email]:
    with desk.database.reading() as db:
        return outbox.of_account(db, account_id)


def count_to_send(desk: Desk) -> int:
    with desk.database.reading() as db:
        return outbox.count_to_send(db)


def when_tried(email: Email) -> str:
    return words.moment(datetime.fromisoformat(email.tried_at)) if email.tried_at else ""


def standing_of(email: Email) -> str:
    if email.status is EmailStatus.SENT:
        return f"E-mailed to {email.address} on {when_tried(email)}"
    return f"E-mail to {email.address}: {words.lower(STATUS_TITLES[email.status])}"


def paper_bills(desk: Desk, emails: Sequence[Email]) -> Document:
    """One piece for each of those bills, and one more for any correction letter, after all of the bills."""
    with desk.database.reading() as db:
        owners, bill_ids = [email.account_id for email in emails], [email.bill_id or 0 for email in emails]
        pieces: list[Page | Paper] = [*as_mailed_today(db, owners, bill_ids)]
        pieces += [
            bills.paper(db, paper_id) for paper_id in dict.fromkeys(email.paper_id for email in emails) if paper_id
        ]
    title = f"{words.count(len(emails), 'bill')} to mail"
    pdf = draw_mail(desk, title, desk.utility().name, pieces)
    return Document(title, "bills-to-mail.pdf", pdf.data, pdf.piece_pages)


class EmailDecision(StrEnum):
    TRY_AGAIN = "Put back in the outbox"
    USE_PAPER = "Moved to paper"
    PRINTED = "Printed to mail"
    DEALT_WITH = "Marked as dealt with"


class DecideEmails(Record, frozen=True):
    email_ids: tuple[int, ...]
    decision: EmailDecision


class EmailsDecided(Record, frozen=True):
    changed: int


def decide_emails(desk: Desk, command: DecideEmails) -> EmailsDecided:
    changed = 0
    with desk.writing(during_job=True) as db:
        for email in (outbox.get(db, email_id) for email_id in command.email_ids):
            if command.decision is EmailDecision.TRY_AGAIN and email.bill_id and not bills.is_live(db, email.bill_id):
                raise Refusal("That bill has been canceled, so it cannot be e-mailed.")
            if (after := _decided(email, command.decision)) != email:
                outbox.save(db, after)
                desk.log(db, f"E-mail of {words.lower(email.title)}", command.decision, account_id=email.account_id)
                changed += 1
    return EmailsDecided(changed)


def _decided(email: Email, decision: EmailDecision) -> Email:
    if email.status not in (TO_SEND if decision is EmailDecision.USE_PAPER else UNDELIVERED):
        raise Refusal(f"That message has changed since it was listed. {standing_of(email)}.")
    if decision is EmailDecision.TRY_AGAIN:
        return replace(email, status=EmailStatus.WAITING, needs_review=False)
    if decision is EmailDecision.USE_PAPER:
        return replace(email, status=EmailStatus.ON_PAPER, needs_review=email.bill_id is not None)
    return replace(email, needs_review=False)


class QueueCopy(Request, frozen=True):
    """Of a bill, or else of the receipt that an entry is on."""

    account_id: int
    address: str
    bill_id: int | None = None
    entry_id: int | None = None


class CopyQueued(Record, frozen=True):
    email_id: int


def _refuse_others_receipt(db: Db, account_id: int, entry_id: int) -> None:
    """A receipt shows the balance of every account on it, so it is only for the customer who paid."""
    first = cashiering.receipt_with(db, entry_id)[0].entry_id
    payer, own = (load_file(db, key, False) for key in (cashiering.accounts_of(db, [first])[first], account_id))
    if payer.customer.id != own.customer.id:
        raise Refusal(
            f"That receipt belongs to {payer.customer.name} and shows other accounts, so it can be e-mailed only from "
            f"account {payer.account.number}. Print a statement of this account instead."
        )


def queue_copy(desk: Desk, command: QueueCopy) -> CopyQueued:
    """Where the same thing is already waiting for that address, it is that message."""
    with desk.writing(during_job=True) as db:
        if done := requests.repeated(db, command, CopyQueued):
            return done
        if command.bill_id and not bills.is_live(db, command.bill_id):
            raise Refusal("That bill has been canceled, so it cannot be e-mailed. Choose the one that replaced it.")
        if command.entry_id:
            _refuse_others_receipt(db, command.account_id, command.entry_id)
        wanted = command.bill_id, command.entry_id, command.address
        same = (
            queued
            for queued in outbox.of_account(db, command.account_id)
            if (queued.bill_id, queued.entry_id, queued.address) == wanted
        )
        if not (email := next((queued for queued in same if queued.status in TO_SEND), None)):
            if command.bill_id:
                email = outbox.bill_email(bills.get(db, command.bill_id))
            else:
                email = outbox.receipt_email(command.account_id, command.entry_id or 0)
            title = f"Copy of {words.lower(email.title)}"
            email = outbox.add(db, replace(email, title=title, address=command.address, is_copy=True))
            desk.log(db, title, "Put in the outbox", after=command.address, account_id=command.account_id)
        return requests.remember(db, command, CopyQueued(email.id))
