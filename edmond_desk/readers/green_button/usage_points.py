"""Green Button (NAESB ESPI) XML, as utilities' portals write it."""

from collections import Counter

from edmond_desk.metering.intervals import Channel
from edmond_desk.readers.green_button.feed import FeedEntry, Links, Resource, read_feed
from edmond_desk.readers.green_button.reading_types import UsageKind, other_service, usage_kind, why_not_usage
from edmond_desk.readers.green_button.readings import doubt, doubts_in, energy_in
from edmond_desk.readers.intervals.collector import Gathered, Piece
from edmond_desk.readers.intervals.utc import note_utc_times
from edmond_desk.readers.mapping import NotUnderstood
from edmond_desk.readers.sheets.clock import DAY_SECONDS
from edmond_desk.readers.sheets.text import TextFile
from edmond_desk.values import words
from edmond_desk.values.measures import RECEIVED
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

_Owner = tuple[FeedEntry | None, str]
"""A usage point, or the service point that a block names."""
_Blocks = dict[tuple[FeedEntry | None, str], list[FeedEntry]]
"""By their reading type, and the unit that they state themselves."""


class _Usage(Record, frozen=True):
    kind: UsageKind
    readings: Channel
    doubts: Counter[str]


def read_green_button(file: TextFile, gathered: Gathered) -> None:
    name, entries = file.name, read_feed(file, gathered)
    if not {entry.resource for entry in entries} & {
        Resource.USAGE_POINT,
        Resource.READING_TYPE,
        Resource.INTERVAL_BLOCK,
    }:
        raise NotUnderstood(f"{name} is XML, but not Green Button usage. Download the usage as Green Button or CSV.")
    gathered.layouts.append("Green Button XML")
    if gathered.faults.found:
        return  # The readings left out would only show as more faults.
    by_owner, suspect = _usage_blocks(entries, name, gathered), _suggests_local_clock(entries)
    doubts: Counter[str] = Counter()
    for number, by_type in zip(_numbers(list(by_owner)), by_owner.values(), strict=True):
        by_channel: dict[str, list[_Usage]] = {}
        for (kind, _), blocks in by_type.items():
            fields = kind.fields if kind else {}
            usage = _Usage(usage_kind(fields), energy_in(blocks, fields, name, gathered), doubts_in(blocks, fields))
            if len(usage.readings):
                by_channel.setdefault(usage.kind.channel, []).append(usage)
        for channel, candidates in by_channel.items():
            usage = _best(candidates, gathered)
            if len(usage.readings):
                note_utc_times(usage.readings, gathered, suspect)
            gathered.add(number, "", channel, Piece(usage.readings, name))
            doubts += usage.doubts
    gathered.warn(*(f"The file marks {words.count(count, 'reading')} as {what}." for what, count in doubts.items()))
    for entry in entries:
        if what := doubt(entry.fields.get("qualityOfReading", "0")):
            gathered.warn(f"The file marks its summary of the usage as {what}.")


def _usage_blocks(entries: list[FeedEntry], name: str, gathered: Gathered) -> dict[_Owner, _Blocks]:
    """Leaves out, by name, every block that is not electric usage."""
    points, meters, types = (
        Links([entry for entry in entries if entry.resource == resource])
        for resource in (Resource.USAGE_POINT, Resource.METER_READING, Resource.READING_TYPE)
    )
    type_of = {meter: kind for kind in reversed(types.entries) for meter in meters.parents_of(kind)}
    by_owner: dict[_Owner, _Blocks] = {}
    for block in (entry for entry in entries if entry.starts):
        meter = meters.parent_of(block)
        kind, point = (type_of.get(meter) if meter else None) or types.lone, points.parent_of(meter or block)
        if kind is None and types.entries:
            raise Refusal(
                f"{name} does not say which of its reading types each reading has. Ask the source for a CSV file."
            )
        fields, stated = kind.fields if kind else {}, block.fields.get("serviceType", "electric").lower()
        if service := other_service(point.fields if point else {}, fields) or ("" if "elec" in stated else stated):
            gathered.other_services.add(service)
        elif what := why_not_usage(fields):
            gathered.leave_out(what)
        elif point is None and points.entries:
            raise Refusal(f"{name} does not say which meter each reading is for. Download one meter at a time.")
        else:
            by_type = by_owner.setdefault((point, block.fields.get("servicePointId", "")), {})
            by_type.setdefault((kind, block.fields.get("unitOfMeasure", "").lower()), []).append(block)
            titles = " ".join(entry.title.lower() for entry in (kind, meter) if entry)
            if "delivered" in titles and usage_kind(fields).channel == RECEIVED:
                gathered.warn(
                    "A channel titled delivered is coded as flowing from the customer. It is read as received."
                )
    return by_owner


def _suggests_local_clock(entries: list[FeedEntry]) -> bool:
    """The feed says that local time is UTC, or its daily blocks start at UTC's midnight."""
    days = [span.start for entry in entries for span in entry.spans if span.seconds >= DAY_SECONDS]
    at_midnight = sum(not start % DAY_SECONDS for start in days)
    return 2 * at_midnight > len(days) or any(entry.fields.get("tzOffset") == "0" for entry in entries)


def _numbers(owners: list[_Owner]) -> list[str]:
    """A feed has no meter numbers. Several usage points go by their ids, else their titles, else their order."""
    if len(owners) < 2:
        return [""] * len(owners)
    ids = [named or (point.link.rpartition("/")[2] if point else "") for point, named in owners]
    for names in (ids, [point.title if point else "" for point, _ in owners]):
        if all(names) and len(set(names)) == len(names):
            return names
    return [str(place) for place in range(1, len(owners) + 1)]


def _best(candidates: list[_Usage], gathered: Gathered) -> _Usage:
    """The finest and plainest series of one channel, and the others only for the dates that it lacks."""
    ranked, parts = [], dict[tuple[int, int, bool, bool], list[_Usage]]()
    for usage in candidates:
        order = int(usage.readings.seconds.min()), usage.kind.rank, bool(usage.kind.part), bool(usage.kind.bucket)
        if usage.kind.part or usage.kind.bucket:
            parts.setdefault(order, []).append(usage)
        else:
            ranked.append((order, usage))
    if ranked and parts:
        left_out = [usage for group in parts.values() for usage in group]
        gathered.leave_out(f"separate readings for {_named(left_out)}, beside the whole")
    else:
        ranked += [(order, _added(group, gathered)) for order, group in parts.items()]
    (best, first), *others = sorted(ranked, key=lambda pair: pair[0])
    kept, doubts = first.readings, first.doubts
    for order, usage in others:
        readings = usage.readings
        if order != best and len(kept):
            readings = readings.take((readings.ends <= kept.starts[0]) | (readings.starts >= kept.ends.max()))
        if len(readings) < len(usage.readings):
            gathered.warn(
                "The file has the same dates at two interval lengths. The finer is used."
                if order[0] != best[0]
                else f"The file gives {usage.kind.channel} energy in two ways for the same dates. It is counted once."
            )
        if len(readings):
            kept, doubts = Channel.joined([kept, readings]), doubts + usage.doubts
    return _Usage(first.kind, kept, doubts)


def _named(parts: list[_Usage]) -> str:
    return words.series(dict.fromkeys(f"{usage.kind.part} {usage.kind.bucket}".strip() for usage in parts))


def _added(parts: list[_Usage], gathered: Gathered) -> _Usage:
    """A channel that the feed splits by quadrant, phase or price period. Where a part is missing there is a gap."""
    kinds = list(dict.fromkeys(usage.kind for usage in parts))
    readings: dict[tuple[int, int], dict[UsageKind, int]] = {}
    for usage in parts:
        columns = (column.tolist() for column in (usage.readings.starts, usage.readings.seconds, usage.readings.values))
        for start, seconds, value in zip(*columns, strict=True):
            if readings.setdefault((start, seconds), {}).setdefault(usage.kind, value) != value:
                raise Refusal(
                    f"{gathered.faults.name} has two different readings of {_named([usage])} for one time. "
                    "Ask the source for a corrected file."
                )
    needed = {kind.part for kind in kinds}
    summed = Channel.of(
        (start, seconds, sum(values.values()))
        for (start, seconds), values in readings.items()
        if {kind.part for kind in values} == needed
    )
    gathered.warn(
        f"The {kinds[0].channel} energy is {'the sum of' if kinds[1:] else 'only'} the readings for {_named(parts)}. "
        "Check that this is all of it."
    )
    return _Usage(kinds[0], summed, sum((usage.doubts for usage in parts), Counter()))
