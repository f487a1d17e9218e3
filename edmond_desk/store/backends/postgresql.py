"""Several counters' records, on a PostgreSQL server."""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from threading import local
from typing import Any, cast

import psycopg
from psycopg import sql
from psycopg.types.numeric import IntLoader
from sqlalchemy import TableClause, create_engine, func, select

from edmond_desk.store.backends import commits, passwords
from edmond_desk.store.backends.database import WAIT_SECONDS, Database, Db, LongJob
from edmond_desk.store.backends.location import Server
from edmond_desk.values.progress import Progress
from edmond_desk.values.refusal import Absent, InDoubt, Outage, Refusal

_OLDEST = 13
_WRITE_LOCK = 0x45444D01
_JOB_LOCKS = {LongJob.RUN: 0x45444D02, LongJob.MAIL: 0x45444D03, LongJob.BULK: 0x45444D04}
_WAITERS = (
    f"SELECT 1 FROM pg_locks WHERE locktype = 'advisory' AND objid = {_WRITE_LOCK} AND NOT granted "
    "AND database = (SELECT oid FROM pg_database WHERE datname = current_database()) LIMIT 1"
)
# Each end notices within half a minute that the other has gone, so a counter that loses power keeps no lock.
_CLIENT = {"connect_timeout": 5, "keepalives_idle": 10, "keepalives_interval": 5, "tcp_user_timeout": 25_000}
_SESSION = {
    "synchronous_commit": "on",
    "lock_timeout": f"{WAIT_SECONDS}s",
    "tcp_keepalives_idle": "10",
    "tcp_keepalives_interval": "5",
    "tcp_keepalives_count": "3",
    # In a long write, a kept plan would outlast a table's growth. Compiling a query costs more than it saves.
    "plan_cache_mode": "force_custom_plan",
    "jit": "off",
    "max_parallel_workers_per_gather": "0",
}
_LOST = ("08", "57P")
"""The error codes of a connection that is gone, and of a server that is shutting down."""
_TRIGRAMS_SCHEMA = (
    "SELECT CAST(CAST(extnamespace AS regnamespace) AS text), has_schema_privilege(extnamespace, 'USAGE') "
    "FROM pg_extension WHERE extname = 'pg_trgm'"
)

Connection = psycopg.Connection[Any]


class Postgresql(Database):
    location: Server
    _READ = "BEGIN ISOLATION LEVEL REPEATABLE READ, READ ONLY; SET LOCAL plan_cache_mode = auto"
    _WRITE = f"BEGIN ISOLATION LEVEL READ COMMITTED; SELECT pg_advisory_xact_lock({_WRITE_LOCK})"

    def __init__(self, server: Server) -> None:
        self.location, self._password = server, passwords.given(server)
        self._thread = local()  # A doubt is the business of the thread that wrote: a run's is not the clerk's.
        self._engine = create_engine(
            "postgresql+psycopg://",
            creator=self._connect,
            isolation_level="AUTOCOMMIT",  # Each transaction is begun by hand, with its own level and lock.
            hide_parameters=True,
            use_native_hstore=False,
        )

    @contextmanager
    def writing(self) -> Iterator[Db]:
        """A commit whose answer is lost is asked after at once, or else before the next write."""
        commit = None
        try:
            with super().writing() as db:
                if doubted := getattr(self._thread, "doubted", None):
                    warning, self._thread.doubted = commits.warning_about(db, doubted), None
                    if warning:
                        raise warning
                yield db
                commit = commits.coming(db)
        except InDoubt:
            if commit is None:
                raise
            fate = commits.fate_of(self, commit)
            if fate is commits.Fate.NOT_STORED:
                raise self._lost() from None
            if fate is commits.Fate.UNKNOWN:
                self._thread.doubted = commit
                raise

    def _connect(self, database: str = "") -> Connection:
        url = self.location.url
        named = {"host": url.host, "port": url.port, "user": url.username, "password": self._password}
        settings: dict[str, Any] = _CLIENT | {key: value for key, value in named.items() if value} | dict(url.query)
        settings |= {"dbname": database or url.database, "client_encoding": "UTF8", "application_name": "Edmond Desk"}
        try:
            connection = psycopg.connect(autocommit=True, **settings)
        except psycopg.Error as error:
            wants_one = bool(error.pgconn and error.pgconn.needs_password)
            if wants_one and not self._password and (recalled := passwords.recalled(self.location)):
                self._password = recalled
                return self._connect(database)
            raise self._unreached(str(error), wants_one) from None
        connection.adapters.register_loader("numeric", IntLoader)  # Only a sum of cents has that type.
        connection.execute("".join(f"SET {name} = '{value}';" for name, value in _SESSION.items()).encode())
        return connection

    def _unreached(self, error: str, wants_password: bool) -> Refusal:
        name = self.location.name
        if wants_password or "password authentication failed" in error:
            fault = "needs a password" if wants_password else "does not know that user and password"
            return Refusal(
                f"The server of {name} {fault}. Enter it under Shared Server, or for a command set "
                f"{passwords.VARIABLE}.",
                "password",
            )
        if f'database "{self.location.url.database}" does not exist' in error:
            return Absent(f"There is no database {name}. Check its name, or start or restore a utility there.")
        cause = error.splitlines()[0].rpartition("failed: ")[2].removeprefix("FATAL:").strip().rstrip(".")
        return Refusal(
            f"The database {name} cannot be reached: {cause}. Check the server and the network, and try again."
        )

    def _explained(self, error: BaseException | None) -> Refusal | None:
        name = self.location.name
        if isinstance(error, psycopg.errors.LockNotAvailable | psycopg.errors.DeadlockDetected):
            return Outage(f"Another counter is busy writing to {name}.", "Try again in a moment.")
        if isinstance(error, psycopg.errors.QueryCanceled):
            return Outage(
                f"The server of {name} stopped this step: it ran past the statement timeout, or was canceled there.",
                "Try again, or ask the server's administrator to raise statement_timeout.",
            )
        if isinstance(error, psycopg.errors.DiskFull | psycopg.errors.IoError):
            return Outage(f"The disk of {name} is full or failing.", "Free some space on the server, and try again.")
        if isinstance(error, psycopg.errors.DataCorrupted | psycopg.errors.IndexCorrupted):
            return Refusal(f"{name} is damaged. Restore the latest backup to a new database on the server.")
        if isinstance(error, psycopg.errors.InsufficientPrivilege | psycopg.errors.ReadOnlySqlTransaction):
            return Refusal(f"The server does not let this user change {name}. Connect as the database's owner.")
        if isinstance(error, psycopg.DataError):
            return Refusal("That holds a character or a figure that the server cannot store. Retype it, and try again.")
        if isinstance(error, psycopg.OperationalError) and (error.sqlstate or "08").startswith(_LOST):
            return self._lost()
        if isinstance(error, psycopg.OperationalError):  # Such as a server that is out of memory.
            cause = f"The server of {name} could not do this step: {error.diag.message_primary}."
            return Outage(cause, "Try again, or show this message to the server's administrator.")
        return None

    def create(self) -> None:
        """The empty database, if the server has none of that name. Refuses a server that could not hold the tables."""
        with self._explaining():
            try:
                connection = self._connect()
            except Absent:
                self._create_database()
                connection = self._connect()
            with connection:
                trigrams = connection.execute("SELECT 1 FROM pg_available_extensions WHERE name = 'pg_trgm'").fetchone()
                if connection.info.server_version < _OLDEST * 10_000 or not trigrams:
                    raise Refusal(
                        f"Edmond Desk needs PostgreSQL {_OLDEST} or later, with its pg_trgm extension installed."
                    )
                if connection.info.parameter_status("server_encoding") != "UTF8":
                    raise Refusal(
                        f"{self.location.name} cannot store every alphabet. Create it again with the UTF8 encoding."
                    )

    def _create_database(self) -> None:
        name = sql.Identifier(self.location.url.database or "")
        try:
            with self._connect("postgres") as server, suppress(psycopg.errors.DuplicateDatabase):
                server.execute(sql.SQL("CREATE DATABASE {} ENCODING 'UTF8' TEMPLATE template0").format(name))
        except (psycopg.errors.InsufficientPrivilege, psycopg.errors.InvalidParameterValue):
            raise Refusal(
                f"There is no database {self.location.name}, and this user cannot create one. Ask the server's "
                "administrator for an empty one in UTF8, with this user as its owner."
            ) from None

    def table_names(self, db: Db) -> list[str]:
        return list(db.exec_driver_sql("SELECT tablename FROM pg_tables WHERE schemaname = current_schema").scalars())

    @contextmanager
    def building(self) -> Iterator[Db]:
        with self.writing() as db:
            self._reach_trigrams(db)
            yield db
            db.exec_driver_sql(f"ANALYZE {self._listed(db, self.table_names(db))}")

    def _reach_trigrams(self, db: Db) -> None:
        """pg_trgm may be installed already, in a schema of its own. Only creating the index needs to see it."""
        if not (installed := db.exec_driver_sql(_TRIGRAMS_SCHEMA).first()):
            return
        schema, is_usable = installed
        if not is_usable:
            raise Refusal(
                f"The pg_trgm extension of {self.location.name} is in the schema {schema}, which this user may not "
                "use. Ask the server's administrator to grant USAGE on that schema."
            )
        path = func.current_setting("search_path").concat(f", {schema}")
        db.execute(select(func.set_config("search_path", path, True)))

    def _listed(self, db: Db, tables: Sequence[str]) -> str:
        return ", ".join(map(db.dialect.identifier_preparer.quote, tables))

    def drop(self, db: Db, tables: Sequence[str]) -> None:
        db.exec_driver_sql(f"DROP TABLE IF EXISTS {self._listed(db, tables)}")

    def load(self, db: Db, table: TableClause, batches: Iterable[Sequence[Sequence[Any]]]) -> None:
        """In one statement, so that a row may refer to a later one."""
        columns = sql.SQL(", ").join(map(sql.Identifier, table.c.keys()))
        statement = sql.SQL("COPY {} ({}) FROM STDIN").format(sql.Identifier(table.name), columns)
        with cast(Connection, db.connection.driver_connection).cursor() as cursor, cursor.copy(statement) as copy:
            for batch in batches:
                for row in batch:
                    copy.write_row(row)

    @contextmanager
    def running(self, wait: Callable[[], None], job: LongJob = LongJob.RUN) -> Iterator[None]:
        with self._explaining(), self._connect() as lock:
            while lock.execute("SELECT pg_try_advisory_lock(%s)", [_JOB_LOCKS[job]]).fetchone() != (True,):
                wait()
                time.sleep(0.2)
            yield

    def is_awaited(self, db: Db) -> bool:
        """The server hands the lock on in the order of asking, so ending the write is enough to give way."""
        return db.exec_driver_sql(_WAITERS).first() is not None

    def refuse_without_room(self, size: int) -> None:
        """A server does not tell how much of its disk is free."""

    def check(self, progress: Progress) -> None:
        """The server checks each page as it reads it."""
