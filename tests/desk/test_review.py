"""The whole-book review stops early where it can, and must still say what each customer's own comparison says."""

import multiprocessing

import pytest

from edmond_desk.desk.advisor import book
from edmond_desk.desk.advisor import comparison as comparing
from edmond_desk.desk.core import workers
from edmond_desk.desk.core.loader import open_file
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.demo.builder import create_demo
from edmond_desk.desk.services.subjects import account_subject, bars_by_facts, on_standby
from edmond_desk.desk.services.switches import locked_until
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.progress import Cancelled
from tests.conftest import clock

ACCOUNTS = 60


def by_comparison(desk, account_id):
    office, file = open_file(desk, account_id)
    subject = account_subject(office, file, billed_only=True)
    comparison = comparing.compare(subject)
    today, savers = comparison.today, []
    for option in comparison.options:
        outcome, plan = option.outcome, option.outcome.plan
        switch = plan.schedule != subject.present.schedule and plan.generation == subject.present.generation
        only_later = locked_until(office, file, plan.schedule, office.today) and option.answer.startswith("Not until")
        if switch and option.verdict == "cheaper" and (not option.bars or only_later) and not outcome.maybe_barred:
            savers += [] if bars_by_facts(office, subject.tariff(plan.schedule), plan.facts) else [option]
    if not savers or today.high is None or on_standby(office, file):
        return "", None, None, bool(today.barred)
    best = min(savers, key=lambda each: each.outcome.high)
    saves = today.low - best.outcome.high, today.high - best.outcome.low
    costs = today.revenue[0] - best.outcome.revenue[1], today.revenue[1] - best.outcome.revenue[0]
    return best.code, saves, costs, bool(today.barred)


def test_the_review_agrees_with_each_customers_comparison(tmp_path):
    create_demo(tmp_path / "demo.db", RevenueMonth("2026-12"), ACCOUNTS)
    with Desk.open(tmp_path / "demo.db", "ann", clock) as desk:
        review = book.review_book(desk)
        expected = {each: by_comparison(desk, each) for each in range(1, ACCOUNTS + 1)}
    found = {each.account_id: (each.better, each.saves, each.costs, each.outside) for each in review.findings}
    assert found == {key: each for key, each in expected.items() if each[0] or each[3]}
    assert review.compared == ACCOUNTS
    assert 5 < len(found) < ACCOUNTS - 5
    assert any(each.outside for each in review.findings)


def test_a_review_shared_among_processes_is_the_same_and_can_be_stopped(demo, backend, monkeypatch):
    alone = book.review_book(demo)
    monkeypatch.setattr(workers, "FEWEST_TO_SHARE", 1)
    monkeypatch.setattr(workers.os, "cpu_count", lambda: 2)
    monkeypatch.setattr(book, "_finding", pytest.fail)  # In this process alone.
    assert alone.findings
    assert book.review_book(demo) == alone

    def stop(*_):
        raise Cancelled

    if backend.name == "sqlite":
        with pytest.raises(Cancelled):
            book.review_book(demo, stop)
    assert multiprocessing.active_children() == []


@pytest.mark.sqlite
def test_a_review_goes_on_alone_where_no_process_will_start(demo, monkeypatch):
    def refuse(*_):
        raise OSError

    alone = book.review_book(demo)
    monkeypatch.setattr(workers, "FEWEST_TO_SHARE", 1)
    monkeypatch.setattr(workers, "ProcessPoolExecutor", refuse)
    assert book.review_book(demo) == alone
