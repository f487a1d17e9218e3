"""Where the old system's billing ends and the desk's begins. It follows from what is on record, in any order."""

from collections.abc import Iterable
from datetime import date

from msgspec.structs import replace

from edmond_desk.desk.account_file import AccountFile
from edmond_desk.store import imports
from edmond_desk.store.database import Db
from edmond_desk.values.measures import measure

_SAME_READ_DAYS = 10


def _first_day(file: AccountFile) -> date | None:
    """The end of the history, or the opening read if that is a few days later or there is no history."""
    account = file.account
    ended = file.old_bills[-1].inputs.period.end if file.old_bills else None
    dials = (day for _, name, day in file.reads if not measure(name).is_demand)
    opening = min((day for day in dials if day >= (ended or day)), default=None)
    if ended is None:
        return opening if account.imported_on else None
    if opening and (opening - ended).days < _SAME_READ_DAYS:
        return opening
    return ended if account.start == account.imported_on else max(ended, account.start)  # It was given no start.


def settle_first_days(db: Db, files: Iterable[AccountFile]) -> list[AccountFile]:
    """Of accounts that the desk has not billed yet. Returns those whose day has moved."""
    moved = []
    for file in files:
        account = file.account
        if not (file.headers or file.breaks or account.end):
            day = _first_day(file)
            start = min(
                [account.start, day or account.start, *(each.inputs.period.start for each in file.old_bills[:1])]
            )
            if (start, day) != (account.start, account.billed_from):
                file.account = replace(account, start=start, billed_from=day)
                moved.append(file)
    imports.set_first_days(db, [each.account for each in moved])
    return moved
