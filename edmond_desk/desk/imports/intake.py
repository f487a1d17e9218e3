"""The working sheet of one import: what it has added, would replace, and has found wrong."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeVar

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.loader import batches, load_files
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.session import Desk
from edmond_desk.readers.faults import Faults, FaultyFile
from edmond_desk.readers.office.rows import Placed
from edmond_desk.store import imports
from edmond_desk.store.backends.database import Db
from edmond_desk.tariff.model import Tariff
from edmond_desk.values import words
from edmond_desk.values.progress import Progress
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.utility import Undoing

R = TypeVar("R")

DATED = "/dated"
"""Ends the request id of an opening balance whose date was given, since that may be the day of the import too."""
_MOST_ROWS_NAMED = 5


class UnknownSchedule(Refusal):
    """No tariff fits the name, which may be one that the utility has retired."""


class Replaced(Record, frozen=True):
    """A stored figure that the file has another value for."""

    what: str
    before: str
    after: str
    account_id: int | None = None


@dataclass
class Intake:
    desk: Desk
    db: Db
    office: Office
    id: int
    source: str
    progress: Progress
    added: int = 0
    unchanged: int = 0
    replaced: list[Replaced] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    undoing: Undoing = field(default_factory=Undoing)
    touched: set[int] = field(default_factory=set)
    """Accounts with an issued bill that may rest on what has changed."""
    replaces_intervals: bool = False
    _doubts: dict[str, tuple[int, list[int]]] = field(default_factory=dict)
    _schedules: dict[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.faults = Faults(self.source)

    @property
    def why(self) -> str:
        return f"Imported from {self.source}"

    def fault(self, row: Placed, key: str, message: str) -> None:
        self.faults.report(row.fault(key, message))

    @contextmanager
    def at(self, row: Placed, key: str) -> Iterator[None]:
        try:
            yield
        except FaultyFile:
            raise
        except Refusal as refusal:
            self.fault(row, key, refusal.message)

    def doubt(self, text: str, row: Placed | None = None) -> None:
        """Said once, with the rows that it is about."""
        count, named = self._doubts.get(text, (0, []))
        self._doubts[text] = count + 1, [*named, row.row] if row and len(named) < _MOST_ROWS_NAMED else named

    @property
    def doubts(self) -> Iterator[str]:
        for text, (count, named) in self._doubts.items():
            more = [f"{count - len(named):,} more"] if count > len(named) else []
            yield f"{text} Row{'s' * (count > 1)} {words.series([*map(str, named), *more])}." if named else text

    @cached_property
    def accounts(self) -> "Numbered":
        return Numbered("account", imports.account_numbers(self.db))

    @cached_property
    def meters(self) -> "Numbered":
        return Numbered("meter", imports.meter_numbers(self.db))

    def schedule_id(self, text: str) -> str:
        if text not in self._schedules:
            self._schedules[text] = schedule_named(self.office, text).id
        return self._schedules[text]

    def find(self, known: "Numbered", number: str, row: Placed | None = None) -> int | None:
        """Refuses where several fit."""
        if (exact := known.ids.get(number.upper())) is not None:
            return exact
        if len(fitting := known.without_zeros(number)) > 1:
            raise Refusal(
                f"{number} could be {known.noun} {words.series(fitting, 'or')}. A spreadsheet has likely taken off "
                "its leading zeros: format the column as text, and export it again."
            )
        if fitting:
            self.doubt(
                f"A number that differs only in its leading zeros is taken as the one {known.noun} that fits.", row
            )
        return known.ids[fitting[0]] if fitting else None

    def need(self, known: "Numbered", number: str, row: Placed) -> int | None:
        with self.at(row, known.noun):
            if (found := self.find(known, number, row)) is None:
                raise Refusal(
                    f"There is no {known.noun} {words.quoted(number)}. Check it, or import the customers first."
                )
            return found
        return None


@dataclass
class Numbered:
    noun: str
    ids: dict[str, int]

    @cached_property
    def _by_digits(self) -> dict[str, list[str]]:
        found = defaultdict(list)
        for number in filter(str.isdigit, self.ids):
            found[number.lstrip("0")].append(number)
        return found

    def without_zeros(self, number: str) -> list[str]:
        return self._by_digits.get(number.lstrip("0"), []) if number.isdigit() else []


def request_prefix(import_id: int) -> str:
    return f"import/{import_id}/"


def by_account(intake: Intake, owned: Iterable[tuple[int | None, R]]) -> Iterator[list[tuple[AccountFile, list[R]]]]:
    """The rows of each account with its file, a batch at a time. Those with no account have been reported."""
    grouped = defaultdict(list)
    for account_id, row in owned:
        if account_id is not None:
            grouped[account_id].append(row)
    for ids in batches(sorted(grouped), intake.progress, 200):
        yield [(file, grouped[file.account.id]) for file in load_files(intake.db, ids, with_intervals=False)]


def schedule_named(office: Office, text: str) -> Tariff:
    """By its id, or by a code or name that only one issuer uses."""

    def key(name: str) -> str:
        return re.sub(r"[\W_]", "", name).casefold()

    own = [each for each in office.tariffs.all_newest() if office.may_use(each)]
    fitting = [each for each in own if key(text) == key(each.id)]
    fitting = fitting or [each for each in own if key(text) in map(key, (each.code, each.name, each.title))]
    fitting = [each for each in fitting if each.id in office.offered] or fitting
    if len(fitting) > 1:
        raise Refusal(
            f"{words.quoted(text)} could be {words.series((each.id for each in fitting), 'or')}. Write which."
        )
    if not fitting:
        offered = words.series((each.code for each in own if each.id in office.offered), "or")
        raise UnknownSchedule(f"There is no schedule {words.quoted(text)}. Use {offered}, or import its tariff first.")
    return fitting[0]
