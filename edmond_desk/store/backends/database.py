"""What both back ends do: run each piece of work as one transaction, and explain what goes wrong."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from enum import StrEnum
from typing import Any

from sqlalchemy import Connection, Engine, TableClause
from sqlalchemy.exc import DBAPIError, IntegrityError

from edmond_desk.store.backends.location import Location
from edmond_desk.values.progress import Progress
from edmond_desk.values.refusal import InDoubt, Outage, Refusal

WAIT_SECONDS = 10
"""For the write lock."""

Db = Connection


class LongJob(StrEnum):
    """Work that only one counter may do at a time."""

    RUN = "run"
    MAIL = "mail"
    BULK = "bulk"
    """A large import or rebill."""


class Database(ABC):
    location: Location
    _engine: Engine
    _READ: str
    _WRITE: str

    def reading(self) -> AbstractContextManager[Db]:
        """One consistent view, which no writer has to wait for."""
        return self._transaction(self._READ)

    def writing(self) -> AbstractContextManager[Db]:
        """Takes the one write lock first, so that what is checked inside still holds at the commit."""
        return self._transaction(self._WRITE)

    @contextmanager
    def rehearsing(self) -> Iterator[Db]:
        """A write that is taken back, to see what it would do."""
        with self.writing() as db:
            yield db
            db.rollback()

    @contextmanager
    def _transaction(self, begin: str) -> Iterator[Db]:
        with self._explaining(), self._begun(begin) as db:
            try:
                yield db
            except Exception as error:
                if db.invalidated:  # Whatever was raised, this is its cause.
                    raise self._lost() from error
                raise
            try:
                db.commit()
            except DBAPIError as error:
                if error.connection_invalidated and begin == self._WRITE:
                    raise InDoubt(
                        f"The connection to {self.location.name} was lost, and this step may have been stored. "
                        "Try again when the server is back: Edmond Desk will check first."
                    ) from error
                raise

    def _begun(self, begin: str, again: bool = True) -> Db:
        db = self._engine.connect()
        try:
            self._begin(db, begin)
        except BaseException as error:
            db.close()
            if isinstance(error, DBAPIError) and error.connection_invalidated and again:
                return self._begun(begin, again=False)  # It was lost while idle, so nothing is done twice.
            raise
        return db

    def _begin(self, db: Db, begin: str) -> None:
        db.exec_driver_sql(begin)

    def _lost(self) -> Refusal:
        return Outage(f"The connection to {self.location.name} was lost.", "Try again when the server is back.")

    @contextmanager
    def _explaining(self) -> Iterator[None]:
        try:
            yield
        except IntegrityError:
            raise
        except (DBAPIError, self._engine.dialect.loaded_dbapi.Error) as error:
            cause = error.orig if isinstance(error, DBAPIError) else error
            if (refusal := self._explained(cause)) is None:
                raise
            raise refusal from error

    def close(self) -> None:
        self._engine.dispose()

    @abstractmethod
    def _explained(self, error: BaseException | None) -> Refusal | None: ...

    @abstractmethod
    def table_names(self, db: Db) -> list[str]: ...

    @abstractmethod
    def building(self) -> AbstractContextManager[Db]:
        """A write that makes or replaces the tables themselves."""

    @abstractmethod
    def drop(self, db: Db, tables: Sequence[str]) -> None: ...

    @abstractmethod
    def load(self, db: Db, table: TableClause, batches: Iterable[Sequence[Sequence[Any]]]) -> None:
        """Fills an empty table, inside `building`."""

    @abstractmethod
    def running(self, wait: Callable[[], None], job: LongJob = LongJob.RUN) -> AbstractContextManager[None]:
        """One at a time. `wait` is called every so often while another holds the lock, which dies with it.

        Each write made inside it lets the counters that are waiting go first.
        """

    @abstractmethod
    def is_awaited(self, db: Db) -> bool:
        """Whether another write is waiting for this one to end."""

    @abstractmethod
    def refuse_without_room(self, size: int) -> None:
        """For that many more bytes, where it can be known."""

    @abstractmethod
    def check(self, progress: Progress) -> None:
        """Raises Damaged if what is stored cannot all be read back."""
