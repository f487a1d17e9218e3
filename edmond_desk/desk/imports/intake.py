"""The working sheet of one import: what it has added, would replace, and has found wrong."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import TypeVar

from edmond_desk.desk.core.jobs import JobPiece, JobPlan
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.imports.findings import Findings
from edmond_desk.desk.imports.names import Numbered, schedule_named
from edmond_desk.desk.imports.unstored import Unstored
from edmond_desk.readers.office.rows import OfficeRow
from edmond_desk.store import imports
from edmond_desk.store.backends.database import Db
from edmond_desk.values import words
from edmond_desk.values.office.utility import Change, Undoing
from edmond_desk.values.progress import Progress
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

R = TypeVar("R")

_SERVER_IS_SLOWER = 4
UNNUMBERED = 0
"""The id of an import that is still being checked."""
DATED = "/dated"
"""Ends the request id of an opening balance whose date was given, since that may be the day of the import too."""


class Replaced(Record, frozen=True):
    """A stored figure that the file has another value for."""

    what: str
    before: str
    after: str
    account_id: int | None = None


class Tally(Findings):
    """What the rows have come to so far. A preview has no `plan`."""

    def __init__(self, source: str, plan: JobPlan | None) -> None:
        super().__init__(source)
        self.plan, self.unstored = plan, Unstored()
        self.added = self.unchanged = 0
        self.replaced: list[Replaced] = []
        self.undoing = Undoing()
        self.touched: set[int] = set()
        """Accounts with an issued bill that may rest on what has changed."""
        self.controls: list[Callable[[Desk, Db], Iterable[Change]]] = []
        """For each row that a clerk's limits cover. A preview asks for no approval, so only the import calls them."""

    def add_tally(self, other: "Tally") -> None:
        """That of the rows of other premises."""
        self.add_findings(other)
        self.added += other.added
        self.unchanged += other.unchanged
        self.replaced += other.replaced
        self.undoing.registers.extend(other.undoing.registers)
        self.touched |= other.touched
        self.controls += other.controls
        if other.touched:  # Only a rebill will look at them again.
            self.unstored.update(other.unstored)
        if self.plan and other.plan:
            self.plan.extend(other.plan)


class Intake(Tally):
    """A kind of file that may be large only reads from `db`, and leaves pieces to be stored `later`.

    Its import has no number yet, so its pieces take theirs as they are stored.
    """

    def __init__(
        self, desk: Desk, db: Db, office: Office, import_id: int, source: str, progress: Progress, plan: JobPlan | None
    ) -> None:
        super().__init__(source, plan)
        self.desk, self.db, self.office = desk, db, office
        self.id, self.source, self.progress = import_id, source, progress
        self.why = f"Imported from {source}"
        self.notes: list[str] = []
        self.replaces_intervals = False
        self._schedules: dict[str, str] = {}

    def lot(self, rows: int) -> int:
        """How many to put in a piece, given the number for a file. A server takes longer over each row's keys."""
        return rows if isinstance(self.desk.location, Path) else max(rows // _SERVER_IS_SLOWER, 1)

    def later(self, piece: JobPiece) -> None:
        if self.plan is not None and not self.faults.found:
            self.plan.add(piece)

    @cached_property
    def accounts(self) -> Numbered:
        return Numbered("account", imports.account_numbers(self.db))

    @cached_property
    def meters(self) -> Numbered:
        return Numbered("meter", imports.meter_numbers(self.db))

    def schedule_id(self, text: str) -> str:
        if text not in self._schedules:
            self._schedules[text] = schedule_named(self.office, text).id
        return self._schedules[text]

    def find(self, known: Numbered, number: str, row: OfficeRow | None = None) -> int | None:
        """Refuses where several fit."""
        if (exact := known.ids.get(number.upper())) is not None:
            return exact
        if len(fitting := known.but_for_zeros(number)) > 1:
            raise Refusal(
                f"{number} could be {known.noun} {words.series(fitting, 'or')}. A spreadsheet has probably dropped "
                "its zeros. Export the file again, and keep this column as text."
            )
        if not fitting:
            return None
        self.warn(
            f"A number that differs only in its leading zeros, or in zeros after its dot, is taken as the one "
            f"{known.noun} that fits.",
            row,
        )
        return known.ids[fitting[0]]

    def need(self, known: Numbered, number: str, row: OfficeRow) -> int | None:
        """None, once it has been reported."""
        if (found := known.ids.get(number)) is not None:
            return found
        with self.at(row, known.noun):
            if (found := self.find(known, number, row)) is None:
                raise Refusal(
                    f"There is no {known.noun} {words.quoted(number)}. Check the number, or import the customers first."
                )
        return found


def request_prefix(import_id: int) -> str:
    return f"import/{import_id}/"


def numbered(request_id: str, import_id: int) -> str:
    """For a request id that was made before its import had a number."""
    return request_prefix(import_id) + request_id.removeprefix(request_prefix(UNNUMBERED))


def in_lots(items: Sequence[R], size: int) -> Iterator[list[R]]:
    return (list(items[first : first + size]) for first in range(0, len(items), size))
