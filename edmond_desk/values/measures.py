"""The names of what a meter measures, shared by tariffs, registers and cases."""

import re
from functools import cache

from edmond_desk.values.record import Record

DELIVERED, RECEIVED, GENERATED, REACTIVE = "delivered", "received", "generated", "reactive"
UNITS = {"kwh": "kWh", "kw": "kW", "kvarh": "kVArh", "kvar": "kVAr", "days": "day"}
_NAME = re.compile(r"(?:(received|generated)_)?(?:([a-z][a-z0-9_]*)_)?(kwh|kw|kvarh|kvar|days)")


class Measure(Record, frozen=True):
    """`received_on_peak_kwh` is the channel `received`, the time-of-use period `on_peak` and the kind `kwh`."""

    channel: str
    time_of_use: str
    kind: str

    @property
    def name(self) -> str:
        return _name(self.channel, self.time_of_use, self.kind)

    @property
    def unit(self) -> str:
        return UNITS[self.kind]

    @property
    def is_demand(self) -> bool:
        """A demand register is reset at each read, so it is never subtracted."""
        return self.kind in ("kw", "kvar")

    @property
    def label(self) -> str:
        return _label(self.channel, self.time_of_use, self.kind)


@cache
def _name(channel: str, time_of_use: str, kind: str) -> str:
    return "_".join(filter(None, (channel if channel in (RECEIVED, GENERATED) else "", time_of_use, kind)))


@cache
def _label(channel: str, time_of_use: str, kind: str) -> str:
    unit = "kW demand" if kind == "kw" else UNITS[kind]
    return " ".join(
        filter(None, (channel if channel in (RECEIVED, GENERATED) else "", time_of_use.replace("_", "-"), unit))
    )


@cache
def kwh_name(channel: str, time_of_use: str = "") -> str:
    return _name(channel, time_of_use, "kwh")


@cache
def find_measure(name: str) -> Measure | None:
    found = _NAME.fullmatch(name)
    if not found:
        return None
    channel, time_of_use, kind = found.groups()
    reactive = kind in ("kvarh", "kvar")
    if (channel and kind != "kwh") or (time_of_use and reactive):
        return None
    return Measure(REACTIVE if reactive else channel or DELIVERED, time_of_use or "", kind)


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
    return channels.index(found.channel), list(UNITS).index(found.kind), found.time_of_use
