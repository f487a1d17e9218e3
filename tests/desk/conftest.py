import pytest

from tests.money_forms import billed_in_february


@pytest.fixture
def account(desk):
    """Billed $1,415.00 on February 2, which is due on the 22nd."""
    billed_in_february(desk)
    return 1
