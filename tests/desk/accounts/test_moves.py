from datetime import date

import pytest

from edmond_desk.desk.accounts import move_out, move_out_form
from edmond_desk.desk.core.account_lookup import find_account
from edmond_desk.desk.core.session import Desk
from edmond_desk.values.refusal import Refusal
from tests import account_forms, towns
from tests.conftest import clock
from tests.desk_tasks import everything_in, file_of, open_account, read_form

TENANT = {"name": "Next Tenant", "schedule": "edmond/GS-M"}
NEW_METER = {"meter_number": "NEW", "dials": "5", "multiplier": "1", "register.kwh": "0", "register.kw": "true"}


@pytest.fixture
def desk(backend):
    with Desk.open(backend.made(towns.billed_in_november), "ann", clock) as opened:
        yield opened


def refused(desk, act):
    """The fields at fault. Nothing may be stored."""
    before = everything_in(desk)
    with pytest.raises(Refusal) as refusal:
        act()
    assert everything_in(desk) == before
    return dict(refusal.value.fields)


def leave(desk, day="2026-12-20"):
    return account_forms.move_out(desk, 1, read_form(desk, 1, day, kwh=12000, kw=70))


def test_a_move_out_waits_for_its_day(desk):
    assert "Dec 21, 2026 is in the future" in refused(desk, lambda: leave(desk, "2026-12-21"))["end"]
    clock.go_to("2026-12-21")
    assert leave(desk, "2026-12-21").bill_id == 2


def test_a_move_in_an_exchange_and_a_read_wait_for_their_day(desk):
    exchange = NEW_METER | {"exchanged": "12/21/26", "closing.kwh": "32000", "closing.kw": "70", "reason": "Age"}
    assert "in the future" in refused(desk, lambda: account_forms.exchange_meter(desk, 1, exchange))["exchanged"]
    ahead = read_form(desk, 1, "2026-12-21", kwh=12000, kw=70)
    assert "in the future" in refused(desk, lambda: account_forms.issue_bill(desk, 1, ahead))["end"]
    leave(desk)
    tenant = TENANT | {"start": "12/21/26", "read.1.kwh": "32010"}
    assert "in the future" in refused(desk, lambda: account_forms.move_in(desk, 1, tenant))["start"]


@pytest.mark.sqlite
def test_the_demo_does_not_move_out_or_exchange_ahead_either(demo):
    account = find_account(demo, "red bud").account_id
    exchange = NEW_METER | {"exchanged": "12/27/26", "reason": "Age"}
    assert "in the future" in refused(demo, lambda: account_forms.move_out(demo, account, {"end": "12/27/26"}))["end"]
    assert "in the future" in refused(demo, lambda: account_forms.exchange_meter(demo, account, exchange))["exchanged"]


def test_an_account_opened_ahead_can_be_called_off(desk):
    account = open_account(desk, start="2027-01-15")
    assert (
        "To close the account unused"
        in refused(desk, lambda: account_forms.move_out(desk, account, {"end": "12/20/26"}))["end"]
    )
    assert account_forms.move_out(desk, account, {"end": "1/15/27"}) == move_out.MovedOut(None)
    assert file_of(desk, account).account.end == date(2027, 1, 15)


def test_a_repeated_move_out_closes_once_and_its_id_is_good_for_no_other(desk):
    form = read_form(desk, 1, "2026-12-20", kwh=12000, kw=70)
    first, other = (
        move_out_form.read_move_out(form | {"end": day}, file_of(desk, 1), "r") for day in ("12/20/26", "12/19/26")
    )
    assert move_out.move_out(desk, first) == move_out.move_out(desk, first) == move_out.MovedOut(2)
    with pytest.raises(Refusal, match="already saved with different details"):
        move_out.move_out(desk, other)


@pytest.mark.own_sql
def test_an_account_is_found_as_search_finds_it(desk):
    hartley = open_account(desk, name="Hartley Rentals", number="0004177", street="315 E 2nd St")
    open_account(desk, name="Hartley Feed", number="RES-12", phone="405-555-4177", street="9 Oak St")
    found = [
        find_account(desk, text).account_id for text in ("4177", " 0004177 ", "hartley rent", "315 e 2nd", "res-12")
    ]
    assert found == [hartley] * 4 + [hartley + 1]
    for text, says in (
        ("hartley", "More than one account matches"),
        ("hartlye rentals", r"Did you mean 0004177 \(Hartley Rentals\)"),
        ("9999", "No account matches"),
    ):
        with pytest.raises(Refusal, match=says):
            find_account(desk, text)


def test_a_new_tenant_who_is_a_customer_keeps_that_record_and_is_not_the_one_who_left(desk):
    hartley = open_account(desk, name="Hartley Rentals", number="0004177")
    leave(desk)
    tenant = {"start": "12/20/26", "schedule": "edmond/GS-M"}
    faults = refused(desk, lambda: account_forms.move_in(desk, 1, tenant | {"has_account": "1"}))
    assert "Example Works is the customer who moved out" in faults["same_customer"]
    account = account_forms.move_in(desk, 1, tenant | {"has_account": "4177"})
    assert file_of(desk, account).customer == file_of(desk, hartley).customer


def test_a_customers_second_account_at_the_same_address_is_confirmed(desk):
    faults = refused(desk, lambda: open_account(desk, for_customer_of=1, street="5  elm st", same_address="false"))
    assert "For a new tenant, use Move Out and Move In" in faults["same_address"]
