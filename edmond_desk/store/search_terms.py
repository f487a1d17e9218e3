"""Reduces names, addresses and numbers to plain lower-case words, the same way for the index and the query."""

import re
import unicodedata
from collections.abc import Iterable

_UNACCENTED = str.maketrans({"đ": "d", "ð": "d", "ø": "o", "ł": "l", "æ": "ae", "œ": "oe", "þ": "th", "ı": "i"})
_PAIRS = (
    "n north, s south, e east, w west, ne northeast, nw northwest, se southeast, sw southwest, ave avenue, "
    "st street, st saint, rd road, dr drive, blvd boulevard, ln lane, ct court, cir circle, pl place, pkwy parkway, "
    "hwy highway, ter terrace, trl trail, ste suite, apt apartment, co company, inc incorporated, bros brothers, "
    "1st first, 2nd second, 3rd third, 4th fourth, 5th fifth, 6th sixth, 7th seventh, 8th eighth, 9th ninth"
)
_ASCII_WORD = re.compile("[a-z0-9]+")
_ALSO: dict[str, list[str]] = {}
for _short, _long in (pair.split() for pair in _PAIRS.split(", ")):
    _ALSO.setdefault(_short, []).append(_long)
    _ALSO.setdefault(_long, []).append(_short)


def words_of(text: str) -> list[str]:
    if text.isascii():  # Most text is, and this is several times quicker.
        return _ASCII_WORD.findall(text.lower().replace("&", " and ").replace("'", "").replace("`", ""))
    letters = unicodedata.normalize("NFKD", text.casefold().replace("&", " and ")).translate(_UNACCENTED)
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter) and letter not in "'’‘`ʼ")
    return re.findall(r"[^\W_]+", plain)


def indexed_words(texts: Iterable[str], numbers: Iterable[str]) -> list[str]:
    """Both "N" and "North" are kept, so that either is found however much of it has been typed."""
    own = [word for text in texts for word in words_of(text)]
    joined = ["".join(words_of(number)) for number in numbers]
    return list(dict.fromkeys(filter(None, [*own, *(other for word in own for other in _ALSO.get(word, ())), *joined])))
