"""Forms as the desk describes them. A screen draws the fields and hands back what was typed, as text."""

from collections.abc import Callable, Collection, Iterable, Mapping
from enum import StrEnum
from typing import TypeVar

from edmond_desk.ledger.tender import CARD_NUMBER_REFUSED, holds_card_number, parse_cents
from edmond_desk.values import typed
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Problems

T = TypeVar("T")
E = TypeVar("E", bound=StrEnum)
Form = Mapping[str, str]
YES = "true"
SEEN = "seen"
"""The key under which a form says which change to its account was the latest when it was filled."""


class FieldKind(StrEnum):
    """How a field is drawn. Whatever the kind, its value is the text that was typed."""

    TEXT = "text"
    PARAGRAPHS = "paragraphs"
    SHORT = "short"
    NUMBER = "number"
    MONEY = "money"
    DATE = "date"
    MONTH = "month"
    ACCOUNT = "account"
    """Searches as it is typed. Its value is an account number."""
    FIXED = "fixed"
    """Shown, and cannot be changed."""
    YES_NO = "yes_no"
    CHOICE = "choice"
    FILE = "file"
    FOLDER = "folder"
    SECRET = "secret"
    LAST_FOUR = "last_four"
    """Holds only the last four letters and digits of what is typed or pasted, so that no more can be kept."""
    NOTE = "note"
    """Only says something."""


class Field(Record, frozen=True):
    key: str
    label: str
    kind: FieldKind = FieldKind.TEXT
    choices: tuple[tuple[str, str], ...] = ()
    """Pairs of value and label."""
    hint: str = ""
    default: str = ""
    warning: str = ""
    caption: str | None = None
    """What stands over a cell of a grid, where that is not its label."""


class Section(Record, frozen=True):
    title: str
    fields: tuple[Field, ...]
    grid: int = 0
    """For many small figures: how many go in a row."""


REASON = Field("reason", "Reason", hint="Saved with the change, along with your name.")


def yes_no(value: bool) -> str:
    return YES if value else "false"


class Reader(Problems):
    """Reads a form's fields, and gathers what is wrong with each."""

    def __init__(self, form: Form) -> None:
        super().__init__()
        self.form = form

    def given(self, key: str) -> str:
        return self.form.get(key, "").strip()

    def is_checked(self, key: str) -> bool:
        return self.form.get(key) == YES

    def text(self, key: str, what: str, most: int, required: bool = True) -> str:
        return self.parse(key, lambda text: typed.parse_text(text, what, most, required), self.given(key)) or ""

    def value(self, key: str, parser: Callable[[str], T], instead: T) -> T:
        """`instead` only stands in until the problems are raised."""
        value = self.parse(key, parser, self.given(key))
        return instead if value is None else value

    def optional(self, key: str, parser: Callable[[str], T]) -> T | None:
        return self.parse(key, parser, self.given(key)) if self.given(key) else None

    def free_text(self, key: str, what: str, most: int, required: bool = True) -> str:
        """Words that are kept for good, so never a card's number."""
        if holds_card_number(text := self.text(key, what, most, required)):
            self.add(key, CARD_NUMBER_REFUSED)
        return text

    def paragraphs(self, key: str, what: str, most: int) -> str:
        """Free text that keeps its line breaks."""
        self.free_text(key, what, most)
        lines = (typed.parse_text(line, what, len(line) * 3, required=False) for line in self.given(key).splitlines())
        return "\n".join(lines)

    def cents(self, key: str) -> int:
        """An amount of money above zero."""
        return self.value(key, parse_cents, 0)

    def chosen(self, key: str, choices: Collection[str], what: str) -> str:
        if self.given(key) not in choices:
            self.add(key, f"Choose the {what} from the list.")
        return self.given(key)

    def member(self, key: str, members: Iterable[E], what: str, default: E | None = None) -> E:
        """One of an enum's members. A blank is the default, where there is one."""
        if default is not None and not self.given(key):
            return default
        by_value = {member.value: member for member in members}
        return by_value.get(self.chosen(key, by_value, what), next(iter(by_value.values())))

    def seen(self) -> int | None:
        """For a command that overwrites: the account's last change when the form was filled."""
        return int(self.form[SEEN]) if SEEN in self.form else None

    def reason(self) -> str:
        return self.free_text("reason", "reason for the change", 200)


def differences(before: Form, after: Form, labels: Form) -> tuple[str, str]:
    """What changed between two states of a form, in its own words, for the log."""
    changed = [key for key in labels if before.get(key, "") != after.get(key, "")]
    old, new = ("; ".join(f"{labels[key]}: {side.get(key) or 'blank'}" for key in changed) for side in (before, after))
    return old, new


def changed_details(before: Mapping[str, str], after: Mapping[str, str]) -> tuple[str, str]:
    """What differs between two descriptions of a record, each by label, for the log."""
    return differences(before, after, {label: label for label in (*before, *after)})
