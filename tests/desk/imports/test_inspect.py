"""Inspecting a file refuses and leaves out what importing it would."""

import pytest

from edmond_desk.desk.imports.inspection.choices import FileChoice
from edmond_desk.desk.imports.preview import inspect_file
from edmond_desk.values.refusal import Refusal
from tests.desk.imports.files import PAYMENTS, customers
from tests.desk_tasks import everything_in
from tests.sample_files import load_file

HISTORY = "Account,From,To,kWh\n"


def refusal_of(step):
    with pytest.raises(Refusal) as refused:
        step()
    return refused.value.message


@pytest.mark.parametrize(
    "text",
    [
        PAYMENTS + "1,1/18/26,50,Late Fee,",
        PAYMENTS + "1,1/18/26,50,Card,4111111111111111",
        PAYMENTS + "1,1/18/66,50,Cash,",
        HISTORY + "1,1/5/66,2/5/66,9",
        HISTORY + "1,1/5/24,2/5/26,9",
        customers({"Account": "2", "Meter": "M2", "ZIP": "7300X", "Dials": "2", "Balance Date": "1/1/66"}),
        customers({"Account": "#2"}),
    ],
)
def test_a_row_that_is_wrong_in_itself_is_refused_alike_with_or_without_a_utility(desk, bring, refused, file, text):
    bring(customers({}))
    message = refused(text)
    assert [refusal_of(lambda at=at: inspect_file(at, FileChoice([file]))) for at in (desk, None)] == [message] * 2


def test_overlapping_history_is_refused_with_no_utility(file):
    file.write_text(HISTORY + "1,10/1/25,11/5/25,9\n1,11/1/25,12/1/25,9\n")
    assert "row 3, From: This period overlaps the one in row 2" in refusal_of(
        lambda: inspect_file(None, FileChoice([file]))
    )


def test_with_a_utility_its_records_count_too_and_nothing_is_stored(desk, bring, refused, file):
    bring(customers({"Balance": "30", "Balance Date": "12/15/26"}))
    assert refused(PAYMENTS + "9,12/18/26,5,,") == refusal_of(lambda: inspect_file(desk, FileChoice([file])))
    before = everything_in(desk)
    file.write_text(PAYMENTS + "1,12/10/26,80,,\n1,12/18/26,30,,")
    found, result = inspect_file(desk, FileChoice([file]))
    assert ([row.row for row in found.rows], everything_in(desk)) == ([3], before)
    assert found.warnings[0].endswith("the balance counts it already. Row 2.")
    assert result == bring(None)


def test_interval_data_with_no_owner_can_still_be_inspected(desk, file):
    load_file(file, "2026-01-01", "2026-01-02", 60, kwh=lambda at: 1)
    found, result = inspect_file(desk, FileChoice([file]))
    assert (found.count, result, "does not say whose it is" in found.warnings[0]) == (24, None, True)
