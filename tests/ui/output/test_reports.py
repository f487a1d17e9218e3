"""Running, printing and exporting the reports, and closing a month."""

from decimal import Decimal

from openpyxl import load_workbook

from edmond_desk.desk.cycle import billing_run
from edmond_desk.desk.cycle.billing_run import RunCycle
from edmond_desk.desk.reports import catalog
from edmond_desk.desk.reports.catalog import ReportKind
from edmond_desk.ledger.reports import CellKind
from edmond_desk.values.period import RevenueMonth
from tests.desk_tasks import bill_month, correct, is_sound, mistake, open_account, pay

DECEMBER = RevenueMonth("2026-12")


def test_each_report_is_the_same_on_screen_on_paper_and_in_a_sheet(sit_at, demo, tmp_path):
    billing_run.run_cycle(demo, RunCycle(DECEMBER))
    pay(demo, 1, 250, **{"for": "deposit"})
    (clerk := sit_at(demo)).click("Reports")
    for kind in catalog.offered(demo)[:-1]:  # The last is the shadow run.
        clerk.fill({"Report": catalog.TITLES[kind]})
        report, rows = clerk.screen.report, clerk.screen.table.rows
        assert len(rows) == len(report.rows), kind
        if not rows:
            assert kind in ("concessions", "idle_use")
            continue
        clerk.save_as(lambda: clerk.click("Export to Excel or CSV"), path := tmp_path / f"{kind}.xlsx")
        sheet = list(load_workbook(path).active.values)
        for at, heading in enumerate(report.headings):
            assert sheet[0][at] == heading.title
            if heading.kind == CellKind.MONEY and report.totals[at]:
                assert sum(Decimal(str(row[at] or 0)) for row in sheet[1:]) == report.total_of(heading.title)
                assert f"{heading.title}\n{report.shown(report.totals)[at]}" in clerk.sees()
        clerk.press("Ctrl+P")
        assert " ".join(filter(None, report.shown(report.totals) if report.totals else rows[0][:1])) in clerk.paper
        clerk.press("Esc")


def test_a_report_turns_by_month_and_a_row_opens_its_account(sit_at, desk):
    bill_month(desk, open_account(desk, start="2026-11-01"), "2026-11", kwh=20000, kw=70)
    (clerk := sit_at(desk)).click("Reports")
    assert "There is nothing to report." in clerk.sees()
    clerk.click("Previous Month")
    clerk.click_row("Example Works", double=True)
    assert clerk.customer == "Example Works"


def test_closing_says_what_is_in_its_way(sit_at, desk):
    open_account(desk, start="2026-10-01")
    (clerk := sit_at(desk)).choose("Close the Month")
    assert "Every account is billed\nNo: 1 account left" in clerk.sees()
    clerk.click("Review the Reports")
    assert "Billing register · November 2026" in clerk.sees()
    clerk.click("Back")
    clerk.click("Close November 2026")
    assert "cannot be reopened" in clerk.beside("I have reviewed the month's reports")
    clerk.click("I have reviewed the month's reports")
    clerk.click("Close November 2026")
    assert "Finish the billing run first" in clerk.sees()
    clerk.click("Close it even if some accounts have not been billed")
    clerk.click("Close November 2026")
    assert "November 2026 is closed." in clerk.sees()


def test_a_closed_month_keeps_its_reports_and_a_correction_lands_in_the_open_one(sit_at, desk, tmp_path):
    account = open_account(desk, start="2026-10-01", name="=1+1")
    bill_month(desk, account, "2026-10", kwh=20000, kw=70)
    (clerk := sit_at(desk)).choose("Journal Codes")
    clerk.fill({"Electric revenue": "4400", "Reason": "Chart"})
    clerk.press("Ctrl+S")
    clerk.choose("Close the Month")
    clerk.fill({"Close through": "12/2026", "I have reviewed the month's reports": True})
    clerk.press("Ctrl+Return")
    assert "is not over" in clerk.beside("Close through")
    clerk.fill({"Close through": "10/2026"})
    clerk.press("Ctrl+Return")
    october = RevenueMonth("2026-10")
    kept = [catalog.month_report(desk, kind, october) for kind in catalog.MONTHLY]
    misread = {"kind": "read", "read": "1/2026-11-01", "1/2026-11-01/kw": "60", "reason": "Slip"}
    correct(desk, mistake(desk, account, misread))
    pay(desk, account, 100, received="10/30/26")
    assert [catalog.month_report(desk, kind, october) for kind in catalog.MONTHLY] == kept
    december = catalog.month_report(desk, ReportKind.REGISTER, DECEMBER)
    assert [row[2] for row in december.rows] == ["0000001 canceled", "0000002"]
    clerk.click("Reports")
    clerk.fill({"Report": "Journal", "Month": "10/2026"})
    assert "closed on Dec 20, 2026" in clerk.sees()
    assert "Bills | 4400 | Electric revenue" in clerk.sees()
    clerk.fill({"Report": "Billing register"})
    clerk.save_as(lambda: clerk.choose("Export to Excel or CSV"), tmp_path / "register.csv")
    assert "0000001,'=1+1,0000001,GS-M" in (tmp_path / "register.csv").read_text(encoding="utf-8-sig")
    clerk.click("Today")
    assert "November 2026 is over" in clerk.sees()
    assert is_sound(desk)
