"""What a row means, where a comma, a mark or another column could change it."""

from decimal import Decimal

import pytest

from edmond_desk.readers.faults import FaultyFile
from edmond_desk.readers.mapping import IGNORE
from edmond_desk.readers.office.unused_columns import DoubtfulColumn
from edmond_desk.values.refusal import Refusal
from tests.readers.saved_tables import workbook

PAYMENTS = "Account,Date,Amount,Method,Reference\n"
CUSTOMERS = "Account,Name,Meter,"
HISTORY = "Account,From,To,kWh,"


def figures(found, field="amount"):
    return [str(getattr(row, field)) for row in found.rows]


@pytest.mark.parametrize(
    ("text", "column", "amount"),
    [
        (PAYMENTS + "1,1/2/26,1,822.80,Check", "Amount", "1,822.80"),
        (PAYMENTS + "1,1/2/26,1,822.80,Check,2040", "Amount", "1,822.80"),
        (PAYMENTS + "1,1/2/26,$1,500,Cash", "Amount", "$1,500"),
        (PAYMENTS + "1,1/2/26,1,234,567.8", "Amount", "1,234,567.8"),
        (PAYMENTS + "1,1/2/26,(1,822.80),NSF", "Amount", "(1,822.80)"),
        ("Account,Date,Amount,Reference\n1,1/2/26,2,000", "Amount", "2,000"),
        ("Account,Date,Amount,Reference\n1,1/2/26,2,500", "Amount", "2,500"),
        ("Account,Date,Amount,Reference,Method\n2,1/2/26,9.50,101,Check\n1,1/2/26,2,500,Check", "Amount", "2,500"),
        ("Account,Date,Amount,Reference\n2,1/2/26,9.50\n1,1/2/26,1,250", "Amount", "1,250"),
        ("Account,Date,Amount,Teller\n1,1/2/26,1,822.80", "Amount", "1,822.80"),
        ("Account,Date,Owed,Amount,Method\n1,1/2/26,1,822.80,50.00", "Owed", "1,822.80"),
        (CUSTOMERS + "Balance,Deposit\n1,Ann,M1,1,822.80", "Balance", "1,822.80"),
        (CUSTOMERS + "Balance,Deposit\n1,Ann,M1,-1,822.80,", "Balance", "-1,822.80"),
        (CUSTOMERS + "Balance,Deposit,Note\n1,Ann,M1,5.00,1,500.00", "Deposit", "1,500.00"),
        (HISTORY + "Amount,Rate\n1,1/5/26,2/5/26,900,1,308.35", "Amount", "1,308.35"),
        (HISTORY + "Amount\n1,1/5/26,2/5/26,9,200,308.35", "kWh", "9,200 or 200,308.35"),
    ],
)
def test_a_comma_that_splits_an_amount_is_named(read, text, column, amount):
    with pytest.raises(FaultyFile) as refused:
        read(text)
    (fault,) = refused.value.faults
    assert (fault.column, fault.message.startswith(f"The comma in {amount} seems")) == (column, True)


def test_whole_dollars_beside_a_three_digit_value_are_not_taken_for_a_split(read):
    assert figures(read("Account,Date,Amount,Reference\n2,1/2/26,9.50,7\n1,1/2/26,50,101")) == ["9.50", "50.00"]
    assert figures(read("Account,Date,Batch,Amount\n1,1/2/26,1,822.80")) == ["822.80"]
    text = CUSTOMERS + "Multiplier,Balance,Deposit\n1,Ann,M1,1,822.80,0\n2,Bo,M2,1,45,100.00\n3,Cy,M3,1,30,"
    assert figures(read(text), "balance") == ["822.80", "45.00", "30.00"]


@pytest.mark.parametrize(
    ("heading", "good", "void"),
    [
        ("Voided", "N", "Y"),
        ("Void?", "", "VOID"),
        ("IsDeleted", "0", "1"),
        ("Reversed", "", "1/3/26"),
        ("Cancelled", "false", "TRUE"),
        ("Status", "Posted", "V"),
        ("Status", "", "Returned - NSF"),
        ("Status", "Paid", "Dishonored"),
        ("Status", "Paid", "Stop Payment"),
    ],
)
def test_a_void_payment_is_left_out_and_named(read, heading, good, void):
    found = read(f"Account,Date,Amount,{heading}\n1,1/2/26,50.00,{good}\n2,1/2/26,25.00,{void}\nTotal,,50.00,")
    assert (figures(found), [row.account for row in found.voided]) == (["50.00"], ["2"])
    assert found.warnings == ("A row that is marked as void, canceled or returned is left out. Row 3.",)


def test_a_void_bill_or_read_is_left_out(read):
    assert figures(read(HISTORY + "Amount,Canceled\n1,1/5/26,2/5/26,9,80,Y\n1,1/5/26,2/5/26,8,70,N")) == ["70.00"]
    (row,) = read("Meter,Read Date,kWh Read,Void\nA,1/5/26,99,X\nA,1/5/26,90,").rows
    assert row.registers == {"kwh": 90}


def test_a_void_payment_and_its_reversal_count_together_or_not_at_all(read):
    text = "Account,Date,Amount,Voided\n2,1/2/26,9,N\n1,1/2/26,25,{}\n1,1/3/26,-25,{}\n"
    assert figures(read(text.format("Y", "Y"))) == ["9.00"]
    assert figures(read(text.format("N", "N"))) == ["9.00", "25.00", "-25.00"]
    with pytest.raises(Refusal, match="row 4, Amount: This may take back the voided payment in row 3"):
        read(text.format("Y", "N"))
    with pytest.raises(Refusal, match="row 4, Amount: This negative amount is marked as void"):
        read(text.format("N", "Y"))


@pytest.mark.parametrize(
    ("start", "heading", "harmless", "telling"),
    [
        ("Account,Date,Amount,{}\n1,1/2/26,5,", "Void Date", "", "1/3/26"),
        ("Account,Date,Amount,{}\n1,1/2/26,5,", "NSF", "N", "Y"),
        ("Account,Date,Amount,{}\n1,1/2/26,5,", "Cleared", "Y", "N"),
        ("Account,Date,Amount,{}\n1,1/2/26,5,", "Convenience Fee", "$0.00", "1.50"),
        ("Account,Date,Amount,{}\n1,1/2/26,5,", "Currency", "USD", "CAD"),
        ("Account,Date,Amount,{}\n1,1/2/26,5,", "Sign", "+", "-"),
        ("Account,Date,Amount,{}\n1,1/2/26,5,", "Remarks", "Paid bill at window", "Voided, keyed twice"),
        ("Account,Date,Amount,{}\n1,1/2/26,5,", "Description", "Thank you", "Late fee"),
        ("Account,Date,Amount,{}\n1,1/2/26,5,", "Tran Code", "PMT", "40"),
        ("Account,Date,Amount,{}\n1,1/2/26,5,", "Flag", "", "V"),
        *(
            ("Account,Date,Amount,{}\n1,1/2/26,5,", heading, "N", "Y")
            for heading in ("VD", "Rev", "Rtn", "Backed Out", "Stop Pay", "Dishonored", "Error", "Hold")
        ),
        ("Account,Date,Amount,{}\n1,1/2/26,5,", "Stat", "OK", "V"),
        ("Account,Date,Amount,{}\n1,1/2/26,5,", "Comment", "Night drop", "Entered in error"),
        ("Account,Date,Amount,{}\n1,1/2/26,5,", "Comment", "Night drop", "Insufficient funds"),
        (CUSTOMERS + "Balance,{}\n1,Ann,M1,45.00,", "Ind", "D", "C"),
        (CUSTOMERS + "Balance,{}\n1,Ann,M1,45.00,", "Balance Type", "D", "C"),
        (CUSTOMERS + "Balance,{}\n1,Ann,M1,45.00,", "Credit Balance", "0.00", "12.00"),
        (CUSTOMERS + "Current Balance,{}\n1,Ann,M1,45.00,", "Past Due", "0", "12.00"),
        (CUSTOMERS + "{}\n1,Ann,M1,", "Active", "Y", "N"),
        (CUSTOMERS + "{}\n1,Ann,M1,", "Service", "Electric", "Water"),
        (HISTORY + "{}\n1,1/5/26,2/5/26,9,", "Unit", "kWh", "MWh"),
        ("Meter,Read Date,Reading,{}\nA,1/5/26,9,", "Kind", "kWh", "kW"),
        ("Factor,Month,Value,{}\nfca,2026-01,0.05,", "Unit", "$/kWh", "cents/kWh"),
    ],
)
def test_an_unused_column_that_may_change_a_row_must_be_ignored_on_purpose(read, start, heading, harmless, telling):
    start = start.format(heading)
    assert read(f'{start}"{harmless}"').warnings == (f'Columns not used: "{heading}".',)
    with pytest.raises(DoubtfulColumn, match="in row 2 may change what that row means") as refused:
        read(f'{start}"{telling}"')
    assert refused.value.heading == heading
    assert len(read(f'{start}"{telling}"', columns={heading: IGNORE}).rows) == 1


def test_an_unused_column_is_watched_to_its_last_row_and_can_be_mapped(read):
    text = "Account,Date,Amount,Payer Name,Misc\n" + "1,1/2/26,5,Returned Goods Inc,\n" * 400 + "2,1/2/26,5,,VOID"
    with pytest.raises(DoubtfulColumn, match='"VOID" in row 402'):
        read(text)
    assert len(read(text, columns={"Misc": "voided"}).rows) == 400


@pytest.mark.parametrize(
    ("headings", "credit", "debit"),
    [
        ("Balance", "45.00 CR", "45.00 DR"),
        ("Balance", "$45.00cr", "45.00"),
        ("Balance", "45.00C", "45.00 D"),
        ("Balance", "<45.00>", "45"),
        ("Balance", "CR 45.00", "45.00 Db."),
        ("Balance", "45.00 (CR)", "45 debit"),
        ("Balance,DR/CR", "45.00,CR", "45.00,DR"),
        ("Balance,D/C", "45.00,C", "45.00,"),
        ("Balance,Debit/Credit", "-45.00,Credit", "45.00 DR,Debit"),
    ],
)
def test_a_credit_balance_is_negative_however_it_is_marked(read, headings, credit, debit):
    found = read(f"{CUSTOMERS}{headings}\n1,Ann,M1,{credit}\n2,Bo,M2,{debit}\n")
    assert (figures(found, "balance"), found.warnings) == (["-45.00", "45.00"], ())


def test_a_credit_is_a_payment_a_deposit_held_or_a_negative_bill(read):
    assert figures(read(PAYMENTS + "1,1/2/26,1822.80 CR,Check,2040\n2,1/2/26,50.00 CR,Cash,")) == ["1822.80", "50.00"]
    assert figures(read("Account,Date,Amount,Type\n1,1/2/26,50.00,CR")) == ["50.00"]
    assert figures(read("Account,Date,Amount,Method\n1,1/2/26,50.00,Debit")) == ["50.00"]
    (row,) = read(CUSTOMERS + "Balance,DR/CR,Deposit\n1,Ann,M1,45.00,DR,100.00 CR").rows
    assert (row.balance, row.deposit) == (45, 100)
    assert figures(read(HISTORY + "Amount,DR/CR\n1,1/5/26,2/5/26,9,12.50,CR")) == ["-12.50"]


@pytest.mark.parametrize(
    ("text", "says"),
    [
        (CUSTOMERS + "Balance,DR/CR\n1,Ann,M1,-45.00,DR", "The minus says that this is a credit"),
        (CUSTOMERS + "Balance,DR/CR\n1,Ann,M1,45.00 CR,DR", "marked CR, but the row is marked DR"),
        (CUSTOMERS + "Balance,DR/CR\n1,Ann,M1,45.00,Z", "neither a debit nor a credit"),
        (CUSTOMERS + "Deposit\n1,Ann,M1,45.00 DR", "If it is owed, count it in the balance"),
        (PAYMENTS + "1,1/2/26,50 CR,,\n1,1/3/26,20 DR,,", "row 3, Amount: .* could be a payment, a payment taken back"),
        ("Account,Date,Amount,Type\n1,1/2/26,50,Credit\n1,1/3/26,20,Debit", "row 3, Amount: .* could be a payment"),
        (PAYMENTS + "1,1/2/26,50 CR,,\n1,1/3/26,20,,", "marked CR and the one in row 3 is not"),
        (PAYMENTS + "1,1/2/26,-50,,\n2,1/2/26,-9,,\n1,1/3/26,20,,", "Most amounts in this file are negative"),
        ("Account,Date,Amount,Type\n1,1/2/26,50,PMT\n1,1/3/26,50,BL", "row 3, Type: .* does not say that this is a"),
        (PAYMENTS + "1,1/2/26,50,RTN,", "write its amount with a minus"),
        (PAYMENTS + "1,1/2/26,50,Check,Stop payment", "write its amount with a minus"),
        (PAYMENTS + "1,1/2/26,50,Dishonored check,", "write its amount with a minus"),
        (PAYMENTS + "1,1/2/26,50,Late Fee,", "is not a payment"),
        (PAYMENTS + "1,1/2/26,50,NSF Return,", "write its amount with a minus"),
        (PAYMENTS + "1,1/2/26,50,Check,VOID", 'Reference: "VOID" says that this is not a payment'),
        (PAYMENTS + "1,1/2/26,50,Card,4111 1111 1111 1111", "Clear the cell, and keep the row"),
        ("Account,Date,Amount,Status\n1,1/2/26,50,Pending", "does not say whether the payment counts"),
        ("Account,Date,Amount,Trans Type\n1,1/2/26,50,BL", "does not say that this is a payment"),
        ("Account,Date,Amount,Voided\n1,1/2/26,50,Y", "no rows to import. A row that is marked as void"),
        (HISTORY + "Amount\n1,1/5/26,2/5/26,-90,5", "goes in a column of its own, Received kWh"),
        (HISTORY + "Amount\n1,1/5/26,2/5/26,90,5\n1,1/5/26,2/5/26,80,5", "for two meters, add them into one row"),
        ("Factor,Month,Value\nfca,2026-01,0.4¢", "Enter a price in dollars"),
    ],
)
def test_what_could_go_either_way_is_refused_with_advice_for_each(read, text, says):
    with pytest.raises(Refusal, match=says):
        read(text)


def test_a_file_of_nothing_but_labeled_reversals_is_read(read):
    assert figures(read(PAYMENTS + "1,1/2/26,-50,Reversal,")) == ["-50.00"]


def test_null_is_a_family_name(read):
    found = read("Account,First Name,Last Name,Meter,Phone\n1,ANN,NULL,M1,NULL\n2,NULL,ACME,M2,\n3,Nan,None,M3,")
    assert [(row.name, row.phone) for row in found.rows] == [("ANN NULL", ""), ("ACME", ""), ("Nan None", "")]
    assert [text[-6:] for text in found.warnings] == ["Row 2.", "Row 3."]
    assert figures(read("Account,Name,Meter\n1,NULL,M1\n2,Bo,M2\n2,NULL,M3"), "name")[:2] == ["NULL", "Bo"]


@pytest.mark.parametrize(
    ("written", "read_as"),
    [
        (["1.0410.01", "res-7"], ["1.0410.01", "RES-7"]),
        (["1001.00", "1001.10"], ["1001.00", "1001.10"]),
        (["1001.00"], ["1001.00"]),
        (["12.0", "12.1"], ["12.0", "12.1"]),
        (["4100.0", "4107.0"], ["4100", "4107"]),
    ],
)
def test_account_numbers_keep_their_dots(read, written, read_as):
    assert figures(read(PAYMENTS + "".join(f"{number},1/2/26,5,,\n" for number in written)), "account") == read_as


def test_a_workbook_s_marks_and_voids_are_read_too(read):
    rows = [
        ["Account", "Date", "Amount", "DR/CR", "Void"],
        [1, "1/2/26", 1822.8, "CR", False],
        [2, "1/2/26", 5, "CR", True],
    ]
    assert [row.amount for row in read(workbook({"S": rows})).rows] == [Decimal("1822.80")]


def test_a_word_typed_beside_the_table_is_not_missed(read):
    rows = [["Account", "Date", "Amount"], [1, "1/2/26", 5, None, "see Ann"], [2, "1/2/26", 5, None, "VOID"]]
    with pytest.raises(Refusal, match='Row 3 has "VOID" beyond its last column'):
        read(workbook({"S": rows}))
    with pytest.raises(DoubtfulColumn, match='"VOID" in row 402'):
        read("Account,Date,Amount,\n" + "1,1/2/26,5,\n" * 400 + "2,1/2/26,5,VOID")


def test_everyday_extra_columns_only_draw_a_warning(read):
    extras = {
        "Salutation": "Dr.",
        "Auto Debit": "Y",
        "Sign Up Date": "1/2/20",
        "Credit Score": "700",
        "Duplicate Bill": "Y",
    }
    found = read(f"{CUSTOMERS}{','.join(extras)}\n1,Ann,M1,{','.join(extras.values())}")
    assert found.outlines[0].unused == list(extras)


def test_dotted_account_numbers_that_a_workbook_holds_as_figures_are_warned_of(read):
    (warning,) = read(workbook({"S": [["Account", "Name", "Meter"], [1001.1, "Ann", "M1"]]})).warnings
    assert "1001.10 is read as 1001.1" in warning
