"""Gives each column of an interval table its role, by its heading and by what is under it."""

import re

from edmond_desk.readers.intervals.vocabulary import ColumnRole, Meaning, meaning_of, role_of, says, value_fields
from edmond_desk.readers.mapping import IGNORE
from edmond_desk.readers.sheets.clock import has_date
from edmond_desk.readers.sheets.table import SheetTable, heading_words

Roles = dict[ColumnRole, list[tuple[int, int]]]
"""Each role's columns from left to right, as rank and index. A column mapped by hand has the rank MAPPED."""
MAPPED = -1
TIMES = (ColumnRole.START, ColumnRole.TIME, ColumnRole.END, ColumnRole.DATE, ColumnRole.END_DATE)
RANGE = re.compile(
    r"(.*?\d(?: ?[AaPp]\.?[Mm]\.?)?)(?:\s+(?:to|-|–)\s+|[-–](?=\d\d?:\d\d(?::\d\d)?(?: ?[AaPp][Mm])?$))(\d.*)"
)
_NOT_LABELS = ("rate", "plan", "tariff", "program", "source", "name", "class", "site", "location", "address", "file")
_STARTS_WITH_TIME = re.compile(r"([A-Za-z]{3,9}\.?,? ){0,2}\d")
_MIDNIGHT = re.compile(r"(?i)[ T]0?0:00|12:00(:00)? ?AM")


def roles_in(table: SheetTable, mapped: dict[int, str], taken: set[int]) -> Roles:
    roles: Roles = {}
    for at, heading in enumerate(table.headings):
        if mapped.get(at) != IGNORE and at not in taken:
            role, rank = (_mapped_role(mapped[at]), MAPPED) if at in mapped else role_of(heading)
            roles.setdefault(role, []).append((rank, at))
    if not set(TIMES) & set(roles):
        return {}
    checked: Roles = {}
    for at, rank, role in sorted((at, rank, role) for role, ranked in roles.items() for rank, at in ranked):
        checked.setdefault(role if at in mapped else _by_content(table, at, role), []).append((rank, at))
    return checked


def _mapped_role(field: str) -> ColumnRole:
    return ColumnRole.VALUE if field in value_fields() else ColumnRole(field)


def _by_content(table: SheetTable, at: int, role: ColumnRole) -> ColumnRole:
    """Some headings are used for more than one thing."""
    heading, sample = table.headings[at], table.sample(at)[:50]
    figures = {cell for cell in sample if any(map(str.isdigit, cell))}
    if (
        role in (ColumnRole.NONE, ColumnRole.VALUE)
        and sample
        and all(len(cell) > 1 and meaning_of(cell) != Meaning() for cell in sample)
    ):
        return role if any(cell[0].isdigit() for cell in sample) or says(heading, *_NOT_LABELS) else ColumnRole.LABEL
    if role == ColumnRole.LABEL and sample and not any(map(str.isalpha, "".join(sample))):
        return ColumnRole.NONE  # A code says nothing to us, so the column is reported as unused.
    if role == ColumnRole.TIME and heading_words(heading) == ("interval",):
        return ColumnRole.DURATION if len(figures) <= 1 or re.search("(?i)min|hour", " ".join(figures)) else role
    if role == ColumnRole.TIME and says(heading, "period") and sample and not figures:
        return ColumnRole.NONE  # On-peak or off-peak.
    if role == ColumnRole.DATE and says(heading, "day") and sample and not any(map(has_date, sample)):
        return ColumnRole.NONE  # The day of the week.
    return role


def column_for_each_role(table: SheetTable, roles: Roles, grid: bool) -> dict[ColumnRole, int]:
    """The column of each role. A date and a time stay apart only where the time has no date of its own."""
    columns = {role: min(ranked)[1] for role, ranked in roles.items()}
    for role in (ColumnRole.NONE, ColumnRole.VALUE):
        columns.pop(role, None)

    def dated(role: ColumnRole) -> bool:
        return any(map(has_date, table.sample(columns[role])[:3]))

    if grid:
        day = next(columns[role] for role in (ColumnRole.DATE, *TIMES) if role in columns)
        return {role: at for role, at in columns.items() if role not in TIMES} | {ColumnRole.DATE: day}
    neutral = [at for _, at in sorted(roles.get(ColumnRole.TIME, []))]
    edges = [role for role in (ColumnRole.START, ColumnRole.END) if role in columns]
    if neutral and ColumnRole.DATE not in columns and dated(ColumnRole.TIME):
        if not all(map(dated, edges)):
            columns[ColumnRole.DATE] = columns.pop(ColumnRole.TIME)
        elif clocks := [at for at in neutral[1:] if not any(map(has_date, table.sample(at)[:3]))]:
            columns[ColumnRole.DATE], columns[ColumnRole.TIME] = columns[ColumnRole.TIME], clocks[0]
    if edges:
        columns.pop(ColumnRole.TIME, None)
    if ColumnRole.END_DATE in columns and ColumnRole.END not in columns:
        if ColumnRole.TIME not in columns:
            columns[ColumnRole.END] = columns.pop(ColumnRole.END_DATE)
        elif ColumnRole.DATE not in columns:
            columns[ColumnRole.END] = columns.pop(ColumnRole.TIME)
    if ColumnRole.DATE in columns and not {ColumnRole.START, ColumnRole.TIME} & set(columns):
        starts = says(table.headings[columns[ColumnRole.DATE]], "start", "from", "begin")
        timed = any(":" in cell and not _MIDNIGHT.search(cell) for cell in table.sample(columns[ColumnRole.DATE])[:5])
        if ColumnRole.END not in columns or timed or (starts and dated(ColumnRole.END)):
            columns[ColumnRole.START if starts or ColumnRole.END in columns else ColumnRole.TIME] = columns.pop(
                ColumnRole.DATE
            )
    return columns


def holds_ranges(sample: list[str]) -> bool:
    """04:00-05:00 after a date is also a time with an offset, but an offset does not change from row to row."""
    # Titles and headings of further blocks stand in the same column.
    times = [cell for cell in sample if _STARTS_WITH_TIME.match(cell)][:50]
    found = [match for cell in times if (match := RANGE.fullmatch(cell[:80]))]
    spaced = any(len(match[0]) - len(match[1]) - len(match[2]) > 1 or not has_date(match[1]) for match in found)
    return len(found) * 2 > len(times) and (spaced or len({match[2] for match in found}) > 2)
