"""The edges of corrections and cancellations."""

from itertools import count

import pytest

from edmond_desk.desk.corrections import confirmation
from edmond_desk.desk.corrections.cancellation import CancelBill, cancel_bill
from edmond_desk.desk.corrections.letters import correction_document
from edmond_desk.desk.cycle import batch, billing_run
from edmond_desk.desk.cycle.billing_run import RunCycle
from edmond_desk.store import bills
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.refusal import Refusal
from tests import account_forms
from tests.case_bills import NO_FUEL, amounts, months
from tests.conftest import clock
from tests.desk_tasks import (
    bill_month,
    cancel,
    correct,
    everything_in,
    file_of,
    is_sound,
    mistake,
    move_in,
    open_account,
    pay,
    read_form,
    set_factors,
    set_tax_rate,
    totals,
)
from tests.money_forms import adjust
from tests.sample_files import pdf_text

SOLAR = {"schedule": "edmond/GS-TOU", "generation": "pso/NEBO", "facts": {"rated_kw": "30"}}
IDLE = dict.fromkeys(("kwh", "on_peak_kwh", "received_kwh", "received_on_peak_kwh"), 0)


def solar(desk, **more):
    for name in months("2026-01", 3):
        set_factors(desk, name, NO_FUEL | {"avoided_off": "0.035"})
    return open_account(desk, registers=IDLE, **SOLAR, **more)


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
        confirmation.confirm(desk, confirmation.ConfirmCorrection(correction, seen))
    assert everything_in(desk) == before
    monkeypatch.undo()
    correct(desk, read_was(desk, account, "2026-03-01", kw=90))
    with pytest.raises(Refusal, match="Something has changed"):
        confirmation.confirm(desk, confirmation.ConfirmCorrection(correction, seen))


@pytest.mark.own_sql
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
    account_forms.move_out(desk, account, read_form(desk, account, "2026-02-12", kwh=5000, kw=70), "out")
    tenant = account_forms.move_in(desk, account, {"name": "Next", "start": "2026-02-12", "schedule": "edmond/GS-M"})
    bill_month(desk, tenant, "2026-02", kwh=8000, kw=70)
    preview = correct(desk, read_was(desk, account, "2026-02-12", kwh=26000))
    assert [difference.new_cents - difference.old_cents for difference in preview.differences] == [52_50, -52_50]
    with pytest.raises(Refusal, match="has had this meter since"):
        account_forms.undo_move_out(desk, account, {"reason": "Test"}, "undo")
    assert is_sound(desk)


def test_credit_paid_out_and_then_corrected_away_is_charged_back(desk):
    bill_month(desk, account := solar(desk), "2026-01", **IDLE | {"received_kwh": 4000})
    account_forms.record_on_agreement(desk, account, "pay_bank", {"reference": "7"})
    correct(desk, read_was(desk, account, "2026-02-01", received_kwh=1000))
    assert amounts(bill_month(desk, account, "2026-02", **IDLE).bill)["Credit paid out and not earned"] == "105.00"
    assert is_sound(desk)


def test_a_correction_follows_the_credit_to_the_new_account(desk):
    bill_month(desk, old := solar(desk), "2026-01", **IDLE | {"received_kwh": 4000})
    new = solar(desk, start="2026-02-10", for_customer_of=1)
    account_forms.move_out(desk, old, read_form(desk, old, "2026-02-10", **IDLE) | {"to": str(new)}, "out")
    bill_month(desk, new, "2026-02", **IDLE | {"kwh": 9000})
    with pytest.raises(Refusal, match="has since used this bill's credit"):
        cancel(desk, old, file_of(desk, old).headers[-1].id)
    correct(desk, read_was(desk, old, "2026-02-01", received_kwh=3000))
    preview = correct(desk, read_was(desk, old, "2026-02-10", received_kwh=3000))
    assert (preview.differences[-1].account, preview.differences[-1].new_cents - preview.differences[-1].old_cents) == (
        "0000002",
        35_00,
    )
    assert is_sound(desk)


def test_a_later_multiplier_stays_out_of_earlier_bills(desk, account):
    clock.go_to("2026-04-01")
    account_forms.edit_meter(desk, account, {"multiplier": "3", "reason": "New CTs"})
    with pytest.raises(Refusal, match="A meter has been changed since"):
        cancel(desk, account, 1)
    bill_month(desk, account, "2026-02", kwh=30000, kw=60)
    form = {"kind": "multiplier", "meter": "1", "multiplier": "2", "since": "2026-01-01", "through": "2026-01-01"}
    assert correct(desk, mistake(desk, account, form | {"reason": "Plate"})).bills == 1
    assert (totals(desk, account)["2026-01"], file_of(desk, account).meters[0].multiplier) == ("2780.00", 3)


@pytest.mark.own_sql
def test_a_bill_corrected_before_it_is_printed_stays_in_its_batch(desk):
    move_in(desk)
    run = billing_run.run_cycle(desk, RunCycle(month := RevenueMonth("2026-02")))
    before = batch.mailings(desk, month, run_id=run.run_id)
    file = next(file for header in before if "kw" in (file := file_of(desk, header.account_id)).meters[0].registers)
    key = f"{file.meters[0].id}/{file.billed_to}"
    correct(desk, mistake(desk, file.account.id, {"kind": "read", "read": key, f"{key}/kw": "9", "reason": "Slip"}))
    after = batch.mailings(desk, month, run_id=run.run_id)
    assert [header.account for header in after] == [header.account for header in before]
    assert [header.account_id for header in after if header not in before] == [file.account.id]


def test_a_cancellation_sent_twice_takes_effect_once(desk, account):
    command = CancelBill("once", account, 1, "Wrong account")
    first, after = cancel_bill(desk, command), everything_in(desk)
    assert (cancel_bill(desk, command), everything_in(desk)) == (first, after)
    assert (first.number, first.total_cents, file_of(desk, account).balance) == ("0000001", 1415_00, 0)


def test_the_letter_says_what_went_toward_a_write_off(desk, account):
    account_forms.move_out(desk, account, {"end": "2026-02-01"})
    pay(desk, account, 1315)
    adjust(desk, account, "write_off", 100)
    correction = read_was(desk, account, "2026-02-01", kwh=16000)
    mail = confirmation.confirm(
        desk, confirmation.ConfirmCorrection(correction, confirmation.preview(desk, correction))
    ).mail
    letter = " ".join(pdf_text(correction_document(desk, mail).pdf).split())
    assert "Your charges are $210.00 lower." in letter
    assert "$100.00 of the credit went toward the unpaid balance that we had written off." in letter
    assert "Your account now has a credit of $110.00." in letter
