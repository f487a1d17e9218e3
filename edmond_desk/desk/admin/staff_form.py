"""The forms for users, passwords and sign-in, and the commands that they spell."""

from edmond_desk.desk.admin.recovery import RecoverPassword
from edmond_desk.desk.admin.staff import AddUser, ChangePassword, ChangeUser, Credentials, SaveAccess
from edmond_desk.desk.core import credentials
from edmond_desk.desk.core.forms import REASON, Field, FieldKind, Form, Reader, Section, yes_no
from edmond_desk.values import typed
from edmond_desk.values.office.staff import Access, Role, User

CREDENTIALS = (Field("name", "Name"), Field("password", "Password", FieldKind.SECRET))
_CONFIRM = Field("again", "Confirm password", FieldKind.SECRET)
_LENGTH = f"Use at least {credentials.SHORTEST} characters."
_ROLE_HINTS: dict[str, str] = {
    Role.CLERK: "Works the counter. Needs a supervisor's approval to adjust, reverse or rebill.",
    Role.SUPERVISOR: "Can do everything, and approves work for clerks.",
    Role.READ_ONLY: "Can look up and print, but cannot change anything.",
}


def read_credentials(form: Form) -> Credentials:
    return Credentials(form.get("name", ""), form.get("password", ""))


def user_sections(user: User | None, form: Form) -> list[Section]:
    roles = tuple((role, role.label) for role in Role)
    role = Field("role", "Role", FieldKind.CHOICE, roles, _ROLE_HINTS.get(form.get("role", ""), ""))
    if user is None:
        name = Field("name", "Name", hint="It is recorded with all of their work and cannot be changed.")
        return [
            Section("New user", (name, role, Field("password", "Password", FieldKind.SECRET, hint=_LENGTH), _CONFIRM))
        ]
    inactive = Field("retired", "Inactive: this user can no longer sign in", FieldKind.YES_NO)
    password = Field("password", "New password", FieldKind.SECRET, hint="Leave it blank to keep the current one.")
    return [Section(user.name, (role, inactive, password, _CONFIRM, REASON))]


def user_form(user: User | None, is_first: bool = False) -> dict[str, str]:
    if user is None:
        return {"role": Role.SUPERVISOR if is_first else Role.CLERK}
    return {"role": user.role, "retired": yes_no(user.retired)}


def read_new_user(form: Form) -> AddUser:
    reader = Reader(form)
    command = AddUser(reader.text("name", "name", 40), reader.member("role", Role, "role"), _new_hash(reader))
    reader.refuse_if_any()
    return command


def read_user_change(form: Form, user: User) -> ChangeUser:
    reader = Reader(form)
    role = reader.member("role", Role, "role")
    password_hash = _new_hash(reader) if form.get("password") or form.get("again") else ""
    command = ChangeUser(user, role, reader.is_checked("retired"), reader.reason(), password_hash)
    reader.refuse_if_any()
    return command


def password_sections() -> list[Section]:
    current = Field("old", "Current password", FieldKind.SECRET)
    return [Section("", (current, Field("password", "New password", FieldKind.SECRET, hint=_LENGTH), _CONFIRM))]


def read_password_change(form: Form) -> ChangePassword:
    reader = Reader(form)
    command = ChangePassword(form.get("old", ""), _new_hash(reader))
    reader.refuse_if_any()
    return command


def recovery_sections() -> list[Section]:
    code = Field("code", "Recovery code", hint="For a supervisor. A clerk asks a supervisor for a new password.")
    password = Field("password", "New password", FieldKind.SECRET, hint=_LENGTH)
    return [Section("", (code, Field("name", "Supervisor's name"), password, _CONFIRM))]


def read_recovery(form: Form) -> RecoverPassword:
    reader = Reader(form)
    code, name = reader.text("code", "recovery code", 60), reader.text("name", "supervisor's name", 40)
    command = RecoverPassword(code, name, _new_hash(reader))
    reader.refuse_if_any()
    return command


def access_sections(access: Access, form: Form) -> list[Section]:
    required = Field("sign_in", "Require everyone to sign in", FieldKind.YES_NO)
    idle = Field("idle_minutes", "Lock after", FieldKind.NUMBER, hint="Idle minutes, or 0 for never.")
    sections = [Section("Sign-in", (required, idle))]
    if Reader(form).is_checked("sign_in") and not access.sign_in:
        sections.append(Section("Sign in as a supervisor to confirm", CREDENTIALS))
    return [*sections, Section("", (REASON,))]


def access_form(access: Access) -> dict[str, str]:
    return {"sign_in": yes_no(access.sign_in), "idle_minutes": str(access.idle_minutes)}


def read_access(form: Form) -> SaveAccess:
    reader = Reader(form)
    minutes = reader.value("idle_minutes", lambda text: typed.parse_whole(text, 0, 480), 0)
    command = SaveAccess(reader.is_checked("sign_in"), minutes, reader.reason(), read_credentials(form))
    reader.refuse_if_any()
    return command


def _new_hash(reader: Reader) -> str:
    password = reader.form.get("password", "")
    if password != reader.form.get("again", ""):
        reader.add("again", "The passwords do not match. Type the same one in both boxes.")
    return reader.parse("password", credentials.hashed, password) or ""
