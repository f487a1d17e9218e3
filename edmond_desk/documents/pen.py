"""Draws on US Letter pages, measuring in points from the top left. Text is only ever text."""

import re
from io import BytesIO
from typing import Literal

from reportlab.lib.utils import ImageReader
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.pdfgen.canvas import Canvas

from edmond_desk.documents import fonts
from edmond_desk.documents.fonts import BOLD, REGULAR, printable

WIDTH, HEIGHT = 612, 792
LEFT, RIGHT = 40, 572
BLACK, DARK, MID, PALE, WHITE = 0.0, 0.28, 0.62, 0.93, 1.0
_KEPT_TOGETHER = re.compile(r" [×/=−+] |(?<=[0-9]) (?=%|kW|kV)")
"""A sum, or a figure and its unit, is not broken across lines."""
Align = Literal["left", "right", "center"]


def width_of(text: str, size: float, bold: bool = False) -> float:
    return float(stringWidth(printable(text), BOLD if bold else REGULAR, size))


def wrapped(text: str, size: float, width: float, bold: bool = False) -> list[str]:
    """A word wider than the line is cut, so that nothing ever runs over."""
    if width_of(text, size, bold) <= width:
        return [text] if text else []
    lines, line = [], ""
    for word in _KEPT_TOGETHER.sub(lambda found: found[0].replace(" ", "\0"), text).split(" "):
        word = word.replace("\0", " ")
        if line and width_of(f"{line} {word}", size, bold) > width:
            lines.append(line)
            line = ""
        line = f"{line} {word}" if line else word
        while width_of(line, size, bold) > width and len(line) > 1:
            cut = next(
                end for end in range(len(line) - 1, 0, -1) if end == 1 or width_of(line[:end], size, bold) <= width
            )
            lines.append(line[:cut])
            line = line[cut:]
    return [*lines, line]


class Pen:
    def __init__(self, title: str, author: str, sideways: bool = False) -> None:
        fonts.load()
        self._file = BytesIO()
        width, self._height = (HEIGHT, WIDTH) if sideways else (WIDTH, HEIGHT)
        # Invariant, so that one record always gives the same bytes.
        self.canvas = Canvas(self._file, pagesize=(width, self._height), invariant=True, initialFontName=REGULAR)  # type: ignore[arg-type]
        self.canvas.setTitle(title)
        self.canvas.setAuthor(author)
        self.canvas.setCreator("Edmond Desk")
        self.canvas.setViewerPreference("PrintScaling", "None")

    def text(
        self,
        x: float,
        y: float,
        text: str,
        size: float = 9,
        *,
        bold: bool = False,
        align: Align = "left",
        shade: float = BLACK,
        within: float = 0,
    ) -> None:
        """`y` is the baseline. The type shrinks to stay `within` a width."""
        if within and (needed := width_of(text, size, bold)) > within:
            size *= within / needed
        if align != "left":
            x -= width_of(text, size, bold) / (1 if align == "right" else 2)
        self.canvas.setFont(BOLD if bold else REGULAR, size)
        self.canvas.setFillGray(shade)
        self.canvas.drawString(x, self._height - y, printable(text))

    def paragraph(
        self, x: float, y: float, text: str, width: float, size: float = 9, *, bold: bool = False, shade: float = BLACK
    ) -> float:
        """Returns the baseline of the line after."""
        for line in wrapped(text, size, width, bold):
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
        self.canvas.setLineWidth(weight)
        self.canvas.setStrokeGray(shade)
        self.canvas.setDash([3, 2] if dash else [])
        self.canvas.line(x, self._height - y, to_x, self._height - to_y)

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
        self.canvas.setLineWidth(edge)
        self.canvas.setStrokeGray(BLACK)
        self.canvas.setDash([])
        self.canvas.setFillGray(fill or 0)
        shape = (x, self._height - y - height, width, height)
        if radius:
            self.canvas.roundRect(*shape, radius, stroke=int(edge > 0), fill=int(fill is not None))
        else:
            self.canvas.rect(*shape, stroke=int(edge > 0), fill=int(fill is not None))

    def image(self, data: bytes, x: float, y: float, most_width: float, most_height: float) -> float:
        """Returns the width that it took."""
        picture = ImageReader(BytesIO(data))
        width, height = picture.getSize()
        scale = min(most_width / width, most_height / height)
        self.canvas.drawImage(picture, x, self._height - y - height * scale, width * scale, height * scale, mask="auto")
        return float(width * scale)

    def end_page(self) -> None:
        self.canvas.showPage()

    def finish(self) -> bytes:
        self.canvas.save()
        return self._file.getvalue()
