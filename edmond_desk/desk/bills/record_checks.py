"""Checks that no record was changed, deleted or added outside the desk. Each fault is a sentence."""

from collections.abc import Iterator
from itertools import groupby
from operator import itemgetter

from edmond_desk.store import books, chain, integrity
from edmond_desk.store.backends.database import Db
from edmond_desk.store.chain import Break, Sealed, Tampering
from edmond_desk.values import words
from edmond_desk.values.progress import Progress

_NOUNS = {
    "entry": "ledger entry",
    "change": "change log line",
    "premise": "service address",
    "file_import": "import",
    "bill_claim": "billing period",
    "assignment": "rate assignment",
    "draft_item": "bank draft",
    "search_name": "search index line",
}
_HAPPENED = {
    Tampering.CHANGED: "was changed after it was stored",
    Tampering.DELETED: "has been deleted",
    Tampering.INSERTED: "was added outside Edmond Desk",
}


def _noun(table: str) -> str:
    return _NOUNS.get(table, table.replace("_", " "))


def _record(table: str, record_id: object) -> str:
    """Bills and entries go by the numbers printed on bills and receipts."""
    if table in (Sealed.BILL, Sealed.ENTRY):
        return f"{_noun(table)} {record_id!s:0>7}"
    if table == Sealed.CHANGE:
        return f"{_noun(table)} {record_id}"
    return f"{_noun(table)} record {record_id}"


def _worded(db: Db, found: Break) -> str:
    if found.kind is None:
        return f"Seal number {found.record_id:,} was changed or deleted, so the chain of seals is broken there."
    account = integrity.account_number_of(db, found.kind, found.record_id)
    whose = f" on account {account}" if account else ""
    return words.capital(f"{_record(found.kind, found.record_id)}{whose} {_HAPPENED[found.tampering]}.")


def missing_columns(db: Db) -> Iterator[str]:
    for table, columns in groupby(integrity.missing_columns(db), key=itemgetter(0)):
        names = words.series(column for _, column in columns)
        yield f"Nothing can be checked, because the table {words.quoted(table)} has lost these columns: {names}."


def alterations(db: Db, progress: Progress) -> Iterator[str]:
    for found in chain.breaks(db, progress):
        yield _worded(db, found)
    closing_seals = books.closing_seals(db)
    lost = chain.missing_heads(db, closing_seals.values())
    for month, seal in closing_seals.items():
        if seal in lost:
            yield f"The seal that {month.label} was closed with is no longer in the chain of seals."
    for key in integrity.dangling(db):
        yield f"The {_noun(key.table)} records refer to {_record(key.parent, key.parent_id)}, which is missing."
    for gap in integrity.gaps(db):
        through = f" through {_record(gap.table, gap.last)}" if gap.last > gap.first else ""
        yield f"The numbering skips {_record(gap.table, gap.first)}{through}."


def unreadable_values(db: Db) -> Iterator[str]:
    for found in integrity.unreadable_values(db):
        yield (
            f"The {_noun(found.table)} records hold {words.quoted(found.value)} in the column "
            f"{words.quoted(found.column)}, which cannot be read."
        )
