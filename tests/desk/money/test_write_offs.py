import pytest

from edmond_desk.desk.money.cashiering import receipts
from edmond_desk.desk.output import pdfs
from edmond_desk.ledger.write_offs import written_off
from edmond_desk.values.refusal import Refusal
from tests.conftest import clock
from tests.desk_tasks import bill_month, cancel, file_of, is_sound, open_account, pay, take_in
from tests.money_forms import adjust, move_out_on, post_late_charges, rebill, reverse
from tests.sample_files import pdf_text

pytestmark = pytest.mark.sqlite


@pytest.fixture
def gone(billed):
    """The customer moved out, a deposit of $1,000.00 was applied, and the other $415.00 was written off."""
    pay(billed, 1, 1000, **{"for": "deposit"})
    move_out_on(billed, 1, "2026-02-01")
    adjust(billed, 1, "write_off", 415)
    return billed


def standing(desk, account=1):
    """The balance, and what is still written off."""
    file = file_of(desk, account)
    return file.balance, written_off(file.entries)


def test_a_corrected_final_bill_recovers_the_write_off_before_anything_is_refunded(gone):
    rebill(gone, 1, 10000)  # $525.00 less.
    assert standing(gone) == (-110_00, 0)
    assert pdfs.issued_page(gone, file_of(gone, 1).headers[-1].id).summary.amount_due == -110
    with pytest.raises(Refusal, match=r"Only \$110\.00"):
        adjust(gone, 1, "refund", 525)
    adjust(gone, 1, "refund", 110)
    assert (standing(gone), is_sound(gone)) == ((0, 0), True)


@pytest.mark.parametrize(("amount", "then"), [(50, (0, 365_00)), (415, (0, 0)), (500, (-85_00, 0))])
def test_a_payment_after_a_write_off_is_a_recovery(gone, amount, then):
    payment = pay(gone, 1, amount)
    assert standing(gone) == then
    assert f"recovered ${min(amount, 415)}.00" in pdf_text(receipts.receipt(gone, payment.id).pdf)


def test_a_returned_check_recovers_nothing(gone):
    first, _ = pay(gone, 1, 300, "check"), pay(gone, 1, 200)
    reverse(gone, 1, first.id)
    assert (standing(gone), is_sound(gone)) == ((0, 215_00), True)
    clock.go_to("2026-03-01")
    assert post_late_charges(gone) == []


def test_every_kind_of_credit_recovers_it(gone, tmp_path):
    adjust(gone, 1, "credit", 10)
    pay(gone, other := open_account(gone), 20)
    adjust(gone, other, "move_balance", 20, to=(number := file_of(gone, 1).account.number))
    take_in(gone, tmp_path / "payments.csv", f"Account,Date,Amount,Method\n{number},2026-02-02,40,cash\n")
    assert standing(gone) == (0, 345_00)


def test_canceling_the_bill_leaves_no_written_off_debt_to_refund(billed):
    adjust(billed, 1, "write_off", 1415)
    cancel(billed, 1, 1)
    assert standing(billed) == (0, 0)


def test_a_payment_recovers_a_partial_write_off_first_but_a_transfer_does_not(billed):
    adjust(billed, 1, "write_off", 415)
    adjust(billed, 1, "move_balance", 400, to=file_of(billed, open_account(billed)).account.number)
    assert standing(billed) == (600_00, 415_00)
    pay(billed, 1, 500)
    assert standing(billed) == (515_00, 0)


def test_a_payment_recovers_a_write_off_ahead_of_a_newer_bill(billed):
    adjust(billed, 1, "write_off", 1415)
    clock.go_to("2026-03-02")
    bill_month(billed, 1, "2026-02", kwh=20000, kw=70)
    pay(billed, 1, 1425)
    assert standing(billed) == (1405_00, 0)


def test_a_deposit_is_not_refunded_over_a_write_off(billed):
    pay(billed, 1, 500, **{"for": "deposit"})
    adjust(billed, 1, "write_off", 415)
    with pytest.raises(Refusal, match=r"Only \$85\.00 .* \$415\.00 that was written off"):
        adjust(billed, 1, "refund_deposit", 500)


def test_neither_a_recovery_nor_a_recovered_write_off_is_reversed_by_itself(gone):
    write_off, payment = file_of(gone, 1).entries[-1], pay(gone, 1, 50)
    for entry_id, says in ((write_off.id, "has been recovered"), (payment.id + 1, "follows from a payment")):
        with pytest.raises(Refusal, match=says):
            reverse(gone, 1, entry_id, "reversal")
    reverse(gone, 1, payment.id, "reversal")
    reverse(gone, 1, write_off.id, "reversal")
    assert standing(gone) == (415_00, 0)
