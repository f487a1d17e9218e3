"""What a clerk needs a supervisor for, the report of it, and the way back from a lost password."""

import re
from datetime import date

import pytest

from edmond_desk.cli.main import main
from edmond_desk.desk.admin import change_log, recovery
from edmond_desk.desk.admin.clerk_limits import CLERK_LIMITS_SECTION
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.reports import catalog
from edmond_desk.ui.base import destinations as to
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.refusal import NeedsSupervisor, Refusal
from tests.account_forms import edit_account, save_reads
from tests.conftest import clock
from tests.desk_tasks import everything_in, file_of, hire, is_sound, pay, read_form, set_policy
from tests.money_forms import adjust, billed_in_february, post_late_charges
from tests.ui.admin.test_sign_in import approve, sign_in

CODE = re.compile(r"(?:\w{4}-){4}\w{4}")


@pytest.fixture
def staff(backend):
    """A supervisor and a clerk. Account 1 owes $1,415.00, due on February 22, 2026."""
    with Desk.open(backend.made(billed_in_february), "ann", clock) as desk:
        clock.go_to("2026-02-25")
        yield hire(desk)[:2]


def test_a_clerks_favors_each_take_a_supervisor_and_are_on_one_report(sit_at, staff):
    sue, cal = staff
    assert post_late_charges(sue) == [21_23]
    sign_in(clerk := sit_at(sue), "Cal")
    asked = []

    def approved(destination, fields):
        clerk.window.go(destination)
        clerk.settle()
        clerk.screen.form.redraw()
        for key, text in fields.items():
            if key in clerk.screen.form.rows:
                clerk.screen.form.put(key, text)
        before = everything_in(sue)
        clerk.in_dialog(lambda: clerk.click(clerk.screen.save_button.accessibleName()), lambda dialog: dialog.reject())
        assert everything_in(sue) == before
        clerk.in_dialog(lambda: clerk.click(clerk.screen.save_button.accessibleName()), approve("Sue", asked))

    approved(to.Payment(1), {"amount": "1415", "tender": "card", "reference": "A1", "received": "2/22/26"})
    approved(to.AccountNotes(1), {"kind": "medical", "text": "Dr. Lee"})
    approved(to.MeterEdit(1, file_of(sue, 1).meters[0].id), {"multiplier": "0.5", "reason": "Nameplate"})
    clock.go_to("2026-02-28")
    approved(
        to.MoveOutEntry(1),
        read_form(cal, 1, "2026-02-20", kwh=12000, kw=70)
        | {"street": "9 Elm St", "city": "Edmond", "state": "OK", "zip": "73003"},
    )
    assert len(asked) == 4
    assert asked[2].startswith("Multiplier changed, $707.50, for Example Works (account 0000001). Meter")

    report = catalog.month_report(sue, catalog.ReportKind.CONCESSIONS, RevenueMonth("2026-02"))
    assert {row[4]: row[6:8] for row in report.rows if row[0] == "Cal"} == {
        "Late charge avoided by backdating": ("Sue", "21.23"),
        "Backdated payment": ("Sue", ""),
        "Hold on collection": ("Sue", ""),
        "Multiplier changed": ("Sue", "707.50"),
        "Backdated move": ("Sue", "365.16"),  # 8 days of a 31-day bill.
    }
    assert "Cal: 5 changes, a known cost of $1,093.89." in report.remark
    clock.go_to("2026-03-01")
    clerk.window.go(to.MonthClose())
    clerk.click("Changes That Cost Money")
    assert "Multiplier changed" in clerk.paper
    assert is_sound(sue)


def test_a_limit_cannot_be_passed_in_pieces(staff):
    sue, cal = staff
    set_policy(sue, CLERK_LIMITS_SECTION, credit_cents="25")
    adjust(cal, 1, "credit", 20)
    with pytest.raises(NeedsSupervisor):
        adjust(cal, 1, "credit", "5.01")
    adjust(cal, 1, "credit", 5)
    assert pay(cal, 1, 10, "check", received="2/23/26").day == date(2026, 2, 23)
    with pytest.raises(NeedsSupervisor, match="past its due date"):
        pay(cal, 1, 900, "check", received="2/22/26", reference="7")


def test_the_recovery_code_sets_a_password_once_in_the_window_or_by_command(sit_at, staff, monkeypatch, capsys):
    sue, cal = staff
    with pytest.raises(Refusal, match="Only a supervisor may see"):
        recovery.make_recovery_code(cal, recovery.MakeRecoveryCode("Curious"))
    sign_in(clerk := sit_at(sue), "Sue")
    assert "No recovery code" in clerk.sees()
    clerk.choose("Sign-In Settings")
    clerk.click("New Recovery Code")
    code = CODE.search(clerk.paper)[0]
    assert code.replace("-", "") not in repr(everything_in(sue)).replace("-", "")
    clerk.choose("Lock")
    clerk.click("Forgot Password")
    passwords = {"New password": "battery staple", "Confirm password": "battery staple"}
    clerk.fill({"Recovery code": code.lower(), "Supervisor's name": "Cal"} | passwords)
    clerk.click("Set Password")
    assert "not a supervisor's name. Enter Sue" in clerk.sees()
    clerk.fill({"Supervisor's name": "Sue"})
    clerk.click("Set Password")
    newer = CODE.search(clerk.paper)[0]
    assert newer != code
    assert sue.signed_in("Sue", "battery staple").who == "Sue"
    assert change_log.changes(sue)[0].why == "Recovery code used"

    for _ in range(5):
        with pytest.raises(Refusal, match="not the current recovery code"):
            recovery.recover_password(sue, recovery.RecoverPassword(code, "Sue", "x"))
    with pytest.raises(Refusal, match="Wait 15 minutes"):
        recovery.recover_password(sue, recovery.RecoverPassword(newer, "Sue", "x"))
    monkeypatch.setenv("EDMOND_DESK_RECOVERY_CODE", newer)
    monkeypatch.setenv("EDMOND_DESK_NEW_PASSWORD", "another good one")
    assert main(["recover", "sue", "--db", str(sue.location)]) == 0  # By the real clock, the pause is long over.
    assert CODE.search(capsys.readouterr().out)[0] != newer
    monkeypatch.setenv("EDMOND_DESK_USER", "Sue")
    monkeypatch.setenv("EDMOND_DESK_PASSWORD", "another good one")
    assert main(["recovery-code", "--db", str(sue.location)]) == 0
    assert CODE.search(capsys.readouterr().out)


def test_low_reads_estimates_exemptions_and_the_blind_count_hold_below_the_window(staff):
    sue, cal = staff
    clock.go_to("2026-03-01")
    with pytest.raises(NeedsSupervisor, match="a read this low"):
        save_reads(cal, 1, read_form(cal, 1, "2026-03-01", kwh=1000, kw=70) | {"reason": "Vacant"})
    set_policy(sue, CLERK_LIMITS_SECTION, estimates_in_a_row="0")
    with pytest.raises(NeedsSupervisor, match="estimate"):
        save_reads(cal, 1, read_form(cal, 1, "2026-03-01", kwh=19000, kw=70) | {"reason": "Dog", "estimated": "true"})
    with pytest.raises(NeedsSupervisor, match="late charges"):
        edit_account(cal, 1, {"late_exempt": "true", "reason": "A friend"})
    edit_account(cal, 1, {"route": "7", "reason": "Rerouted"})
    pay(cal, 1, 40)
    with pytest.raises(Refusal, match="Count it under Cash Drawer first"):
        catalog.day_report(cal, cal.today())
    assert catalog.day_report(sue, sue.today()).rows
