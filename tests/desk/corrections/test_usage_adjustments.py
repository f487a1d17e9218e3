"""Leaks and meter tests where another system billed some of the months, and corrections that reach the sewer."""

from decimal import Decimal
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from edmond_desk.desk.bills.verification import verify
from edmond_desk.desk.core.loader import open_file
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.corrections.usage import adjustment_form
from edmond_desk.desk.corrections.usage.adjustments import volume_key
from edmond_desk.desk.reports.catalog import ReportKind
from edmond_desk.ledger.funds.shares import split_of
from edmond_desk.ledger.postings import Book, EntryKind
from edmond_desk.metering.usage_adjustments import UsageCause
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.refusal import Refusal
from tests import homes
from tests.conftest import clock
from tests.desk_tasks import (
    bill_month,
    cancel,
    correct,
    everything_in,
    file_of,
    is_sound,
    mistake,
    set_tax_rate,
    take_in,
    totals,
)
from tests.treasury import reconciled, report_of

HISTORY = """Account,Start,End,kWh,Gallons
{0},2025-12-01,2026-01-01,800,4000
{0},2026-01-01,2026-02-01,800,{1}
{0},2026-02-01,2026-03-01,800,5000
"""


def history(desk, january=30000):
    with TemporaryDirectory() as folder:
        text = HISTORY.format(file_of(desk, 1).account.number, january)
        take_in(desk, Path(folder, "history.csv"), text, may_replace=True)


def converted_home(desk):
    homes.offer_schedules(desk)
    homes.open_home(desk, "2026-03-01", ("W-1", "S-1", "S-2", "T-1"))
    history(desk)
    for name in ("2026-03", "2026-04"):
        bill_month(desk, 1, name, kwh=800, gallons=4000)


@pytest.fixture
def desk(backend):
    with Desk.open(backend.made(converted_home), "ann", clock) as desk:
        yield desk


def adjustment(desk, cause, **form):
    return adjustment_form.read_adjustment(*open_file(desk, 1), cause, {"reason": "Asked"} | form)


def leak(desk, start, volume, **form):
    form |= {"period": f"water@{start}", volume_key("water", start): volume}
    return adjustment(desk, UsageCause.LEAK, **form)


def meter_test(desk, service, accuracy, **form):
    meter = str(file_of(desk, 1).service(service).meters[0].id)
    return adjustment(desk, UsageCause.METER_TEST, meter=meter, accuracy=accuracy, **{"tested": "2026-05-01"} | form)


def adjusted_funds(desk):
    (entry,) = (entry for entry in file_of(desk, 1).entries if entry.kind == EntryKind.ADJUSTMENT)
    return split_of(entry).of(Book.RECEIVABLE), entry.month


def april(desk):
    return Decimal(totals(desk, 1)["2026-04"])


@pytest.mark.own_sql
def test_a_leak_in_an_imported_month_is_credited_and_leaves_the_average_and_so_does_a_corrected_history(desk):
    was = april(desk)
    history(desk, 27000)
    assert april(desk) == was - 4
    correct(desk, leak(desk, "2026-01-01", "4000", left_out="true"))
    assert april(desk) == was - 34 and adjusted_funds(desk)[0]["water"] == -115_00 and is_sound(desk)


def test_a_slow_meter_is_charged_to_its_own_fund_for_old_months_and_new_and_can_be_withdrawn(desk):
    balance = file_of(desk, 1).balance
    preview = correct(desk, meter_test(desk, "electric", "80"))
    assert [change.new_cents - change.old_cents for change in preview.differences] == [20_00] * 5
    funds, month = adjusted_funds(desk)
    assert funds == {"electric": 60_00} and file_of(desk, 1).balance == balance + 100_00 and is_sound(desk)
    assert sum("Adjustment" in row[2] for row in report_of(desk, ReportKind.REGISTER, month).rows) == 3
    with pytest.raises(Refusal, match="already adjusted"):
        correct(desk, meter_test(desk, "electric", "90"))
    correct(desk, adjustment(desk, UsageCause.METER_TEST, withdraw="1"))
    assert file_of(desk, 1).balance == balance and is_sound(desk)
    reconciled(desk, "2026-03", month.since(RevenueMonth("2026-03")) + 1)


@pytest.mark.own_sql
def test_the_tax_on_an_old_month_is_in_the_return_until_the_adjustment_is_withdrawn(backend):
    def taxed_home(desk):
        homes.offer_schedules(desk)
        rate = {"name": "In town", "effective": "1/1/25", "franchise_percent": "0", "itemized": "true"}
        set_tax_rate(desk, rate | {"tax1_name": "City", "tax1_percent": "10", "reason": "Law"})
        homes.open_home(desk, "2026-03-01", ("W-1",), district="1")
        history(desk)

    with Desk.open(backend.made(taxed_home), "ann", clock) as desk:
        correct(desk, meter_test(desk, "electric", "80"))
        funds, month = adjusted_funds(desk)
        assert funds == {"electric": 66_00} and is_sound(desk)
        assert report_of(desk, ReportKind.TAX_RETURNS, month).rows == [("City", "60.00", "0.00", "60.00", "6.00")]
        correct(desk, adjustment(desk, UsageCause.METER_TEST, withdraw="1"))
        assert report_of(desk, ReportKind.TAX_RETURNS, month).rows == [("City", "0.00", "0.00", "0.00", "0.00")]


def test_a_leak_outlasts_a_corrected_read_and_a_canceled_bill(desk):
    was = april(desk)
    correct(desk, leak(desk, "2026-04-01", "1000"))
    assert april(desk) == was - 15 - 18
    visit = f"{file_of(desk, 1).service('water').meters[0].id}/2026-05-01"
    fix = {"kind": "read", "read": visit, f"{visit}/gallons": "9000", "reason": "Misread"}
    assert correct(desk, mistake(desk, 1, fix)).what.startswith("Water: ")
    assert april(desk) == was - 33 and is_sound(desk)
    cancel(desk, 1, file_of(desk, 1).periods[-1].id)
    bill_month(desk, 1, "2026-04", kwh=800, gallons=5000)
    assert april(desk) == was - 33 and is_sound(desk)


def test_what_is_beyond_the_limit_or_lowers_nothing_is_refused(desk):
    before = everything_in(desk)
    for command, says in (
        (meter_test(desk, "water", "80", tested="2026-07-01", since="2025-12-01"), "may go back 6 months"),
        (meter_test(desk, "water", "100"), "is accurate"),
        (meter_test(desk, "water", "0.8"), "enter 80"),
        (leak(desk, "2026-04-01", "4001"), "Enter a lower figure"),
    ):
        with pytest.raises(Refusal, match=says):
            correct(desk, command)
    assert everything_in(desk) == before


@pytest.mark.sqlite
def test_verify_finds_a_winter_month_that_was_altered_after_sewer_was_billed_on_it(desk):
    with desk.database.writing() as db:
        db.exec_driver_sql("UPDATE old_bill SET inputs = replace(inputs, '30000', '3000')")
    assert any("winter average" in difference for difference in verify(desk).differences)
