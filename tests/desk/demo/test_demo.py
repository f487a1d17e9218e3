import pytest

from edmond_desk.desk.accounts.arrears import list_arrears
from edmond_desk.desk.bills.live_bill import LiveBill
from edmond_desk.desk.bills.verification import verify
from edmond_desk.desk.core.loader import open_file
from edmond_desk.desk.core.office import load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.demo import orders
from edmond_desk.desk.demo.builder import create_demo, replace_demo
from edmond_desk.desk.money.past_due import CollectionStage
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.progress import Canceled
from edmond_desk.values.refusal import Refusal
from tests.conftest import clock


def test_it_has_every_schedule_and_nine_in_ten_reads_waiting(demo):
    files = [open_file(demo, account)[1] for account in range(1, 31)]
    used = {name for file in files for name in (file.first.assignment.schedule, file.first.assignment.generation)}
    filed = "edmond/GS-M edmond/GS-TOU municipal/GS-02 oge/PM-TOU pso/STANDBY pso/QF pso/NEBO"
    assert used >= set(filed.split())
    assert {file.headers[-1].inputs.month for file in files} == {"2026-11"}
    assert max(len(file.periods) for file in files) == 24
    ready = [
        (live := LiveBill(demo, account)).attempt(live.stored_form()).total is not None for account in range(1, 31)
    ]
    assert sum(ready) == 27


@pytest.mark.parametrize("month", ["2019-03", "2025-02"])
def test_it_verifies_in_any_month(tmp_path, month):
    create_demo(tmp_path / "a.db", RevenueMonth(month), 21)
    with Desk.open(tmp_path / "a.db") as desk:
        found = verify(desk)
    assert found.bills > 200
    assert found.differences == ()


@pytest.mark.sqlite
def test_its_notices_put_accounts_on_the_cutoff_list(demo, monkeypatch):
    monkeypatch.setattr(orders, "_MAY_HAVE_NOTICES", range(200))
    with demo.writing() as db:
        orders.add_orders(db, load_office(demo, db), RevenueMonth("2026-12"))
    clock.go_to("2026-12-14")
    assert list_arrears(demo)[0].stage == CollectionStage.CUTOFF


def test_stopping_leaves_no_file_and_a_real_utility_is_never_replaced(tmp_path, desk):
    def stop(done, steps):
        raise Canceled

    with pytest.raises(Canceled):
        create_demo(tmp_path / "new" / "a.db", RevenueMonth("2026-07"), progress=stop)
    assert list((tmp_path / "new").iterdir()) == []
    with pytest.raises(Refusal, match="holds a real utility"):
        replace_demo(desk.location, RevenueMonth("2026-07"))
