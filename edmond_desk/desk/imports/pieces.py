"""The pieces that several kinds of file store alike."""

from msgspec.structs import replace

from edmond_desk.desk.core.jobs import JobPiece, Storing
from edmond_desk.desk.imports.intake import numbered
from edmond_desk.ledger.postings import Entry
from edmond_desk.store import imports, trail
from edmond_desk.store.encoding import message_from, message_json
from edmond_desk.values.office.utility import Change, ImportKind
from edmond_desk.values.record import Record


class PlannedEntry(Record, frozen=True, array_like=True):
    """With what its memo was made from, so that it can still be translated."""

    entry: Entry
    memo_message: str | None

    @staticmethod
    def of(entry: Entry) -> "PlannedEntry":
        return PlannedEntry(entry, message_json(entry.memo))

    def to_post(self, import_id: int, account_id: int | None) -> Entry:
        memo, request_id = message_from(self.entry.memo, self.memo_message), numbered(self.entry.request_id, import_id)
        return replace(self.entry, account_id=account_id, memo=memo, request_id=request_id)


class LogLines(JobPiece, frozen=True):
    lines: list[Change]

    def store(self, storing: Storing) -> None:
        for line in self.lines:
            trail.add(storing.db, line)


class ImportEnded(JobPiece, frozen=True):
    """Always the last, so that whatever was read in the middle of the import is known to be out of date."""

    kind: ImportKind
    why: str
    replaced: int

    def store(self, storing: Storing) -> None:
        added = imports.count_added(storing.db, storing.subject_id)
        storing.desk.log(storing.db, f"Import of {self.kind}", self.why, after=counted(added, self.replaced))


def counted(added: int, replaced: int) -> str:
    return f"{added:,} added, {replaced:,} replaced"
