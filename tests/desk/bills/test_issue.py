"""Issuing one bill."""

from decimal import Decimal

import pytest

from edmond_desk.desk.bills.live_bill import LiveBill
from edmond_desk.desk.bills.verification import verify
from edmond_desk.desk.core.loader import open_file
from edmond_desk.desk.counter.overview import open_overview, running_totals
from edmond_desk.documents import typefaces
from edmond_desk.store import entries
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.refusal import Refusal
from tests import account_forms
from tests.case_bills import months, tariff_text
from tests.desk_tasks import (
    bill_month,
    enter_factors,
    everything_in,
    open_account,
    read_form,
    set_factors,
    set_tax_rate,
    take_in,
)


def bring(desk, path, account=None):
    return take_in(desk, path, account_id=account)


def test_a_repeated_request_issues_once_and_a_stale_form_is_refused(desk):
    account = open_account(desk)
    set_factors(desk, "2026-01")
    form = read_form(desk, account, "2026-02-01", kwh=100, kw=60) | {"start": "2026-01-01"}
    assert account_forms.issue_bill(desk, account, form, "one") == account_forms.issue_bill(desk, account, form, "one")
    with pytest.raises(Refusal, match="billed to Feb 1, 2026 while you had it open"):
        account_forms.issue_bill(desk, account, form, "two")
    assert verify(desk).bills == 1


def test_a_total_that_changed_behind_the_clerk_is_not_issued(desk):
    account = open_account(desk)
    set_factors(desk, "2026-01")
    before = everything_in(desk)
    with pytest.raises(Refusal, match=r"now \$325.25, not \$300.00"):
        account_forms.issue_bill(
            desk, account, read_form(desk, account, "2026-02-01", kwh=100, kw=60), "a", Decimal(300)
        )
    assert everything_in(desk) == before


def test_a_failure_half_way_stores_nothing(desk, monkeypatch):
    account = open_account(desk)
    set_factors(desk, "2026-01")
    before = everything_in(desk)
    monkeypatch.setattr(entries, "post", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        account_forms.issue_bill(desk, account, read_form(desk, account, "2026-02-01", kwh=100, kw=60), "a")
    assert everything_in(desk) == before


@pytest.mark.parametrize(
    ("end", "says"), [("1/1/26", "Enter a later date"), ("12/21/26", "in the future"), ("Feb", "is not a date")]
)
def test_a_read_date_must_make_sense(desk, end, says):
    with pytest.raises(Refusal, match=says) as refusal:
        account_forms.save_reads(desk, open_account(desk), {"end": end})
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
    taxed, exempt = (
        open_account(desk, "edmond/GS-TOU", registers=["kwh"], district=district) for district in ("1", "exempt")
    )
    assert [str(bill_month(desk, taxed, name, kwh=0).bill.total) for name in months("2026-01", 2)] == ["36.40", "36.75"]
    assert bill_month(desk, exempt, "2026-01", kwh=0).bill.total == 35


def test_what_has_been_billed_on_cannot_change(desk, tmp_path):
    bill_month(desk, open_account(desk), "2026-01", kwh=100, kw=60)
    with pytest.raises(Refusal, match="Bills have been issued on 0"):
        enter_factors(desk, RevenueMonth("2026-01"), {"edmond/fca": "0.01", "reason": "Slip"})
    (path := tmp_path / "a.toml").write_text(tariff_text("edmond/GS-M").replace("50.00", "55.00"), encoding="utf-8")
    with pytest.raises(Refusal, match="that version cannot be changed"):
        bring(desk, path)


def test_a_real_utility_issues_nothing_that_rests_on_a_sample(desk, tmp_path):
    account = open_account(desk, "oge/PM-TOU", "2025-01-01", ["kwh", "on_peak_kwh"], {"enrolled": "2025-01"})
    for name in months("2025-01", 12):
        bill_month(desk, account, name, kwh=1000, on_peak_kwh=0)
    set_factors(desk, "2026-01")
    assert "PM, which has not been set up" in running_totals(open_overview(desk, account))[0].standing
    with pytest.raises(Refusal, match="PM"):
        bill_month(desk, account, "2026-01", kwh=1000, on_peak_kwh=0)
    filed = tariff_text("sample/PM").replace("sample/PM", "oge/PM").replace("sample = true", "")
    (tmp_path / "pm.toml").write_text(filed.replace('factor = "fca"', "number = 0"), encoding="utf-8")
    bring(desk, tmp_path / "pm.toml")
    assert bill_month(desk, account, "2026-01", kwh=1000, on_peak_kwh=0).bill.panels[0].title == "Best Bill comparison"
    with pytest.raises(Refusal, match="does not offer"):
        open_account(desk, "sample/PL")


def test_letters_that_cannot_print_are_named_before_issue(desk, monkeypatch):
    monkeypatch.setattr(typefaces, "unprintable", lambda texts: ["王"] if any("王" in text for text in texts) else [])
    account = open_account(desk, name="王 & Co <East>")
    set_factors(desk, "2026-01")
    trial = LiveBill(desk, account).attempt(read_form(desk, account, "2026-02-01", kwh=100, kw=60))
    assert any("No font on this computer has 王" in flag for flag in trial.flags)


def test_a_second_upload_never_adds_to_the_first(desk, tmp_path):
    account = open_account(desk)

    def upload(*rows):
        (path := tmp_path / "a.csv").write_text("start,kwh\n" + "".join(f"2026-01-01T{row}\n" for row in rows))
        bring(desk, path, account)
        return open_file(desk, account)[1].first.intervals["delivered"].total

    assert upload("00:00,1", "01:00,2", "02:00,3") == upload("00:00,1", "01:00,2", "02:00,3") == 6
    assert upload("02:00,3", "03:00,4") == 10
    with pytest.raises(Refusal, match="overlaps"):
        upload("00:00,0.25", "00:15,0.25", "00:30,0.25", "00:45,0.25")
    assert upload("02:00,3", "03:00,4") == 10
