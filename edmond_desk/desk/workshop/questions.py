"""A form that is described and read in one pass, since its later fields depend on its earlier answers."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from edmond_desk.desk.core.forms import YES, Field, FieldKind, Form, Section, yes_no
from edmond_desk.values import typed
from edmond_desk.values.refusal import Problems

T = TypeVar("T")


class Questionnaire(Problems):
    def __init__(self, form: Form) -> None:
        super().__init__()
        self._form = form
        self.shows_structure = True
        self._is_hidden = False
        self._sections: list[tuple[str, list[Field]]] = []

    @property
    def sections(self) -> list[Section]:
        return [Section(title, tuple(fields)) for title, fields in self._sections]

    def section(self, title: str) -> None:
        self._sections.append((title, []))

    @contextmanager
    def structure(self) -> Iterator[None]:
        """Questions that go beyond prices. Unless it `shows_structure`, they are not asked and take their defaults."""
        was, self._is_hidden = self._is_hidden, not self.shows_structure
        try:
            yield
        finally:
            self._is_hidden = was

    def _answer(self, field: Field) -> str:
        if self._is_hidden:
            return field.default
        self._sections[-1][1].append(field)
        return self._form.get(field.key, field.default).strip()

    def note(self, key: str, text: str) -> None:
        self._answer(Field(key, text, FieldKind.NOTE))

    def checkbox(self, key: str, label: str, default: bool = False) -> bool:
        return self._answer(Field(key, label, FieldKind.YES_NO, default=yes_no(default))) == YES

    def choose(self, key: str, label: str, choices: Iterable[tuple[str, str]], default: str = "") -> str:
        listed = tuple(choices)
        answer = self._answer(Field(key, label, FieldKind.CHOICE, listed, default=default))
        return answer if answer in dict(listed) else listed[0][0]

    def value(
        self,
        key: str,
        label: str,
        parser: Callable[[str], T],
        default: str = "",
        hint: str = "",
        kind: FieldKind = FieldKind.NUMBER,
        optional: bool = False,
    ) -> T | None:
        """None where it is at fault, or is `optional` and blank."""
        text = self._answer(Field(key, label, kind, hint=hint, default=default))
        return None if optional and not text else self.parse(key, parser, text)

    def text(self, key: str, label: str, default: str, most: int, hint: str = "") -> str:
        def parse(text: str) -> str:
            return typed.parse_text(text, label.lower(), most)

        return self.value(key, label, parse, default, hint, FieldKind.TEXT) or ""

    def count(self, key: str, label: str, default: int, most: int, hint: str = "") -> int:
        """The fields that follow stay as they were while a count is half typed."""
        return self.value(key, label, lambda text: typed.parse_whole(text, 1, most), str(default), hint) or default

    def is_blank(self, key: str, default: str) -> bool:
        return not (default if self._is_hidden else self._form.get(key, default).strip())
