"""The stub at the foot of a bill: what to pay, where to send it, and the scan line."""

from collections.abc import Sequence

from edmond_desk.documents.bill_words import WORDS
from edmond_desk.documents.pen import RIGHT, Align, Pen, width_of
from edmond_desk.documents.stub import CELL, STUB_TOP, draw_cells, draw_payee, draw_scan_line, draw_stub_head
from edmond_desk.ledger.amounts_due import AmountDue, amounts_due, disconnection_notice, is_paid_by_draft
from edmond_desk.ledger.issued import Page
from edmond_desk.values import words
from edmond_desk.values.figures import money
from edmond_desk.values.messages import joined, say


def draw_amounts(pen: Pen, amounts: Sequence[AmountDue], left: float, right: float, top: float, height: float) -> None:
    step = min(height / len(amounts), 14)
    size = min(step - 1.5, 9.5)
    for index, part in enumerate(amounts):
        y, figure = top + step * (index + 0.5) + size * 0.35, money(part.amount)
        room = right - left - width_of(figure, size, bold=True) - 5
        pen.text(left, y, part.label, size, bold=part.is_past_due, within=room)
        pen.text(right, y, figure, size, bold=True, align=Align.RIGHT)


def account_and_month(page: Page) -> str:
    return joined((say("Account {account}", account=page.account), page.bill.revenue_month.label), " · ")


def draw_stub(pen: Pen, page: Page) -> None:
    if not page.scan_line:
        return
    is_owed, wording = page.summary.amount_due > 0 and not is_paid_by_draft(page), WORDS[page.edition]
    draw_stub_head(
        pen,
        wording.tear_off if is_owed else say("Keep for your records"),
        page.marking,
        page.mail_to,
        account_and_month(page),
    )
    if is_owed:
        draw_payee(pen, joined((wording.pay_to, page.utility.name)), page.utility)
    if parts := amounts_due(page):
        _draw_parts(pen, page, parts)
    else:
        draw_cells(pen, _cells(page))
    draw_scan_line(pen, page.scan_line)


def _cells(page: Page) -> list[tuple[str, str]]:
    due = page.summary.amount_due
    if due <= 0:
        return [
            (say("Credit balance") if due else say("Amount due"), money(abs(due))),
            (say("No payment is needed"), say("Do not pay")),
        ]
    when = words.day(page.due_on) if page.due_on else ""
    if is_paid_by_draft(page):
        return [(say("Draft on {day}", day=when), money(due)), (say("By bank draft"), say("Do not pay"))]
    if page.bank_draft:
        drafted = page.bank_draft.amount
        to_pay = say("Due {day}", day=when), money(due - drafted)
        return [to_pay, (say("By bank draft"), money(drafted)), (say("Amount enclosed"), "$")]
    cells: list[tuple[str, str]] = [(say("Due {day}", day=when), money(due))]
    if page.late_amount:
        cells.append((say("After {day}", day=when), money(page.late_amount)))
    return [*cells, (say("Amount enclosed"), "$")]


def _draw_parts(pen: Pen, page: Page, parts: Sequence[AmountDue]) -> None:
    left, cell = RIGHT - 3 * CELL - 10, 70
    pen.box(left, STUB_TOP + 22, RIGHT - 2 * cell - left, 40, None, 0.6)
    draw_amounts(pen, parts, left + 6, RIGHT - 2 * cell - 6, STUB_TOP + 28 - len(parts), 28 + 2 * len(parts))
    draw_cells(pen, ((say("Total due"), money(page.summary.amount_due)), (say("Amount enclosed"), "$")), cell)
    pen.text(RIGHT, STUB_TOP + 72, disconnection_notice(page), 8, bold=True, align=Align.RIGHT, within=RIGHT - left)
