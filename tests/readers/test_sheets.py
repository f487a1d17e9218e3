"""Text and workbooks, however they were saved."""

from datetime import date

import pytest

from edmond_desk.readers import limits
from edmond_desk.readers.sheets.text import read_text
from edmond_desk.values.refusal import Refusal
from tests.readers.old_workbook import xls
from tests.readers.saved_tables import with_part, workbook, zipped

WESTERN = ["Peña", "RENÉE", "Zoë", "O’Brien", "Weiß", "Šimon", "José-María Ñúñez", "½ Main", "€5", "Œ™"]
PAYMENTS = ["Account", "Date", "Amount"]


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8", "utf-8-sig", "utf-16", "utf-32"])
def test_one_accented_name_survives_in_a_short_file_or_at_the_end_of_a_long_one(tmp_path, encoding):
    for name in WESTERN if encoding == "cp1252" else [*WESTERN, "Řehoř Nguyễn", "王", "محمد"]:
        for text in (name, f"Account,Name\n1,{name}\n", "Account,Name\n" + "1,Ann Lee\n" * 7000 + f"2,{name}"):
            (tmp_path / "a.csv").write_bytes(text.encode(encoding))
            assert read_text(tmp_path / "a.csv") == text


def test_a_cells_format_keeps_its_zeros_wherever_the_table_starts(read):
    rows = [[], [None, "Account", "Name", "Service Address", "ZIP"], [None, 42, "Ann", "1 Elm", 21340001]]
    (row,) = read(workbook({"S": rows}, {"B3": "0000000", "E3": "00000\\-0000"})).rows
    assert (row.row, row.account, row.zip) == (3, "0000042", "02134-0001")


@pytest.mark.parametrize(
    ("last", "formats", "says"),
    [
        ([2, "1/2/26", "#REF!"], {}, "row 3, Amount: .#REF!. is a spreadsheet"),
        (["=A2+1", "=B2", "=C2"], {}, "row 3, Account: This formula was saved without its result"),
        ([2, "1/2/26", 0.05], {"C3": "0%"}, '"5%" is a percentage'),
        ([2, "1/2/26", 0.055], {"C3": "0.0%"}, '"5.5%" is a percentage'),
    ],
)
def test_an_error_or_a_percentage_never_passes_for_a_blank_or_a_plain_number(read, last, formats, says):
    with pytest.raises(Refusal, match=says):
        read(workbook({"S": [PAYMENTS, [1, date(2026, 1, 2), 5], last]}, formats))


def test_a_stray_cell_in_the_far_corner_is_refused_before_the_sheet_is_held(read):
    book = workbook({"S": [PAYMENTS, [1, "1/2/26", 5]]})
    with pytest.raises(limits.PastLimit, match="30,000,000 cells"):
        read(with_part(book, "xl/worksheets/sheet1.xml", lambda part: part.replace(b'r="C2"', b'r="ZZ1000000"')))


def test_an_old_xls_workbook_is_read_with_a_warning_about_formats(read):
    rows = [PAYMENTS, ["0004100", date(2026, 1, 2), 1506.9], [4107, "1/3/2026", "$1,020.00"], ["Total", "", 2526.9]]
    found = read(xls(rows))
    paid = [(row.account, row.date, str(row.amount)) for row in found.rows]
    assert paid == [("0004100", date(2026, 1, 2), "1506.90"), ("4107", date(2026, 1, 3), "1020.00")]
    assert ["leading zeros" in warning for warning in found.warnings] == [True]
    with pytest.raises(Refusal, match="damaged workbook"):
        read(xls(rows)[:1100])


def test_an_opendocument_workbook_is_read_with_a_warning_about_formats(read):
    def row(*cells):
        return f"<table:table-row>{''.join(f'<table:table-cell {cell}/>' for cell in cells)}</table:table-row>"

    rows = row(*(f'office:value-type="string" office:string-value="{heading}"' for heading in PAYMENTS))
    rows += row('office:value="7"', 'office:date-value="2026-01-02"', 'office:value="5.1"')
    parts = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<manifest:manifest/>",
        "content.xml": f'<office:spreadsheet><table:table table:name="S">{rows}</table:table></office:spreadsheet>',
    }
    found = read(zipped(parts))
    assert [(row.account, row.date, str(row.amount)) for row in found.rows] == [("7", date(2026, 1, 2), "5.10")]
    assert "leading zeros" in found.warnings[0]
