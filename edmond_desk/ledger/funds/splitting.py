"""Shares a new entry among the funds. It goes by the books that the entry touches, so any kind of entry has a split."""

from collections.abc import Iterator, Mapping, MutableMapping, Sequence

from msgspec.structs import replace

from edmond_desk.ledger.funds.owed import OpenCharge, as_last_billed, charged, held, open_charges
from edmond_desk.ledger.funds.shares import (
    UNASSIGNED,
    ByFund,
    Ranks,
    Split,
    added,
    in_proportion,
    less,
    negated,
    netted,
    paid_of,
    positive,
    split_of,
)
from edmond_desk.ledger.postings import Book, Entry, EntryKind, balance, opposite, transfer
from edmond_desk.values.record import Record
from edmond_desk.values.services import ELECTRIC


def is_new_bill(entry: Entry) -> bool:
    """One that changes no earlier charge, as long as the account has no credit."""
    return entry.kind == EntryKind.BILL and entry.replaces is None and entry.cents() >= 0


def split_entries(
    new: Sequence[Entry], ledgers: MutableMapping[int | None, list[Entry]], homes: Mapping[int, str], ranks: Ranks
) -> Iterator[Entry]:
    """Each numbered entry, with its funds. `homes` has the fund of each account's first service.

    `ledgers` may leave out an account that has no credit and gets only new bills, which keeps a billing run quick.
    """
    leaving: Entry | None = None
    for unsplit in new:
        ledger = ledgers.setdefault(unsplit.account_id, [])
        if is_new_bill(unsplit) and balance(ledger) >= 0:
            entry = _with_subtotals_netted(unsplit, ranks)
        else:
            arrives = leaving is not None and leaving.postings == opposite(unsplit.postings)
            undone = next((earlier for earlier in ledger if earlier.id == unsplit.reverses), None)
            home = homes.get(unsplit.account_id or 0, UNASSIGNED)
            entry = _with_split(unsplit, ledger, ranks, home, undone or (leaving if arrives else None))
            if Book.TRANSFERS in entry.postings:
                leaving = None if arrives else entry
        ledger.append(entry)
        yield entry


def _with_subtotals_netted(bill: Entry, ranks: Ranks) -> Entry:
    split = split_of(bill)
    subtotals = split.of(Book.RECEIVABLE)
    if min(subtotals.values(), default=0) >= 0:
        return bill
    return replace(bill, funds=Split(split.postings, less(netted(subtotals, ranks), subtotals)).text)


def _is_priced(entry: Entry) -> bool:
    """An adjustment that was worked out line by line comes with its services' shares, as a bill does."""
    return entry.kind == EntryKind.ADJUSTMENT and bool(entry.funds)


def _with_split(entry: Entry, ledger: Sequence[Entry], ranks: Ranks, home: str, mirrored: Entry | None) -> Entry:
    """A reversal mirrors what it undoes, and the second half of a transfer mirrors the first."""
    standing, has_own_funds = held(ledger), entry.kind == EntryKind.BILL or _is_priced(entry)
    if not mirrored and _pays_in_full(entry, standing):
        paid = {fund: transfer(cents, Book.CASH, Book.RECEIVABLE) for fund, cents in standing.items()}
        return replace(entry, funds=Split(paid).text)
    was_open = open_charges(ledger, ranks, standing)
    if mirrored:
        split = Split({fund: opposite(postings) for fund, postings in split_of(mirrored).postings.items()})
    elif has_own_funds or (entry.kind == EntryKind.OPENING and entry.funds):
        split = Split(split_of(entry).postings)
    else:
        split = _Sharing(entry, ledger, ranks, home, was_open).split()
    if not entry.cents() and entry.kind not in (EntryKind.BILL, EntryKind.CANCELLATION):
        return replace(entry, funds=split.text)
    after, now = [*ledger, replace(entry, funds=split.text)], added((standing, split.of(Book.RECEIVABLE)))
    due = netted(now, ranks)
    if now_open := open_charges(after, ranks, now):
        is_shared = not mirrored and not has_own_funds
        pays = entry.cents() > 0 if entry.reverses else is_shared and entry.cents() < 0
        if not pays and not (was_open and _same(was_open[0], now_open[0])):
            # Money that was paid before now pays another charge, whichever funds it went to.
            now_open = open_charges(after, ranks)
        due = added(charge.owed for charge in now_open)
    return replace(entry, funds=Split(split.postings, less(due, now)).text)


def _pays_in_full(entry: Entry, standing: ByFund) -> bool:
    """As most payments do. Each fund then gets its balance, whatever charges make it up."""
    whole = transfer(sum(standing.values()), Book.CASH, Book.RECEIVABLE)
    return entry.kind == EntryKind.PAYMENT and entry.postings == whole and min(standing.values(), default=0) > 0


def _same(one: OpenCharge, other: OpenCharge) -> bool:
    return (one.entry.id, sum(one.owed.values())) == (other.entry.id, sum(other.owed.values()))


class _Sharing(Record, frozen=True):
    entry: Entry
    ledger: Sequence[Entry]
    ranks: Ranks
    home: str
    unpaid: list[OpenCharge]

    def split(self) -> Split:
        """The customer's books are shared by their own rules, and the others follow. Cash balances each fund."""
        entry = self.entry
        shared = {book: shares for book, cents in entry.postings.items() if (shares := self._own_share(book, cents))}
        weights = {fund: abs(cents) for fund, cents in next(iter(shared.values()), {self.home: 1}).items()}
        by_fund: dict[str, dict[Book, int]] = {}
        for book, cents in entry.postings.items():
            for fund, share in (shared.get(book) or in_proportion(cents, weights)).items():
                by_fund.setdefault(fund, {})[book] = share
        for postings in by_fund.values():
            postings.pop(Book.CASH, None)
            if cash := -sum(postings.values()):
                postings[Book.CASH] = cash
        return Split({fund: postings for fund, postings in by_fund.items() if postings} or {self.home: entry.postings})

    def _own_share(self, book: Book, cents: int) -> ByFund:
        if book == Book.RECEIVABLE:
            return negated(self._credited(-cents)) if cents < 0 else self._charged(cents)
        if book == Book.DEPOSITS:
            kept = positive(negated(held(self.ledger, book))) if cents > 0 else {}
            return in_proportion(cents, kept or {self.home: 1})
        return {ELECTRIC: cents} if cents and book in (Book.PRODUCER, Book.PURCHASES) else {}

    def _written_off(self) -> ByFund:
        return positive(held(self.ledger, Book.BAD_DEBT))

    def _as_last_billed(self) -> ByFund:
        return as_last_billed(self.ledger) or {self.home: 1}

    def _credited(self, cents: int) -> ByFund:
        paid = []
        for charge in self.unpaid:
            paid.append(paid_of(charge.owed, cents, self.ranks))
            cents -= sum(paid[-1].values())
        ahead = in_proportion(cents, self._written_off() or self._as_last_billed()) if cents else {}
        return added([*paid, ahead])

    def _charged(self, cents: int) -> ByFund:
        entry, weights = self.entry, {}
        if Book.BAD_DEBT in entry.postings:
            weights = self._written_off()
        elif Book.LATE in entry.postings:
            weights = self._overdue()
        elif Book.CASH in entry.postings or Book.TRANSFERS in entry.postings:
            weights = positive(negated(held(self.ledger)))
        return in_proportion(cents, weights or self._as_last_billed())

    def _overdue(self) -> ByFund:
        """What a late charge is on: the unpaid part of its bill, with the older debts if it is on more than that."""
        older = []
        for charge in self.unpaid:
            older.append(charge.owed)
            if charge.entry.kind == EntryKind.BILL and charge.entry.bill_id == self.entry.bill_id:
                on_more = (self.entry.late_on_cents or 0) > sum(charge.owed.values())
                return added(older) if on_more else charge.owed
        bills = (bill for bill in self.ledger if bill.kind == EntryKind.BILL and bill.bill_id == self.entry.bill_id)
        return next((charged(bill, {}) for bill in bills), {})
