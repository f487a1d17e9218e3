"""Which of a table's columns say when, whose and how much."""

from dataclasses import dataclass

from msgspec.structs import replace

from edmond_desk.readers.intervals.grid import Slot, slots_in
from edmond_desk.readers.intervals.preamble import Preamble, read_preamble
from edmond_desk.readers.intervals.roles import BY_HAND, TIMES, Roles, holds_ranges, one_each, roles_in
from edmond_desk.readers.intervals.vocabulary import (
    TIME,
    UNITS,
    VALUE,
    ZONE_NAME,
    Said,
    is_power,
    is_register,
    said_by,
    says,
)
from edmond_desk.readers.mapping import IGNORE, INTERVALS, ColumnMap, NotUnderstood, Outline, outline_of
from edmond_desk.readers.series import GENERATION, NET
from edmond_desk.readers.sheets.clock import OFFSETS
from edmond_desk.readers.sheets.table import Table, heading_words
from edmond_desk.values import words
from edmond_desk.values.measures import DELIVERED, GENERATED, RECEIVED
from edmond_desk.values.period import time_zone
from edmond_desk.values.record import Record

_PREFIXES = {RECEIVED: "received_", GENERATION: "received_", GENERATED: "generated_", NET: "net_"}
_USAGE = ("usage", "use", "used", "energy", "consumption", "consumed")


class Value(Record, frozen=True):
    """A column of figures. `labels` are the columns that say more of it, row by row."""

    index: int
    said: Said
    labels: tuple[int, ...] = ()
    unit_column: int | None = None
    duration: int | None = None
    slot: Slot | None = None


@dataclass(frozen=True)
class Layout:
    """`columns` has the column of each role. With `ranged`, the start column also holds the end."""

    table: Table
    columns: dict[str, int]
    values: tuple[Value, ...]
    preamble: Preamble
    ranged: bool
    offset: int | None
    outline: Outline

    @property
    def clock(self) -> int:
        """The column that places a row in time."""
        return next(self.columns[role] for role in TIMES if role in self.columns)


def find_layout(table: Table, mapping: ColumnMap) -> Layout | None:
    """None where the headings do not give both a time and a figure."""
    mapped = mapping.fields_in(table)
    slots = [slot for slot in slots_in(table.headings, False) if slot.index not in mapped]
    roles = roles_in(table, mapped, {slot.index for slot in slots})
    if not (set(TIMES) & set(roles) and (slots or VALUE in roles)):
        return None
    columns, preamble = one_each(table, roles, bool(slots)), read_preamble(table.preamble, table.sheet.title)
    if slots:
        slots = [slot for slot in slots_in(table.headings, preamble.ending) if slot.index not in mapped]
        labels = _places(roles, "label")
        values = [Value(slot.index, said_by(slot.words), labels, columns.get("unit"), None, slot) for slot in slots]
    else:
        values = _values(table, roles, mapped)
    fields = {at: role for role in ("label", "unit", "duration") for at in _places(roles, role)}
    fields |= {at: "start" if role == TIME else role for role, at in columns.items()}
    fields |= {value.index: _field(value.said) for value in values}
    fields |= {at: IGNORE for at, field in mapped.items() if field == IGNORE}
    if named_zone := ZONE_NAME.search(" ".join(table.headings[columns[role]] for role in TIMES if role in columns)):
        preamble = replace(preamble, zone=time_zone(named_zone[0]).key)
    first = columns.get("start", columns.get(TIME))
    ranged = first is not None and "end" not in columns and holds_ranges(table.sample(first))
    named = (word for role in TIMES if role in columns for word in heading_words(table.headings[columns[role]]))
    offset = next((OFFSETS[word] * 3600 for word in named if word in OFFSETS and not named_zone), None)
    return Layout(table, columns, tuple(values), preamble, ranged, offset, outline_of(table, INTERVALS, fields))


def _places(roles: Roles, role: str) -> tuple[int, ...]:
    return tuple(at for _, at in roles.get(role, ()))


def _field(said: Said) -> str:
    return _PREFIXES.get(said.channel, "") + (said.unit if said.unit in UNITS else "kwh")


def _values(table: Table, roles: Roles, mapped: dict[int, str]) -> list[Value]:
    """For each direction, the columns that say most plainly what they are. Energy goes before power."""

    def own(role: str, at: int) -> int | None:
        """Where each figure has a unit or a length of its own, it is the nearest on the side where they stand."""
        places = _places(roles, role)
        if places and places[0] < roles[VALUE][0][1] and places[-1] < roles[VALUE][-1][1]:
            return max(each for each in places if each < at)
        return next((each for each in places if each > at), places[-1] if places else None)

    rivals: dict[tuple[str, str], list[tuple[tuple[bool, ...], Value]]] = {}
    for rank, at in roles[VALUE]:
        heading = mapped.get(at, table.headings[at])
        said = said_by(heading)
        power = is_power(said.unit) if said.unit else says(heading, "demand", "power")
        if power and not said.unit and "unit" not in roles:
            said = Said(said.channel, "kw", said.service)
        value = Value(at, said, _places(roles, "label"), None if at in mapped else own("unit", at), own("duration", at))
        vague = not (said.unit or said.channel or says(heading, *_USAGE))
        order = (rank != BY_HAND, not table.sample(at), is_register(heading), vague, power, rank > 0)
        rivals.setdefault((said.channel or DELIVERED, said.service), []).append((order, value))
    values = [value for own in rivals.values() for order, value in own if order == min(order for order, _ in own)]
    return sorted(values, key=lambda value: value.index)


def refuse_if_unclear(layout: Layout) -> None:
    table, above = layout.table, layout.preamble.said

    def asking(question: str) -> NotUnderstood:
        return NotUnderstood(f"{table.sheet.name}: {question}, or map the columns by hand.", [layout.outline])

    by_channel: dict[str, list[Value]] = {}
    for value in (each for each in layout.values if not each.slot and not each.said.service):
        heading = table.headings[value.index]
        labelled = any(said_by(cell) != Said() for at in value.labels for cell in table.sample(at)[:5])
        told = value.said != Said() or above.unit or above.service or value.unit_column is not None or labelled
        if not (told or says(heading, *_USAGE)):
            raise asking(f"the column {words.quoted(heading)} does not say its unit. Add kWh, Wh or kW to its heading")
        by_channel.setdefault(value.said.channel or DELIVERED, []).append(value)
    for channel, same in by_channel.items():
        if len({(value.duration, value.unit_column) for value in same}) < len(same):
            listed = words.series(words.quoted(table.labels[value.index]) for value in same)
            raise asking(f"{listed} could each be the {channel} energy. Keep the right one")
