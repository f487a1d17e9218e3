"""Draws part of a batch, in any process, as finished pages that `batch_pdf` binds.

They look as they do from an ordinary pen, whose bytes may never change. This one is about twice as fast.
"""

import zlib
from collections.abc import Callable, Hashable
from functools import cache, lru_cache
from hashlib import sha256
from typing import Any

from reportlab.graphics.barcode.code128 import Code128

from edmond_desk.documents import fonts
from edmond_desk.documents.pen import BLACK, HEIGHT, Align, Pen, TextRun, width_of
from edmond_desk.documents.shaping import Glyph, shaped
from edmond_desk.values.language import ENGLISH
from edmond_desk.values.record import Record

_SYMBOL = 6
"""The bars and spaces of one character of a barcode."""


class DrawnPages(Record, frozen=True):
    """`contents` are compressed. The rest is what they need of the PDF that they go in."""

    contents: list[bytes]
    has_rare_letters: bool
    outline_name: str
    glyphs: list[Glyph]
    pictures: dict[str, bytes]


class BatchPen(Pen):
    def __init__(self, place: int) -> None:
        """`place` tells this part's fonts from those of the others."""
        super().__init__("", "")
        self._operators: list[str] = []
        self._add = self._operators.append
        self._contents: list[bytes] = []
        self._outlines = fonts.OutlineFonts(f"Outline{place}-")
        self._has_rare_letters = False
        self._placed: dict[Hashable, str] = {}
        self._set_runs = lru_cache(maxsize=None)(self._runs)
        self._codes = fonts.fixed_codes()

    def text(
        self,
        x: float,
        y: float,
        text: str,
        size: float = 9,
        *,
        bold: bool = False,
        align: Align = Align.LEFT,
        shade: float = BLACK,
        within: float = 0,
    ) -> None:
        if self.language.code != ENGLISH:
            text = self.language.word(text)
        operators = self._placed.get(key := (x, y, text, size, bold, align, shade, within))
        if operators is None:
            if text and (within or align is not _LEFT):
                needed = width_of(text, size, bold)
                if within and needed > within:
                    size *= within / needed
                    needed = width_of(text, size, bold)
                x -= 0 if align is _LEFT else needed / (1 if align is _RIGHT else 2)
            operators = self._placed[key] = self._shown(x, HEIGHT - y, text, size, bold, shade)
        self._add(operators)

    def _runs(self, runs: tuple[TextRun, ...]) -> str:
        return " ".join([self._shown(run.x, -run.y, run.text, run.size, False, run.shade) for run in runs])

    def _shown(self, x: float, y: float, text: str, size: float, bold: bool, shade: float) -> str:
        if not text:
            return ""
        codes = self._codes[bold]
        if (string := codes.common(text)) is not None:
            return f"{_opening(codes.font, size, shade)}{x:.2f} {y:.2f} Td({string})Tj ET"
        if not fonts.in_shipped_typeface(text):
            return f"q {shade} g 1 0 0 1 {x:.2f} {y:.2f} cm {self._outlines.operators(shaped(text, bold), size)} Q"
        self._has_rare_letters = True
        return f"BT {shade} g {x:.2f} {y:.2f} Td {codes.any(text, size)} ET"

    def stroke(
        self,
        x: float,
        y: float,
        to_x: float,
        to_y: float,
        weight: float = 0.5,
        shade: float = BLACK,
        dash: bool = False,
    ) -> None:
        if (operators := self._placed.get(key := (x, y, to_x, to_y, weight, shade, dash))) is None:
            super().stroke(*key)
            self._placed[key] = self._operators[-1]
        else:
            self._add(operators)

    def shared(self, draw: Callable[..., object], *arguments: Hashable) -> None:
        if self.language.code != ENGLISH:  # Each bill brings its own wording.
            draw(self, *arguments)
        elif (operators := self._placed.get((draw, arguments))) is not None:
            self._add(operators)
        else:
            first = len(self._operators)
            draw(self, *arguments)
            self._placed[draw, arguments] = "\n".join(self._operators[first:])

    def _on_canvas(self, draw: Callable[..., object], *arguments: Hashable) -> None:
        if (operators := self._placed.get((draw, arguments))) is None:
            code: list[str] = self.canvas._code  # type: ignore[attr-defined]
            draw(self.canvas, *arguments)
            operators = self._placed[draw, arguments] = " ".join(code)
            code.clear()
        self._add(operators)

    def _picture_name(self, data: bytes) -> str:
        return f"picture{sha256(data).hexdigest()[:16]}"

    def _keep_picture(self, name: str, data: bytes) -> None:
        """That is left to whoever binds the pages."""

    def barcode(self, value: str, x: float, y: float, bar_width: float, height: float) -> float:
        code: Any = Code128(value)
        code.validate()
        code.encode()
        pattern = code.decompose()
        symbols = [_symbol(pattern[first : first + _SYMBOL]) for first in range(0, len(pattern), _SYMBOL)]
        bars = "".join([operators for operators, _ in symbols])
        self._add(f"q 0 g {bar_width} 0 0 {height} {x} {HEIGHT - y - height} cm {bars}Q")
        return bar_width * sum([modules for _, modules in symbols])

    def end_page(self) -> None:
        # The fastest level, since the usual one takes twice as long and saves a seventh.
        self._contents.append(zlib.compress("\n".join(self._operators).encode("latin-1"), 1))
        self._operators.clear()
        self.pages += 1

    def drawn(self) -> DrawnPages:
        pictures = {name: data for data, (name, *_) in self._pictures.items()}
        return DrawnPages(self._contents, self._has_rare_letters, self._outlines.name, self._outlines.glyphs, pictures)


_LEFT, _RIGHT = Align.LEFT, Align.RIGHT


@lru_cache(maxsize=1024)
def _opening(font: str, size: float, shade: float) -> str:
    return f"BT {shade:g} g{font}+0 {size:.7g} Tf "


@cache
def _symbol(pattern: str) -> tuple[str, int]:
    """Its bars and a move past them, and its width. A letter counts the modules of a bar, or in lower case a space."""
    bars, modules = [], 0
    for letter in pattern:
        wide = ord(letter.lower()) - ord("a") + 1
        if letter.isupper():
            bars.append(f"{modules} 0 {wide} 1 re f ")
        modules += wide
    return f"{''.join(bars)}1 0 0 1 {modules} 0 cm ", modules
