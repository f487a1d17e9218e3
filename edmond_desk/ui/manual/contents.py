"""The manual that comes with the program: its pages, their sections, links between them, and a search."""

import re
from dataclasses import dataclass
from functools import cache

from edmond_desk.desk.core import shipped

_FIRST_PAGES = (
    "clerks-guide", "month", "moving-in", "administration", "installing", "workshop", "advisor", "files", "export",
    "tariffs", "tariff-format", "command-line",
)  # fmt: skip
# A fence is matched whole, so that a comment in an example is not taken for a heading.
_FENCE_OR_HEADING = re.compile(r"^```.*?^```|^(#{1,6}) ([^\n]+)", re.MULTILINE | re.DOTALL)
_LINK = re.compile(r"\[([^]]*)\]\([^)]*\)")


@dataclass(frozen=True)
class Section:
    """A heading, and the words from there to the next one."""

    page: str
    number: int
    level: int
    title: str
    words: str

    @property
    def anchor(self) -> str:
        """As GitHub makes it, so that one link serves in both places."""
        return re.sub(r"[^\w -]", "", self.title.lower()).replace(" ", "-")


@cache
def pages() -> dict[str, str]:
    """Each file's name and Markdown, in reading order."""
    order = {name: place for place, name in enumerate(_FIRST_PAGES)}
    paths = sorted(shipped.manual_files(), key=lambda path: (order.get(path.stem, len(order)), path.stem))
    return {path.name: path.read_text(encoding="utf-8") for path in paths}


@cache
def contents() -> tuple[Section, ...]:
    sections = []
    for page, text in pages().items():
        headings = [match for match in _FENCE_OR_HEADING.finditer(text) if match[1]]
        ends = [*(match.start() for match in headings[1:]), len(text)]
        sections += [
            Section(page, number, len(match[1]), _plain(match[2]), _plain(text[match.start(2) : end]))
            for number, (match, end) in enumerate(zip(headings, ends, strict=False))
        ]
    return tuple(sections)


def follow(link: str, on_page: str = "") -> Section | None:
    """Where `page.md`, `page.md#heading` or `#heading` leads."""
    page, _, anchor = link.partition("#")
    return next((each for each in contents() if each.page == (page or on_page) and anchor in ("", each.anchor)), None)


def find(text: str) -> list[Section]:
    """The sections that have every word. Headings that have them come first, and then those with the very phrase."""
    words = text.lower().split()
    found = [each for each in contents() if all(word in each.words.lower() for word in words)]
    return sorted(
        found,
        key=lambda each: (
            not all(word in each.title.lower() for word in words),
            " ".join(words) not in each.words.lower(),
        ),
    )


def _plain(markdown: str) -> str:
    return " ".join(_LINK.sub(r"\1", markdown).replace("**", "").replace("`", "").split())
