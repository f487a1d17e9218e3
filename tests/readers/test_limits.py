import pytest

from edmond_desk.readers import limits
from edmond_desk.readers.files import read_files
from edmond_desk.values.progress import Canceled
from edmond_desk.values.refusal import Refusal
from tests.readers.saved_tables import with_part, workbook, zipped
from tests.sample_files import green_button

ROWS = [["Account", "Date", "Amount"], *([str(number), "1/2/26", 5] for number in range(9))]
PAYMENTS = "\n".join(",".join(map(str, row)) for row in ROWS)
METERS = "Meter,Start,kWh\n" + "".join(f"{n},2026-07-01 0{hour}:00,1\n" for n in range(6) for hour in (0, 1))
FEED = green_button([(1782882000 + 900 * step, 900, 1) for step in range(9)])
BOOK, SHEET = workbook({"S": ROWS}), "xl/worksheets/sheet1.xml"
ENTITY = '<!DOCTYPE a [<!ENTITY b "c">]>'


@pytest.mark.parametrize(
    ("limit", "content", "says"),
    [
        ("MOST_BYTES", PAYMENTS, "MB"),
        ("MOST_ROWS", METERS, "over 3 rows"),
        ("MOST_ROWS", BOOK, "over 3 rows"),
        ("MOST_OFFICE_ROWS", PAYMENTS, "over 3 rows"),
        ("MOST_READINGS", METERS, "over 3 readings"),
        ("MOST_READINGS", FEED, "over 3 readings"),
        ("MOST_METERS", METERS, "over 3 meters"),
        ("MOST_ENTRIES", FEED, "over 3 entries"),
        ("MOST_IDLE", FEED, "over 3 XML elements"),
        ("MOST_MEMBERS", zipped({f"{n}.xml": FEED for n in range(4)}), "over 3 files"),
        ("MOST_UNPACKED", zipped({"a.xml": FEED}), "unpacked"),
        ("MOST_WORKBOOK_PART", BOOK, "unpacked"),
        ("MOST_SHEETS", workbook(dict.fromkeys("ABCD", ROWS)), "over 3 sheets"),
    ],
    ids=lambda value: value if str(value).startswith("MOST") else "",
)
def test_a_file_that_reads_is_refused_once_past_a_limit(read, monkeypatch, limit, content, says):
    read(content)
    monkeypatch.setattr(limits, limit, 3)
    with pytest.raises(limits.PastLimit, match=says):
        read(content)


@pytest.mark.parametrize(
    ("content", "says"),
    [
        ("a," * 2001 + "\n", "over 2,000 columns"),
        ("a" * 2**21, "on one line"),
        ("<a>" * 41, "nested over 40"),
        ("<a>" + "b" * 2**21, "in one XML element"),
        ((ENTITY + "<a>&b;</a>").encode("utf-16"), "document type"),
        (with_part(BOOK, SHEET, lambda part: ENTITY.encode() + part), "document type"),
        (with_part(BOOK, "xl/workbook.xml", lambda part: ENTITY.encode() + part), "document type"),
        (with_part(BOOK, SHEET, lambda part: b"<a>" * 41), "nested over 40"),
        (with_part(BOOK, SHEET, lambda part: part.replace(b"<v>5", b"<v>x")), "damaged workbook"),
        (BOOK[:-99], "incomplete"),
        (b"\xd0\xcf\x11\xe0" + bytes(99), "save it as xlsx"),
        (zipped({"[Content_Types].xml": "<a/>"}), "not an xlsx workbook"),
        (zipped({"a.pdf": "x"}), "holds no CSV"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_what_is_out_of_all_proportion_is_refused(read, content, says):
    with pytest.raises(Refusal, match=says):
        read(content)


@pytest.mark.parametrize(("heading", "rows"), [("Start,kWh", 6_000_001), ("Account,Date,Amount", 1_000_001)])
def test_too_many_rows_are_refused_before_their_faults_are_met(read, heading, rows):
    with pytest.raises(limits.PastLimit, match=f"over {rows - 1:,} rows"):
        read(f"{heading}\n" + f"1,{'x' * (9_000_000 // rows)}\n" * rows)


def test_reading_stops_at_the_thousandth_problem(tmp_path):
    (tmp_path / "a.csv").write_text("Account,Date,Amount\n" + "1,x,5\n" * 5000)
    with pytest.raises(Refusal, match=r"(?s)1,000 problems.*Reading stopped"):
        read_files([tmp_path / "a.csv"], "UTC", "")


def test_a_sheet_that_understates_its_size_loses_no_rows(read):
    def understated(part):
        assert b"A1:C10" in part
        return part.replace(b"A1:C10", b"A1:B2")

    assert len(read(with_part(BOOK, SHEET, understated)).rows) == 9


def test_a_long_file_can_be_stopped_part_way(tmp_path):
    def stop_at_half(done, steps):
        if steps < 2 * done < 2 * steps:
            raise Canceled

    (tmp_path / "a.csv").write_text("Account,Date,Amount\n" + "".join(f"{n},1/2/26,5\n" for n in range(12_000)))
    with pytest.raises(Canceled):
        read_files([tmp_path / "a.csv"], "UTC", "", stop_at_half)
