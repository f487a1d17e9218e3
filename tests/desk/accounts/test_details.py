"""Editing an account."""

import pytest

from edmond_desk.desk.accounts import account_form, details
from edmond_desk.desk.core.loader import open_file
from edmond_desk.values.refusal import Refusal
from tests import account_forms
from tests.desk_tasks import open_account


def test_two_clerks_editing_one_account_get_a_conflict(desk):
    account = open_account(desk)
    office, file = open_file(desk, account)
    stale = account_form.read_edit(account_form.edit_form(file) | {"name": "Other", "reason": "Call"}, office, file)
    account_forms.edit_account(desk, account, {"phone": "555-0100", "reason": "Call"})
    with pytest.raises(Refusal, match="Someone else changed"):
        details.edit_account(desk, stale)
    assert open_file(desk, account)[1].customer.phone == "555-0100"
