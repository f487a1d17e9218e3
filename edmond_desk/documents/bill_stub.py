"""The stub at the foot of a bill: what to pay, where to send it, and the scan line."""

from collections.abc import Sequence

from reportlab.graphics.barcode.code128 import Code128

from edmond_desk.documents.bill_words import WORDS
from edmond_desk.documents.pen import BLACK, DARK, HEIGHT, LEFT, PALE, RIGHT, WIDTH, Align, Pen, width_of
from edmond_desk.ledger import scan_line
from edmond_desk.ledger.amounts_due import AmountDue, amounts_due, disconnection_notice
from edmond_desk.ledger.issued import Page
from edmond_desk.values import words
from edmond_desk.values.figures import money

STUB_TOP = 656
_CELL = 88


def draw_amounts(pen: Pen, amounts: Sequence[AmountDue], left: float, right: float, top: float, height: float) -> None:
    step = min(height / len(amounts), 14)
    size = min(step - 1.5, 9.5)
    for index, part in enumerate(amounts):
        y, figure = top + step * (index + 0.5) + size * 0.35, money(part.amount)
        room = right - left - width_of(figure, size, bold=True) - 5
        pen.text(left, y, part.label, size, bold=part.is_past_due, within=room)
        pen.text(right, y, figure, size, bold=True, align=Align.RIGHT)


def draw_stub(pen: Pen, page: Page) -> None:
    if not page.scan_line:
        return
    is_owed, top, wording = page.summary.amount_due > 0, STUB_TOP, WORDS[page.edition]
    pen.rule(18, top, WIDTH - 18, 0.6, dash=True)
    pen.text(LEFT, top + 12, wording.tear_off if is_owed else "Keep for your records", 7.5, shade=DARK)
    pen.text(RIGHT, top + 12, page.marking, 7.5, bold=True, align=Align.RIGHT)
    pen.text(LEFT, top + 28, page.mail_to[0] if page.mail_to else "", 9.5, bold=True, within=250)
    pen.text(LEFT, top + 39.5, f"Account {page.account} · {page.bill.revenue_month.label}", 8.5, within=250)
    if is_owed:
        pen.text(LEFT, top + 55, f"{wording.pay_to} {page.utility.name}", 8.5, within=250)
        pen.text(LEFT, top + 65.5, ", ".join(page.utility.address), 8.5, within=250)
    if parts := amounts_due(page):
        _draw_parts(pen, page, parts)
    else:
        for index, (label, value) in enumerate(cells := _cells(page)):
            _draw_cell(pen, RIGHT - _CELL * (len(cells) - index), label, value, shaded=index == 0)
    _draw_scan_line(pen, page)


def _cells(page: Page) -> list[tuple[str, str]]:
    due = page.summary.amount_due
    if due <= 0:
        return [("Credit balance" if due else "Amount due", money(abs(due))), ("No payment is needed", "Do not pay")]
    when = words.day(page.due_on) if page.due_on else ""
    cells = [(f"Due {when}", money(due))]
    if page.late_amount:
        cells.append((f"After {when}", money(page.late_amount)))
    return [*cells, ("Amount enclosed", "$")]


def _draw_cell(pen: Pen, x: float, label: str, value: str, shaded: bool, width: float = _CELL) -> None:
    pen.box(x, STUB_TOP + 22, width, 40, PALE if shaded else None, 0.6)
    pen.text(x + 6, STUB_TOP + 34, label, 7.5, within=width - 12)
    pen.text(x + 6, STUB_TOP + 53, value, 13, bold=True, within=width - 12)


def _draw_parts(pen: Pen, page: Page, parts: Sequence[AmountDue]) -> None:
    left, cell = RIGHT - 3 * _CELL - 10, 70
    pen.box(left, STUB_TOP + 22, RIGHT - 2 * cell - left, 40, None, 0.6)
    draw_amounts(pen, parts, left + 6, RIGHT - 2 * cell - 6, STUB_TOP + 28 - len(parts), 28 + 2 * len(parts))
    _draw_cell(pen, RIGHT - 2 * cell, "Total due", money(page.summary.amount_due), shaded=True, width=cell)
    _draw_cell(pen, RIGHT - cell, "Amount enclosed", "$", shaded=False, width=cell)
    pen.text(RIGHT, STUB_TOP + 72, disconnection_notice(page), 8, bold=True, align=Align.RIGHT, within=RIGHT - left)


def _draw_scan_line(pen: Pen, page: Page) -> None:
    top = STUB_TOP
    pen.canvas.setFillGray(BLACK)
    bar_width = 0.72 if scan_line.is_long(page.scan_line) else 0.96  # Three or four dots at 300 dpi.
    barcode = Code128(page.scan_line, barWidth=bar_width, barHeight=26, quiet=False)
    barcode.drawOn(pen.canvas, LEFT, HEIGHT - top - 104)
    room = RIGHT - LEFT - barcode.width - 18  # A scanner needs a quarter inch of white after the bars.
    pen.text(RIGHT, top + 101, scan_line.grouped(page.scan_line), 13, align=Align.RIGHT, within=room)
