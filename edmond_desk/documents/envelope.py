"""Puts the mailing address behind the window of a #10 envelope, for a sheet folded in three."""

from collections.abc import Sequence
from decimal import Decimal

from edmond_desk.documents.pen import DARK, HEIGHT, LEFT, RIGHT, WIDTH, Align, Pen, wrapped
from edmond_desk.values.figures import number
from edmond_desk.values.record import Record

INCH, MM = 72, 72 / 25.4
FOLD = HEIGHT / 3
# The window is 4.5 by 1.125 in, 0.875 in from the left and 0.5 in from the bottom. The sheet can slide
# an inch sideways, so only 3.5 in of it always shows; 0.125 in is kept clear all round.
ADDRESS_LEFT, ADDRESS_WIDTH = 1.0 * INCH, 3.25 * INCH
ADDRESS_TOP, ADDRESS_HEIGHT = FOLD - 1.5 * INCH, 0.875 * INCH


class Offset(Record, frozen=True):
    """Moves the address, for a printer or an envelope that is slightly off."""

    right_mm: Decimal = Decimal(0)
    down_mm: Decimal = Decimal(0)

    @property
    def corner(self) -> tuple[float, float]:
        return ADDRESS_LEFT + float(self.right_mm) * MM, ADDRESS_TOP + float(self.down_mm) * MM


def draw_address(pen: Pen, lines: Sequence[str], offset: Offset) -> None:
    size = 10.5
    while (
        len(rows := [row for line in lines for row in wrapped(line, size, ADDRESS_WIDTH - 2)]) * size * 1.15
        > ADDRESS_HEIGHT - 2
    ):
        size -= 0.25
    x, y = offset.corner
    y += (ADDRESS_HEIGHT - len(rows) * size * 1.15) / 2
    for index, row in enumerate(rows):
        pen.text(x + 1, y + size * (0.88 + 1.15 * index), row, size)


def draw_fold_marks(pen: Pen) -> None:
    for y in (FOLD, 2 * FOLD):
        pen.rule(18, y, 28, shade=DARK)
        pen.rule(WIDTH - 28, y, WIDTH - 18, shade=DARK)


def alignment_page(utility: str, offset: Offset) -> bytes:
    pen = Pen("Envelope alignment page", utility)
    pen.text(LEFT, 60, "Envelope alignment page", 18, bold=True)
    pen.text(LEFT, 78, utility, 10, within=RIGHT - LEFT)
    pen.box(*offset.corner, ADDRESS_WIDTH, ADDRESS_HEIGHT, edge=0.8)
    draw_address(pen, ("  All of this frame should show", "  through the envelope's window."), offset)
    draw_fold_marks(pen)
    y = FOLD + 40
    for step in (
        "1. Print this page on letter-size paper at actual size. The ruler below should measure 100 mm.",
        "2. Fold it in a Z at the two pairs of marks, with the frame facing out, and put it in a #10 window envelope.",
        "3. If part of the frame is hidden, measure how far it needs to move, and add that to the offset in Settings.",
        f"The offset is now {number(offset.right_mm)} mm to the right and {number(offset.down_mm)} mm down.",
    ):
        y = pen.paragraph(LEFT, y, step, RIGHT - LEFT, 10.5) + 6
    pen.rule(LEFT, y + 30, LEFT + 100 * MM)
    for mark in range(101):
        pen.stroke(
            LEFT + mark * MM, y + 30, LEFT + mark * MM, y + (18 if mark % 10 == 0 else 23 if mark % 5 == 0 else 26), 0.4
        )
        if mark % 10 == 0:
            pen.text(LEFT + mark * MM, y + 41, str(mark), 7.5, align=Align.CENTER)
    pen.end_page()
    return pen.finish()
