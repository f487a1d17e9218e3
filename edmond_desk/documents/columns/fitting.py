"""Fits a bill for several services into two columns: on one page at the largest type that will do, or else on more."""

from collections.abc import Sequence
from functools import partial
from itertools import accumulate, product

from edmond_desk.documents.bill_body import Block
from edmond_desk.documents.columns.passages import (
    CLOSE,
    ROOMY,
    TIGHT,
    WIDE,
    Density,
    Passage,
    Strip,
    Typesetter,
    stacked,
)
from edmond_desk.documents.pen import LEFT, RIGHT, Pen
from edmond_desk.ledger.issued import Page

Column = list[Passage]
_TOP_GAP, _FOOTER = 6, 12
_MOST_LINES = {ROOMY: 20, CLOSE: 32}
"""With more than these, counting a notice as three, a density is not worth trying."""
_MOST_PLACED = 4


def column_sheets(pen: Pen, page: Page, first_room: float, next_room: float) -> list[list[Block]]:
    """Notices head the right column, under the amount due."""
    first_room, next_room = first_room - _TOP_GAP, next_room - _TOP_GAP
    lines = len(page.bill.lines) + 3 * len(page.banners)
    for density in (ROOMY, CLOSE, TIGHT):
        if lines <= _MOST_LINES.get(density, lines):
            notices, charges, extras = _passages(pen, page, density)
            if columns := _balanced(notices, charges, extras, first_room, density.passage_gap):
                return [_sheet(columns, density)]
    if len(columns := _flowed(notices, [*charges, *extras], first_room, next_room, TIGHT.passage_gap, True)) <= 2:
        return [_sheet(columns, TIGHT)]
    notices, charges, extras = _passages(pen, page, CLOSE)
    columns = _flowed(notices, [*charges, *extras], first_room - _FOOTER, next_room, CLOSE.passage_gap, False)
    return [_sheet(columns[first : first + 2], CLOSE) for first in range(0, len(columns), 2)]


def _passages(pen: Pen, page: Page, density: Density) -> tuple[Column, Column, Column]:
    setter = Typesetter(pen, page, density)
    return setter.notices(), setter.charges(), setter.extras()


def _balanced(notices: Column, charges: Column, extras: Column, room: float, gap: float) -> list[Column]:
    """The most even two columns that split no section, or none if no such two fit."""
    above, heights, loose = ([passage.height + gap for passage in passages] for passages in (notices, charges, extras))
    whole = sum(above) + sum(heights) + sum(loose)
    lefts = (
        (sum(heights[:cut]) + sum(height for height, is_left in zip(loose, sides, strict=False) if is_left), cut, sides)
        for cut in range(1, len(charges) + 1)
        for sides in product((False, True), repeat=min(len(extras), _MOST_PLACED))
    )
    left, cut, sides = min(lefts, key=lambda way: max(way[0], whole - way[0]))
    if max(left, whole - left) - gap > room:
        return []
    on_left = [passage for passage, is_left in zip(extras, sides, strict=False) if is_left]
    return [[*charges[:cut], *on_left], [*notices, *charges[cut:], *(it for it in extras if it not in on_left)]]


def _flowed(
    notices: Column, passages: Column, first_room: float, next_room: float, gap: float, fills: bool
) -> list[Column]:
    """Down one column after another. Unless it `fills` each, only a passage that is taller than a column is split."""
    columns: list[Column] = [[]]
    room, waiting = first_room, list(passages)
    while waiting or notices:
        passage = waiting[0] if waiting else None
        if passage and (passage.height <= room or (not columns[-1] and not _strips_that_fit(passage.strips, room))):
            columns[-1].append(waiting.pop(0))
            room -= passage.height + gap
            continue
        may_split = passage and (fills or not columns[-1] or passage.height > next_room)
        if passage and passage.continued and may_split and (count := _strips_that_fit(passage.strips, room)):
            columns[-1].append(Passage(passage.strips[:count]))
            head, rest = passage.continued, passage.strips[count:]
            waiting[0] = Passage([stacked(head, rest[0]), *rest[1:]], head)
        columns.append([])
        room = first_room if len(columns) <= 2 else next_room
        waiting, notices = [*notices, *waiting], []
    return columns


def _strips_that_fit(strips: Sequence[Strip], room: float) -> int:
    return sum(height <= room for height in accumulate(strip.height for strip in strips[:-1]))


def _sheet(columns: Sequence[Column], density: Density) -> list[Block]:
    def draw(x: float, column: Column, top: float) -> None:
        top += _TOP_GAP
        for passage in column:
            for strip in passage.strips:
                strip.draw(x, top)
                top += strip.height
            top += density.passage_gap

    return [Block(0, partial(draw, x, column)) for x, column in zip((LEFT, RIGHT - WIDE), columns, strict=False)]
