"""What the words of a heading, a label or a preamble say about interval data."""

import re
from functools import lru_cache

from msgspec.structs import astuple

from edmond_desk.readers.series import GENERATION, NET
from edmond_desk.readers.sheets.table import heading_words
from edmond_desk.values.measures import DELIVERED, GENERATED, REACTIVE, RECEIVED
from edmond_desk.values.record import Record

UNITS = {
    "kwh": ("kWh", 0), "wh": ("Wh", -3), "mwh": ("MWh", 3), "kvarh": ("kVArh", 0), "varh": ("VArh", -3),
    "kw": ("kW", 0), "w": ("W", -3), "mw": ("MW", 3), "kvar": ("kVAr", 0), "var": ("VAr", -3),
}  # fmt: skip
"""Each with its spelling, and the power of ten that makes it kilo."""
OTHER_UNIT = "other"
ROLES = {
    "meter": "Meter number",
    "account": "Account number",
    "date": "Date",
    "start": "Start: a time, a date and time, or a range",
    "end": "End: a time, or a date and time",
    "end_date": "End date",
    "minute": "Minute, beside an hour",
    "duration": "Length of the interval",
    "offset": "Offset from UTC",
    "label": "Direction or kind of service",
    "unit": "Unit",
    "quality": "Estimated or actual",
}
ZONE_NAME = re.compile(r"\b(America|US|Pacific|Etc)/[A-Za-z0-9_+/-]+")
VALUE = "value"
TIME = "time"
"""A time that does not say whether it starts or ends its interval."""


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


_SPELT = (
    (r"kilo ?watt ?h(ou)?rs?|kw h(rs?)?|kwh r?s?\b", " kwh "),
    (r"mega ?watt ?h(ou)?rs?", "mwh"),
    (r"watt ?h(ou)?rs?", "wh"),
    (r"kilo ?watts?", "kw"),
    (r"\bwatts?\b", "w"),
    (r"\bkwh (h|per hour)\b", "kw"),
    (r"\b(kwh (out|sent)|(out|sent) kwh)\b", "kwh export"),
    (r"\bnet meter(ing|ed)?\b|\btime of use\b", ""),
    (r"\b((delivered|sent|returned|exported|supplied) )?to (the )?(grid|utility)|(received )?from customer", "export"),
    (r"\b(received )?from (the )?(grid|utility)|to customer", "import"),
    (r"\bdate ?time\b|\btime ?stamp\b", "date time"),
    (r"\b(start|end|read|usage|interval)(date|time|start|end)\b", r"\1 \2"),
    (r"\b(meter|account)(id|no|number)\b", r"\1 \2"),
    (r"\b(received|delivered|generated)(?=\w)", r"\1 "),
)
_DIRECTIONS = (
    (RECEIVED, _set("received rec rcvd recv receive export exported exports surplus excess reverse rev outflow")),
    (RECEIVED, _set("returned sold backfeed surplusgeneration")),
    (NET, _set("net")),
    (GENERATED, _set("generated production produced pv solar output")),
    (GENERATION, _set("generation gen")),
    (DELIVERED, _set("delivered del dlvd deliver import imported imports forward fwd inflow purchased")),
)
_SERVICES = {"natural gas": _set("gas therm therms ccf mcf dth"), "water": _set("water gallons gal kgal")}
_OTHER_UNITS = _set("kva kvah va vah v volts voltage amps amperes pf")
_ELECTRIC = _set("electric electricity elec")
_AMOUNTS = _set("usage use used energy consumption consumed load demand power value quantity qty reading read volume")
_NOT_AMOUNTS = _set(
    "cost costs price rate charge charges credit usd dollars cents per temp temperature factor max maximum min minimum "
    "previous prior last baseline forecast budget co carbon emissions status quality flag type code multiplier"
)
_OF_AMOUNTS = _AMOUNTS.union(UNITS, *_SERVICES.values(), *(own for _, own in _DIRECTIONS))
_AROUND_AMOUNTS = _set("total interval real active in meter average avg grid hourly daily natural units")
_ZONES = _set("offset zone timezone tz")
_STARTS, _ENDS = _set("start starts starting begin begins beginning from hb"), _set("end ends ending to stop thru he")
_WHEN = _set("date day time hour hr period interval dt dttm ts when datetime")
_AROUND_WHEN = _set(
    "usage read reading meter energy consumption service local utc gmt of the at on and in prevailing standard clock "
    "measured recorded yyyy yy mm dd hh ss m d iso unix epoch est edt cst cdt mst mdt pst pdt et ct mt pt eastern "
    "central mountain pacific delivered received stamp data"
)
_NUMBER = _set("number no num nbr id serial identifier code")
_METERS = (
    "meter", "mtr", "meter name", "badge", "serial", "device", "recorder", "esiid", "esi", "service point",
    "usage point", "sdp",
)  # fmt: skip
_ACCOUNTS = ("account", "acct", "customer account", "service account")
_LABELS = _set("type direction flow channel commodity service register measurement fuel resource description")


class Said(Record, frozen=True):
    channel: str = ""
    unit: str = ""
    service: str = ""
    """Blank for electricity."""


@lru_cache(maxsize=4096)
def _words(text: str) -> tuple[str, ...]:
    line = " ".join(heading_words(ZONE_NAME.sub("", text)))
    for pattern, plain in _SPELT:
        line = re.sub(pattern, plain, line)
    return tuple(line.split())


def is_power(unit: str) -> bool:
    return not unit.endswith("h")


def said_by(text: str) -> Said:
    words = _words(text)
    found = set(words)
    unit = next((word for word in words if word in UNITS), OTHER_UNIT if found & _OTHER_UNITS else "")
    channel = next((name for name, own in _DIRECTIONS if found & own), "")
    if channel == RECEIVED and found & _DIRECTIONS[-1][1]:
        channel = NET  # As in "Import (+) / export (-)".
    if not channel and words in (("consumption",), ("consumed",)):
        channel = DELIVERED
    if "var" in unit:
        unit, channel = OTHER_UNIT if found & {"leading", "lead"} or channel == RECEIVED else unit, REACTIVE
    elif words in (("d",), ("r",)):
        channel = DELIVERED if words == ("d",) else RECEIVED
    electric = unit in UNITS or found & _ELECTRIC
    return Said(channel, unit, "" if electric else next((name for name, own in _SERVICES.items() if found & own), ""))


def first_said(*sayings: Said) -> Said:
    """Each part from the first that has it."""
    return Said(*(next(filter(None, parts), "") for parts in zip(*map(astuple, (*sayings, Said())), strict=True)))


@lru_cache(maxsize=4096)
def role_of(heading: str) -> tuple[str, int]:
    """A key of ROLES, TIME, VALUE or blank, and a rank: of two columns with one role, the lower is taken."""
    words = _words(heading)
    found, said = set(words), said_by(heading)
    if not words or "$" in heading or len(words) > 12:
        return "", 0
    named = " ".join(word for word in words if word not in _NUMBER)
    for role, names in (("meter", _METERS), ("account", _ACCOUNTS)):
        if named in names:
            return role, names.index(named)
    if role := _when(found):
        return role, 0 if found & {"utc", "gmt"} else 1 + bool(found & {"day", "period", "interval", "hour"})
    if not said.unit and (role := _remark(words)):
        return role, bool(found & {"notes", "flag"})
    not_amounts = _NOT_AMOUNTS - {"min"} if re.search(r"(?i)\d\W*min", heading) else _NOT_AMOUNTS
    if found & not_amounts or {"peak", "kw"} <= found or found & {"1000", "000", "thousands"}:
        return "", 0
    strange = found - _OF_AMOUNTS - _ELECTRIC - _AROUND_AMOUNTS
    if said.unit in UNITS or said.service or (found & _OF_AMOUNTS and not strange):
        return VALUE, bool(strange)
    return "", 0


def _remark(words: tuple[str, ...]) -> str:
    """The role of a column that says something about the figures."""
    found = set(words)
    if found & _ZONES and found <= _ZONES | {"time", "utc", "gmt"}:
        return "offset"
    if words in (("minute",), ("min",)):
        return "minute"
    if found & {"duration", "length", "minutes", "mins", "seconds"}:
        return "duration"
    if found & {"unit", "units", "uom"} and not found & {"used", "consumed", "cost", "price"}:
        return "unit"
    if found & {"estimated", "quality", "status", "estimate", "notes", "flag"} or words == ("read", "type"):
        return "quality"
    return "label" if words[-1] in _LABELS or (words[0] == "channel" and words[-1] in ("name", *_NUMBER)) else ""


def _when(found: set[str]) -> str:
    edges = found & (_STARTS | _ENDS)
    if not (edges or found & _WHEN) or found - _WHEN - edges - _AROUND_WHEN:
        return ""
    if found & _AMOUNTS and found & _WHEN == {"interval"} and not edges:
        return ""  # "Interval usage" is a figure.
    dated = bool(found & {"date", "day", "dt"}) and not found & {"time", "hour"}
    if found & _ENDS and not found & _STARTS:
        return "end_date" if dated else "end"
    return "date" if dated else "start" if found & _STARTS else TIME


def is_register(heading: str) -> bool:
    return says(heading, "read", "reading", "register", "cumulative", "index", "dial")


def says(heading: str, *any_of: str) -> bool:
    return not set(any_of).isdisjoint(_words(heading))


def value_fields() -> dict[str, str]:
    """The figures that a column can be mapped to, such as `received_kwh`."""
    energy = [unit for unit in UNITS if "var" not in unit]
    fields = {
        f"{prefix}{unit}": f"{label}, {UNITS[unit][0]}"
        for prefix, label in (
            ("", "Delivered"),
            ("received_", "Received"),
            ("net_", "Net"),
            ("generated_", "Generated"),
        )
        for unit in energy
    }
    return fields | {unit: f"Reactive, {UNITS[unit][0]}" for unit in UNITS if unit not in energy}
