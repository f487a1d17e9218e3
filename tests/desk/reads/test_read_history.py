from decimal import Decimal

import pytest

from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.reads.read_history import ReadSource, read_history, usage_by_month
from tests import account_forms, towns
from tests.conftest import clock
from tests.desk_tasks import bill_month, open_account, read_form, take_in
from tests.sample_files import load_file


def kwh_rows(desk, account):
    readings = (reading for reading in read_history(desk, account) if reading.measure == "kwh")
    return [(str(reading.day), reading.source, reading.usage, reading.month) for reading in readings]


@pytest.mark.own_sql
def test_usage_stays_as_billed_and_each_tenant_sees_only_their_own_reads(backend, tmp_path):
    with Desk.open(backend.made(towns.billed_in_november), "ann", clock) as desk:
        account_forms.edit_meter(desk, 1, {"multiplier": "2", "reason": "New CTs"})
        account_forms.move_out(desk, 1, read_form(desk, 1, "2026-12-10", kwh=6000, kw=70))
        tenant = account_forms.move_in(desk, 1, {"name": "Next", "start": "12/10/26", "schedule": "edmond/GS-M"})
        take_in(desk, tmp_path / "reads.csv", "Meter,Read Date,kWh Reading\nOLD,12/20/2026,23500\n")
        assert kwh_rows(desk, 1) == [
            ("2026-12-10", ReadSource.CLOSING, 6000, "2026-12"),
            ("2026-12-01", ReadSource.KEYED, 20000, "2026-11"),
            ("2026-11-01", ReadSource.OPENING, None, None),
        ]
        assert kwh_rows(desk, tenant) == [
            ("2026-12-20", ReadSource.IMPORTED, 1000, None),
            ("2026-12-10", ReadSource.OPENING, None, None),
        ]
        assert usage_by_month(read_history(desk, 1), "kw") == {"2026-11": 70, "2026-12": 70}


def test_a_meter_with_no_dials_shows_the_usage_of_its_intervals(desk, tmp_path):
    account = open_account(desk, registers=[], intervals="true")
    take_in(desk, load_file(tmp_path / "a.csv", "2026-01-01", "2026-02-01", kwh=lambda at: 1), account_id=account)
    bill_month(desk, account, "2026-01")
    assert kwh_rows(desk, account) == [("2026-02-01", ReadSource.INTERVALS, Decimal(31 * 96), "2026-01")]
