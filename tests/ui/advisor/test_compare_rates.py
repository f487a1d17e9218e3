"""The rate advisor, with counter scenarios 2 and 10 to 13."""

import csv
import threading
from decimal import Decimal

import openpyxl
import pytest
from PySide6.QtWidgets import QProgressBar

from edmond_desk.desk.advisor import review as book
from edmond_desk.desk.core.loader import open_file
from tests.documents.test_bill import assert_tidy, pages_of
from tests.making import (
    account_of,
    bill_month,
    everything_in,
    file_of,
    green_button,
    moments,
    months,
    open_account,
    pdf_text,
    set_factors,
    set_terms,
)


@pytest.fixture
def july(sit_at, desk):
    """Scenario 10's customer, open on the screen."""
    bill_month(desk, open_account(desk, start="2026-07-01", phases="3", use="commercial"), "2026-07", kwh=40000, kw=120)
    clerk = sit_at(desk)
    clerk.open("example")
    return clerk


def paper(clerk):
    return " ".join(pdf_text(clerk.screen.document.pdf).split())


def download(path):
    """July's 40,000 kWh, with 6,000 of them on-peak."""
    starts = list(moments("2026-07-01", "2026-08-01", 15))
    on_peak = [at.weekday() < 5 and 14 <= at.hour < 19 and at.day != 3 for at in starts]
    left, readings = {True: [6_000_000, 440], False: [34_000_000, 2536]}, []
    for at, inside in zip(starts, on_peak, strict=True):
        readings.append((int(at.timestamp()), 900, value := left[inside][0] // left[inside][1]))
        left[inside] = [left[inside][0] - value, left[inside][1] - 1]
    path.write_text(green_button(readings))
    return path


def test_2_why_is_my_bill_so_high(clerk):
    clerk.open("muller")
    clerk.pick("Jan 2026")
    clerk.press("Ctrl+Y")
    assert "Ratchet: 65 kW added by an earlier peak, against 0 kW\n+$292.50" in clerk.sees()
    for panel in clerk.screen.explanation.panels:
        *parts, whole = (Decimal(row[1].replace("−", "-").replace("$", "").replace(",", "")) for row in panel.rows)
        assert sum(parts) == whole
    assert [panel.title.split(":")[0][-8:] for panel in clerk.screen.explanation.panels] == ["Dec 2025", "Jan 2025"]
    assert "January 2026" in pdf_text(clerk.screen.explanation.page.pdf)


def test_10_would_time_of_use_be_cheaper(july, desk):
    clerk, before = july, everything_in(desk)
    clerk.press("F5")
    clerk.pick("GS-TOU")
    said = (
        "Cheaper if under 12.8 % of your summer use falls on weekdays from 2 to 7 pm: up to 5,114 of 40,000 kWh",
        "assumes that weekdays from 8 am to 6 pm draw twice as much",
        "Only 1 of 12 months on record",
        "$2,047.00 to $6,029.44",
        "It depends",
        "$3,590.00",
    )
    assert all(text in clerk.sees() for text in said)
    assert everything_in(desk) == before
    clerk.press("Ctrl+P")
    assert all(text in paper(clerk) for text in (*said, "Estimate, not a bill"))
    clerk.press("Esc", "Esc")
    assert "In the log: rate comparison, Dec 20, 2026" in clerk.sees()
    clerk.press("Ctrl+L", "Return")
    assert all(text in paper(clerk) for text in (*said, "COPY"))
    assert {name for name, rows in everything_in(desk).items() if rows != before[name]} == {"paper", "change", "seal"}


@pytest.mark.parametrize(
    "name", ["obrien", "tallgrass dairy", "cimarron glass", "blackjack landfill", "meadowlark mont"]
)
def test_a_years_estimate_is_one_tidy_page(clerk, name):
    clerk.open(name)
    clerk.press("F5", "Ctrl+T")
    assert len(clerk.screen.months.rows) == 12
    clerk.press("Ctrl+P")
    (page,) = pages_of(clerk.screen.document.pdf)
    assert_tidy(page)


def test_11_the_one_year_rule_and_a_permanent_change(clerk):
    clerk.open("nguyen")
    clerk.press("F5")
    clerk.pick("GS-02")
    assert "Not until Apr 7, 2027" in clerk.sees()
    clerk.press("Return")
    clerk.fill({"Reason": "The ovens are now gas"})
    clerk.press("Ctrl+S")
    assert "The first date allowed is Apr 7, 2027" in clerk.sees()
    clerk.fill({"Record a permanent change in consumption": True})
    clerk.press("Ctrl+S")
    assert "Your service moves to GS-02" in paper(clerk)
    clerk.press("Esc", "Ctrl+L")
    assert "The ovens are now gas (within the term, which ran to Apr 7, 2027)" in clerk.sees()


def test_12_a_walk_in_with_three_old_bills(sit_at, desk):
    for name in months("2026-01", 2):
        set_factors(desk, name)
    before, clerk = everything_in(desk), sit_at(desk)
    clerk.press("F2", "F5")
    assert "Choose the schedule" in clerk.beside("Schedule now")
    clerk.fill({"Schedule now": "GS-M", "Bill 1, from": "1/1/26"})
    for row, end in enumerate(("2/1/26", "3/1/26", "4/1/26"), 1):
        clerk.fill({f"Bill {row}, to": end, f"Bill {row}, kWh": "20,000", f"Bill {row}, kW demand": "70"})
    clerk.fill({"Bill 3, estimated": True})
    clerk.press("F5")
    clerk.pick("GS-TOU")
    assert "taken as three-phase and commercial" in clerk.sees()
    assert "$3,243.30 |  | Saves $1,001.70" in clerk.sees()
    clerk.press("Ctrl+P")
    assert "PM-TOU: It is for municipal pumping" in paper(clerk)
    for text in ("Only 3 of 12 months", "reads of Mar 2026 were estimated", "(fca) for March 2026, not yet entered"):
        assert text in paper(clerk)
    assert everything_in(desk) == before


def test_12_a_walk_in_with_a_file(sit_at, desk, tmp_path):
    set_factors(desk, "2026-07")
    clerk = sit_at(desk)
    clerk.drop(download(tmp_path / "usage.xml"))
    clerk.press("Ctrl+G")
    clerk.fill({"Schedule now": "GS-M"})
    clerk.press("F5")
    assert "GS-TOU · General Service Time-of-Use | $3,857.20" in clerk.sees()


def test_13_a_dropped_file_makes_the_range_exact_and_draws_the_load(july, tmp_path):
    clerk = july
    clerk.press("F5")
    clerk.drop(download(tmp_path / "usage.xml"))
    assert "40,000 kWh" in clerk.sees()
    clerk.press("Ctrl+S")
    clerk.pick("GS-TOU")
    assert "$3,857.20 |  | Costs $267.20 more" in clerk.sees()
    clerk.press("Ctrl+B")
    picture = clerk.screen.load_view.picture
    assert clerk.screen.load_view.isVisible()
    assert (len(picture.days), sum(map(sum, picture.timed)), picture.peak_kw) == (31, 110, Decimal("54.5"))
    clerk.press("Ctrl+L", "Right", "Right", "Right", "Right")
    assert "$3,495.16 |  | Saves $94.84" in clerk.sees()
    assert "moved 20 % of your on-peak use" in clerk.sees()


def test_levers_move_the_present_schedule_too_and_start_afresh_each_time(july):
    clerk = july
    clerk.press("F5", "Ctrl+L", "Tab", "Right", "Right")
    assert "GS-M · General Service Medium | $3,446.00 |  | Saves $144.00" in clerk.sees()
    clerk.press("Esc", "F5")
    assert "$3,590.00 |  | Present schedule" in clerk.sees()


def test_other_issuers_schedules_appear_only_on_request(july, desk):
    set_terms(desk, **{"offer.municipal/GS-02": "false"})
    clerk = july
    clerk.press("F5")
    assert "GS-02" not in clerk.sees()
    clerk.press("Ctrl+T")
    clerk.pick("GS-02 · General Service (for reference)")
    clerk.press("Return")
    assert "another schedule that the utility offers" in clerk.sees()


def test_a_generator_is_compared_under_each_option_and_contract(clerk):
    clerk.open("meadowlark mont")
    clerk.press("F5")
    exact = {each.title for each in clerk.screen.comparison.options if each.outcome.exact}
    assert exact >= {"GS-TOU with NEBO", "GS-TOU with QF, gross sale", "GS-TOU with QF, net sale"}
    clerk.open("prairie wind")
    clerk.press("F5")
    clerk.fill({"Standby contract": "800"})
    clerk.press("Ctrl+L")
    clerk.pick("STANDBY · Standby and Supplemental Service, 800 kW contract")
    assert clerk.screen.table.rows[clerk.screen.table.current][3].startswith("Costs $")
    clerk.pick("GS-TOU")
    assert "permits no standby" in clerk.sees()


def test_an_ineligible_switch_takes_an_override_and_waits_for_the_meter(july, desk):
    clerk = july
    clerk.press("F5")
    clerk.pick("PM-TOU")
    assert "It is for municipal pumping. On record: use, commercial." in clerk.sees()
    clerk.press("Return")
    clerk.fill({"Takes effect": "8/1/26", "Reason": "Leased to the city"})
    clerk.press("Ctrl+S")
    assert clerk.beside("Switch anyway, for the reason below")
    clerk.press("Space", "Ctrl+S")
    for text in (
        "does not yet record on-peak kWh",
        "Best Bill first month August 2026",
        "Best Bill compares with GS-M",
    ):
        assert text in paper(clerk)
    assert bill_month(desk, 1, "2026-08", kwh=40000, kw=120).bill.schedule.startswith("GS-M")
    clerk.press("Esc", "Ctrl+T")
    clerk.fill({"Take this meter out of service": True, "Reason": "Exchange"})
    clerk.press("Ctrl+S", "Ctrl+T")
    clerk.fill({"Meter number": "T9", "Multiplier": "1", "Opening kWh read": "0", "Opening on-peak kWh read": "0"})
    clerk.fill({"Reason": "Exchange"})
    clerk.press("Ctrl+S")
    service = open_file(desk, 1)[1].service
    assert (service.schedule, service.facts["enrolled"], str(service.term_ends)) == (
        "oge/PM-TOU",
        "2026-09",
        "2027-09-01",
    )
    assert bill_month(desk, 1, "2026-09", kwh=1000, on_peak_kwh=0).bill.total == Decimal("72.95")


def test_the_whole_book_is_reviewed_sorted_exported_and_written_to(sit_at, desk, tmp_path):
    for name, number, kwh, kw in (("=1+1", "001", 20000, 150), ("Small Shop", "002", 3000, 20)):
        bill_month(desk, open_account(desk, name=name, number=number), "2026-01", kwh=kwh, kw=kw)
    bill_month(desk, open_account(desk, "edmond/GS-TOU", name="Content"), "2026-01", kwh=20000)
    open_account(desk, name="Unbilled")
    clerk = sit_at(desk)
    clerk.press("F11")
    assert (
        "Of 3 accounts compared, 2 would surely save by switching, which would have cost the utility $765.40"
        in clerk.sees()
    )
    assert "No longer qualifying: 1. Not compared: 1." in clerk.sees()
    assert clerk.screen.table.rows[0] == ("001", "=1+1", "GS-M", "Yes", "GS-TOU", "$693.90", "$693.90")
    clerk.press(*["Ctrl+T"] * 5)
    assert [row[3] for row in clerk.screen.table.rows] == ["No", "Yes"]
    clerk.save_as("Ctrl+S", tmp_path / "review")
    account, name, *_, least = next(openpyxl.load_workbook(tmp_path / "review.xlsx").active.iter_rows(3, 3, 1, 6))
    assert (account.value, name.value, name.data_type, least.value) == ("001", "=1+1", "s", 693.9)
    clerk.save_as("Ctrl+S", tmp_path / "review.csv")
    assert list(csv.reader((tmp_path / "review.csv").read_text("utf-8-sig").splitlines()))[2][:2] == ["001", "'=1+1"]
    clerk.press("Ctrl+L")
    first, second = (page.extract_text() for page in pages_of(clerk.screen.document.pdf))
    assert "No longer qualifies for GS-M" in first
    assert "You would have paid $693.90 less on GS-TOU" in second


def test_phases_and_the_kw_range_are_given_as_reasons(sit_at, desk):
    account = open_account(desk, "municipal/GS-02", phases="1", use="commercial")
    bill_month(desk, account, "2026-01", kwh=900, kw=5)
    clerk = sit_at(desk)
    clerk.open("example")
    clerk.press("F5")
    clerk.pick("GS-M")
    assert clerk.screen.table.rows[clerk.screen.table.current][3] == "Not available"
    assert all(text in clerk.sees() for text in ("three-phase", "50 to 200 kW"))


def test_the_power_factor_and_use_levers(sit_at, desk):
    account = open_account(desk, start="2026-07-01", registers=["kwh", "kw", "kvarh"])
    bill_month(desk, account, "2026-07", kwh=40000, kw=120, kvarh=30000)
    clerk = sit_at(desk)
    clerk.open("example")
    clerk.press("F5", "Ctrl+L", "Tab", "Tab", "Right", "Right")
    assert "General Service Medium | $3,590.00 |  | Saves $90.00" in clerk.sees()  # 7.5 kW × $12
    clerk.press("Tab", "Left", "Left")
    assert "General Service Medium | $3,236.00 |  | Saves $444.00" in clerk.sees()  # 50 + 108 × 12 + 36,000 × 0.0525


def test_each_months_estimate_can_be_opened(sit_at, desk):
    account = open_account(desk)
    for name, kwh in (("2026-01", 20000), ("2026-02", 30000)):
        bill_month(desk, account, name, kwh=kwh, kw=70)
    clerk = sit_at(desk)
    clerk.open("example")
    clerk.press("F5")
    clerk.pick("GS-TOU")
    assert "February 2026 on GS-TOU" in clerk.sees()
    clerk.press("Ctrl+G", "Down")
    assert all(text in clerk.sees() for text in ("January 2026 on GS-TOU", "Total\n$1,081.10"))
    assert list(clerk.screen.chart.labels) == ["Jan 2026", "Feb 2026"]


def test_the_review_shows_its_progress_and_can_be_stopped(clerk, monkeypatch, qtbot):
    release, seen, real = threading.Event(), [], book.account_subject

    def held(office, file, **options):
        seen.append(file.account.id)
        release.wait(30)
        return real(office, file, **options)

    monkeypatch.setattr(book, "account_subject", held)
    clerk.press("F11", wait=False)
    qtbot.waitUntil(clerk.window.work.isVisible)
    assert clerk.window.work.findChild(QProgressBar).maximum() > 1
    clerk.press("Esc", wait=False)
    release.set()
    clerk.settle()
    assert (seen, clerk.screen.findings, clerk.screen.notices.shown) == ([1], [], [("note", "Stopped.")])


def test_a_comparison_leaves_the_real_credit_alone(clerk, demo):
    before, seen = everything_in(demo), []
    clerk.open("sunflower feed")
    for _ in range(2):
        clerk.press("F5")
        seen.append(list(clerk.screen.table.rows))
        clerk.press("End", "Home", "Esc")
    assert file_of(demo, account_of(demo, "sunflower feed")).bank
    assert (len(seen[0]) > 1, seen[0] == seen[1], everything_in(demo) == before) == (True, True, True)
