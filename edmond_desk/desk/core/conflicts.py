"""Two clerks with one account open: the second to save is told, and overwrites nothing."""

from datetime import datetime

from edmond_desk.store import trail
from edmond_desk.store.backends.database import Db
from edmond_desk.values import words
from edmond_desk.values.refusal import Conflict


def refuse_if_changed(db: Db, account_id: int, seen: int | None) -> None:
    """`seen` is the account's last change when the form was filled. A write that overwrites nothing gives None."""
    if seen is not None and (change := trail.last_edit(db, account_id)) and change.id != seen:
        when = words.moment(datetime.fromisoformat(change.at))
        what = ". ".join(filter(None, (change.what, change.after[:160])))
        raise Conflict(
            f"{change.who} changed this account on {when}, while you had it open ({what}). "
            "That change came first, so yours was not saved."
        )
