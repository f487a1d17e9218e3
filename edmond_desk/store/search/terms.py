"""Reduces names, addresses and numbers to plain lower-case words, the same way for the index and the query."""

import re
import unicodedata
from collections.abc import Iterable, Iterator

_UNACCENTED = str.maketrans({"đ": "d", "ð": "d", "ø": "o", "ł": "l", "æ": "ae", "œ": "oe", "þ": "th", "ı": "i"})
_DIRECTIONS = "n north, s south, e east, w west, ne northeast, nw northwest, se southeast, sw southwest"
_SUFFIXES = (
    "ave avenue, av avenue, st street, rd road, dr drive, blvd boulevard, ln lane, ct court, cir circle, pl place, "
    "pkwy parkway, hwy highway, ter terrace, trl trail, wy way, lp loop, cv cove, sq square, xing crossing"
)
_OTHERS = (
    "st saint, ste suite, apt apartment, co company, inc incorporated, bros brothers, "
    "1st first, 2nd second, 3rd third, 4th fourth, 5th fifth, 6th sixth, 7th seventh, 8th eighth, 9th ninth"
)
_CODE = str.maketrans("0123456789abcdef", "XBCDFGHJKLMNPRVW")
_ASCII_WORD = re.compile("[a-z0-9]+")
DIRECTIONS = frozenset(_ASCII_WORD.findall(_DIRECTIONS))
STREET_SUFFIXES = frozenset(_ASCII_WORD.findall(_SUFFIXES))
_SYNONYMS: dict[str, list[str]] = {}
for _short, _long in (pair.split() for pair in f"{_DIRECTIONS}, {_SUFFIXES}, {_OTHERS}".split(", ")):
    _SYNONYMS.setdefault(_short, []).append(_long)
    _SYNONYMS.setdefault(_long, []).append(_short)


def words_of(text: str) -> list[str]:
    if text.isascii():  # Most text is, and this is several times quicker.
        return _ASCII_WORD.findall(text.lower().replace("&", " and ").replace("'", "").replace("`", ""))
    letters = unicodedata.normalize("NFKD", text.casefold().replace("&", " and ")).translate(_UNACCENTED)
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter) and letter not in "'’‘`ʼ")
    return re.findall(r"[^\W_]+", plain)


def _run_together(words: list[str]) -> Iterator[str]:
    """REDBUD for Red Bud, DELACRUZ for De La Cruz. Capitals keep "ann" from matching the middle of Susan Nolan."""
    for first in range(len(words) - 1):
        for run in (words[first : first + 2], words[first : first + 3]):
            joined = "".join(run)
            starts_short = len(run) == 2 or len(run[0]) + len(run[1]) <= 6
            if joined.isalpha() and starts_short and run[-1] not in STREET_SUFFIXES:
                yield joined.upper()


def in_ascii(text: str) -> str:
    """As the index holds it: any other letter becomes a code of six capitals.

    So one character of a Chinese name is long enough for a trigram, and a server's locale does not matter.
    """
    if text.isascii():
        return text
    return "".join(letter if letter.isascii() else f"Q{ord(letter):05x}".translate(_CODE) for letter in text)


def indexed_words(names: Iterable[str], others: Iterable[str], numbers: Iterable[str]) -> list[str]:
    """Both "N" and "North" are kept, so that either is found however much of it has been typed."""
    phrases = [words_of(name) for name in names]
    words = [word for phrase in phrases for word in phrase] + words_of(" ".join(others))
    variants = [variant for word in words for variant in _SYNONYMS.get(word, ())]
    variants += [joined for phrase in phrases for joined in _run_together(phrase)]
    variants += ["".join(words_of(number)) for number in numbers]
    return list(dict.fromkeys(filter(None, [*words, *variants])))
