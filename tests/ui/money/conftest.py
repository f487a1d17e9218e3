import pytest

from edmond_desk.desk.core.session import Desk
from edmond_desk.ui.base import destinations as to
from tests.conftest import clock
from tests.money_forms import billed_in_february


@pytest.fixture
def desk(backend):
    """Account 1 owes $1,415.00, due on February 22, 2026."""
    with Desk.open(backend.made(billed_in_february), "ann", clock) as opened:
        clock.go_to("2026-02-02")
        yield opened


@pytest.fixture
def clerk(sit_at, desk):
    """At that account."""
    clerk = sit_at(desk)
    clerk.window.go(to.AccountOverview(1))
    clerk.settle()
    return clerk
