"""A report: one table, the same on screen, on paper and in a spreadsheet."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from enum import StrEnum
from itertools import starmap
from typing import Any

from edmond_desk.values.figures import ZERO, from_cents, money, number, plain
from edmond_desk.values.record import Record

Value = str | Decimal | None


class CellKind(StrEnum):
    TEXT = "text"
    MONEY = "money"
    NUMBER = "number"
    BLANK = "blank"
    """A box to write in."""


class Heading(Record, frozen=True):
    title: str
    kind: CellKind = CellKind.TEXT

    @property
    def is_figure(self) -> bool:
        return self.kind in (CellKind.MONEY, CellKind.NUMBER)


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
        return [(Decimal(cell) if cell else None) if heading.is_figure else cell for heading, cell in cells]

    def shown(self, row: Sequence[str]) -> list[str]:
        return [
            (money if heading.kind == CellKind.MONEY else number)(value) if isinstance(value, Decimal) else value or ""
            for heading, value in zip(self.headings, self.values(row), strict=True)
        ]

    def total_of(self, title: str) -> Decimal:
        return Decimal(self.totals[[heading.title for heading in self.headings].index(title)])


def headings(kind: CellKind, *titles: str) -> tuple[Heading, ...]:
    return tuple(Heading(title, kind) for title in titles)


def _digits(heading: Heading, figure: Decimal) -> str:
    return f"{figure:.2f}" if heading.kind == CellKind.MONEY else plain(figure)


def tabulated(
    title: str,
    about: str,
    columns: Sequence[Heading],
    rows: Iterable[Sequence[Any]],
    remark: str = "",
    not_added: Sequence[str] = (),
) -> Report:
    """A cell is text, a figure or None, and money is in cents. Figures are added up, but for those `not_added`."""
    sums = {at: ZERO for at, heading in enumerate(columns) if heading.is_figure and heading.title not in not_added}

    def written(at: int, cell: str | Decimal | int | None) -> str:
        if cell is None or isinstance(cell, str):
            return cell or ""
        figure = from_cents(int(cell)) if columns[at].kind == CellKind.MONEY else Decimal(cell)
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
