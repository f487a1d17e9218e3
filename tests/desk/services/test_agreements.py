"""Producers' agreements, payouts and credit."""

from contextlib import nullcontext
from decimal import Decimal

import pytest

from edmond_desk.desk.bills.verification import verify
from edmond_desk.desk.core.loader import open_file
from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.output import pdfs
from edmond_desk.desk.services import agreements, meters, producers
from edmond_desk.desk.services.service_form import service_form
from edmond_desk.values.refusal import Refusal
from tests import account_forms
from tests.case_bills import months, tariff_text
from tests.desk_tasks import bill_month, file_of, open_account, set_factors, take_in
from tests.sample_files import load_file

NET_SALE = {"rated_kw": "50", "sale": "net", "firm": "false"}


def bring(desk, path, account=None):
    return take_in(desk, path, account_id=account)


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
    assert (producers.list_producers(desk)[0].owed, open_file(desk, account)[1].balance) == (0, 35_00)
    assert verify(desk).differences == ()


@pytest.mark.own_sql
def test_suspended_days_are_not_bought_and_notice_ends_the_purchases(desk, tmp_path):
    account = open_account(desk, "edmond/GS-TOU", registers=[], facts=NET_SALE, generation="pso/QF", intervals="true")
    path = load_file(tmp_path / "a.csv", "2026-01-01", "2026-04-01", 60, kwh=lambda at: 0, received_kwh=lambda at: 1)
    bring(desk, path, account)
    account_forms.record_on_agreement(desk, account, "suspend", {"suspended": "1/11/26", "reason": "Tampering"})
    restored = {"restored": "1/21/26", "fee": "Purchase reconnection, working hours", "reason": "Mended"}
    account_forms.record_on_agreement(desk, account, "restore", restored)
    account_forms.record_on_agreement(desk, account, "notice", {"notice_given": "1/12/26", "reason": "Letter"})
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
    account_forms.record_on_agreement(desk, account, "pay_bank", {"reference": "9"})
    assert bill_month(desk, account, "2026-02", kwh=1000, received_kwh=0).bill.total == Decimal("125.40")
    assert open_file(desk, account)[1].first.carry.banked == 0
    assert verify(desk).differences == ()


@pytest.mark.parametrize(("peak_kw", "may_move"), [("40", False), ("39", True)])
def test_only_an_oversized_generator_is_moved_to_qf_within_the_year(desk, peak_kw, may_move):
    facts = {"rated_kw": "50", "peak_kw": peak_kw}
    account = open_account(desk, "edmond/GS-TOU", registers=["kwh", "received_kwh"], facts=facts, generation="pso/NEBO")
    assert bool(bill_month(desk, account, "2026-01", kwh=10, received_kwh=0).bill.flags) == may_move
    form = service_form(current_office(desk), file_of(desk, account).first) | {
        f"fact.{key}": value for key, value in NET_SALE.items()
    }
    with nullcontext() if may_move else pytest.raises(Refusal, match="only at the end of a contract year"):
        account_forms.change_service(desk, account, form | {"generation": "pso/QF", "reason": "Over 125%"})


def test_nebo_is_for_one_service_point(desk, tmp_path):
    two = tariff_text("edmond/GS-TOU").replace("bars_supplementary = true", "meters = 2")
    (tmp_path / "a.toml").write_text(two, encoding="utf-8")
    bring(desk, tmp_path / "a.toml")
    plain = open_account(desk, "edmond/GS-TOU")
    netted = open_account(desk, "edmond/GS-TOU", intervals="true", facts={"rated_kw": "5"}, generation="pso/NEBO")
    office, files = current_office(desk), [file_of(desk, account_id).first for account_id in (plain, netted)]
    assert [meters.has_room(office, file, production=False) for file in files] == [
        True,
        False,
    ]
