import csv
import re
from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest

from edmond_desk.desk.imports.templates import template_for
from edmond_desk.documents.spreadsheet import as_csv, as_xlsx
from edmond_desk.readers.faults import FaultyFile
from edmond_desk.readers.mapping import IGNORE, NotUnderstood
from edmond_desk.readers.office.fields import FIELDS
from edmond_desk.readers.office.plain import plain_rows
from edmond_desk.readers.recognition import fields_on_offer
from edmond_desk.values.refusal import Refusal
from tests.readers.saved_tables import delimited, workbook

FIGURES = re.compile(r"Balance|Deposit|Amount|Value|Multiplier|.*k[WV].*")
PAYMENTS = "Account,Date,Amount,Reference\n"


def table(kind):
    with (Path(__file__).parents[2] / "office_files" / f"{kind}.csv").open(encoding="utf-8") as file:
        return list(csv.reader(file))


def changed(rows, figure=str, day=str):
    def cell(heading, text):
        if text and FIGURES.fullmatch(heading):
            return figure(Decimal(text))
        return day(date.fromisoformat(text)) if re.fullmatch(r"\d{4}-\d\d-\d\d", text) else text

    return [rows[0], *([cell(*pair) for pair in zip(rows[0], row, strict=True)] for row in rows[1:])]


def accounting(value):
    return f"(${-value:,})" if value < 0 else f"${value:,}"


def european(value):
    return f"{value:,}".translate(str.maketrans(",.", ".,"))


WAYS = {
    "Windows": lambda rows: delimited(rows, ending="\r\n", encoding="utf-8-sig"),
    "old Mac": lambda rows: delimited(rows, "|", "\r"),
    "Unicode text": lambda rows: delimited(rows, "\t", "\r\n", "utf-16"),
    "decimal commas": lambda rows: delimited(changed(rows, european), ";"),
    "accounting": lambda rows: delimited(changed(rows, accounting, lambda day: f"{day.month}/{day.day}/{day:%y}")),
    "serial dates": lambda rows: delimited(changed(rows, day=lambda day: (day - date(1899, 12, 30)).days)),
    "named months": lambda rows: delimited(changed(rows, day=lambda day: f"{day:%d-%b-%Y} 12:00:00 AM")),
    "case and spaces": lambda rows: delimited(
        [[cell.upper().replace(" ", "_") for cell in rows[0]], *([f" {cell} " for cell in row] for row in rows[1:])]
    ),
    "report": lambda rows: delimited(
        [
            ["Town of Example"],
            [],
            *rows[:3],
            [""] * 4,
            ["Page 2"],
            rows[0],
            *rows[3:],
            ["Total", ""],
            ["Printed 1/2/26", "by Ann"],
        ]
    ),
    "reversed columns": lambda rows: delimited(row[::-1] for row in rows),
    "xlsx": lambda rows: workbook({"Notes": [["From the old system"]], "Data": changed(rows, float, lambda day: day)}),
    "two sheets": lambda rows: workbook({"A": rows[:2], "B": [rows[0], *rows[2:]], "Old": rows}, hidden=["Old"]),
}


@pytest.mark.parametrize("kind", FIELDS)
def test_each_kind_reads_as_it_is_written(read, kind):
    headings, *rows = table(kind)
    found = read(delimited([headings, *rows]))
    assert (found.kind, found.warnings, [row.row for row in found.rows]) == (kind, (), list(range(2, len(rows) + 2)))
    for got, row in zip(plain_rows(found), rows, strict=True):
        assert list(got) == [re.sub(r"\W", "_", heading.lower()) for heading in headings]
        for heading, value, text in zip(headings, got.values(), row, strict=True):
            text = f"****{text[-4:]}" if heading == "Bank Account" else text
            assert Decimal(value) == Decimal(text) if text and FIGURES.fullmatch(heading) else value == (text or None)


@pytest.mark.parametrize("way", WAYS)
def test_every_kind_reads_the_same_however_it_was_saved(read, way):
    for kind in FIELDS:
        rows = table(kind)[:14]
        assert list(plain_rows(read(WAYS[way](rows)))) == list(plain_rows(read(delimited(rows)))), kind


@pytest.mark.parametrize(
    ("kind", "headings"),
    [
        (
            "customers",
            "Acct #,Customer Name,Street Address,Town,ST,Zip Code,Phone Number,Rate Code,Phase,Billing Cycle,"
            "Meter No.,Number of Dials,Meter Mult,Move-In Date,Opening Balance ($),Deposit Held",
        ),
        ("history", "AccountNumber,Start Date,End Date,Usage (kWh),Peak kWh,Demand (kW),KVARH,Amount Billed"),
        ("reads", "Meter ID,Date,Reading,On Peak Reading,Demand,kVARh"),
        ("payments", "Account No,Payment Date,Amount Paid,Payment Type,Check #"),
        ("enrollments", "Acct No,ABA Number,Bank Acct #,Account Type,Date Signed"),
        ("factors", "Utility,Factor Name,Billing Month,Rate"),
    ],
)
def test_everyday_synonyms_need_no_mapping(read, kind, headings):
    rows = table(kind)
    assert list(plain_rows(read(delimited([headings.split(","), *rows[1:]])))) == list(
        plain_rows(read(delimited(rows)))
    )


@pytest.mark.parametrize("kind", FIELDS)
@pytest.mark.parametrize("save", [as_csv, as_xlsx])
def test_each_template_reads_back_with_every_column_used(read, desk, kind, save):
    template = template_for(desk, kind)
    found = read(save(template.headings, template.rows))
    assert (found.kind, len(found.rows), found.warnings) == (kind, len(template.rows), ())
    assert next(iter(next(plain_rows(found)).values())) == template.rows[0][0]


def test_a_customer_row_takes_all_else_that_an_account_holds(read):
    given = {
        "Account": "0042", "Name": "'=1+1", "Meter": "007", "ZIP": "2134", "Phases": "Three-phase",
        "Mailing Address": "PO Box 1", "Route": "07", "Stop": "12", "Use": "municipal pumping", "Tax District": "City",
        "Late Fee Exempt": "Y", "Balance Date": "1/5/26", "Due Date": "1/25/26", "Lock-in End": "2026-09-01",
        "Best Bill Enrolment": "Mar-25", "Previous Schedule": "PL", "Generation": "NEBO", "Contract No": "PA-1",
        "Agreement Date": "6/1/2024", "Notice Address": "1 Elm", "Banked Credit": "$50", "Production Meter": "P9",
        "Interval Billing": "no", "Generator rating": "1,200.5", "service_level": "5", "Firm power": "Yes",
    }  # fmt: skip
    found = read(delimited([given, given.values()]))
    (row,), details = found.rows, found.rows[0].details
    assert (row.account, row.name, row.meter, row.zip, row.phases, row.balance) == (
        "0042",
        "=1+1",
        "007",
        "02134",
        "3",
        None,
    )
    assert (row.route, row.stop, details.use, details.late_charge_exempt, details.interval_billing) == (
        "07",
        12,
        "municipal_pumping",
        True,
        False,
    )
    assert (details.due_date, details.term_ends, details.best_bill_enrolled) == (
        date(2026, 1, 25),
        date(2026, 9, 1),
        "2025-03",
    )
    assert (details.contract_number, details.banked_credit, details.production_meter) == ("PA-1", 50, "P9")
    assert details.facts == {"rated_kw": "1200.5", "service_level": "5", "firm": "true"}
    assert (found.warnings, row.fault("term_ends", "Too late.").text) == ((), "row 2, Lock-in End: Too late.")


def test_a_repeated_account_adds_a_meter_but_not_its_balance_again(read):
    text = "Account,Name,Meter,Multiplier,Balance\n1,Total Wine,A,1,10\n1,Total Wine,B,40,10\n1,,C,1,\n"
    rows = read(text).rows
    assert [(row.meter, row.further_meter, row.balance) for row in rows] == [
        ("A", False, 10),
        ("B", True, None),
        ("C", True, None),
    ]
    with pytest.raises(FaultyFile) as refused:
        read(text + "1,Bob,D,1,\n2,Cy,A,1,\n3,,E,1,\n")
    assert [(fault.row, fault.column) for fault in refused.value.faults] == [(5, "Name"), (6, "Meter"), (7, "Name")]


def test_history_and_reads_take_any_register(read):
    (bill,) = read(
        "Account,From,To,kWh,Received kWh,Generated On-Peak kWh,Shoulder kWh,On-Peak kW,Estimated,Bill Month,Rate\n"
        "1,1/5/26,2/5/26,9,8,7,6,5,E,2/1/2026,GS"
    ).rows
    assert bill.registers == {
        "kwh": 9,
        "received_kwh": 8,
        "generated_on_peak_kwh": 7,
        "shoulder_kwh": 6,
        "on_peak_kw": 5,
    }
    assert (bill.estimated, bill.revenue_month, bill.schedule, bill.amount) == (True, "2026-02", "GS", None)
    found = read("Meter,Read Date,Previous Read,Current Read,Usage,Export Read\nA,2/5/26,10,00030,20,0\nB,,,,,")
    assert [row.registers for row in found.rows] == [{"kwh": 30, "received_kwh": 0}]
    assert found.outlines[0].unused == ["Previous Read", "Usage"]


def test_a_workbooks_floats_and_formats_keep_money_and_identifiers(read):
    rows = [["Account", "Date", "Amount", "Reference"], [4100, date(2026, 1, 2), 0.1 + 0.2, 123456789012345]]
    (row,) = read(workbook({"S": [*rows, ["Total", None, "=SUM(C2:C2)"]]}, {"A2": "0000000"})).rows
    assert (row.account, str(row.amount), row.reference) == ("0004100", "0.30", "123456789012345")


@pytest.mark.parametrize(
    ("content", "says"),
    [
        (PAYMENTS + "1.23457E+15,1/2/26,5,", "row 2, Account: .* a spreadsheet has rounded"),
        (workbook({"S": [["Account", "Date", "Amount"], [1234567890123456789, "1/2/26", 5]]}), "has rounded"),
        (workbook({"S": [["Account", "Date", "Amount"], [1, "1/2/26", "=2+3"]]}), "saved without its result"),
        (PAYMENTS + "1,1/2/26,5.125,", "fraction of a cent"),
        (PAYMENTS + "1,1/2/26,,", "row 2, Amount: This is blank"),
        (PAYMENTS + "1,1/2/26,####,", "spreadsheet's error"),
        (PAYMENTS + "1,18/01/2026,5,", "day first"),
        (PAYMENTS + "1,04.01.2026,5,", "day or the month first"),
        (PAYMENTS + "1,1/2/26,5,\n2,1/2/26,6,\n3,1/2/26,1,250.00,", "row 4, Amount: The comma in 1,250.00"),
        (PAYMENTS + '1,1/2/26,5.25,\n2,1/2/26,6.50,\n3,1/2/26,"7,50",', "row 4, Amount: .* decimal comma"),
        (PAYMENTS + '1,1/2/26,5,"7\n2,1/2/26,6,8\n', "row 2, column D: a quotation mark"),
        (PAYMENTS, "no rows"),
        ("Meter;Read Date;kWh Read\nA;1/2/26;9,317", "decimal comma or a thousands separator"),
        ("Meter,Read Date,kWh Read\nA,1/2/26,5\nA,1/2/26,6", "row 3, kWh Read: This repeats row 2"),
        ("Account,From,To,kWh\n1,2/5/26,1/5/26,9", "row 2, To: .* is not after the start"),
        ("Factor,Month,Value\nfca,2026-01,2%", "percentage"),
        ("Factor,Month,Value\nfca,2/25/2026,0.1", "a day, not a month"),
        ("Account,Date,Amount,Amount\n1,1/2/26,5,6", "could each be the Amount column"),
    ],
)
def test_what_would_be_misread_is_refused_with_its_cause(read, content, says):
    with pytest.raises(Refusal, match=says):
        read(content)


def test_bills_are_not_taken_for_payments(read):
    with pytest.raises(Refusal):
        read("Account,Date,kWh Used,Amount\n1,1/5/26,900,80.00\n1,2/5/26,800,70.00")
    with pytest.raises(Refusal, match="may be bills and not payments"):
        read("Account,Bill Date,Date,Total\n1,1/5/26,1/25/26,80.00")
    assert read("Account,Bill Date,Date,Amount Paid\n1,1/5/26,1/25/26,80.00").kind == "payments"


def test_all_problems_come_at_once_even_past_those_spelled_out(read):
    with pytest.raises(FaultyFile) as refused:
        read("Receipts\n" + PAYMENTS + ",2/30/26,x,\n" + "1,1/2/26,y,\n" * 60)
    assert [(fault.row, fault.column) for fault in refused.value.faults[:3]] == [
        (3, "Account"),
        (3, "Date"),
        (3, "Amount"),
    ]
    assert "63 problems" in refused.value.message
    assert refused.value.message.endswith("62, 63.")


def test_duplicates_and_a_wrong_total_are_warned_of(read):
    found = read(PAYMENTS + "1,1/2/26,5,77\n" * 2 + "2,1/2/26,5,\n" * 2 + "Total,,25.00,")
    assert [row.row for row in found.rows] == [2, 4, 5]
    assert [text[-13:] for text in found.warnings] == ["up to $20.00.", " once. Row 3.", " kept. Row 5."]


def test_windows_text_keeps_its_accents(read):
    text = "Account,Name,Meter\n1,Peña’s,A\n"
    assert [row.name for row in read(text.encode("cp1252")).rows] == ["Peña’s"]


def test_unknown_headings_are_mapped_by_hand(read, known):
    text = "Caja\nCuenta,Fecha,Importe,Amount\n0042,1/2/26,5,9\n"
    with pytest.raises(NotUnderstood, match="Row 2 has") as refused:
        read(text)
    assert refused.value.outlines[0].columns[0].samples == ("0042",)
    columns = {"Cuenta": "account", "Fecha": "date", "Importe": "amount", "Amount": IGNORE}
    assert set(columns.values()) <= set(fields_on_offer("payments", known))
    for kind in ("", "payments"):
        (row,) = read(text, columns=columns, kind=kind).rows
        assert (row.amount, row.origin.headings["amount"]) == (5, "Importe")


def test_a_workbook_of_several_kinds_asks_for_a_sheet(read):
    book = workbook({"Paid": table("payments"), "Fuel": table("factors")})
    with pytest.raises(NotUnderstood, match="payments on the sheet Paid and factors on the sheet Fuel"):
        read(book)
    assert read(book, sheet="Fuel").kind == "factors"
