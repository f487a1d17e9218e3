"""The recovery code, from the command line. Secrets come from the environment or a prompt, never from an argument."""

import os
import sys
from argparse import Namespace
from getpass import getpass

from edmond_desk.cli.result import Result
from edmond_desk.desk.admin import recovery, staff_form
from edmond_desk.desk.core.session import Desk
from edmond_desk.values.refusal import Refusal

_KEEP = "Write it down and lock it away. It cannot be shown again."


def _secret(variable: str, prompt: str) -> str:
    if not (os.environ.get(variable) or sys.stdin.isatty()):
        raise Refusal(f"Set {variable}, or run this command in a terminal.")
    return os.environ.get(variable) or getpass(f"{prompt}: ")


def make_code(options: Namespace) -> Result:
    with Desk.open(options.db) as desk:
        made = recovery.make_recovery_code(desk, recovery.MakeRecoveryCode("From the command line"))
    return Result({"code": made.code}, f"The recovery code is now {made.code}. {_KEEP}")


def recover(options: Namespace) -> Result:
    with Desk.unsigned(options.db) as desk:
        form = {
            "name": options.name,
            "code": _secret("EDMOND_DESK_RECOVERY_CODE", "Recovery code"),
            "password": _secret("EDMOND_DESK_NEW_PASSWORD", "New password"),
            "again": _secret("EDMOND_DESK_NEW_PASSWORD", "New password again"),
        }
        made = recovery.recover_password(desk, staff_form.read_recovery(form))
    text = f"{made.user.name} has the new password. The recovery code is now {made.code}. {_KEEP}"
    return Result({"name": made.user.name, "code": made.code}, text)
