"""The notices and letters that come with the program, one file each in `resources/letters`."""

import tomllib
from collections.abc import Callable
from functools import cache

import msgspec

from edmond_desk.desk.core import shipped
from edmond_desk.values.record import Record

COMMON_FIELDS = {
    "name": ("The customer's name", "Alex Sample"),
    "account": ("The account number", "10001"),
    "service_address": ("The service address", "12 Example St"),
    "utility": ("The utility's name", ""),
    "phone": ("The utility's phone number", ""),
}
"""Every letter has these. The preview shows the utility's real ones."""


class LetterText(Record, frozen=True, omit_defaults=True):
    """Each line of the body and of the small print is a paragraph."""

    title: str
    headline: str = ""
    body: str = ""
    small_print: str = ""

    @property
    def parts(self) -> dict[str, str]:
        return msgspec.structs.asdict(self)

    def each_paragraph(self, change: Callable[[str], str]) -> "LetterText":
        """One that comes out empty is left out."""
        changed = {name: (change(line).strip() for line in paragraphs(text)) for name, text in self.parts.items()}
        return LetterText(**{name: "\n\n".join(filter(None, lines)) for name, lines in changed.items()})


class SuppliedLetter(Record, frozen=True):
    """`fields` gives each field's meaning and an example. No wording may leave out one that is `required`."""

    key: str
    name: str
    text: LetterText
    fields: dict[str, tuple[str, str]]
    required: tuple[str, ...]
    has_stub: bool

    @property
    def is_email(self) -> bool:
        """Its title is the subject, and its headline the greeting."""
        return self.key.startswith("email-")


def paragraphs(text: str) -> tuple[str, ...]:
    return tuple(line.strip() for line in text.splitlines() if line.strip())


@cache
def supplied_letters() -> dict[str, SuppliedLetter]:
    letters = {}
    for path in sorted(shipped.resource("letters").glob("*.toml")):
        table = tomllib.loads(path.read_text(encoding="utf-8"))
        fields = {name: (meaning, example) for name, (meaning, example) in table.get("fields", {}).items()}
        letters[path.stem] = SuppliedLetter(
            path.stem,
            table["name"],
            msgspec.convert(table, LetterText).each_paragraph(str),
            fields | {name: field for name, field in COMMON_FIELDS.items() if name not in fields},
            tuple(table.get("required", ())),
            table.get("stub", False),
        )
    return letters
