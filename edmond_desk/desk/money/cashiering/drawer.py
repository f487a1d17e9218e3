"""A clerk's cash drawer: what has gone through it since it was last closed, counting it blind, and closing it."""

from collections.abc import Sequence
from datetime import date

from edmond_desk.desk.core import requests
from edmond_desk.desk.core.controls import concede
from edmond_desk.desk.core.new_entries import entry_for
from edmond_desk.desk.core.office import load_office
from edmond_desk.desk.core.requests import Request
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.money.cashiering.rules import CashieringRules
from edmond_desk.ledger.postings import Book, Entry, EntryKind, balance, transfer
from edmond_desk.ledger.tender import Tender
from edmond_desk.store import accounts, entries, policies
from edmond_desk.store.backends.database import Db
from edmond_desk.store.money import cashiering
from edmond_desk.values import words
from edmond_desk.values.figures import dollars
from edmond_desk.values.office.cashiering import BlindCount
from edmond_desk.values.office.concessions import Concession
from edmond_desk.values.office.staff import Role
from edmond_desk.values.office.utility import DrawerCount
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

CHECKS = (Tender.CHECK, Tender.MONEY_ORDER)


class DrawerItem(Record, frozen=True):
    """One check, card slip or sum of cash, however many accounts it paid."""

    receipt: int
    entries: tuple[Entry, ...]
    accounts: str
    name: str
    void: bool = False
    """It was posted by mistake and reversed in this same drawer, or is that reversal."""

    @property
    def first(self) -> Entry:
        return self.entries[0]

    @property
    def cents(self) -> int:
        return balance(self.entries, Book.CASH)


class Drawer(Record, frozen=True):
    clerk: str
    items: tuple[DrawerItem, ...] = ()
    fund_cents: int = 0
    counts: tuple[BlindCount, ...] = ()
    """The first was made before the clerk could see what the drawer should hold."""
    closings: int = 0

    def of_tender(self, *tenders: Tender) -> list[DrawerItem]:
        return [item for item in self.items if item.first.tender in tenders and not item.void]

    def cents(self, *tenders: Tender) -> int:
        return sum(item.cents for item in self.of_tender(*tenders))

    @property
    def last_entry_id(self) -> int:
        return max((item.entries[-1].id for item in self.items), default=0)

    @property
    def over_cents(self) -> int:
        """By the latest count."""
        return self.counts[-1].cents - self.fund_cents - self.cents(Tender.CASH)


class CountDrawer(Request, frozen=True):
    """As in `BlindCount`."""

    clerk: str
    pieces: tuple[tuple[int, int], ...]
    other_cents: int = 0


class CloseDrawer(Request, frozen=True):
    """With the drawer's last entry and its difference, as the clerk saw them."""

    clerk: str
    seen_entry_id: int
    over_cents: int
    reason: str = ""


class DrawerClosed(Record, frozen=True):
    over_cents: int


def _items(db: Db, held: Sequence[Entry]) -> tuple[DrawerItem, ...]:
    held = [entry for entry in held if entry.kind != EntryKind.OVER_SHORT]
    parts = cashiering.parts_of(db, {entry.reverses or entry.id for entry in held})
    heads = accounts.heads(db, sorted({entry.account_id for entry in held if entry.account_id}))
    payers = {account.id: (account.number, customer.name) for account, customer, _ in heads}
    voided = {entry.reverses for entry in held} & {entry.id for entry in held}
    grouped: dict[tuple[int, int, bool], list[Entry]] = {}
    for entry in held:
        part = parts[entry.reverses or entry.id]
        grouped.setdefault((part.receipt, part.item, bool(entry.reverses)), []).append(entry)
    items = []
    for (receipt, *_), pieces in grouped.items():
        numbers, names = zip(*(payers.get(entry.account_id or 0, ("", "")) for entry in pieces), strict=True)
        void = (pieces[0].reverses or pieces[0].id) in voided
        items.append(DrawerItem(receipt, tuple(pieces), ", ".join(dict.fromkeys(numbers)), names[0], void))
    return tuple(items)


def _drawer(desk: Desk, db: Db, clerk: str) -> Drawer:
    closings, fund = cashiering.closings(db, clerk), policies.get(db, CashieringRules).fund_cents
    if fund is None:
        fund = closings[-1].fund_cents if closings else 0
    counts = cashiering.blind_counts(db, clerk, len(closings))
    if counts and counts[-1].day != desk.today():  # Another day's count says nothing of what it holds now.
        counts = []
    held = entries.in_drawer(db, clerk, closings[-1].last_entry_id if closings else 0, entries.last_id(db))
    return Drawer(clerk, _items(db, held), fund, tuple(counts), len(closings))


def open_drawers(desk: Desk) -> dict[str, Drawer]:
    """By clerk: one's own first, then any other that has not been closed."""
    with desk.database.reading() as db:
        clerks = dict.fromkeys((desk.who, *(entry.drawer for entry in entries.in_open_drawers(db))))
        return {clerk: _drawer(desk, db, clerk) for clerk in clerks}


def last_closed(desk: Desk, clerk: str) -> tuple[Drawer, DrawerCount]:
    """That clerk's drawer as it was when it was last closed."""
    with desk.database.reading() as db:
        if not (closings := cashiering.closings(db, clerk)):
            raise Refusal("This drawer has never been closed, so it has no deposit slip yet.")
        *earlier, last = closings
        held = entries.in_drawer(db, clerk, earlier[-1].last_entry_id if earlier else 0, last.last_entry_id)
        counts = cashiering.blind_counts(db, clerk, len(earlier))
        return Drawer(clerk, _items(db, held), last.fund_cents, tuple(counts), len(earlier)), last


def refuse_before_count(desk: Desk, db: Db, day: date) -> None:
    """A clerk's count would not be blind once they had seen that day's totals."""
    if desk.user and desk.user.role == Role.CLERK:
        drawer = _drawer(desk, db, desk.who)
        if not drawer.counts and any(item.first.posted == day for item in drawer.of_tender(Tender.CASH)):
            raise Refusal("This report shows what your drawer should hold. Count it under Cash Drawer first.")


def verdict(over_cents: int) -> str:
    if not over_cents:
        return "The drawer balances."
    return f"The drawer is {dollars(abs(over_cents))} {'over' if over_cents > 0 else 'short'}."


def _task(desk: Desk, clerk: str) -> str:
    return "" if clerk == desk.who else "count or close another clerk's drawer"


def count_drawer(desk: Desk, command: CountDrawer) -> BlindCount:
    """Every count is kept, so that one made to fit shows beside the blind one."""
    with desk.writing(_task(desk, command.clerk), during_job=True) as db:
        if done := requests.repeated(db, command, BlindCount):
            return done
        if min((command.other_cents, *(many for _, many in command.pieces))) < 0:
            raise Refusal("A count cannot be below zero. Correct it.")
        closed = len(cashiering.closings(db, command.clerk))
        count = BlindCount(command.clerk, desk.today(), closed, dict(command.pieces), command.other_cents)
        desk.log(db, f"{command.clerk}'s drawer counted", "Before closing", after=f"{dollars(count.cents)} in cash")
        return requests.remember(db, command, cashiering.add_blind_count(db, count))


def close_drawer(desk: Desk, command: CloseDrawer) -> DrawerClosed:
    """Posts any cash over or short."""
    clerk, reason = command.clerk, command.reason
    with desk.writing(_task(desk, clerk), during_job=True) as db:
        if done := requests.repeated(db, command, DrawerClosed):
            return done
        office, drawer = load_office(desk, db), _drawer(desk, db, clerk)
        if not drawer.counts:
            raise Refusal("This drawer has not been counted today. Count the cash first.")
        if (drawer.last_entry_id, over := drawer.over_cents) != (command.seen_entry_id, command.over_cents):
            raise Refusal("This drawer has changed since you opened this page. Review it, and count the cash again.")
        if over:
            if not reason:
                raise Refusal(f"{verdict(over)} Enter the reason for the difference.", "reason")
            memo = f"{clerk}'s drawer {'over' if over > 0 else 'short'}: {reason}"
            postings = transfer(over, Book.CASH, Book.OVER_SHORT)
            entry = entry_for(office, None, EntryKind.OVER_SHORT, memo, postings, command.request_id, drawer=clerk)
            entries.post(db, [entry])
        if over < 0:
            detail = f"{clerk}'s drawer, after {words.count(len(drawer.counts), 'count')}"
            concede(desk, db, Concession.DRAWER_SHORT, None, -over, detail, reason)
        expected, last_id = drawer.cents(Tender.CASH), entries.last_id(db)
        count = DrawerCount(
            clerk, office.today, last_id, expected, expected + over, drawer.fund_cents, reason, command.request_id
        )
        entries.add_count(db, count)
        desk.log(db, f"{clerk}'s drawer closed", reason or "End of the day", after=verdict(over))
        return requests.remember(db, command, DrawerClosed(over))
