"""Users and their roles, turning sign-in on and off, and a supervisor's approval at a clerk's screen."""

from msgspec.structs import replace

from edmond_desk.desk.core import credentials
from edmond_desk.desk.core.forms import REASON, Field, Form, Reader, Section, changes_between, yes_no
from edmond_desk.desk.core.session import Desk
from edmond_desk.store import staff
from edmond_desk.store.backends.database import Db
from edmond_desk.values import typed
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.staff import CLERK, READ_ONLY, ROLES, SUPERVISOR, Access, User

CREDENTIALS = (Field("name", "Name"), Field("password", "Password", "secret"))
_AGAIN = Field("again", "The same again", "secret")
_MAY = {
    CLERK: "Serves the counter. Needs approval to adjust, reverse or correct.",
    SUPERVISOR: "May do everything, and approves for clerks.",
    READ_ONLY: "Looks and prints. Changes nothing.",
}


def list_users(desk: Desk) -> list[User]:
    with desk.database.reading() as db:
        return staff.users(db)


def user_sections(user: User | None, form: Form) -> list[Section]:
    role = Field("role", "Role", "choice", tuple(ROLES.items()), hint=_MAY.get(form.get("role", ""), ""))
    if user is None:
        password = Field("password", "Password", "secret", hint=f"At least {credentials.SHORTEST} characters.")
        name = Field("name", "Name", hint="It stands beside all that she does, so it cannot be changed later.")
        return [Section("A new user", (name, role, password, _AGAIN))]
    password = Field("password", "New password", "secret", hint="Leave it blank to keep the present one.")
    return [Section(user.name, (role, Field("retired", "No longer works here", "yes_no"), password, _AGAIN, REASON))]


def user_form(user: User | None, is_first: bool = False) -> dict[str, str]:
    if user is None:
        return {"role": SUPERVISOR if is_first else CLERK}
    return {"role": user.role, "retired": yes_no(user.retired)}


def _new_hash(reader: Reader) -> str:
    password = reader.form.get("password", "")
    if password != reader.form.get("again", ""):
        reader.add("again", "The two differ. Type the password again in both.")
    return reader.parse("password", credentials.hashed, password) or ""


def _has_supervisor(db: Db) -> bool:
    return any(each.role == SUPERVISOR and not each.retired for each in staff.users(db))


def save_user(desk: Desk, user: User | None, form: Form) -> None:
    with desk.writing("add or change a user") as db:
        reader = Reader(form)
        new = user or User(reader.text("name", "name", 40), CLERK, "")
        if user is None and staff.user_named(db, new.name):
            reader.add("name", f"There is already a user {new.name}. Add an initial, or change that one.")
        new = replace(new, role=reader.chosen("role", ROLES, "role"), retired=reader.ticked("retired"))
        if user is None or form.get("password") or form.get("again"):
            new = replace(new, password_hash=_new_hash(reader), failures=0)
        reason = reader.reason() if user else "A new user"
        reader.refuse_if_any()
        staff.save_user(db, new)
        if staff.access(db).sign_in and not _has_supervisor(db):
            raise Refusal("That would leave no supervisor. Make someone else one first.", "role")
        before, after = changes_between(
            lambda each: user_sections(new, each), user_form(user) if user else {}, user_form(new)
        )
        reset = "A new password" if user and user.password_hash != new.password_hash else ""
        desk.log(db, f"User {new.name}", reason, before if user else "", "; ".join(filter(None, (after, reset))))


def password_sections() -> list[Section]:
    new = Field("password", "New password", "secret", hint=f"At least {credentials.SHORTEST} characters.")
    return [Section("Your password", (Field("old", "Present password", "secret"), new, _AGAIN))]


def change_password(desk: Desk, form: Form) -> None:
    """Her own, whatever her role."""
    reader = Reader(form)
    new = _new_hash(reader)
    reader.refuse_if_any()
    try:
        credentials.check(desk.database, desk.who, form.get("old", ""), desk.clock())
    except Refusal as refusal:
        raise Refusal(refusal.message, "old") from None
    with desk.database.writing() as db:
        desk.refuse_if_outdated(db)
        if user := staff.user_named(db, desk.who):
            staff.save_user(db, replace(user, password_hash=new))
            desk.log(db, f"User {user.name}", "Changed by its owner", after="A new password")


def access_sections(access: Access, form: Form) -> list[Section]:
    idle = Field("idle_minutes", "Lock after", "number", hint="Minutes with no key pressed. 0 is never.")
    sections = [Section("Sign-in", (Field("sign_in", "Everyone signs in", "yes_no"), idle))]
    if Reader(form).ticked("sign_in") and not access.sign_in:
        sections.append(Section("A supervisor, to show that one can get in", CREDENTIALS))
    return [*sections, Section("", (REASON,))]


def access_form(access: Access) -> dict[str, str]:
    return {"sign_in": yes_no(access.sign_in), "idle_minutes": str(access.idle_minutes)}


def approver(desk: Desk, form: Form) -> User:
    """The supervisor whose name and password those are."""
    user = credentials.check(desk.database, form.get("name", ""), form.get("password", ""), desk.clock())
    if user.role != SUPERVISOR:
        raise Refusal(f"{user.name} is not a supervisor. Ask someone who is.", "name")
    return user


def save_access(desk: Desk, form: Form) -> Desk:
    """Returns the desk to go on with: on turning sign-in on, the supervisor's own."""
    reader = Reader(form)
    wanted, reason = reader.ticked("sign_in"), reader.reason()
    minutes = reader.value("idle_minutes", lambda text: typed.parse_whole(text, 0, 480), 0)
    reader.refuse_if_any()
    if wanted and not desk.access().sign_in:
        if not any(each.role == SUPERVISOR for each in list_users(desk)):
            raise Refusal("Nobody could sign in yet. Add a supervisor under Users first.")
        desk = desk.as_user(approver(desk, form))
    with desk.writing("change how people sign in") as db:
        old = staff.access(db)
        if wanted and not _has_supervisor(db):
            raise Refusal("Nobody could sign in. Add a supervisor under Users first.")
        staff.put_access(db, new := replace(old, sign_in=wanted, idle_minutes=minutes))
        said = changes_between(lambda _: access_sections(old, {}), access_form(old), access_form(new))
        desk.log(db, "Sign-in", reason, *said)
    return desk
