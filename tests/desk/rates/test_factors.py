"""The rules for entering factors and riders."""

from decimal import Decimal

import pytest

from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.rates import factors
from edmond_desk.desk.rates.factors import EnterFactors, FactorEntry
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.refusal import Refusal
from tests.desk_tasks import add_rider, everything_in

pytestmark = pytest.mark.sqlite
JULY = RevenueMonth("2026-07")


def enter(desk, value, shown=None, reason="", key="edmond/fca"):
    entry = FactorEntry(key, value and Decimal(value), shown and Decimal(shown))
    return factors.enter_factors(desk, EnterFactors(JULY, (entry,), reason))


def test_zero_is_a_value_and_a_blank_is_missing_again(desk):
    missing = enter(desk, "0").still_missing
    assert current_office(desk).factors[JULY] == {"edmond/fca": 0}
    assert enter(desk, None, shown="0", reason="Wrong month").still_missing == missing + 1
    assert current_office(desk).factors == {}


def test_a_command_is_held_to_the_same_rules_as_the_form(desk):
    enter(desk, "0.004")
    before = everything_in(desk)
    for command, says in (
        ({"value": "4.12", "shown": "0.004", "reason": "Notice"}, "dollars, not cents"),
        ({"value": "0.005", "shown": "0.004"}, "reason for changing"),
        ({"value": "0.005", "reason": "Notice"}, "Someone else changed"),
        ({"value": "104", "key": "oge/elf3"}, "ratio near 1"),
        ({"value": "0.005", "key": "edmond/unknown"}, "schedules or riders changed"),
    ):
        with pytest.raises(Refusal, match=says):
            enter(desk, **command)
    assert everything_in(desk) == before


def test_two_riders_of_one_issuer_cannot_share_a_name(desk):
    rider = {"issuer": "edmond", "label": "Storm", "first_month": "2026-01", "reason": "Resolution 4"}
    keys = [add_rider(desk, rider | {"label": label}).key for label in ("Storm", "Solar")]
    assert keys == ["edmond/rider", "edmond/rider_2"]
    with pytest.raises(Refusal, match="already have a rider"):
        add_rider(desk, rider | {"label": "STORM"})
