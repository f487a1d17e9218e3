"""A row a day: the headings are the times."""

import re
from collections import Counter
from itertools import pairwise

from edmond_desk.readers.sheets.clock import DAY_SECONDS, parse_clock
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

_CLOCK = r"\d\d?:\d\d(?::\d\d)?(?: ?[ap]\.?m\.?)?|\d\d? ?[ap]\.?m\b\.?"
_TIMED = re.compile(rf"(?i)(\D*?)({_CLOCK})(?: ?(?:-|–|to) ?({_CLOCK}))?(\D*)")
_COUNTED = re.compile(r"(?i)((?:he|hb|h|hr|hour|int|interval|i|p|period|kwh?|ending|beginning|[\W_])*)(\d{1,4})(\D*)")
_ENDING = re.compile(r"(?i)\bhe(?![a-z])|\bend")
_FEWEST = 6


class Slot(Record, frozen=True):
    """`start` is seconds after midnight, and `words` is the rest of the heading."""

    index: int
    start: int
    seconds: int
    words: str


def slots_in(headings: list[str], ending: bool) -> list[Slot]:
    """None at all, unless several headings are times of day or count the day's intervals."""
    if len(headings) <= _FEWEST:
        return []
    try:
        labels = _timed(headings) or _counted(headings)
    except Refusal:
        return []
    steps = Counter((later[1] - earlier[1]) % DAY_SECONDS for earlier, later in pairwise(labels))
    del steps[0]
    if len(labels) < _FEWEST or not steps:
        return []
    step, first, last = steps.most_common(1)[0][0], labels[0][1], labels[-1][1]
    ending = ending or bool(_ENDING.search(labels[0][2])) or (first == step and (last == 0 or last >= DAY_SECONDS))
    return [Slot(at, ((clock or DAY_SECONDS) - step) if ending else clock, step, words) for at, clock, words in labels]


def _timed(headings: list[str]) -> list[tuple[int, int, str]]:
    matches = [(at, found) for at, heading in enumerate(headings) if (found := _TIMED.fullmatch(heading))]
    return [(at, parse_clock(found[2])[0], f"{found[1]} {found[4]}") for at, found in matches]


def _counted(headings: list[str]) -> list[tuple[int, int, str]]:
    matches = [(at, found) for at, heading in enumerate(headings) if (found := _COUNTED.fullmatch(heading))]
    numbers = [int(found[2]) for _, found in matches]
    if len(numbers) < 24:
        return []
    if numbers == list(range(numbers[0], numbers[0] + len(numbers))) and numbers[0] in (0, 1):
        # The extra hour's columns fall past the end of the day, where any energy is reported.
        step = {24: 3600, 25: 3600, 48: 1800, 50: 1800, 96: 900, 100: 900, 288: 300}.get(len(numbers))
        clocks = [number * step for number in numbers] if step else []
    else:
        clocks = [parse_clock(f"{number:04}")[0] for number in numbers if max(numbers) >= 2300]
    return [(at, clock, f"{found[1]} {found[3]}") for (at, found), clock in zip(matches, clocks, strict=False)]
