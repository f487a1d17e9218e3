"""The Atom feed that carries Green Button data: its entries, and how they link to each other."""

from array import array
from collections import Counter
from collections.abc import Iterator
from decimal import ROUND_HALF_UP, Decimal
from enum import StrEnum
from itertools import chain, dropwhile

from edmond_desk.readers import limits
from edmond_desk.readers.intervals.collector import BLANK, Gathered
from edmond_desk.readers.markup import walk
from edmond_desk.readers.sheets.text import TextFile
from edmond_desk.values import words
from edmond_desk.values.record import Record

NO_START = -1
_OF_A_READING = frozenset(("start", "duration", "value"))
_CODES = frozenset(
    (
        "kind", "uom", "commodity", "flowDirection", "accumulationBehaviour", "dataQualifier", "phase", "tou", "cpp",
        "consumptionTier", "powerOfTenMultiplier", "intervalLength", "defaultQuality", "qualityOfReading",
    )
)  # fmt: skip
_OF_A_BLOCK = frozenset(("servicePointId", "serviceType", "unitOfMeasure", "secondsPerInterval"))
"""Not in the schema. Some portals put these in each block, and give no UsagePoint or ReadingType."""
_LAST_SECOND = 7 * 10**9
_MOST_LINKS = 1_000
_MOST_DECIMALS = 6


class Resource(StrEnum):
    USAGE_POINT = "UsagePoint"
    METER_READING = "MeterReading"
    READING_TYPE = "ReadingType"
    INTERVAL_BLOCK = "IntervalBlock"
    LOCAL_TIME = "LocalTimeParameters"
    SUMMARY = "UsageSummary"


_RESOURCES = {str(resource): resource for resource in Resource} | {"ElectricPowerUsageSummary": Resource.SUMMARY}


class BlockSpan(Record, frozen=True):
    """An IntervalBlock's own start and duration, and where its readings are among the entry's."""

    start: int
    seconds: int
    first: int
    count: int


class FeedEntry:
    """`values` have `decimals` places. What a reading leaves out is NO_START, 0 seconds or BLANK."""

    def __init__(self) -> None:
        self.resource: Resource | None = None
        self.title = self.link = self.up = ""
        self.related: list[str] = []
        self.fields: dict[str, str] = {}
        self.starts, self.seconds, self.values = array("q"), array("q"), array("q")
        self.decimals = self.with_quality = 0
        self.qualities: Counter[str] = Counter()
        self.spans: list[BlockSpan] = []

    def continued(self) -> "FeedEntry":
        """For further readings in the same entry that are described differently."""
        entry = FeedEntry()
        entry.resource, entry.title, entry.link, entry.up = self.resource, self.title, self.link, self.up
        entry.related = self.related
        return entry

    def scaled(self, text: str) -> int:
        if text.isdigit():
            return int(text) * int(10**self.decimals)
        figure = Decimal(text).quantize(Decimal(1).scaleb(-_MOST_DECIMALS), ROUND_HALF_UP)
        while (scaled := figure.scaleb(self.decimals)) != int(scaled):
            self.values = array("q", (value if value == BLANK else value * 10 for value in self.values))
            self.decimals += 1
        return int(scaled)


class Links:
    """Finds which of some entries another belongs to. Real feeds link up, down, or only by their paths."""

    def __init__(self, entries: list[FeedEntry]) -> None:
        self.entries = entries
        self.lone = entries[0] if len(entries) == 1 else None
        self._by_link = {entry.link: entry for entry in reversed(entries) if entry.link}
        self._naming: dict[str, list[FeedEntry]] = {}
        for entry in entries:
            for link in entry.related:
                self._naming.setdefault(link, []).append(entry)

    def parents_of(self, child: FeedEntry) -> Iterator[FeedEntry]:
        for link in (child.link, child.up):
            while link:
                if link in self._by_link:
                    yield self._by_link[link]
                link = link.rpartition("/")[0]
        yield from (self._by_link[link] for link in child.related if link in self._by_link)
        yield from self._naming.get(child.link) or self._naming.get(child.up) or []

    def parent_of(self, child: FeedEntry) -> FeedEntry | None:
        """Links are often wrong, so a lone candidate is taken without one."""
        return self.lone or next(self.parents_of(child), None)


class _Feed:
    def __init__(self, name: str, gathered: Gathered) -> None:
        self.name, self.gathered = name, gathered
        self.entries: list[FeedEntry] = []
        self.entry, self.in_entry, self.in_reading = FeedEntry(), False, False
        self.reading: dict[str, str] = {}
        self.qualities: set[str] = set()
        self.block: dict[str, str] = {}
        self.block_first = self.idle = 0

    def opened(self, tag: str, attributes: dict[str, str]) -> None:
        self.idle += 1
        if self.idle > limits.MOST_IDLE:
            raise limits.too_many(self.name, limits.MOST_IDLE, "XML elements in a row with no reading")
        if tag == "IntervalReading":
            self.reading, self.in_reading = {}, True
        elif tag == "entry":
            self.entry, self.in_entry = FeedEntry(), True
        elif tag == "link":
            self._keep_link(attributes.get("rel"), attributes.get("href", "")[:1000].strip().strip("/"))
        elif tag in _RESOURCES:
            if self.entry.resource and self.entry.resource != _RESOURCES[tag]:
                self._continue_entry()
            self.entry.resource, self.block, self.block_first = _RESOURCES[tag], {}, len(self.entry.starts)
        elif tag == "interval" and self.block:
            self._end_block()

    def _keep_link(self, rel: str | None, link: str) -> None:
        if rel == "self":
            self.entry.link = link
        elif rel == "up":
            self.entry.up = link
        elif rel == "related" and link and len(self.entry.related) < _MOST_LINKS:
            self.entry.related.append(link)

    def closed(self, tag: str, text: str) -> None:
        if self.in_reading:
            if tag in _OF_A_READING:
                self.reading[tag] = text.strip()
            elif tag in ("quality", "readingQuality") and text.strip():
                self.qualities.add(text.strip()[:40])
            elif tag == "IntervalReading":
                self._keep_reading()
        elif tag in _CODES:
            if code := _code(text):
                self.entry.fields.setdefault(tag, code)
        elif tag in _OF_A_READING or tag in _OF_A_BLOCK:
            self.block[tag] = text.strip()[:60]
        elif tag == "interval":
            self._describe_block()
        elif tag == "tzOffset":
            self.entry.fields[tag] = text.strip()
        elif tag == "title":
            self.entry.title = " ".join(text[:200].split())
        elif tag == "entry" or tag in _RESOURCES:
            self._end_block()
            if tag == "entry" or not self.in_entry:
                self._keep_entry()
                self.entry, self.in_entry = FeedEntry(), False

    def _keep_entry(self) -> None:
        if self.entry.resource:
            self.entries.append(self.entry)
        if len(self.entries) > limits.MOST_ENTRIES:
            raise limits.too_many(self.name, limits.MOST_ENTRIES, "entries")

    def _continue_entry(self) -> None:
        self._keep_entry()
        self.entry, self.block_first = self.entry.continued(), 0

    def _describe_block(self) -> None:
        if fields := {tag: text for tag, text in self.block.items() if tag in _OF_A_BLOCK and text}:
            if self.entry.starts and fields != self.entry.fields:
                self._continue_entry()
            self.entry.fields = fields

    def _end_block(self) -> None:
        start, seconds = self.block.get("start", ""), self.block.get("duration", "")
        count = len(self.entry.starts) - self.block_first
        if count and start.isdecimal() and int(start) < _LAST_SECOND:
            length = int(seconds) if seconds.isdecimal() and len(seconds) < 10 else 0
            self.entry.spans.append(BlockSpan(int(start), length, self.block_first, count))
        self.block, self.block_first = {}, len(self.entry.starts)

    def _keep_reading(self) -> None:
        given, entry, qualities = self.reading.get, self.entry, self.qualities
        start, seconds, value = given("start", ""), given("duration", ""), given("value", "")
        self.in_reading, self.qualities = False, set()
        try:
            first, length = int(start or 0), int(seconds or 0)
            amount = entry.scaled(value) if value else 0
            if not (0 <= first < _LAST_SECOND and 0 <= length < 10**8 and abs(amount) < 10**18):
                raise ValueError
        except (ValueError, ArithmeticError):
            self.gathered.faults.add(
                f"A reading cannot be read: start {words.quoted(start)}, duration {words.quoted(seconds)}, "
                f"value {words.quoted(value)}. Download the file again."
            )
            return
        self.gathered.count(1)
        self.idle = 0
        if qualities and value:
            entry.with_quality += 1
            for quality in qualities:
                entry.qualities[quality] += 1
        entry.starts.append(first if start else NO_START)
        entry.seconds.append(length)
        entry.values.append(amount if value else BLANK)


def _code(text: str) -> str:
    """Blank for 0, which is the schema's way to say that a code does not apply."""
    return text.strip()[:40].removeprefix("+").lstrip("0")


def read_feed(file: TextFile, gathered: Gathered) -> list[FeedEntry]:
    feed, pieces = _Feed(file.name, gathered), dropwhile(str.isspace, file.chunks())
    walk(chain([next(pieces).lstrip()], pieces), file.name, feed.opened, feed.closed)
    return feed.entries
