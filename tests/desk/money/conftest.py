import pytest

from edmond_desk.desk.core.session import Desk
from tests.conftest import clock
from tests.money_forms import billed_in_february


@pytest.fixture
def billed(backend):
    """A desk whose account 1 owes $1,415.00, due on February 22, 2026."""
    with Desk.open(backend.made(billed_in_february), "ann", clock) as desk:
        clock.go_to("2026-02-02")
        yield desk
