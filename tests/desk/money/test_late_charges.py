import lzma
from datetime import date
from decimal import Decimal
from itertools import permutations

import pytest

from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.money import late_charges
from edmond_desk.ledger import aging
from edmond_desk.ledger.postings import Book, balance
from edmond_desk.values.office.utility import LateBase
from tests import account_forms
from tests.case_bills import months
from tests.conftest import clock
from tests.desk_tasks import bill_month, file_of, is_sound, open_account, pay, set_factors, set_terms
from tests.money_forms import add_fee, adjust, import_balances, move_out_on, post_late_charges, rebill, reverse
from tests.releases.keep import FOLDER

pytestmark = pytest.mark.sqlite


def charge_late(desk, day):
    clock.go_to(day)
    return post_late_charges(desk)


def charged(desk, account=1):
    return -balance(file_of(desk, account).entries, Book.LATE)


@pytest.mark.parametrize(
    ("amount", "received", "cents"), [(1415, "2/22/26", []), (415, "2/22/26", [15_00]), (1415, "2/23/26", [21_23])]
)
def test_a_late_charge_goes_by_what_had_come_by_the_due_date(billed, amount, received, cents):
    clock.go_to("2026-02-25")
    pay(billed, 1, amount, received=received)
    assert (charge_late(billed, "2026-02-25"), charge_late(billed, "2026-02-26")) == (cents, [])


def test_working_days_skip_weekends_and_holidays(desk):
    set_terms(desk, working_days="true", due_days="10")
    assert bill_month(desk, open_account(desk), "2026-01", kwh=1, kw=1).due_on == date(2027, 1, 5)


def test_an_exempt_account_is_skipped_and_counted(billed):
    account_forms.edit_account(billed, 1, {"late_exempt": "true", "reason": "School"})
    assert charge_late(billed, "2026-02-23") == []
    assert late_charges.preview_late_charges(billed).exempt_bills == 1


def test_a_payment_after_the_preview_takes_its_charge_out_of_the_batch(billed):
    clock.go_to("2026-02-23")
    seen = late_charges.PostLateCharges(late_charges.preview_late_charges(billed).charges)
    pay(billed, 1, 1415, received="2/20/26")
    assert late_charges.post_late_charges(billed, seen) == late_charges.LateChargesPosted(0, 0, left_out=1)


@pytest.mark.parametrize(("base", "cents"), [("bill", [21_23, 21_23]), ("balance", [42_45])])
def test_bills_that_fall_due_together_are_each_charged_on_once(desk, base, cents):
    set_terms(desk, late_percent="1.5", late_base=base)
    account = open_account(desk)
    for name in months("2026-01", 2):
        bill_month(desk, account, name, kwh=20000, kw=70)
    assert charge_late(desk, "2027-01-10") == cents


@pytest.mark.parametrize(("base", "cents"), [("bill", 21_23), ("balance", 43_14)])
def test_earlier_bills_penalties_and_fees_are_charged_on_only_by_choice(billed, base, cents):
    assert billed.utility().late_base == LateBase.BILL
    set_terms(billed, late_base=base)
    charge_late(billed, "2026-02-23")
    adjust(billed, 1, "fee", **{"fee.": str(add_fee(billed, "Trip", 25).id)})
    clock.go_to("2026-03-02")
    page = bill_month(billed, 1, "2026-02", kwh=20000, kw=70)
    assert charge_late(billed, "2026-03-23") == [cents]  # Of 1,415.00, or of 2 × 1,415.00 + 21.23 + 25.00.
    assert page.late_amount * 100 == file_of(billed, 1).balance


def test_a_schedules_own_terms_come_before_the_setting(desk):
    facts = {"service_level": "5", "enrolled": "2020-01", "previous_tariff": "edmond/GS-TOU"}
    account, total = open_account(desk, "oge/PM-TOU", registers=("kwh", "on_peak_kwh"), facts=facts), 0
    for name in months("2026-01", 2):
        clock.go_to(name.plus(1).first_day)
        total += bill_month(desk, account, name, kwh=20000, on_peak_kwh=0).bill.total
    assert charge_late(desk, "2026-03-23")[-1] == round(total * Decimal("1.5"))


@pytest.mark.parametrize(
    ("base", "paid", "first", "second"),
    [
        ("bill", 1415, [], [21_23]),
        ("balance", 1415, [], [21_23]),
        ("bill", 415, [15_00], [21_23]),
        ("balance", 415, [15_00], [36_45]),
        ("balance", "1588.69", [], [21_23]),
        ("balance_with_opening", 1415, [2_61], [23_87]),
    ],
)
def test_a_balance_from_the_old_system_draws_no_late_charge(desk, tmp_path, base, paid, first, second):
    clock.go_to("2026-01-05")
    set_terms(desk, late_percent="1.5", late_base=base)
    import_balances(desk, tmp_path, "173.69")
    clock.go_to("2026-02-02")
    bill_month(desk, 1, "2026-01", kwh=20000, kw=70)
    pay(desk, 1, paid)
    assert charge_late(desk, "2026-02-23") == first
    clock.go_to("2026-03-02")
    page = bill_month(desk, 1, "2026-02", kwh=20000, kw=70)
    assert charge_late(desk, "2026-03-23") == second
    assert page.late_amount * 100 == file_of(desk, 1).balance


def test_an_old_balance_draws_none_on_the_account_that_it_is_transferred_to(desk, tmp_path):
    clock.go_to("2026-02-02")
    set_terms(desk, late_percent="1.5")
    import_balances(desk, tmp_path, "173.69", "0")
    adjust(desk, 1, "move_balance", "173.69", to="2")
    bill_month(desk, 2, "2026-01", kwh=20000, kw=70)
    pay(desk, 2, 1415)
    assert charge_late(desk, "2026-02-23") == []


ORDERS = [order for order in permutations(("pay", "return", "rebill")) if order.index("pay") < order.index("return")]


@pytest.mark.parametrize("order", ORDERS, ids="-".join)
@pytest.mark.parametrize("keyed_on", ["2026-02-10", "2026-02-25"])
def test_the_order_of_a_payment_its_return_and_a_rebill_makes_no_difference(billed, order, keyed_on):
    clock.go_to(keyed_on)
    for step in order:
        if step == "pay":
            check = pay(billed, 1, 1415, "check", received="2/10/26")
        elif step == "return":
            reverse(billed, 1, check.id)
        else:
            rebill(billed, 1, 10000)
        post_late_charges(billed)
    charge_late(billed, "2026-03-05")
    assert (charged(billed), is_sound(billed)) == (13_35, True)  # Of $890.00.


def test_a_bill_that_a_check_had_paid_ahead_is_late_once_the_check_is_returned(billed):
    check = pay(billed, 1, 2830, "check")
    clock.go_to("2026-03-02")
    assert bill_month(billed, 1, "2026-02", kwh=20000, kw=70).due_on is None
    reverse(billed, 1, check.id)
    assert charge_late(billed, "2026-03-23") == [21_23, 21_23]


@pytest.mark.parametrize(("waived", "owed"), [(False, 890_00 + 13_35), (True, 890_00)])
def test_a_correction_carries_to_the_late_charge_unless_it_was_waived(billed, waived, owed):
    charge_late(billed, "2026-02-23")
    if waived:
        reverse(billed, 1, file_of(billed, 1).entries[-1].id, "waiver")
    rebill(billed, 1, 10000)
    assert charge_late(billed, "2026-03-30") == []
    assert file_of(billed, 1).balance == owed
    assert is_sound(billed)


def test_a_customer_who_paid_what_was_asked_is_not_late_with_what_a_correction_adds(billed):
    pay(billed, 1, 1415)
    clock.go_to("2026-02-25")
    rebill(billed, 1, 30000)
    assert charge_late(billed, "2026-02-26") == charge_late(billed, "2026-04-01") == []


def test_what_a_correction_adds_is_not_old(billed):
    pay(billed, 1, 1000)
    clock.go_to("2026-04-01")
    rebill(billed, 1, 30000)
    assert aging.aged(file_of(billed, 1).entries, billed.today()) == [525_00, 0, 415_00, 0, 0]


def test_a_late_charge_follows_a_payment_that_comes_to_light_or_bounces(billed):
    charge_late(billed, "2026-02-23")
    check = pay(billed, 1, 1315, "check", received="2/21/26")
    assert file_of(billed, 1).balance == 101_50
    reverse(billed, 1, check.id)
    assert (file_of(billed, 1).balance, charge_late(billed, "2026-02-24"), is_sound(billed)) == (1436_23, [], True)


@pytest.mark.parametrize(("base", "cents"), [("bill", [21_23, 75, 21_23]), ("balance", [21_98, 21_23])])
def test_a_final_bill_neither_doubles_nor_escapes_a_late_charge(billed, base, cents):
    other = open_account(billed)
    bill_month(billed, other, "2026-01", kwh=20000, kw=70)
    set_terms(billed, late_base=base)
    clock.go_to("2026-02-03")
    set_factors(billed, "2026-02")
    move_out_on(billed, 1, "2026-02-03", kwh=0, kw=0)  # Its final bill is $50.00.
    clock.go_to("2026-02-25")
    move_out_on(billed, other, "2026-02-01")
    assert charge_late(billed, "2026-02-26") == cents


def test_a_utility_from_the_first_release_goes_on_charging_on_the_whole_balance(tmp_path):
    (path := tmp_path / "kept.db").write_bytes(lzma.decompress((FOLDER / "0001" / "utility.sqlite.xz").read_bytes()))
    with Desk.unsigned(path) as desk:
        assert desk.utility().late_base == LateBase.BALANCE
