"""The requests that have been carried out, each with what it asked and what came of it."""

from hashlib import sha256
from typing import TypeVar

import msgspec
from sqlalchemy import bindparam, select

from edmond_desk.store import tables as t
from edmond_desk.store.backends.database import Db
from edmond_desk.store.encoding import JsonReader, to_json
from edmond_desk.values.record import Record

R = TypeVar("R", bound=Record)
_BY_ID = select(t.request.c.fingerprint, t.request.c.result).where(t.request.c.request_id == bindparam("key"))


class DoneRequest(Record, frozen=True):
    fingerprint: str
    result: str

    def asked_for(self, command: Record) -> bool:
        return self.fingerprint == _fingerprint(command)

    def result_as(self, kind: type[R]) -> R:
        return JsonReader(kind)(self.result)


def _fingerprint(command: Record) -> str:
    body = msgspec.json.encode([type(command).__name__, command], enc_hook=str, order="deterministic")
    return sha256(body).hexdigest()


def find(db: Db, request_id: str) -> DoneRequest | None:
    row = db.execute(_BY_ID, {"key": request_id}).first()
    return DoneRequest(*row) if row else None


def add(db: Db, request_id: str, command: Record, result: Record) -> None:
    row = {"request_id": request_id, "fingerprint": _fingerprint(command), "result": to_json(result)}
    db.execute(t.request.insert(), row)
