"""Each subject's settings."""

from collections.abc import Mapping
from functools import lru_cache
from typing import TypeVar, cast

from msgspec import DecodeError
from sqlalchemy import select

from edmond_desk.store import tables as t
from edmond_desk.store.backends.database import Db
from edmond_desk.store.encoding import JsonReader, to_json
from edmond_desk.values.office.policy import Policy
from edmond_desk.values.refusal import FailedCheck

P = TypeVar("P", bound=Policy)
_ALL = select(t.policy)


def stored(db: Db) -> dict[str, str]:
    """Each as JSON, by its key."""
    return {key: body for key, body in db.execute(_ALL)}  # noqa: C416


def among(bodies: Mapping[str, str], kind: type[P]) -> P:
    return cast(P, _decoded(kind, bodies.get(kind.key, "{}")))


def get(db: Db, kind: type[P]) -> P:
    return among(stored(db), kind)


def put(db: Db, policy: Policy) -> None:
    db.execute(t.policy.delete().where(t.policy.c.key == policy.key))
    db.execute(t.policy.insert(), {"key": policy.key, "body": to_json(policy)})


@lru_cache(maxsize=128)
def _decoded(kind: type, body: str) -> object:
    try:
        return JsonReader[object](kind)(body)
    except DecodeError:
        raise FailedCheck("Some of the stored settings cannot be read. Restore a backup.") from None
