"""Wording messages in a customer's language, and keeping that wording with a bill or a paper."""

import re
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from typing import Any, TypeVar

from msgspec.structs import replace

from edmond_desk.values import words
from edmond_desk.values.messages import Message, Shape
from edmond_desk.values.record import Record

T = TypeVar("T")
ENGLISH = "en"
FIELD = re.compile(r"\{(\w+)\}")
Texts = dict[str, str | tuple[str, ...]]


class Language(Record, frozen=True):
    """`phrases` has each message's forms by its id, and `plural` is the gettext rule that chooses among them."""

    code: str = ENGLISH
    name: str = "English"
    phrases: dict[str, tuple[str, ...]] = {}
    plural: str = "n != 1"

    def word(self, text: str) -> str:
        """What is no message, or has no translation, comes back as it is."""
        if not isinstance(text, Message) or self.code == ENGLISH:
            return text
        figures = {
            name: self.word(figure) if isinstance(figure, str) else str(figure) for name, figure in text.figures.items()
        }
        match text.id:
            case Shape.JOINED:
                return figures.pop("between").join(figures.values())
            case Shape.LOWER:
                return words.lower(figures["text"])
            case Shape.CAPITAL:
                return words.capital(figures["text"])
        forms = self.forms_of(text.id)
        if forms is None:
            return str(text) if has_words(text.id) else filled(text.id, figures)
        form = forms[min(_rule(self.plural)(int(figures.get("n", 1))), len(forms) - 1) if forms[1:] else 0]
        opens_with_figure = text.id[:1].isupper() and form.startswith("{")
        return words.capital(filled(form, figures)) if opens_with_figure else filled(form, figures)

    def forms_of(self, id: str) -> tuple[str, ...] | None:
        """A utility may write a name as Customer Charge, or CUSTOMER CHARGE."""
        return self.phrases.get(id) or (self.phrases.get(id.capitalize()) if id[:1].isupper() else None)

    def with_terms(self, terms: Mapping[str, str]) -> "Language":
        """A utility's own translations, which come before the catalog's."""
        own = {english: (worded,) for english, worded in terms.items() if worded}
        return replace(self, phrases=self.phrases | own) if own else self


class Translation(Record, frozen=True):
    """What turns an English bill or paper into the customer's copy, whatever later becomes of the catalog.

    `texts` has the record's own text by its path, such as `bill.lines.0.label`. `language` has only the fixed words
    that are added as it is drawn.
    """

    language: Language
    texts: Texts


def has_words(template: str) -> bool:
    return any(letter.isalpha() for letter in FIELD.sub("", template))


def filled(template: str, figures: Mapping[str, str]) -> str:
    """In one pass, so that braces in a customer's name stay braces."""
    return FIELD.sub(lambda field: figures.get(field[1], field[0]), template)


@cache
def _rule(plural: str) -> Callable[[int], int]:
    from gettext import c2py  # English never needs it.

    return c2py(plural)


def texts_of(record: Record, language: Language) -> Texts:
    return dict(_texts(record, language, ""))


def _texts(value: object, language: Language, path: str) -> Iterator[tuple[str, str | tuple[str, ...]]]:
    if isinstance(value, Message):
        if (text := language.word(value)) != value:
            yield path, text
    elif isinstance(value, Record | tuple):
        names = value.__struct_fields__ if isinstance(value, Record) else map(str, range(len(value)))
        for name in names:
            yield from _texts(_part(value, name), language, f"{path}.{name}" if path else name)


def _part(whole: Any, name: str) -> Any:
    return whole[int(name)] if isinstance(whole, tuple) else getattr(whole, name)


def with_texts(record: T, texts: Texts) -> T:
    for path, text in texts.items():
        record = _put(record, path.split("."), text)
    return record


def _put(whole: Any, path: list[str], text: object) -> Any:
    if not path:
        return text
    name, part = path[0], _put(_part(whole, path[0]), path[1:], text)
    if isinstance(whole, tuple):
        return (*whole[: int(name)], part, *whole[int(name) + 1 :])
    return replace(whole, **{name: part})


def as_written(record: T) -> T:
    """The customer's copy of a bill or paper, whose parts can then be moved about."""
    translation = _part(record, "translation")
    if translation is None:
        return record
    emptied: T = _put(record, ["translation", "texts"], {})
    return with_texts(emptied, translation.texts)


def drawn_in(translation: Translation | None) -> Language:
    return translation.language if translation else Language()


def worded(record: T, language: Language) -> T:
    """A record or a tuple, with every message in it in that language."""
    return record if language.code == ENGLISH else with_texts(record, dict(_texts(record, language, "")))
