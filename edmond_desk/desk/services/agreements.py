"""What is recorded on a purchase agreement: notice to end it, suspensions, and payouts."""

from datetime import date

from msgspec.structs import replace

from edmond_desk.desk.core import requests
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.controls import concede
from edmond_desk.desk.core.loader import writing_account
from edmond_desk.desk.core.new_entries import entry_for
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.requests import Request
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.reads.read_checks import refuse_future
from edmond_desk.desk.services.producers import NO_AGREEMENT, Producer, owed_by_book, producer_for
from edmond_desk.ledger.postings import Book, Entry, EntryKind, transfer
from edmond_desk.store import accounts, entries
from edmond_desk.tariff.model import AgreementTerms
from edmond_desk.values import words
from edmond_desk.values.accounts import Agreement, Suspension
from edmond_desk.values.figures import dollars, money, to_cents
from edmond_desk.values.messages import say
from edmond_desk.values.office.concessions import Concession
from edmond_desk.values.period import DAY
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal


class GiveNotice(Record, frozen=True):
    account_id: int
    received_on: date
    ends: date | None
    """None is the first day that the notice allows."""
    reason: str


class WithdrawNotice(Record, frozen=True):
    account_id: int
    reason: str


class SuspendPurchases(Record, frozen=True):
    account_id: int
    start: date
    reason: str


class RestorePurchases(Request, frozen=True):
    account_id: int
    start: date
    fee: str
    """The label of one of the tariff's reconnection fees, or blank."""
    reason: str


class PayProducer(Request, frozen=True):
    """All that is owed, or the whole credit bank."""

    account_id: int
    from_bank: bool
    amount_cents: int
    """As the clerk saw it, since the check may already be written."""
    reference: str
    reason: str


class PurchasesRestored(Record, frozen=True):
    start: date
    fee_cents: int


class ProducerPaid(Record, frozen=True):
    amount_cents: int


def _agreement(producer: Producer) -> tuple[Agreement, AgreementTerms]:
    if not (producer.agreement and producer.terms):
        raise Refusal(NO_AGREEMENT)
    return producer.agreement, producer.terms


def give_notice(desk: Desk, command: GiveNotice) -> Agreement:
    with writing_account(desk, command.account_id) as (db, office, file):
        agreement, terms = _agreement(producer_for(office, file))
        refuse_future(office, command.received_on, "Record the notice once it has been received.", "notice_given")
        earliest = command.received_on + DAY * terms.notice_days
        ends = command.ends or earliest
        if agreement.ends and agreement.ends <= file.next_start:
            raise Refusal(f"The agreement ended on {words.day(agreement.ends)}, and has been settled.", "ends")
        if ends < earliest:
            notice = f"Ending the agreement takes {terms.notice_days} days' notice."
            raise Refusal(f"{notice} The first date allowed is {words.day(earliest)}.", "ends")
        if ends <= file.next_start:
            raise Refusal(f"The account is billed to {words.day(file.next_start)}. Choose a later date.", "ends")
        for later in file.first.assignments:
            if later.start >= ends and later.generation:
                waiting = f"A change of service is waiting for {words.day(later.start)}."
                raise Refusal(f"{waiting} Replace it under Change Service first.")
        what, after = "Notice to end the purchase agreement", f"Ends {words.day(ends)}"
        desk.log(db, what, command.reason, after=after, account_id=file.account.id)
        return accounts.save(db, replace(agreement, notice_given=command.received_on, ends=ends))


def withdraw_notice(desk: Desk, command: WithdrawNotice) -> Agreement:
    with writing_account(desk, command.account_id) as (db, office, file):
        agreement, _ = _agreement(producer_for(office, file))
        if agreement.ends is None or agreement.ends <= file.next_start:
            raise Refusal("There is no notice to withdraw. To start a new agreement, use Change Service.")
        before = f"Ends {words.day(agreement.ends)}"
        desk.log(db, "Notice withdrawn", command.reason, before=before, account_id=file.account.id)
        return accounts.save(db, replace(agreement, notice_given=None, ends=None))


def _check_day(office: Office, file: AccountFile, day: date, key: str) -> None:
    if day < file.next_start:
        raise Refusal(f"The account is billed to {words.day(file.next_start)}. Choose that date or a later one.", key)
    if day > file.next_start:
        refuse_future(office, day, "This takes effect when it is saved, so record it on that day.", key)


def suspend_purchases(desk: Desk, command: SuspendPurchases) -> Suspension:
    with writing_account(desk, command.account_id) as (db, office, file):
        _agreement(producer := producer_for(office, file))
        if producer.suspension:
            raise Refusal("Purchases are already suspended. Restore them first.")
        _check_day(office, file, command.start, "suspended")
        after = f"From {words.day(command.start)}"
        desk.log(db, "Purchases suspended", command.reason, after=after, account_id=file.account.id)
        return accounts.save(db, Suspension(file.account.id, command.start, command.reason))


def restore_purchases(desk: Desk, command: RestorePurchases) -> PurchasesRestored:
    with writing_account(desk, command.account_id) as (db, office, file):
        if done := requests.repeated(db, command, PurchasesRestored):
            return done
        producer = producer_for(office, file)
        (_, terms), suspension = _agreement(producer), producer.suspension
        if suspension is None:
            raise Refusal("Purchases are not suspended, so there is nothing to restore.")
        _check_day(office, file, command.start, "restored")
        if command.start < suspension.start:
            began = f"The suspension began on {words.day(suspension.start)}."
            raise Refusal(f"{began} Choose that date or a later one.", "restored")
        fees = {fee.label: to_cents(fee.amount) for fee in terms.reconnection}
        if command.fee not in ("", *fees):
            raise Refusal("Choose a fee from the list.", "fee")
        accounts.save(db, replace(suspension, end=command.start))
        after, cents = f"From {words.day(command.start)}", fees.get(command.fee, 0)
        if cents:
            postings = transfer(cents, Book.RECEIVABLE, Book.FEES)
            fee = entry_for(office, file.account.id, EntryKind.FEE, command.fee, postings, command.request_id)
            entries.post(db, [fee])
            after += f"; {command.fee}, {dollars(cents)}"
        desk.log(db, "Purchases restored", command.reason, after=after, account_id=file.account.id)
        return requests.remember(db, command, PurchasesRestored(command.start, cents))


def payout_entry(office: Office, file: AccountFile, reference: str, request_id: str) -> Entry:
    owed, memo = owed_by_book(file), say("Paid to the producer, {reference}", reference=reference)
    postings = owed | {Book.CASH: -sum(owed.values())}
    return entry_for(office, file.account.id, EntryKind.PAYOUT, memo, postings, request_id)


def pay_producer(desk: Desk, command: PayProducer) -> ProducerPaid:
    with writing_account(desk, command.account_id, supervisor_task="pay a producer") as (db, office, file):
        if done := requests.repeated(db, command, ProducerPaid):
            return done
        producer = producer_for(office, file)
        amount = producer.banked if command.from_bank else producer.owed
        cents = to_cents(amount)
        if not cents:
            raise Refusal("There is nothing to pay out on this account.")
        if command.from_bank and not producer.offer:
            too_little = f"The {money(amount)} of banked credit is not yet large enough or old enough to be paid out."
            raise Refusal(f"{too_little} It pays for energy on later bills.")
        if cents != command.amount_cents:
            changed = f"The amount is now {money(amount)}, not {dollars(command.amount_cents)}."
            raise Refusal(f"{changed} Open the account again.")
        if command.from_bank:
            memo = say("Credit bank paid out, {reference}", reference=command.reference)
            postings = transfer(cents, Book.PURCHASES, Book.CASH)
            entry = entry_for(office, file.account.id, EntryKind.BANK_PAYOUT, memo, postings, command.request_id)
        else:
            entry = payout_entry(office, file, command.reference, command.request_id)
        entries.post(db, [entry])
        desk.log(db, entry.memo, command.reason, after=money(amount), account_id=file.account.id)
        concede(desk, db, Concession.PAYOUT, file.account.id, cents, entry.memo, command.reason)
        return requests.remember(db, command, ProducerPaid(cents))
