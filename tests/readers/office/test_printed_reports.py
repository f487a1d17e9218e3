"""A report that was laid out for paper, and then saved as a table or a web page."""

import pytest

from edmond_desk.values.refusal import Refusal

HEADINGS = "Account,Date,Amount,Method,Reference"
FIRST, SECOND = "0004100,12/20/26,100.00,Check,2040", "0004114,12/20/26,50.00,Cash,"
BOTH = [("0004100", 100), ("0004114", 50)]


def paid(found):
    return [(row.account, row.amount) for row in found.rows]


@pytest.mark.parametrize(
    ("top", "between", "foot"),
    [
        ("Payment Register,,,,Page 1", f"\nPayment Register,,,,Page 2\n{HEADINGS}", ""),
        ("Payment Register,,,,Page 1", "Payment Register,,,,Page 2", ""),
        (
            "UB410,Payment Register,12/20/26,09:30,Page 1",
            f"UB410,Payment Register,12/20/26,09:31,Page 2\n{HEADINGS}",
            "",
        ),
        ("12/20/26,,Register,,\n,,City of Example,,", f"\f12/20/26,,Register,,\n,,City of Example,,\n{HEADINGS}", ""),
        ("Register,Page,1", f"Register,Page,2\n{HEADINGS}", ""),
        ("", f",,,,Page 1 of 2\nContinued on next page\n{HEADINGS}", ",,,,Page 2 of 2"),
        ("", f"CITY OF EXAMPLE,PAYMENT REGISTER,12/20/26,10:31,PAGE 2\n{HEADINGS}", "2 payments,,150.00,,"),
        ("", f"Carried forward,,100.00,,\n{HEADINGS}\nBrought forward,,100.00,,", ""),
        ("", "-------,--------,------,------,---------", ",,========,,"),
        ("", ",,------,,\n,,100.00,,", ",,50.00,,\n,,150.00,,"),
        ("", "Total for 12/20/26,,100.00,,", "Daily Total,12/20/26,50.00,,\n** Grand Total **,,150.00 CR,,"),
        ("", ",Batch 12 total:,100.00,1 item,", "Count: 2,,,,\nReport Totals,,150.00,,"),
        ("", "0004100 Total,,100.00,,", "0004114 Total,,50.00,,\nGrand Total,,150.00,,"),
    ],
)
def test_titles_rules_and_totals_are_passed_over(read, top, between, foot):
    found = read("\n".join([top, HEADINGS, FIRST, between, SECOND, foot]))
    assert (paid(found), found.warnings) == (BOTH, ())


def test_a_note_among_the_rows_is_left_out_and_named(read):
    found = read("\n".join([HEADINGS, "Batch no. 12", FIRST, "Received by mail", SECOND, "*** End of report ***"]))
    assert paid(found) == BOTH
    assert found.warnings == ('Notes and titles, such as "Batch no. 12", are left out. Rows 2, 4 and 6.',)


@pytest.mark.parametrize(
    ("lines", "says"),
    [
        ([HEADINGS, FIRST, "Voided Payments", SECOND], 'row 3: The title "Voided Payments" changes'),
        ([HEADINGS, FIRST, "RETURNED CHECKS", HEADINGS, SECOND], "row 3: The title"),
        (["Voided Payment Register", HEADINGS, FIRST], "row 1: The title"),
        ([HEADINGS, FIRST, ",12/20/26,25.00,Cash,", HEADINGS, SECOND], "row 3, Account: This is blank"),
        ([HEADINGS, FIRST, ",,25.00,,", SECOND], "row 3, Account: This is blank"),
        (["Account,Name,Address,Meter", "1,Ann,1 Elm,M1", ",Total Wine,2 Elm,M2"], "row 3, Account: This is blank"),
        (["Account,Name,Address,Meter", "1,Ann,1 Elm,M1", ",,Suite 4,", "2,Bo,2 Elm,M2"], "row 3, Account"),
    ],
)
def test_a_line_that_may_matter_is_never_passed_over(read, lines, says):
    with pytest.raises(Refusal, match=says):
        read("\n".join(lines))


def test_a_summary_under_the_total_is_left_out_and_a_total_s_own_comma_is_allowed_for(read):
    found = read(
        "\n".join(
            [HEADINGS, "0004100,12/20/26,1100.00,,", SECOND, "Total,,1,150.00,", "Cash,,50.00,,", "Check,,1100.00,,"]
        )
    )
    assert found.warnings == ('Notes and titles, such as "Cash, 50.00", are left out. Rows 5 and 6.',)


def test_names_that_sound_like_totals_are_kept(read):
    assert read("Account,Name,Meter\nSUM-001,Total Wine,M1\nCOUNTY,Page 2 Books,M2").rows[1].account == "COUNTY"
    assert read("Factor,Month,Value\nTotal fuel cost,Jan 2026,0.01").rows[0].factor == "Total fuel cost"


def test_a_web_page_saved_as_a_workbook_is_read(read):
    page = """<!DOCTYPE html><html><head><style>td {color: red}</style></head><body>
    <table><tr><td colspan=4>Payment Register<tr><th>Teller<th>Account<th>Date<th>Amount<br>Paid
    <tr><td rowspan=2>A &amp; B<td><b>0004100</b></td><td>12/20/26<td>&nbsp;$100.00
    <tr><td>0004114<td>12/20/26<td>50.00</table>
    <table><tr><td>Teller<td>Account<td>Date<td>Amount Paid<tr><td colspan="3">Total<td>150.00</table>"""
    found = read(page)
    assert (paid(found), found.warnings) == (BOTH, ('Columns not used: "Teller".',))
    with pytest.raises(Refusal, match="ends in the middle"):
        read(page.partition("50.00")[0])


@pytest.mark.parametrize(
    "text",
    [
        '<?xml version="1.0"?>\n<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"></Workbook>',
        "MIME-Version: 1.0\nX-Document-Type: Workbook\n",
        '<html><frameset><frame src="book_files/sheet001.htm"></frameset></html>',
    ],
)
def test_other_exports_under_a_workbook_s_name_say_how_to_save_them(read, text):
    with pytest.raises(Refusal, match=r"as an Excel workbook \(.xlsx\)"):
        read(text)
