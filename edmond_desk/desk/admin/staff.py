"""Users and their roles, turning sign-in on and off, and a supervisor's approval at a clerk's screen."""

from msgspec.structs import replace

from edmond_desk.desk.core import credentials
from edmond_desk.desk.core.forms import differences
from edmond_desk.desk.core.session import Desk
from edmond_desk.store import staff
from edmond_desk.store.backends.database import Db
from edmond_desk.values import words
from edmond_desk.values.office.staff import Access, Role, User
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

_NO_SUPERVISOR = "No one could sign in yet. Add a supervisor under Users first."


class Credentials(Record, frozen=True):
    name: str
    password: str


class AddUser(Record, frozen=True):
    name: str
    role: Role
    password_hash: str


class ChangeUser(Record, frozen=True):
    """`user` is as the form showed them. With no hash, they keep their password."""

    user: User
    role: Role
    retired: bool
    reason: str
    password_hash: str = ""


class ChangePassword(Record, frozen=True):
    current_password: str
    password_hash: str


class SaveAccess(Record, frozen=True):
    """Turning sign-in on takes a `supervisor`, to prove that someone can still get in."""

    sign_in: bool
    idle_minutes: int
    reason: str
    supervisor: Credentials | None = None


def list_users(desk: Desk) -> list[User]:
    with desk.database.reading() as db:
        return staff.users(db)


def add_user(desk: Desk, command: AddUser) -> User:
    with desk.writing("add a user") as db:
        if taken := staff.user_named(db, command.name):
            raise Refusal(f"There is already a user named {taken.name}. Add an initial to tell them apart.", "name")
        user = staff.save_user(db, User(command.name, command.role, command.password_hash))
        desk.log(db, f"User {user.name}", "New user", after=f"Role: {user.role.label}")
        return user


def change_user(desk: Desk, command: ChangeUser) -> User:
    old = command.user
    new = replace(old, role=command.role, retired=command.retired)
    before, after = _described_user(old), _described_user(new)
    if command.password_hash:
        new = replace(new, password_hash=command.password_hash, failures=0)
        before["Password"], after["Password"] = "the old one", "a new one"
    with desk.writing("change a user") as db:
        saved = staff.save_user(db, new)
        if staff.access(db).sign_in and not _has_supervisor(db):
            raise Refusal("That would leave no supervisor. Make someone else a supervisor first.", "role")
        desk.log(db, f"User {new.name}", command.reason, *_changes(before, after))
        return saved


def change_password(desk: Desk, command: ChangePassword) -> User:
    """The user's own, whatever their role."""
    try:
        checked = credentials.check(desk.database, desk.who, command.current_password, desk.clock())
    except Refusal as refusal:
        raise Refusal(refusal.message, "old") from None
    with desk.database.writing() as db:
        desk.refuse_if_outdated(db)
        user = staff.save_user(db, replace(checked, password_hash=command.password_hash, failures=0, failed_at=""))
        desk.log(db, f"User {user.name}", "Changed their own password", after="Password: a new one")
        return user


def approver(desk: Desk, given: Credentials) -> User:
    """The supervisor whose name and password those are."""
    user = credentials.check(desk.database, given.name, given.password, desk.clock())
    if user.role != Role.SUPERVISOR:
        raise Refusal(f"{user.name} is not a supervisor. Ask someone who is.", "name")
    return user


def save_access(desk: Desk, command: SaveAccess) -> Desk:
    """Returns the desk to go on with: on turning sign-in on, the supervisor's own."""
    if command.sign_in and not desk.access().sign_in:
        with desk.database.reading() as db:
            if not _has_supervisor(db):
                raise Refusal(_NO_SUPERVISOR)
        desk = desk.as_user(approver(desk, command.supervisor or Credentials("", "")))
    with desk.writing("change the sign-in settings") as db:
        old = staff.access(db)
        if command.sign_in and not _has_supervisor(db):
            raise Refusal(_NO_SUPERVISOR)
        staff.put_access(db, new := replace(old, sign_in=command.sign_in, idle_minutes=command.idle_minutes))
        desk.log(db, "Sign-in settings", command.reason, *_changes(_described_access(old), _described_access(new)))
    return desk


def _has_supervisor(db: Db) -> bool:
    return any(user.role == Role.SUPERVISOR and not user.retired for user in staff.users(db))


def _changes(before: dict[str, str], after: dict[str, str]) -> tuple[str, str]:
    return differences(before, after, {label: label for label in after})


def _described_user(user: User) -> dict[str, str]:
    return {"Role": user.role.label, "Status": "inactive" if user.retired else "active"}


def _described_access(access: Access) -> dict[str, str]:
    lock = f"after {words.count(access.idle_minutes, 'minute')}" if access.idle_minutes else "never"
    return {"Sign-in": "on" if access.sign_in else "off", "Lock": lock}
