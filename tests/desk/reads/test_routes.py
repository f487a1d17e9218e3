"""Which reads a route shows, and which can be estimated."""

from datetime import date

from edmond_desk.desk.reads import route_reads
from edmond_desk.desk.reads.read_form import estimated_form
from edmond_desk.values.period import Period
from tests import account_forms
from tests.conftest import clock
from tests.desk_tasks import file_of, open_account, read_form


def test_a_route_shows_only_the_reads_of_its_visit(desk, account):
    clock.go_to("2026-04-01")
    for _ in range(2):
        open_account(desk, start="2026-03-01")
    account_forms.save_reads(desk, account, read_form(desk, account, "2026-03-02", kwh=20000, kw=70))
    route = route_reads.load_route(desk, "")
    assert (route.day, {stop.value for stop in route.stops}) == (date(2026, 4, 1), {None})
    earlier = route_reads.load_route(desk, "", date(2026, 3, 1)).stops
    assert (earlier[0].value, {stop.account_id for stop in earlier}) == (40000, {account})  # The others began then.


def test_a_supplied_figure_is_never_estimated(desk, account):
    form = estimated_form(file_of(desk, account).first, Period(date(2026, 2, 1), date(2026, 3, 1)), supplied={"kw"})
    assert form == {"read.1.kwh": "38065", "estimated": "true"}  # 20,000 kWh in 31 days, for 28 more.
