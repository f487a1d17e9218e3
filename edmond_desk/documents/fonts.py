"""The fonts inside a PDF: the shipped typeface, and outlines of the letters that it lacks."""

from collections.abc import Iterable, Sequence
from functools import cache
from itertools import groupby
from typing import Any, cast

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.pdfdoc import BasicFonts, PDFArray, PDFDictionary, PDFStream, PDFZCompress
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

from edmond_desk.documents.shaping import Glyph
from edmond_desk.documents.typefaces import BOLD, REGULAR, font_file, shipped_letters

_GLYPHS_TO_A_FONT = 100
"""The most that one block of a PDF's character map may list."""


@cache
def load() -> None:
    """reportlab's own fonts have no Vietnamese."""
    for name in (REGULAR, BOLD):
        pdfmetrics.registerFont(TTFont(name, font_file(name)))


def in_shipped_typeface(text: str) -> bool:
    return text.isascii() or shipped_letters().issuperset(text)


class ShippedFont:
    """One PDF's text in the shipped typeface. It gives reportlab's own operators, from the letters met so far."""

    def __init__(self, canvas: Canvas, name: str) -> None:
        self._canvas, self._name = canvas, name
        self._letters: set[str] = set()
        self._codes: dict[int, str] = {}
        self._frames: dict[float, list[str]] = {}

    def operators(self, text: str, size: float) -> str:
        if size in self._frames and self._letters.issuperset(text):
            return text.translate(self._codes).join(self._frames[size])
        operators, font = self._set(text, size), cast(Any, pdfmetrics.getFont(self._name))
        for letter in set(text) - self._letters:
            ((subset, code),) = font.splitString(letter, self._canvas._doc)  # type: ignore[attr-defined]
            if subset == 0:  # A later one needs a change of font within the line.
                self._letters.add(letter)
                self._codes[ord(letter)] = self._canvas._escape(code)  # type: ignore[attr-defined]
        if size not in self._frames:
            before, after = self._set(" ", size).split("( )")
            self._frames[size] = [f"{before}(", f"){after}"]
        return operators

    def _set(self, text: str, size: float) -> str:
        setting = self._canvas.beginText()
        setting.setFont(self._name, size)
        setting.textLine(text)
        return str(setting.getCode())


class OutlineFonts:
    """One PDF's shaped glyphs, as Type 3 fonts. reportlab cannot embed the CFF fonts that hold Chinese and Korean.

    They are still text, which a reader can search and copy.
    """

    def __init__(self) -> None:
        self._numbers: dict[Glyph, int] = {}

    def operators(self, glyphs: Iterable[Glyph], size: float) -> str:
        numbers = [self._numbers.setdefault(glyph, len(self._numbers)) for glyph in glyphs]
        shown = (
            f"/Outline{font} {size:.2f} Tf <{bytes(number % _GLYPHS_TO_A_FONT for number in run).hex()}> Tj"
            for font, run in groupby(numbers, key=lambda number: number // _GLYPHS_TO_A_FONT)
        )
        return f"BT {' '.join(shown)} ET"

    def embed(self, document: Any) -> None:
        glyphs = list(self._numbers)
        for font, first in enumerate(range(0, len(glyphs), _GLYPHS_TO_A_FONT)):
            described = _type_3_font(document, glyphs[first : first + _GLYPHS_TO_A_FONT])
            document.idToObject[BasicFonts].dict[f"Outline{font}"] = document.Reference(described)


def _type_3_font(document: Any, glyphs: Sequence[Glyph]) -> PDFDictionary:
    def stream(content: str) -> Any:
        return document.Reference(PDFStream(content=content, filters=[PDFZCompress]))

    def drawing(glyph: Glyph) -> Any:
        bounds = f"-1000 -1000 {glyph.advance + 1000} 1500"
        return stream(f"{glyph.advance} 0 {bounds} d1 {glyph.outline} {'f' if glyph.outline else ''}")

    drawings = {f"g{code}": drawing(glyph) for code, glyph in enumerate(glyphs)}
    meanings = "\n".join(f"<{code:02x}> <{glyph.text.encode('utf-16-be').hex()}>" for code, glyph in enumerate(glyphs))
    return PDFDictionary(
        {
            "Type": "/Font",
            "Subtype": "/Type3",
            "FontBBox": PDFArray([0, 0, 0, 0]),
            "FontMatrix": PDFArray([0.001, 0, 0, 0.001, 0, 0]),
            "CharProcs": PDFDictionary(drawings),
            "Encoding": PDFDictionary({"Differences": PDFArray([0, *(f"/{name}" for name in drawings)])}),
            "FirstChar": 0,
            "LastChar": len(glyphs) - 1,
            "Widths": PDFArray([glyph.advance for glyph in glyphs]),
            "ToUnicode": stream(
                "/CIDInit /ProcSet findresource begin 12 dict begin begincmap /CMapName /Outline def /CMapType 2 def\n"
                f"1 begincodespacerange <00> <ff> endcodespacerange\n{len(glyphs)} beginbfchar\n{meanings}\nendbfchar\n"
                "endcmap CMapName currentdict /CMap defineresource pop end end"
            ),
        }
    )
