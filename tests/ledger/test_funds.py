"""How entries are shared among the funds, with no database."""

from datetime import date
from random import Random

import pytest

from edmond_desk.ledger.funds.owed import aged_by_fund, aging_columns, held, open_charges
from edmond_desk.ledger.funds.shares import Split, added, in_proportion, split_of
from edmond_desk.ledger.funds.splitting import split_entries
from edmond_desk.ledger.postings import Book, Entry, EntryKind, balance, opposite, transfer, unreversed
from edmond_desk.values.period import DAY, RevenueMonth

POSTED_AS = {
    "payment": (EntryKind.PAYMENT, Book.CASH, Book.RECEIVABLE),
    "opening": (EntryKind.OPENING, Book.RECEIVABLE, Book.OPENING),
    "fee": (EntryKind.FEE, Book.RECEIVABLE, Book.FEES),
    "late": (EntryKind.LATE, Book.RECEIVABLE, Book.LATE),
    "credit": (EntryKind.ADJUSTMENT, Book.ADJUSTMENTS, Book.RECEIVABLE),
    "refund": (EntryKind.REFUND, Book.RECEIVABLE, Book.CASH),
    "write_off": (EntryKind.WRITE_OFF, Book.BAD_DEBT, Book.RECEIVABLE),
    "recovery": (EntryKind.RECOVERY, Book.RECEIVABLE, Book.BAD_DEBT),
    "deposit": (EntryKind.DEPOSIT, Book.CASH, Book.DEPOSITS),
    "apply": (EntryKind.DEPOSIT_APPLIED, Book.DEPOSITS, Book.RECEIVABLE),
}


class Books:
    """Two accounts, whose first services are electric and water."""

    def __init__(self, **ranks):
        self.ranks, self.ledgers, self.count, self.day = ranks, {1: [], 2: []}, 0, date(2026, 1, 5)

    def entry(self, kind, postings, account=1, **more):
        self.count += 1
        when = (self.day, self.day, RevenueMonth.of(self.day))
        return Entry(account, kind, *when, kind, str(self.count), "ann", id=self.count, postings=postings, **more)

    def store(self, *new):
        return list(split_entries(new, self.ledgers, {1: "electric", 2: "water"}, self.ranks))[-1]

    def bill(self, account=1, replaces=None, **subtotals):
        split = Split({fund: transfer(cents, Book.RECEIVABLE, Book.REVENUE) for fund, cents in subtotals.items()})
        postings = transfer(sum(subtotals.values()), Book.RECEIVABLE, Book.REVENUE)
        more = {"funds": split.text, "bill_id": self.count + 1, "due_on": self.day + DAY * 20, "replaces": replaces}
        return self.store(self.entry(EntryKind.BILL, postings, account, **more))

    def post(self, what, cents, account=1, **more):
        kind, debit, credit = POSTED_AS[what]
        return self.store(self.entry(kind, transfer(cents, debit, credit), account, **more))

    def undo(self, entry, kind=EntryKind.REVERSAL):
        return self.store(self.entry(kind, opposite(entry.postings), entry.account_id, reverses=entry.id))

    def move(self, cents, source, target):
        leaves = self.entry(EntryKind.TRANSFER, transfer(cents, Book.TRANSFERS, Book.RECEIVABLE), source)
        self.store(leaves, self.entry(EntryKind.TRANSFER, opposite(leaves.postings), target))

    def owed(self, account=1, book=Book.RECEIVABLE):
        return held(self.ledgers[account], book)


def test_odd_cents_go_to_the_largest_remainders():
    assert in_proportion(1000, {"electric": 12544, "water": 2849, "sewer": 2936, "trash": 1708}) == {
        "electric": 626,
        "water": 142,
        "sewer": 147,
        "trash": 85,
    }
    assert in_proportion(-2, {"trash": 5, "water": 5, "electric": 5}) == {"electric": -1, "water": -1}


def test_money_pays_the_oldest_bill_first_and_then_in_proportion():
    books = Books()
    books.bill(water=3000, sewer=1000)
    books.bill(electric=9000, water=1000)
    paid = books.post("payment", 5000)
    assert split_of(paid).of(Book.CASH) == {"electric": 900, "water": 3100, "sewer": 1000}
    assert books.owed() == {"electric": 8100, "water": 900}


def test_a_utility_can_set_an_order_in_which_equals_share():
    books = Books(trash=1, water=2, sewer=2)
    books.bill(electric=9000, water=3000, sewer=1000, trash=1500)
    books.post("payment", 3500)
    assert books.owed() == {"electric": 9000, "water": 1500, "sewer": 500}


def test_a_negative_subtotal_pays_its_own_bill_before_an_older_one():
    books = Books()
    books.bill(trash=1000)
    books.bill(electric=-2000, water=3000, sewer=1000)
    assert books.owed() == {"trash": 1000, "water": 1500, "sewer": 500}
    books.bill(electric=-2500, water=1000)
    assert books.owed() == {"water": 1125, "sewer": 375}


def test_an_overpayment_pays_the_next_bill_in_proportion_and_a_returned_check_reopens_both():
    books = Books()
    books.bill(electric=1000)
    check = books.post("payment", 3000)
    books.bill(electric=5000, water=5000)
    assert books.owed() == {"electric": 4000, "water": 4000}
    books.undo(check, EntryKind.RETURNED)
    assert books.owed() == {"electric": 6000, "water": 5000}


def test_a_late_charge_a_write_off_its_recovery_and_a_refund_are_split_alike():
    books = Books()
    bill = books.bill(electric=6000, water=2000)
    books.bill(trash=1000)
    late = books.post("late", 120, bill_id=bill.bill_id, late_on_cents=8000)
    assert split_of(late).of(Book.LATE) == {"electric": -90, "water": -30}
    books.post("write_off", 9120)
    assert books.owed(book=Book.BAD_DEBT) == {"electric": 6090, "water": 2030, "trash": 1000}
    books.post("payment", 9120)
    books.post("recovery", 9120)
    assert books.owed() == books.owed(book=Book.BAD_DEBT) == {}
    books.bill(electric=300, water=100)
    books.post("payment", 800)
    assert split_of(books.post("refund", 200)).of(Book.CASH) == {"electric": -150, "water": -50}


def test_a_transferred_debt_and_a_deposit_keep_their_funds():
    books = Books()
    books.post("deposit", 1000, account=2)
    books.bill(electric=3000, trash=1000)
    books.move(4000, 1, 2)
    assert (books.owed(1), books.owed(2)) == ({}, {"electric": 3000, "trash": 1000})
    applied = split_of(books.post("apply", 1000, account=2))
    assert applied.of(Book.DEPOSITS) == {"water": 1000}
    assert applied.of(Book.CASH) == {"electric": 750, "trash": 250, "water": -1000}


def test_a_rebill_moves_what_was_paid_to_what_is_now_owed():
    books = Books()
    bill = books.bill(electric=5000, water=5000)
    paid = books.post("payment", 8000)
    books.undo(bill, EntryKind.CANCELLATION)
    books.bill(replaces=bill.id, electric=9000, water=1000)
    assert books.owed() == {"electric": 1800, "water": 200}
    assert books.ledgers[1][1] == paid


@pytest.mark.parametrize("seed", range(6))
def test_whatever_is_posted_the_funds_add_up(seed):
    dice = Random(seed)
    books = Books(**({"water": 1, "trash": 2} if seed % 3 == 0 else {}))

    def subtotals():
        return {fund: dice.randint(-4000 * (fund == "electric"), 9000) for fund in ("electric", "water", "trash")}

    for _ in range(70):
        books.day += DAY * dice.randint(0, 12)
        account = dice.choice((1, 2))
        if seed % 2 and dice.random() < 0.1:
            books.ranks = dice.choice(({}, {"trash": 1}, {"water": 1, "electric": 2}))
        ledger, what = books.ledgers[account], dice.choice(("bill", "bill", "bill", "undo", "move", *POSTED_AS))
        standing = [entry for entry in unreversed(ledger) if entry.kind != EntryKind.TRANSFER]
        if what == "bill":
            books.bill(account, **subtotals())
        elif what == "move":
            books.move(balance(ledger) or 1, account, 3 - account)
        elif what != "undo":
            books.post(what, dice.randint(1, 15000), account)
        elif standing and (undone := dice.choice(standing)).kind == EntryKind.BILL:
            books.undo(undone, EntryKind.CANCELLATION)
            books.bill(account, undone.place, **subtotals())
        elif standing:
            books.undo(undone)
        owed = books.owed(account)
        assert sum(owed.values()) == balance(ledger)
        assert len({cents > 0 for cents in owed.values()}) <= 1
        if balance(ledger) > 0 and not seed % 2:
            assert added(charge.owed for charge in open_charges(ledger, books.ranks, owed)) == owed
        aged = aged_by_fund(ledger, books.day, books.ranks)
        assert [sum(column.values()) for column in aged] == aging_columns(ledger, books.day)
        assert added(aged) == owed
    posted = [*books.ledgers[1], *books.ledgers[2]]
    assert held(posted, Book.TRANSFERS) == {}
    assert any(split_of(entry).moved for entry in posted)
    for entry in posted:
        split = split_of(entry)
        assert Book.RECEIVABLE in entry.postings or not split.moved
        assert added(split.postings.values()) == added([entry.postings])
        assert not any(sum(own.values()) for own in (*split.postings.values(), split.moved))
