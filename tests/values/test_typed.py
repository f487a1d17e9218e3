from datetime import date
from decimal import Decimal

import pytest

from edmond_desk.values import figures, typed
from edmond_desk.values.refusal import Refusal


@pytest.mark.parametrize(("text", "value"), [("1,234.5", "1234.5"), ("$12", "12"), ("(12.00)", "-12"), ("−.5", "-0.5")])
def test_numbers_are_read_as_people_type_them(text, value):
    assert typed.parse_number(text) == Decimal(value)


@pytest.mark.parametrize("text", ["", "1,5", "12,34.5", "nan", "1e3", "--1", "9" * 13])
def test_what_is_not_plainly_a_number_is_refused(text):
    with pytest.raises(Refusal):
        typed.parse_number(text)


@pytest.mark.parametrize("text", ["2026-07-04", "7/4/26", "07-04-2026", "Jul 4, 2026", "070426"])
def test_dates_are_read_as_people_type_them(text):
    assert typed.parse_date(text) == date(2026, 7, 4)


@pytest.mark.parametrize(("value", "shown"), [("0.005", "$0.01"), ("-0.005", "−$0.01"), ("1234.564", "$1,234.56")])
def test_halves_round_away_from_zero(value, shown):
    assert figures.money(Decimal(value)) == shown
