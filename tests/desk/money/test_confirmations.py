"""What is questioned before it is posted."""

import pytest

from edmond_desk.values.refusal import Refusal
from tests.conftest import clock
from tests.desk_tasks import close_month, pay
from tests.money_forms import adjust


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
