"""An open database, who is working in it, and what time it is."""

from __future__ import annotations

import getpass
from collections.abc import Callable
from datetime import date, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Self

from edmond_desk.store import office
from edmond_desk.store.database import Database, Db, open_database
from edmond_desk.values.utility import Change, Utility

if TYPE_CHECKING:
    from edmond_desk.tariff.library import Library

Clock = Callable[[], datetime]


def system_clock() -> datetime:
    return datetime.now().astimezone()


def system_user() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):
        return "unknown"


class Desk:
    def __init__(self, database: Database, who: str = "", clock: Clock = system_clock) -> None:
        self.database, self.who, self.clock = database, who or system_user(), clock
        self._libraries: dict[int, Library] = {}

    @classmethod
    def open(cls, location: str | Path, who: str = "", clock: Clock = system_clock) -> Self:
        return cls(open_database(location), who, clock)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self.database.close()

    @property
    def path(self) -> Path:
        return self.database.path

    def today(self) -> date:
        return self.clock().date()

    def utility(self) -> Utility:
        with self.database.reading() as db:
            return office.utility(db)

    def stamp(self) -> object:
        """Changes whenever anything is stored, and each day."""
        with self.database.reading() as db:
            return self.path, self.today(), office.serial(db)

    def library(self, db: Db, serial: int) -> Library:
        """The tariffs as they stood once version number `serial` was stored."""
        # Imported here so that the window can open before the tariff models are built.
        from edmond_desk.tariff.library import Library
        from edmond_desk.tariff.loading import load_tariff

        if serial not in self._libraries:
            self._libraries[serial] = Library(load_tariff(each.text) for each in office.tariff_texts(db, serial))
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
        at = self.clock().isoformat(timespec="seconds")
        office.add_change(db, Change(at, self.who, what, why, before, after, account_id, paper_id))
