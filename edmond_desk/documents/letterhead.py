"""The utility's name at the top of a document."""

from collections.abc import Sequence

from edmond_desk.documents.pen import BLACK, DARK, LEFT, RIGHT, WHITE, Align, Pen, width_of
from edmond_desk.ledger.issued import Letterhead


def draw_letterhead(pen: Pen, utility: Letterhead, logo: bytes | None, right: float) -> None:
    x = LEFT + (pen.image(logo, LEFT, 34, 96, 40) + 10 if logo else 0)
    pen.text(x, 50, utility.name, 17, bold=True, within=right - x)
    pen.text(x, 63, ", ".join(utility.address), 8.5, shade=DARK, within=right - x)
    pen.text(x, 73.5 if utility.address else 63, utility.phone, 8.5, shade=DARK, within=right - x)


def draw_marks(pen: Pen, marks: Sequence[str]) -> None:
    right = float(RIGHT)
    for mark in map(pen.language.word, reversed(marks)):
        width = width_of(mark, 9, bold=True) + 12
        pen.box(right - width, 58, width, 15, BLACK, radius=2)
        pen.text(right - 6, 68.6, mark, 9, bold=True, align=Align.RIGHT, shade=WHITE)
        right -= width + 4
