"""Which of a table's columns say when, whose and how much."""

from msgspec.structs import replace

from edmond_desk.readers.intervals.collector import GENERATION, HOW_TO_GIVE_UNIT, NET
from edmond_desk.readers.intervals.grid import Slot, slots_in
from edmond_desk.readers.intervals.preamble import Preamble, read_preamble
from edmond_desk.readers.intervals.roles import MAPPED, TIMES, Roles, column_for_each_role, holds_ranges, roles_in
from edmond_desk.readers.intervals.vocabulary import (
    UNITS,
    ZONE_NAME,
    ColumnRole,
    Meaning,
    is_register,
    meaning_of,
    says,
)
from edmond_desk.readers.mapping import IGNORE, INTERVALS, ColumnMap, NotUnderstood, Outline, outline_of
from edmond_desk.readers.series import MeterUnit, Question, Unanswered
from edmond_desk.readers.sheets.clock import OFFSETS
from edmond_desk.readers.sheets.table import SheetTable, heading_words
from edmond_desk.values import words
from edmond_desk.values.measures import DELIVERED, GENERATED, RECEIVED
from edmond_desk.values.period import time_zone
from edmond_desk.values.record import Record

_PREFIXES = {RECEIVED: "received_", GENERATION: "received_", GENERATED: "generated_", NET: "net_"}
_USAGE = ("usage", "use", "used", "energy", "consumption", "consumed")


class FigureColumn(Record, frozen=True):
    """A column of figures. `labels` are the columns that say more of it, row by row."""

    index: int
    meaning: Meaning
    labels: tuple[int, ...] = ()
    unit_column: int | None = None
    duration: int | None = None
    slot: Slot | None = None


class Layout(Record, frozen=True):
    """`columns` has the column of each role. With `ranged`, the start column also holds the end."""

    table: SheetTable
    columns: dict[ColumnRole, int]
    values: tuple[FigureColumn, ...]
    preamble: Preamble
    ranged: bool
    offset: int | None
    outline: Outline

    @property
    def clock(self) -> int:
        """The column that places a row in time."""
        return next(self.columns[role] for role in TIMES if role in self.columns)


def find_layout(table: SheetTable, mapping: ColumnMap) -> Layout | None:
    """None where the headings do not give both a time and a figure."""
    mapped = mapping.fields_in(table)
    slots = [slot for slot in slots_in(table.headings, False) if slot.index not in mapped]
    roles = roles_in(table, mapped, {slot.index for slot in slots})
    if not (set(TIMES) & set(roles) and (slots or ColumnRole.VALUE in roles)):
        return None
    columns, preamble = (
        column_for_each_role(table, roles, bool(slots)),
        read_preamble(table.preamble, table.sheet.title),
    )
    if slots:
        slots = [slot for slot in slots_in(table.headings, preamble.ending) if slot.index not in mapped]
        labels = _places(roles, ColumnRole.LABEL)
        values = [
            FigureColumn(slot.index, meaning_of(slot.words), labels, columns.get(ColumnRole.UNIT), None, slot)
            for slot in slots
        ]
    else:
        values = _values(table, roles, mapped)
    fields: dict[int, str] = {
        at: role for role in (ColumnRole.LABEL, ColumnRole.UNIT, ColumnRole.DURATION) for at in _places(roles, role)
    }
    fields |= {at: ColumnRole.START if role == ColumnRole.TIME else role for role, at in columns.items()}
    fields |= {value.index: _field(value.meaning) for value in values}
    fields |= {at: IGNORE for at, field in mapped.items() if field == IGNORE}
    if named_zone := ZONE_NAME.search(" ".join(table.headings[columns[role]] for role in TIMES if role in columns)):
        preamble = replace(preamble, zone=time_zone(named_zone[0]).key)
    first = columns.get(ColumnRole.START, columns.get(ColumnRole.TIME))
    ranged = first is not None and ColumnRole.END not in columns and holds_ranges(table.sample(first))
    named = (word for role in TIMES if role in columns for word in heading_words(table.headings[columns[role]]))
    offset = next((OFFSETS[word] * 3600 for word in named if word in OFFSETS and not named_zone), None)
    return Layout(table, columns, tuple(values), preamble, ranged, offset, outline_of(table, INTERVALS, fields))


def _places(roles: Roles, role: ColumnRole) -> tuple[int, ...]:
    return tuple(at for _, at in roles.get(role, ()))


def _field(meaning: Meaning) -> str:
    return _PREFIXES.get(meaning.channel, "") + (meaning.unit if meaning.unit in UNITS else MeterUnit.KWH)


def _values(table: SheetTable, roles: Roles, mapped: dict[int, str]) -> list[FigureColumn]:
    """For each direction, the columns that say most plainly what they are. Energy goes before power."""

    def nearest(role: ColumnRole, at: int) -> int | None:
        """Where each figure has a unit or a length of its own, it is the nearest on the side where they stand."""
        places = _places(roles, role)
        if places and places[0] < roles[ColumnRole.VALUE][0][1] and places[-1] < roles[ColumnRole.VALUE][-1][1]:
            return max(place for place in places if place < at)
        return next((place for place in places if place > at), places[-1] if places else None)

    has_finer = any(says(table.headings[at], "hourly", "interval") for _, at in roles[ColumnRole.VALUE])
    rivals: dict[tuple[str, str], list[tuple[tuple[bool, ...], FigureColumn]]] = {}
    for rank, at in roles[ColumnRole.VALUE]:
        heading = mapped.get(at, table.headings[at])
        meaning = meaning_of(heading)
        power = meaning.unit.is_power if meaning.unit else says(heading, "demand", "power")
        if power and not meaning.unit and ColumnRole.UNIT not in roles:
            meaning = Meaning(meaning.channel, MeterUnit.KW, meaning.service)
        value = FigureColumn(
            at,
            meaning,
            _places(roles, ColumnRole.LABEL),
            None if at in mapped else nearest(ColumnRole.UNIT, at),
            nearest(ColumnRole.DURATION, at),
        )
        vague = not (meaning.unit or meaning.channel or says(heading, *_USAGE))
        coarse = has_finer and says(heading, "daily")
        order = (rank != MAPPED, not table.sample(at), is_register(heading), coarse, vague, power, rank > 0)
        rivals.setdefault((meaning.channel or DELIVERED, meaning.service), []).append((order, value))
    values = []
    for ranked in rivals.values():
        best = min(order for order, _ in ranked)
        values += [value for order, value in ranked if order == best]
    return sorted(values, key=lambda value: value.index)


def refuse_if_unclear(layout: Layout, given: MeterUnit) -> None:
    table, above = layout.table, layout.preamble.meaning
    by_channel: dict[str, list[FigureColumn]] = {}
    for value in layout.values:
        if value.slot or value.meaning.service:
            continue
        heading = table.headings[value.index]
        labeled = any(meaning_of(cell) != Meaning() for at in value.labels for cell in table.sample(at)[:5])
        has_unit = value.meaning != Meaning() or above.unit or above.service or value.unit_column is not None or labeled
        if not (has_unit or given or says(heading, *_USAGE)):
            raise Unanswered(
                f"{table.sheet.name}: The column {words.quoted(heading)} does not say its unit. Find out from the "
                f"source of the file whether it is kWh, Wh or kW. Then {HOW_TO_GIVE_UNIT}.",
                Question.UNIT,
            )
        by_channel.setdefault(value.meaning.channel or DELIVERED, []).append(value)
    for channel, same in by_channel.items():
        if len({(value.duration, value.unit_column) for value in same}) < len(same):
            listed = words.series(words.quoted(table.labels[value.index]) for value in same)
            raise NotUnderstood(
                f"{table.sheet.name}: {listed} could each be the {channel} energy. If they are parts of one meter's "
                "usage, add them into one column. If they are separate meters, import each to its own meter. "
                "If one of them is the total, map the columns and leave out the others.",
                [layout.outline],
            )
