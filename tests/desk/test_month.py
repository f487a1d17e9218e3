"""The edges of corrections, estimates and moves."""

from datetime import date
from itertools import count

import pytest

from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.corrections import confirmation
from edmond_desk.desk.cycle import billing_run
from edmond_desk.desk.output import pdfs
from edmond_desk.desk.pricing.next_bill import draft_bill
from edmond_desk.desk.pricing.pages import pages_for
from edmond_desk.desk.reads import route_reads
from edmond_desk.desk.reads.read_form import estimated_form
from edmond_desk.store import bills
from edmond_desk.values.period import Period, RevenueMonth
from edmond_desk.values.refusal import Refusal
from tests import forms
from tests.conftest import clock
from tests.making import (
    NO_FUEL,
    amounts,
    bill_month,
    cancel,
    close_month,
    correct,
    everything_in,
    file_of,
    is_sound,
    mistake,
    months,
    open_account,
    pay,
    read_form,
    set_factors,
    set_tax_rate,
    set_terms,
    totals,
)
from tests.money import adjust, reverse

SOLAR = {"schedule": "edmond/GS-TOU", "generation": "pso/NEBO", "facts": {"rated_kw": "30"}}
IDLE = dict.fromkeys(("kwh", "on_peak_kwh", "received_kwh", "received_on_peak_kwh"), 0)


@pytest.fixture
def account(desk):
    """Billed $1,415.00 on February 2, which is due on the 22nd."""
    clock.go_to("2026-02-02")
    set_terms(desk, late_percent="1.5")
    bill_month(desk, account := open_account(desk), "2026-01", kwh=20000, kw=70)
    return account


def read_was(desk, account, day, meter=1, **values):
    form = {f"{meter}/{day}/{name}": str(value) for name, value in values.items()}
    return mistake(desk, account, form | {"kind": "read", "read": f"{meter}/{day}", "reason": "Slip"})


def test_a_correction_is_all_or_nothing_and_only_what_was_seen(desk, account, monkeypatch):
    clock.go_to("2026-03-02")
    bill_month(desk, account, "2026-02", kwh=20000, kw=70)
    correction = read_was(desk, account, "2026-02-01", kwh=19000)
    seen, before, real, calls = confirmation.preview(desk, correction), everything_in(desk), bills.add, count()
    monkeypatch.setattr(bills, "add", lambda *given: 1 / 0 if next(calls) else real(*given))
    with pytest.raises(ZeroDivisionError):
        confirmation.confirm(desk, correction, seen)
    assert everything_in(desk) == before
    monkeypatch.undo()
    correct(desk, read_was(desk, account, "2026-03-01", kw=90))
    with pytest.raises(Refusal, match="Something has changed"):
        confirmation.confirm(desk, correction, seen)


def test_a_rebill_keeps_the_tax_that_the_bill_had(desk, account):
    rates = {
        "name": "City",
        "effective": "1/1/25",
        "franchise_percent": "3",
        "tax_percent": "8",
        "place_untaxed": "true",
    }
    set_tax_rate(desk, rates | {"reason": "Test"})
    correct(desk, read_was(desk, account, "2026-02-01", kwh=10000))
    assert totals(desk, account) == {"2026-01": "890.00"}


def test_a_move_s_shared_read_is_corrected_for_both_tenants(desk, account):
    clock.go_to("2026-04-01")
    set_factors(desk, "2026-02")
    forms.move_out(desk, account, read_form(desk, account, "2026-02-12", kwh=5000, kw=70), "out")
    tenant = forms.move_in(desk, account, {"name": "Next", "start": "2026-02-12", "schedule": "edmond/GS-M"})
    bill_month(desk, tenant, "2026-02", kwh=8000, kw=70)
    preview = correct(desk, read_was(desk, account, "2026-02-12", kwh=26000))
    assert [each.new - each.old for each in preview.differences] == [52_50, -52_50]
    with pytest.raises(Refusal, match="has had this meter since"):
        forms.undo_move_out(desk, account, {"reason": "Test"}, "undo")
    assert is_sound(desk)


def test_a_move_out_does_not_wait_for_a_factor_and_the_run_issues_its_bill(desk, account):
    clock.go_to("2026-02-12")
    moved = forms.move_out(desk, account, read_form(desk, account, "2026-02-12", kwh=5000, kw=70), "out")
    assert (moved.bill_id, "fuel cost adjustment" in moved.held) == (None, True)
    clock.go_to("2026-03-12")
    form = {"name": "Next", "start": "2026-02-20", "schedule": "edmond/GS-M", "read.1.kwh": "25100"}
    tenant = forms.move_in(desk, account, form)
    forms.save_reads(desk, tenant, read_form(desk, tenant, "2026-03-01", kwh=900, kw=70))
    set_factors(desk, "2026-02")
    assert [len(billing_run.run_cycle(desk, RevenueMonth("2026-02")).outcomes) for _ in range(2)] == [2, 0]
    assert [file_of(desk, each).headers[-1].kwh for each in (account, tenant)] == [5000, 900]
    assert file_of(desk, account).is_closed
    assert is_sound(desk)


def solar(desk, **more):
    for name in months("2026-01", 3):
        set_factors(desk, name, NO_FUEL | {"avoided_off": "0.035"})
    return open_account(desk, registers=IDLE, **SOLAR, **more)


def test_credit_paid_out_and_then_corrected_away_is_charged_back(desk):
    bill_month(desk, account := solar(desk), "2026-01", **IDLE | {"received_kwh": 4000})
    forms.record_on_agreement(desk, account, "pay_bank", {"reference": "7"})
    correct(desk, read_was(desk, account, "2026-02-01", received_kwh=1000))
    assert amounts(bill_month(desk, account, "2026-02", **IDLE).bill)["Credit paid out and not earned"] == "105.00"
    assert is_sound(desk)


def test_a_correction_follows_the_credit_to_the_new_account(desk):
    bill_month(desk, old := solar(desk), "2026-01", **IDLE | {"received_kwh": 4000})
    new = solar(desk, start="2026-02-10", for_customer_of=1)
    forms.move_out(desk, old, read_form(desk, old, "2026-02-10", **IDLE) | {"to": str(new)}, "out")
    bill_month(desk, new, "2026-02", **IDLE | {"kwh": 9000})
    with pytest.raises(Refusal, match="has since used this bill's credit"):
        cancel(desk, old, file_of(desk, old).headers[-1].id)
    correct(desk, read_was(desk, old, "2026-02-01", received_kwh=3000))
    preview = correct(desk, read_was(desk, old, "2026-02-10", received_kwh=3000))
    assert (preview.differences[-1].account, preview.differences[-1].new - preview.differences[-1].old) == (
        "0000002",
        35_00,
    )
    assert is_sound(desk)


def test_a_low_estimate_is_settled_by_the_next_bill_and_a_high_one_holds_the_run(desk, account):
    clock.go_to("2026-04-01")
    for name in ("2026-02", "2026-03"):
        set_factors(desk, name)
    guess = estimated_form(file_of(desk, account), Period(date(2026, 2, 1), date(2026, 3, 1)))
    forms.issue_bill(desk, account, guess | {"end": "2026-03-01", "reason": "Gate"}, "e")
    stops, march = route_reads.load_route(desk, "").stops, RevenueMonth("2026-03")
    keyed = forms.key_read(desk, stops[0], "4/1/26", "37000", reason="Checked").stop
    forms.key_read(desk, stops[1], "4/1/26", "75")
    assert [each.kind for each in billing_run.run_cycle(desk, march).held] == ["estimate"]
    assert forms.key_read(desk, keyed, "4/1/26", "61000").stop
    assert billing_run.run_cycle(desk, march).held == []
    assert [each.kwh for each in file_of(desk, account).headers] == [20000, 18065, 22935]


def test_the_run_s_bill_is_the_counter_s_bill(demo):
    """The run reads only part of each account's past."""
    reverse(demo, 2, pay(demo, 2, 40).id, "reversal")
    pay(demo, 2, 55)
    office, files = current_office(demo), [file_of(demo, each) for each in range(1, 31)]
    billed = {each.account_id for each in billing_run.run_cycle(demo, RevenueMonth("2026-12")).billed}
    assert len(billed) == 27
    for file in (each for each in files if each.account.id in billed):
        issued = file_of(demo, file.account.id).periods[-1]
        alone = pages_for(office, file, draft_bill(office, file, issued.inputs.period.end), issued.id)[0]
        assert pdfs.issued_page(demo, issued.id) == alone


@pytest.fixture
def estimated(desk, account):
    """February is billed on an estimate."""
    clock.go_to("2026-04-01")
    set_factors(desk, "2026-02")
    guess = estimated_form(file_of(desk, account), Period(date(2026, 2, 1), date(2026, 3, 1)))
    forms.issue_bill(desk, account, guess | {"end": "2026-03-01", "reason": "Gate"}, "e")
    return account


def test_nothing_ends_on_an_estimate(desk, estimated):
    new_meter = {"meter_number": "N", "dials": "5", "multiplier": "1", "register.kwh": "0", "reason": "Age"}
    for ending in (
        lambda: forms.move_out(desk, estimated, {"end": "3/1/26"}, "out"),
        lambda: forms.save_break(desk, estimated, {"resumes": "3/20/26", "reason": "Vacant"}),
        lambda: forms.exchange_meter(desk, estimated, {"exchanged": "3/1/26", **new_meter}),
    ):
        with pytest.raises(Refusal, match="is an estimate"):
            ending()


@pytest.mark.parametrize(
    ("days", "months_billed"),
    [
        (("03-02", "04-01", "05-01"), ["02", "03", "04"]),  # One late read.
        (("03-03", "04-03", "05-03"), ["02", None, "04"]),  # The day has moved for good.
    ],
)
def test_a_drifting_read_does_not_leave_the_account_a_month_out(desk, account, days, months_billed):
    clock.go_to("2026-06-01")
    billed = []
    for day, name in zip(days, months("2026-02", 3), strict=True):
        set_factors(desk, name)
        if not file_of(desk, account).waiting_days:
            forms.save_reads(desk, account, read_form(desk, account, f"2026-{day}", kwh=20000, kw=70))
        result = billing_run.run_cycle(desk, name)
        billed.append(file_of(desk, account).headers[-1].inputs.month[5:] if result.billed else None)
    assert billed == months_billed


def test_a_route_shows_only_the_reads_of_its_visit(desk, account):
    clock.go_to("2026-04-01")
    for _ in range(2):
        open_account(desk, start="2026-03-01")
    forms.save_reads(desk, account, read_form(desk, account, "2026-03-02", kwh=20000, kw=70))
    route = route_reads.load_route(desk, "")
    assert (route.day, {stop.value for stop in route.stops}) == (date(2026, 4, 1), {None})
    assert route_reads.load_route(desk, "", date(2026, 3, 1)).stops[0].value == 40000


def test_a_later_multiplier_stays_out_of_earlier_bills(desk, account):
    clock.go_to("2026-04-01")
    forms.edit_meter(desk, account, {"multiplier": "3", "reason": "New CTs"})
    with pytest.raises(Refusal, match="A meter has been changed since"):
        cancel(desk, account, 1)
    bill_month(desk, account, "2026-02", kwh=30000, kw=60)
    form = {"kind": "multiplier", "meter": "1", "multiplier": "2", "since": "2026-01-01", "through": "2026-01-01"}
    assert correct(desk, mistake(desk, account, form | {"reason": "Plate"})).bills == 1
    assert (totals(desk, account)["2026-01"], file_of(desk, account).meters[0].multiplier) == ("2780.00", 3)


def test_a_move_out_before_a_waiting_read_leaves_it_to_the_next_tenant(desk, account):
    clock.go_to("2026-03-05")
    set_factors(desk, "2026-02")
    shop = open_account(desk, for_customer_of=1, street="2 Other St")
    forms.save_reads(desk, account, read_form(desk, account, "2026-03-01", kwh=20000, kw=70))
    forward = {"mail_street": "9 Far Rd", "mail_city": "Tulsa", "mail_state": "OK", "mail_zip": "74103"}
    forms.move_out(desk, account, read_form(desk, account, "2026-02-20", kwh=14000, kw=70) | forward, "out")
    tenant = forms.move_in(desk, account, {"name": "Next", "start": "2026-02-20", "schedule": "edmond/GS-M"})
    billing_run.run_cycle(desk, RevenueMonth("2026-02"))
    assert [file_of(desk, each).headers[-1].kwh for each in (account, tenant)] == [14000, 6000]
    assert [file_of(desk, each).mail_to[1] for each in (account, shop)] == ["9 Far Rd", "2 Other St"]
    assert is_sound(desk)


def test_a_huge_deposit_or_adjustment_and_an_unbilled_month_ask_first(desk, account):
    clock.go_to("2026-03-05")
    for action, says in (
        (
            lambda: pay(desk, account, 50000, **{"for": "deposit", "sure.5000000": "false"}),
            "more than a year",
        ),
        (
            lambda: adjust(desk, account, "credit", 50000),
            "more than a year",
        ),
        (
            lambda: close_month(desk, "2026-02"),
            "1 account not billed for February",
        ),
    ):
        with pytest.raises(Refusal, match=says):
            action()
