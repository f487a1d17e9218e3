"""The middle of a bill, as blocks that flow down a column and onto another page if they must."""

import re
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from functools import partial

from edmond_desk.documents.bill_words import WORDS
from edmond_desk.documents.pen import BLACK, DARK, LEFT, MID, PALE, Align, Pen, width_of, wrapped
from edmond_desk.ledger.amounts_due import bank_draft_notice, is_paid_by_draft, older_debt_notice
from edmond_desk.ledger.issued import BillKind, Page
from edmond_desk.metering.registers import RegisterUse, combined, dial_text
from edmond_desk.rating.bill import Line, Panel
from edmond_desk.values import words
from edmond_desk.values.figures import money, number, quantity
from edmond_desk.values.measures import measure
from edmond_desk.values.messages import joined, say, say_as
from edmond_desk.values.period import Period
from edmond_desk.values.record import Record

COLUMN_RIGHT = 392
_SMALL, _SMALL_LEADING = 7.3, 8.6
_METER_COLUMNS = (222, 272, 316, COLUMN_RIGHT)
_QUANTITY, _RATE = 250, 330


class Block(Record, frozen=True):
    """`draw` takes the block's top. A heading stays with the block after it."""

    height: float
    draw: Callable[[float], None]
    heading: bool = False


def heading(
    pen: Pen,
    title: str,
    columns: tuple[tuple[float, str], ...],
    top: float,
    x: float = LEFT,
    right: float = COLUMN_RIGHT,
) -> None:
    pen.shared(_heading, title, columns, top, x, right)


def _heading(pen: Pen, title: str, columns: tuple[tuple[float, str], ...], top: float, x: float, right: float) -> None:
    pen.text(x, top + 14, title, 10, bold=True, within=right - x)
    for edge, name in columns:
        pen.text(edge, top + 14, name, 7.5, align=Align.RIGHT, shade=DARK)
    pen.rule(x, top + 18, right, 0.8)


def blocks_of(pen: Pen, page: Page, roomy: bool) -> list[Block]:
    """`roomy` sets the charges larger and further apart, for a bill that has the space."""
    panels = (panel for panel in page.bill.panels if not panel.repeats_meter)
    return [
        *(_banner(pen, *banner) for banner in banners_of(page)),
        *_meters(pen, page),
        *_charges(pen, page, roomy),
        *(block for panel in panels for block in _panel(pen, panel)),
    ]


def banners_of(page: Page) -> list[tuple[str, str]]:
    banners = [WORDS[page.edition].canceled, *page.banners] if page.is_canceled else list(page.banners)
    if page.bank_draft and not page.is_canceled:
        banners.insert(0, (say("BANK DRAFT") if is_paid_by_draft(page) else "", bank_draft_notice(page)))
    if page.older_debt and not is_paid_by_draft(page):
        banners.append((say("PAST DUE") if page.older_debt.past_due else "", older_debt_notice(page)))
    return banners


def _banner(pen: Pen, word: str, says: str) -> Block:
    word, says = map(pen.language.word, (word, says))
    x = LEFT + 8 + (width_of(word, 22, bold=True) + 12 if word else 0)
    lines = wrapped(says, 8.5, COLUMN_RIGHT - x - 6)
    height = max(len(lines) * 10.4 + 8, 30 if word else 0)

    def draw(top: float) -> None:
        pen.box(LEFT, top + 4, COLUMN_RIGHT - LEFT, height, PALE, 1.2 if word else 0, radius=3)
        pen.text(LEFT + 8, top + height / 2 + 11.3, word, 22, bold=True)
        pen.paragraph(x, top + (height - len(lines) * 10.4) / 2 + 12, says, COLUMN_RIGHT - x - 6, 8.5)

    return Block(height + 4, draw)


def _register_label(use: RegisterUse, period: Period) -> str:
    parts = [words.capital(measure(use.measure).label)]
    if use.part and use.part.start == period.start:
        parts.append(say("to {day}", day=words.short_day(use.part.end)))
    elif use.part:
        parts.append(say("from {day}", day=words.short_day(use.part.start)))
    if use.rollover:
        parts.append(say("rolled over"))
    if use.estimated:
        parts.append(say("estimated"))
    return joined(parts, ", ")


def meter_rows(
    page: Page, registers: Sequence[RegisterUse], others: Sequence[tuple[str, Decimal]], period: Period
) -> list[tuple[str, ...]]:
    """The meter, what it measures, and a cell under each of `meter_titles`."""
    rows: list[tuple[str, ...]] = [
        (
            use.meter,
            _register_label(use, period),
            "" if use.previous is None else dial_text(use.previous, use.dials),
            dial_text(use.present, use.dials, use.measure),
            f"× {number(use.multiplier)}",
            quantity(use.usage, measure(use.measure).unit),
        )
        for use in registers
    ]
    wording = WORDS[page.edition]
    exchanged = dict.fromkeys(use.measure for use in registers if use.part)
    for name, found in ((name, measure(name)) for name in exchanged):
        what = joined(
            (words.capital(found.label), wording.higher_of_meters if found.is_demand else wording.sum_of_meters), ", "
        )
        rows.append((wording.meters_together, what, "", "", "", quantity(combined(registers, name), found.unit)))
    rows += [
        (page.other_source, words.capital(measure(name).label), "", "", "", quantity(value, measure(name).unit))
        for name, value in others
    ]
    return rows


def meter_titles(registers: Sequence[RegisterUse]) -> tuple[str, ...]:
    return *((say("Previous"), say("Present"), say("Multiplier")) if registers else ("", "", "")), say("Usage")


def _meters(pen: Pen, page: Page) -> Iterator[Block]:
    if not (rows := meter_rows(page, page.registers, page.other_usage, page.bill.period)):
        return
    titles, wording = meter_titles(page.registers), WORDS[page.edition]
    yield Block(20, partial(heading, pen, wording.meter, tuple(zip(_METER_COLUMNS, titles, strict=True))), heading=True)

    def draw(row: tuple[str, ...], first_of_meter: bool, top: float) -> None:
        pen.text(LEFT, top + 9, row[0] if first_of_meter else "", 8.5, within=52)
        pen.text(LEFT + 56, top + 9, row[1], 8.5, within=88 if row[2] else 130)
        for edge, cell, room in zip(_METER_COLUMNS, row[2:], (36, 46, 40, 72), strict=True):
            pen.text(edge, top + 9, cell, 8.5, align=Align.RIGHT, within=room)

    for index, row in enumerate(rows):
        yield Block(11, partial(draw, row, index == 0 or rows[index - 1][0] != row[0]))


def total_label(page: Page) -> str:
    return say("This statement") if page.kind == BillKind.PURCHASE else WORDS[page.edition].charges


def _as_issued(pen: Pen, page: Page, figure: str) -> str:
    worded = pen.language.word(figure)
    return re.sub(r"(?<=[0-9])%", WORDS[page.edition].percent_sign, worded) if "%" in worded else worded


def _charges(pen: Pen, page: Page, roomy: bool) -> Iterator[Block]:
    title = say("Purchases") if page.kind == BillKind.PURCHASE else say("Your charges")
    columns = ((_QUANTITY, say("Quantity")), (_RATE, say_as("price", "Rate")), (COLUMN_RIGHT, say("Amount")))
    small, leading, gap = (8.3, 10.2, 6) if roomy else (_SMALL, _SMALL_LEADING, 0)
    yield Block(gap, lambda top: None)
    yield Block(20, partial(heading, pen, title, columns), heading=True)

    def draw(line: Line, how_many: str, label: list[str], working: list[str], top: float) -> None:
        y = top + 10 + gap / 2
        pen.text(_QUANTITY, y, how_many, 9, align=Align.RIGHT, within=76)
        rate = f"× {_as_issued(pen, page, line.rate_text)}"
        pen.text(_RATE, y, rate, 9, align=Align.RIGHT, within=_RATE - _QUANTITY - 4)
        pen.text(COLUMN_RIGHT, y, f"= {money(line.amount)}", 9, align=Align.RIGHT, within=COLUMN_RIGHT - _RATE - 4)
        for index, text in enumerate(label):
            pen.text(LEFT, y + 10.5 * index, text, 9, bold=True)
        y += 10.5 * (len(label) - 1) + 0.6
        for index, text in enumerate(working, 1):
            pen.text(LEFT, y + leading * index, text, small, shade=DARK)

    for line in page.bill.lines:
        how_many = _as_issued(pen, page, line.quantity_text)
        room = _QUANTITY - LEFT - min(width_of(how_many, 9), 76) - 8
        label = wrapped(line.label, 9, room, bold=True)
        working = wrapped(f"{' '.join(line.working)} [{line.cite}]", small, COLUMN_RIGHT - LEFT)
        yield Block(
            2.4 + gap + 10.5 * len(label) + leading * len(working), partial(draw, line, how_many, label, working)
        )

    def draw_total(top: float) -> None:
        pen.rule(LEFT, top + 3, COLUMN_RIGHT, 0.8)
        pen.text(LEFT, top + 15, total_label(page), 10, bold=True)
        pen.text(COLUMN_RIGHT, top + 15, money(page.bill.total), 10, bold=True, align=Align.RIGHT)

    yield Block(19, draw_total)


def _panel(pen: Pen, panel: Panel) -> Iterator[Block]:
    """A panel is one block, so that it is never split across pages."""
    figures = max(len(row) for row in panel.rows) - 1
    edges = [COLUMN_RIGHT - 68 * index for index in reversed(range(figures))]
    remark = wrapped(panel.remark, _SMALL, COLUMN_RIGHT - LEFT)

    def draw(top: float) -> None:
        heading(pen, panel.title, tuple(zip(edges, panel.headings[1:], strict=False)), top)
        y = top + 18
        for index, (label, *cells) in enumerate(panel.rows):
            y += 11
            bold = panel.totalled and index == len(panel.rows) - 1
            if bold:
                pen.rule(LEFT, y - 8.3, COLUMN_RIGHT, 0.3, MID)
            pen.text(LEFT, y, label, 8.5, bold=bold, within=edges[0] - LEFT - 74)
            for edge, cell in zip(edges, cells, strict=False):
                pen.text(edge, y, cell, 8.5, bold=bold, align=Align.RIGHT, shade=BLACK, within=66)
        for index, text in enumerate(remark, 1):
            pen.text(LEFT, y + 1.5 + _SMALL_LEADING * index, text, _SMALL, shade=DARK)

    yield Block(22 + 11 * len(panel.rows) + _SMALL_LEADING * len(remark), draw)
