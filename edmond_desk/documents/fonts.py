"""The fonts inside a PDF: the shipped typeface, and outlines of the letters that it lacks."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import groupby
from typing import Any, cast

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.pdfdoc import BasicFonts, PDFArray, PDFDictionary, PDFDocument, PDFStream, PDFZCompress
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

from edmond_desk.documents.shaping import Glyph
from edmond_desk.documents.typefaces import BOLD, REGULAR, font_file, shipped_letters

_GLYPHS_TO_A_FONT = 100
"""The most that one block of a PDF's character map may list."""
_COMMON = "·×−–—’‘“”…•§°¢½¼¾¿¡ªºáéíóúüñÁÉÍÓÚÜÑàâçèêëîïôöû"
"""With ASCII, they fit one font of a batch. The whole typeface goes in only where a bill needs more."""
_NOT_PLAIN = re.compile("[^ -~]")


@cache
def load() -> None:
    """reportlab's own fonts have no Vietnamese."""
    for name in (REGULAR, BOLD):
        pdfmetrics.registerFont(TTFont(name, font_file(name)))


@cache
def advances(bold: bool) -> defaultdict[str, float]:
    """Each letter's width, in thousandths of the type size."""
    load()
    face = cast(Any, pdfmetrics.getFont(BOLD if bold else REGULAR)).face
    return defaultdict(lambda: face.defaultWidth, {chr(code): width for code, width in face.charWidths.items()})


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


def fix_codes(document: Any, rare_letters: bool) -> None:
    """reportlab numbers letters as it meets them. Met in this order, they have the same codes in every PDF."""
    rare = "".join(sorted(shipped_letters())) if rare_letters else ""
    for name in (REGULAR, BOLD):
        font = cast(Any, pdfmetrics.getFont(name))
        font.splitString(_COMMON + rare, document)
        font.getSubsetInternalName(0, document)


class FixedCodes:
    """Text in the shipped typeface, for a PDF whose codes are fixed. It can be set before that PDF exists."""

    def __init__(self, document: Any, name: str) -> None:
        font = cast(Any, pdfmetrics.getFont(name))
        self.font: str = font.getSubsetInternalName(0, document).removesuffix("+0")
        letters = shipped_letters().union(map(chr, range(128)))
        self._codes: dict[str, tuple[int, bytes]] = {one: font.splitString(one, document)[0] for one in letters}
        self._punctuation = {letter: self._codes[letter][1].decode("latin-1") for letter in _COMMON}

    def common(self, text: str) -> str | None:
        """As it stands in a PDF's brackets, or None if it has a rare letter."""
        if not (text.isascii() and text.isprintable()):
            try:
                text = _NOT_PLAIN.sub(lambda letter: self._punctuation[letter[0]], text)
            except KeyError:
                return None
        return text.replace("\\", "\\\\").replace("(", "\\(").replace(")", "\\)").replace("\r", "\\r")

    def any(self, text: str, size: float) -> str:
        """Its operators. A font has 256 codes, so rare letters are in further ones."""
        subsets = groupby((self._codes[letter] for letter in text), key=lambda code: code[0])
        return " ".join(
            f"{self.font}+{subset} {size:.7g} Tf <{b''.join(code for _, code in run).hex()}> Tj"
            for subset, run in subsets
        )


@cache
def fixed_codes() -> tuple[FixedCodes, FixedCodes]:
    """Regular, then bold."""
    load()
    fix_codes(document := PDFDocument(), rare_letters=True)
    return FixedCodes(document, REGULAR), FixedCodes(document, BOLD)


class OutlineFonts:
    """One PDF's shaped glyphs, as Type 3 fonts. reportlab cannot embed the CFF fonts that hold Chinese and Korean.

    They are still text, which a reader can search and copy.
    """

    def __init__(self, name: str = "Outline") -> None:
        self.name = name
        self._numbers: dict[Glyph, int] = {}

    @property
    def glyphs(self) -> list[Glyph]:
        return list(self._numbers)

    def operators(self, glyphs: Iterable[Glyph], size: float) -> str:
        numbers = [self._numbers.setdefault(glyph, len(self._numbers)) for glyph in glyphs]
        shown = (
            f"/{self.name}{font} {size:.2f} Tf <{bytes(number % _GLYPHS_TO_A_FONT for number in run).hex()}> Tj"
            for font, run in groupby(numbers, key=lambda number: number // _GLYPHS_TO_A_FONT)
        )
        return f"BT {' '.join(shown)} ET"


def embed_outlines(document: Any, name: str, glyphs: Sequence[Glyph]) -> None:
    for font, first in enumerate(range(0, len(glyphs), _GLYPHS_TO_A_FONT)):
        described = _type_3_font(document, glyphs[first : first + _GLYPHS_TO_A_FONT])
        document.idToObject[BasicFonts].dict[f"{name}{font}"] = document.Reference(described)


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
