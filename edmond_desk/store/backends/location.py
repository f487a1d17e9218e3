"""Where a utility's records are: in a SQLite file, or on a PostgreSQL server."""

import re
from pathlib import Path

from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from edmond_desk.values.refusal import Refusal

_FORMS = "Give a file path, sqlite:///PATH or postgresql://USER@HOST/DATABASE."
_SECRETS = ("password", "sslpassword")
# A slash too few, an @ in the password, and libpq's other form.
_MISTYPED = re.compile(
    r"^postgres(ql)?(\+\w+)?:(?!//)|^postgres[+\w]*://[^/@]*:[^@]*@[^?]*@|(^|\s)(host|dbname|password)\s*=", re.I
)


class Server:
    """The password is kept apart from the URL, so that nothing which shows, compares or saves a location holds it."""

    def __init__(self, url: URL, password: str = "") -> None:
        self.url, self.password = url, password

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Server) and other.url == self.url

    def __hash__(self) -> int:
        return hash(self.url)

    def __str__(self) -> str:
        return self.url.render_as_string()

    @property
    def name(self) -> str:
        return f"{self.url.database} on {self.url.host or 'this computer'}"


Location = Path | Server


def server_at(host: str, port: int, database: str, user: str, password: str) -> Server:
    return Server(URL.create("postgresql", user, None, host, port, database), password)


def locate(given: str | Location) -> Location:
    if isinstance(given, Server):
        return given
    if isinstance(given, str) and _MISTYPED.search(given):  # Not repeated, since it may hold a password.
        raise Refusal(f"That is not a database URL. {_FORMS} The password goes in EDMOND_DESK_DB_PASSWORD.")
    if isinstance(given, Path) or "://" not in given:
        return Path(given).expanduser().absolute()
    try:
        url = make_url(given)
    except (ArgumentError, ValueError):
        raise Refusal(f"That database URL cannot be read. {_FORMS}") from None
    kind = url.get_backend_name()
    if kind not in ("sqlite", "postgresql", "postgres"):
        raise Refusal(f"Edmond Desk keeps its data in a SQLite file or in PostgreSQL. {_FORMS}")
    if not url.database or url.database == ":memory:":
        raise Refusal(f"That URL names no database. {_FORMS}")
    if kind == "sqlite":
        return Path(url.database).absolute()
    query = url.difference_update_query(_SECRETS).query
    password = url.password or "".join(url.normalized_query.get("password", ())[-1:])
    return Server(URL.create("postgresql", url.username, None, url.host, url.port, url.database, query), password)
