"""The people who may sign in, and the one row that every write consults."""

from sqlalchemy import column, select, table

from edmond_desk.store import rows
from edmond_desk.store import tables as t
from edmond_desk.store.backends.database import Db
from edmond_desk.values.office.staff import Access, RecoveryCode, User
from edmond_desk.values.refusal import FailedCheck

_ACCESS = select(t.access, select(table("alembic_version", column("version_num"))).scalar_subquery().label("revision"))


def access(db: Db) -> Access:
    if not (found := rows.fetch(db, Access, _ACCESS)):
        raise FailedCheck("The database is damaged: its sign-in settings have been deleted.")
    return found[0]


def put_access(db: Db, record: Access) -> None:
    rows.put(db, t.access, record)


def recovery_code(db: Db) -> RecoveryCode | None:
    return next(iter(rows.fetch(db, RecoveryCode, select(t.recovery_code))), None)


def put_recovery_code(db: Db, code: RecoveryCode) -> None:
    rows.put(db, t.recovery_code, code)


def users(db: Db) -> list[User]:
    return sorted(rows.fetch(db, User, select(t.staff)), key=lambda user: (user.retired, user.name.casefold()))


def user_named(db: Db, name: str) -> User | None:
    """In either letter case."""
    wanted = " ".join(name.split()).casefold()
    return next((user for user in users(db) if user.name.casefold() == wanted), None)


def save_user(db: Db, user: User) -> User:
    return rows.save(db, t.staff, user)


def note_try(db: Db, user_id: int, failed_at: str) -> None:
    """With no time of failure, the password was right."""
    failures = t.staff.c.failures + 1 if failed_at else 0
    db.execute(t.staff.update().where(t.staff.c.id == user_id).values(failures=failures, failed_at=failed_at))
