import pytest

from edmond_desk.desk.core.session import Desk
from tests.clock import clock
from tests.desk.money.bank_drafts.tasks import two_drafts


@pytest.fixture
def town(backend):
    with Desk.open(backend.made(two_drafts), "ann", clock) as desk:
        clock.go_to("2026-02-20")
        yield desk


@pytest.fixture
def out(tmp_path):
    return tmp_path / "drafts.ach"
