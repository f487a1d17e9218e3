from datetime import datetime
from decimal import Decimal

import pytest

from edmond_desk.values import figures, words


@pytest.mark.parametrize(
    ("time", "written"), [("00:00", "12:00 AM"), ("09:05", "9:05 AM"), ("12:30", "12:30 PM"), ("23:59", "11:59 PM")]
)
def test_a_time_is_on_the_twelve_hour_clock(time, written):
    assert words.moment(datetime.fromisoformat(f"2026-12-20T{time}")) == f"Dec 20, 2026 {written}"


def test_a_percent_sign_follows_its_figure_with_no_space():
    assert (figures.percent(Decimal("0.0825")), figures.quantity(Decimal("80.00"), "%")) == ("8.25%", "80.00%")
