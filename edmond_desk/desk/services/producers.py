"""Customers who generate: their agreements, suspensions, and what they are owed."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

import msgspec

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.forms import Form, Reader
from edmond_desk.desk.core.loader import editing, files_of
from edmond_desk.desk.core.new_entries import entry_for
from edmond_desk.desk.core.office import Office, load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.ledger.agreements import in_force, renewal_on_or_after
from edmond_desk.ledger.postings import Book, Entry, EntryKind, balance, transfer
from edmond_desk.rating import credit
from edmond_desk.store import accounts, entries
from edmond_desk.tariff import kinds
from edmond_desk.tariff.facts import describe_fact
from edmond_desk.tariff.model import AgreementTerms, Tariff
from edmond_desk.tariff.vocabulary import FactKind
from edmond_desk.values import typed, words
from edmond_desk.values.accounts import Agreement, Suspension
from edmond_desk.values.figures import ZERO, from_cents, money, to_cents, total
from edmond_desk.values.period import DAY, RevenueMonth
from edmond_desk.values.progress import Progress, no_progress
from edmond_desk.values.refusal import Refusal

COMING_UP_DAYS = 90
_NO_AGREEMENT = "This account has no purchase agreement. Give it a generation option under Service first."


@dataclass(frozen=True)
class Standing:
    """`owed` is money due to the producer now. `banked` is credit, which may be paid if `offer` says why."""

    file: AccountFile
    option: Tariff
    terms: AgreementTerms | None
    agreement: Agreement | None
    next_date: date | None
    owed: Decimal
    banked: Decimal
    offer: str

    @property
    def ends(self) -> date | None:
        return self.agreement.ends if self.agreement else None

    @property
    def suspension(self) -> Suspension | None:
        return next((each for each in self.file.suspensions if each.end is None), None)

    @property
    def election(self) -> str:
        facts = self.file.service.facts
        chosen = [
            describe_fact(fact, facts[fact.id]).partition(":")[0].lower() + f" {fact.label.lower()}"
            if fact.kind == FactKind.CHOICE
            else f"{'' if facts[fact.id] == 'true' else 'non-'}{fact.label.lower()}"
            for fact in self.option.fact
            if fact.kind in (FactKind.CHOICE, FactKind.YES_NO) and fact.id in facts
        ]
        return ", ".join([self.option.code, *chosen])

    @property
    def next_event(self) -> str:
        return (
            f"{'Ends' if self.ends == self.next_date else 'Renews'} {words.day(self.next_date)}"
            if self.next_date
            else "Ended"
        )


def standing_of(office: Office, file: AccountFile) -> Standing | None:
    """None for an account that has never generated."""
    names = [each.generation for each in (*file.assignments, file.service) if each.generation]
    option = office.tariff(names[-1]) if names else None
    if option is None:
        return None
    agreement, next_date = file.agreement_on(office.today), None
    if agreement and option.agreement and in_force(agreement, office.today) and not file.account.end:
        renewal = renewal_on_or_after(agreement, option.agreement.months, office.today)
        next_date = min(renewal, agreement.ends or renewal)
    bank = file.bank
    charge = option.charge_of(kinds.CarriedCredit)
    month = file.headers[-1].inputs.month if file.headers else RevenueMonth.of(office.today)
    offer = (
        credit.payout_offer(charge, bank, month) if charge else "the option that earned it has ended" if bank else ""
    )
    owed = from_cents(sum(max(-balance(file.entries, book), 0) for book in (Book.RECEIVABLE, Book.PRODUCER)))
    return Standing(
        file, option, option.agreement, agreement, next_date, owed, total(lot.amount for lot in bank), offer
    )


def notices(office: Office, file: AccountFile) -> Iterator[str]:
    standing = standing_of(office, file)
    if standing is None:
        return
    if standing.suspension:
        yield f"Purchases are suspended from {words.day(standing.suspension.start)}: {standing.suspension.reason}"
    if standing.owed:
        yield f"{money(standing.owed)} is owed to this producer. It can be paid out under Agreement."
    if standing.offer:
        yield f"The {money(standing.banked)} of banked credit may be paid out, because {standing.offer}."
    if standing.next_date and (standing.ends or (standing.next_date - office.today).days <= COMING_UP_DAYS):
        yield f"The purchase agreement {words.lower(standing.next_event)}."


def list_producers(desk: Desk, progress: Progress = no_progress) -> list[Standing]:
    """Those with an agreement in force or money still owed, the soonest renewal or end first."""
    with desk.database.reading() as db:
        office = load_office(desk, db)
        files = files_of(db, accounts.producer_ids(db), progress)
        found = [standing for file in files if (standing := standing_of(office, file))]
    listed = [each for each in found if each.next_date or each.owed or each.banked]
    return sorted(listed, key=lambda each: (each.next_date or date.max, each.file.account.number))


def summary_of(listed: list[Standing], today: date) -> str:
    if not listed:
        return (
            "No account has a purchase agreement. One is recorded with a generation option, under an account's Service."
        )
    soon = sum(each.next_date is not None and (each.next_date - today).days <= COMING_UP_DAYS for each in listed)
    owed = money(total(each.owed for each in listed))
    return (
        f"{words.count(soon, 'agreement')} coming up within {COMING_UP_DAYS} days, listed first. {owed} is owed in all."
    )


def standing_for(office: Office, file: AccountFile) -> Standing:
    if (standing := standing_of(office, file)) is None:
        raise Refusal(_NO_AGREEMENT)
    return standing


def _standing(office: Office, file: AccountFile) -> tuple[Standing, Agreement, AgreementTerms]:
    standing = standing_for(office, file)
    if not (standing.agreement and standing.terms):
        raise Refusal(_NO_AGREEMENT)
    return standing, standing.agreement, standing.terms


def give_notice(desk: Desk, account_id: int, form: Form) -> None:
    with editing(desk, account_id, form) as (db, office, file, reader):
        _, agreement, terms = _standing(office, file)
        given = reader.value("notice_given", typed.parse_date, office.today)
        earliest = given + DAY * terms.notice_days
        ends, reason = reader.optional("ends", typed.parse_date) or earliest, reader.reason()
        if agreement.ends and agreement.ends <= file.next_start:
            reader.add("ends", f"The agreement ended on {words.day(agreement.ends)}, and has been settled.")
        elif ends < earliest:
            reader.add(
                "ends",
                f"Ending takes {terms.notice_days} days' notice. The first date allowed is {words.day(earliest)}.",
            )
        elif ends <= file.next_start:
            reader.add("ends", f"The account is billed to {words.day(file.next_start)}. Choose a later day.")
        reader.refuse_if_any()
        accounts.save(db, msgspec.structs.replace(agreement, notice_given=given, ends=ends))
        if later := next((each for each in file.assignments if each.start >= ends and each.generation), None):
            raise Refusal(
                f"A change of service is waiting for {words.day(later.start)}. Replace it under Service first."
            )
        desk.log(
            db, "Notice to end the purchase agreement", reason, after=f"Ends {words.day(ends)}", account_id=account_id
        )


def withdraw_notice(desk: Desk, account_id: int, form: Form) -> None:
    with editing(desk, account_id, form) as (db, office, file, reader):
        (_, agreement, _), reason = _standing(office, file), reader.reason()
        reader.refuse_if_any()
        if agreement.ends is None or agreement.ends <= file.next_start:
            raise Refusal("There is no notice still running. A new agreement is entered under Service.")
        accounts.save(db, msgspec.structs.replace(agreement, notice_given=None, ends=None))
        desk.log(db, "Notice withdrawn", reason, before=f"Ends {words.day(agreement.ends)}", account_id=account_id)


def _unbilled_day(reader: Reader, key: str, file: AccountFile) -> date:
    day = reader.value(key, typed.parse_date, file.next_start)
    if day < file.next_start:
        reader.add(key, f"The account is billed to {words.day(file.next_start)}. Choose that day or a later one.")
    return day


def suspend(desk: Desk, account_id: int, form: Form) -> None:
    with editing(desk, account_id, form) as (db, office, file, reader):
        if _standing(office, file)[0].suspension:
            raise Refusal("Purchases are already suspended. Restore them first.")
        start, reason = _unbilled_day(reader, "suspended", file), reader.reason()
        reader.refuse_if_any()
        accounts.save(db, Suspension(account_id, start, reason))
        desk.log(db, "Purchases suspended", reason, after=f"From {words.day(start)}", account_id=account_id)


def restore(desk: Desk, account_id: int, form: Form, request_id: str) -> None:
    """`fee` is the label of one of the tariff's reconnection fees, or blank."""
    with editing(desk, account_id, form) as (db, office, file, reader):
        if entries.of_request(db, request_id):
            return
        standing, _, terms = _standing(office, file)
        if standing.suspension is None:
            raise Refusal("Purchases are not suspended, so there is nothing to restore.")
        end, reason = _unbilled_day(reader, "restored", file), reader.reason()
        if end < standing.suspension.start:
            reader.add(
                "restored",
                f"The suspension began on {words.day(standing.suspension.start)}. Choose that day or a later one.",
            )
        fee = next((each for each in terms.reconnection if each.label == reader.given("fee")), None)
        if reader.given("fee") and fee is None:
            reader.add("fee", "Choose a fee from the list.")
        reader.refuse_if_any()
        accounts.save(db, msgspec.structs.replace(standing.suspension, end=end))
        if fee:
            postings = transfer(to_cents(fee.amount), Book.RECEIVABLE, Book.FEES)
            entries.post(db, [entry_for(office, account_id, EntryKind.FEE, fee.label, postings, request_id)])
        after = f"From {words.day(end)}" + (f"; {fee.label}, {money(fee.amount)}" if fee else "")
        desk.log(db, "Purchases restored", reason, after=after, account_id=account_id)


def payout_entry(office: Office, file: AccountFile, reference: str, request_id: str) -> Entry:
    owed = {book: cents for book in (Book.RECEIVABLE, Book.PRODUCER) if (cents := -balance(file.entries, book)) > 0}
    postings = owed | {Book.CASH: -sum(owed.values())}
    return entry_for(
        office, file.account.id, EntryKind.PAYOUT, f"Paid to the producer, {reference}", postings, request_id
    )


def pay_out(desk: Desk, account_id: int, form: Form, request_id: str, bank: bool = False) -> None:
    """Records the payment of all that is owed, or of the whole credit bank. `amount` is what the clerk saw."""
    with editing(desk, account_id, form, deed="pay a producer") as (db, office, file, reader):
        if entries.of_request(db, request_id):
            return
        standing = standing_of(office, file)
        amount = ZERO if standing is None else standing.banked if bank else standing.owed
        if standing is None or not amount:
            raise Refusal("There is nothing to pay out on this account.")
        if bank and not standing.offer:
            raise Refusal(
                f"The {money(amount)} banked is too little and too recent for a payout. "
                "It pays for energy on later bills."
            )
        if (seen := reader.optional("amount", typed.parse_number)) not in (None, amount):
            raise Refusal(f"The amount is now {money(amount)}, not {money(seen or ZERO)}. Open the account again.")
        reference, reason = reader.text("reference", "check number or other reference", 60), reader.reason()
        reader.refuse_if_any()
        entry = payout_entry(office, file, reference, request_id)
        if bank:
            memo = f"Credit bank paid out, {reference}"
            postings = transfer(to_cents(amount), Book.PURCHASES, Book.CASH)
            entry = entry_for(office, account_id, EntryKind.BANK_PAYOUT, memo, postings, request_id)
        entries.post(db, [entry])
        desk.log(db, entry.memo, reason, after=money(amount), account_id=account_id)
