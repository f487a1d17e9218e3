"""The parts of a stub that a bill and a notice share: the tear-off line, who pays whom, boxes and the scan line."""

from collections.abc import Sequence

from edmond_desk.documents.pen import DARK, LEFT, PALE, RIGHT, WIDTH, Align, Pen
from edmond_desk.ledger import scan_line
from edmond_desk.ledger.issued import Letterhead

STUB_TOP = 656
CELL = 88


def _tear_off_line(pen: Pen, instruction: str, marking: str) -> None:
    pen.rule(18, STUB_TOP, WIDTH - 18, 0.6, dash=True)
    pen.text(LEFT, STUB_TOP + 12, instruction, 7.5, shade=DARK)
    pen.text(RIGHT, STUB_TOP + 12, marking, 7.5, bold=True, align=Align.RIGHT)


def draw_stub_head(pen: Pen, instruction: str, marking: str, mail_to: Sequence[str], about: str) -> None:
    pen.shared(_tear_off_line, instruction, marking)
    pen.text(LEFT, STUB_TOP + 28, mail_to[0] if mail_to else "", 9.5, bold=True, within=250)
    pen.text(LEFT, STUB_TOP + 39.5, about, 8.5, within=250)


def draw_payee(pen: Pen, pay_to: str, utility: Letterhead) -> None:
    pen.text(LEFT, STUB_TOP + 55, pay_to, 8.5, within=250)
    pen.text(LEFT, STUB_TOP + 65.5, ", ".join(utility.address), 8.5, within=250)


def draw_cells(pen: Pen, cells: Sequence[tuple[str, str]], width: float = CELL) -> None:
    """Each is a label and a figure. The first is shaded."""
    for index, (label, value) in enumerate(cells):
        x = RIGHT - width * (len(cells) - index)
        pen.box(x, STUB_TOP + 22, width, 40, None if index else PALE, 0.6)
        pen.text(x + 6, STUB_TOP + 34, label, 7.5, within=width - 12)
        pen.text(x + 6, STUB_TOP + 53, value, 13, bold=True, within=width - 12)


def draw_scan_line(pen: Pen, line: str) -> None:
    bar_width = 0.72 if scan_line.is_long(line) else 0.96  # Three or four dots at 300 dpi.
    room = (
        RIGHT - LEFT - pen.barcode(line, LEFT, STUB_TOP + 78, bar_width, 26) - 18
    )  # A scanner needs a quarter inch of white after the bars.
    pen.text(RIGHT, STUB_TOP + 101, scan_line.grouped(line), 13, align=Align.RIGHT, within=room)
