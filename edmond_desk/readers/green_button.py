"""Green Button (NAESB ESPI) XML, as utilities' portals write it."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal, InvalidOperation
from typing import cast
from xml.etree.ElementTree import Element, ParseError, XMLPullParser

from edmond_desk.readers.series import IntervalFile, Reading, assemble, milliwatt_hours
from edmond_desk.values import words
from edmond_desk.values.measures import DELIVERED, REACTIVE, RECEIVED
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.typed import checked

_WATT_HOURS, _VAR_HOURS = "72", "73"
_FORWARD, _NET, _REVERSE = "1", "4", "19"
_OTHER_SERVICES = {"1": "natural gas", "2": "water"}
_OTHER_UNITS = {"169": "natural gas", "119": "natural gas", "128": "water"}
_REGISTER_TOTALS = ("1", "2", "3")
_ESTIMATED = ("8", "9")
_LAST_SECOND = 7 * 10**9
_CHUNK = 2**16


@dataclass
class _Entry:
    """One Atom entry: what it is, how it links to the others, and its own simple fields."""

    kind: str
    own: str
    up: str
    related: list[str]
    fields: dict[str, str]
    readings: list[tuple[str, str, str]] = field(default_factory=list)

    def is_under(self, parent: "_Entry") -> bool:
        return bool(parent.own) and (
            any(link.startswith(parent.own + "/") for link in (self.own, self.up))
            or parent.own in (self.up, *self.related)
            or any(link and link in parent.related for link in (self.own, self.up))
        )


def read_green_button(text: str, name: str, zone: str) -> IntervalFile:
    entries, warnings = _parse(text, name)
    points, meters, types, blocks = (
        [entry for entry in entries if entry.kind == kind]
        for kind in ("UsagePoint", "MeterReading", "ReadingType", "IntervalBlock")
    )
    if not (points or types or blocks):
        raise Refusal(f"{name} is XML, but not Green Button usage. Download the usage as Green Button or CSV.")
    series: dict[tuple[str, int], list[Reading]] = {}
    others, served = set(), set()
    for block in blocks:
        meter = _one([each for each in meters if block.is_under(each)], meters)
        kind = _one([each for each in types if meter and each.is_under(meter)], types)
        point = _one([each for each in points if (meter or block).is_under(each)], points)
        if kind is None:
            raise Refusal(f"{name} does not say what unit its readings are in. Download it again.")
        service = _OTHER_SERVICES.get(point.fields.get("kind", "")) if point else None
        if service := service or _OTHER_UNITS.get(kind.fields.get("uom", "")):
            others.add(service)
        elif direction := _direction(kind):
            served.add(id(point))
            series.setdefault((direction, types.index(kind)), []).extend(_readings(block, kind, name))
    if others and not series:
        raise Refusal(
            f"{name} holds {words.series(sorted(others))} readings, not electricity. Download the electric usage."
        )
    if len(served) > 1:
        raise Refusal(f"{name} holds {len(served)} electric meters. Download one meter at a time.")
    if others:
        warnings.append(f"The file's {words.series(sorted(others))} readings are left out.")
    chosen = _choose(series, types, name, warnings)
    return assemble(name, "Green Button XML", zone, chosen, warnings)


def _one(linked: list[_Entry], every: list[_Entry]) -> _Entry | None:
    """Real feeds' links are often wrong, so a lone candidate is taken without one."""
    if linked:
        return max(linked, key=lambda entry: len(entry.own))
    return every[0] if len(every) == 1 else None


def _direction(kind: _Entry) -> str:
    unit, flow = kind.fields.get("uom"), kind.fields.get("flowDirection", _FORWARD)
    if unit == _VAR_HOURS and flow != _REVERSE:
        return REACTIVE
    directions = {"0": DELIVERED, _FORWARD: DELIVERED, _NET: "net", _REVERSE: RECEIVED}
    return directions.get(flow, "") if unit == _WATT_HOURS else ""


def _choose(
    series: dict[tuple[str, int], list[Reading]], types: list[_Entry], name: str, warnings: list[str]
) -> dict[str, list[Reading]]:
    """One series for each direction: the finest, and net only where nothing says delivered."""
    by_direction: dict[str, list[list[Reading]]] = {}
    for (direction, index), rows in series.items():
        values = [value for _, _, value in sorted(rows)]
        cumulative = types[index].fields.get("accumulationBehaviour") in _REGISTER_TOTALS
        if cumulative and len(set(values)) > 1 and values == sorted(values):
            warnings.append("Running register totals are left out.")
        elif rows:
            by_direction.setdefault(direction, []).append(rows)
    if not by_direction and series and any(series.values()):
        raise Refusal(f"{name} holds running register totals, not interval usage. Download the interval data.")
    chosen = {}
    for direction, candidates in by_direction.items():
        finest, *coarser = sorted(candidates, key=lambda rows: min(seconds for _, seconds, _ in rows))
        for rows in coarser:
            first, last = min(finest)[0], max(start + seconds for start, seconds, _ in finest)
            apart = [row for row in rows if row[0] + row[1] <= first or row[0] >= last]
            if len(apart) < len(rows):
                warnings.append("The file has the same dates at two interval lengths. The finer is used.")
            finest = finest + apart
        chosen[direction] = finest
    net = chosen.pop("net", None)
    if net and DELIVERED not in chosen:
        chosen = {**chosen, DELIVERED: net}
        chosen.pop(RECEIVED, None)
    return chosen


def _readings(block: _Entry, kind: _Entry, name: str) -> Iterator[Reading]:
    # Only the ReadingType's multiplier counts: some feeds repeat a wrong one in each reading.
    for start, seconds, value in block.readings:
        try:
            power = int(kind.fields.get("powerOfTenMultiplier") or 0)
            first, length = int(start), int(seconds or kind.fields.get("intervalLength", ""))
            if not (0 <= first < _LAST_SECOND and 0 < length < 10**8 and abs(power) <= 12):
                raise ValueError
            if value:
                yield first, length, milliwatt_hours(checked(Decimal(value)).scaleb(power - 3))
        except (ValueError, InvalidOperation):
            raise Refusal(
                f"{name} has a reading that cannot be read: start {words.quoted(start)}, duration "
                f"{words.quoted(seconds)}, value {words.quoted(value)}. Download it again."
            ) from None


def _local_name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _fields(element: Element) -> dict[str, str]:
    return {_local_name(each): (each.text or "").strip() for each in element.iter()}


def _parse(text: str, name: str) -> tuple[list[_Entry], list[str]]:
    # Entities can only be declared in a DTD, so with none there is nothing to expand.
    if "<!DOCTYPE" in text or "<!ENTITY" in text:
        raise Refusal(f"{name} has a document type declaration, which Green Button never has. Download it again.")
    entries: list[_Entry] = []
    readings: list[tuple[str, str, str]] = []
    estimated = 0
    for element in _elements(text.lstrip(), name):
        if element.tag.endswith("IntervalReading"):
            fields = _fields(element)
            readings.append((fields.get("start", ""), fields.get("duration", ""), fields.get("value", "")))
            estimated += fields.get("quality") in _ESTIMATED
            element.clear()
        elif element.tag.endswith("entry"):
            links = [(each.get("rel"), each.get("href", "").strip().rstrip("/")) for each in element.findall("{*}link")]
            for content in element.findall("{*}content/*")[:1]:
                own, up = (next((href for rel, href in links if rel == wanted), "") for wanted in ("self", "up"))
                related = [href for rel, href in links if rel == "related"]
                entries.append(_Entry(_local_name(content), own, up, related, _fields(content), readings))
            readings = []
            element.clear()
    return entries, [f"The utility marks {words.count(estimated, 'reading')} as estimated."] if estimated else []


def _elements(text: str, name: str) -> Iterator[Element]:
    parser: XMLPullParser[Element] = XMLPullParser(("end",))
    try:
        for start in range(0, len(text), _CHUNK):
            parser.feed(text[start : start + _CHUNK])
            for _, element in cast(Iterator[tuple[str, Element]], parser.read_events()):
                yield element
        parser.close()
    except (ParseError, ValueError) as error:
        raise Refusal(f"{name} is cut short or damaged ({error}). Download it again.") from None
