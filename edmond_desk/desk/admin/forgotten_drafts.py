"""Where a restore cannot carry over the bank files made since its backup, the same bills could be drafted twice."""

from collections.abc import Collection

from edmond_desk.desk.core.session import Desk
from edmond_desk.store import trail
from edmond_desk.store.backends.database import Db
from edmond_desk.store.money import bank_drafts
from edmond_desk.values import words
from edmond_desk.values.figures import dollars
from edmond_desk.values.office.bank import BankFile, BankFileStatus

_LOGGED = "Bank files not in the backup"
_REMEDY = (
    "the next bank file would draft those customers again. Before you bill or take payments, write a bank file to "
    "post their drafts, compare its total with what the bank received, and do not send it."
)


def note_forgotten(desk: Desk, db: Db, later: Collection[BankFile] | None) -> str:
    """Logs a warning in the restored records, and returns it. `later` are the files that they lack, if known."""
    if later is None:
        if not any(enrollment.is_active for enrollment in bank_drafts.enrollments(db).values()):
            return ""
        warning = f"Check whether a bank file was sent after the restored backup was made. If so, {_REMEDY}"
    else:
        lost = [
            f"{dollars(file.cents)} on {words.day(file.effective_on)}"
            for file in later
            if file.cents and file.status is not BankFileStatus.WITHDRAWN
        ]
        if not lost:
            return ""
        warning = (
            f"The restored backup lacks the bank drafts of {words.series(lost)}. If they went to the bank, {_REMEDY}"
        )
    desk.log(db, _LOGGED, warning)
    return warning


def warnings(db: Db) -> tuple[str, ...]:
    """From a restore until the next bank file is made."""
    change = trail.last_among(db, _LOGGED, "Bank file % made")
    return (change.why,) if change and change.what == _LOGGED else ()
