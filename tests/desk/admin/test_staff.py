import ast
from decimal import Decimal
from pathlib import Path

import pytest

import edmond_desk
from edmond_desk.desk.admin import backups, change_log, export, staff, staff_form
from edmond_desk.desk.core.session import Desk, approved_by
from edmond_desk.desk.corrections.factor import CorrectFactor
from edmond_desk.desk.cycle import billing_run
from edmond_desk.desk.cycle.billing_run import RunCycle
from edmond_desk.desk.restoring import restore
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.refusal import NeedsSignIn, NeedsSupervisor, Refusal
from tests.conftest import clock
from tests.desk_tasks import (
    PASSWORD,
    bill_month,
    close_month,
    correct,
    everything_in,
    hire,
    move_in,
    open_account,
    pay,
    set_factors,
    set_terms,
)
from tests.money_forms import adjust, post_late_charges, reverse
from tests.sample_files import OFFICE_FILES


def change_user(desk, name, **form):
    user = next(user for user in staff.list_users(desk) if user.name == name)
    staff.change_user(desk, staff_form.read_user_change(staff_form.user_form(user) | {"reason": "Asked"} | form, user))


@pytest.mark.own_sql
def test_each_role_may_do_what_the_manual_says(desk, tmp_path):
    bill_month(desk, account := open_account(desk), "2026-01", kwh=100, kw=60)
    set_factors(desk, "2026-02")
    backups.back_up_to(desk, tmp_path / "a")
    sue, cal, rae = hire(desk)
    payment, month = pay(cal, account, 10), RevenueMonth("2026-01")
    for_supervisors = (
        lambda who: adjust(who, account, "credit", 5),
        lambda who: reverse(who, account, payment.id, "reversal"),
        lambda who: correct(who, CorrectFactor(month, "edmond/fca", Decimal("0.02"), "Notice")),
        lambda who: billing_run.run_cycle(who, RunCycle(month)),
        post_late_charges,
        lambda who: set_factors(who, "2026-03"),
        lambda who: set_terms(who, due_days="9"),
        lambda who: close_month(who, "2026-01"),
        lambda who: move_in(who, "customers"),
        lambda who: change_user(who, "Rae", password=PASSWORD, again=PASSWORD),
        lambda who: staff.save_access(who, staff.SaveAccess(True, 0, "Slow")),
        lambda who: export.export_all(who, tmp_path / "all.zip"),
        lambda who: backups.back_up_to(who, tmp_path / "b"),
        lambda who: restore.restore_over(who, tmp_path / "a"),
    )
    for_clerks = (
        lambda who: pay(who, account, 1),
        lambda who: open_account(who, start="2026-06-01", number="77", meter_number="Z"),
    )
    for act in (*for_clerks, *for_supervisors):
        before = everything_in(desk)
        with pytest.raises(NeedsSignIn):
            act(desk)
        with pytest.raises(Refusal, match="Rae can view and print"), approved_by(sue.user):
            act(rae)
        if act in for_supervisors:
            with pytest.raises(NeedsSupervisor):
                act(cal)
        assert everything_in(desk) == before
        act(sue if act in for_supervisors else cal)


def test_no_write_goes_around_the_roles():
    """These alone take the database's lock themselves, and each checks who is asking in its own way."""
    folder, found = Path(edmond_desk.__file__).parent / "desk", set()
    sources = (path.read_text(encoding="utf-8") for path in folder.rglob("*.py"))
    for source in (source for source in sources if ".writing" in source and "database" in source):
        for function in ast.walk(ast.parse(source)):
            if isinstance(function, ast.FunctionDef) and "database.writing" in ast.unparse(function):
                found.add(function.name)
    of_a_job = {"_record", "_withdraw", "_store_alone", "_accept", "_store_some", "_set_aside"}  # The first checks.
    for_anyone = {"note_backup"}
    assert found == {"writing", "check", "recover_password", "change_password", *of_a_job, *for_anyone}


@pytest.mark.own_sql
def test_an_approval_is_for_one_action_and_keeps_both_names(desk):
    account = open_account(desk)
    _, cal, _ = hire(desk)
    with pytest.raises(Refusal, match="Cal is not a supervisor"):
        staff.approver(cal, staff.Credentials("cal", PASSWORD))
    with approved_by(staff.approver(cal, staff.Credentials(" SUE ", PASSWORD))):
        adjust(cal, account, "credit", 5, reason="Goodwill")
    with pytest.raises(NeedsSupervisor):
        adjust(cal, account, "credit", 5)
    latest = change_log.changes(cal, account)[0]
    assert (latest.who, latest.why) == ("Cal, approved by Sue", "Goodwill")


def test_a_changed_role_holds_at_once_and_a_supervisor_always_remains(desk):
    account = open_account(desk)
    sue, cal, _ = hire(desk)
    for form in ({"role": "clerk"}, {"retired": "true"}):
        with pytest.raises(Refusal, match="leave no supervisor"):
            change_user(sue, "Sue", **form)
    change_user(sue, "Cal", retired="true")
    with pytest.raises(NeedsSignIn):
        pay(cal, account, 1)
    with pytest.raises(Refusal, match="do not match"):
        desk.signed_in("Cal", PASSWORD)


def test_passwords_are_hashed_and_guesses_are_slowed_and_logged(desk):
    _, cal, _ = hire(desk)
    form = {"old": PASSWORD, "password": "caf\u00e9 au lait", "again": "caf\u00e9 au lait"}
    staff.change_password(cal, staff_form.read_password_change(form))
    stored = str(everything_in(desk))
    assert (stored.count("$argon2id$"), PASSWORD in stored, "au lait" in stored) == (3, False, False)
    for _ in range(5):
        with pytest.raises(Refusal, match="do not match"):
            desk.signed_in("Cal", PASSWORD)
    with pytest.raises(Refusal, match="Wait a minute"):
        desk.signed_in("Cal", "caf\u00e9 au lait")
    assert [change.what for change in change_log.changes(desk)].count("Sign-in refused") == 5
    clock.go_to("2026-12-21")
    assert desk.signed_in("cal", "cafe\u0301 au lait").who == "Cal"


@pytest.mark.own_sql
def test_commands_and_the_api_obey_sign_in(run, desk, monkeypatch, tmp_path):
    backups.back_up_to(desk, tmp_path / "a")
    hire(desk)
    commands = (["find", "x"], ["import", OFFICE_FILES / "customers.csv"], ["restore", tmp_path / "a"])
    with pytest.raises(edmond_desk.Refusal, match="EDMOND_DESK_USER"):
        edmond_desk.find(desk.location, "x")
    for name, password, statuses in (
        ("", "", [2, 2, 2]),
        ("Sue", "wrong", [2, 2, 2]),
        ("Rae", PASSWORD, [0, 2, 2]),
        ("Cal", PASSWORD, [0, 2, 2]),
        ("Sue", PASSWORD, [0, 0, 0]),
    ):
        monkeypatch.setenv("EDMOND_DESK_USER", name)
        monkeypatch.setenv("EDMOND_DESK_PASSWORD", password)
        assert [run(*command, "--db", desk.location)[0] for command in commands] == statuses, name


def test_an_accounts_trail_has_imports_bills_payments_and_edits(desk):
    move_in(desk)
    clock.go_to("2026-12-21")
    billing_run.run_cycle(desk, RunCycle(RevenueMonth("2026-02")))
    clock.go_to("2026-12-22")
    with Desk.open(desk.location, "bea", clock) as other:
        pay(other, 1, "22.80")
    paid, billed, *earlier = change_log.changes(desk, 1)
    assert (paid.at[:16], paid.who, paid.what) == ("2026-12-22T09:30", "bea", "Payment, cash")
    assert (paid.before, paid.after, paid.why) == ("Balance $1,822.80", "Balance $1,800.00", "Money received")
    assert (billed.what, billed.before) == ("Bill 0000001, February 2026", "Balance $0.00")
    assert {old_desk.why for old_desk in earlier} >= {"From customers.csv", "From history.csv", "From reads.csv"}
