"""What is questioned before it is posted."""

import pytest

from edmond_desk.values.refusal import Refusal
from tests.conftest import clock
from tests.making import (
    bill_month,
    close_month,
    open_account,
    pay,
    set_terms,
)
from tests.money import adjust


@pytest.fixture
def account(desk):
    """Billed $1,415.00 on February 2, which is due on the 22nd."""
    clock.go_to("2026-02-02")
    set_terms(desk, late_percent="1.5")
    bill_month(desk, account := open_account(desk), "2026-01", kwh=20000, kw=70)
    return account


def test_a_huge_deposit_or_adjustment_and_an_unbilled_month_ask_first(desk, account):
    clock.go_to("2026-03-05")
    for action, says in (
        (
            lambda: pay(desk, account, 50000, **{"for": "deposit", "sure.5000000": "false"}),
            "more than a year",
        ),
        (
            lambda: adjust(desk, account, "credit", 50000),
            "more than a year",
        ),
        (
            lambda: close_month(desk, "2026-02"),
            "1 account not yet billed for February",
        ),
    ):
        with pytest.raises(Refusal, match=says):
            action()
