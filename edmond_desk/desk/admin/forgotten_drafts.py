"""A backup knows nothing of the bank files made after it, so restoring one could draft the same bills twice."""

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


def note_forgotten(desk: Desk, db: Db, replaced: Collection[BankFile] | None) -> str:
    """Logs a warning in the restored records, and returns it. `replaced` is None where no earlier records are known."""
    if replaced is None:
        if not any(enrollment.is_active for enrollment in bank_drafts.enrollments(db).values()):
            return ""
        warning = f"Check whether a bank file was sent after the restored backup was made. If so, {_REMEDY}"
    else:
        kept = {(file.id, file.made_at) for file in bank_drafts.files(db).values()}
        lost = [
            f"{dollars(file.cents)} on {words.day(file.effective_on)}"
            for file in replaced
            if file.cents and file.status is not BankFileStatus.WITHDRAWN and (file.id, file.made_at) not in kept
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
