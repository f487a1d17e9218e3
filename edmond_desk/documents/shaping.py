"""Sets a line that has letters of other scripts: each in a font that has it, joined and ordered as its script asks."""

import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache
from itertools import groupby
from typing import Any

import uharfbuzz

from edmond_desk.documents.typefaces import font_for, is_invisible
from edmond_desk.values.record import Record


class Glyph(Record, frozen=True):
    """A letter with its marks, or a ligature. It measures 1,000 units to the type size."""

    text: str
    advance: int
    outline: str
    """PDF path operators."""


class _Run(Record, frozen=True):
    text: str
    font: Any
    direction: str


@lru_cache(maxsize=1024)
def shaped(text: str, bold: bool) -> tuple[Glyph, ...]:
    """From left to right, as they stand on the page."""
    return tuple(glyph for run in _runs(unicodedata.normalize("NFC", text), bold) for glyph in _glyphs(run))


_PHRASE = re.compile(r"(r(?:[rn]|\([rn ]*\)|[ -](?=[rn -]*(?:r|\([rn ]*r[rn ]*\))))*)")
"""In a line spelled by `_class_of`: right-to-left words, with the spaces, numbers and brackets among them."""


def _class_of(letter: str) -> str:
    kind = unicodedata.bidirectional(letter)
    if kind in ("R", "AL"):
        return "r"
    if kind in ("EN", "AN"):
        return "n"
    if letter in " ()":
        return letter
    return "l" if kind == "L" or letter == "·" else "-"


def _runs(text: str, bold: bool) -> Iterator[_Run]:
    """Our lines are English, so each right-to-left name is turned by itself.

    Unicode's own ordering would pull a house or account number that follows the name over to its other side.
    """
    letters: list[str] = []
    for letter in text:
        if letters and (is_invisible(letter) or (unicodedata.category(letter)[0] == "M" and font_for(letter))):
            letters[-1] += letter
        elif not is_invisible(letter):
            letters.append(letter if font_for(letter) else " " if letter.isspace() else "?")
    start = 0
    for place, piece in enumerate(_PHRASE.split("".join(_class_of(letter[0]) for letter in letters))):
        is_turned = place % 2 == 1
        styled = [
            (letter, font_for(letter[0], bold), "rtl" if is_turned and kind != "n" else "ltr")
            for letter, kind in zip(letters[start : start + len(piece)], piece, strict=True)
        ]
        runs = [
            _Run("".join(letter for letter, *_ in group), font, direction)
            for (font, direction), group in groupby(styled, key=lambda styled_letter: styled_letter[1:])
        ]
        yield from reversed(runs) if is_turned else runs
        start += len(piece)


def _glyphs(run: _Run) -> Iterator[Glyph]:
    buffer = uharfbuzz.Buffer()
    buffer.add_codepoints([ord(letter) for letter in run.text])
    buffer.direction = run.direction
    buffer.language = "zh"  # Or a font for all of East Asia may draw Japanese forms. Other scripts ignore it.
    buffer.guess_segment_properties()
    uharfbuzz.shape(run.font, buffer)
    starts = sorted({info.cluster for info in buffer.glyph_infos})
    ends = dict(zip(starts, [*starts[1:], len(run.text)], strict=True))
    placed = zip(buffer.glyph_infos, buffer.glyph_positions, strict=True)
    for start, parts in groupby(placed, key=lambda pair: pair[0].cluster):
        outlines, advance = [], 0
        for info, position in parts:
            outlines.append(_outline(run.font, info.codepoint, (advance + position.x_offset, position.y_offset)))
            advance += position.x_advance
        yield Glyph(run.text[start : ends[start]], advance, " ".join(outlines).strip())


_Point = tuple[float, float]


@lru_cache(maxsize=4096)
def _outline(font: Any, glyph_id: int, origin: _Point) -> str:
    font.draw_glyph_with_pen(glyph_id, pen := _PathPen(origin))
    return " ".join(pen.operators)


class _PathPen:
    """The pen that HarfBuzz draws with."""

    def __init__(self, origin: _Point) -> None:
        self.operators: list[str] = []
        self._origin = origin
        self._last: _Point = (0, 0)

    def _add(self, operator: str, *points: _Point) -> None:
        left, bottom = self._origin
        self.operators += [*(f"{x + left:.0f} {y + bottom:.0f}" for x, y in points), operator]
        self._last = points[-1]

    def moveTo(self, point: _Point) -> None:
        self._add("m", point)

    def lineTo(self, point: _Point) -> None:
        self._add("l", point)

    def curveTo(self, *points: _Point) -> None:
        self._add("c", *points)

    def qCurveTo(self, control: _Point, end: _Point) -> None:
        """PDF has only cubic curves, whose controls lie two thirds of the way to a quadratic's."""
        first, second = (((x + 2 * control[0]) / 3, (y + 2 * control[1]) / 3) for x, y in (self._last, end))
        self._add("c", first, second, end)

    def closePath(self) -> None:
        self.operators.append("h")
