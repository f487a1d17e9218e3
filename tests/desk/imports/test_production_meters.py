import pytest

from tests.desk.imports.files import SOLAR, customers
from tests.making import load_file


@pytest.mark.parametrize(("heading", "row"), [("kWh", "7"), ("kWh", "-7"), ("Import kWh,Export kWh", "0.01,7")])
def test_a_production_meters_output_is_read_whichever_way_its_file_names_it(desk, bring, heading, row):
    bring(customers(SOLAR))
    bring("\n".join([f"Meter,Start,{heading}", *(f"P1,2026-01-01 1{hour}:00,{row}" for hour in range(3))]))
    with desk.database.reading() as db:
        channels = load_file(db, 1).intervals
    assert {name: channel.total for name, channel in channels.items()} == {"generated": 21}
