"""What an account owes to each fund, and since when."""

from collections.abc import Iterable, Sequence
from datetime import date

from edmond_desk.ledger import aging
from edmond_desk.ledger.funds.shares import (
    UNASSIGNED,
    ByFund,
    Ranks,
    added,
    in_proportion,
    less,
    netted,
    paid_of,
    positive,
    split_of,
)
from edmond_desk.ledger.postings import Book, Entry, EntryKind, asked_balance, balance, unreversed
from edmond_desk.values.record import Record


class OpenCharge(Record, frozen=True):
    entry: Entry
    owed: ByFund


def held(entries: Iterable[Entry], book: Book = Book.RECEIVABLE) -> ByFund:
    """A book's balance in each fund."""
    splits = [split_of(entry) for entry in entries if book in entry.postings]
    moves = [split.moved for split in splits] if book == Book.RECEIVABLE else []
    return added([*(split.of(book) for split in splits), *moves])


def charged(entry: Entry, ranks: Ranks) -> ByFund:
    """What a charge asks for each fund, once any negative subtotal has been applied to the others."""
    return positive(netted(split_of(entry).of(Book.RECEIVABLE), ranks))


def as_last_billed(entries: Sequence[Entry]) -> ByFund:
    bills = (entry for entry in reversed(unreversed(entries)) if entry.kind == EntryKind.BILL)
    return next(filter(None, (charged(bill, {}) for bill in bills)), {})


def open_charges(entries: Sequence[Entry], ranks: Ranks, standing: ByFund | None = None) -> list[OpenCharge]:
    """Oldest first. Only the first can be part paid.

    Given the funds' `standing` balances, it owes what they leave for it, which keeps the odd cents of earlier payments.
    """
    left, found = balance(entries), list[OpenCharge]()
    # A recovered write-off is paid by the very money that recovers it, so it counts as the oldest.
    oldest_first = sorted(unreversed(entries), key=lambda entry: entry.kind != EntryKind.RECOVERY)
    for entry in reversed(oldest_first):
        if left <= 0:
            break
        if (cents := entry.cents()) <= 0:
            continue
        owed = charged(entry, ranks)
        if cents > left:
            rest = less(standing or {}, added(charge.owed for charge in found))
            fits = standing is not None and all(0 < part <= owed.get(fund, 0) for fund, part in rest.items())
            owed = rest if fits else less(owed, paid_of(owed, cents - left, ranks))
        found.append(OpenCharge(entry, owed))
        left -= cents
    return found[::-1]


def aging_columns(entries: Sequence[Entry], day: date) -> list[int]:
    """The aging's buckets, any credit, and what budget billing defers. They add up to the balance."""
    asked = asked_balance(entries)
    return [*aging.aged(entries, day), min(asked, 0), balance(entries) - asked]


def aged_by_fund(entries: Sequence[Entry], day: date, ranks: Ranks) -> list[ByFund]:
    """Each of those columns by fund, so that they add up both to the aging and to each fund's balance."""
    standing, columns = held(entries), aging_columns(entries, day)
    debts = [charge.owed for charge in open_charges(entries, ranks, standing)]
    found: list[ByFund] = [{} for _ in columns]
    oldest_first = [*reversed(range(len(aging.BUCKETS))), *range(len(aging.BUCKETS), len(columns))]
    *others, last = [place for place in oldest_first if columns[place]] or [0]
    for place in others:
        while debts and (wanted := columns[place] - sum(found[place].values())) > 0:
            taken = in_proportion(min(wanted, sum(debts[0].values())), debts[0])
            found[place], rest = added((found[place], taken)), less(debts[0], taken)
            debts[:1] = [rest] if rest else []
        # Budget billing can ask for more than has been charged.
        if wanted := columns[place] - sum(found[place].values()):
            found[place] = added((found[place], in_proportion(wanted, as_last_billed(entries) or {UNASSIGNED: 1})))
    found[last] = less(standing, added(found))
    return found
