"""The names of what a meter measures, shared by tariffs, registers and cases."""

import re
from enum import StrEnum
from functools import cache

from edmond_desk.values.messages import in_english_as, say, say_as, term
from edmond_desk.values.record import Record

PERIOD_NAMES = (
    say("on-peak"),
    say("off-peak"),
    say("mid-peak"),
    say("super-peak"),
    say("super-off-peak"),
    say("peak"),
    say("shoulder"),
)
"""Those that a catalog should have. A tariff with another gives its own translation."""
_NAME = re.compile(r"(?:(received|generated)_)?(?:([a-z][a-z0-9_]*)_)?(kwh|kw|kvarh|kvar|days)")


class Flow(StrEnum):
    """Which flow a meter's channel records, as the utility sees it."""

    DELIVERED = "delivered"
    RECEIVED = "received"
    GENERATED = "generated"
    REACTIVE = "reactive"


DELIVERED, RECEIVED, GENERATED, REACTIVE = Flow.DELIVERED, Flow.RECEIVED, Flow.GENERATED, Flow.REACTIVE


class MeasureKind(StrEnum):
    """In the order of a meter sheet."""

    KWH = "kwh"
    KW = "kw"
    KVARH = "kvarh"
    KVAR = "kvar"
    GALLONS = "gallons"
    CUBIC_FEET = "cubic_feet"
    DAYS = "days"


class Volume(Record, frozen=True):
    """Metered and sized into blocks in `unit`, and priced for each `priced_per` of them."""

    measure: str
    unit: str
    label: str
    priced_per: int
    priced_unit: str
    """As it follows a quantity."""
    per: str
    """As it follows a price."""


VOLUMES = {
    volume.measure: volume
    for volume in (
        Volume(MeasureKind.GALLONS.value, "gal", say("gallons"), 1000, "thousand gal", "1,000 gal"),
        Volume(MeasureKind.CUBIC_FEET.value, "cu ft", say("cubic feet"), 100, "CCF", "CCF"),
    )
}
VOLUME_OF_UNIT = {volume.unit: volume for volume in VOLUMES.values()}

_UNITS = {
    MeasureKind.KWH: "kWh",
    MeasureKind.KW: "kW",
    MeasureKind.KVARH: "kVArh",
    MeasureKind.KVAR: "kVAr",
    MeasureKind.DAYS: "day",
    **{MeasureKind(name): volume.unit for name, volume in VOLUMES.items()},
}


class Measure(Record, frozen=True):
    """`received_on_peak_kwh` is the channel `received`, the time-of-use period `on_peak` and the kind `kwh`."""

    channel: Flow
    time_of_use: str
    kind: MeasureKind
    unit: str
    is_demand: bool
    """A demand register is reset at each read, so it is never subtracted."""
    volume: Volume | None

    @property
    def name(self) -> str:
        return _name(self.channel, self.time_of_use, self.kind)

    @property
    def label(self) -> str:
        return _label(self.channel, self.time_of_use, self.kind)


@cache
def _name(channel: Flow, time_of_use: str, kind: MeasureKind) -> str:
    return "_".join(filter(None, (channel if channel in (RECEIVED, GENERATED) else "", time_of_use, kind)))


@cache
def _label(channel: Flow, time_of_use: str, kind: MeasureKind) -> str:
    if kind in VOLUMES:
        return VOLUMES[kind].label
    unit: str = say("kW demand") if kind == MeasureKind.KW else term(_UNITS[kind])
    if channel == RECEIVED:
        unit = say("received {unit}", unit=unit)
    elif channel == GENERATED:
        unit = say("generated {unit}", unit=unit)
    if not time_of_use:
        return unit
    period = spoken(time_of_use)
    worded = say_as("measure", "{period} {unit}", period=period, unit=unit)
    if channel in (RECEIVED, GENERATED):  # English puts the period in the middle.
        return in_english_as(f"{channel} {period} {_UNITS[kind]}", worded)
    return worded


def spoken(name: str) -> str:
    """on_peak is on-peak."""
    return term(name.replace("_", "-"))


@cache
def kwh_name(channel: Flow, time_of_use: str = "") -> str:
    return _name(channel, time_of_use, MeasureKind.KWH)


def _measure(channel: Flow, time_of_use: str, kind: MeasureKind) -> Measure:
    is_demand = kind in (MeasureKind.KW, MeasureKind.KVAR)
    return Measure(channel, time_of_use, kind, _UNITS[kind], is_demand, VOLUMES.get(kind))


@cache
def find_measure(name: str) -> Measure | None:
    if name in VOLUMES:
        return _measure(DELIVERED, "", MeasureKind(name))
    found = _NAME.fullmatch(name)
    if not found:
        return None
    channel, time_of_use, kind = found[1], found[2], MeasureKind(found[3])
    reactive = kind in (MeasureKind.KVARH, MeasureKind.KVAR)
    if (channel and kind != MeasureKind.KWH) or (time_of_use and reactive):
        return None
    return _measure(REACTIVE if reactive else Flow(channel or DELIVERED), time_of_use or "", kind)


@cache
def measure(name: str) -> Measure:
    found = find_measure(name)
    if found is None:
        raise KeyError(name)
    return found


def sheet_order(name: str) -> tuple[int, int, str]:
    """The order of registers on a meter sheet."""
    found = measure(name)
    channels = (DELIVERED, REACTIVE, RECEIVED, GENERATED)
    return channels.index(found.channel), list(MeasureKind).index(found.kind), found.time_of_use
