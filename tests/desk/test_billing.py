from contextlib import nullcontext
from decimal import Decimal

import pytest

from edmond_desk.desk.accounts import account_form, details
from edmond_desk.desk.bills.live_bill import LiveBill
from edmond_desk.desk.bills.verification import verify
from edmond_desk.desk.core.loader import open_file
from edmond_desk.desk.counter.overview import open_overview
from edmond_desk.desk.output import pdfs
from edmond_desk.desk.services import agreements, meters, producers, switches
from edmond_desk.desk.services.service_form import service_form
from edmond_desk.store import entries
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.refusal import Refusal
from tests import forms
from tests.making import (
    bill_month,
    enter_factors,
    everything_in,
    load_file,
    months,
    open_account,
    read_form,
    set_factors,
    set_tax_rate,
    take_in,
    tariff_text,
)

NET_SALE = {"rated_kw": "50", "sale": "net", "firm": "false"}


def bring(desk, path, account=None):
    return take_in(desk, path, account_id=account)


def test_a_repeated_request_issues_once_and_a_stale_form_is_refused(desk):
    account = open_account(desk)
    set_factors(desk, "2026-01")
    form = read_form(desk, account, "2026-02-01", kwh=100, kw=60) | {"start": "2026-01-01"}
    assert forms.issue_bill(desk, account, form, "one") == forms.issue_bill(desk, account, form, "one")
    with pytest.raises(Refusal, match="billed to Feb 1, 2026 while you had it open"):
        forms.issue_bill(desk, account, form, "two")
    assert verify(desk).bills == 1


def test_a_total_that_changed_behind_the_clerk_is_not_issued(desk):
    account = open_account(desk)
    set_factors(desk, "2026-01")
    before = everything_in(desk)
    with pytest.raises(Refusal, match=r"now \$325.25, not \$300.00"):
        forms.issue_bill(desk, account, read_form(desk, account, "2026-02-01", kwh=100, kw=60), "a", Decimal(300))
    assert everything_in(desk) == before


def test_a_failure_half_way_stores_nothing(desk, monkeypatch):
    account = open_account(desk)
    set_factors(desk, "2026-01")
    before = everything_in(desk)
    monkeypatch.setattr(entries, "post", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        forms.issue_bill(desk, account, read_form(desk, account, "2026-02-01", kwh=100, kw=60), "a")
    assert everything_in(desk) == before


@pytest.mark.parametrize(
    ("end", "says"), [("1/1/26", "Enter a later date"), ("12/21/26", "in the future"), ("Feb", "is not a date")]
)
def test_a_read_date_must_make_sense(desk, end, says):
    with pytest.raises(Refusal, match=says) as refusal:
        forms.save_reads(desk, open_account(desk), {"end": end})
    assert list(refusal.value.fields) == ["end"]


def test_the_unpaid_balance_is_carried_and_the_issuers_terms_apply(desk):
    account = open_account(desk, "oge/PM-TOU", registers=["kwh"])
    bill_month(desk, account, "2026-01", kwh=1000)
    page = bill_month(desk, account, "2026-02", kwh=1000)
    assert (page.summary.previous, page.summary.amount_due) == (Decimal("64.15"), Decimal("128.30"))
    assert (str(page.due_on), page.late_amount) == ("2027-01-09", Decimal("130.22"))


def test_tax_goes_by_the_last_day_and_spares_the_exempt(desk):
    for district, effective, tax in (("", "1/1/25", "4"), ("1", "2/1/26", "5")):
        rates = {"effective": effective, "franchise_percent": "0", "tax_percent": tax}
        set_tax_rate(desk, {"district": district, "name": "City", "reason": "Law", **rates})
    taxed, exempt = (open_account(desk, "edmond/GS-TOU", registers=["kwh"], district=each) for each in ("1", "exempt"))
    assert [str(bill_month(desk, taxed, each, kwh=0).bill.total) for each in months("2026-01", 2)] == ["36.40", "36.75"]
    assert bill_month(desk, exempt, "2026-01", kwh=0).bill.total == 35


def test_what_has_been_billed_on_cannot_change(desk, tmp_path):
    bill_month(desk, open_account(desk), "2026-01", kwh=100, kw=60)
    with pytest.raises(Refusal, match="Bills have been issued on 0"):
        enter_factors(desk, RevenueMonth("2026-01"), {"edmond/fca": "0.01", "reason": "Slip"})
    (path := tmp_path / "a.toml").write_text(tariff_text("edmond/GS-M").replace("50.00", "55.00"), encoding="utf-8")
    with pytest.raises(Refusal, match="that version cannot change"):
        bring(desk, path)


def test_a_real_utility_issues_nothing_that_rests_on_a_sample(desk, tmp_path):
    account = open_account(desk, "oge/PM-TOU", "2025-01-01", ["kwh", "on_peak_kwh"], {"enrolled": "2025-01"})
    for name in months("2025-01", 12):
        bill_month(desk, account, name, kwh=1000, on_peak_kwh=0)
    set_factors(desk, "2026-01")
    assert "PM, which is not on hand" in open_overview(desk, account).standing[0].standing
    with pytest.raises(Refusal, match="PM"):
        bill_month(desk, account, "2026-01", kwh=1000, on_peak_kwh=0)
    filed = tariff_text("sample/PM").replace("sample/PM", "oge/PM").replace("sample = true", "")
    (tmp_path / "pm.toml").write_text(filed.replace('factor = "fca"', "number = 0"), encoding="utf-8")
    bring(desk, tmp_path / "pm.toml")
    assert bill_month(desk, account, "2026-01", kwh=1000, on_peak_kwh=0).bill.panels[0].title == "Best Bill comparison"
    with pytest.raises(Refusal, match="does not offer"):
        open_account(desk, "sample/PL")


def test_a_ratchet_survives_a_change_of_schedule(desk):
    account = open_account(desk, "municipal/GS-02", "2026-08-01")
    bill_month(desk, account, "2026-08", kwh=50000, kw=180)
    forms.change_service(desk, account, {"start": "9/1/26", "schedule": "edmond/GS-M", "reason": "Asked"})
    assert bill_month(desk, account, "2026-09", kwh=20000, kw=70).bill.lines[1].quantity == 135


def test_the_one_year_rule_holds_until_a_permanent_change_is_recorded(desk):
    account = open_account(desk)
    forms.change_service(desk, account, {"start": "1/1/26", "schedule": "edmond/GS-TOU", "reason": "Asked"})
    back = {"start": "8/1/26", "schedule": "edmond/GS-M", "reason": "New ovens"}
    assert "first date allowed is Jan 1, 2027" in switches.term_in_the_way(
        *open_file(desk, account), "edmond/GS-M", RevenueMonth("2026-08").first_day
    )
    with pytest.raises(Refusal):
        forms.change_service(desk, account, back)
    forms.change_service(desk, account, back | {"override": "true"})
    assert open_file(desk, account)[1].pending.schedule == "edmond/GS-M"


def test_leaving_a_standby_contract_early_warns(desk):
    facts = {"service_level": "4", "rated_kw": "450", "standby_kw": "400"}
    office, file = open_file(desk, open_account(desk, "pso/STANDBY", facts=facts))
    assert "runs to Jan 1, 2027" in switches.term_in_the_way(office, file, "edmond/GS-M", office.today)


def test_two_clerks_editing_one_account_get_a_conflict(desk):
    account = open_account(desk)
    office, file = open_file(desk, account)
    stale = account_form.read_edit(account_form.edit_form(file) | {"name": "Other", "reason": "Call"}, office, file)
    forms.edit_account(desk, account, {"phone": "555-0100", "reason": "Call"})
    with pytest.raises(Refusal, match="Someone else changed"):
        details.edit_account(desk, stale)
    assert open_file(desk, account)[1].customer.phone == "555-0100"


def test_letters_that_cannot_print_are_named_before_issue(desk):
    account = open_account(desk, name="王 & Co <East>")
    set_factors(desk, "2026-01")
    trial = LiveBill(desk, account).attempt(read_form(desk, account, "2026-02-01", kwh=100, kw=60))
    assert any("lacks 王" in flag for flag in trial.flags)


def test_a_second_upload_never_adds_to_the_first(desk, tmp_path):
    account = open_account(desk)

    def upload(*rows):
        (path := tmp_path / "a.csv").write_text("start,kwh\n" + "".join(f"2026-01-01T{row}\n" for row in rows))
        bring(desk, path, account)
        return open_file(desk, account)[1].intervals["delivered"].total

    assert upload("00:00,1", "01:00,2", "02:00,3") == upload("00:00,1", "01:00,2", "02:00,3") == 6
    assert upload("02:00,3", "03:00,4") == 10
    with pytest.raises(Refusal, match="overlaps"):
        upload("00:00,0.25", "00:15,0.25", "00:30,0.25", "00:45,0.25")
    assert upload("02:00,3", "03:00,4") == 10


def test_two_meters_intervals_are_added_interval_by_interval(desk, tmp_path):
    account = open_account(desk, "municipal/GS-02", registers=[], intervals="true", meter_number="A")
    second = {"meter_number": "B", "dials": "5", "multiplier": "1", "intervals": "true"}
    forms.add_meter(desk, account, second | {"reason": "Second"})
    for meter, busy in (("A", 9), ("B", 15)):
        path = load_file(
            tmp_path / "a.csv", "2026-01-01", "2026-02-01", kwh=lambda at, h=busy: 10 if at.hour == h else 1
        )
        take_in(desk, path, account_id=account, meter=meter)
    assert bill_month(desk, account, "2026-01").bill.measured["kw"] == 44


def test_a_separate_statement_keeps_purchases_off_the_bill_until_paid(desk):
    account = open_account(
        desk, "edmond/GS-TOU", registers=["kwh", "received_kwh"], facts=NET_SALE,
        generation="pso/QF", separate_statement="true",
    )  # fmt: skip
    page = bill_month(desk, account, "2026-01", kwh=0, received_kwh=1000)
    assert (page.summary.amount_due, pdfs.issued_page(desk, 2).summary.amount_due) == (35, Decimal("-35.60"))
    assert producers.list_producers(desk)[0].owed == Decimal("35.60")
    for _ in range(2):
        agreements.pay_producer(desk, agreements.PayProducer("once", account, False, 35_60, "9", "Monthly"))
    assert (producers.list_producers(desk)[0].owed, open_overview(desk, account).balance) == (0, 35)
    assert verify(desk).differences == ()


def test_suspended_days_are_not_bought_and_notice_ends_the_purchases(desk, tmp_path):
    account = open_account(desk, "edmond/GS-TOU", registers=[], facts=NET_SALE, generation="pso/QF", intervals="true")
    path = load_file(tmp_path / "a.csv", "2026-01-01", "2026-04-01", 60, kwh=lambda at: 0, received_kwh=lambda at: 1)
    bring(desk, path, account)
    forms.record_on_agreement(desk, account, "suspend", {"suspended": "1/11/26", "reason": "Tampering"})
    restored = {"restored": "1/21/26", "fee": "Purchase reconnection, working hours", "reason": "Mended"}
    forms.record_on_agreement(desk, account, "restore", restored)
    forms.record_on_agreement(desk, account, "notice", {"notice_given": "1/12/26", "reason": "Letter"})
    pages = [bill_month(desk, account, name) for name in months("2026-01", 3)]
    bought = [sum(line.quantity for line in page.bill.lines if line.group == "purchase") for page in pages]
    assert bought == [21 * 24, 10 * 24, 0]
    assert pages[0].summary.adjustments == 22
    assert verify(desk).differences == ()


def test_paid_out_credit_is_not_used_again(desk):
    account = open_account(
        desk, "edmond/GS-TOU", registers=["kwh", "received_kwh"], facts={"rated_kw": "50"}, generation="pso/NEBO"
    )
    set_factors(desk, "2026-01", {"avoided_off": "0.05"})
    bill_month(desk, account, "2026-01", kwh=0, received_kwh=3000)
    forms.record_on_agreement(desk, account, "pay_bank", {"reference": "9"})
    assert bill_month(desk, account, "2026-02", kwh=1000, received_kwh=0).bill.total == Decimal("125.40")
    assert open_file(desk, account)[1].carry.banked == 0
    assert verify(desk).differences == ()


@pytest.mark.parametrize(("peak_kw", "may_move"), [("40", False), ("39", True)])
def test_only_an_oversized_generator_is_moved_to_qf_within_the_year(desk, peak_kw, may_move):
    facts = {"rated_kw": "50", "peak_kw": peak_kw}
    account = open_account(desk, "edmond/GS-TOU", registers=["kwh", "received_kwh"], facts=facts, generation="pso/NEBO")
    assert bool(bill_month(desk, account, "2026-01", kwh=10, received_kwh=0).bill.flags) == may_move
    form = service_form(*open_file(desk, account)) | {f"fact.{key}": value for key, value in NET_SALE.items()}
    with nullcontext() if may_move else pytest.raises(Refusal, match="only at the end of a contract year"):
        forms.change_service(desk, account, form | {"generation": "pso/QF", "reason": "Over 125 %"})


def test_nebo_is_for_one_service_point(desk, tmp_path):
    two = tariff_text("edmond/GS-TOU").replace("bars_supplementary = true", "meters = 2")
    (tmp_path / "a.toml").write_text(two, encoding="utf-8")
    bring(desk, tmp_path / "a.toml")
    plain = open_account(desk, "edmond/GS-TOU")
    netted = open_account(desk, "edmond/GS-TOU", intervals="true", facts={"rated_kw": "5"}, generation="pso/NEBO")
    assert [meters.has_room(*open_file(desk, each), production=False) for each in (plain, netted)] == [
        True,
        False,
    ]
