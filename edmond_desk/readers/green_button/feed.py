"""The Atom feed that carries Green Button data: its entries, and how they link to each other."""

from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import ROUND_HALF_UP, Decimal
from itertools import chain, dropwhile

from edmond_desk.readers import limits
from edmond_desk.readers.markup import walk
from edmond_desk.readers.series import Gathered
from edmond_desk.readers.sheets.text import TextFile
from edmond_desk.values import words

_KINDS = frozenset(("UsagePoint", "MeterReading", "ReadingType", "IntervalBlock"))
_OF_A_READING = frozenset(("start", "duration", "value", "quality"))
_FIELDS = frozenset(
    ("kind", "uom", "commodity", "flowDirection", "accumulationBehaviour", "powerOfTenMultiplier", "intervalLength")
)
_ESTIMATED = ("8", "9")
_LAST_SECOND = 7 * 10**9
_MOST_LINKS = 1_000


@dataclass(eq=False, slots=True)
class Entry:
    """`values` are in thousandths of the feed's own unit, and `seconds` is 0 where a reading gives none."""

    kind: str = ""
    title: str = ""
    own: str = ""
    up: str = ""
    related: list[str] = field(default_factory=list)
    fields: dict[str, str] = field(default_factory=dict)
    starts: "array[int]" = field(default_factory=lambda: array("q"))
    seconds: "array[int]" = field(default_factory=lambda: array("q"))
    values: "array[int]" = field(default_factory=lambda: array("q"))


class Links:
    """Finds which of some entries another belongs to. Real feeds link up, down, or only by their paths."""

    def __init__(self, entries: list[Entry]) -> None:
        self.entries = entries
        self.lone = entries[0] if len(entries) == 1 else None
        self._own = {entry.own: entry for entry in reversed(entries) if entry.own}
        self._naming: dict[str, list[Entry]] = {}
        for entry in entries:
            for link in entry.related:
                self._naming.setdefault(link, []).append(entry)

    def parents_of(self, child: Entry) -> Iterator[Entry]:
        for link in (child.own, child.up):
            while link:
                if link in self._own:
                    yield self._own[link]
                link = link.rpartition("/")[0]
        yield from (self._own[link] for link in child.related if link in self._own)
        yield from self._naming.get(child.own) or self._naming.get(child.up) or []

    def parent_of(self, child: Entry) -> Entry | None:
        """Links are often wrong, so a lone candidate is taken without one."""
        return self.lone or next(self.parents_of(child), None)


class _Feed:
    def __init__(self, name: str, gathered: Gathered) -> None:
        self.name, self.gathered = name, gathered
        self.entries: list[Entry] = []
        self.entry, self.in_entry = Entry(), False
        self.reading: dict[str, str] = {}
        self.estimated = self.idle = 0

    def opened(self, tag: str, attributes: dict[str, str]) -> None:
        self.idle += 1
        if self.idle > limits.MOST_IDLE:
            raise limits.too_many(self.name, limits.MOST_IDLE, "XML elements in a row with no reading")
        if tag == "IntervalReading":
            self.reading = {}
        elif tag == "entry":
            self.entry, self.in_entry = Entry(), True
        elif tag == "link":
            rel, link = attributes.get("rel"), attributes.get("href", "")[:1000].strip().strip("/")
            if rel == "self":
                self.entry.own = link
            elif rel == "up":
                self.entry.up = link
            elif rel == "related" and link and len(self.entry.related) < _MOST_LINKS:
                self.entry.related.append(link)
        elif tag in _KINDS:
            self.entry.kind = self.entry.kind or tag

    def closed(self, tag: str, text: str) -> None:
        if tag in _OF_A_READING:
            self.reading[tag] = text.strip()
        elif tag == "IntervalReading":
            self._keep_reading()
        elif tag in _FIELDS:
            self.entry.fields.setdefault(tag, text.strip()[:40])
        elif tag == "title":
            self.entry.title = " ".join(text[:200].split())
        elif tag == "entry" or (tag == self.entry.kind and not self.in_entry):
            if self.entry.kind:
                self.entries.append(self.entry)
            if len(self.entries) > limits.MOST_ENTRIES:
                raise limits.too_many(self.name, limits.MOST_ENTRIES, "entries")
            self.entry, self.in_entry = Entry(), False

    def _keep_reading(self) -> None:
        given = self.reading.get
        start, seconds, value = given("start", ""), given("duration", ""), given("value", "")
        if not value:
            return
        try:
            first, length = int(start), int(seconds or 0)
            amount = int(value) * 1000 if value.isdigit() else _thousandths(value)
            if not (0 <= first < _LAST_SECOND and 0 <= length < 10**8 and abs(amount) < 10**18):
                raise ValueError
        except (ValueError, ArithmeticError):
            self.gathered.faults.add(
                f"a reading cannot be read: start {words.quoted(start)}, duration {words.quoted(seconds)}, "
                f"value {words.quoted(value)}. Download the file again."
            )
            return
        self.gathered.count(1)
        self.idle = 0
        self.estimated += given("quality") in _ESTIMATED
        self.entry.starts.append(first)
        self.entry.seconds.append(length)
        self.entry.values.append(amount)


def _thousandths(text: str) -> int:
    return int(Decimal(text).scaleb(3).quantize(Decimal(1), ROUND_HALF_UP))


def read_feed(source: TextFile, gathered: Gathered) -> list[Entry]:
    feed, pieces = _Feed(source.name, gathered), dropwhile(str.isspace, source.chunks())
    walk(chain([next(pieces).lstrip()], pieces), source.name, feed.opened, feed.closed)
    if feed.estimated:
        gathered.warn(f"The utility marks {words.count(feed.estimated, 'reading')} as estimated.")
    return feed.entries
