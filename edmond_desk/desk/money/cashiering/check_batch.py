"""Mailed checks, keyed as a batch and posted together once they meet the control total."""

from collections import Counter
from datetime import date

from edmond_desk.desk.core import requests
from edmond_desk.desk.core.loader import files_of
from edmond_desk.desk.core.office import load_office
from edmond_desk.desk.core.requests import Request
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.money.cashiering.cash_only import no_checks
from edmond_desk.desk.money.payments import TakePayment, apply_keyed_payments, doubt_about
from edmond_desk.ledger.tender import Tender
from edmond_desk.store import accounts
from edmond_desk.store.money import cashiering
from edmond_desk.values.figures import dollars
from edmond_desk.values.office.cashiering import ReceiptPart
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal


class MailedCheck(Record, frozen=True):
    account_id: int
    account: str
    name: str
    cents: int
    number: str
    confirmed: bool = False
    excused: bool = False
    continues: bool = False
    """It is more of the check before it, for another account."""


class PostCheckBatch(Request, frozen=True):
    checks: tuple[MailedCheck, ...]
    control_cents: int
    received_on: date


class CheckBatchPosted(Record, frozen=True):
    checks: int
    cents: int


def post_check_batch(desk: Desk, command: PostCheckBatch) -> CheckBatchPosted:
    with desk.writing(during_job=True) as db:
        if done := requests.repeated(db, command, CheckBatchPosted):
            return done
        cents = sum(check.cents for check in command.checks)
        if cents != command.control_cents:
            says = f"The checks are {off_by(cents, command.control_cents)}. Nothing is posted until they agree."
            raise Refusal(says, "control")
        # A batch can wait for days. An import that was undone meanwhile frees its accounts' ids for others.
        for check in command.checks:
            if accounts.id_of(db, check.account) != check.account_id:
                raise Refusal(
                    f"The batch was not posted, because account {check.account} no longer exists as it was keyed. "
                    f"Remove check {check.number}, and add it again."
                )
        ids = sorted({check.account_id for check in command.checks})
        files, payments = {file.account.id: file for file in files_of(db, ids)}, []
        for index, check in enumerate(command.checks):
            file, payment = files[check.account_id], _payment(command, index)
            # Another counter may have taken a payment on the account since the check was keyed.
            if not check.confirmed and (doubt := doubt_about(file, payment)):
                raise Refusal(
                    f"The batch was not posted, because account {check.account} has changed. {doubt} "
                    f"Remove check {check.number}, and add it again if it is correct."
                )
            if not check.excused and (why_not := no_checks(file, desk.today())):
                raise Refusal(f"The batch was not posted. {why_not} Remove check {check.number}.")
            payments.append((file, payment))
        taken, parts = apply_keyed_payments(desk, db, load_office(desk, db), payments), list[ReceiptPart]()
        for check, posted in zip(command.checks, taken, strict=True):
            parts.append(
                ReceiptPart(posted.entry_id, parts[-1].receipt if parts and check.continues else posted.entry_id)
            )
        sizes = Counter(part.receipt for part in parts)
        cashiering.add_parts(db, [part for part in parts if sizes[part.receipt] > 1])
        return requests.remember(db, command, CheckBatchPosted(len(sizes), cents))


def off_by(cents: int, control_cents: int) -> str:
    return f"{dollars(abs(control_cents - cents))} {'under' if cents < control_cents else 'over'} the control total"


def _payment(batch: PostCheckBatch, index: int) -> TakePayment:
    check = batch.checks[index]
    return TakePayment(
        f"{batch.request_id}/{index}",
        check.account_id,
        check.cents,
        Tender.CHECK,
        batch.received_on,
        reference=check.number,
        confirmed=check.confirmed,
        excused=check.excused,
    )
