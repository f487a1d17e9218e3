"""When the records were last backed up. It is kept with them, so that every counter knows."""

from sqlalchemy import select

from edmond_desk.store import rows
from edmond_desk.store import tables as t
from edmond_desk.store.backends.database import Db
from edmond_desk.values.office.utility import LastBackup


def get(db: Db) -> LastBackup | None:
    return next(iter(rows.fetch(db, LastBackup, select(t.last_backup))), None)


def put(db: Db, backup: LastBackup) -> None:
    rows.put(db, t.last_backup, backup)
