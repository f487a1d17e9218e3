"""Changing an account's service, and its meters."""

import pytest

from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.services import switches
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.refusal import Refusal
from tests import account_forms
from tests.desk_tasks import bill_month, file_of, open_account, take_in
from tests.sample_files import load_file


def test_a_ratchet_survives_a_change_of_schedule(desk):
    account = open_account(desk, "municipal/GS-02", "2026-08-01")
    bill_month(desk, account, "2026-08", kwh=50000, kw=180)
    account_forms.change_service(desk, account, {"start": "9/1/26", "schedule": "edmond/GS-M", "reason": "Asked"})
    assert bill_month(desk, account, "2026-09", kwh=20000, kw=70).bill.lines[1].quantity == 135


@pytest.mark.own_sql
def test_the_one_year_rule_holds_until_a_permanent_change_is_recorded(desk):
    account = open_account(desk)
    account_forms.change_service(desk, account, {"start": "1/1/26", "schedule": "edmond/GS-TOU", "reason": "Asked"})
    back = {"start": "8/1/26", "schedule": "edmond/GS-M", "reason": "New ovens"}
    assert "first date allowed is Jan 1, 2027" in switches.term_in_the_way(
        current_office(desk), file_of(desk, account).first, "edmond/GS-M", RevenueMonth("2026-08").first_day
    )
    with pytest.raises(Refusal):
        account_forms.change_service(desk, account, back)
    account_forms.change_service(desk, account, back | {"override": "true"})
    assert file_of(desk, account).first.pending.schedule == "edmond/GS-M"


def test_leaving_a_standby_contract_early_warns(desk):
    facts = {"service_level": "4", "rated_kw": "450", "standby_kw": "400"}
    file = file_of(desk, open_account(desk, "pso/STANDBY", facts=facts)).first
    office = current_office(desk)
    assert "runs to Jan 1, 2027" in switches.term_in_the_way(office, file, "edmond/GS-M", office.today)


def test_two_meters_intervals_are_added_interval_by_interval(desk, tmp_path):
    account = open_account(desk, "municipal/GS-02", registers=[], intervals="true", meter_number="A")
    second = {"meter_number": "B", "dials": "5", "multiplier": "1", "intervals": "true"}
    account_forms.add_meter(desk, account, second | {"reason": "Second"})
    for meter, busy in (("A", 9), ("B", 15)):
        path = load_file(
            tmp_path / "a.csv", "2026-01-01", "2026-02-01", kwh=lambda at, h=busy: 10 if at.hour == h else 1
        )
        take_in(desk, path, account_id=account, meter=meter)
    assert bill_month(desk, account, "2026-01").bill.measured["kw"] == 44
