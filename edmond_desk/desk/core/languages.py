"""The languages that customers can have: a gettext catalog each, supplied or in the utility's data folder."""

import re
from functools import lru_cache
from io import StringIO
from pathlib import Path
from typing import ClassVar

from msgspec.structs import replace

from edmond_desk.desk.core import shipped
from edmond_desk.values import words
from edmond_desk.values.language import ENGLISH, FIELD, Language, Translation, texts_of
from edmond_desk.values.messages import CONTEXT
from edmond_desk.values.office.policy import Policy
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

DRAWN_WORDS = ("documents/", "values/", "ledger/amounts_due.py", "rating/bill.py")
"""The sources of the words that are added as a bill or paper is drawn, which a translation must keep."""
_NAME = re.compile(rb'"Language-Team: *([^<\\]+)')


class OwnTerms(Policy, frozen=True):
    """The utility's own translations, by language and then by their English."""

    key: ClassVar[str] = "own_terms"
    languages: dict[str, dict[str, str]] = {}


class Catalog(Record, frozen=True):
    language: Language
    drawn: frozenset[str] = frozenset()


def _files() -> list[Path]:
    """The utility's own come last, so that its corrections win."""
    folders = (shipped.resource("locale"), shipped.data_folder() / "locale")
    return [path for folder in folders for path in sorted(folder.glob("*.po"))]


def language_names() -> dict[str, str]:
    """By code, English first. It reads only each file's heading."""
    names = {ENGLISH: "English"}
    for path in _files():
        with path.open("rb") as file:
            named = _NAME.search(file.read(4096))
        names.setdefault(path.stem, named[1].decode(errors="replace").strip() if named else path.stem)
    return names


def language_name(code: str) -> str:
    return "English" if code == ENGLISH else language_names().get(code, code)


@lru_cache(maxsize=64)
def parse_language(text: str) -> str:
    """The code, from itself (es, es-MX), or from the start of the name in English or in that language (S, Español)."""
    from babel import Locale, localedata

    from edmond_desk.store.search.terms import words_of

    names, (typed, *_) = language_names(), words_of(text) or ["?"]
    if typed in names:
        return typed
    own = {code: Locale.parse(code).language_name or "" for code in names if localedata.exists(code)}
    for spellings in (names, own):
        if len(fitting := [code for code, name in spellings.items() if "".join(words_of(name)).startswith(typed)]) == 1:
            return fitting[0]
    known = words.series(names.values(), "or")
    raise Refusal(f"Bills cannot be written in {words.quoted(text)}. Write {known}, or leave it blank for English.")


def language_of(code: str) -> Language:
    """English where this computer has no catalog for it."""
    return _catalog(code).language


def translation_of(record: Record, language: Language) -> Translation | None:
    if language.code == ENGLISH:
        return None
    catalog = _catalog(language.code)
    # A period's or a unit's name, which a utility may have added, is in lower case.
    own = {name for name in language.phrases.keys() - catalog.language.phrases.keys() if name.islower()}
    drawn = {name: language.phrases[name] for name in sorted(catalog.drawn | own) if name in language.phrases}
    return Translation(replace(language, phrases=drawn), texts_of(record, language))


def _catalog(code: str) -> Catalog:
    files = [] if code == ENGLISH else [path for path in _files() if path.stem == code]
    return _read(code, tuple((path, path.stat().st_mtime_ns) for path in files))


@lru_cache(maxsize=8)
def _read(code: str, files: tuple[tuple[Path, int], ...]) -> Catalog:
    if not files:
        return Catalog(Language())
    from gettext import c2py

    from babel.messages.pofile import PoFileError, read_po

    phrases: dict[str, tuple[str, ...]] = {}
    drawn: set[str] = set()
    for path, _ in files:
        try:
            catalog = read_po(StringIO(path.read_text(encoding="utf-8-sig")), code, abort_invalid=True)
            c2py(catalog.plural_expr)
        except (OSError, ValueError, PoFileError) as fault:
            raise Refusal(f"The translations in {path} cannot be read ({fault}). Correct or remove the file.") from None
        for entry in catalog:
            english, forms = _forms(entry.id), _forms(entry.string)
            name = f"{entry.context}{CONTEXT}{english[0]}" if entry.context else english[0]
            if any(place.startswith(DRAWN_WORDS) for place, _ in entry.locations):
                drawn.add(name)
            # A translation that lost or gained a field would misstate a figure, so the English is safer.
            if name and all(forms) and not entry.fuzzy and fields_of(forms) == fields_of(english):
                phrases[name] = forms
    language = Language(code, language_names()[code], phrases, catalog.plural_expr)
    return Catalog(language, frozenset(drawn))


def _forms(text: str | tuple[str, ...] | list[str] | None) -> tuple[str, ...]:
    return (text,) if isinstance(text, str) else tuple(text or ("",))


def fields_of(forms: tuple[str, ...]) -> set[str]:
    return {name for form in forms for name in FIELD.findall(form)}
