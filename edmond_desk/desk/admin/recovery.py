"""The way back from a lost supervisor password: a code that is kept on paper, and here only as a hash."""

import secrets
from datetime import datetime, timedelta

from msgspec.structs import replace

from edmond_desk.desk.core import credentials
from edmond_desk.desk.core.session import Desk
from edmond_desk.store import staff, trail
from edmond_desk.store.backends.database import Db
from edmond_desk.values import words
from edmond_desk.values.office.staff import RecoveryCode, Role, User
from edmond_desk.values.office.utility import Change
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

_LETTERS = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"
_LOOK_ALIKE = str.maketrans("OIL", "011", " -")
_GROUPS, _GROUP = 5, 4
_FREE_TRIES, _PAUSE_MINUTES = 5, 15


class MakeRecoveryCode(Record, frozen=True):
    reason: str


class RecoverPassword(Record, frozen=True):
    """`name` is the supervisor who gets the new password."""

    code: str
    name: str
    password_hash: str


class CodeMade(Record, frozen=True):
    """The only place where the code itself ever is."""

    code: str
    user: User


def code_made_at(desk: Desk) -> datetime | None:
    with desk.database.reading() as db:
        return datetime.fromisoformat(kept.made_at) if (kept := staff.recovery_code(db)) else None


def make_recovery_code(desk: Desk, command: MakeRecoveryCode) -> CodeMade:
    """An approval will not do, since the clerk would then see the code."""
    with desk.writing() as db:
        if not staff.access(db).sign_in:
            raise Refusal("Sign-in is off, so there is no password to recover. Turn it on under Sign-In Settings.")
        if (user := staff.user_named(db, desk.who)) is None or user.role != Role.SUPERVISOR:
            raise Refusal("Only a supervisor may see a recovery code. Ask one to sign in and make it.")
        desk.log(db, "Recovery code made", command.reason, after="Any earlier code no longer works")
        return CodeMade(_new_code(desk, db), user)


def recover_password(desk: Desk, command: RecoverPassword) -> CodeMade:
    """Nobody need be signed in. The code is used up, and a new one takes its place."""
    with desk.database.writing() as db:
        desk.refuse_if_outdated(db)
        if (kept := staff.recovery_code(db)) is None:
            raise Refusal("This utility has no recovery code. Ask another supervisor to give you a new password.")
        pause = timedelta(minutes=_PAUSE_MINUTES)
        if kept.failures >= _FREE_TRIES and abs(desk.clock() - datetime.fromisoformat(kept.failed_at)) < pause:
            raise Refusal(f"There have been too many wrong codes. Wait {_PAUSE_MINUTES} minutes, and try again.")
        if credentials.matches(kept.code_hash, _as_kept(command.code)):
            user = staff.save_user(
                db, replace(_supervisor(db, command.name), password_hash=command.password_hash, failures=0)
            )
            trail.add(
                db,
                Change(desk.now(), user.name, f"User {user.name}", "Recovery code used", after="Password: a new one"),
            )
            return CodeMade(_new_code(desk, db), user)
        staff.put_recovery_code(db, replace(kept, failures=kept.failures + 1, failed_at=desk.now()))
        trail.add(db, Change(desk.now(), desk.who, "Password recovery refused", "Wrong recovery code"))
    # Outside the write, so that the miss is kept.
    raise Refusal("That is not the current recovery code. Check it against the newest printed page.", "code")


def _supervisor(db: Db, name: str) -> User:
    supervisors = [user for user in staff.users(db) if user.role == Role.SUPERVISOR and not user.retired]
    if (user := staff.user_named(db, name)) is None or user not in supervisors:
        names = words.series((user.name for user in supervisors), "or")
        raise Refusal(f"The code is right, but that is not a supervisor's name. Enter {names}.", "name")
    return user


def _as_kept(code: str) -> str:
    return code.strip().upper().translate(_LOOK_ALIKE)


def _new_code(desk: Desk, db: Db) -> str:
    code = "-".join("".join(secrets.choice(_LETTERS) for _ in range(_GROUP)) for _ in range(_GROUPS))
    staff.put_recovery_code(db, RecoveryCode(credentials.hashed(_as_kept(code)), desk.now()))
    return code
