"""A long file is read many rows at a time, and must come out as it would row by row."""

import re
from datetime import date
from random import Random

import pytest

from edmond_desk.readers.office import table_reader
from edmond_desk.readers.sheets import xlsx
from edmond_desk.values.refusal import Refusal
from tests.readers.saved_tables import delimited, with_part, workbook

TABLES = {
    "Account,Name,City,Phone,Meter,Multiplier,Start Date,Balance,Deposit": lambda n: (
        f"{n:05}", f"Shop {n}", "Edmond", f"405-555-{n:04}", f"E{n}", 40, f"3/{n % 28 + 1}/2019", f"{n}.50", n,
    ),
    "Account,First Name,Last Name,Status,Meter,Tax Exempt,Balance,DR/CR": lambda n: (
        f"A-{n}", f"Al {n}", f"Lee {n}", "Active" if n % 7 else "Closed", f"E{n}", "No", f"{n}.25", "",
    ),
    "Account,From,To,kWh,On-Peak kWh,Amount,Remark": lambda n: (
        n, "2025-01-04", "2025-02-04", 900 + n, n, f"{n}.1", "",
    ),
    "Meter,Read Date,kWh Read,kW Read,Voided": lambda n: (f"E{n}", "2026-01-05", 900 + n, n, "No"),
    "Account,Date,Amount,Reference,Method,Status": lambda n: (n, "1/5/26", f"{n}.00", 100 + n, "Check", "Posted"),
}  # fmt: skip
STRAYS = (
    "", "0", "NULL", "N/A", "NA", "NONE", "null", "\\N", "-", "Void", "CR", "5.00 CR", "-7.25", "-0.00", "1,234.50",
    "1.234", "1,5", "7.005", "12", "#REF!", "'0042", '="7"', "two  spaces", "Ánh", "1\n2", "1E+11", "1001.0",
    "2/30/2026", "13/1/2026", "1/1/1950", "2026-01-05 6:00", "Total", "E3", "00003", "4111111111111111", "Yes",
    7.5, 0, date(2026, 1, 2),
)  # fmt: skip


def outcome(read, content):
    try:
        return repr(read(content))
    except Refusal as refusal:
        return refusal.message


@pytest.mark.parametrize("headings", TABLES)
def test_any_stray_cell_is_met_as_it_would_be_alone(read, monkeypatch, headings):
    random, results = Random(1), set()
    for trial, stray in enumerate(STRAYS * 2):
        rows = [headings.split(","), *(list(TABLES[headings](n)) for n in range(1, 13))]
        row = random.choice(rows[1:])
        row[random.randrange(len(row))] = stray
        content = delimited(rows) if trial % 10 else workbook({"S": rows})
        results.add(together := outcome(read, content))
        with monkeypatch.context() as patch:
            patch.setattr(table_reader, "_SHORTEST_RUN", 99)
            assert together == outcome(read, content)
    assert {result.startswith("OfficeFile") for result in results} == {True, False}


def test_formats_errors_and_limits_are_found_far_down_a_workbook(read, monkeypatch):
    monkeypatch.setattr(xlsx, "_PIECE", 1500)
    rows = [["Account", "Date", "Amount"], *([n, date(2026, 1, 2), n + 0.25] for n in range(2, 61))]
    book, sheet = workbook({"S": rows}, {f"A{n}": "00000" for n in range(2, 61)}), "xl/worksheets/sheet1.xml"
    assert [(row.account, str(row.amount)) for row in read(book).rows] == [(f"{n:05}", f"{n}.25") for n in range(2, 61)]
    for cell, message in (
        (b'<c r="C50" t="e"><v>#DIV/0!</v></c>', "row 50, Amount: .#DIV/0!"),
        (b'<c r="C50"><f>1+1</f><v></v></c>', "row 50, Amount: This formula"),
        (b'<c r="XFD50"><v>1</v></c>', "over 2,000 columns"),
        (b'<c r="C9000000"><v>1</v></c>', "over 6,000,000 rows"),
    ):
        with pytest.raises(Refusal, match=message):
            read(with_part(book, sheet, lambda part, cell=cell: re.sub(b'<c r="C50".*?</c>', cell, part)))
