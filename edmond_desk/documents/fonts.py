"""The typeface of every document, and which letters it lacks."""

from collections.abc import Iterable
from functools import cache
from importlib.resources import files

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

REGULAR, BOLD = "SourceSansPro-Regular", "SourceSansPro-Semibold"


def font_file(name: str) -> str:
    return str(files("font_source_sans_pro") / "files" / f"{name}.ttf")


@cache
def load() -> frozenset[str]:
    """Registers the fonts, and returns the letters that both have. reportlab's own have no Vietnamese."""
    fonts = [TTFont(name, font_file(name)) for name in (REGULAR, BOLD)]
    for font in fonts:
        pdfmetrics.registerFont(font)
    regular, bold = (font.face.charToGlyph for font in fonts)
    return frozenset(chr(code) for code in regular if code in bold)


def unprintable(texts: Iterable[str]) -> str:
    letters = load()
    return "".join(
        dict.fromkeys(letter for text in texts for letter in text if letter not in letters and letter != "\n")
    )


def printable(text: str) -> str:
    if text.isascii():
        return text
    letters = load()
    return "".join(letter if letter in letters else "?" for letter in text)
