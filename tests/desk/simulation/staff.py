"""Sign-in is on for a day, on which the supervisor's password is lost and recovered."""

import pytest

from edmond_desk.desk.admin import recovery, staff
from edmond_desk.values.refusal import NeedsSupervisor, Refusal
from tests.desk_tasks import hire
from tests.money_forms import adjust


def mid_month(town, number):
    if number != 4:
        return
    sue, cal, _ = hire(town.slipping)
    with pytest.raises(NeedsSupervisor):
        adjust(cal, 1, "credit", 5)
    code = recovery.make_recovery_code(sue, recovery.MakeRecoveryCode("Set-up")).code
    command = recovery.RecoverPassword(code, "Sue", sue.user.password_hash)
    assert recovery.recover_password(town.slipping, command).code != code
    with pytest.raises(Refusal, match="not the current recovery code"):
        recovery.recover_password(town.slipping, command)
    staff.save_access(sue, staff.SaveAccess(False, 10, "One counter"))
    town.step("password recovered")


def at_end(town, months):
    assert town.done["password recovered"]
