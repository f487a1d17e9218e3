"""The utility's simple schedules as one rate sheet."""

import calendar
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path

from edmond_desk.desk.core.languages import OwnTerms
from edmond_desk.desk.core.office import Office, current_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.output.saved_files import save_table
from edmond_desk.desk.rates.schedules import SPANISH, issuer_key
from edmond_desk.documents.spreadsheet import Cell
from edmond_desk.store import accounts
from edmond_desk.tariff.model import Tariff
from edmond_desk.tariff.sheet.from_tariff import sheet_schedule
from edmond_desk.tariff.sheet.rows import ALL_MONTHS, AVERAGED, SheetColumn, SheetSchedule, WinterTerms
from edmond_desk.tariff.vocabulary import TariffKind
from edmond_desk.tariff.wording import month_runs
from edmond_desk.values import words
from edmond_desk.values.figures import plain
from edmond_desk.values.record import Record
from edmond_desk.values.services import bill_order

_ALWAYS = list(SheetColumn)[: list(SheetColumn).index(SheetColumn.DEFAULT) + 1]


class SheetExported(Record, frozen=True):
    """Codes. Those `left_out` have terms that a sheet cannot hold."""

    written: tuple[str, ...]
    left_out: tuple[str, ...]


def export_rate_sheet(desk: Desk, path: Path) -> SheetExported:
    """The newest version of each schedule that is offered or in use."""
    office = current_office(desk)
    with desk.database.reading() as db:
        wanted = {*office.offered, *accounts.schedules_in_use(db)}
    tariffs = [tariff for tariff in office.tariffs.all_newest() if tariff.id in wanted]
    rows: list[dict[SheetColumn, Cell]] = []
    written, left_out = [], []
    for tariff in sorted(tariffs, key=lambda tariff: bill_order(tariff.service)):
        if schedule := sheet_schedule(tariff):
            rows += _rows(office, tariff, schedule)
            written.append(tariff.code)
        elif tariff.kind == TariffKind.RETAIL:
            left_out.append(tariff.code)
    columns = [column for column in SheetColumn if column in _ALWAYS or any(row.get(column) for row in rows)]
    cells = [[None if (cell := row.get(column)) == "" else cell for column in columns] for row in rows]
    save_table([column.value for column in columns], cells, path)
    return SheetExported(tuple(written), tuple(left_out))


def describe_exported(exported: SheetExported, path: Path) -> str:
    held = words.count(len(exported.written), "schedule") if exported.written else "its headings only"
    sentences = [f"The rate sheet is saved as {path}, with {held}."]
    if exported.left_out:
        sentences.append(f"It leaves out {words.series(exported.left_out)}, whose terms a sheet cannot hold.")
    return " ".join(sentences)


def _figure(value: Decimal | None) -> Cell:
    """A stored tariff has 1000.0 for 1,000."""
    return None if value is None else Decimal(plain(value))


def _months(months: frozenset[int]) -> str:
    runs = () if months == ALL_MONTHS else month_runs(months)
    return " ".join("-".join(calendar.month_abbr[month] for month in dict.fromkeys(run)) for run in runs)


def _winter(terms: WinterTerms) -> dict[SheetColumn, Cell]:
    usual = WinterTerms()
    return {
        SheetColumn.DEFAULT: _figure(terms.default),
        SheetColumn.WINTER_MONTHS: "" if terms.months == usual.months else _months(terms.months) or "All",
        SheetColumn.APPLIES_FROM: ""
        if terms.applies_from == usual.applies_from
        else _months(frozenset([terms.applies_from])),
        SheetColumn.CAP: _figure(terms.cap),
        SheetColumn.ACTUAL_IF_LESS: "Yes" if terms.actual_if_less else "",
    }


def _rows(office: Office, tariff: Tariff, schedule: SheetSchedule) -> Iterator[dict[SheetColumn, Cell]]:
    """What is true of the whole schedule is written once, so that it is changed in one place."""
    revenue_class = office.schedule_classes.get(tariff.id)
    once: dict[SheetColumn, Cell] = {
        SheetColumn.ROUND_DOWN: "Yes" if schedule.round_down else "",
        SheetColumn.NAME: schedule.name,
        SheetColumn.AUTHORITY: schedule.authority,
        SheetColumn.CLASS: office.class_name(revenue_class) if revenue_class else "",
    }
    spanish = office.policy(OwnTerms).languages.get(SPANISH, {})
    averaged = next((row for row in schedule.rows if row.per in AVERAGED), None)
    for row in schedule.rows:
        yield {
            SheetColumn.ISSUER: "" if schedule.issuer == issuer_key(office.utility.name) else schedule.issuer,
            SheetColumn.SCHEDULE: schedule.code,
            SheetColumn.SERVICE: schedule.service.replace("_", " "),
            SheetColumn.EFFECTIVE: str(schedule.effective or ""),
            SheetColumn.CHARGE: row.charge,
            SheetColumn.PER: row.per.value,
            SheetColumn.MONTHS: _months(row.months),
            SheetColumn.METER_SIZE: row.meter_size,
            SheetColumn.UP_TO: _figure(row.up_to),
            SheetColumn.PRICE: row.price,
            SheetColumn.SPANISH: spanish.get(row.charge),
            **(once if row is schedule.rows[0] else {}),
            **(_winter(schedule.winter) if row is averaged else {}),
        }
