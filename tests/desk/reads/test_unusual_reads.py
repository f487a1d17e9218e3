"""One judge of a read, wherever it comes in. A year ago the account used 1,000 kWh, and never more than 1,750."""

import pytest

from edmond_desk.desk.bills.live_bill import LiveBill
from edmond_desk.desk.core.loader import open_file
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.cycle import readiness
from edmond_desk.desk.reads import route_reads
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.refusal import Refusal
from tests import account_forms, towns
from tests.conftest import clock
from tests.desk_tasks import file_of, set_terms, take_in

WARNING = (
    "1,930 kWh is 93% above this time last year (about 1,000 kWh), and the highest in the account's recent history"
)
pytestmark = pytest.mark.sqlite


@pytest.fixture
def desk(backend):
    with Desk.open(backend.made(towns.a_year_of_seasons), "ann", clock) as opened:
        yield opened


def on_the_route(desk, dials):
    return account_forms.key_read(desk, route_reads.load_route(desk, "7").stops[0], "12/1/26", dials)


def test_the_counter_and_the_route_ask_for_a_reason(desk):
    with pytest.raises(Refusal, match="Give a reason for the unusual read"):
        account_forms.issue_bill(desk, 1, {"end": "12/1/26", "read.1.kwh": "14930"})
    assert WARNING in on_the_route(desk, "14930").doubt
    assert not file_of(desk, 1).waiting_days


def test_an_import_its_bill_and_the_check_before_a_run_warn_of_it(desk, tmp_path):
    stored = take_in(desk, tmp_path / "reads.csv", "Meter,Read Date,kWh Reading\nE1,12/1/2026,14930\n")
    assert WARNING in " ".join(map(str, stored.warnings))
    live = LiveBill(desk, 1)
    assert WARNING in live.attempt(live.stored_form()).flags[0]
    office, file = open_file(desk, 1)
    draft = readiness.draft_for(office, file, RevenueMonth("2026-11"), "")
    assert WARNING in next(readiness.warnings_for(office, file, draft))


def test_the_limits_are_those_in_the_settings(desk):
    set_terms(desk, read_high_percent="20", read_spreads="0")
    assert "30% above" in on_the_route(desk, "14300").doubt
    set_terms(desk, read_high_percent="100")
    assert on_the_route(desk, "14930").usage == 1930


def test_the_history_outlasts_a_meter_exchange(desk):
    new = {"meter_number": "E2", "dials": "5", "multiplier": "1", "register.kwh": "0"}
    account_forms.exchange_meter(desk, 1, new | {"exchanged": "11/1/26", "reason": "Age"})
    assert WARNING in on_the_route(desk, "1930").doubt
