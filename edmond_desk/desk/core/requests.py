"""A request is carried out once, however often a double click or a lost connection sends it."""

from typing import TypeVar

from edmond_desk.store import requests
from edmond_desk.store.backends.database import Db
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

R = TypeVar("R", bound=Record)


class Request(Record, frozen=True):
    """The base of a command that must not take effect twice."""

    request_id: str


def repeated(db: Db, command: Request, result_type: type[R]) -> R | None:
    """The first result, if this very command has been carried out. Its id on any other command is refused."""
    done = requests.find(db, command.request_id)
    if done is None:
        return None
    if not done.asked_for(command):
        raise Refusal(
            "This form was already saved with different details, so these were not saved. "
            "Check the account for what was saved, and then open a new form for anything else."
        )
    return done.result_as(result_type)


def remember(db: Db, command: Request, result: R) -> R:
    """Keeps the result for `repeated`, in the transaction that carried the command out, and returns it."""
    requests.add(db, command.request_id, command, result)
    return result
