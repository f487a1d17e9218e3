"""Draws on US Letter pages, measuring in points from the top left. Text is only ever text."""

import re
from bisect import bisect
from collections.abc import Callable, Hashable
from enum import StrEnum
from functools import lru_cache, partial
from io import BytesIO

from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

from edmond_desk.documents import fonts
from edmond_desk.documents.shaping import shaped
from edmond_desk.documents.typefaces import BOLD, REGULAR
from edmond_desk.values.language import Language
from edmond_desk.values.record import Record

WIDTH, HEIGHT = 612, 792
LEFT, RIGHT = 40, 572
BLACK, DARK, MID, PALE, WHITE = 0.0, 0.28, 0.62, 0.93, 1.0
_KEPT_TOGETHER = re.compile(r" [×/=−+] |(?<=[0-9]) (?=%|kW|kV)")
"""A sum, or a figure and its unit, is not broken across lines."""
_MOST_KEPT = 8192
"""Most of a bill's words are on every bill of a batch, most in the same place, so they are measured and set once."""


class Pdf(Record, frozen=True):
    """`piece_pages` is how many pages each bill, letter or report in it takes."""

    data: bytes
    piece_pages: tuple[int, ...]


class TextRun(Record, frozen=True):
    """Words that are already in the reader's language, placed from a block's top left."""

    x: float
    y: float
    text: str
    size: float
    shade: float = BLACK


class Align(StrEnum):
    LEFT = "left"
    RIGHT = "right"
    CENTER = "center"


@lru_cache(maxsize=_MOST_KEPT)
def width_of(text: str, size: float, bold: bool = False) -> float:
    if fonts.in_shipped_typeface(text):
        return 0.001 * size * sum(map(fonts.advances(bold).__getitem__, text))
    return sum(glyph.advance for glyph in shaped(text, bold)) * size / 1000


def wrapped(text: str, size: float, width: float, bold: bool = False) -> list[str]:
    """A word wider than the line is cut, so that nothing ever runs over."""
    if width_of(text, size, bold) <= width:
        return [text] if text else []
    return list(_broken(text, size, width, bold))


@lru_cache(maxsize=1024)
def _broken(text: str, size: float, width: float, bold: bool) -> tuple[str, ...]:
    lines, line = [], ""
    words = _KEPT_TOGETHER.sub(lambda found: found[0].replace(" ", "\0"), text).split(" ")
    if all(words) and fonts.in_shipped_typeface(text) and (whole := _between_words(words, size, width, bold)):
        return whole
    for word in words:
        word = word.replace("\0", " ")
        if line and width_of(f"{line} {word}", size, bold) > width:
            lines.append(line)
            line = ""
        line = f"{line} {word}" if line else word
        while width_of(line, size, bold) > width and len(line) > 1:
            cut = _letters_that_fit(line, size, width, bold)
            lines.append(line[:cut])
            line = line[cut:]
    return *lines, line


def _between_words(words: list[str], size: float, width: float, bold: bool) -> tuple[str, ...]:
    """The usual case, in which a line is as wide as its words. Empty if one of them must be cut."""
    scale, space = 0.001 * size, _advance(" ", bold)
    lines, first, taken = [], 0, -space
    for place, word in enumerate(words):
        taken += space + (own := _advance(word, bold))
        if scale * taken > width:
            if scale * own > width:
                return ()
            lines.append(words[first:place])
            first, taken = place, own
    return tuple([" ".join(line).replace("\0", " ") for line in (*lines, words[first:])])


@lru_cache(maxsize=_MOST_KEPT)
def _advance(word: str, bold: bool) -> float:
    return sum(map(fonts.advances(bold).__getitem__, word.replace("\0", " ")))


def _letters_that_fit(word: str, size: float, width: float, bold: bool) -> int:
    """At least one."""
    return max(bisect(range(1, len(word)), width, key=lambda end: width_of(word[:end], size, bold)), 1)


def _set_text(
    shipped: list[fonts.ShippedFont], outlines: fonts.OutlineFonts, text: str, size: float, bold: bool
) -> str:
    """The page's operators for that text at the origin."""
    if not fonts.in_shipped_typeface(text):
        return outlines.operators(shaped(text, bold), size)
    return shipped[bold].operators(text, size)


def _place_text(
    set_text: Callable[[str, float, bool], str],
    x: float,
    y: float,
    text: str,
    size: float,
    bold: bool,
    align: Align,
    shade: float,
    within: float,
) -> str:
    if within and (needed := width_of(text, size, bold)) > within:
        size *= within / needed
    if align is not Align.LEFT:
        x -= width_of(text, size, bold) / (1 if align is Align.RIGHT else 2)
    return f"q {shade} g 1 0 0 1 {x:.2f} {y:.2f} cm {set_text(text, size, bold)} Q"


def _set_runs(set_text: Callable[[str, float, bool], str], runs: tuple[TextRun, ...]) -> str:
    return " ".join(
        [f"q {run.shade} g 1 0 0 1 {run.x:.2f} {-run.y:.2f} cm {set_text(run.text, run.size, False)} Q" for run in runs]
    )


def keep_picture(canvas: Canvas, name: str, data: bytes) -> None:
    canvas.beginForm(name, 0, 0, 1, 1)
    canvas.drawImage(ImageReader(BytesIO(data)), 0, 0, 1, 1, mask="auto")
    canvas.endForm()


def _show_picture(canvas: Canvas, name: str, x: float, y: float, width: float, height: float) -> None:
    canvas.saveState()
    canvas.transform(width, 0, 0, height, x, y)
    canvas.doForm(name)
    canvas.restoreState()


def _frame(
    canvas: Canvas, area: tuple[float, float, float, float], fill: float | None, edge: float, radius: float
) -> None:
    canvas.setLineWidth(edge)
    canvas.setFillGray(fill or 0)
    draw = partial(canvas.roundRect, radius=radius) if radius else canvas.rect
    draw(*area, stroke=int(edge > 0), fill=int(fill is not None))


class Pen:
    def __init__(
        self, title: str, author: str, sideways: bool = False, size: tuple[float, float] = (WIDTH, HEIGHT)
    ) -> None:
        fonts.load()
        self._file = BytesIO()
        width, self._height = size[::-1] if sideways else size
        # Invariant, so that one record always gives the same bytes.
        self.canvas = Canvas(self._file, pagesize=(width, self._height), invariant=True, initialFontName=REGULAR)  # type: ignore[arg-type]
        self.canvas.setTitle(title)
        self.canvas.setAuthor(author)
        self.canvas.setCreator("Edmond Desk")
        self.canvas.setViewerPreference("PrintScaling", "None")
        self._add: Callable[[str], None] = self.canvas.addLiteral
        self.pages = 0
        self.language = Language()
        """Of the bill or paper being drawn. `text` and `paragraph` word a message in it."""
        self._outlines = fonts.OutlineFonts()
        shipped = [fonts.ShippedFont(self.canvas, name) for name in (REGULAR, BOLD)]
        set_text = lru_cache(maxsize=_MOST_KEPT)(partial(_set_text, shipped, self._outlines))
        self._place = lru_cache(maxsize=_MOST_KEPT)(partial(_place_text, set_text))
        self._set_runs = lru_cache(maxsize=_MOST_KEPT)(partial(_set_runs, set_text))
        self._pictures: dict[bytes, tuple[str, int, int]] = {}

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
        """`y` is the baseline. The type shrinks to stay `within` a width."""
        if text := self.language.word(text):
            self._add(self._place(x, self._height - y, text, size, bold, align, shade, within))

    def texts(self, runs: tuple[TextRun, ...], x: float, top: float) -> None:
        """A block of text that may come again, anywhere on any page, and is set only once."""
        self._add(f"q 1 0 0 1 {x:.2f} {self._height - top:.2f} cm {self._set_runs(runs)} Q")

    def paragraph(
        self, x: float, y: float, text: str, width: float, size: float = 9, *, bold: bool = False, shade: float = BLACK
    ) -> float:
        """Returns the baseline of the line after."""
        for line in wrapped(self.language.word(text), size, width, bold):
            self.text(x, y, line, size, bold=bold, shade=shade)
            y += size * 1.22
        return y

    def rule(
        self, x: float, y: float, to_x: float, weight: float = 0.5, shade: float = BLACK, dash: bool = False
    ) -> None:
        self.stroke(x, y, to_x, y, weight, shade, dash)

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
        path = f"{x:.2f} {self._height - y:.2f} m {to_x:.2f} {self._height - to_y:.2f} l"
        pattern = "[3 2] 0 d " if dash else ""
        self._add(f"q {weight} w {shade:.2f} G {pattern}{path} S Q")

    def box(
        self,
        x: float,
        y: float,
        width: float,
        height: float,
        fill: float | None = None,
        edge: float = 0,
        radius: float = 0,
    ) -> None:
        y = self._height - y - height
        if radius or edge:
            self._on_canvas(_frame, (x, y, width, height), fill, edge, radius)
        elif fill is not None:
            self._add(f"q {fill} g {x:.2f} {y:.2f} {width:.2f} {height:.2f} re f Q")

    def image(self, data: bytes, x: float, y: float, most_width: float, most_height: float) -> float:
        """Returns the width that it took."""
        if data not in self._pictures:  # Decoded once, however many pages show it.
            self._keep_picture(name := self._picture_name(data), data)
            self._pictures[data] = (name, *ImageReader(BytesIO(data)).getSize())
        name, width, height = self._pictures[data]
        scale = min(most_width / width, most_height / height)
        self._on_canvas(_show_picture, name, x, self._height - y - height * scale, width * scale, height * scale)
        return float(width * scale)

    def _picture_name(self, data: bytes) -> str:
        return f"picture{len(self._pictures)}"

    def _keep_picture(self, name: str, data: bytes) -> None:
        keep_picture(self.canvas, name, data)

    def _on_canvas(self, draw: Callable[..., object], *arguments: Hashable) -> None:
        draw(self.canvas, *arguments)

    def barcode(self, value: str, x: float, y: float, bar_width: float, height: float) -> float:
        """Returns the width that it took."""
        from reportlab.graphics.barcode.code128 import Code128  # Slow to import, and most papers have none.

        self.canvas.setFillGray(BLACK)
        barcode = Code128(value, barWidth=bar_width, barHeight=height, quiet=False)
        barcode.drawOn(self.canvas, x, self._height - y - height)
        return float(barcode.width)

    def shared(self, draw: Callable[..., object], *arguments: Hashable) -> None:
        """Calls `draw` with this pen and the arguments, which alone decide what it draws. A batch does that once."""
        draw(self, *arguments)

    def end_page(self) -> None:
        self.canvas.showPage()
        self.pages += 1

    def finish(self) -> bytes:
        document = self.canvas._doc  # type: ignore[attr-defined]
        fonts.embed_outlines(document, self._outlines.name, self._outlines.glyphs)
        self.canvas.save()
        return self._file.getvalue()
