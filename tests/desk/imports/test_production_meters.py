import pytest

from edmond_desk.store.metering import intervals, meters
from tests.desk.imports.files import SOLAR, customers
from tests.desk_tasks import file_of


@pytest.mark.parametrize(("heading", "row"), [("kWh", "7"), ("kWh", "-7"), ("Import kWh,Export kWh", "0.01,7")])
def test_a_production_meters_output_is_read_whichever_way_its_file_names_it(desk, bring, heading, row):
    bring(customers(SOLAR))
    bring("\n".join([f"Meter,Start,{heading}", *(f"P1,2026-01-01 1{hour}:00,{row}" for hour in range(3))]))
    (meter,) = (meter for meter in file_of(desk, 1).meters if meter.production)
    with desk.database.reading() as db:
        channels = intervals.of_meter(db, meter.id, meters.interval_serial(db, meter.premise_id))
    assert {name: channel.total for name, channel in channels.items()} == {"generated": 21}
