"""Gives each column of an interval table its role, by its heading and by what is under it."""

import re

from edmond_desk.readers.intervals.vocabulary import ROLES, TIME, VALUE, Said, role_of, said_by, says, value_fields
from edmond_desk.readers.mapping import IGNORE
from edmond_desk.readers.sheets.clock import has_date
from edmond_desk.readers.sheets.table import Table, heading_words

Roles = dict[str, list[tuple[int, int]]]
"""Each role's columns from left to right, as rank and index. A column mapped by hand has the rank BY_HAND."""
BY_HAND = -1
TIMES = ("start", TIME, "end", "date", "end_date")
RANGE = re.compile(
    r"(.*?\d(?: ?[AaPp]\.?[Mm]\.?)?)(?:\s+(?:to|-|–)\s+|[-–](?=\d\d?:\d\d(?::\d\d)?(?: ?[AaPp][Mm])?$))(\d.*)"
)
_NOT_LABELS = ("rate", "plan", "tariff", "program", "source", "name", "class", "site", "location", "address", "file")
_MIDNIGHT = re.compile(r"(?i)[ T]0?0:00|12:00(:00)? ?AM")


def roles_in(table: Table, mapped: dict[int, str], taken: set[int]) -> Roles:
    roles: Roles = {}
    for at, heading in enumerate(table.headings):
        role, rank = (mapped[at], BY_HAND) if at in mapped else role_of(heading)
        if role != IGNORE and at not in taken:
            roles.setdefault(VALUE if role in value_fields() else role, []).append((rank, at))
    if not set(TIMES) & set(roles):
        return {}
    checked: Roles = {}
    for at, rank, role in sorted((at, rank, role) for role, own in roles.items() for rank, at in own):
        checked.setdefault(role if at in mapped else _by_content(table, at, role), []).append((rank, at))
    return checked


def _by_content(table: Table, at: int, role: str) -> str:
    """Some headings are used for more than one thing."""
    heading, sample = table.headings[at], table.sample(at)[:50]
    figures = {cell for cell in sample if any(map(str.isdigit, cell))}
    if role in ("", VALUE) and sample and all(len(cell) > 1 and said_by(cell) != Said() for cell in sample):
        return role if any(cell[0].isdigit() for cell in sample) or says(heading, *_NOT_LABELS) else "label"
    if role == "label" and sample and not any(map(str.isalpha, "".join(sample))):
        return ""  # A code says nothing to us, so the column is reported as unused.
    if role == TIME and heading_words(heading) == ("interval",):
        return "duration" if len(figures) <= 1 or re.search("(?i)min|hour", " ".join(figures)) else role
    if role == TIME and says(heading, "period") and sample and not figures:
        return ""  # On-peak or off-peak.
    if role == "date" and says(heading, "day") and sample and not any(map(has_date, sample)):
        return ""  # The day of the week.
    return role


def one_each(table: Table, roles: Roles, grid: bool) -> dict[str, int]:
    """The column of each role. A date and a time stay apart only where the time has no date of its own."""
    columns = {role: min(ranked)[1] for role, ranked in roles.items() if role in (*ROLES, TIME)}

    def dated(role: str) -> bool:
        return any(map(has_date, table.sample(columns[role])[:3]))

    if grid:
        day = next(columns[role] for role in ("date", *TIMES) if role in columns)
        return {role: at for role, at in columns.items() if role not in TIMES} | {"date": day}
    neutral = [at for _, at in sorted(roles.get(TIME, []))]
    edges = [role for role in ("start", "end") if role in columns]
    if neutral and "date" not in columns and dated(TIME):
        if not all(map(dated, edges)):
            columns["date"] = columns.pop(TIME)
        elif clocks := [at for at in neutral[1:] if not any(map(has_date, table.sample(at)[:3]))]:
            columns["date"], columns[TIME] = columns[TIME], clocks[0]
    if edges:
        columns.pop(TIME, None)
    if "end_date" in columns and "end" not in columns:
        if TIME not in columns:
            columns["end"] = columns.pop("end_date")
        elif "date" not in columns:
            columns["end"] = columns.pop(TIME)
    if "date" in columns and not {"start", TIME} & set(columns):
        starts = says(table.headings[columns["date"]], "start", "from", "begin")
        timed = any(":" in cell and not _MIDNIGHT.search(cell) for cell in table.sample(columns["date"])[:5])
        if "end" not in columns or timed or (starts and dated("end")):
            columns["start" if starts or "end" in columns else TIME] = columns.pop("date")
    return columns


def holds_ranges(sample: list[str]) -> bool:
    """04:00-05:00 after a date is also a time with an offset, but an offset does not change from row to row."""
    found = [match for cell in sample[:50] if (match := RANGE.fullmatch(cell[:80]))]
    spaced = any(len(match[0]) - len(match[1]) - len(match[2]) > 1 or not has_date(match[1]) for match in found)
    return len(found) * 2 > len(sample[:50]) and (spaced or len({match[2] for match in found}) > 2)
