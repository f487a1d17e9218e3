"""A bill keeps what is past due apart from its new charges. Each month here comes to $3,590.00."""

import pytest

from edmond_desk.desk.cycle.billing_run import RunCycle, run_cycle
from edmond_desk.desk.output import pdfs
from edmond_desk.documents.stub import STUB_TOP
from edmond_desk.ledger.amounts_due import amounts_due
from edmond_desk.values import words
from edmond_desk.values.period import RevenueMonth
from tests.account_forms import save_reads
from tests.conftest import clock
from tests.desk_tasks import bill_month, file_of, open_account, pay, read_form, set_factors
from tests.documents.test_bill import assert_tidy, pages_of
from tests.money_forms import import_balances, rebill, send_notices

USAGE = {"kwh": 40000, "kw": 120}


@pytest.fixture
def account(desk):
    """Its July bill is due on August 23."""
    clock.go_to("2026-08-03")
    bill_month(desk, account := open_account(desk, start="2026-07-01"), "2026-07", **USAGE)
    return account


def august(desk, account, day="2026-09-02"):
    clock.go_to(day)
    return bill_month(desk, account, "2026-08", **USAGE)


def parts_of(page):
    return [(part.label, str(part.amount)) for part in amounts_due(page)]


def printed(desk, page):
    """The words above the stub, and on it."""
    (sheet,) = pages_of(pdfs.issued_document(desk, int(page.number), copy=False).pdf)
    assert_tidy(sheet)
    halves = (sheet.crop((0, 0, 612, STUB_TOP)), sheet.crop((0, STUB_TOP, 612, 792)))
    return [" ".join(half.extract_text(use_text_flow=True).split()) for half in halves]


def test_the_page_and_the_stub_show_each_amount_with_its_own_date(desk, account):
    pay(desk, account, 3000)
    body, stub = printed(desk, august(desk, account))
    assert "Total amount due $4,180.00 Past due, pay now $590.00 Due Sep 22, 2026 $3,590.00" in body
    assert "The due date of Sep 22, 2026 applies only to the other $3,590.00." in body
    assert "Past due, pay now $590.00 Due Sep 22, 2026 $3,590.00 Total due $4,180.00" in stub
    assert "last day to pay" not in body
    assert "disconnect" not in body + stub


def test_a_balance_from_the_old_system_is_not_given_the_new_due_date(desk, tmp_path):
    clock.go_to("2026-02-02")
    import_balances(desk, tmp_path, "173.69", "173.69")
    pay(desk, 1, 100)
    pay(desk, 2, "173.69")
    body, stub = printed(desk, bill_month(desk, 1, "2026-01", kwh=20000, kw=70))
    assert "From an earlier bill $73.69 Due Feb 22, 2026 $1,415.00 Total due $1,488.69" in stub
    assert "it is past due, so please pay it now. The due date of Feb 22, 2026 applies only to the other $1,415" in body
    assert bill_month(desk, 2, "2026-01", kwh=20000, kw=70).older_debt is None
    clock.go_to("2026-03-02")
    page = bill_month(desk, 1, "2026-02", kwh=20000, kw=70)
    assert parts_of(page) == [("Past due, pay now", "1488.69"), ("Due Mar 22, 2026", "1415.00")]


def test_a_paid_up_account_has_one_amount_and_one_date(desk, account):
    pay(desk, account, 3590)
    body, stub = printed(desk, page := august(desk, account))
    assert page.older_debt is None
    assert "Amount due $3,590.00 Due Sep 22, 2026" in body
    assert "past due" not in (body + stub).lower()


def test_an_earlier_bill_that_is_not_yet_due_keeps_its_own_date(desk):
    clock.go_to("2026-09-01")
    bill_month(desk, account := open_account(desk, start="2026-07-01"), "2026-07", **USAGE)
    page = august(desk, account, "2026-09-21")
    assert parts_of(page) == [("Due Sep 21, 2026", "3590.00"), ("Due Oct 11, 2026", "3590.00")]
    assert "PAST DUE" not in printed(desk, page)[0]


def test_a_reprint_says_what_was_past_due_when_the_bill_was_issued(desk, account):
    page = august(desk, account)
    then = printed(desk, page)
    pay(desk, account, 7180)
    assert printed(desk, page) == then


def test_a_bill_and_a_notice_of_the_same_day_agree(desk, account):
    clock.go_to("2026-09-02")
    send_notices(desk, [account])
    last_day = words.day(file_of(desk, account).steps[-1].pay_by)
    for half in printed(desk, august(desk, account)):
        assert f"Pay the past-due amount by {last_day}, or your service may be disconnected." in half


@pytest.mark.parametrize(("paid", "says"), [(0, "so your service may be disconnected at any time"), (3590, "")])
def test_an_expired_notice_is_named_until_its_debt_is_paid(desk, account, paid, says):
    clock.go_to("2026-08-25")
    send_notices(desk, [account])
    if paid:
        pay(desk, account, paid)
    stub = printed(desk, august(desk, account, "2026-09-15"))[1]
    assert (says in stub, "disconnected" in stub) == (True, not paid)


def test_a_rebill_does_not_give_an_old_debt_a_new_due_date(desk, account):
    clock.go_to("2026-09-02")
    send_notices(desk, [account])
    rebill(desk, account, 42000, "2026-08-01")
    page = pdfs.issued_page(desk, 2)
    assert parts_of(page) == [("Past due, pay now", "3590.00"), ("Due Sep 22, 2026", "105.00")]
    assert page.older_debt.disconnect_on == file_of(desk, account).steps[-1].pay_by


def test_a_run_shows_the_same_past_due_amount_as_the_counter(desk, account):
    clock.go_to("2026-09-02")
    set_factors(desk, "2026-08")
    save_reads(desk, account, read_form(desk, account, "2026-09-01", **USAGE))
    run_cycle(desk, RunCycle(RevenueMonth("2026-08")))
    assert parts_of(pdfs.issued_page(desk, 2)) == [("Past due, pay now", "3590.00"), ("Due Sep 22, 2026", "3590.00")]
