"""How long it has been since any computer made a checked backup."""

import platform
from contextlib import suppress
from datetime import datetime

from edmond_desk.desk.core.session import Desk
from edmond_desk.store.copies import last_backup
from edmond_desk.values import words
from edmond_desk.values.office.utility import LastBackup
from edmond_desk.values.refusal import Refusal

_OLD_AFTER_DAYS = 3
"""Friday's backup is not old on Monday."""


def note_backup(desk: Desk, made: str) -> None:
    """Any user may, since it changes no record. A backup counts even where the database cannot take the note."""
    with suppress(Refusal), desk.database.writing() as db:
        last_backup.put(db, LastBackup(made, platform.node()))


def old_backup_warning(desk: Desk) -> str:
    """With none on record, the window is about to make one, and says so if it cannot."""
    with desk.database.reading() as db:
        if (last := last_backup.get(db)) is None:
            return ""
    made = datetime.fromisoformat(last.made).date()
    if (days := (desk.today() - made).days) <= _OLD_AFTER_DAYS or desk.utility().is_demo:
        return ""
    where = f", on the computer {last.computer}" if last.computer else ""
    return f"The last checked backup was made {days:,} days ago, on {words.day(made)}{where}."
