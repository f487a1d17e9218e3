"""The audit trail: changes, postings and imports, in one list."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from edmond_desk.desk.core.session import Desk
from edmond_desk.ledger.postings import Book, Entry, EntryKind
from edmond_desk.store import entries, trail
from edmond_desk.values.figures import dollars
from edmond_desk.values.office.utility import Change

MOST_OF_THE_OFFICE = 5000
_WHY = {
    EntryKind.BILL: "Service billed",
    EntryKind.PAYMENT: "Money received",
    EntryKind.DEPOSIT: "Money received",
    EntryKind.LATE: "Unpaid after its due date",
    EntryKind.OPENING: "Carried over from the old system",
    EntryKind.CANCELLATION: "Correction",
}


def _postings(ledger: Sequence[Entry]) -> Iterator[Change]:
    owed = held = 0
    for entry in ledger:
        before, owed, held = (owed, held), owed + entry.cents(), held - entry.cents(Book.DEPOSITS)
        name, old, new = (
            ("Deposit", before[1], held) if entry.kind == EntryKind.DEPOSIT else ("Balance", before[0], owed)
        )
        at = f"{entry.posted}T{entry.time}" if entry.time else str(entry.posted)
        why = "Correction" if entry.replaces else _WHY.get(entry.kind, "Posted to the ledger")
        yield Change(at, entry.who, entry.memo, why, f"{name} {dollars(old)}", f"{name} {dollars(new)}")


def changes(desk: Desk, account_id: int | None = None) -> list[Change]:
    """Newest first. With no account, the latest changes to the utility's own records."""
    with desk.database.reading() as db:
        if account_id is None:
            return trail.changes(db, None, MOST_OF_THE_OFFICE)
        found = [*trail.imports_into(db, account_id), *_postings(entries.of_accounts(db, [account_id])[account_id])]
        found += reversed(trail.changes(db, account_id))
    return sorted(found, key=lambda change: datetime.fromisoformat(change.at).astimezone())[::-1]
