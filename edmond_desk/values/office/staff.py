"""Who works at the desk, and what each may do."""

from enum import StrEnum

from edmond_desk.values.record import Record


class Role(StrEnum):
    CLERK = "clerk"
    SUPERVISOR = "supervisor"
    READ_ONLY = "read-only"

    @property
    def label(self) -> str:
        return self.capitalize()


class User(Record, frozen=True):
    """`failures` counts the wrong passwords since the last right one, and `failed_at` is the latest."""

    name: str
    role: Role
    password_hash: str
    retired: bool = False
    failures: int = 0
    failed_at: str = ""
    id: int = 0
    version: int = 1


class RecoveryCode(Record, frozen=True):
    """`failures` and `failed_at` are as for a user."""

    code_hash: str
    made_at: str
    failed_at: str = ""
    failures: int = 0
    id: int = 1


class Access(Record, frozen=True):
    """`edition` changes with each restore, so that a counter which had the old records open can tell."""

    sign_in: bool = False
    idle_minutes: int = 10
    edition: str = ""
    revision: str = ""
    id: int = 1
