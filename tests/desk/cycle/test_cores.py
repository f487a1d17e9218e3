"""A run and its PDF come out the same on any number of cores, and whatever the other counters do meanwhile."""

import pytest

from edmond_desk.desk.core import workers
from edmond_desk.desk.core.loader import open_file
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.cycle import batch, billing_run, priced_accounts
from edmond_desk.desk.cycle.billing_run import RunCycle, run_cycle, trial_run
from edmond_desk.desk.output import pdfs
from edmond_desk.desk.reads.read_form import stored_form
from edmond_desk.store import office_records, trail
from edmond_desk.values.period import RevenueMonth
from tests import account_forms
from tests.conftest import clock
from tests.desk.sharing import leave_all_to_a_worker, worker_processes
from tests.desk_tasks import everything_in, file_of, is_sound, open_account, pay, read_form, set_factors

DECEMBER, JANUARY = RevenueMonth("2026-12"), RevenueMonth("2026-01")


def month_end(desk, progress=lambda *_: None):
    results = trial_run(desk, DECEMBER, "1"), run_cycle(desk, RunCycle(DECEMBER), progress)
    return results, [document.pdf for document in batch.documents(desk, batch.mailings(desk, DECEMBER))]


@pytest.mark.long
@pytest.mark.own_sql
def test_a_worker_gives_the_rows_and_the_pdf_of_one_core_even_if_it_dies(demo, backend, monkeypatch):
    def kill_the_first_worker(done, _):
        if done and not killed:
            killed.extend(worker_processes())
            killed[0].kill()

    def priced_here(db, office, ids, *more, price=billing_run.price_accounts):
        here.extend(ids)
        return price(db, office, ids, *more)

    monkeypatch.setattr(billing_run, "PRICED_AT_A_TIME", 5)
    monkeypatch.setattr(billing_run, "STORED_AT_A_TIME", 3)
    monkeypatch.setattr(batch, "DRAWN_AT_A_TIME", 20)
    killed, here, other = [], [], backend.made("demo")
    alone = month_end(demo)
    leave_all_to_a_worker(monkeypatch)
    monkeypatch.setattr(billing_run, "price_accounts", priced_here)
    monkeypatch.setattr(batch, "draw_part", pytest.fail)  # A new worker takes the dead one's place.
    with Desk.open(other, "ann", clock) as desk, workers.kept():
        assert month_end(desk, kill_the_first_worker) == alone
        rows, rows_alone = everything_in(desk), everything_in(demo)
    assert [name for name in rows if rows[name] != rows_alone[name]] == []
    assert 0 < len(here) < len(alone[0][1].outcomes)
    assert worker_processes() == []


@pytest.fixture
def three_read(desk):
    set_factors(desk, "2026-01")
    for account in (open_account(desk) for _ in range(3)):
        account_forms.save_reads(desk, account, read_form(desk, account, "2026-02-01", kwh=20000, kw=70))


@pytest.mark.parametrize(("payments", "repriced"), [(1, [2]), (3, [2, 2, 2])])
def test_only_an_account_that_changed_is_priced_again(desk, three_read, monkeypatch, payments, repriced):
    """In the end it is priced under the lock, where nothing can change."""

    def price_while_a_clerk_takes_payments(db, office, ids, *more):
        priced.append(list(ids))
        result = priced_accounts.price_accounts(db, office, ids, *more)
        if len(priced) <= payments:
            pay(desk, 2, 10)
        return result

    priced = []
    monkeypatch.setattr(billing_run, "_MOST_TRIES", 2)
    monkeypatch.setattr(billing_run, "price_accounts", price_while_a_clerk_takes_payments)
    assert len(run_cycle(desk, RunCycle(JANUARY)).billed) == 3
    assert priced == [[1, 2, 3], *([key] for key in repriced)]
    pages = [pdfs.issued_page(desk, bill_id) for bill_id in (1, 2, 3)]
    assert [(page.number, page.account, page.summary.payments) for page in pages] == [
        ("0000001", "0000001", 0),
        ("0000002", "0000002", -10 * payments),
        ("0000003", "0000003", 0),
    ]
    assert file_of(desk, 2).entries[-1].memo == "Bill 0000002, January 2026"
    assert is_sound(desk)


def test_a_bill_issued_at_the_counter_just_before_a_store_moves_the_run_s_numbers_on(desk, three_read, monkeypatch):
    def number_while_a_clerk_bills(*given, number=billing_run.numbered):
        if not file_of(desk, 3).headers:
            account_forms.issue_bill(desk, 3, stored_form(*open_file(desk, 3)), "counter")
        return number(*given)

    monkeypatch.setattr(billing_run, "STORED_AT_A_TIME", 2)
    monkeypatch.setattr(billing_run, "numbered", number_while_a_clerk_bills)
    assert len(run_cycle(desk, RunCycle(JANUARY)).billed) == 2
    assert [file_of(desk, key).headers[0].number for key in (1, 2, 3)] == ["0000002", "0000003", "0000001"]
    assert is_sound(desk)


@pytest.mark.own_sql
def test_an_edit_reaches_the_customer_s_other_accounts_and_a_factor_reaches_all(desk, three_read):
    def changed_by(write):
        with desk.database.reading() as db:
            serial = office_records.serial(db)
        write()
        with desk.database.reading() as db:
            return trail.changed_since(db, serial, [1, 2, 3])

    with desk.database.writing() as db:
        db.exec_driver_sql("UPDATE account SET customer_id = 1 WHERE id = 3")
    note = {"kind": "note", "text": "Dog", "start": "1/1/26"}
    assert changed_by(lambda: pay(desk, 1, 5)) == [1]
    assert changed_by(lambda: account_forms.add_note(desk, 1, note)) == [1, 3]
    assert changed_by(lambda: set_factors(desk, "2026-02")) == [1, 2, 3]
