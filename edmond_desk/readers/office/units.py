"""The unit that a heading gives for water."""

import re
from functools import lru_cache

from edmond_desk.readers.sheets.table import heading_words
from edmond_desk.values.record import Record


class StatedUnit(Record, frozen=True):
    """A figure under the heading is so many `times` that of the measure."""

    measure: str
    times: int = 1


_THOUSAND, _HUNDRED = r"(1 ?000s?|thousands?( of)?|k|m|t)", r"(100s?|hundreds?( of)?|c|h)"
_GALLONS, _CUBIC_FEET = r"gal(s|lons?)?", r"(cf|cu ?ft|cubic ?f(ee|oo)?t|ft3)"
_UNITS = (
    (rf"{_THOUSAND} ?{_GALLONS}|{_GALLONS} (x |in )?(1 ?000s?|thousands)", StatedUnit("gallons", 1000)),
    (rf"{_HUNDRED} ?{_GALLONS}|{_GALLONS} (x |in )?(100s?|hundreds)", StatedUnit("gallons", 100)),
    (_GALLONS, StatedUnit("gallons")),
    (rf"{_HUNDRED} ?{_CUBIC_FEET}|{_CUBIC_FEET} (x |in )?(100s?|hundreds)", StatedUnit("cubic_feet", 100)),
    (_CUBIC_FEET, StatedUnit("cubic_feet")),
    ("kwh|energy", StatedUnit("kwh")),
)


@lru_cache(maxsize=256)
def split_unit(heading: str) -> tuple[StatedUnit | None, tuple[str, ...]]:
    """With the heading's other words."""
    text = " ".join(heading_words(heading))
    for pattern, unit in _UNITS:
        rest, found = re.subn(rf"\b({pattern})\b", "", text, count=1)
        if found:
            return unit, tuple(rest.split())
    return None, tuple(text.split())


def stated_unit(heading: str) -> StatedUnit | None:
    return split_unit(heading)[0]
