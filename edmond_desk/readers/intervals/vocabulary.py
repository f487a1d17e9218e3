"""What the words of a heading, a label or a preamble say about interval data."""

import re
from enum import StrEnum
from functools import lru_cache

from edmond_desk.readers.intervals.collector import GENERATION, NET
from edmond_desk.readers.series import MeterUnit
from edmond_desk.readers.sheets.table import heading_words
from edmond_desk.values.measures import DELIVERED, GENERATED, REACTIVE, RECEIVED
from edmond_desk.values.record import Record


class ColumnRole(StrEnum):
    """TIME is a time that does not say whether it starts or ends its interval."""

    NONE = ""
    VALUE = "value"
    TIME = "time"
    METER = "meter"
    ACCOUNT = "account"
    DATE = "date"
    START = "start"
    END = "end"
    END_DATE = "end_date"
    MINUTE = "minute"
    DURATION = "duration"
    OFFSET = "offset"
    LABEL = "label"
    UNIT = "unit"
    QUALITY = "quality"


UNITS = {str(unit): unit for unit in MeterUnit if unit not in (MeterUnit.NONE, MeterUnit.OTHER)}
ROLES: dict[str, str] = {
    ColumnRole.METER: "Meter number",
    ColumnRole.ACCOUNT: "Account number",
    ColumnRole.DATE: "Date",
    ColumnRole.START: "Start: a time, a date and time, or a range",
    ColumnRole.END: "End: a time, or a date and time",
    ColumnRole.END_DATE: "End date",
    ColumnRole.MINUTE: "Minute, beside an hour",
    ColumnRole.DURATION: "Length of the interval",
    ColumnRole.OFFSET: "Offset from UTC",
    ColumnRole.LABEL: "Direction or kind of service",
    ColumnRole.UNIT: "Unit",
    ColumnRole.QUALITY: "Estimated or actual",
}
"""The roles that a column can be mapped to, each with its label."""
ZONE_NAME = re.compile(r"\b(America|US|Pacific|Etc)/[A-Za-z0-9_+/-]+")


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


_SPELLINGS = (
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
_LEADING_QUADRANT = re.compile(r"(?i)(?<![a-z])q(uadrant)? ?[34](?![0-9])")
_ELECTRIC = _set("electric electricity elec")
_AMOUNTS = _set("usage use used energy consumption consumed load demand power value quantity qty reading read volume")
_NOT_AMOUNTS = _set(
    "cost costs price rate charge charges credit usd dollars cents per temp temperature factor max maximum min minimum "
    "previous prior last baseline forecast budget co carbon emissions status quality flag type code multiplier"
)
_OF_AMOUNTS = _AMOUNTS.union(UNITS, *_SERVICES.values(), *(telling for _, telling in _DIRECTIONS))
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


class Meaning(Record, frozen=True):
    channel: str = ""
    unit: MeterUnit = MeterUnit.NONE
    service: str = ""
    """Blank for electricity."""


@lru_cache(maxsize=4096)
def _words(text: str) -> tuple[str, ...]:
    line = " ".join(heading_words(ZONE_NAME.sub("", text)))
    for pattern, plain in _SPELLINGS:
        line = re.sub(pattern, plain, line)
    return tuple(line.split())


def meaning_of(text: str) -> Meaning:
    words = _words(text)
    found = set(words)
    unit = next(
        (UNITS[word] for word in words if word in UNITS), MeterUnit.OTHER if found & _OTHER_UNITS else MeterUnit.NONE
    )
    channel = next((name for name, telling in _DIRECTIONS if found & telling), "")
    if channel == RECEIVED and found & _DIRECTIONS[-1][1]:
        channel = NET  # As in "Import (+) / export (-)".
    if not channel and words in (("consumption",), ("consumed",)):
        channel = DELIVERED
    if unit.is_reactive:
        if found & {"leading", "lead", "capacitive"} or channel == RECEIVED or _LEADING_QUADRANT.search(text):
            unit = MeterUnit.OTHER
        channel = REACTIVE
    elif words in (("d",), ("r",)):
        channel = DELIVERED if words == ("d",) else RECEIVED
    electric = unit in UNITS or found & _ELECTRIC
    return Meaning(
        channel, unit, "" if electric else next((name for name, telling in _SERVICES.items() if found & telling), "")
    )


def first_meaning(*meanings: Meaning) -> Meaning:
    """Each part from the first that has it."""
    return Meaning(
        next((meaning.channel for meaning in meanings if meaning.channel), ""),
        next((meaning.unit for meaning in meanings if meaning.unit), MeterUnit.NONE),
        next((meaning.service for meaning in meanings if meaning.service), ""),
    )


@lru_cache(maxsize=4096)
def role_of(heading: str) -> tuple[ColumnRole, int]:
    """With a rank: of two columns with one role, the lower is taken."""
    words = _words(heading)
    found, meaning = set(words), meaning_of(heading)
    if not words or "$" in heading or len(words) > 12:
        return ColumnRole.NONE, 0
    named = " ".join(word for word in words if word not in _NUMBER)
    for role, names in ((ColumnRole.METER, _METERS), (ColumnRole.ACCOUNT, _ACCOUNTS)):
        if named in names:
            return role, names.index(named)
    if role := _when(found):
        if found & {"utc", "gmt"}:
            return role, 0
        return role, 2 if found & {"day", "period", "interval", "hour"} else 1
    if not meaning.unit and (role := _remark(words)):
        return role, 1 if found & {"notes", "flag"} else 0
    not_amounts = _NOT_AMOUNTS - {"min"} if re.search(r"(?i)\d\W*min", heading) else _NOT_AMOUNTS
    if found & not_amounts or {"peak", "kw"} <= found or found & {"1000", "000", "thousands"}:
        return ColumnRole.NONE, 0
    strange = found - _OF_AMOUNTS - _ELECTRIC - _AROUND_AMOUNTS
    if meaning.unit in UNITS or meaning.service or (found & _OF_AMOUNTS and not strange):
        return ColumnRole.VALUE, bool(strange)
    if "total" in found and found & {"hourly", "daily"} and not strange:
        return ColumnRole.VALUE, 1
    return ColumnRole.NONE, 0


def _remark(words: tuple[str, ...]) -> ColumnRole:
    """The role of a column that says something about the figures."""
    found = set(words)
    if found & _ZONES and found <= _ZONES | {"time", "utc", "gmt"}:
        return ColumnRole.OFFSET
    if words in (("minute",), ("min",)):
        return ColumnRole.MINUTE
    if found & {"duration", "length", "minutes", "mins", "seconds"}:
        return ColumnRole.DURATION
    if found & {"unit", "units", "uom"} and not found & {"used", "consumed", "cost", "price"}:
        return ColumnRole.UNIT
    if found & {"estimated", "quality", "status", "estimate", "notes", "flag"} or words == ("read", "type"):
        return ColumnRole.QUALITY
    if words[-1] in _LABELS or (words[0] == "channel" and words[-1] in ("name", *_NUMBER)):
        return ColumnRole.LABEL
    return ColumnRole.NONE


def _when(found: set[str]) -> ColumnRole:
    edges = found & (_STARTS | _ENDS)
    if not (edges or found & _WHEN) or found - _WHEN - edges - _AROUND_WHEN:
        return ColumnRole.NONE
    if found & _AMOUNTS and found & _WHEN == {"interval"} and not edges:
        return ColumnRole.NONE  # "Interval usage" is a figure.
    dated = bool(found & {"date", "day", "dt"}) and not found & {"time", "hour"}
    if found & _ENDS and not found & _STARTS:
        return ColumnRole.END_DATE if dated else ColumnRole.END
    if dated:
        return ColumnRole.DATE
    return ColumnRole.START if found & _STARTS else ColumnRole.TIME


def is_register(heading: str) -> bool:
    return says(heading, "read", "reading", "register", "cumulative", "index", "dial")


def says(heading: str, *any_of: str) -> bool:
    return not set(any_of).isdisjoint(_words(heading))


def value_fields() -> dict[str, str]:
    """The figures that a column can be mapped to, such as `received_kwh`."""
    directions = {"": "Delivered", "received_": "Received", "net_": "Net", "generated_": "Generated"}
    fields = {
        f"{prefix}{unit}": f"{label}, {unit.symbol}"
        for prefix, label in directions.items()
        for unit in UNITS.values()
        if not unit.is_reactive
    }
    return fields | {name: f"Reactive, {unit.symbol}" for name, unit in UNITS.items() if unit.is_reactive}
