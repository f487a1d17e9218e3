"""Gathers what is wrong with a file, so that one refusal lists it all by row and column."""

from collections.abc import Sequence

from edmond_desk.readers import limits
from edmond_desk.values import words
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

_IN_FULL = 50


class Fault(Record, frozen=True):
    """Row 0 is the file as a whole. `column` is the file's own heading, and `sheet` is blank in a text file."""

    message: str
    row: int = 0
    column: str = ""
    sheet: str = ""

    @property
    def text(self) -> str:
        parts = (self.sheet and f"sheet {self.sheet}", self.row and f"row {self.row}", self.column)
        place = ", ".join(part for part in parts if part)
        return f"{place}: {self.message}" if place else self.message


class FaultyFile(Refusal):
    def __init__(self, name: str, faults: Sequence[Fault]) -> None:
        self.faults = tuple(sorted(dict.fromkeys(faults), key=lambda fault: (fault.sheet, fault.row)))
        super().__init__(_listed(name, self.faults, stopped=len(faults) >= limits.MOST_PROBLEMS))


class NotElectric(Refusal):
    def __init__(self, name: str, services: set[str]) -> None:
        held = words.series(sorted(services))
        super().__init__(f"{name} holds {held} readings, not electricity. Download the electric usage instead.")


class Faults:
    def __init__(self, name: str) -> None:
        self.name = name
        self.found: list[Fault] = []

    def add(self, message: str, row: int = 0, column: str = "", sheet: str = "") -> None:
        self.report(Fault(message, row, column, sheet))

    def report(self, fault: Fault) -> None:
        self.found.append(fault)
        if len(self.found) >= limits.MOST_PROBLEMS:
            self.refuse_if_any()

    def refuse_if_any(self) -> None:
        if self.found:
            raise FaultyFile(self.name, self.found)


def _listed(name: str, faults: Sequence[Fault], stopped: bool) -> str:
    if len(faults) == 1:
        return f"{name}: {faults[0].text}"
    lines = [fault.text for fault in faults[:_IN_FULL]]
    rest: dict[str, list[str]] = {}
    for fault in faults[_IN_FULL:]:
        rest.setdefault(" of ".join(filter(None, (fault.column, fault.sheet))), []).append(str(fault.row))
    lines += [f"More{column and ' in ' + column}, at rows {', '.join(rows)}." for column, rows in rest.items()]
    if stopped:
        lines.append("Reading stopped there. Correct these and try again.")
    return "\n  ".join([f"{name} has {len(faults):,} problems:", *lines])
