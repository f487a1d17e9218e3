"""Today lists the office's work, and each item opens its fix."""

from edmond_desk.desk.accounts import notices
from edmond_desk.desk.admin import backups
from edmond_desk.ui.base import destinations as to
from edmond_desk.values.figures import dollars
from edmond_desk.values.period import RevenueMonth
from tests import account_forms
from tests.conftest import clock
from tests.desk_tasks import bill_month, file_of, open_account, pay, read_form, set_factors


def fixes(clerk):
    """Where each line's button leads."""
    clerk.click("Today")
    found = {}
    for line in list(clerk.screen.tasks.lines):
        clerk.click(line.verb)
        found[line.title] = clerk.screen.destination
        clerk.click("Today")
    return found


def test_factors_reads_agreements_and_terms_lead_to_their_screens(sit_at, desk):
    open_account(desk, start="2026-11-10", route="7")
    locked = open_account(
        desk, "edmond/GS-TOU", "2026-12-01", ("kwh", "on_peak_kwh"), name="Locked In", term_ends="1/15/27"
    )
    facts, registers = {"rated_kw": "20", "sale": "net", "firm": "false"}, ("kwh", "kw", "received_kwh")
    open_account(
        desk, start="2026-12-01", registers=registers, generation="pso/QF", facts=facts, agreement_day="2/1/26"
    )
    clerk = sit_at(desk)
    assert fixes(clerk) == {
        "Factors to enter": to.MonthlyFactors(RevenueMonth("2026-12")),
        "Meters to read": to.RouteReads("7"),
        "Producer agreements": to.ProducerList(),
        "Rate term ending": to.AccountServices(locked),
    }
    assert "Reads are due for 1 account on route 7. The earliest was due on Dec 10, 2026." in clerk.sees()
    assert "Locked In can switch from GS-TOU after Jan 15, 2027." in clerk.sees()


def test_past_due_accounts_and_then_the_cutoff_list_appear(sit_at, desk):
    clock.go_to("2026-02-02")
    bill_month(desk, account := open_account(desk), "2026-01", kwh=20000, kw=70)
    clerk = sit_at(desk)
    assert fixes(clerk) == {}
    assert "You are all caught up." in clerk.sees()
    clock.go_to("2026-02-26")
    assert fixes(clerk) == {"Past-due accounts": to.PastDue()}
    assert "$1,415.00 is past due on 1 account." in clerk.sees()
    notices.record_notices(desk, notices.RecordNotices(notices.write_notices(desk, [account]).notices))
    clock.go_to("2026-03-16")
    assert fixes(clerk)["Cutoff list"] == to.PastDue(cutoff_only=True)


def test_a_credit_left_by_a_move_and_a_drawer_left_open_are_listed(sit_at, desk):
    account = open_account(desk)
    set_factors(desk, "2026-01")
    pay(desk, account, 1500, **{"for": "deposit"})
    account_forms.move_out(desk, account, read_form(desk, account, "2026-02-01", kwh=2000, kw=60) | {"reason": "Left"})
    clock.go_to("2026-12-21")
    clerk = sit_at(desk)
    assert fixes(clerk) == {"Drawer left open": to.CashDrawer(), "Refund due": to.LedgerAdjustment(account)}
    assert f"Example Works moved out with a credit of {dollars(-file_of(desk, account).balance)}." in clerk.sees()


def test_an_old_backup_is_listed_until_another_is_made(sit_at, desk):
    open_account(desk, start="2026-12-15")
    backups.back_up(desk)
    clock.go_to("2026-12-27")
    clerk = sit_at(desk)
    assert fixes(clerk) == {"Backup overdue": to.BackupList()}
    assert "The last checked backup was made 7 days ago, on Dec 20, 2026" in clerk.sees()
    clerk.click("Open Backups")
    clerk.click("Back Up Now")
    assert fixes(clerk) == {}


def test_a_new_utility_is_shown_where_to_start(sit_at, desk):
    assert list(fixes(sit_at(desk)).values()) == [to.TaxDistricts(), to.FileImport(), to.NewAccountEntry()]


def test_the_list_is_worked_by_keyboard(clerk):
    clerk.press("Ctrl+T")
    clerk.tab_to("Start the Run")
    clerk.press("Return")
    assert clerk.screen.destination == to.BillingRun(RevenueMonth("2026-12"))
