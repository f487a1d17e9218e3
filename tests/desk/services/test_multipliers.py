from datetime import date
from decimal import Decimal

import pytest
from msgspec.structs import replace

from edmond_desk.desk.core.loader import open_file
from edmond_desk.desk.corrections.mistakes import CorrectMultiplier
from edmond_desk.desk.reads.read_history import read_history
from edmond_desk.desk.services import meter_form
from edmond_desk.desk.services.meters import edit_meter
from edmond_desk.metering.multipliers import history_text
from edmond_desk.store.metering import meters
from edmond_desk.values.refusal import Refusal
from tests import account_forms
from tests.desk_tasks import bill_month, correct, file_of, is_sound, open_account, set_factors


def edit(desk, **typed):
    office, file = open_file(desk, 1)
    form = meter_form.edit_form(office, file.first, meter := file.first.meters[0]) | {"reason": "New CTs"} | typed
    edit_meter(desk, meter_form.read_edit(form, office, file.first, meter))


def test_a_change_in_mid_period_takes_a_read_and_is_billed_in_two_parts(desk):
    bill_month(desk, open_account(desk, multiplier="40"), "2026-01", kwh=20000, kw=80)
    with pytest.raises(Refusal, match="Cancel and Rebill"):
        edit(desk, multiplier="80", multiplier_from="1/20/2026")
    with pytest.raises(Refusal, match="Enter the kWh read of"):
        edit(desk, multiplier="80", multiplier_from="2/15/2026")
    edit(desk, multiplier="80", multiplier_from="2/15/2026", **{"change.kwh": "750", "change.kw": "2"})
    assert file_of(desk, 1).waiting_days == []
    set_factors(desk, "2026-02")
    account_forms.issue_bill(desk, 1, {"end": "2026-03-01", "read.1.kwh": "870", "read.1.kw": "0.9"}, "r")
    service = file_of(desk, 1).first
    assert service.headers[-1].inputs.usage.reads == {"kwh": 250 * 40 + 120 * 80, "kw": 80}
    assert history_text(service.meters[0]) == "80 from Feb 15, 2026; 40 before"
    readings = [it for it in read_history(desk, 1) if it.measure == "kwh"]
    assert [it.multiplier for it in readings] == [80, 40, 40, 40]
    assert is_sound(desk)
    with desk.database.writing() as db:
        meters.save(db, replace(service.meters[0], multiplier=service.meters[0].multiplier * 2))
    assert not is_sound(desk)


def test_a_correction_rewrites_the_history(desk):
    bill_month(desk, open_account(desk, multiplier="40"), "2026-01", kwh=20000, kw=80)
    edit(desk, multiplier="80")
    for month in ("2026-02", "2026-03"):
        bill_month(desk, 1, month, kwh=20000, kw=80)
    correct(desk, CorrectMultiplier(1, None, "Audit", 1, Decimal(60), date(2026, 2, 1), date(2026, 2, 1)))
    meter = file_of(desk, 1).first.meters[0]
    assert [meter.multiplier_on(date(2026, month, 1)) for month in (2, 3, 4)] == [40, 60, 80]
    assert is_sound(desk)
