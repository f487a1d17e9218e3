"""Customers who generate: where each agreement stands, and what each is owed."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.loader import files_of
from edmond_desk.desk.core.office import Office, load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.services.assignments import brief_fact
from edmond_desk.ledger.agreements import in_force, renewal_on_or_after
from edmond_desk.ledger.postings import Book, balance
from edmond_desk.ledger.write_offs import refundable
from edmond_desk.rating import credit
from edmond_desk.store import accounts
from edmond_desk.tariff import kinds
from edmond_desk.tariff.model import AgreementTerms, Tariff
from edmond_desk.tariff.vocabulary import TRUE, FactKind
from edmond_desk.values import words
from edmond_desk.values.accounts import Agreement, Suspension
from edmond_desk.values.figures import from_cents, money, total
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.progress import Progress, no_progress
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

COMING_UP_DAYS = 90
NO_AGREEMENT = "This account has no purchase agreement. Give it a generation option under Change Service first."


class Producer(Record, frozen=True):
    file: AccountFile
    option: Tariff
    agreement: Agreement | None
    next_date: date | None
    """When the agreement renews or ends."""
    owed: Decimal
    """Money due to the producer now."""
    banked: Decimal
    offer: str
    """Why the banked credit may be paid out, if it may."""

    @property
    def terms(self) -> AgreementTerms | None:
        return self.option.agreement

    @property
    def ends(self) -> date | None:
        return self.agreement.ends if self.agreement else None

    @property
    def suspension(self) -> Suspension | None:
        return next((suspension for suspension in self.file.first.suspensions if suspension.end is None), None)

    @property
    def election(self) -> str:
        facts, parts = self.file.first.assignment.facts, [self.option.code]
        for fact in (fact for fact in self.option.fact if fact.id in facts):
            if fact.kind is FactKind.CHOICE:
                parts.append(f"{brief_fact(fact, facts[fact.id])} {fact.label}".lower())
            elif fact.kind is FactKind.YES_NO:
                parts.append(fact.label.lower() if facts[fact.id] == TRUE else f"non-{fact.label.lower()}")
        return ", ".join(parts)

    @property
    def next_event(self) -> str:
        if self.next_date is None:
            return "Ended"
        return f"{'Ends' if self.ends == self.next_date else 'Renews'} {words.day(self.next_date)}"

    def is_coming_up(self, today: date) -> bool:
        return self.next_date is not None and (self.next_date - today).days <= COMING_UP_DAYS


def owed_by_book(file: AccountFile) -> dict[Book, int]:
    """The cents that a payout would take from each."""
    owed = {Book.RECEIVABLE: refundable(file.entries), Book.PRODUCER: -balance(file.entries, Book.PRODUCER)}
    return {book: cents for book, cents in owed.items() if cents > 0}


def standing_of(office: Office, file: AccountFile) -> Producer | None:
    """None for an account that has never generated."""
    names = [service.generation for service in (*file.first.assignments, file.first.assignment) if service.generation]
    option = office.tariff(names[-1]) if names else None
    if option is None:
        return None
    agreement, next_date = file.first.agreement_on(office.today), None
    if agreement and option.agreement and in_force(agreement, office.today) and not file.account.end:
        renewal = renewal_on_or_after(agreement, option.agreement.months, office.today)
        next_date = min(renewal, agreement.ends or renewal)
    bank, offer = file.first.bank, ""
    if charge := option.charge_of(kinds.CarriedCredit):
        month = file.headers[-1].inputs.month if file.headers else RevenueMonth.of(office.today)
        offer = credit.payout_offer(charge, bank, month)
    elif bank:
        offer = "the option that earned it has ended"
    owed = from_cents(sum(owed_by_book(file).values()))
    return Producer(file, option, agreement, next_date, owed, total(lot.amount for lot in bank), offer)


def producer_for(office: Office, file: AccountFile) -> Producer:
    if (producer := standing_of(office, file)) is None:
        raise Refusal(NO_AGREEMENT)
    return producer


def notices(office: Office, file: AccountFile) -> Iterator[str]:
    if (producer := standing_of(office, file)) is None:
        return
    if producer.suspension:
        yield f"Purchases are suspended from {words.day(producer.suspension.start)}: {producer.suspension.reason}"
    if producer.owed:
        yield f"{money(producer.owed)} is owed to this producer. It can be paid out under Producer Agreement."
    if producer.offer:
        yield f"The {money(producer.banked)} of banked credit may be paid out, because {producer.offer}."
    if producer.next_date and (producer.ends or producer.is_coming_up(office.today)):
        verb = "ends" if producer.ends == producer.next_date else "renews"
        yield f"The purchase agreement {verb} {words.day(producer.next_date)}."


def list_producers(desk: Desk, progress: Progress = no_progress) -> list[Producer]:
    """Those with an agreement in force or money still owed, the soonest renewal or end first."""
    with desk.database.reading() as db:
        office = load_office(desk, db)
        files = files_of(db, accounts.producer_ids(db), progress)
        found = [producer for file in files if (producer := standing_of(office, file))]
    listed = [producer for producer in found if producer.next_date or producer.owed or producer.banked]
    return sorted(listed, key=lambda producer: (producer.next_date or date.max, producer.file.account.number))


def summary_of(listed: list[Producer], today: date) -> str:
    if not listed:
        return "No account has a purchase agreement. To start one, open the account and use Change Service."
    soon = words.count(sum(producer.is_coming_up(today) for producer in listed), "agreement")
    owed = money(total(producer.owed for producer in listed))
    return f"{soon} coming up within {COMING_UP_DAYS} days, listed first. {owed} is owed in all."
