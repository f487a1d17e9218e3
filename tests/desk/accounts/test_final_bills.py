"""A move-out's last read and bill."""

from datetime import date

import pytest

from edmond_desk.desk.cycle import billing_run
from edmond_desk.desk.cycle.billing_run import RunCycle
from edmond_desk.desk.reads.read_form import estimated_form
from edmond_desk.values.period import Period, RevenueMonth
from edmond_desk.values.refusal import Refusal
from tests import account_forms
from tests.conftest import clock
from tests.desk_tasks import file_of, is_sound, open_account, read_form, set_factors


def test_a_move_out_does_not_wait_for_a_factor_and_the_run_issues_its_bill(desk, account):
    clock.go_to("2026-02-12")
    moved = account_forms.move_out(desk, account, read_form(desk, account, "2026-02-12", kwh=5000, kw=70), "out")
    assert (moved.bill_id, "fuel cost adjustment" in moved.held) == (None, True)
    clock.go_to("2026-03-12")
    form = {"name": "Next", "start": "2026-02-20", "schedule": "edmond/GS-M", "read.1.kwh": "25100"}
    tenant = account_forms.move_in(desk, account, form)
    account_forms.save_reads(desk, tenant, read_form(desk, tenant, "2026-03-01", kwh=900, kw=70))
    set_factors(desk, "2026-02")
    assert [len(billing_run.run_cycle(desk, RunCycle(RevenueMonth("2026-02"))).outcomes) for _ in range(2)] == [2, 0]
    assert [file_of(desk, account_id).headers[-1].kwh for account_id in (account, tenant)] == [5000, 900]
    assert file_of(desk, account).is_closed
    assert is_sound(desk)


@pytest.fixture
def estimated(desk, account):
    """February is billed on an estimate."""
    clock.go_to("2026-04-01")
    set_factors(desk, "2026-02")
    guess = estimated_form(file_of(desk, account).first, Period(date(2026, 2, 1), date(2026, 3, 1)))
    account_forms.issue_bill(desk, account, guess | {"end": "2026-03-01", "reason": "Gate"}, "e")
    return account


def test_nothing_ends_on_an_estimate(desk, estimated):
    new_meter = {"meter_number": "N", "dials": "5", "multiplier": "1", "register.kwh": "0", "reason": "Age"}
    for ending in (
        lambda: account_forms.move_out(desk, estimated, {"end": "3/1/26"}, "out"),
        lambda: account_forms.save_break(desk, estimated, {"resumes": "3/20/26", "reason": "Vacant"}),
        lambda: account_forms.exchange_meter(desk, estimated, {"exchanged": "3/1/26", **new_meter}),
    ):
        with pytest.raises(Refusal, match="is an estimate"):
            ending()


def test_a_move_out_before_a_waiting_read_leaves_it_to_the_next_tenant(desk, account):
    clock.go_to("2026-03-05")
    set_factors(desk, "2026-02")
    shop = open_account(desk, for_customer_of=1, street="2 Other St")
    account_forms.save_reads(desk, account, read_form(desk, account, "2026-03-01", kwh=20000, kw=70))
    forward = {"mail_street": "9 Far Rd", "mail_city": "Tulsa", "mail_state": "OK", "mail_zip": "74103"}
    account_forms.move_out(desk, account, read_form(desk, account, "2026-02-20", kwh=14000, kw=70) | forward, "out")
    tenant = account_forms.move_in(desk, account, {"name": "Next", "start": "2026-02-20", "schedule": "edmond/GS-M"})
    billing_run.run_cycle(desk, RunCycle(RevenueMonth("2026-02")))
    assert [file_of(desk, account_id).headers[-1].kwh for account_id in (account, tenant)] == [14000, 6000]
    assert [file_of(desk, account_id).mail_to[1] for account_id in (account, shop)] == ["9 Far Rd", "2 Other St"]
    assert is_sound(desk)
