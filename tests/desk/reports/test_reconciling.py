"""The reports agree with each other and with the ledger."""

from decimal import Decimal

import pytest
from msgspec.structs import replace
from sqlalchemy.exc import IntegrityError

from edmond_desk.desk.core.loader import load_files
from edmond_desk.desk.corrections.factor import CorrectFactor
from edmond_desk.desk.cycle import billing_run
from edmond_desk.desk.cycle.billing_run import RunCycle
from edmond_desk.desk.reports import catalog
from edmond_desk.ledger.funds.owed import aging_columns
from edmond_desk.ledger.postings import BOOKS
from edmond_desk.store import accounts, entries
from edmond_desk.values.figures import from_cents
from edmond_desk.values.period import RevenueMonth
from tests.desk_tasks import close_month, correct, file_of, is_sound, pay
from tests.money_forms import adjust, close_drawer, post_late_charges, reverse

MONTH = RevenueMonth("2026-12")


def ledger(desk, book, when="true"):
    with desk.database.reading() as db:
        query = f"SELECT sum(cents) FROM posting JOIN entry ON entry.id = entry_id WHERE book = '{book}' AND {when}"
        return from_cents(db.exec_driver_sql(query).scalar() or 0)


@pytest.mark.long
@pytest.mark.own_sql
def test_the_reports_reconcile(demo):
    close_month(demo, "2026-11")
    post_late_charges(demo)
    result = billing_run.run_cycle(demo, RunCycle(MONTH))
    correct(demo, CorrectFactor(MONTH.plus(-1), "edmond/fca", Decimal("0.02"), "Notice"))
    pay(demo, 1, "300.10")
    pay(demo, 2, 500, "card", **{"for": "deposit"})
    reverse(demo, 3, pay(demo, 3, 75, "check").id, **{"fee.returned": "1"})
    adjust(demo, 5, "write_off", 12)
    close_drawer(demo, 400, "Dime")
    register, revenue, taxes, aging, held, unbilled, journal, *_ = (
        catalog.month_report(demo, name, MONTH) for name in catalog.MONTHLY
    )

    def journaled(name, kinds=None):
        rows = (journal.values(row) for row in journal.rows if row[3] == name and row[1] in (kinds or row))
        return sum((debit or 0) - (credit or 0) for *_, debit, credit in rows)

    def december(title):
        at = [heading.title for heading in revenue.headings].index(title)
        return sum(revenue.values(row)[at] for row in revenue.rows if row[0] == "Dec 2026")

    assert journal.total_of("Debit") == journal.total_of("Credit") > 0
    assert all(journaled(name) == ledger(demo, book, "month = '2026-12'") for book, name in BOOKS.items())
    for column, book in (("Electric", "revenue"), ("Fuel", "fuel"), ("Purchases", "purchases")):
        assert register.total_of(column) == december(column) == -journaled(BOOKS[book]) != 0
    for column in ("Franchise", "Tax"):
        assert register.total_of(column) == taxes.total_of(column) == -journaled(f"{column} payable") > 0
    assert register.total_of("Total") == december("Revenue") + taxes.total_of("Franchise") + taxes.total_of("Tax")
    assert taxes.total_of("Revenue") == december("Revenue")
    assert register.total_of("kWh") == december("kWh") > 0
    assert december("Customers") == result.month_bills
    assert sum(register.values(row)[-1] for row in register.rows if row[4] == "Dec 2026") == from_cents(
        result.month_cents
    )
    before = catalog.month_report(demo, "ageing", MONTH.plus(-1)).total_of("Balance")
    assert aging.total_of("Balance") == before + journaled("Accounts receivable") == ledger(demo, "receivable")
    assert all(sum(filter(None, aging.values(row)[2:-1])) == aging.values(row)[-1] for row in aging.rows)
    assert held.total_of("Deposit") == -ledger(demo, "deposits") == 500
    with demo.database.reading() as db:
        files = load_files(db, accounts.all_ids(db))
    assert held.total_of("Credit bank") == sum(file.first.carry.banked for file in files) > 0
    assert len(unbilled.rows) + december("Customers") == len(files)
    assert catalog.day_report(demo, demo.today()).total_of("Net") == journaled("Cash") == 800
    assert is_sound(demo)


@pytest.mark.own_sql
def test_the_database_refuses_an_entry_in_a_closed_month(demo):
    close_month(demo, "2025-01")
    entry = replace(file_of(demo, 1).entries[0], request_id="again")
    with pytest.raises(IntegrityError, match="closed"), demo.database.writing() as db:
        entries.post(db, [entry])


def test_a_ledger_that_is_cut_short_ages_as_the_whole_one_does_in_any_month(demo):
    def aged(ledger, month):
        return aging_columns([entry for entry in ledger if entry.month <= month], month.plus(1).first_day)

    with demo.database.reading() as db:
        whole, cut = entries.of_accounts(db, ids := range(1, 20)), 0
        for month in map(RevenueMonth("2026-12").plus, range(-3, 1)):
            short = entries.unsettled(db, ids, month)
            assert [aged(short[key], month) for key in ids] == [aged(whole[key], month) for key in ids]
            cut += sum(len(short[key]) < len(whole[key]) for key in ids)
    assert cut
