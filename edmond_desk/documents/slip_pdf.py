"""A paper as one narrow page, as long as it needs to be. It is all black, since a thermal printer has no gray."""

from math import ceil

from reportlab.lib.units import mm

from edmond_desk.documents.pen import Align, Pen, width_of, wrapped
from edmond_desk.ledger.papers import Paper
from edmond_desk.values import words
from edmond_desk.values.language import as_written, drawn_in

_ROLL_MM, _MARGIN_MM, _SHORTEST_MM = 80, 5, 90
_LEFT, _RIGHT = _MARGIN_MM * mm, (_ROLL_MM - _MARGIN_MM) * mm
_SIZE = 9.5


def slip_pdf(paper: Paper) -> tuple[bytes, tuple[int, int]]:
    """With its width and length in millimeters. It is drawn twice, the first time to measure it."""
    length = max(ceil(_draw(Pen("", ""), paper) / mm) + 2 * _MARGIN_MM, _SHORTEST_MM)
    pen = Pen(paper.title, paper.utility.name, size=(_ROLL_MM * mm, length * mm))
    _draw(pen, paper)
    pen.end_page()
    return pen.finish(), (_ROLL_MM, length)


def _centered(pen: Pen, y: float, text: str, size: float = _SIZE, bold: bool = False) -> float:
    for line in wrapped(pen.language.word(text), size, _RIGHT - _LEFT, bold):
        pen.text((_LEFT + _RIGHT) / 2, y := y + size * 1.25, line, size, bold=bold, align=Align.CENTER)
    return y


def _draw(pen: Pen, english: Paper) -> float:
    paper, pen.language = as_written(english), drawn_in(english.translation)
    y = _centered(pen, _MARGIN_MM * mm, paper.utility.name, 13, bold=True)
    for text in (*paper.utility.address, paper.utility.phone):
        y = _centered(pen, y, text)
    y = _centered(pen, y + 8, " · ".join((paper.title, *paper.marks)), 11, bold=True)
    y = _centered(pen, _centered(pen, y, words.day(paper.day)) + 4, paper.about)
    for panel in paper.panels:
        y = pen.paragraph(_LEFT, y + 20, panel.title, _RIGHT - _LEFT, _SIZE, bold=True) - _SIZE + 2
        pen.rule(_LEFT, y, _RIGHT, 0.7)
        for place, (name, figure) in enumerate(panel.rows, 1):
            bold, y = panel.totalled and place == len(panel.rows), y + _SIZE + 3
            pen.text(_RIGHT, y, figure, _SIZE, bold=bold, align=Align.RIGHT)
            room = _RIGHT - _LEFT - width_of(figure, _SIZE, bold) - 8
            y = pen.paragraph(_LEFT, y, name, room, _SIZE, bold=bold) - _SIZE * 1.22
    y = _centered(pen, y + 12, paper.headline, 10.5, bold=True) + 4
    for text in paper.small_print:
        y = _centered(pen, y, text, 8.5)
    return y
