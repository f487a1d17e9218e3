"""What an account owes to each fund, and since when."""

from collections.abc import Iterable, Sequence
from datetime import date

from edmond_desk.ledger import aging
from edmond_desk.ledger.funds.shares import (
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
from edmond_desk.ledger.postings import Book, Entry, EntryKind, balance, unreversed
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


def aged_by_fund(entries: Sequence[Entry], day: date, ranks: Ranks) -> list[ByFund]:
    """Each of the aging's buckets, and then any credit. They add up to the aging, and to each fund's balance."""
    standing, buckets = held(entries), aging.aged(entries, day)
    if balance(entries) <= 0:
        return [*({} for _ in buckets), standing]
    debts, found = [charge.owed for charge in open_charges(entries, ranks, standing)], []
    for cents in reversed(buckets):
        bucket: ByFund = {}
        while debts and (wanted := cents - sum(bucket.values())):
            taken = in_proportion(min(wanted, sum(debts[0].values())), debts[0])
            bucket, rest = added((bucket, taken)), less(debts[0], taken)
            debts[:1] = [rest] if rest else []
        found.append(bucket)
    # At a month's end, a fund may stand apart from its charges by a credit that belongs to a later month.
    found[-1] = added((found[-1], less(standing, added(found))))
    return [*reversed(found), {}]
