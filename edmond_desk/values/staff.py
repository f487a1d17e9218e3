"""Who works at the desk, and what each may do."""

from edmond_desk.values.record import Record

CLERK, SUPERVISOR, READ_ONLY = "clerk", "supervisor", "read-only"
ROLES = {CLERK: "Clerk", SUPERVISOR: "Supervisor", READ_ONLY: "Read-only"}


class User(Record, frozen=True):
    """`failures` counts the wrong passwords since the last right one, and `failed_at` is the latest."""

    name: str
    role: str
    password_hash: str
    retired: bool = False
    failures: int = 0
    failed_at: str = ""
    id: int = 0
    version: int = 1


class Access(Record, frozen=True):
    """`edition` changes with each restore, so that a counter which had the old records open can tell."""

    sign_in: bool = False
    idle_minutes: int = 10
    edition: str = ""
    revision: str = ""
    id: int = 1
