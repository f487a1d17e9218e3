"""Green Button (NAESB ESPI) XML, as utilities' portals write it."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from edmond_desk.metering.intervals import PER_KWH, Channel
from edmond_desk.readers.green_button.feed import Entry, Links, read_feed
from edmond_desk.readers.mapping import NotUnderstood
from edmond_desk.readers.series import MOST_KWH, NET, Gathered, Piece
from edmond_desk.readers.sheets.text import TextFile
from edmond_desk.values import words
from edmond_desk.values.measures import DELIVERED, REACTIVE, RECEIVED
from edmond_desk.values.refusal import Refusal

_WATT_HOURS, _VAR_HOURS = "72", "73"
_FORWARD, _NET, _REVERSE = "1", "4", "19"
_OTHER_SERVICES = {"1": "natural gas", "2": "water"}
_OTHER_UNITS = {"169": "natural gas", "119": "natural gas", "128": "water"}
_OTHER_COMMODITIES = {"7": "natural gas", "9": "water"}
_REGISTER_TOTALS = ("1", "2", "3")


@dataclass
class _Point:
    """A usage point's blocks, by their reading type."""

    entry: Entry | None
    blocks: dict[Entry, list[Channel]] = field(default_factory=dict)


def read_green_button(source: TextFile, gathered: Gathered) -> None:
    name, entries = source.name, read_feed(source, gathered)
    points, meters, types = (
        Links([entry for entry in entries if entry.kind == kind])
        for kind in ("UsagePoint", "MeterReading", "ReadingType")
    )
    blocks = [entry for entry in entries if entry.kind == "IntervalBlock"]
    if not (points.entries or types.entries or blocks):
        raise NotUnderstood(f"{name} is XML, but not Green Button usage. Download the usage as Green Button or CSV.")
    gathered.layouts.append("Green Button XML")
    type_of = {meter: kind for kind in reversed(types.entries) for meter in meters.parents_of(kind)}
    served: dict[Entry | None, _Point] = {}
    for block in blocks:
        meter = meters.parent_of(block)
        kind, point = (type_of.get(meter) if meter else None) or types.lone, points.parent_of(meter or block)
        if kind is None:
            raise Refusal(f"{name} does not say what unit its readings are in. Download it again.")
        if service := _other_service(point, kind):
            gathered.other_services.add(service)
        elif _direction(kind) and block.starts:
            if point is None and points.entries:
                raise Refusal(f"{name} does not say which meter each reading is for. Download one meter at a time.")
            served.setdefault(point, _Point(point)).blocks.setdefault(kind, []).append(_readings(block, kind, name))
            if _direction(kind) == RECEIVED and "delivered" in f"{kind.title} {meter and meter.title}".lower():
                gathered.warn(
                    "A channel titled delivered is coded as flowing from the customer. It is taken as received."
                )
    for number, own in zip(_numbers(list(served.values())), served.values(), strict=True):
        for direction, readings in _chosen(own, name, gathered):
            gathered.add(number, "", direction, Piece(readings))


def _numbers(points: list[_Point]) -> list[str]:
    """A feed has no meter numbers. Several usage points go by their ids, else their titles, else their order."""
    entries = [point.entry for point in points if point.entry]
    if len(entries) < 2:
        return [""] * len(points)
    for names in ([entry.own.rpartition("/")[2] for entry in entries], [entry.title for entry in entries]):
        if all(names) and len(set(names)) == len(names):
            return names
    return [str(place) for place in range(1, len(entries) + 1)]


def _other_service(point: Entry | None, kind: Entry) -> str | None:
    return (
        (_OTHER_SERVICES.get(point.fields.get("kind", "")) if point else None)
        or _OTHER_UNITS.get(kind.fields.get("uom", ""))
        or _OTHER_COMMODITIES.get(kind.fields.get("commodity", ""))
    )


def _direction(kind: Entry) -> str:
    unit, flow = kind.fields.get("uom"), kind.fields.get("flowDirection", _FORWARD)
    if unit == _VAR_HOURS and flow != _REVERSE:
        return REACTIVE
    directions = {"0": DELIVERED, _FORWARD: DELIVERED, _NET: NET, _REVERSE: RECEIVED}
    return directions.get(flow, "") if unit == _WATT_HOURS else ""


def _chosen(point: _Point, name: str, gathered: Gathered) -> Iterator[tuple[str, Channel]]:
    """For each direction the finest series, and coarser ones only for the dates that it lacks."""
    by_direction: dict[str, list[Channel]] = {}
    for kind, blocks in point.blocks.items():
        series = Channel.joined(blocks)
        rises = np.diff(series.values)
        if kind.fields.get("accumulationBehaviour") in _REGISTER_TOTALS and rises.any() and (rises >= 0).all():
            gathered.warn("Running register totals are left out.")
        else:
            by_direction.setdefault(_direction(kind), []).append(series)
    if not by_direction:
        raise Refusal(f"{name} holds running register totals, not interval usage. Download the interval data.")
    for direction, candidates in by_direction.items():
        kept, *others = sorted(candidates, key=lambda series: int(series.seconds.min()))
        for series in others:
            apart = (series.ends <= kept.starts[0]) | (series.starts >= kept.ends.max())
            if series.seconds.min() > kept.seconds.min() and not apart.all():
                gathered.warn("The file has the same dates at two interval lengths. The finer is used.")
                series = series.take(apart)
            kept = Channel.joined([kept, series])
        yield direction, kept


def _readings(block: Entry, kind: Entry, name: str) -> Channel:
    # Only the ReadingType's multiplier counts: some feeds repeat a wrong one in each reading.
    starts, seconds, values = (np.frombuffer(each, np.int64) for each in (block.starts, block.seconds, block.values))
    power, usual = (kind.fields.get(key) or "0" for key in ("powerOfTenMultiplier", "intervalLength"))
    if power not in map(str, range(-12, 10)):
        raise Refusal(f"{name} has a multiplier that cannot be read: {words.quoted(power)}. Download it again.")
    if not seconds.all():
        if not (usual.isascii() and usual.isdigit() and len(usual) < 9 and int(usual)):
            raise Refusal(f"{name} does not say how long its readings last. Download it again.")
        seconds = np.where(seconds, seconds, int(usual))
    up, down = 10 ** max(int(power), 0), 10 ** max(-int(power), 0)
    if int(abs(values).max()) * up >= MOST_KWH * PER_KWH * down:
        raise Refusal(f"{name} has over {MOST_KWH:,} kWh in one interval, which is too much. Download it again.")
    return Channel(starts, seconds, np.sign(values) * ((abs(values) * up + down // 2) // down))
