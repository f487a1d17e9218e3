"""The review of the whole book."""

import csv
import threading

import openpyxl

from edmond_desk.desk.advisor import review
from tests.desk_tasks import bill_month, everything_in, open_account
from tests.documents.test_bill import assert_tidy, pages_of


def test_the_book_is_reviewed_sorted_exported_and_written_to(sit_at, desk, tmp_path):
    for name, number, kwh, kw in (("=1+1", "001", 20000, 150), ("Small Shop", "002", 3000, 20)):
        bill_month(desk, open_account(desk, name=name, number=number), "2026-01", kwh=kwh, kw=kw)
    bill_month(desk, open_account(desk, "edmond/GS-TOU", name="Content"), "2026-01", kwh=20000)
    open_account(desk, name="Unbilled")
    clerk = sit_at(desk)
    clerk.choose("Rate Review")
    assert [tile.figure.text() for tile in clerk.screen.tiles] == ["3", "2", "$765", "1"]
    assert clerk.screen.table.rows[0] == ("001", "=1+1", "GS-M", "Yes", "GS-TOU", "$693.90", "", "Certain")
    clerk.click_heading("Qualifies")
    assert [row[3] for row in clerk.screen.table.shown.rows] == ["No", "Yes"]
    clerk.save_as(lambda: clerk.click("Export Findings"), tmp_path / "review")
    account, name, *_, saving = next(openpyxl.load_workbook(tmp_path / "review.xlsx").active.iter_rows(3, 3, 1, 7))
    assert (account.value, name.value, name.data_type, saving.value) == ("001", "=1+1", "s", 693.9)
    clerk.save_as(lambda: clerk.click("Export Findings"), tmp_path / "review.csv")
    assert list(csv.reader((tmp_path / "review.csv").read_text("utf-8-sig").splitlines()))[2][:2] == ["001", "'=1+1"]
    clerk.click("Print All Letters")
    first, second = pages_of(clerk.screen.document.pdf)
    assert "no longer qualifies for GS-M" in first.extract_text()
    assert "Switching to GS-TOU would save you $693.90 for January 2026." in second.extract_text()
    assert_tidy(first)
    assert not everything_in(desk)["paper"]
    clerk.save_as("Ctrl+Shift+S", tmp_path / "letters.pdf")
    assert len(everything_in(desk)["paper"]) == 2
    clerk.press("Esc")
    clerk.fill({"Show": "Could not be compared"})
    assert "Unbilled | There is no usage to compare yet" in clerk.sees()


def test_a_likely_saver_has_a_range_in_the_list_and_in_the_letter(clerk):
    clerk.choose("Rate Review")
    clerk.click_row("Likely")
    _, name, _, _, code, saving, likely_range, _ = clerk.screen.table.rows[clerk.screen.table.current]
    clerk.click("Print This Letter")
    assert (
        f"Switching to {code} would likely save you {saving} a year, between {likely_range.replace('to', 'and')}"
        in clerk.paper
    )
    clerk.press("Esc")
    clerk.click_row(name, double=True)
    assert (clerk.customer, f"would likely save you {saving} a year" in clerk.sees()) == (name, True)


def test_the_review_shows_its_progress_and_can_be_stopped(clerk, monkeypatch, qtbot):
    release, seen, real = threading.Event(), [], review.account_subject

    def held(office, file, **options):
        seen.append(file.account.id)
        release.wait(30)
        return real(office, file, **options)

    monkeypatch.setattr(review, "account_subject", held)
    clerk.choose("Rate Review", wait=False)
    qtbot.waitUntil(clerk.window.work.isVisible)
    clerk.click("Stop", wait=False)
    release.set()
    clerk.settle()
    assert (seen, clerk.screen.listed, "The work was stopped." in clerk.sees()) == ([1], [], True)
