from io import BytesIO
from itertools import takewhile

import pdfplumber
import pytest

from edmond_desk.desk.core.loader import open_file
from edmond_desk.desk.output import pdfs
from edmond_desk.ledger.scan_line import scan_line, scanned
from tests.desk_tasks import account_of, bill_month, open_account
from tests.sample_files import drawn_text

LONG = "The Consolidated Municipal Waterworks and Ice Manufacturing Company of Oklahoma."
FOLD = 792 / 3


def pages_of(pdf):
    return pdfplumber.open(BytesIO(pdf)).pages


def assert_tidy(page):
    """Nothing runs off the paper or over other words."""
    words = page.extract_words()
    assert all(word["x0"] >= 18 and word["x1"] <= 594 and word["bottom"] <= 774 for word in words)
    words.sort(key=lambda word: word["top"])
    for place, one in enumerate(words, 1):
        for other in takewhile(lambda word, above=one: word["top"] < above["bottom"], words[place:]):
            across = min(one["x1"], other["x1"]) - max(one["x0"], other["x0"])
            down = min(one["bottom"], other["bottom"]) - other["top"]
            assert across < 0.5 or down < 2.5, (one["text"], other["text"])


def test_the_page_has_all_that_a_bill_shows(demo):
    july = next(
        header for header in open_file(demo, account_of(demo, "obrien"))[1].headers if header.inputs.month == "2026-07"
    )
    pdf = pdfs.issued_document(demo, july.id, copy=False).pdf
    (page,) = pages_of(pdf)
    assert (page.width, page.height) == (612, 792)
    text = " ".join(drawn_text(pdf).split())
    for shown in (
        "Cross Timbers Electric (demo) 1 Example Plaza, Edmond, OK 73003 405-555-0199",
        "Account 0004107 Service address 123 N Broadway Ave",
        f"Bill number {july.number} Rate schedule GS-M",
        "Revenue month July 2026",
        "30 days Jun 3, 2026 to Jul 3, 2026",
        "× 40 40,000 kWh",
        "127.5 kW × $12.00 = $1,530.00 Capacity charge",
        "Fuel cost adjustment",
        "Previous balance",
        "Payments",
        "Adjustments",
        "The last day to pay without a 1.5% late charge is Jul 24, 2026",
        "J ’25 A S O N D J F M A M J J ’26",
        "A message for you",
        f"000000004107 {july.total_cents:010}",
        "Sample, not a bill",
    ):
        assert shown in text


@pytest.mark.parametrize("name", ["Nguyễn Thị Ánh", "O'Brien & Sons <Tulsa>", "Řehoř (\\) %s", LONG, "W" * 80])
def test_a_name_prints_whole_and_alone_in_the_envelope_window(desk, name):
    bill_month(desk, open_account(desk, name=name), "2026-01", kwh=100, kw=60)
    (page,) = pages_of(pdfs.issued_document(desk, 1, copy=False).pdf)
    window = (0.875 * 72, FOLD - 1.625 * 72, 5.375 * 72, FOLD - 0.5 * 72)
    clear = (window[0] + 9, window[1] + 9, window[2] - 9, window[3] - 9)
    for seen in (page.crop(window), page.within_bbox(clear)):
        assert "".join(seen.extract_text().split()) == "".join(f"{name}5 Elm St Edmond, OK 73003".split())
    assert_tidy(page)


def test_every_kind_of_demo_bill_is_tidy(demo):
    for account in range(1, 20):
        summer = next(header for header in open_file(demo, account)[1].periods if header.inputs.month == "2026-07")
        for page in pages_of(pdfs.issued_document(demo, summer.id, copy=True).pdf):
            assert_tidy(page)


def test_a_scan_line_catches_a_wrong_digit():
    line = scan_line("4107", 368000)
    assert line == "00000000410700003680005"
    assert scanned(f" {line[:12]} {line[12:]}") == line
    assert scanned(line.replace("368", "369")) == ""
