"""Estimates, confirmations, letters and rate sheets: words, tables and one chart, flowing down the page."""

from collections.abc import Iterator
from functools import partial

from edmond_desk.documents import charts
from edmond_desk.documents.bill_body import Block, heading
from edmond_desk.documents.envelope import FOLD, Offset, draw_address, draw_fold_marks
from edmond_desk.documents.letterhead import draw_letterhead, draw_marks
from edmond_desk.documents.pen import BLACK, DARK, LEFT, MID, PALE, RIGHT, Align, Pen, width_of, wrapped
from edmond_desk.documents.stub import STUB_TOP, draw_cells, draw_payee, draw_scan_line, draw_stub_head
from edmond_desk.ledger.papers import Paper, Stub
from edmond_desk.ledger.scan_line import scan_line
from edmond_desk.rating.bill import Panel
from edmond_desk.values import words
from edmond_desk.values.figures import dollars
from edmond_desk.values.language import as_written, drawn_in
from edmond_desk.values.messages import joined, say

_WIDTH, _TOP, _BOTTOM = RIGHT - LEFT, 112, 756
_SCALES = (1, 0.92, 0.84, 0.76)
_ESTIMATE_SCALES = (*_SCALES, 0.7)


def draw_paper(pen: Pen, paper: Paper, logo: bytes | None, offset: Offset, copy: bool) -> None:
    paper, pen.language = as_written(paper), drawn_in(paper.translation)
    top, bottom = _begin(pen, paper, logo, offset, copy), STUB_TOP - 6 if paper.stub else _BOTTOM
    if paper.stub:
        _draw_stub(pen, paper, paper.stub)
    # Smaller type, if that keeps it to one page.
    layouts = (list(_blocks(pen, paper, scale)) for scale in (_ESTIMATE_SCALES if _has_likely(paper) else _SCALES))
    fitting = (blocks for blocks in layouts if top + sum(block.height for block in blocks) <= bottom)
    blocks = next(fitting, None) or list(_blocks(pen, paper, 1))
    for block, following in zip(blocks, [*blocks[1:], None], strict=True):
        if top + block.height + (following.height if following and block.heading else 0) > bottom:
            pen.end_page()
            pen.text(
                LEFT, 50, joined((paper.title, paper.about, say("continued")), " · "), 8.5, shade=DARK, within=_WIDTH
            )
            top = 60
        block.draw(top)
        top += block.height
    pen.end_page()


def _has_likely(paper: Paper) -> bool:
    """An estimate kept by the first release has no likely figures, and reprints with its own heading and type."""
    return any(bars.likely for bars in paper.chart)


def _begin(pen: Pen, paper: Paper, logo: bytes | None, offset: Offset, copy: bool) -> float:
    draw_letterhead(pen, paper.utility, logo, 370)
    pen.text(RIGHT, 50, paper.title, 17, bold=True, align=Align.RIGHT, within=RIGHT - 380)
    draw_marks(pen, (*paper.marks, say("COPY")) if copy else paper.marks)
    pen.rule(LEFT, 84, RIGHT, 0.8)
    pen.text(LEFT, 99, paper.about, 9.5, within=_WIDTH - 80)
    pen.text(RIGHT, 99, words.day(paper.day), 9.5, align=Align.RIGHT)
    if not paper.mail_to:
        return _TOP
    draw_address(pen, paper.mail_to, offset)
    draw_fold_marks(pen)
    return FOLD + 4


def _draw_stub(pen: Pen, paper: Paper, stub: Stub) -> None:
    about = say("Account {account}", account=stub.account)
    draw_stub_head(
        pen, say("Detach and return this stub with your payment"), " ".join(paper.marks), paper.mail_to, about
    )
    draw_payee(pen, say("Make checks payable to {utility}", utility=paper.utility.name), paper.utility)
    due = say("Due {day}", day=words.day(stub.due_on))
    draw_cells(pen, ((due, dollars(stub.cents)), (say("Amount enclosed"), "$")), 110)
    draw_scan_line(pen, scan_line(stub.account, stub.cents))


def _words(pen: Pen, text: str, size: float, shade: float = BLACK) -> Block:
    height = len(wrapped(text, size, _WIDTH)) * size * 1.22 + size * 0.6

    def draw(top: float) -> None:
        pen.paragraph(LEFT, top + size + 2, text, _WIDTH, size, shade=shade)

    return Block(height, draw)


def _signatures(pen: Pen, captions: tuple[str, ...]) -> Block:
    width = (_WIDTH + 24) / len(captions)

    def draw(top: float) -> None:
        for place, caption in enumerate(captions):
            pen.rule(left := LEFT + width * place, top + 44, left + width - 24, 0.6)
            pen.text(left, top + 55, caption, 8.5, shade=DARK, within=width - 24)

    return Block(64, draw)


def _blocks(pen: Pen, paper: Paper, scale: float) -> Iterator[Block]:
    if paper.headline:
        size = 13 * scale
        height = len(wrapped(paper.headline, size, _WIDTH - 24, bold=True)) * size * 1.22 + 18

        def draw(top: float) -> None:
            pen.box(LEFT, top, _WIDTH, height, PALE, radius=4)
            pen.paragraph(LEFT + 12, top + 8 + size, paper.headline, _WIDTH - 24, size, bold=True)

        yield Block(height + 6, draw)
    yield from (_words(pen, text, 10.5 * scale) for text in paper.paragraphs)
    for panel in paper.panels:
        yield from _table(pen, panel, 9.5 * scale)
    if paper.chart:
        title = say("Monthly cost, in dollars") if _has_likely(paper) else "Each month, $"
        yield Block(28, partial(heading, pen, title, (), right=RIGHT), heading=True)
        yield Block(128 * scale, partial(charts.cost_chart, pen, paper.chart_labels, paper.chart, 128 * scale))
    if paper.week:
        yield Block(26, partial(heading, pen, paper.week.title, (), right=RIGHT), heading=True)
        yield Block(96 * scale, partial(charts.week_chart, pen, paper.week, 96 * scale))
    if paper.signatures:
        yield _signatures(pen, paper.signatures)
    yield from (_words(pen, text, 8.5 * scale, DARK) for text in paper.small_print)


def _table(pen: Pen, panel: Panel, size: float) -> Iterator[Block]:
    figures = max((len(row) for row in panel.rows), default=1) - 1
    columns = [[row[place] for row in (panel.headings, *panel.rows) if row[place:]] for place in range(1, figures + 1)]
    wanted = [max(width_of(text, size) for text in texts) + 22 for texts in columns]
    widths = [width * min(1, _WIDTH * 0.62 / sum(wanted)) for width in wanted]
    edges = [RIGHT - sum(widths[place + 1 :]) for place in range(figures)]
    yield Block(
        21, partial(heading, pen, panel.title, tuple(zip(edges, panel.headings[1:], strict=False)), right=RIGHT), True
    )

    def draw(cells: list[list[str]], height: float, bold: bool, top: float) -> None:
        for edge, lines in zip([None, *edges], cells, strict=False):
            for place, text in enumerate(lines):
                y = top + size + 1.5 + place * size * 1.2
                pen.text(edge or LEFT, y, text, size, bold=bold, align=Align.RIGHT if edge else Align.LEFT)
        pen.rule(LEFT, top + height, RIGHT, 0.25, MID)

    for place, (name, *others) in enumerate(panel.rows, 1):
        cells = [
            wrapped(name, size, _WIDTH - sum(widths[: len(others)]) - 6),
            *(wrapped(cell, size, wide - 6) for cell, wide in zip(others, widths, strict=False)),
        ]
        height = max(map(len, cells)) * size * 1.2 + 4
        yield Block(height, partial(draw, cells, height, panel.totalled and place == len(panel.rows)))
    if panel.remark:
        yield _words(pen, panel.remark, size - 1, DARK)
    yield Block(4, lambda top: None)
