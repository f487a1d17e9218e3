"""Receipts of several accounts and tenders, some of which come back, and backdating that must be on the report."""

from edmond_desk.desk.money.cashiering.counter_payment import (
    AccountShare,
    TakeCounterPayment,
    Tendered,
    take_counter_payment,
)
from edmond_desk.desk.money.cashiering.drawer import open_drawers
from edmond_desk.desk.reports.catalog import ReportKind, month_report
from edmond_desk.ledger.postings import Book, balance
from edmond_desk.ledger.tender import Tender
from edmond_desk.store import entries
from edmond_desk.store.money import cashiering
from edmond_desk.values.period import DAY, RevenueMonth
from tests.desk.simulation.town import request
from tests.money_forms import reverse


def mid_month(town, number):
    if number % 4:
        return
    dice = town.dice(__name__)
    shares = tuple(AccountShare(account, dice.randint(100, 300)) for account in dice.sample(town.open_accounts(), 3))
    by_check = sum(share.cents for share in shares) - 50
    tenders = (Tendered(Tender.CHECK, by_check, request()[:6]), Tendered(Tender.CASH, 100))
    command = TakeCounterPayment(request(), shares, tenders, town.today - DAY, confirmed=True, excused=True)
    taken = [take_counter_payment(desk, command) for desk in town.desks]
    town.step("split payment")
    assert taken[0].change_cents == 50
    report = month_report(town.slipping, ReportKind.CONCESSIONS, RevenueMonth.of(town.today))
    assert "Backdated payment" in [row[4] for row in report.rows]
    if number % 8 == 0:
        before = sum(town.file(share.account_id).balance for share in shares)
        for desk, paid in zip(town.desks, taken, strict=True):
            reverse(desk, shares[0].account_id, paid.entry_id)
        town.step("split payment returned")
        assert sum(town.file(share.account_id).balance for share in shares) >= before + by_check


def at_end(town, months):
    """A tender is undone whole or not at all, and the drawer's items are its entries."""
    assert town.done["split payment returned"]
    ledger = [entry for account in town.kinds for entry in town.file(account).entries]
    undone, tenders = {entry.reverses for entry in ledger}, {}
    with town.slipping.database.reading() as db:
        for part in cashiering.parts_of(db, [entry.id for entry in ledger]).values():
            tenders.setdefault((part.receipt, part.item), set()).add(part.entry_id in undone)
        held = balance(entries.in_open_drawers(db), Book.CASH)
    assert all(len(states) == 1 for states in tenders.values())
    assert sum(drawer.cents(*Tender) for drawer in open_drawers(town.slipping).values()) == held
