"""What a meter file leaves open is asked in the preview."""

from edmond_desk.store.metering import intervals, meters
from edmond_desk.ui.base import destinations as to
from tests.desk_tasks import file_of, open_account
from tests.sample_files import green_button

JULY_AS_UTC = 1782864000


def preview(sit_at, desk, path, text):
    path.write_text(text)
    (clerk := sit_at(desk)).window.go(to.FileImport(open_account(desk), (path,)))
    clerk.settle()
    return clerk


def test_local_time_marked_as_utc_is_warned_of_and_stored_as_chosen(sit_at, desk, tmp_path):
    text = green_button([(JULY_AS_UTC + 3600 * hour, 3600, 1000) for hour in range(24)])
    clerk = preview(sit_at, desk, tmp_path / "usage.xml", text)
    assert ("look like local clock time" in clerk.sees(), "Jun 30, 2026 7:00 PM" in clerk.sees()) == (True, True)
    clerk.fill({"Times marked as UTC": "Local clock time"})
    assert ("look like local" in clerk.sees(), "Jul 1, 2026 12:00 AM to Jul 2" in clerk.sees()) == (False, True)
    clerk.click("Import")
    assert "Imported 24 intervals." in clerk.sees()
    with desk.database.reading() as db:
        (meter,) = file_of(desk, 1).meters
        stored = intervals.of_meter(db, meter.id, meters.interval_serial(db, meter.premise_id))
    assert stored["delivered"].starts[0] == JULY_AS_UTC + 5 * 3600


def test_a_missing_unit_is_asked_for(sit_at, desk, tmp_path):
    clerk = preview(sit_at, desk, tmp_path / "usage.csv", "Start,Value\n2026-07-01 00:00,1500\n2026-07-01 01:00,2250")
    assert "does not say its unit" in clerk.sees()
    clerk.fill({"Unit": "Wh"})
    assert "3.75 kWh" in clerk.sees()
    clerk.click("Import")
    assert "Imported 2 intervals." in clerk.sees()
