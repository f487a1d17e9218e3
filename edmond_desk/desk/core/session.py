"""An open database, who is working in it and with what rights, and what time it is."""

from __future__ import annotations

import getpass
import logging
import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from copy import copy
from datetime import date, datetime
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Self

from edmond_desk.desk.core import backup_folder, credentials
from edmond_desk.desk.core.backup_folder import BackupKind
from edmond_desk.store import jobs, office_records, staff, trail
from edmond_desk.store.backends.database import Database, Db
from edmond_desk.store.backends.factory import open_database
from edmond_desk.store.backends.location import Location, locate
from edmond_desk.store.backends.sqlite_file import NotOurs
from edmond_desk.values.office.staff import Access, Role, User
from edmond_desk.values.office.utility import Change, Utility
from edmond_desk.values.progress import Progress, no_progress
from edmond_desk.values.refusal import Damaged, NeedsSignIn, NeedsSupervisor, Outage, Outdated, Refusal

if TYPE_CHECKING:
    from edmond_desk.tariff.library import Library

__all__ = ["Clock", "Desk", "Location", "approved_by", "at_the_counter", "locate", "system_clock"]

Clock = Callable[[], datetime]
_approver: ContextVar[User | None] = ContextVar("approver", default=None)
_patience: ContextVar[float] = ContextVar("patience", default=float("inf"))
_COUNTER_SECONDS = 3


def system_clock() -> datetime:
    return datetime.now().astimezone()


def system_user() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):
        return "unknown"


@contextmanager
def approved_by(supervisor: User | None) -> Iterator[None]:
    """For one action, on this thread alone."""
    token = _approver.set(supervisor)
    try:
        yield
    finally:
        _approver.reset(token)


@contextmanager
def at_the_counter() -> Iterator[None]:
    """A clerk is watching, and can do nothing else meanwhile. So a write waits only briefly for a job to end."""
    token = _patience.set(_COUNTER_SECONDS)
    try:
        yield
    finally:
        _patience.reset(token)


class _JobGoesOn(Outage):
    def __init__(self, job: jobs.Job) -> None:
        super().__init__(
            f"The {job.title}, which {job.who} started, is still going on.",
            "Payments can be taken meanwhile. Save this again when it has finished.",
        )


def signed(who: str) -> str:
    """For the change log."""
    return f"{who}, approved by {approver.name}" if (approver := _approver.get()) else who


def _roles(db: Db) -> dict[int, Role]:
    return {user.id: user.role for user in staff.users(db) if not user.retired}


class Desk:
    def __init__(self, database: Database, who: str = "", clock: Clock = system_clock) -> None:
        self.database, self.who, self.clock = database, who or system_user(), clock
        self.user: User | None = None
        self._opened_on: Access | None = None
        self._signature = ""
        self._libraries: dict[int, Library] = {}

    @classmethod
    def unsigned(cls, given: str | Location, who: str = "", clock: Clock = system_clock) -> Self:
        """Nobody has signed in yet. Where sign-in is on, it stores nothing until someone has."""
        location = locate(given)
        try:
            database = open_database(location, lambda old: backup_folder.keep(old, BackupKind.UPGRADE, clock()))
        except NotOurs:
            if isinstance(location, Path) and location.is_file() and backup_folder.listed(location):
                raise Damaged(f"{location.name} is damaged, and has not been changed.") from None
            raise
        desk = cls(database, who, clock)
        try:
            desk._opened_on = desk.access()
        except Refusal:
            desk.close()
            raise
        desk._finish_abandoned_job()
        return desk

    def _finish_abandoned_job(self) -> None:
        """If that fails, the records must still open. The next write that has to wait for the job gives the cause."""
        try:
            with self.database.reading() as db:
                job = jobs.current(db)
            if job and job.is_accepted:
                with suppress(_JobGoesOn):
                    self._await(job, 0)
        except Exception:
            logging.getLogger(__name__).exception("An interrupted import or rebill could not be finished")

    def _await(self, job: jobs.Job, seconds: float, progress: Progress = no_progress) -> None:
        limit = time.monotonic() + seconds

        def wait() -> None:
            progress(0, 0)
            if time.monotonic() >= limit:
                raise _JobGoesOn(job)

        import_module("edmond_desk.desk.core.jobs").see_through(self, wait)  # By name, since it is built on a desk.

    @classmethod
    def open(cls, given: str | Location, who: str = "", clock: Clock = system_clock) -> Self:
        """For commands and scripts. With sign-in on, the environment says who it is."""
        desk = cls.unsigned(given, who, clock)
        try:
            if not desk.access().sign_in:
                return desk
            name, password = (os.environ.get(variable, "") for variable in credentials.VARIABLES)
            if not (name and password):
                raise NeedsSignIn(f"Sign-in is on for this utility. Set {' and '.join(credentials.VARIABLES)}.")
            return desk.signed_in(name, password)
        except Refusal:
            desk.close()
            raise

    def signed_in(self, name: str, password: str) -> Self:
        return self.as_user(credentials.check(self.database, name, password, self.clock()))

    def as_user(self, user: User) -> Self:
        """Another desk on the same database, so that work which is still running keeps its owner."""
        desk = copy(self)
        desk.user, desk.who = user, user.name
        return desk

    def on_behalf_of(self, who: str, signature: str) -> Self:
        """For finishing what that person began, with the approval that it had."""
        desk = copy(self)
        desk.who, desk._signature = who, signature
        return desk

    def signature(self) -> str:
        return self._signature or signed(self.who)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self.database.close()

    @property
    def location(self) -> Location:
        return self.database.location

    def today(self) -> date:
        return self.clock().date()

    def now(self) -> str:
        return self.clock().isoformat(timespec="seconds")

    def utility(self) -> Utility:
        with self.database.reading() as db:
            return office_records.utility(db)

    def access(self) -> Access:
        with self.database.reading() as db:
            return staff.access(db)

    def must_sign_in(self) -> bool:
        with self.database.reading() as db:
            return staff.access(db).sign_in and not (self.user and self.user.id in _roles(db))

    @property
    def edition(self) -> str:
        """Changes with each restore, after which an id may be another record's."""
        return self._opened_on.edition if self._opened_on else ""

    def stamp(self) -> object:
        """Changes whenever anything is stored, and each day."""
        with self.database.reading() as db:
            return self.location, self.today(), office_records.serial(db)

    @contextmanager
    def writing(self, supervisor_task: str = "", *, during_job: bool = False) -> Iterator[Db]:
        """One write by a clerk. With a `supervisor_task`, such as "close a month", it takes a supervisor.

        It waits for a large import or rebill to end. Only a write that changes no account, service, meter, read, bill,
        rate or setting may go on `during_job`.
        """
        while True:
            if not during_job:  # Asking for the lock only to find a job there would make that job give way.
                self._await_any_job()
            with self.database.writing() as db:
                self.require(db, supervisor_task)
                if during_job or jobs.current(db) is None:
                    yield db
                    return

    def _await_any_job(self) -> None:
        with self.database.reading() as db:
            if job := jobs.current(db):
                self.require(db)
        if job:
            self._await(job, _patience.get())

    @contextmanager
    def reading_whole(self, progress: Progress = no_progress) -> Iterator[Db]:
        """One consistent view that holds all of each import and rebill, or none of it."""
        while True:
            with self.database.reading() as db:
                job = jobs.current(db) if "job" in self.database.table_names(db) else None  # `verify` names a lost one.
                if job is None or not job.is_accepted:
                    yield db
                    return
            self._await(job, _patience.get(), progress)

    def require(self, db: Db, supervisor_task: str = "") -> User | None:
        """Returns the supervisor, if it took one. Roles are read each time, so a change to one holds at once."""
        access = self.refuse_if_outdated(db)
        if not access.sign_in:
            return None
        roles = _roles(db)
        if self.user is None or self.user.id not in roles:
            raise NeedsSignIn("Sign in to continue. Nothing was stored.")
        if roles[self.user.id] == Role.READ_ONLY:
            ask = f"Ask a supervisor to {supervisor_task}." if supervisor_task else "Ask a clerk or a supervisor."
            raise Refusal(f"{self.who} can view and print, but cannot change anything. {ask}")
        if not supervisor_task:
            return None
        for user in (self.user, _approver.get()):
            if user and roles.get(user.id) == Role.SUPERVISOR:
                return user
        raise NeedsSupervisor(supervisor_task)

    def refuse_if_outdated(self, db: Db) -> Access:
        access, was = staff.access(db), self._opened_on
        if was and access.revision != was.revision:
            raise Refusal("Another counter has upgraded these records. Install the same release here, and start again.")
        if was and access.edition != was.edition:
            raise Outdated("These records have been restored from a backup since they were opened. Nothing was stored.")
        return access

    def library(self, db: Db, serial: int) -> Library:
        """The tariffs as they stood once version number `serial` was stored."""
        # Imported here so that the window can open before the tariff models are built.
        from edmond_desk.tariff.library import Library
        from edmond_desk.tariff.loader import load_tariff

        if serial not in self._libraries:
            self._libraries[serial] = Library(
                load_tariff(version.text) for version in office_records.tariff_texts(db, serial)
            )
        return self._libraries[serial]

    def log(
        self,
        db: Db,
        what: str,
        why: str,
        before: str = "",
        after: str = "",
        account_id: int | None = None,
        paper_id: int | None = None,
    ) -> None:
        trail.add(db, Change(self.now(), self.signature(), what, why, before, after, account_id, paper_id))
