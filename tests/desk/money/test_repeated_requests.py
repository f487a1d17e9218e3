"""A request id stands for one command."""

from datetime import date

import pytest
from msgspec.structs import replace

from edmond_desk.desk.money.adjustments import AdjustmentKind, PostAdjustment, post_adjustment
from edmond_desk.desk.money.cashiering.check_batch import MailedCheck, PostCheckBatch, post_check_batch
from edmond_desk.desk.money.cashiering.counter_payment import (
    AccountShare,
    TakeCounterPayment,
    Tendered,
    take_counter_payment,
)
from edmond_desk.desk.money.cashiering.drawer import CloseDrawer, CountDrawer, close_drawer, count_drawer
from edmond_desk.desk.money.cashiering.reversals import ReverseEntry, reverse_entry
from edmond_desk.ledger.postings import EntryKind
from edmond_desk.ledger.tender import Tender
from edmond_desk.values.refusal import Refusal
from tests.desk_tasks import everything_in, open_account, pay

TODAY = date(2026, 2, 2)
PAYMENT = TakeCounterPayment("pay", (AccountShare(1, 50_00),), (Tendered(Tender.CHECK, 50_00, "7"),), TODAY)
BATCH = PostCheckBatch("batch", (MailedCheck(1, "0000001", "Example", 20_00, "8"),), 20_00, TODAY)


def test_a_repeated_command_gets_its_first_result_and_another_with_its_id_is_refused(billed):
    other = open_account(billed)
    for write, command, changes in (
        (take_counter_payment, PAYMENT, {"shares": (AccountShare(other, 50_00),)}),
        (post_check_batch, BATCH, {"received_on": date(2026, 2, 1)}),
        (count_drawer, CountDrawer("count", "ann", ()), {"other_cents": 1}),
        (close_drawer, CloseDrawer("close", "ann", 3, 0), {"over_cents": 1}),
        (post_adjustment, PostAdjustment("adjust", 1, AdjustmentKind.CREDIT, "Agreed", 5_00), {"amount_cents": 6_00}),
        (reverse_entry, ReverseEntry("undo", 1, 2, EntryKind.RETURNED, "Bank"), {"entry_id": 3}),
    ):
        first, stored = write(billed, command), everything_in(billed)
        assert write(billed, command) == first
        with pytest.raises(Refusal, match="already saved with different details"):
            write(billed, replace(command, **changes))
        assert everything_in(billed) == stored
    with pytest.raises(Refusal, match="already saved with different details"):
        take_counter_payment(billed, replace(PAYMENT, request_id="adjust"))


@pytest.mark.sqlite
def test_a_check_batch_follows_the_counters_rules(billed):
    for received_on, says in ((date(2026, 2, 3), "in the future"), (date(2025, 11, 1), "last 60 days")):
        with pytest.raises(Refusal, match=says):
            post_check_batch(billed, replace(BATCH, received_on=received_on))
    pay(billed, 1, 20, "check", reference="8")
    with pytest.raises(Refusal, match=r"Check 8 for \$20\.00 was already posted"):
        post_check_batch(billed, BATCH)
