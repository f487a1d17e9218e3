import pytest

from edmond_desk.tariff import wording
from edmond_desk.values.refusal import Refusal


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        ("2 to 7 PM", "14:00 19:00"),
        ("10pm-6:30am", "22:00 06:30"),
        ("noon to midnight", "12:00 24:00"),
        ("14-19", "14:00 19:00"),
    ],
)
def test_hours_as_typed_and_as_said(text, hours):
    assert wording.parse_hours(text) == wording.parse_hours(wording.hours_text(tuple(hours.split()))) == hours.split()


@pytest.mark.parametrize("text", ["2 to 7", "9 to 5 pm", "2 pm to 7", "13 pm to 14 pm", "25:00-26:00", "afternoon"])
def test_hours_that_could_mean_two_things_are_refused(text):
    with pytest.raises(Refusal):
        wording.parse_hours(text)


def test_months_run_over_the_new_year():
    assert wording.parse_months("nov-Feb, 6") == [11, 12, 1, 2, 6]
    assert wording.months_text([11, 12, 1, 2, 6]) == "June, November to February"
