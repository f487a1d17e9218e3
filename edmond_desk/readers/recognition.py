"""Finds a sheet's row of headings, and what kind of table is under it."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from statistics import median_low

from edmond_desk.readers import market_prices, rate_sheet
from edmond_desk.readers.intervals.layout import Layout, find_layout
from edmond_desk.readers.intervals.vocabulary import ROLES, is_register, value_fields
from edmond_desk.readers.mapping import IGNORE, INTERVALS, ColumnMap, NotUnderstood, Outline, outline_of
from edmond_desk.readers.office.fields import FIELDS, TariffTerms, fields_of, needs
from edmond_desk.readers.office.headings import OfficeTable, matches
from edmond_desk.readers.office.register_series import is_running_total
from edmond_desk.readers.office.rows import OfficeKind
from edmond_desk.readers.sheets.clock import DAY_SECONDS, has_date, parse_stamp
from edmond_desk.readers.sheets.table import Sheet, SheetTable, table_at
from edmond_desk.values import words
from edmond_desk.values.measures import find_measure
from edmond_desk.values.office.bank import masked
from edmond_desk.values.refusal import Refusal

KINDS = (*FIELDS, INTERVALS)
Recognized = OfficeTable | Layout | SheetTable
"""An office table, interval data, or market prices or a rate sheet."""
_HEADING_WITHIN = 100
_ENOUGH_STEPS = 20


def fields_on_offer(kind: str, known: TariffTerms) -> dict[str, str]:
    """What a column can be mapped to, each with its label."""
    if kind not in KINDS:
        raise Refusal(f"{words.quoted(kind)} is not a kind of file. Use {words.series(KINDS, 'or')}.")
    if kind == INTERVALS:
        return ROLES | value_fields() | {IGNORE: "Leave out"}
    return {key: field.heading for key, field in fields_of(OfficeKind(kind), known).items()} | {IGNORE: "Leave out"}


def check_mapping(mapping: ColumnMap, known: TariffTerms) -> None:
    offered = {key for kind in ([mapping.kind] if mapping.kind else KINDS) for key in fields_on_offer(kind, known)}
    for heading, field in mapping.columns.items():
        if field not in offered and not (
            find_measure(field) and mapping.kind in ("", OfficeKind.HISTORY, OfficeKind.READS)
        ):
            raise Refusal(
                f"{words.quoted(heading)} is mapped to {words.quoted(field)}, which is not a field here."
                f"{words.suggestion(field, offered) or ' Choose one from the list.'}"
            )


def recognize(readings: Sequence[Sheet], mapping: ColumnMap, known: TariffTerms) -> Recognized | None:
    """`readings` are one sheet, as each separator would split it."""
    return next(filter(None, (_recognize(sheet, mapping, known) for sheet in readings)), None)


def _recognize(sheet: Sheet, mapping: ColumnMap, known: TariffTerms) -> Recognized | None:
    """A summary with one row of its own may stand above the real table, so a second row settles it."""
    found: Recognized | None = None
    keys: list[str] = []
    below = 0
    for place, (_, cells) in enumerate(sheet.head[:_HEADING_WITHIN]):
        if any(cell[:1].isdigit() and has_date(cell) for cell in cells):
            below += 1
        elif len(cells) > 1 and (table := table_at(sheet, place)).keys != keys:
            here = _kind_of(table, mapping, known)
            if here and (not found or not below or isinstance(here, Layout)):
                found, keys, below = here, table.keys, 0
            elif found and len(cells) >= len(keys) > 2:
                below += 1
        if found and below > 1:
            break
    return found


def _kind_of(table: SheetTable, mapping: ColumnMap, known: TariffTerms) -> Recognized | None:
    if market_prices.is_heading(table.keys) or market_prices.is_monthly_heading(table.keys):
        return table
    if not mapping.kind and rate_sheet.is_heading(table.keys):
        return rate_sheet.RateTable(table.sheet, table.heading_row, table.headings)
    office = next(iter(matches(table, mapping, known)), None)
    mapped = set(mapping.fields_in(table).values())
    fits = mapping.kind in ("", INTERVALS) and mapped <= set(fields_on_offer(INTERVALS, known))
    layout = find_layout(table, mapping) if fits else None
    if office and layout and (_is_interval_data(office, layout) or layout.values[0].slot):
        return layout
    return office or layout


def _is_interval_data(office: OfficeTable, layout: Layout) -> bool:
    """Meter, Date and kWh could head either. Bills and reads are weeks apart, and intervals at most a day."""
    at = {field.key: index for index, field in office.columns.items()}
    if office.kind not in (OfficeKind.HISTORY, OfficeKind.READS):
        return False
    owner, day = at.get("meter", at.get("account", 0)), at.get("read_date", at.get("start", 0))
    last: dict[str, tuple[int, str]] = {}
    steps: list[int] = []
    for _, cells in office.table.rows():
        with suppress(Refusal, IndexError):
            now, clock = parse_stamp(cells[day])[0], cells[layout.clock]
            if office.kind == OfficeKind.HISTORY:
                steps.append(abs(parse_stamp(cells[at["end"]])[0] - now))
            elif (before := last.get(cells[owner])) and before != (now, clock):
                steps.append(abs(now - before[0]))
            last[cells[owner]] = now, clock
        if len(steps) >= _ENOUGH_STEPS:
            break
    if not steps:
        return (
            office.kind == OfficeKind.HISTORY
            and "amount" not in at
            and ":" in "".join(office.table.sample(at["end"])[:1])
        )
    registers = {index: is_register(office.table.headings[index]) for key, index in at.items() if find_measure(key)}
    if office.kind == OfficeKind.READS and any(is_running_total(office.table, owner, *it) for it in registers.items()):
        return False
    if median_low(steps) < DAY_SECONDS - 3600:
        return True
    return (
        median_low(steps) <= DAY_SECONDS + 3600
        and not any(registers.values())
        and not (office.kind == OfficeKind.HISTORY and "amount" in at)
    )


def guessed_outline(sheet: Sheet, mapping: ColumnMap) -> Outline:
    """The headings are likeliest to be the first row that is as full as most."""
    filled = [sum(map(bool, cells)) for _, cells in sheet.head]
    usual = Counter(filled).most_common(1)[0][0]
    row, cells = next(line for line, count in zip(sheet.head, filled, strict=True) if count >= usual)
    table = SheetTable(sheet, row, cells)
    return outline_of(table, mapping.kind, mapping.fields_in(table))


def not_understood(name: str, outlines: Sequence[Outline], kind: str) -> NotUnderstood:
    """The first row may be data, and may hold a bank account number."""
    if not outlines:
        return NotUnderstood(f"{name} is empty. Save or download it again.")
    headings = words.series(words.quoted(masked(column.heading)) for column in outlines[0].columns[:12])
    wanted = {office: needs(office) for office in FIELDS} | {INTERVALS: "a time and kWh"}
    listed = "; ".join(f"for {named}, {text}" for named, text in wanted.items() if kind in ("", named))
    return NotUnderstood(
        f"{name} is not in a layout that can be imported. Row {outlines[0].heading_row} has {headings}. Add or rename "
        f"the headings, or map the columns. Each kind of file needs at least these columns: {listed}. A "
        "supervisor can describe a bank's or a meter-reading system's own layout under Setup > File Layouts.",
        outlines,
    )
