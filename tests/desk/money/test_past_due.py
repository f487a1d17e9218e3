from datetime import date

import pytest

from edmond_desk.desk.accounts import arrears, notices
from edmond_desk.desk.core.loader import open_file
from edmond_desk.desk.money import past_due
from edmond_desk.desk.money.past_due import CollectionStage, PastDueTotals
from edmond_desk.ledger import aging
from edmond_desk.values.refusal import Refusal
from tests import account_forms
from tests.conftest import clock
from tests.desk_tasks import bill_month, everything_in, file_of, pay
from tests.money_forms import adjust, move_out_on, send_notices
from tests.order_forms import cut_off, order
from tests.sample_files import pdf_text


def stage(desk):
    return arrears.list_arrears(desk)[0].stage


def totals(desk):
    with desk.database.reading() as db:
        return past_due.past_due_totals(db, desk.today())


@pytest.mark.own_sql
def test_a_notice_does_not_cover_a_later_debt(billed):
    assert totals(billed) == PastDueTotals(0, 0, 0)
    clock.go_to("2026-02-23")
    send_notices(billed, [1])
    assert totals(billed) == PastDueTotals(1, 1415_00, 0)
    clock.go_to("2026-03-02")
    bill_month(billed, 1, "2026-02", kwh=20000, kw=70)
    assert past_due.disconnection_date(*open_file(billed, 1)) == date(2026, 3, 5)
    clock.go_to("2026-03-25")
    assert (stage(billed), totals(billed)) == (CollectionStage.CUTOFF, PastDueTotals(1, 2830_00, 1))
    pay(billed, 1, 1415)
    assert (stage(billed), totals(billed)) == (CollectionStage.NOTICE_DUE, PastDueTotals(1, 1415_00, 0))
    assert past_due.disconnection_date(*open_file(billed, 1)) is None


@pytest.mark.sqlite
@pytest.mark.parametrize(
    ("day", "deadline"),
    [("2026-02-25", "Mar 9, 2026"), ("2026-05-13", "May 26, 2026"), ("2027-12-21", "Jan 3, 2028")],
    ids=["Saturday", "Memorial Day weekend", "New Year's Day observed"],
)
def test_a_notices_deadline_is_a_working_day(billed, day, deadline):
    clock.go_to(day)
    assert f"Please pay it by {deadline}" in pdf_text(notices.write_notices(billed, [1]).document.pdf)


@pytest.mark.sqlite
def test_a_notice_that_was_only_written_allows_no_disconnection(billed):
    clock.go_to("2026-02-23")
    before, written = everything_in(billed), notices.write_notices(billed, [1])
    assert everything_in(billed) == before
    clock.go_to("2026-03-10")
    with pytest.raises(Refusal, match="No notice yet"):
        order(billed, 1, "cutoff")
    with pytest.raises(Refusal, match="too little time"):
        notices.record_notices(billed, notices.RecordNotices(written.notices))


@pytest.mark.sqlite
def test_a_notice_that_is_printed_twice_is_recorded_once(billed):
    clock.go_to("2026-02-23")
    command = notices.RecordNotices(send_notices(billed, [1]).notices)
    assert notices.record_notices(billed, command).recorded == 0
    assert len(file_of(billed, 1).steps) == 1


def test_a_past_due_charge_does_not_become_current_with_a_later_bill(billed):
    pay(billed, 1, 1415)
    adjust(billed, 1, "debit", 25)
    clock.go_to("2026-03-10")
    bill_month(billed, 1, "2026-02", kwh=20000, kw=70)
    assert aging.past_due(file_of(billed, 1).entries, billed.today()) == totals(billed).cents == 25_00


@pytest.mark.sqlite
def test_a_new_tenants_account_knows_that_the_power_is_off(billed):
    clock.go_to("2026-02-23")
    send_notices(billed, [1])
    clock.go_to("2026-03-10")
    cut_off(billed, 1)
    move_out_on(billed, 1, "2026-02-01")
    tenant = account_forms.move_in(billed, 1, {"name": "Next", "start": "2026-02-01", "schedule": "edmond/GS-M"})
    assert file_of(billed, tenant).is_disconnected
