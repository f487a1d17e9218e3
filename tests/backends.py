"""Makes databases for a test, in SQLite files or on a PostgreSQL server."""

import shutil
import sqlite3
from contextlib import closing
from itertools import count
from pathlib import Path

from filelock import FileLock
from sqlalchemy import Engine, event, inspect

from edmond_desk.desk.admin.settings import create_utility
from edmond_desk.desk.admin.settings_form import read_new_utility
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.demo.builder import create_demo
from edmond_desk.store import schema
from edmond_desk.values.period import RevenueMonth
from tests.clock import clock
from tests.postgresql import name_in

MAKERS = {
    "utility": lambda at: create_utility(
        at, read_new_utility({"name": "Town of Example", "address": "1 Main St, Example, OK 73003"})
    ),
    "demo": lambda at: create_demo(at, RevenueMonth("2026-12"), 30, electric_only=True),
    "town demo": lambda at: create_demo(at, RevenueMonth("2026-12"), 50),
}


def _name(kind):
    return kind if kind in MAKERS else f"{kind.__module__}.{kind.__qualname__}"


def _build(backend, kind):
    if kind in MAKERS:
        MAKERS[kind](location := backend.new())
        return location
    with clock.kept(), Desk.open(location := backend.made("utility"), "ann", clock) as desk:
        kind(desk)
    return location


class _Compiled(dict):
    """Each test has an engine of its own, and would compile every statement again: a tenth of the suite's time."""

    def get(self, key):
        return super().get((key[0].name, *key[1:]))

    def __setitem__(self, key, statement):
        super().__setitem__((key[0].name, *key[1:]), statement)


def share_compiled_statements():
    cache = _Compiled()
    event.listen(Engine, "engine_connect", lambda db: db.execution_options(compiled_cache=cache))


_MIGRATIONS = {}


def migrate_by_rote(db, revision="", migrate=schema.migrate):
    """An empty SQLite file always takes the same statements, so Alembic works them out only once."""
    if db.dialect.name != "sqlite" or inspect(db).get_table_names():
        migrate(db, revision)
    elif revision in _MIGRATIONS:
        for statement, parameters in _MIGRATIONS[revision]:
            db.exec_driver_sql(statement, parameters).close()
    else:
        statements = []

        def note(_db, _cursor, statement, parameters, *_):
            statements.append((statement, parameters))

        event.listen(db, "before_cursor_execute", note)
        migrate(db, revision)
        _MIGRATIONS[revision] = statements.copy()


class Files:
    name = "sqlite"

    def __init__(self, folder, originals):
        self._folder, self._originals, self._numbers = folder, originals, count(1)

    def new(self):
        """A location with nothing there."""
        return self._folder / f"town-{next(self._numbers)}.db"

    def copy_of(self, location):
        """Of one that is closed."""
        return shutil.copy(location, self.new())

    def made(self, kind):
        """A copy of one of `MAKERS`, or of a utility on whose desk a function has worked. Each is built once."""
        original, copy = self._originals / f"{_name(kind)}.db", self._folder / f"{_name(kind)}.db"
        with FileLock(f"{original}.lock"):  # The workers share the originals.
            if not original.exists():
                Path(_build(self, kind)).replace(original)
        return self.copy_of(original) if copy.exists() else shutil.copy(original, copy)

    def clean_up(self):
        pass


class OnServer:
    name = "postgresql"

    def __init__(self, server, originals):
        self.server, self._originals, self._made = server, originals, []

    def new(self):
        self._made.append(self.server.new_url())
        return self._made[-1]

    def copy_of(self, location):
        self._made.append(self.server.copy_of(location))
        return self._made[-1]

    def made(self, kind):
        if kind not in self._originals:
            self._originals[kind] = _build(self, kind)
            self._made.remove(self._originals[kind])
        return self.copy_of(self._originals[kind])

    def clean_up(self):
        for url in self._made:
            self.server.drop(url)


def tamper(backend, location, *statements):
    """As someone with a database tool would, past the guards and the foreign keys."""
    if backend.name == "postgresql":
        backend.server.execute("; ".join(("SET session_replication_role = replica", *statements)), name_in(location))
        return
    with closing(sqlite3.connect(location)) as db, db:
        db.execute("BEGIN")
        for (name,) in db.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'").fetchall():
            db.execute(f"DROP TRIGGER {name}")
        for statement in statements:
            db.execute(statement)


def cut(backend, desk):
    """Ends every connection to that desk's database."""
    query = f"SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = '{name_in(desk.location)}'"
    backend.server.execute(query)


def lose_the_line(backend, desk, when):
    """Once, in the desk's next write: while "writing", "committing", or when "committed" and not yet answered."""
    wrote = []

    def note(db, cursor, statement, *_):
        if statement.startswith("INSERT") and not wrote:
            wrote.append(db)
            if when == "writing":
                cut(backend, desk)

    def at_commit(db):
        if wrote == [db] and when != "writing":
            wrote.append(None)
            if when == "committed":
                db.connection.driver_connection.execute("COMMIT; BEGIN")
            cut(backend, desk)

    event.listen(desk.database._engine, "before_cursor_execute", note)
    event.listen(desk.database._engine, "commit", at_commit)
