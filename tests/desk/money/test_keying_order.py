"""The same made-up months of payments, returns, rebills and write-offs, keyed by two clerks in different orders.

EDMOND_DESK_SEEDS=40 tries that many seeds.
"""

import os
from datetime import date
from functools import partial
from random import Random

import pytest

from edmond_desk.desk.core.loader import load_files
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.money.cashiering.rules import CASHIERING_SECTION
from edmond_desk.desk.money.past_due import past_due_cents
from edmond_desk.ledger import aging, write_offs
from edmond_desk.ledger.postings import Book, balance
from edmond_desk.values.figures import from_cents
from edmond_desk.values.office.utility import LateBase
from edmond_desk.values.period import DAY
from edmond_desk.values.record import Record
from tests.case_bills import months
from tests.conftest import clock
from tests.desk_tasks import bill_month, file_of, is_sound, pay, set_policy, set_terms
from tests.money_forms import adjust, import_balances, post_late_charges, rebill, reverse

ACCOUNTS, OVERPAYS, WRITTEN_OFF = (1, 2, 3), 2, 3
SEEDS = range(int(os.environ.get("EDMOND_DESK_SEEDS", "1")))


class Check(Record, frozen=True):
    account: int
    cents: int
    received: date
    bounces: bool


class Clerk:
    """`pick` gives the place of the next piece of work, among so many."""

    def __init__(self, desk, pick, done):
        self.desk, self.pick, self.done = desk, pick, done

    def key(self, checks, rebills):
        """Late charges are posted along the way. A check comes before its own return."""
        work = [partial(self.take, check) for check in checks]
        work += [partial(self.correct, *reading) for reading in rebills]
        work.append(self.charge_late)
        while work:
            work += work.pop(self.pick(len(work)))()
            self.check_the_books()
        self.charge_late()

    def take(self, check):
        entry = pay(self.desk, check.account, from_cents(check.cents), "check", received=str(check.received))
        return [partial(self.bounce, check.account, entry.id)] if check.bounces else []

    def bounce(self, account, entry_id):
        reverse(self.desk, account, entry_id)
        return []

    def correct(self, account, dial, day):
        rebill(self.desk, account, dial, day)
        return []

    def charge_late(self):
        post_late_charges(self.desk)
        return []

    def refund_any_credit(self, account):
        """All that the ledger shows, as a clerk would."""
        if (credit := -file_of(self.desk, account).balance) > 0:
            adjust(self.desk, account, "refund", from_cents(credit))

    def check_the_books(self):
        today = self.desk.today()
        with self.desk.database.reading() as db:
            files, past_due = load_files(db, ACCOUNTS, with_intervals=False), past_due_cents(db, today)
        for file in files:
            written_off = write_offs.written_off(file.entries)
            assert written_off >= 0
            assert not (written_off and file.balance < 0), "Written-off debt stands to be refunded."
            assert past_due.get(file.account.id, 0) == aging.past_due(file.entries, today)
            self.done.update(entry.kind for entry in file.entries)

    def books(self):
        """Each account's late charges, and all that it owes with what was written off."""
        ledgers = [file_of(self.desk, account).entries for account in ACCOUNTS]
        return [(balance(ledger, Book.LATE), balance(ledger) + balance(ledger, Book.BAD_DEBT)) for ledger in ledgers]


def plan_month(facts, desk, read_on, written_off):
    """The checks that come in, and the reads that turn out to be wrong."""
    checks, rebills = [], []
    for account in ACCOUNTS:
        file = file_of(desk, account)
        dial = file.reads[file.meters[0].id, "kwh", file.billed_to].value
        if account == OVERPAYS:
            checks.append(Check(account, max(file.balance, 100), read_on, bounces=True))
            rebills.insert(0, (account, dial - 200, file.billed_to))
        elif facts.random() < 0.6:
            rebills.append((account, dial + facts.choice((-600, -200, 500)), file.billed_to))
        if account != WRITTEN_OFF or written_off:
            billed = file.headers[-1].total_cents
            for cents in facts.sample((billed, billed // 2, billed // 3, max(file.balance, 100) + 1), 2):
                checks.append(Check(account, cents, read_on + DAY * facts.randint(0, 24), facts.random() < 0.4))
    return checks, rebills


def live_month(facts, clerks, month, written_off):
    """Some of the work is keyed before the bills fall due, and the rest after."""
    clock.go_to(read_on := month.plus(1).first_day)
    for account in ACCOUNTS:
        if account != WRITTEN_OFF or not written_off:
            kwh = facts.randint(2000, 9000)
            for clerk in clerks:
                bill_month(clerk.desk, account, month, kwh=kwh, kw=30)
    checks, rebills = plan_month(facts, clerks[0].desk, read_on, written_off)
    early, split = read_on + DAY * 12, facts.randint(1, len(rebills))
    for day, due_checks, due_rebills in (
        (early, [check for check in checks if check.received <= early], rebills[:split]),
        (early + DAY * 13, [check for check in checks if check.received > early], rebills[split:]),
    ):
        clock.go_to(day)
        for clerk in clerks:
            clerk.key(due_checks, due_rebills)


@pytest.fixture
def desks(in_files):
    opened = [Desk.open(in_files.made("utility"), "ann", clock) for _ in range(2)]
    yield opened
    for desk in opened:
        desk.close()


@pytest.mark.long
@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("base", [LateBase.BILL, LateBase.BALANCE])
def test_late_charges_follow_the_facts_and_written_off_debt_is_never_refunded(desks, tmp_path, base, seed):
    facts, done = Random(f"{base} {seed}"), set()
    # One keys every check, then every rebill, then every return. The other keys them in any order.
    clerks = [Clerk(desks[0], lambda _: 0, done), Clerk(desks[1], Random(facts.random()).randrange, done)]
    clock.go_to("2026-01-05")
    for desk in desks:
        set_terms(desk, late_percent="1.5", late_base=base)
        set_policy(desk, CASHIERING_SECTION, returns_for_cash_only="")
        import_balances(desk, tmp_path, "173.69", "-40.00", "250.00")
    for number, month in enumerate(months("2026-01", 3)):
        live_month(facts, clerks, month, written_off=number > 0)
        assert clerks[0].books() == clerks[1].books()
        for clerk in clerks:
            if number == 0:
                adjust(clerk.desk, WRITTEN_OFF, "write_off", from_cents(file_of(clerk.desk, WRITTEN_OFF).balance))
            clerk.refund_any_credit(OVERPAYS)
    for clerk in clerks:
        pay(clerk.desk, WRITTEN_OFF, from_cents(max(clerk.books()[-1][1], 0) + 5_00))
        clerk.refund_any_credit(WRITTEN_OFF)
        clerk.check_the_books()
        assert (clerk.books()[-1][1], is_sound(clerk.desk)) == (0, True)
    assert {"opening", "late", "returned", "cancellation", "write_off", "recovery", "refund"} <= done
