"""Corrections on one service of a town's bill, and what follows in the others."""

from datetime import date
from decimal import Decimal
from uuid import uuid4

import pytest

from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.corrections.true_up import SettleEstimates
from edmond_desk.desk.services.starts import StopService, stop_service
from edmond_desk.values.refusal import Refusal
from tests import account_forms, homes
from tests.conftest import clock
from tests.desk_tasks import bill_month, correct, file_of, is_sound, mistake, read_form, set_factors, totals


def two_bills(desk):
    homes.offer_schedules(desk)
    homes.open_home(desk, services=("W-1", "S-2", "T-1"))
    for name in ("2026-01", "2026-02"):
        bill_month(desk, 1, name, kwh=800, gallons=4000)


@pytest.fixture
def desk(backend):
    with Desk.open(backend.made(two_bills), "ann", clock) as desk:
        yield desk


def changes(desk, form):
    preview = correct(desk, mistake(desk, 1, form | {"reason": "Ours"}))
    assert is_sound(desk)
    return [(change.new_cents - change.old_cents) // 100 for change in preview.differences]


def test_corrections_reach_through_a_stopped_service_and_a_final_bill(desk):
    stop_service(desk, StopService(uuid4().hex, 1, "trash", date(2026, 3, 10), "Away"))
    set_factors(desk, "2026-03")
    account_forms.move_out(desk, 1, read_form(desk, 1, date(2026, 3, 20), kwh=500, gallons=2000), "out")
    before, meter = totals(desk, 1), str(file_of(desk, 1).service("water").meters[0].id)
    assert changes(desk, {"kind": "multiplier", "meter": meter, "multiplier": "2", "since": "2026-02-01"}) == [44, 22]
    with pytest.raises(Refusal, match="sewer service is billed on this meter"):
        changes(desk, {"kind": "not_taken", "service": "water", "since": "2026-01-01"})
    assert changes(desk, {"kind": "not_taken", "service": "sewer", "since": "2026-01-01"}) == [-55, -76, -43]
    assert changes(desk, {"kind": "left_off", "schedule": "town/S-2", "since": "2026-01-01"}) == [55, 76, 43]
    changes(desk, {"kind": "multiplier", "meter": meter, "multiplier": "1", "since": "2026-02-01"})
    assert totals(desk, 1) == before


def test_a_service_that_was_started_late_is_moved_back(desk):
    changes(desk, {"kind": "not_taken", "service": "trash", "since": "2026-01-01"})
    key = homes.start(desk, 1, "T-1", "2026-03-15")
    bill_month(desk, 1, "2026-03", kwh=800, gallons=4000)
    assert changes(desk, {"kind": "left_off", "schedule": "town/T-1", "since": "2026-02-01"}) == [18, 8]
    assert len(file_of(desk, 1).service(key).headers) == 2


def test_an_estimate_that_was_too_high_on_water_alone_is_rebilled_with_its_sewer(desk):
    set_factors(desk, "2026-03")
    form = read_form(desk, 1, date(2026, 4, 1), kwh=700, gallons=9000) | {"estimated": "true"}
    account_forms.issue_bill(desk, 1, form, uuid4().hex)
    was = Decimal(totals(desk, 1)["2026-03"])
    account_forms.save_reads(desk, 1, read_form(desk, 1, date(2026, 5, 2), kwh=800, gallons=-1000))
    assert correct(desk, SettleEstimates(1)).what.startswith("Water: ")
    assert Decimal(totals(desk, 1)["2026-03"]) == was - 55 and is_sound(desk)
