"""Which font has a letter: the typeface that ships with the program, or else one installed on this computer."""

import os
import unicodedata
from collections.abc import Iterable
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

import uharfbuzz

REGULAR, BOLD = "SourceSansPro-Regular", "SourceSansPro-Semibold"
_FIRST_CHOICES = ("notosans", "segoeui", "msyh", "malgun", "nirmala", "pingfang", "applesdgothic", "geeza")
"""How the file names of each system's plain sans-serif fonts start."""
_LETTERS_NAMED = 8


def font_file(name: str) -> str:
    return str(files("font_source_sans_pro") / "files" / f"{name}.ttf")


def font_folders() -> list[Path]:
    home = Path.home()
    windows = (("WINDIR", "Fonts"), ("LOCALAPPDATA", "Microsoft/Windows/Fonts"))
    return [
        *(Path(os.environ[variable], folder) for variable, folder in windows if variable in os.environ),
        *map(Path, ("/usr/share/fonts", "/usr/local/share/fonts", "/System/Library/Fonts", "/Library/Fonts")),
        *(home / folder for folder in (".local/share/fonts", ".fonts", "Library/Fonts")),
    ]


@cache
def shipped_letters() -> frozenset[str]:
    regular, bold = (set(_open(font_file(name)).face.unicodes) for name in (REGULAR, BOLD))
    return frozenset(map(chr, regular & bold))


@cache
def font_for(letter: str, bold: bool = False) -> Any | None:
    """A HarfBuzz font that draws the letter, scaled to 1,000 units, or None where this computer has none."""
    if letter in shipped_letters():
        return _open(font_file(BOLD if bold else REGULAR))
    return next((font for font in _installed(bold) if font.get_nominal_glyph(ord(letter))), None)


def is_invisible(letter: str) -> bool:
    """A joiner, a direction mark or a variation selector only guides the letters beside it."""
    return unicodedata.category(letter) == "Cf" or "VARIATION SELECTOR" in unicodedata.name(letter, "")


def unprintable(texts: Iterable[str]) -> str:
    """The letters that would print as question marks."""
    letters = dict.fromkeys(letter for text in texts if not text.isascii() for letter in text)
    return "".join(letter for letter in letters if not (letter.isspace() or is_invisible(letter) or font_for(letter)))


def print_warning(*texts: str) -> str:
    """For a name or address as it is entered. Empty if every letter will print."""
    letters = unprintable(texts)
    if not letters:
        return ""
    named = " ".join(letters[:_LETTERS_NAMED]) + (" …" if letters[_LETTERS_NAMED:] else "")
    return (
        f"No font on this computer has {named}, so bills and letters will show question marks there. "
        "Spell it in Latin letters, or install a font for that language and restart Edmond Desk."
    )


@cache
def _open(path: str) -> Any:
    font = uharfbuzz.Font(uharfbuzz.Face(uharfbuzz.Blob.from_file_path(path)))
    font.scale = (1000, 1000)
    return font


@cache
def _installed(bold: bool) -> list[Any]:
    """Upright fonts with outlines, the best match first. Files are mapped rather than read, so this is quick."""
    ranked = []
    for path in (path for folder in font_folders() for path in folder.rglob("*.[tToO][tT][fFcC]")):
        name = path.name.lower()
        try:
            font = _open(str(path))
        except uharfbuzz.HarfBuzzError:
            continue  # One that this user may not read.
        has_outlines = not {"glyf", "CFF ", "CFF2"}.isdisjoint(font.face.table_tags)
        # The last resort of macOS answers every letter with a box.
        if has_outlines and not font.get_style_value(uharfbuzz.StyleTag.ITALIC) and "lastresort" not in name:
            off_weight = abs(font.get_style_value(uharfbuzz.StyleTag.WEIGHT) - (700 if bold else 400))
            ranked.append(((not name.startswith(_FIRST_CHOICES), off_weight, name), font))
    return [font for _, font in sorted(ranked, key=lambda pair: pair[0])]
