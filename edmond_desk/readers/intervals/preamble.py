"""What the lines above the headings say: whose data it is, its unit, its direction and its clock."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

from edmond_desk.readers.intervals.vocabulary import ColumnRole, Meaning, first_meaning, meaning_of, role_of, says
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
    meaning: Meaning = Meaning()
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
    named: dict[ColumnRole, str] = {}
    about, zone = [], ""
    for key, value in _pairs(lines):
        role = role_of(key)[0]
        if role in (ColumnRole.METER, ColumnRole.ACCOUNT):
            named.setdefault(role, value)
        elif role == ColumnRole.OFFSET and ("/" in value or value.upper() in ("UTC", "GMT")):
            with suppress(Refusal):
                zone = time_zone(value if "/" in value else "UTC").key
        elif says(key, *_ABOUT) and not says(key, *_NOT_ABOUT):
            meaning = meaning_of(value)
            # "Service: Solar Choice" names a plan, not a direction.
            about.append(meaning if says(key, *_OF_DIRECTION) else Meaning("", meaning.unit, meaning.service))
    titles = [" ".join(line) for line in lines if sum(map(bool, line)) == 1 or says(line[0], "title")]
    about.append(meaning_of(_NOT_A_DIRECTION.sub("", title)))
    about += [meaning_of(text) for text in titles if _OTHER_SERVICE.search(text)]
    about += [
        Meaning(unit=meaning_of(found[0]).unit)
        for text in titles
        if (found := re.search(r"(?i)(\(|\bin )[km]?wh?\b", text))
    ]
    ending = any(_ENDING.search(" ".join(line)) for line in lines)
    return Preamble(
        named.get(ColumnRole.METER, ""), named.get(ColumnRole.ACCOUNT, ""), first_meaning(*about), zone, ending
    )
