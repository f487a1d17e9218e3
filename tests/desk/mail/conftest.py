import pytest

from edmond_desk.desk.core.session import Desk
from tests.clock import clock
from tests.desk.mail.tasks import mail_server, three_by_email


@pytest.fixture
def town(in_files):
    with Desk.open(in_files.made(three_by_email), "ann", clock) as desk:
        yield desk


@pytest.fixture
def room():
    with mail_server() as room:
        yield room
