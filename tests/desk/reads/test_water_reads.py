"""Leaks and stopped meters, why a town's bill differs, and use where nobody is billed."""

from datetime import date
from decimal import Decimal

import pytest

from edmond_desk.desk.advisor.bill_difference import explain_bill, summary
from edmond_desk.desk.core.loader import open_file
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.counter.today import Chore, todays_work
from edmond_desk.desk.pricing.metered_usage import register_key
from edmond_desk.desk.reads import route_reads
from edmond_desk.desk.reads.water_checks import unusual_water, water_warning
from edmond_desk.desk.reports.catalog import ReportKind
from edmond_desk.desk.services.starts import StopService, stop_service
from edmond_desk.values.period import Period, RevenueMonth
from tests import account_forms, homes
from tests.clock import clock
from tests.desk_tasks import bill_month, file_of, is_sound, read_form, set_factors
from tests.money_forms import send_notices
from tests.order_forms import complete, order
from tests.treasury import report_of


def two_bills(desk):
    clock.go_to("2026-02-02")
    homes.offer_schedules(desk)
    homes.open_home(desk, services=("W-1", "S-2"), route="4")
    bill_month(desk, 1, "2026-01", kwh=800, gallons=3100)
    clock.go_to("2026-03-02")
    homes.start(desk, 1, "T-1", "2026-02-01")
    bill_month(desk, 1, "2026-02", kwh=900, gallons=5000)


@pytest.fixture
def desk(backend):
    with Desk.open(backend.made(two_bills), "ann", clock) as desk:
        yield desk


def test_a_leak_and_a_stopped_meter_are_named_and_a_lawn_is_not(desk):
    office, file = open_file(desk, 1)

    def warning(last_month, *figures, name="gallons"):
        months = [RevenueMonth(last_month).plus(place + 1 - len(figures)) for place in range(len(figures))]
        *history, (period, used) = [
            (Period(month.first_day, month.plus(1).first_day), Decimal(figure))
            for month, figure in zip(months, figures, strict=True)
        ]
        outlier = unusual_water(office, file.service("water"), name, used, period, history)
        return water_warning(name, outlier).partition(".")[0] if outlier else ""

    assert warning("2026-01", 4000, 4000, 4000, 12000) == "Possible leak"
    assert warning("2026-01", 500, 500, 500, 1600, name="cubic_feet") == "Possible leak"
    assert warning("2026-01", 1000, 1000, 1000, 3000) == ""
    assert warning("2026-02", 4000, 4000, 30000, 4000) == ""
    assert warning("2026-06", 4000, 4000, 4000, 15000) == ""
    assert warning("2026-06", 4000, 4000, 4000, 30000) == "Possible leak"
    assert warning("2026-06", 28000, *[4000] * 11, 30000) == ""
    assert warning("2026-11", 20000, 20000, 18000, 4000) == ""
    assert warning("2026-01", 4000, 4000, 4000, 0) == "Possible stopped meter"
    assert warning("2026-01", 4000, 0, 0, 0) == ""


@pytest.mark.own_sql
def test_the_keypad_questions_a_leak_before_it_is_saved(desk):
    stop = route_reads.load_route(desk, "4").stops[1]
    result = route_reads.enter_route_read(desk, route_reads.EnterRouteRead(stop, date(2026, 4, 1), Decimal(40000)))
    assert result.stop is None and result.doubt.startswith("Possible leak. The water meter shows 31,900 gal")


def test_a_bills_difference_is_split_by_service_and_cause(desk):
    explained = explain_bill(desk, 1)
    assert {cause.title: str(cause.amount) for cause in explained.last_bill.causes} == {
        "Electric, days billed": "-7.74",
        "Electric, usage": "17.74",
        "Water, days billed": "-1.50",
        "Water, usage": "11.00",
        "Sewer, days billed": "-4.80",
        "Sewer, usage": "13.20",
        "Trash": "18.00",
    }
    assert explained.last_bill.change == Decimal("45.90") and "trash" in summary(explained)


def test_a_vacant_meter_stays_on_the_route_and_its_use_is_reported(desk):
    set_factors(desk, "2026-03")
    account_forms.move_out(desk, 1, read_form(desk, 1, date(2026, 3, 20), kwh=500, gallons=2000), "out")
    electric, water = route_reads.load_route(desk, "4").stops
    assert electric.name == "Vacant"
    assert route_reads.enter_route_read(desk, route_reads.EnterRouteRead(water, date(2026, 4, 20), Decimal(10100))).stop
    homes.take_in_text(desk, f"Meter,Read Date,Gallons\n{water.meter},2026-05-20,19100\n")
    assert report_of(desk, ReportKind.IDLE_USE, "2026-04").rows == []
    assert [row[-1] for row in report_of(desk, ReportKind.IDLE_USE, "2026-05").rows] == ["9,000 gal"]
    assert "Use on a vacant meter" in report_of(desk, ReportKind.CONCESSIONS, "2026-05").rows[-1]
    clock.go_to("2026-05-21")
    assert any(task.chore is Chore.IDLE_USE and "9,000 gal" in task.detail for task in todays_work(desk))
    assert is_sound(desk)


def test_use_after_a_cutoff_is_counted_from_the_crews_read(desk):
    clock.go_to("2026-03-10")
    send_notices(desk, [1])
    clock.go_to("2026-03-25")
    meter = file_of(desk, 1).first.meters[0]
    dials = file_of(desk, 1).first.reads_of(meter, "kwh")[-1].value
    ordered = order(desk, 1, "cutoff")
    complete(desk, ordered, **{register_key(meter, "kwh"): str(dials + 100)})
    clock.go_to("2026-04-02")
    account_forms.save_reads(desk, 1, read_form(desk, 1, date(2026, 4, 1), kwh=700, gallons=4000))
    assert [row[3::3] for row in report_of(desk, ReportKind.IDLE_USE, "2026-04").rows] == [("Disconnected", "600 kWh")]


def test_sewer_that_stops_partway_is_put_down_to_its_days_and_stopped_water_bills_what_it_carried(desk):
    sheet = (
        "Issuer,Schedule,Service,Effective,Charge,Per,Price,Round Down\ntown,W-2,water,1/1/25,Water,1000 gal,5,Yes\n"
    )
    homes.take_in_text(desk, sheet)
    account = homes.open_home(desk, services=("W-2", "S-1"))
    bill_month(desk, account, "2026-01", kwh=800, gallons=3700)
    stop_service(desk, StopService("sewer", account, "sewer", date(2026, 2, 8), "Septic tank"))
    bill_month(desk, account, "2026-02", kwh=800, gallons=3700)
    causes = {cause.title: cause.amount for cause in explain_bill(desk, account).last_bill.causes}
    assert {title: amount for title, amount in causes.items() if "Sewer" in title} == {"Sewer, days billed": -27}
    clock.go_to("2026-04-02")
    closing = {register_key(file_of(desk, account).service("water").meters[0], "gallons"): Decimal(7500)}
    stop_service(desk, StopService("water", account, "water", date(2026, 3, 10), "Well", closing))
    bill_month(desk, account, "2026-03", kwh=800)
    assert [header.total_cents for header in file_of(desk, account).service("water").headers] == [15_00, 20_00, 2_50]
    assert is_sound(desk)
