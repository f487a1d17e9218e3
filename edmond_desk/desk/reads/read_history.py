"""Every reading of an account's meters, with the usage that it gave and how it was taken."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from enum import StrEnum

from msgspec.structs import replace

from edmond_desk.desk.core.loader import load_file
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.core.session import Desk
from edmond_desk.ledger.issued import Page
from edmond_desk.metering.registers import RegisterUse, register_use
from edmond_desk.store import bills
from edmond_desk.store.metering import meters
from edmond_desk.values.accounts import Meter, Read
from edmond_desk.values.measures import measure, sheet_order
from edmond_desk.values.period import DAY, Period, RevenueMonth
from edmond_desk.values.record import Record
from edmond_desk.values.services import ELECTRIC


class ReadSource(StrEnum):
    KEYED = "keyed"
    IMPORTED = "imported"
    ESTIMATED = "estimated"
    OPENING = "opening"
    CLOSING = "closing"
    INTERVALS = "intervals"
    OLD_SYSTEM = "old_system"


class MeterReading(Record, frozen=True):
    """Usage from interval data or from the old system's bills has no meter and no read."""

    day: date
    measure: str
    source: ReadSource
    meter: Meter | None = None
    read: Read | None = None
    period: Period | None = None
    usage: Decimal | None = None
    multiplier: Decimal | None = None
    month: RevenueMonth | None = None
    """That of the bill which used it, if one has."""
    bill_id: int | None = None
    service: str = ELECTRIC


def read_history(desk: Desk, account_id: int) -> list[MeterReading]:
    """The customer's own, newest first, and each day's in the route sheet's order."""
    with desk.database.reading() as db:
        file = load_file(db, account_id, with_intervals=False)
        pages = {header.id: bills.get(db, header.id).page for header in file.headers}
        imported = meters.imported_reads(db, file.premise.id)
    readings: list[MeterReading] = []
    for service in file.services:
        if service.meters:
            of_service = (*_from_dials(service, pages, imported), *_without_dials(service, pages))
            readings += (replace(reading, service=service.key) for reading in of_service)
    return sorted(readings, key=lambda reading: (-reading.day.toordinal(), sheet_order(reading.measure)))


def _from_dials(
    file: ServiceFile, pages: dict[int, Page], imported: set[tuple[int, str, date]]
) -> Iterator[MeterReading]:
    # As billed, where there is a bill: the multiplier may have been changed since.
    billed: dict[tuple[int, str, date], tuple[RegisterUse, Period, int]] = {}
    for header in file.headers:
        for use in pages[header.id].registers:
            period = use.part or header.inputs.period
            billed.setdefault((use.meter_id, use.measure, period.end), (use, period, header.id))
    by_id, last_reads = {meter.id: meter for meter in file.meters}, dict[tuple[int, str], Read]()
    for read in sorted(file.reads.values(), key=lambda read: read.day):
        if not file.first_day <= read.day <= (file.end or date.max):
            continue
        meter, last = by_id[read.meter_id], last_reads.get((read.meter_id, read.measure))
        last_reads[read.meter_id, read.measure] = read
        source = ReadSource.IMPORTED if read.key in imported else ReadSource.KEYED
        if read.estimated:
            source = ReadSource.ESTIMATED
        elif read.day in (meter.removed, file.end):
            source = ReadSource.CLOSING
        if read.key in billed:
            use, period, bill_id = billed[read.key]
            month = pages[bill_id].bill.revenue_month
            yield MeterReading(
                read.day, read.measure, source, meter, read, period, use.usage, use.multiplier, month, bill_id
            )
        elif read.day in (file.first_day, meter.installed, *file.breaks.values()):
            yield MeterReading(
                read.day, read.measure, ReadSource.OPENING, meter, read, multiplier=meter.multiplier_on(read.day + DAY)
            )
        else:
            period = Period(last.day if last else min(file.opened(meter), file.first_day), read.day)
            usage = _usage(meter, last, read)
            yield MeterReading(
                read.day, read.measure, source, meter, read, period, usage, meter.multiplier_on(read.day)
            )


def _usage(meter: Meter, last: Read | None, read: Read) -> Decimal | None:
    """None with no read to count from, or below one where nobody has confirmed a rollover."""
    if measure(read.measure).is_demand:
        return register_use("", read.measure, None, read.value, meter.multiplier_on(read.day), meter.dials).usage
    if last is None or (read.value < last.value and not read.rollover):
        return None
    return register_use("", read.measure, last.value, read.value, meter.multiplier_on(read.day), meter.dials).usage


def _without_dials(file: ServiceFile, pages: dict[int, Page]) -> Iterator[MeterReading]:
    for old in file.old_bills:
        period, month = old.inputs.period, old.inputs.month
        for name, usage in old.inputs.usage.reads.items():
            yield MeterReading(period.end, name, ReadSource.OLD_SYSTEM, period=period, usage=usage, month=month)
    shown: set[tuple[date, str]] = set()
    for header in file.headers:
        period, month = header.inputs.period, header.inputs.month
        for name, usage in pages[header.id].other_usage if file.service.kind == ELECTRIC else ():
            if (
                name not in header.inputs.usage.reads
                and not header.inputs.usage.daily_kw
                and (period.end, name) not in shown
            ):
                shown.add((period.end, name))
                yield MeterReading(
                    period.end, name, ReadSource.INTERVALS, period=period, usage=usage, month=month, bill_id=header.id
                )


def usage_by_month(readings: Sequence[MeterReading], name: str, service: str = ELECTRIC) -> dict[RevenueMonth, Decimal]:
    """Of one service's register, oldest first. A month's energy adds up, and its demand is the highest."""
    months: dict[RevenueMonth, Decimal] = {}
    for reading in readings:
        if (
            (reading.measure, reading.service) == (name, service)
            and reading.usage is not None
            and (month := month_of(reading))
        ):
            so_far = months.get(month, Decimal(0))
            months[month] = max(so_far, reading.usage) if measure(name).is_demand else so_far + reading.usage
    return dict(sorted(months.items()))


def month_of(reading: MeterReading) -> RevenueMonth | None:
    return reading.month or (reading.period.default_month if reading.period else None)
