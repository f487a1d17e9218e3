"""Words for a customer. A message is its own English, and remembers what it was made from, to be worded again.

Adding to one, slicing it or putting it in an f-string gives plain English, so messages are combined only here.
"""

from collections.abc import Iterable
from enum import StrEnum
from functools import lru_cache

from edmond_desk.values.record import Record

CONTEXT = "\x04"
"""As in gettext, it parts a context from the English in an id."""


class Message(str):
    __slots__ = ("figures", "id")
    id: str
    figures: dict[str, str | int]


class Shape(StrEnum):
    """The ids of messages that have no words of their own."""

    JOINED = "@joined"
    LOWER = "@lower"
    CAPITAL = "@capital"


class KeptMessage(Record, frozen=True, array_like=True):
    """A message as it is stored, where a bare string would keep only the English."""

    english: str
    id: str
    figures: "dict[str, str | int | KeptMessage]"


def message(english: str, id: str, figures: dict[str, str | int]) -> Message:
    made = Message(english)
    made.id, made.figures = id, figures
    return made


def say(english: str, /, **figures: str | int) -> str:
    """`english` is a literal, so that it can be extracted. A figure is text, or another message such as a date."""
    made = Message(english.format_map(figures))
    made.id, made.figures = english, figures
    return made


def say_as(context: str, english: str, /, **figures: str | int) -> str:
    """For English that has two meanings, which another language may tell apart."""
    return message(english.format_map(figures), f"{context}{CONTEXT}{english}", figures)


def counted(one: str, many: str, count: int, /, **figures: str | int) -> str:
    """Both forms may name `{count}`."""
    figures |= {"count": f"{count:,}", "n": count}
    return message((one if count == 1 else many).format_map(figures), one, figures)


@lru_cache(maxsize=4096, typed=True)
def term(english: str) -> str:
    """Words that come as data, such as a tariff's label or a fee's name. A catalog may have them, or not."""
    return english if isinstance(english, Message) else message(english, english, {})


def joined(parts: Iterable[str], between: str = " ") -> str:
    """Leaves out the empty parts."""
    kept = [part for part in parts if part]
    if len(kept) == 1:
        return kept[0]
    figures: dict[str, str | int] = {str(place): part for place, part in enumerate(kept)}
    return message(between.join(kept), Shape.JOINED, {"between": between, **figures})


def in_english_as(english: str, text: str) -> str:
    """The same message, where English alone words it in a way of its own."""
    return message(english, text.id, text.figures) if isinstance(text, Message) else english


def keep_message(text: Message) -> KeptMessage:
    figures = {
        name: keep_message(figure) if isinstance(figure, Message) else figure for name, figure in text.figures.items()
    }
    return KeptMessage(str(text), text.id, figures)


def restore_message(kept: KeptMessage) -> Message:
    figures = {
        name: restore_message(figure) if isinstance(figure, KeptMessage) else figure
        for name, figure in kept.figures.items()
    }
    return message(kept.english, kept.id, figures)
