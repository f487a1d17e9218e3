"""A bill keeps what is past due apart from its new charges. Each month here comes to $3,590.00."""

import pytest

from edmond_desk.desk.output import pdfs
from edmond_desk.documents.bill_stub import STUB_TOP
from edmond_desk.ledger.amounts_due import amounts_due
from tests.conftest import clock
from tests.documents.test_bill import assert_tidy, pages_of
from tests.making import bill_month, open_account, pay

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
