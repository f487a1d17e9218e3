"""What the lines above the headings say: whose data it is, its unit, its direction and its clock."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

from edmond_desk.readers.intervals.vocabulary import Said, first_said, role_of, said_by, says
from edmond_desk.values.period import time_zone
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

_ABOUT = ("uom", "unit", "units", "commodity", "resource", "service", "type", "fuel", "direction", "channel", "flow")
_NOT_ABOUT = ("address", "name", "class", "rate", "customer", "account", "provider", "agreement")
_OTHER_SERVICE = re.compile(r"(?i)\b(gas|water) (usage|use|consumption|meter|interval|readings?)\b")
_OF_DIRECTION = ("direction", "channel", "flow", "readings", "uom", "unit", "units")
_NOT_A_DIRECTION = re.compile(r"(?i)(?<!kwh.)export(?!.*kwh)|output|solar|pv|rev")
"""Sheets are often called Export or Output, whatever is on them."""
_ENDING = re.compile(r"(?i)\b(interval|hour|period)[- ]ending\b|\bend of (the |each )?interval")


class Preamble(Record, frozen=True):
    meter: str = ""
    account: str = ""
    said: Said = Said()
    zone: str = ""
    ending: bool = False


def _pairs(lines: Sequence[list[str]]) -> Iterator[tuple[str, str]]:
    """From `key,value` and from `key: value`."""
    for line in lines:
        cells = [cell for cell in line if cell]
        for at, cell in enumerate(cells):
            key, colon, value = cell.partition(":")
            if value.strip():
                yield key, ", ".join([value.strip(), *cells[1:]]) if not at and says(key, "type") else value.strip()
            elif (colon or not at) and cells[at + 1 :]:
                yield key, cells[at + 1]


def read_preamble(lines: Sequence[list[str]], title: str) -> Preamble:
    named: dict[str, str] = {}
    about, zone = [], ""
    for key, value in _pairs(lines):
        role = role_of(key)[0]
        if role in ("meter", "account"):
            named.setdefault(role, value)
        elif role == "offset" and ("/" in value or value.upper() in ("UTC", "GMT")):
            with suppress(Refusal):
                zone = time_zone(value if "/" in value else "UTC").key
        elif says(key, *_ABOUT) and not says(key, *_NOT_ABOUT):
            said = said_by(value)
            # "Service: Solar Choice" names a plan, not a direction.
            about.append(said if says(key, *_OF_DIRECTION) else Said("", said.unit, said.service))
    titles = [" ".join(line) for line in lines if sum(map(bool, line)) == 1 or says(line[0], "title")]
    about.append(said_by(_NOT_A_DIRECTION.sub("", title)))
    about += [said_by(text) for text in titles if _OTHER_SERVICE.search(text)]
    about += [
        Said(unit=said_by(found[0]).unit) for text in titles if (found := re.search(r"(?i)(\(|\bin )[km]?wh?\b", text))
    ]
    ending = any(_ENDING.search(" ".join(line)) for line in lines)
    return Preamble(named.get("meter", ""), named.get("account", ""), first_said(*about), zone, ending)
