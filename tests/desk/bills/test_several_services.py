"""One bill for electricity, water, sewer and trash, with each service on its own days."""

from datetime import date
from decimal import Decimal
from uuid import uuid4

import pytest

from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.corrections.mistakes import CorrectRead
from edmond_desk.desk.cycle.billing_run import RunCycle, run_cycle
from edmond_desk.desk.output import pdfs
from edmond_desk.desk.pricing.metered_usage import register_key
from edmond_desk.desk.services.starts import StopService, stop_service
from edmond_desk.values.office.holds import Fix
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.refusal import Refusal
from tests import account_forms, homes
from tests.clock import clock
from tests.desk_tasks import bill_month, cancel, correct, file_of, is_sound, read_form, totals

USUAL = {"kwh": 1000, "gallons": 4000}


def a_home(desk):
    homes.offer_schedules(desk)
    homes.open_home(desk, "2025-12-01")


@pytest.fixture
def desk(backend):
    with Desk.open(backend.made(a_home), "ann", clock) as desk:
        yield desk


def subtotals(page):
    return {section.service: str(section.subtotal) for section in page.sections}


def days(page):
    return {section.service: (str(section.period.start)[5:], str(section.period.end)[5:]) for section in page.sections}


def stop(desk, service, day, **closing):
    meters = file_of(desk, 1).service(service).meters_in_service
    reads = {register_key(meter, name): Decimal(value) for meter in meters for name, value in closing.items()}
    stop_service(desk, StopService(uuid4().hex, 1, service, date.fromisoformat(day), "Asked", reads))


def test_sewer_follows_the_winter_and_a_corrected_winter_read_rebills_it(desk):
    pages = [
        bill_month(desk, 1, month, kwh=1000, gallons=gallons)
        for month, gallons in (
            ("2025-12", 4000),
            ("2026-01", 3000),
            ("2026-02", 2000),
            ("2026-03", 9000),
            ("2026-04", 9000),
        )
    ]
    assert subtotals(pages[0]) == {"electric": "110.00", "water": "35.00", "sewer": "36.00", "trash": "18.00"}
    assert [subtotals(page)["sewer"] for page in pages[3:]] == ["36.00", "24.00"]
    water = file_of(desk, 1).service("water").meters[0]
    preview = correct(desk, CorrectRead(1, None, "Misread", water.id, date(2026, 3, 1), {"gallons": Decimal(12000)}))
    assert [(change.what, change.new_cents - change.old_cents) for change in preview.differences] == [
        ("Feb 2026 bill", 15_00),
        ("Mar 2026 bill", -15_00),
        ("Apr 2026 bill", 4_00),
    ]
    assert is_sound(desk)


def test_a_missing_water_read_holds_the_account_and_a_near_one_has_its_own_period(desk):
    account_forms.save_reads(desk, 1, read_form(desk, 1, "2026-01-01", kwh=1000))
    (held,) = run_cycle(desk, RunCycle(RevenueMonth("2025-12"))).outcomes
    assert (held.fix, totals(desk, 1)) == (Fix.READ, {})
    form = read_form(desk, 1, "2026-01-01", **USUAL)
    with pytest.raises(Refusal, match="within 10 days"):
        account_forms.save_reads(desk, 1, form | {"end.water": "2026-01-12"})
    account_forms.save_reads(desk, 1, form | {"end.water": "2026-01-11"})
    run_cycle(desk, RunCycle(RevenueMonth("2025-12")))
    own, bills = ("12-01", "01-11"), ("12-01", "01-01")
    assert days(pdfs.issued_page(desk, 1)) == {"electric": bills, "water": own, "sewer": own, "trash": bills}
    assert days(bill_month(desk, 1, "2026-01", **USUAL))["sewer"] == ("01-11", "02-01")
    cancel(desk, 1, 2)
    assert file_of(desk, 1).service("water").next_start == date(2026, 1, 11)
    assert is_sound(desk)


@pytest.mark.sqlite
def test_services_start_and_stop_on_their_own(desk):
    bill_month(desk, 1, "2025-12", **USUAL)
    assert homes.start(desk, 1, "T-1", "2026-01-22") == "trash/2"
    assert homes.start(desk, 1, "W-1", "2026-01-28") == "water/2"
    stop(desk, "trash", "2026-01-11")
    page = bill_month(desk, 1, "2026-01", **USUAL)
    assert subtotals(page) == {
        "electric": "110.00",
        "water": "35.00",
        "sewer": "36.00",
        "trash": "5.81",
        "trash/2": "5.81",
    }
    stop(desk, "electric", "2026-02-10", kwh=2300)
    page = bill_month(desk, 1, "2026-02", gallons=1000)
    assert subtotals(page) == {
        "electric": "40.00",
        "water": "20.00",
        "water/2": "20.00",
        "sewer": "36.00",
        "trash/2": "18.00",
    }
    assert (page.bill.period.end, days(page)["electric"]) == (date(2026, 3, 1), ("02-01", "02-10"))
    assert "electric" not in subtotals(bill_month(desk, 1, "2026-03", gallons=1000))
    assert is_sound(desk)


@pytest.mark.sqlite
def test_a_move_out_closes_every_service(desk):
    form = read_form(desk, 1, "2025-12-20", **USUAL)
    assert account_forms.move_out(desk, 1, form).bill_id
    assert (file_of(desk, 1).is_closed, file_of(desk, 1).balance) == (True, 199_00)
    assert is_sound(desk)


@pytest.mark.sqlite
def test_sewer_keeps_its_winter_while_the_water_is_off_and_one_on_actual_use_is_held(desk):
    for month in ("2025-12", "2026-01", "2026-02"):
        bill_month(desk, 1, month, kwh=1000, gallons=3000)
    stop(desk, "water", "2026-03-10", gallons=10000)
    bill_month(desk, 1, "2026-03", kwh=1000)
    assert subtotals(bill_month(desk, 1, "2026-04", kwh=1000))["sewer"] == "24.00"
    water = file_of(desk, 1).service("water").meters[0]
    preview = correct(desk, CorrectRead(1, None, "Misread", water.id, date(2026, 3, 1), {"gallons": Decimal(9750)}))
    assert [change.new_cents - change.old_cents for change in preview.differences] == [3_75, -3_75, 1_00]
    homes.start(desk, 1, "S-2", "2026-05-01")
    with pytest.raises(Refusal, match="S-2 is billed on water use, and the account has no water service"):
        bill_month(desk, 1, "2026-05", kwh=1000)
    assert is_sound(desk)
