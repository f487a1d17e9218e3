"""Puts readers' raw readings together: duplicates, overlaps, signs and gaps are settled here, once."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from decimal import ROUND_HALF_UP, Decimal

import numpy as np

from edmond_desk.metering.intervals import Channel, Integers, Intervals, to_kwh
from edmond_desk.metering.usage import describe_gaps
from edmond_desk.readers import limits
from edmond_desk.readers.faults import Faults, NotElectric
from edmond_desk.readers.mapping import Outline
from edmond_desk.values import figures, words
from edmond_desk.values.figures import number
from edmond_desk.values.measures import DELIVERED, GENERATED, RECEIVED
from edmond_desk.values.period import Span, local
from edmond_desk.values.refusal import Refusal

NET = "net"
GENERATION = "generation"
"""A portal's word for what it received, where it stands beside usage; otherwise a generator's own output."""
MOST_KWH = 10**7
_MOST_METER_WARNINGS = 20


@dataclass(frozen=True)
class IntervalFile:
    """One meter's data. `meter` and `account` are as the file names them, or blank."""

    layout: str
    zone: str
    channels: Intervals
    warnings: tuple[str, ...]
    meter: str = ""
    account: str = ""
    outlines: tuple[Outline, ...] = ()

    @property
    def span(self) -> Span:
        channels = self.channels.values()
        return min(int(each.starts[0]) for each in channels), max(
            int(each.starts[-1] + each.seconds[-1]) for each in channels
        )

    @property
    def count(self) -> int:
        return len(np.unique(np.concatenate([each.starts for each in self.channels.values()])))

    @property
    def minutes(self) -> int:
        """The commonest length. The short and long days of a clock change count as days."""
        seconds = next(iter(self.channels.values())).seconds
        lengths, counts = np.unique(np.where(abs(seconds - 86400) <= 3600, 86400, seconds), return_counts=True)
        return int(lengths[counts.argmax()]) // 60

    def total(self, channel: str) -> Decimal | None:
        return self.channels[channel].total if channel in self.channels else None


@dataclass(frozen=True)
class ManyMeters:
    """By meter number, or by account number where the file names no meters. The figures are of all together."""

    layout: str
    zone: str
    meters: Mapping[str, IntervalFile]
    warnings: tuple[str, ...]
    outlines: tuple[Outline, ...] = ()

    @property
    def span(self) -> Span:
        starts, ends = zip(*(each.span for each in self.meters.values()), strict=True)
        return min(starts), max(ends)

    @property
    def count(self) -> int:
        """Distinct start times."""
        patterns = {each.starts.tobytes() for meter in self.meters.values() for each in meter.channels.values()}
        return len(np.unique(np.frombuffer(b"".join(patterns), np.int64)))

    @property
    def minutes(self) -> int:
        return Counter(each.minutes for each in self.meters.values()).most_common(1)[0][0]

    def total(self, channel: str) -> Decimal | None:
        totals = [total for each in self.meters.values() if (total := each.total(channel)) is not None]
        return figures.total(totals) if totals else None


@dataclass(frozen=True)
class Piece:
    """Readings in any order, perhaps with repeats. A table's piece knows each one's row."""

    readings: Channel
    rows: Integers | None = None
    column: str = ""
    sheet: str = ""


@dataclass
class Draft:
    meter: str = ""
    account: str = ""
    pieces: dict[str, list[Piece]] = field(default_factory=dict)


@dataclass
class Gathered:
    """What the readers have found so far, over all the sheets of a workbook or the files of a zip."""

    zone: str
    faults: Faults
    layouts: list[str] = field(default_factory=list)
    drafts: dict[str, Draft] = field(default_factory=dict)
    warnings: dict[str, None] = field(default_factory=dict)
    other_services: set[str] = field(default_factory=set)
    outlines: list[Outline] = field(default_factory=list)
    readings: int = 0

    def warn(self, *texts: str) -> None:
        self.warnings.update(dict.fromkeys(texts))

    def count(self, readings: int) -> None:
        self.readings += readings
        if self.readings > limits.MOST_READINGS:
            raise limits.too_many(self.faults.name, limits.MOST_READINGS, "readings")

    def add(self, meter: str, account: str, channel: str, piece: Piece) -> None:
        if len(piece.readings):
            draft = self.drafts.setdefault(meter or account, Draft(meter, account))
            draft.pieces.setdefault(channel, []).append(piece)


def milliwatt_hours(kwh: Decimal) -> int:
    if abs(kwh) >= MOST_KWH:
        raise Refusal(f"{number(kwh)} kWh is too much for one interval. Check the figure and its unit.")
    return int(kwh.scaleb(6).to_integral_value(ROUND_HALF_UP))


def assemble(gathered: Gathered) -> IntervalFile | ManyMeters:
    name, zone, layout = gathered.faults.name, gathered.zone, words.series(dict.fromkeys(gathered.layouts))
    if "" in gathered.drafts and len(gathered.drafts) > 1:
        gathered.faults.add("Some readings name their meter and some do not. Import them apart, or name it for all.")
    meters: dict[str, IntervalFile] = {}
    for key in list(gathered.drafts):
        draft, said = gathered.drafts.pop(key), list[str]()  # Popped, so that the data is never held twice.
        channels = {which: _distinct(pieces, gathered, said) for which, pieces in draft.pieces.items()}
        if not gathered.faults.found:
            _settle_directions(channels, said)
            _settle_signs(name, channels, said)
            said += _gaps(channels, zone)
            said += [] if DELIVERED in channels else [f"There is only {words.series(channels)} energy, none delivered."]
        ordered = dict(sorted(channels.items()))
        meters[key] = IntervalFile(layout, zone, ordered, tuple(dict.fromkeys(said)), draft.meter, draft.account)
    gathered.faults.refuse_if_any()
    if gathered.other_services:
        if not meters:
            raise NotElectric(name, gathered.other_services)
        gathered.warn(f"The {words.series(sorted(gathered.other_services))} readings are left out.")
    if not meters:
        raise Refusal(f"{name} has no readings in it. Download it again, for dates that have usage.")
    outlines = tuple(gathered.outlines)
    if len(meters) == 1:
        (only,) = meters.values()
        return replace(only, warnings=(*gathered.warnings, *only.warnings), outlines=outlines)
    own = [f"Meter {key}: {text}" for key, each in meters.items() for text in each.warnings]
    if len(own) > _MOST_METER_WARNINGS:
        own[_MOST_METER_WARNINGS:] = [f"{words.count(len(own) - _MOST_METER_WARNINGS, 'more warning')} about meters."]
    several = f"The file holds {len(meters):,} meters. Each is kept apart; the totals are of all together."
    return ManyMeters(layout, zone, meters, (several, *gathered.warnings, *own), outlines)


def _gaps(channels: dict[str, Channel], zone: str) -> list[str]:
    said = []
    for which, channel in sorted(channels.items()):
        ends = channel.starts + channel.seconds
        if len(before := np.flatnonzero(ends[:-1] < channel.starts[1:])):
            gaps = list(zip(ends[before].tolist(), channel.starts[before + 1].tolist(), strict=True))
            said.append(f"{describe_gaps(gaps, zone, which)} A period with a gap cannot be billed from it.")
    return said


def _distinct(pieces: list[Piece], gathered: Gathered, warnings: list[str]) -> Channel:
    first = pieces[0].readings
    if len(pieces) == 1 and (first.starts[:-1] + first.seconds[:-1] <= first.starts[1:]).all():
        return first
    columns = [
        np.concatenate([getattr(each.readings, key) for each in pieces]) for key in ("values", "seconds", "starts")
    ]
    order = np.lexsort(columns)
    repeats = np.logical_and.reduce([np.diff(column[order]) == 0 for column in columns])
    if repeats.any():
        warnings.append(f"{words.count(int(repeats.sum()), 'duplicate reading')} counted only once.")
    order = order[np.concatenate(([True], ~repeats))]
    values, seconds, starts = (column[order] for column in columns)
    for index in np.flatnonzero(starts[:-1] + seconds[:-1] > starts[1:]).tolist():
        when = words.moment(local(int(starts[index + 1]), gathered.zone))
        both = " and ".join(number(to_kwh(value)) for value in values[index : index + 2])
        (other, *_), place = (_place(pieces, int(at)) for at in sorted(order[index : index + 2]))
        also = f", here and in row {other}" if other else ""
        gathered.faults.add(f"two different readings ({both}) cover {when}{also}. Take out the wrong one.", *place)
    return Channel(starts, seconds, values)


def _place(pieces: list[Piece], at: int) -> tuple[int, str, str]:
    for piece in pieces:
        if at < len(piece.readings):
            break
        at -= len(piece.readings)
    return 0 if piece.rows is None else int(piece.rows[at]), piece.column, piece.sheet


def _settle_directions(channels: dict[str, Channel], warnings: list[str]) -> None:
    """Net is used only where nothing says delivered, and is never added to it."""
    if (generation := channels.pop(GENERATION, None)) is not None:
        beside_usage = RECEIVED not in channels and bool({DELIVERED, NET} & set(channels))
        if channels.setdefault(RECEIVED if beside_usage else GENERATED, generation) is not generation:
            warnings.append("The generation figures are left out, because the file has the generator's output too.")
        elif beside_usage:
            warnings.append("Generation is taken as energy received from the customer.")
    if (net := channels.pop(NET, None)) is None:
        return
    if (delivered := channels.get(DELIVERED)) is not None:
        if RECEIVED in channels and np.array_equal(delivered.starts, net.starts):
            # Some portals leave the export blank where there was none, and the net figure proves it.
            back = channels[RECEIVED]
            none = delivered.take((delivered.values == net.values) & ~np.isin(net.starts, back.starts))
            channels[RECEIVED] = Channel.joined([back, Channel(none.starts, none.seconds, none.values * 0)])
        if RECEIVED not in channels and net.total != delivered.total:
            warnings.append(
                "The net figures are left out. They differ from delivered, but no received energy is given."
            )
        return
    sent = channels.get(RECEIVED)
    if sent is not None and np.array_equal(sent.starts, net.starts) and (net.values + abs(sent.values) >= 0).all():
        channels[DELIVERED] = Channel(net.starts, net.seconds, net.values + abs(sent.values))
    else:
        channels.pop(RECEIVED, None)
        channels[DELIVERED] = net


def _settle_signs(name: str, channels: dict[str, Channel], warnings: list[str]) -> None:
    for which in (RECEIVED, GENERATED):
        if (channel := channels.get(which)) is not None and channel.values.min() < 0:
            if channel.values.max() > 0:
                raise Refusal(f"{name} has both positive and negative {which} energy. Give it one sign.")
            channels[which] = Channel(channel.starts, channel.seconds, -channel.values)
    delivered = channels.get(DELIVERED)
    if delivered is None or delivered.values.min() >= 0:
        return
    back = Channel(delivered.starts, delivered.seconds, np.maximum(-delivered.values, 0))
    channels[DELIVERED] = Channel(delivered.starts, delivered.seconds, np.maximum(delivered.values, 0))
    if RECEIVED in channels and channels[RECEIVED].total:
        raise Refusal(
            f"{name} has negative kWh and received kWh too, so the same energy may be there twice. "
            "Give delivered and received energy as positive figures."
        )
    channels[RECEIVED] = back
    warnings.append(f"Negative intervals are taken as received energy: {number(back.total)} kWh.")
