"""The manual that comes with the program: its pages, their topics, the links between them, and a search."""

import posixpath
import re
from functools import cache

from markdown_it import MarkdownIt
from markdown_it.token import Token

from edmond_desk.desk.core import shipped
from edmond_desk.values.record import Record

_INDEX = "manual/README.md"
_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")


class Topic(Record, frozen=True):
    """A heading, and the words from there to the next one."""

    page: str
    """Its file, within docs/."""
    number: int
    level: int
    title: str
    words: str

    @property
    def anchor(self) -> str:
        """As GitHub makes it, so that one link serves in both places."""
        return re.sub(r"[^\w -]", "", self.title.lower()).replace(" ", "-")


@cache
def _tokens(page: str) -> list[Token]:
    return _MARKDOWN.parse((shipped.docs_folder() / page).read_text(encoding="utf-8"))


def links(page: str) -> list[str]:
    return _targets(page, "href")


def pictures(page: str) -> list[str]:
    return _targets(page, "src")


def _targets(page: str, attribute: str) -> list[str]:
    inline = (child for token in _tokens(page) for child in token.children or ())
    return [str(token.attrs[attribute]) for token in inline if attribute in token.attrs]


def within(page: str, link: str) -> str:
    """Where in docs/ a link on that page leads."""
    return posixpath.normpath(posixpath.join(posixpath.dirname(page), link))


@cache
def pages() -> tuple[str, ...]:
    """The index, and the pages that it lists."""
    return tuple(dict.fromkeys([_INDEX, *(within(_INDEX, link.partition("#")[0]) for link in links(_INDEX))]))


def html(page: str) -> str:
    return str(_MARKDOWN.renderer.render(_tokens(page), _MARKDOWN.options, {}))


@cache
def topics() -> tuple[Topic, ...]:
    found = []
    for page in pages():
        tokens = _tokens(page)
        starts = [at for at, token in enumerate(tokens) if token.type == "heading_open"]
        for number, (start, end) in enumerate(zip(starts, [*starts[1:], len(tokens)], strict=True)):
            title, words = _plain(tokens[start + 1]), " ".join(filter(None, map(_plain, tokens[start:end])))
            found.append(Topic(page, number, int(tokens[start].tag[1]), title, words))
    return tuple(found)


def follow(link: str, on_page: str = _INDEX) -> Topic | None:
    """Where `page.md`, `page.md#heading` or `#heading` leads."""
    name, _, anchor = link.partition("#")
    page = within(on_page, name) if name else on_page
    return next((topic for topic in topics() if topic.page == page and anchor in ("", topic.anchor)), None)


def find(text: str) -> list[Topic]:
    """The topics that have every word. Headings that have them come first, and then those with the very phrase."""
    words = text.lower().split()
    found = [topic for topic in topics() if all(word in topic.words.lower() for word in words)]
    return sorted(
        found,
        key=lambda topic: (
            not all(word in topic.title.lower() for word in words),
            " ".join(words) not in topic.words.lower(),
        ),
    )


def _plain(token: Token) -> str:
    if token.children is None:
        return token.content
    return "".join(" " if child.type == "softbreak" else child.content for child in token.children)
