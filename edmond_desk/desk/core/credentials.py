"""Passwords: kept as argon2 hashes, and checked with a pause after repeated misses."""

from datetime import datetime, timedelta
from functools import cache
from typing import TYPE_CHECKING
from unicodedata import normalize

from edmond_desk.store import staff, trail
from edmond_desk.store.backends.database import Database
from edmond_desk.values.office.staff import User
from edmond_desk.values.office.utility import Change
from edmond_desk.values.refusal import Refusal

if TYPE_CHECKING:
    from argon2 import PasswordHasher

VARIABLES = ("EDMOND_DESK_USER", "EDMOND_DESK_PASSWORD")
SHORTEST = 8
_FREE_TRIES, _PAUSE = 5, timedelta(minutes=1)


@cache
def _hasher() -> "PasswordHasher":
    from argon2 import PasswordHasher

    # OWASP's figures for Argon2id. The library's own would hold the window for over a tenth of a second.
    return PasswordHasher(time_cost=2, memory_cost=19 * 1024, parallelism=1)


def _as_typed_anywhere(password: str) -> bytes:
    return normalize("NFKC", password).encode(errors="replace")


def hashed(password: str) -> str:
    if len(password) < SHORTEST:
        raise Refusal(f"Use at least {SHORTEST} characters. A few words in a row make a good password.")
    return _hasher().hash(_as_typed_anywhere(password))


def matches(kept_hash: str, secret: str) -> bool:
    from argon2.exceptions import InvalidHashError, VerificationError

    try:
        return _hasher().verify(kept_hash, _as_typed_anywhere(secret))
    except (VerificationError, InvalidHashError):
        return False


def _is_right(user: User | None, password: str) -> bool:
    if user is None or user.retired:
        _hasher().hash(_as_typed_anywhere(password))  # As slow as a wrong password, so that it gives no name away.
        return False
    return matches(user.password_hash, password)


def check(database: Database, name: str, password: str, now: datetime) -> User:
    with database.reading() as db:
        user = staff.user_named(db, name)
    if user and user.failures >= _FREE_TRIES and abs(now - datetime.fromisoformat(user.failed_at)) < _PAUSE:
        raise Refusal("There have been too many wrong passwords for that name. Wait a minute, and try again.")
    right, at = _is_right(user, password), now.isoformat(timespec="seconds")
    if user and (user.failures or not right):
        with database.writing() as db:
            staff.note_try(db, user.id, "" if right else at)
            if not right:
                trail.add(
                    db,
                    Change(at, user.name, "Sign-in refused", "Inactive user" if user.retired else "Wrong password"),
                )
    if user is None or not right:
        raise Refusal(
            "That name and password do not match. Try again, or ask a supervisor for a new password.", "password"
        )
    return user
