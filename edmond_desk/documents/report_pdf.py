"""A report's table, page after page under its headings. A wide one turns the paper sideways."""

from collections.abc import Sequence
from heapq import nlargest

from edmond_desk.documents.pen import BLACK, DARK, HEIGHT, LEFT, MID, WIDTH, Align, Pdf, Pen, width_of, wrapped
from edmond_desk.ledger.reports import CellKind, Report
from edmond_desk.values.progress import Progress

_SIZE, _GAP, _TOP = 8.5, 10, 92
_BOX_WIDTH, _BOX_HEIGHT = 110, 22
_NARROWEST_TEXT = 90


def _natural_widths(report: Report, rows: Sequence[Sequence[str]]) -> list[float]:
    """Only each column's few longest cells are measured."""
    return [
        _BOX_WIDTH
        if heading.kind == CellKind.BLANK
        else max(
            width_of(text, _SIZE, bold=True)
            for text in (heading.title, *nlargest(5, (row[at] for row in rows), key=len))
        )
        + _GAP
        for at, heading in enumerate(report.headings)
    ]


def _fitted(report: Report, widths: list[float], room: float) -> tuple[list[float], float]:
    """The widest column of words takes up what is over or short, by wrapping. Past that, the type shrinks."""
    for at in sorted(
        (at for at, heading in enumerate(report.headings) if heading.kind == CellKind.TEXT), key=lambda at: -widths[at]
    ):
        widths[at] = max(widths[at] + room - sum(widths), min(widths[at], _NARROWEST_TEXT))
    scale = min(room / sum(widths), 1)
    return [width * scale for width in widths], _SIZE * scale


class _Sheet:
    def __init__(
        self, report: Report, utility: str, printed: str, marks: Sequence[str], rows: Sequence[Sequence[str]]
    ) -> None:
        self.report, self.utility, self.printed, self.marks = report, utility, printed, marks
        widths, boxes = (
            _natural_widths(report, rows),
            any(heading.kind == CellKind.BLANK for heading in report.headings),
        )
        sideways = sum(widths) > (WIDTH - 2 * LEFT) * 1.15 and not boxes
        self.pen = Pen(f"{report.title}, {report.about}", utility, sideways)
        self.right, self.bottom = (HEIGHT - LEFT, WIDTH - 44) if sideways else (WIDTH - LEFT, HEIGHT - 44)
        self.widths, self.size = _fitted(report, widths, self.right - LEFT)
        self.least_height, self.page, self.y = _BOX_HEIGHT if boxes else 0, 0, 0.0
        self._begin_page()

    def _begin_page(self) -> None:
        pen, self.page, self.y = self.pen, self.page + 1, _TOP - 16
        pen.text(LEFT, 48, self.report.title, 16, bold=True)
        pen.text(LEFT, 63, self.report.about, 10, within=330)
        pen.text(self.right, 48, self.utility, 11, bold=True, align=Align.RIGHT, within=250)
        pen.text(self.right, 63, " · ".join(self.marks), 9, bold=True, align=Align.RIGHT)
        pen.text(LEFT, self.bottom + 18, self.printed, 7.5, shade=DARK)
        pen.text(self.right, self.bottom + 18, f"Page {self.page}", 7.5, align=Align.RIGHT, shade=DARK)
        self.row([heading.title for heading in self.report.headings], bold=True)

    def make_room(self, height: float) -> None:
        if self.y + height > self.bottom:
            self.pen.end_page()
            self._begin_page()

    def row(self, cells: Sequence[str], bold: bool = False) -> None:
        size, columns = self.size, list(zip(self.report.headings, self.widths, cells, strict=True))
        lines = [
            wrapped(cell, size, wide - 4, bold) if heading.kind == CellKind.TEXT else [cell]
            for heading, wide, cell in columns
        ]
        text_height = max(map(len, lines)) * size * 1.2
        height = max(text_height + 5, 0 if bold else self.least_height)
        self.make_room(height)
        x, top = float(LEFT), self.y + (height - text_height) / 2 + size * 0.9
        for (heading, wide, _), cell_lines in zip(columns, lines, strict=True):
            figure = heading.is_figure
            for at, text in enumerate(cell_lines):
                self.pen.text(
                    x + wide if figure else x,
                    top + at * size * 1.2,
                    text,
                    size,
                    bold=bold,
                    align=Align.RIGHT if figure else Align.LEFT,
                )
            if heading.kind == CellKind.BLANK and not bold:
                self.pen.box(x, self.y + (height - _BOX_HEIGHT) / 2 + 2, wide, _BOX_HEIGHT - 4, edge=0.6)
            x += wide
        self.y += height
        self.pen.rule(LEFT, self.y, self.right, 0.8 if bold else 0.25, BLACK if bold else MID)


def report_pdf(report: Report, utility: str, printed: str, marks: Sequence[str], progress: Progress) -> Pdf:
    rows = [report.shown(row) for row in report.rows]
    totals = [report.shown(report.totals)] if report.totals and rows else []
    sheet = _Sheet(report, utility, printed, marks, rows + totals)
    for done, cells in enumerate(rows):
        progress(done, len(rows))
        sheet.row(cells)
    for cells in totals:
        sheet.row(cells, bold=True)
    for line in wrapped(report.remark if rows else f"There is nothing to list. {report.remark}", 9, sheet.right - LEFT):
        sheet.make_room(24)
        sheet.y += 12
        sheet.pen.text(LEFT, sheet.y + 8, line, 9, shade=DARK)
    sheet.pen.end_page()
    return Pdf(sheet.pen.finish(), (sheet.pen.pages,))
