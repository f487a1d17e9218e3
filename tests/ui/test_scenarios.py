"""The counter scenarios, by keyboard, in the real window."""

import pypdfium2
import pytest
import zxingcpp

from edmond_desk.desk.admin.change_log import changes
from edmond_desk.desk.core.loader import open_file
from edmond_desk.desk.output import pdfs
from edmond_desk.desk.reads import route_reads
from tests import forms
from tests.making import (
    account_of,
    bill_month,
    months,
    open_account,
    pdf_text,
    set_factors,
    take_in,
    tariff_text,
)

OBRIEN = "O'Brien & Sons Welding"


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("weld", OBRIEN),
        ("obrien", OBRIEN),
        ("obrein weldnig", OBRIEN),
        ("nguyen", "Nguyễn Thị Ánh Bakery"),
        ("123 north broadway", OBRIEN),
        ("0142", OBRIEN),
        ("e582013", OBRIEN),
    ],
)
def test_1_one_box_finds_the_account(clerk, typed, name):
    assert clerk.focus is clerk.window.search
    clerk.type(typed)
    assert clerk.screen.table.rows[0][1] == name
    clerk.press("Return")
    assert clerk.title == name


def test_1_a_scanned_stub_opens_the_account_with_its_standing(clerk, demo):
    last = open_file(demo, account_of(demo, "obrien"))[1].headers[-1]
    page = pypdfium2.PdfDocument(pdfs.issued_document(demo, last.id, copy=False).pdf)[0]
    (barcode,) = zxingcpp.read_barcodes(page.render(scale=300 / 72).to_pil())
    clerk.type(barcode.text)
    clerk.press("Return")
    tiles = {title: tile.figure.text() for title, tile in clerk.screen.tiles.items()}
    assert tiles["Balance"] == tiles["Last bill"] == f"${last.total_cents // 100:,}.{last.total_cents % 100:02}"
    assert tiles["Due"] == "Nov 24, 2026"
    assert tiles["Last payment"] == clerk.screen.bills.rows[1][-1]
    assert f"{clerk.screen.tiles['Balance'].figure.text()} past due" in clerk.sees()
    assert "A read of Dec 3, 2026 is waiting" in clerk.sees()
    assert len(clerk.screen.chart.labels) == 24


def test_3_a_route_of_150_reads_by_keypad(sit_at, desk):
    for stop in range(150):
        open_account(desk, "municipal/GS-02", "2026-10-01", ["kwh"], name=f"Shop {stop}", route="7", stop=str(stop))
    for stop in route_reads.load_route(desk, "7").stops:
        forms.key_read(desk, stop, "11/1/2026", "1000")
    for account_id in range(1, 151):
        bill_month(desk, account_id, "2026-10", kwh=1000)
    clerk = sit_at(desk)
    clerk.press("F4")
    clerk.keypad("")
    clerk.keypad("120126")
    for stop in range(60):
        clerk.keypad(str(2000 + stop))
    clerk.keypad("20600")
    assert "high read. 19,600 kWh is 1,925% above the last period (about 968 kWh)" in clerk.sees()
    clerk.keypad("2061")  # The next read, keyed without looking up, is no reason.
    assert "high read" in clerk.sees()
    assert "60 of 150 reads keyed" in clerk.sees()
    clerk.keypad("")
    clerk.keypad("2060")
    clerk.keypad("1010")
    assert "low read" in clerk.sees()
    clerk.keypad("4")  # Nor is a small one, such as a demand read.
    assert "4 is not stored. Answer this first." in clerk.sees()
    clerk.keypad("+4")
    assert changes(desk, 62)[0].why == "Vacant or seasonal"

    clerk.window.close()
    clerk = sit_at(desk)
    clerk.press("F4")
    clerk.keypad("")
    clerk.keypad("")
    assert clerk.screen.table.current == 62
    for stop in range(62, 150):
        clerk.keypad(str(2000 + stop))
    assert "The route is complete." in clerk.sees()
    stored = route_reads.load_route(desk, "7").stops
    assert [stop.value for stop in stored] == [1010 if stop == 61 else 2000 + stop for stop in range(150)]
    assert {str(stop.day) for stop in stored} == {"2026-12-01"}


def test_3_an_extra_digit_past_the_dials_is_refused_and_minus_goes_back(clerk):
    clerk.press("F4")
    clerk.fill({"Route": "5"})
    clerk.press("Return", "Return")
    clerk.keypad("120120")
    assert "120,120 has 6 digits, and this meter has 5 dials" in clerk.sees()
    clerk.keypad("120")
    clerk.keypad("+1")
    assert clerk.screen.table.rows[0][3:] == ("00,120", "10,800 kWh")
    assert clerk.screen.table.current == 1
    clerk.type("-")
    assert clerk.screen.keypad.text() == "00,120"


def test_4_a_rollover_is_offered(clerk):
    clerk.open("pena tire")
    clerk.press("Ctrl+R")
    clerk.keypad("120")
    assert "rolled over, from 99,850 to 00,120: 10,800 kWh" in clerk.sees()
    clerk.press("Ctrl+Return")
    assert clerk.beside("Yes, the kWh dials rolled over") == "Confirm the rollover, or correct the read."
    clerk.press("Space", "Ctrl+Return")
    assert "kWh, rolled over 99,850 00,120 × 40 10,800 kWh" in pdf_text(clerk.screen.document.pdf)


def test_4_swapped_digits_are_a_likely_slip(clerk, demo):
    clerk.open("red bud")
    clerk.press("Ctrl+R")
    clerk.keypad("45382")
    assert "45,382 is below the last read, 45,832. This is likely a mistake, not a rollover" in clerk.beside("kWh")
    clerk.press("Ctrl+S")
    assert clerk.title == "Read and bill"
    assert not open_file(demo, account_of(demo, "red bud"))[1].waiting_days


def test_7_the_power_factor_is_explained_on_screen_and_paper(sit_at, desk):
    open_account(desk, start="2026-07-01", registers=["kwh", "kw", "kvarh"], multiplier="40")
    set_factors(desk, "2026-07")
    clerk = sit_at(desk)
    clerk.open("example")
    clerk.press("Ctrl+R")
    clerk.keypad("1000")
    clerk.keypad("3")
    clerk.type("750")
    assert clerk.screen.total.text() == "$3,680.00"
    assert "120 kW × 85 / 80.00 = 127.5 kW" in clerk.sees()
    clerk.press("Enter", "Enter")
    paper = pdf_text(clerk.screen.document.pdf)
    assert "120 kW × 85 / 80.00 = 127.5 kW" in paper
    assert "Amount due $3,680.00" in paper
    assert "COPY" not in paper
    clerk.press("Esc")
    assert clerk.screen.tiles["Balance"].figure.text() == "$3,680.00"


def test_8_the_bill_names_august_as_the_cause(sit_at, desk):
    account = open_account(desk, start="2025-08-01")
    for name in months("2025-08", 5):
        bill_month(desk, account, name, kwh=20000, kw=180 if name == "2025-08" else 90)
    set_factors(desk, "2026-01")
    clerk = sit_at(desk)
    clerk.open("example")
    clerk.press("Ctrl+R")
    clerk.keypad("120000")
    clerk.keypad("70")
    assert clerk.screen.total.text() == "$1,707.50"
    cause = "cannot be less than 75 % of the summer high of 180 kW in August 2025, which is 135 kW"
    assert cause in clerk.sees()
    clerk.press("Ctrl+Return")
    assert cause in " ".join(pdf_text(clerk.screen.document.pdf).split())


def test_17_an_old_bill_reprints_as_issued_and_marked(sit_at, desk, tmp_path):
    account = open_account(desk, start="2026-03-01", name="Hartley Rentals")
    march = bill_month(desk, account, "2026-03", kwh=20000, kw=70)
    original = pdf_text(pdfs.issued_document(desk, int(march.number), copy=False).pdf)
    dearer = tariff_text("edmond/GS-M").replace("2017-04-01", "2026-04-01").replace("0.0525", "0.0600")
    (tmp_path / "new.toml").write_text(dearer, encoding="utf-8")
    take_in(desk, tmp_path / "new.toml")
    assert bill_month(desk, account, "2026-04", kwh=20000, kw=70).bill.total == march.bill.total + 150
    clerk = sit_at(desk)
    clerk.open("hartley")
    clerk.press("Ctrl+E")
    clerk.fill({"Name": "Hartley & Daughter", "Service address": "9 Oak St", "Reason": "Renumbered by the city"})
    clerk.press("Ctrl+S")
    assert clerk.title == "Hartley & Daughter"
    clerk.pick("Mar 2026")
    clerk.press("Ctrl+P")
    copy = pdf_text(clerk.screen.document.pdf)
    assert "COPY" in copy
    assert copy.replace("COPY", "").split() == original.split()
