"""Several counters: choosing a server, and the warning against sharing a file instead."""

from pathlib import Path, PureWindowsPath

from edmond_desk.desk.core.forms import YES, Field, Form, Reader, Section
from edmond_desk.desk.core.session import Desk
from edmond_desk.store.backends import passwords
from edmond_desk.store.backends.location import Location, Server, server_at
from edmond_desk.values import typed
from edmond_desk.values.refusal import Absent

_NETWORK_SYSTEMS = ("nfs", "cifs", "smb", "afp", "afs", "ceph", "9p", "webdav", "davfs", "sshfs", "glusterfs", "rclone")


def server_sections() -> list[Section]:
    secret = f"Leave it blank if it is in the keyring, or in {passwords.VARIABLE}."
    fields = (
        Field("host", "Server", hint="The name or address of the computer that runs PostgreSQL."),
        Field("port", "Port", "number", default="5432"),
        Field("database", "Database", default="edmond_desk"),
        Field("user", "Database user", hint="The same one at every counter. It is not a clerk's sign-in."),
        Field("password", "Its password", "secret", hint=secret),
        Field("remember", "Keep the password in this computer's keyring", "yes_no", default=YES),
    )
    return [Section("The server", fields)]


def server_form(location: Location | None) -> dict[str, str]:
    if not isinstance(location, Server):
        return {}
    url = location.url
    parts = {"host": url.host, "port": url.port, "database": url.database, "user": url.username}
    return {key: str(value) for key, value in parts.items() if value}


def read_server(form: Form, was: Location | None = None) -> Server:
    """One that differs from `was` only by its password keeps that URL's other settings."""
    reader = Reader(form)
    host, database = reader.text("host", "server's name", 255), reader.text("database", "database's name", 63)
    port, user = (
        reader.value("port", lambda text: typed.parse_whole(text, 1, 65535), 0),
        reader.text("user", "user", 63),
    )
    if set(host) & set("/@ "):
        reader.add("host", "Enter only the server's name or address, such as billing.local or 192.168.1.20.")
    reader.refuse_if_any()
    server = server_at(host, port, database, user, form.get("password", ""))
    if isinstance(was, Server) and {"port": "5432", **server_form(was)} == server_form(server):
        return Server(was.url, server.password)
    return server


def holds_utility(server: Server) -> bool:
    """Refuses if the server cannot be reached."""
    try:
        Desk.unsigned(server).close()
    except Absent:
        return False
    return True


def keep_password(server: Server, form: Form) -> str:
    """Returns a warning, if it was to be kept and could not be."""
    if not (server.password and Reader(form).ticked("remember")) or passwords.remember(server):
        return ""
    return (
        "This computer has no keyring, or it is locked, so the server's password is not kept. "
        f"Enter it at each start, or set {passwords.VARIABLE}."
    )


def _is_remote(path: Path) -> bool:
    import psutil

    if PureWindowsPath(path).drive.startswith("\\\\"):
        return True
    holding = [each for each in psutil.disk_partitions(all=True) if path.is_relative_to(each.mountpoint)]
    disk = max(reversed(holding), key=lambda each: len(each.mountpoint), default=None)
    return disk is not None and (
        disk.fstype.removeprefix("fuse.").startswith(_NETWORK_SYSTEMS) or "remote" in disk.opts.split(",")
    )


def share_warning(location: Location) -> str:
    if not isinstance(location, Path) or not _is_remote(location.resolve()):
        return ""
    return (
        f"{location.name} is on a network share, where SQLite cannot lock safely and records can be lost. Keep it on "
        "this computer. For several counters, move it to PostgreSQL: Other utility, then Shared server."
    )
