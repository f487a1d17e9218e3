"""Two clerks with one account open: the second to save is told, and overwrites nothing."""

from datetime import datetime

from edmond_desk.desk.core.forms import SEEN, Form
from edmond_desk.store import trail
from edmond_desk.store.backends.database import Db
from edmond_desk.values import words
from edmond_desk.values.refusal import Conflict


def refuse_if_changed(db: Db, account_id: int, form: Form) -> None:
    """Only a form that overwrites says which change it has seen. A payment never conflicts."""
    if SEEN in form and (change := trail.last_edit(db, account_id)) and str(change.id) != form[SEEN]:
        when = words.moment(datetime.fromisoformat(change.at))
        what = ". ".join(filter(None, (change.what, change.after[:160])))
        raise Conflict(
            f"{change.who} changed this account on {when}, while you had it open ({what}). "
            "That came first, so this is not stored."
        )
