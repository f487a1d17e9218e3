"""A report: one table, the same on screen, on paper and in a spreadsheet."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import starmap
from typing import Any, Literal

from edmond_desk.values.figures import ZERO, from_cents, money, number, plain
from edmond_desk.values.record import Record

Value = str | Decimal | None


class Heading(Record, frozen=True):
    """A `blank` is a box to write in."""

    title: str
    kind: Literal["text", "money", "number", "blank"] = "text"


class Report(Record, frozen=True):
    """Cells are text as it is stored: a figure is plain digits, and empty where there is none."""

    title: str
    about: str
    headings: tuple[Heading, ...]
    rows: list[tuple[str, ...]]
    totals: tuple[str, ...] = ()
    remark: str = ""

    def values(self, row: Sequence[str]) -> list[Value]:
        cells = zip(self.headings, row, strict=True)
        return [(Decimal(cell) if cell else None) if each.kind in ("money", "number") else cell for each, cell in cells]

    def shown(self, row: Sequence[str]) -> list[str]:
        return [
            (money if each.kind == "money" else number)(value) if isinstance(value, Decimal) else value or ""
            for each, value in zip(self.headings, self.values(row), strict=True)
        ]

    def total_of(self, title: str) -> Decimal:
        return Decimal(self.totals[[each.title for each in self.headings].index(title)])


def headings(kind: Literal["text", "money", "number"], *titles: str) -> tuple[Heading, ...]:
    return tuple(Heading(title, kind) for title in titles)


def _digits(heading: Heading, figure: Decimal) -> str:
    return f"{figure:.2f}" if heading.kind == "money" else plain(figure)


def tabulated(
    title: str,
    about: str,
    columns: Sequence[Heading],
    rows: Iterable[Sequence[Any]],
    remark: str = "",
    not_added: Sequence[str] = (),
) -> Report:
    """A cell is text, a figure or None, and money is in cents. Figures are added up, but for those `not_added`."""
    sums = {
        at: ZERO for at, each in enumerate(columns) if each.kind in ("money", "number") and each.title not in not_added
    }

    def written(at: int, cell: str | Decimal | int | None) -> str:
        if cell is None or isinstance(cell, str):
            return cell or ""
        figure = from_cents(int(cell)) if columns[at].kind == "money" else Decimal(cell)
        if at in sums:
            sums[at] += figure
        return _digits(columns[at], figure)

    cells = [tuple(starmap(written, enumerate(row))) for row in rows]
    totals = (
        ("Total", *(_digits(columns[at], sums[at]) if at in sums else "" for at in range(1, len(columns))))
        if sums
        else ()
    )
    return Report(title, about, tuple(columns), cells, totals, remark)
