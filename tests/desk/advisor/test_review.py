"""The whole-book review stops early where it can, and must still say what each customer's own comparison says."""

import pytest

from edmond_desk.advice.verdicts import Outlook, Verdict, verdict
from edmond_desk.desk.advisor import review
from edmond_desk.desk.advisor.buildings import open_subject
from edmond_desk.desk.advisor.comparison import compare
from edmond_desk.desk.advisor.plans import Standing
from edmond_desk.desk.core import workers
from edmond_desk.desk.core.loader import open_ids
from edmond_desk.desk.services.subjects import on_standby
from edmond_desk.values.progress import Canceled
from tests.desk.sharing import leave_all_to_a_worker, worker_processes

pytestmark = pytest.mark.long
_REVIEWS = {}


@pytest.fixture
def alone(demo, backend):
    """The demo's review in one process, made once on each back end."""
    if backend.name not in _REVIEWS:
        _REVIEWS[backend.name] = review.review_book(demo)
    return _REVIEWS[backend.name]


def by_comparison(desk, account_id):
    subject = open_subject(desk, account_id, billed_only=True)
    comparison = compare(subject)
    savers = [
        option
        for option in comparison.options
        if option.standing in (Standing.OPEN, Standing.LATER)
        and option.outcome.plan.schedule != subject.present.schedule
        and option.outcome.plan.generation == subject.present.generation
        and option.outlook != Outlook.UNKNOWN
        and option.saving.typical > 0
        and not on_standby(subject.office, subject.file)
    ]
    best, today = max(savers, key=lambda option: option.saving.typical, default=None), comparison.today
    certain = best and verdict(best.outcome, today) == Verdict.CHEAPER and not best.outcome.eligibility.maybe_barred
    return best and (
        best.code,
        best.saving,
        today.revenue - best.outcome.revenue,
        certain,
    ), not today.eligibility.barred


def facts_of(switch):
    return switch.code, switch.saving, switch.revenue_lost, switch.confidence == review.Confidence.CERTAIN


def test_the_review_agrees_with_each_customers_comparison(demo, alone):
    expected = {account_id: by_comparison(demo, account_id) for account_id in open_ids(demo)}
    found = {one.account_id: (one.switch and facts_of(one.switch), one.qualifies) for one in alone.findings}
    assert found == {account_id: one for account_id, one in expected.items() if one != (None, True)}
    assert 3 < len(found) < alone.compared == len(expected)
    for switch in alone.switches(*review.Confidence):
        assert (switch.saving.low > 0) == (switch.confidence != review.Confidence.POSSIBLE)


def test_a_review_shared_among_processes_is_the_same_and_can_be_stopped(demo, alone, backend, monkeypatch):
    leave_all_to_a_worker(monkeypatch)
    monkeypatch.setattr(review, "_finding", pytest.fail)  # In this process alone.
    assert alone.findings
    assert review.review_book(demo) == alone

    def stop(*_):
        raise Canceled

    if backend.name == "sqlite":
        with pytest.raises(Canceled):
            review.review_book(demo, stop)
    assert worker_processes() == []


@pytest.mark.sqlite
def test_a_review_goes_on_alone_where_no_process_will_start(demo, alone, monkeypatch):
    def refuse(*_):
        raise OSError

    monkeypatch.setattr(workers, "FEWEST_TO_SHARE", 1)
    monkeypatch.setattr(workers, "Worker", refuse)
    assert review.review_book(demo) == alone
