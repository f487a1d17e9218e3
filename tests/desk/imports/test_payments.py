"""A payments file."""

import pytest

from tests.conftest import SHARED, needs_shared
from tests.desk.imports.files import PAYMENTS, customers, undo
from tests.desk_tasks import file_of, move_in, open_account, pay, take_in


def test_payments_on_record_are_not_posted_again(desk, file, refused):
    account = open_account(desk)
    pay(desk, account, 75, "check")
    text = "Account,Date,Amount,Method,Reference\n0000001,12/18/26,75,Check,1040\n" + "0000001,12/1/26,20,Cash,\n" * 2
    assert [take_in(desk, file, text).added for _ in range(2)] == [2, 0]
    undo(desk, 1)
    assert (file_of(desk, account).balance, take_in(desk, file).added, file_of(desk, account).balance) == (
        -75_00,
        2,
        -115_00,
    )
    assert "card number" in refused("Account,Date,Amount,Reference\n0000001,12/2/26,5,4111111111111111\n")
    assert "Most amounts" in refused("Account,Date,Amount\n0000001,12/2/26,-5\n")


def test_a_ledger_s_other_entries_are_refused_and_void_payments_left_out(desk, bring, refused):
    bring(customers({}))
    others = ("Bill", "Late Fee", "NSF Return", "Deposit", "Refund", "Adjustment", "VOID", "Reversal", "Penalty")
    message = refused(PAYMENTS + "".join(f"1,1/18/26,50,{entry},\n" for entry in others))
    assert message.count("is not a payment") == len(others)
    assert "Type: " in refused("Account,Date,Amount,Method,Type\n1,1/18/26,50,Check,Deposit\n")
    assert bring("Account,Date,Amount,Status\n1,1/17/26,50,Returned\n1,1/19/26,7,Posted\n").added == 1
    true = ("50,Direct Deposit", "50,Online Bill Pay", "50,Funds Transfer", "-50,NSF")
    bring(PAYMENTS + "".join(f"1,1/18/26,{entry},\n" for entry in true))
    assert file_of(desk, 1).balance == -107_00


def test_payments_from_before_the_last_old_bill_are_in_the_balance_already(desk, bring):
    move_in(desk, "customers", "history")
    counts = bring(PAYMENTS + "0004100,12/18/25,1809.21,Check,1002\n0004100,1/18/26,1506.90,Check,1040\n")
    assert (counts.added, file_of(desk, 1).balance) == (1, 0)
    assert counts.warnings[0].endswith("the balance counts it already. Row 2.")


@pytest.mark.parametrize("as_of", ["12/15/26", "12/20/26"])
def test_payments_from_before_the_balance_date_are_left_out_even_of_a_zero_balance(desk, bring, as_of):
    owing = {"Balance": "30", "Balance Date": as_of}
    bring(customers(owing, owing | {"Account": "2", "Meter": "M2", "Balance": "0"}))
    counts = bring(PAYMENTS + f"1,12/10/26,80,Cash,\n2,12/10/26,80,Cash,\n1,{as_of},30,Cash,\n")
    assert [file_of(desk, key).balance for key in (1, 2)] == [0, 0]
    assert [warning.rpartition(". ")[2] for warning in counts.warnings] == ["Rows 2 and 3.", "Row 4."]


@pytest.mark.parametrize(
    ("first", "second", "added", "says"),
    [
        ("1/18/26,20,Check,501", "1/25/26,20,Check,0501", 0, ""),
        ("1/18/26,20,Check,501", "1/18/26,20,,501", 0, ""),
        ("1/18/26,20,Check,501", "2/18/26,20,Check,501", 1, "more than a week apart"),
        ("1/18/26,20,Check,0", "1/20/26,20,Check,0", 1, ""),
        ("1/18/26,20,Check,0", "1/18/26,25,Check,0", 1, ""),
        ("1/18/26,20,Check,501", "1/18/26,20,,", 1, "with another reference"),
    ],
)
def test_a_payment_is_known_again_by_its_day_or_its_check_number(bring, first, second, added, says):
    bring(customers({}))
    bring(f"{PAYMENTS}1,{first}\n")
    counts = bring(f"{PAYMENTS}1,{second}\n")
    assert (counts.added, [says in warning for warning in counts.warnings]) == (added, [True] * bool(says))


def test_a_void_payment_is_not_posted_and_one_that_was_is_pointed_out(desk, bring):
    bring(customers({}))
    text = "Account,Date,Amount,Reference,Voided\n1,1/18/26,50,7,N\n1,1/19/26,25,8,{}\n9,1/19/26,5,9,Y\n"
    assert (bring(text.format("Y")).warnings, file_of(desk, 1).balance) == ((), -50_00)
    bring(text.format("N"))
    assert bring(text.format("Y")).warnings == (
        "A payment that the file marks as void is on the account's ledger. Reverse it there. Row 3.",
    )


def test_a_number_whose_zeros_a_spreadsheet_dropped_finds_the_one_account_that_fits(desk, bring, refused):
    numbers = ("0410.10", "0410.01", "77.00", "077")
    bring(customers(*({"Account": number, "Meter": f"M{at}"} for at, number in enumerate(numbers))))
    assert "zeros after its dot" in bring(PAYMENTS + "410.1,1/18/26,5,,\n410.01,1/18/26,7,,\n").warnings[0]
    assert [file_of(desk, key).balance for key in (1, 2)] == [-5_00, -7_00]
    assert "77 could be account" in refused(PAYMENTS + "77,1/18/26,5,,\n")


@needs_shared
@pytest.mark.sqlite
@pytest.mark.parametrize(
    ("name", "paid"),
    [
        ("pay-voided-column.csv", (0, 50_00)),
        ("pay-all-cr.csv", (1822_80, 50_00)),
        ("pay-page-titles.csv", (100_00, 50_00)),
        ("pay-html.xls", (100_00, 0)),
    ],
)
def test_files_that_the_first_release_got_wrong_post_what_was_paid(desk, name, paid):
    move_in(desk, "customers")
    take_in(desk, SHARED / "faults" / "office" / name)
    assert (1506_90 - file_of(desk, 1).balance, 967_23 - file_of(desk, 3).balance) == paid
