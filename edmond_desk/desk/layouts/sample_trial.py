"""Reads a sample by a layout that is being described, and says what to do next."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date
from decimal import Decimal
from enum import Enum, auto

from edmond_desk.desk.core.forms import Form, Reader
from edmond_desk.desk.layouts.layout_form import draft_layout
from edmond_desk.desk.layouts.samples import MOST_TRIED, SHOWN, with_sample
from edmond_desk.ledger.layouts import DATE_FORMATS, FileLayout, LineRole
from edmond_desk.readers.layouts.described import DescribedFile
from edmond_desk.readers.layouts.lines import CutLine, NumberedLine, cut, date_in
from edmond_desk.readers.office.rows import value_of
from edmond_desk.values import words
from edmond_desk.values.figures import HUNDRED, money, total
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

_MOST_SAID = 3


class SampleFit(Enum):
    UNFINISHED = auto()
    DOUBTFUL = auto()
    """It could be saved, but it misreads the sample or seems to."""
    GOOD = auto()


class SampleTrial(Record, frozen=True):
    headings: list[str]
    rows: list[list[str]]
    verdict: str
    fit: SampleFit = SampleFit.UNFINISHED


def try_sample(form: Form, lines: Sequence[NumberedLine]) -> SampleTrial:
    if not lines:
        return SampleTrial([], [], "Choose the vendor's sample file to see it here, with your fields shaded.")
    layout = draft_layout(reader := Reader({**with_sample(form, lines), "name": "this layout"}))
    found = [cut(layout, *line) for line in lines[layout.heading_lines : MOST_TRIED]]
    try:
        reader.refuse_if_any()
    except Refusal as refusal:
        return _as_cut(layout, found, next(iter(refusal.fields.values())), SampleFit.UNFINISHED)
    if not layout.use.is_import:
        return _as_cut(layout, found, "Your own records will go in these places.", SampleFit.GOOD)
    file, is_whole = DescribedFile("The sample", layout), len(lines) <= MOST_TRIED
    with suppress(Refusal):  # There are too many faults to go on.
        file.read(lines[:MOST_TRIED])
    faults = [words.capital(fault.text) for fault in file.faults.found if is_whole or fault.row]
    if doubts := list(_advice(layout, found, file)) or faults[:2]:
        return _as_cut(layout, found, " ".join(doubts), SampleFit.DOUBTFUL)
    columns = dict(file.rows[0].origin.headings) if file.rows else {}
    columns |= {"payer": "Payer"} if "payer" in layout.places else {}
    rows = [[str(row.row), *(_text(value_of(row, key)) for key in columns)] for row in file.rows[:SHOWN]]
    said = [f"The sample {'has' if is_whole else 'starts with'} {words.count(len(file.rows), layout.use[:-1])}"]
    said[0] += f", for {money(total(row.amount for row in file.payments))}." if file.payments else "."
    if file.agreed:
        said.append(f"That agrees with its {words.series(label.lower() for label in file.agreed)}.")
    verdict = " ".join([*said, *file.warnings[:_MOST_SAID]])
    return SampleTrial(["Line", *columns.values()], rows, verdict, SampleFit.GOOD if rows else SampleFit.DOUBTFUL)


def _advice(layout: FileLayout, found: Sequence[CutLine], file: DescribedFile) -> Iterator[str]:
    """Where the form itself has the remedy."""
    if unknown := sorted({words.quoted(line.code) for line in found if line.role is None})[:8]:
        yield f"The sample also has lines of type {words.series(unknown)}. Enter each as a code, or as one to skip."
    dates = {text for line in found for key in ("date", "file_date") if (text := line.cells.get(key))}
    if _unread(dates, layout.date_format) and (others := [name for name in DATE_FORMATS if not _unread(dates, name)]):
        example = words.quoted(_unread(dates, layout.date_format))
        yield f"{example} is not a date in the form {layout.date_format}. Under Dates, try {others[0]}."
    # The control total has the same decimals, so it would agree with amounts that are a hundred times too large.
    if file.payments and not layout.decimals and not any("." in line.cells.get("amount", "") for line in found):
        first = file.payments[0].amount
        yield f"The first payment reads as {money(first)}. For {money(first / HUNDRED)}, enter 2 implied decimals."


def _unread(dates: set[str], date_format: str) -> str:
    for text in sorted(dates):
        try:
            date_in(text, date_format)
        except Refusal:
            return text
    return ""


def _as_cut(layout: FileLayout, found: Sequence[CutLine], verdict: str, fit: SampleFit) -> SampleTrial:
    labels = [item.label for item in layout.placed(LineRole.DETAIL).values()]
    rows = [[str(line.row), *line.cells.values()] for line in found if line.role is LineRole.DETAIL]
    return SampleTrial(["Line", *labels] if labels else [], rows[:SHOWN], verdict, fit)


def _text(value: object) -> str:
    if isinstance(value, date):
        return words.day(value)
    return f"{value:,f}" if isinstance(value, Decimal) else str(value or "")
