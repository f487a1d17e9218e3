"""An account whose checks have come back takes no more of them for a time."""

from datetime import date

from msgspec.structs import replace

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.forms import Field, FieldKind
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.money.cashiering.rules import CashieringRules
from edmond_desk.ledger.postings import returned_payments
from edmond_desk.ledger.tender import Tender
from edmond_desk.store import accounts
from edmond_desk.store.backends.database import Db
from edmond_desk.values import words
from edmond_desk.values.accounts import Note, NoteKind
from edmond_desk.values.period import DAY, add_months

EXCUSED = "excused"
"""The key of the check box that takes a check anyway."""


def cash_only(file: AccountFile, day: date) -> Note | None:
    return next((note for note in file.notes if note.kind is NoteKind.CASH_ONLY and note.in_force(day)), None)


def no_checks(file: AccountFile, day: date) -> str:
    """Why the account takes no check, if it does not."""
    if (note := cash_only(file, day)) is None:
        return ""
    until = f" through {words.day(note.end)}" if note.end else ""
    return f"Account {file.account.number} is cash only{until}, so it takes no checks."


def excuse_fields(why_not: str) -> list[Field]:
    if not why_not:
        return []
    return [Field(EXCUSED, "Take this check anyway, with a supervisor's approval", FieldKind.YES_NO, warning=why_not)]


def flag_if_repeated(desk: Desk, db: Db, office: Office, file: AccountFile) -> Note | None:
    """`file` has the return in its ledger. Returns the flag, if the account is now cash only."""
    rules, today = office.policy(CashieringRules), office.today
    since = add_months(today, -rules.cash_only_months) + DAY
    returned = [paid for paid in returned_payments(file.entries, since) if paid.tender == Tender.CHECK]
    flag, end = cash_only(file, today), add_months(today, rules.cash_only_months) - DAY
    if rules.returns_for_cash_only is None or len(returned) < rules.returns_for_cash_only:
        return flag
    if flag is None:
        flag = Note(
            file.account.id, NoteKind.CASH_ONLY, today, words.count(len(returned), "returned check"), office.who
        )
    elif flag.end is None or flag.end >= end:
        return flag
    desk.log(db, "Cash only", "A check was returned", after=words.dates(flag.start, end), account_id=file.account.id)
    return accounts.save(db, replace(flag, end=end))
