"""A bill or a purchase statement on US Letter: the summary, the address, the charges and the stub."""

from collections.abc import Sequence

from edmond_desk.documents import charts
from edmond_desk.documents.bill_body import COLUMN_RIGHT, Block, blocks_of, heading, total_label
from edmond_desk.documents.bill_stub import account_and_month, draw_amounts, draw_stub
from edmond_desk.documents.bill_words import WORDS, heading_of
from edmond_desk.documents.columns.fitting import column_sheets
from edmond_desk.documents.envelope import FOLD, Offset, draw_address, draw_fold_marks
from edmond_desk.documents.letterhead import draw_letterhead, draw_marks
from edmond_desk.documents.pen import DARK, LEFT, MID, PALE, RIGHT, Align, Pen, width_of, wrapped
from edmond_desk.documents.stub import STUB_TOP
from edmond_desk.ledger.amounts_due import amounts_due, is_paid_by_draft, summary_rows
from edmond_desk.ledger.issued import BillKind, Edition, Page
from edmond_desk.values import words
from edmond_desk.values.figures import money, number, quantity
from edmond_desk.values.language import as_written, drawn_in
from edmond_desk.values.measures import measure
from edmond_desk.values.messages import counted, joined, say

_SIDE = 412
_BODY_TOP = FOLD - 4
_NEXT_TOP, _NEXT_BOTTOM = 72, 745


def bill_pdf(pages: Sequence[Page]) -> bytes:
    """With no logo and no envelope offset, as a quote is."""
    pen = Pen(title_of(pages[0]), pages[0].utility.name)
    for page in pages:
        draw_bill(pen, page, None, Offset(), copy=False)
    return pen.finish()


def title_of(page: Page) -> str:
    return f"{heading_of(page)} {page.number}".strip()


def _paginate(pen: Pen, page: Page) -> list[list[Block]]:
    if page.sections[1:]:
        return column_sheets(pen, page, STUB_TOP - _BODY_TOP - 2, STUB_TOP - _NEXT_TOP)
    for roomy in (True, False):
        blocks = blocks_of(pen, page, roomy)
        if sum(block.height for block in blocks) <= STUB_TOP - _BODY_TOP - (20 if roomy else 2):
            return [blocks]
    sheets: list[list[Block]] = [[]]
    room = STUB_TOP - 14 - _BODY_TOP
    # Printed two-sided, the foot of the second page would be torn off with the stub.
    bottom = _NEXT_BOTTOM if page.edition is Edition.FIRST else STUB_TOP
    for index, block in enumerate(blocks):
        if block.height + (blocks[index + 1].height if block.heading else 0) > room and sheets[-1]:
            sheets.append([])
            room = bottom - _NEXT_TOP
        sheets[-1].append(block)
        room -= block.height
    return sheets


def draw_bill(pen: Pen, page: Page, logo: bytes | None, offset: Offset, copy: bool) -> None:
    page, pen.language = as_written(page), drawn_in(page.translation)
    sheets = _paginate(pen, page)
    marks = tuple(filter(None, (page.marking, say("COPY") if copy else "")))
    for index, blocks in enumerate(sheets):
        if index == 0:
            pen.shared(draw_letterhead, page.utility, logo, COLUMN_RIGHT)
            _facts(pen, page)
            _summary(pen, page)
            draw_address(pen, page.mail_to, offset)
            if not page.sections[1:]:
                _side(pen, page)
            draw_stub(pen, page)
        else:
            pen.text(LEFT, 56, page.utility.name, 12, bold=True, within=COLUMN_RIGHT - LEFT)
            pen.text(LEFT, 68, joined((account_and_month(page), say("continued")), " · "), 8.5, shade=DARK)
        pen.shared(_title_and_marks, heading_of(page), marks)
        top = _NEXT_TOP if index else _BODY_TOP
        for block in blocks:
            block.draw(top)
            top += block.height
        if len(sheets) > 1:
            more = say("Continued on the next page.") if index + 1 < len(sheets) else ""
            pen.text(
                LEFT,
                _NEXT_BOTTOM + 14 if index else STUB_TOP - 5,
                joined((say("Page {page} of {pages}", page=index + 1, pages=len(sheets)), more), ". "),
                8,
                bold=True,
            )
        pen.end_page()


def _title_and_marks(pen: Pen, title: str, marks: tuple[str, ...]) -> None:
    pen.text(RIGHT, 50, title, 17, bold=True, align=Align.RIGHT, within=RIGHT - COLUMN_RIGHT - 4)
    draw_marks(pen, marks)
    draw_fold_marks(pen)


def _field(pen: Pen, x: float, y: float, label: str, value: str, width: float) -> None:
    pen.text(x, y, label, 7, shade=DARK)
    size, value = 9.0, pen.language.word(value)
    while len(lines := wrapped(value, size, width)) > (1 if size > 7.5 else 2):
        size -= 0.5
    for index, line in enumerate(lines):
        pen.text(x, y + size + 1.5 + index * size, line, size)


def _facts(pen: Pen, page: Page) -> None:
    bill = page.bill
    pen.rule(LEFT, 81, COLUMN_RIGHT, 0.5, MID)
    # A number broken over two lines would be misread, so a long one takes room from the address.
    extra = 0 if width_of(page.account, 8) <= 62 else width_of(page.account, 9) - 61
    _field(pen, LEFT, 91, say("Account"), page.account, 62 + extra)
    _field(pen, 108 + extra, 91, say("Service address"), page.service_address, 198 - extra)
    pen.shared(_field, 314, 91, say("Revenue month"), bill.revenue_month.label, 78)
    _field(
        pen,
        LEFT,
        117,
        say("Statement number") if page.kind == BillKind.PURCHASE else say("Bill number"),
        page.number or say("None"),
        62,
    )
    pen.shared(
        _field, 108, 117, say("Services") if page.sections[1:] else WORDS[page.edition].schedule, page.covers, 198
    )
    pen.shared(_field, 314, 117, WORDS[page.edition].issued, words.day(page.issued_on), 78)


def _balance_label(page: Page) -> str:
    if page.summary.amount_due >= 0:
        return say("Amount due")
    return say("Owed to you") if page.kind == BillKind.PURCHASE else say("Credit balance")


def _summary(pen: Pen, page: Page) -> None:
    summary, inner, edge = page.summary, _SIDE + 9, RIGHT - 9
    pen.box(_SIDE, 81, RIGHT - _SIDE, 72, PALE, radius=4)
    if parts := amounts_due(page):
        pen.text(inner, 94, say("Total amount due"), 9.5)
        pen.text(inner, 116, money(summary.amount_due), 23, bold=True, within=edge - inner)
        draw_amounts(pen, parts, inner, edge, 120, 30)
    else:
        pen.text(inner, 97, _balance_label(page), 9.5)
        pen.text(inner, 124, money(abs(summary.amount_due)), 26, bold=True, within=edge - inner)
        if summary.amount_due <= 0:
            pen.text(inner, 142, say("Do not pay"), 11, bold=True)
        elif page.due_on and is_paid_by_draft(page):
            pen.text(inner, 142, say("Draft on {day}", day=words.day(page.due_on)), 11, bold=True, within=edge - inner)
        elif page.due_on:
            pen.text(inner, 142, say("Due {day}", day=words.day(page.due_on)), 11, bold=True)
    rows = summary_rows(page, total_label(page))
    top, step = (165.5, 10.4) if summary.deferred else (169, 12.5)
    for index, (label, amount) in enumerate(rows):
        pen.text(_SIDE, top + step * index, label, 9)
        pen.text(RIGHT, top + step * index, money(amount), 9, align=Align.RIGHT)
    pen.rule(_SIDE, 211.5, RIGHT, 0.8)
    pen.text(_SIDE, 223, say("Amount due") if summary.amount_due >= 0 else say("Balance"), 9.5, bold=True)
    pen.text(RIGHT, 223, money(summary.amount_due), 9.5, bold=True, align=Align.RIGHT)
    if page.late_amount is not None and page.late_percent is not None and page.due_on and not is_paid_by_draft(page):
        percent = number(page.late_percent) + WORDS[page.edition].percent_sign
        terms = {"percent": percent, "due": words.day(page.due_on), "amount": money(page.late_amount)}
        if parts:
            says = say("If nothing is paid by {due}, a {percent} late charge brings the total to {amount}.", **terms)
        else:
            says = say(
                "The last day to pay without a {percent} late charge is {due}. After that, pay {amount}.", **terms
            )
        pen.paragraph(_SIDE, 236, says, RIGHT - _SIDE, 7.8, shade=DARK)


def _side(pen: Pen, page: Page) -> None:
    bill, width, y = page.bill, RIGHT - _SIDE, float(_BODY_TOP)
    heading(
        pen,
        say("Service period"),
        ((RIGHT, counted("{count} day", "{count} days", bill.period.days)),),
        y,
        _SIDE,
        RIGHT,
    )
    pen.text(_SIDE, y + 29, bill.period.label, 9, within=width)
    y += 35
    small = charts.SMALL if page.edition in (Edition.FIRST, Edition.SECOND) else charts.LEGIBLE
    usage = page.chart_of(page.sections[0]) if page.sections else page.usage
    if any(month.kwh is not None for month in usage):
        used = measure(page.sections[0].measure if page.sections else "kwh")
        title = WORDS[page.edition].usage if used.unit == "kWh" else say("Your usage, {unit}", unit=used.label)
        heading(pen, say("Sold, kWh") if page.kind == BillKind.PURCHASE else title, (), y, _SIDE, RIGHT)
        y = charts.usage_chart(pen, _SIDE, y + 28, width, usage, 62, small)
        for label, place in charts.COMPARED:
            figure, y = usage[place].kwh, y + 10.5
            pen.text(_SIDE, y, label, 8.5)
            pen.text(
                RIGHT, y, say("no bill") if figure is None else quantity(figure, used.unit), 8.5, align=Align.RIGHT
            )
        y += 4
    if bill.daily:
        heading(pen, say("Daily maximum demand, kW"), (), y, _SIDE, RIGHT)
        y = charts.demand_chart(pen, _SIDE, y + 28, width, bill.daily, bill.period, small)
    if page.message:
        heading(pen, say("A message for you"), (), y, _SIDE, RIGHT)
        size = 8.5
        while y + 24 + len(wrapped(page.message, size, width)) * size * 1.22 > STUB_TOP - 4 and size > 5:
            size -= 0.25
        pen.paragraph(_SIDE, y + 29, page.message, width, size)
