"""Fits a bill for several services into two columns: on one page at the largest type that will do, or else on more."""

from collections.abc import Sequence
from functools import partial
from itertools import accumulate, product

from edmond_desk.documents.bill_body import Block
from edmond_desk.documents.bill_sections import CLOSE, ROOMY, TIGHT, WIDE, Density, Piece, Strip, Typesetter, stacked
from edmond_desk.documents.pen import LEFT, RIGHT, Pen
from edmond_desk.ledger.issued import Page

Column = list[Piece]
_TOP_GAP, _FOOTER = 6, 12
_MOST_LINES = {ROOMY: 16, CLOSE: 25}
"""With more than these, a density is not worth trying."""
_MOST_PLACED = 4


def column_sheets(pen: Pen, page: Page, first_room: float, next_room: float) -> list[list[Block]]:
    """Notices head the right column, under the amount due."""
    first_room, next_room = first_room - _TOP_GAP, next_room - _TOP_GAP
    for density in (ROOMY, CLOSE, TIGHT):
        if len(page.bill.lines) <= _MOST_LINES.get(density, len(page.bill.lines)):
            notices, charges, extras = _pieces(pen, page, density)
            if columns := _balanced(notices, charges, extras, first_room, density.piece_gap):
                return [_sheet(columns, density)]
    if len(columns := _flowed(notices, [*charges, *extras], first_room, next_room, TIGHT.piece_gap, True)) <= 2:
        return [_sheet(columns, TIGHT)]
    notices, charges, extras = _pieces(pen, page, CLOSE)
    columns = _flowed(notices, [*charges, *extras], first_room - _FOOTER, next_room, CLOSE.piece_gap, False)
    return [_sheet(columns[first : first + 2], CLOSE) for first in range(0, len(columns), 2)]


def _pieces(pen: Pen, page: Page, density: Density) -> tuple[Column, Column, Column]:
    setter = Typesetter(pen, page, density)
    return setter.notices(), setter.charges(), setter.extras()


def _balanced(notices: Column, charges: Column, extras: Column, room: float, gap: float) -> list[Column]:
    """The most even two columns that split no section, or none if no such two fit."""
    above, heights, loose = ([piece.height + gap for piece in pieces] for pieces in (notices, charges, extras))
    whole = sum(above) + sum(heights) + sum(loose)
    lefts = (
        (sum(heights[:cut]) + sum(height for height, is_left in zip(loose, sides, strict=False) if is_left), cut, sides)
        for cut in range(1, len(charges) + 1)
        for sides in product((False, True), repeat=min(len(extras), _MOST_PLACED))
    )
    left, cut, sides = min(lefts, key=lambda way: max(way[0], whole - way[0]))
    if max(left, whole - left) - gap > room:
        return []
    on_left = [piece for piece, is_left in zip(extras, sides, strict=False) if is_left]
    return [[*charges[:cut], *on_left], [*notices, *charges[cut:], *(it for it in extras if it not in on_left)]]


def _flowed(
    notices: Column, pieces: Column, first_room: float, next_room: float, gap: float, fills: bool
) -> list[Column]:
    """Down one column after another. Unless it `fills` each, only a piece that is taller than a column is split."""
    columns: list[Column] = [[]]
    room, waiting = first_room, list(pieces)
    while waiting or notices:
        piece = waiting[0] if waiting else None
        if piece and (piece.height <= room or (not columns[-1] and not _strips_that_fit(piece.strips, room))):
            columns[-1].append(waiting.pop(0))
            room -= piece.height + gap
            continue
        may_split = piece and (fills or not columns[-1] or piece.height > next_room)
        if piece and piece.continued and may_split and (count := _strips_that_fit(piece.strips, room)):
            columns[-1].append(Piece(piece.strips[:count]))
            head, rest = piece.continued, piece.strips[count:]
            waiting[0] = Piece([stacked(head, rest[0]), *rest[1:]], head)
        columns.append([])
        room = first_room if len(columns) <= 2 else next_room
        waiting, notices = [*notices, *waiting], []
    return columns


def _strips_that_fit(strips: Sequence[Strip], room: float) -> int:
    return sum(height <= room for height in accumulate(strip.height for strip in strips[:-1]))


def _sheet(columns: Sequence[Column], density: Density) -> list[Block]:
    def draw(x: float, column: Column, top: float) -> None:
        top += _TOP_GAP
        for piece in column:
            for strip in piece.strips:
                strip.draw(x, top)
                top += strip.height
            top += density.piece_gap

    return [Block(0, partial(draw, x, column)) for x, column in zip((LEFT, RIGHT - WIDE), columns, strict=False)]
