"""Posts entries to customers' accounts, with what follows: revised late charges, recovered write-offs and orders."""

from collections.abc import Sequence

from msgspec.structs import replace

from edmond_desk.desk.core.new_entries import recovery_entries, reversal_of
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.money.cutoffs import settle_orders
from edmond_desk.desk.money.late_charges import replacements, replacing
from edmond_desk.ledger import late
from edmond_desk.ledger.postings import Entry, EntryKind, balance
from edmond_desk.store import entries
from edmond_desk.store.backends.database import Db
from edmond_desk.values.messages import say
from edmond_desk.values.record import Record

ASSIGNED = "/assigned"
"""Ends the request id of a payment that came from suspense."""


class Posted(Record, frozen=True):
    """An entry with its id, the write-off that it recovered, and the balance that it left."""

    entry: Entry
    recovered_cents: int
    balance_cents: int


def post_to_accounts(
    db: Db, office: Office, new: Sequence[Entry], ledgers: dict[int | None, list[Entry]] | None = None
) -> list[Posted]:
    """In order, with a few queries for them all. `ledgers` are theirs if this write has just read them, and grow."""
    if ledgers is None:
        ledgers = entries.of_accounts(db, sorted({entry.account_id for entry in new if entry.account_id}))
    first_id, numbered, results = entries.last_id(db) + 1, list[Entry](), []

    def add(more: Sequence[Entry]) -> None:
        for entry in more:
            numbered.append(replace(entry, id=first_id + len(numbered)))
            ledgers[entry.account_id].append(numbered[-1])

    for entry in new:
        ledger = ledgers[entry.account_id]
        # Late charges go first, so that a receipt shows the true balance.
        add(_late_revisions(office, ledger, replace(entry, id=first_id + len(numbered))))
        add([entry])
        posted = ledger[-1]
        add(_recovery_undone(office, ledger, posted))
        add(recovered := recovery_entries(office, ledger, recovery_request(posted.id), after=posted))
        results.append(Posted(posted, balance(recovered), balance(ledger)))
    entries.post(db, numbered, ledgers)
    payers = {entry.account_id for entry in new if entry.account_id and entry.kind == EntryKind.PAYMENT}
    settle_orders(db, office, (entry.account_id for entry in new if entry.account_id), payers)
    return results


def recovery_request(entry_id: int) -> str:
    """The request id of the recovery that an entry brought about."""
    return f"recovery/{entry_id}"


def _late_revisions(office: Office, ledger: Sequence[Entry], entry: Entry) -> list[Entry]:
    """For money that came or went before today."""
    subject = next((earlier for earlier in ledger if earlier.id == entry.reverses), entry)
    if subject.kind not in late.COUNTED_BY_DAY or subject.day >= office.today:
        return []
    return replacing(office, replacements(office, late.recharged(ledger, {}, [entry])))


def _recovery_undone(office: Office, ledger: Sequence[Entry], entry: Entry) -> list[Entry]:
    """Money that never came recovered nothing, so the debt goes back to being written off."""
    if entry.reverses is None:
        return []
    return [
        reversal_of(office, recovery, EntryKind.REVERSAL, say("Write-off restored"), f"undone/{recovery.id}")
        for recovery in ledger
        if recovery.request_id == recovery_request(entry.reverses)
    ]
