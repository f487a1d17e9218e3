"""The Shared Server form: its fields, and the command that they spell."""

from edmond_desk.desk.admin.server import ConnectToServer
from edmond_desk.desk.core.forms import YES, Field, FieldKind, Form, Reader, Section
from edmond_desk.store.backends import passwords
from edmond_desk.store.backends.location import Location, Server, server_at
from edmond_desk.values import typed

_USUAL_PORT = "5432"
PASSWORD_NOT_KEPT = (
    "This computer has no keyring, or it is locked, so the server's password was not saved. "
    f"Enter it at each start, or set {passwords.VARIABLE}."
)


def server_sections() -> list[Section]:
    saved = f"Leave it blank if it is already saved on this computer or set in {passwords.VARIABLE}."
    fields = (
        Field("host", "Server", hint="The name or address of the computer that runs PostgreSQL."),
        Field("port", "Port", FieldKind.NUMBER, default=_USUAL_PORT),
        Field("database", "Database", default="edmond_desk"),
        Field("user", "Database user", hint="Every counter uses the same one. It is not a clerk's sign-in name."),
        Field("password", "Database password", FieldKind.SECRET, hint=saved),
        Field("remember", "Save the password in this computer's keyring", FieldKind.YES_NO, default=YES),
    )
    return [Section("Connection", fields)]


def server_form(location: Location | None) -> dict[str, str]:
    if not isinstance(location, Server):
        return {}
    url = location.url
    parts = {"host": url.host, "port": url.port, "database": url.database, "user": url.username}
    return {key: str(value) for key, value in parts.items() if value}


def read_connection(form: Form, was: Location | None = None) -> ConnectToServer:
    """A server that differs from `was` only by its password keeps that URL's other settings."""
    reader = Reader(form)
    host = reader.text("host", "server's name", 255)
    port = reader.value("port", lambda text: typed.parse_whole(text, 1, 65535), 0)
    database, user = reader.text("database", "database's name", 63), reader.text("user", "database user", 63)
    if set(host) & set("/@ "):
        reader.add("host", "Enter only the server's name or address, such as billing.local or 192.168.1.20.")
    reader.refuse_if_any()
    server = server_at(host, port, database, user, form.get("password", ""))
    if isinstance(was, Server) and {"port": _USUAL_PORT, **server_form(was)} == server_form(server):
        server = Server(was.url, server.password)
    return ConnectToServer(server, reader.is_checked("remember"))
