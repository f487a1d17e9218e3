"""A reads file. Each read goes through `check_read`, as a keyed one does.

`apply_reads` is for one period, with a clerk there to answer its warnings. A file has many periods and nobody to ask,
so a likely mistake is kept, and holds its bill.
"""

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from functools import partial

from msgspec.structs import replace

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.jobs import JobPiece, Storing
from edmond_desk.desk.core.service_file import ReadKey, ServiceFile
from edmond_desk.desk.corrections.mistakes import check_neighbors, everyone_at
from edmond_desk.desk.imports.first_day import FirstDays, day_from_records, move_first_days
from edmond_desk.desk.imports.intake import Intake, Replaced, in_lots
from edmond_desk.desk.imports.lots import Lot, check_apart
from edmond_desk.desk.imports.routing import by_service, is_only_electric
from edmond_desk.desk.reads.read_checks import (
    SAME_VISIT_DAYS,
    CheckedRead,
    check_read,
    is_too_early_to_read,
    read_label,
    refuse_future,
)
from edmond_desk.desk.reads.read_controls import conceded_reads, is_controlled
from edmond_desk.desk.services.meters import registers_of_service
from edmond_desk.metering.registers import check_fits, dial_text, is_series
from edmond_desk.readers.office.rows import OfficeFile, ReadRow
from edmond_desk.store import imports
from edmond_desk.store.metering import meters
from edmond_desk.values import words
from edmond_desk.values.accounts import Meter, Read
from edmond_desk.values.measures import DELIVERED, GENERATED, MeasureKind, kwh_name, measure
from edmond_desk.values.period import Period
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

_READS_REMEMBERED = 40
_LOT, _LOT_REPLACED = 500, 50
_ReadDays = defaultdict[tuple[int, str], list[date]]
"""In order, by meter and measure."""
_GROUPED_BY_A_POINT = re.compile(r"[1-9][0-9]{0,2}\.[0-9]{3}")
_HELD = "It is kept, and holds its bill until it is corrected."


class _IncomingReads(Record, frozen=True):
    """An account's reads that are not on record as they are. `file` has them by now, and `before` is without them."""

    file: ServiceFile
    before: dict[ReadKey, Read]
    reads: list[tuple[ReadRow, Read, Meter]]
    moves_first_day: bool


class PlannedReads(JobPiece, frozen=True):
    """`registers` are new to their meters, and `replacing` take the place of reads on record."""

    registers: list[tuple[int, str]] = []
    new: list[Read] = []
    replacing: list[Read] = []

    def store(self, storing: Storing) -> None:
        imports.add_registers(storing.db, self.registers)
        meters.add_reads(storing.db, self.new, storing.subject_id)
        for read in self.replacing:
            meters.put_read(storing.db, read)


def store_reads(intake: Intake, found: OfficeFile[ReadRow]) -> None:
    tenancies = imports.tenancies(intake.db)
    sharing_meters = {key: tenants[0][1] for tenants in tenancies.values() if tenants[1:] for _, key in tenants}
    check_apart(intake, _owners(intake, found.rows, tenancies), _check_lot, sharing_meters)


def _check_lot(intake: Intake, files: Lot[ReadRow]) -> None:
    services = (pair for file, rows in files for pair in _by_service(intake, file, rows))
    batch = [incoming for service, rows in services if (incoming := _incoming_reads(intake, service, rows)).reads]
    _settle_first_days(intake, batch)
    replacing: list[Read] = []
    new = [read for incoming in batch for read in _new_reads(intake, incoming, replacing)]
    if intake.undoing.registers:
        intake.later(PlannedReads(registers=intake.undoing.registers))
    for lot in in_lots(new, intake.lot(_LOT)):
        intake.later(PlannedReads(new=lot))
    for lot in in_lots(replacing, intake.lot(_LOT_REPLACED)):
        intake.later(PlannedReads(replacing=lot))


def _owners(
    intake: Intake, rows: Sequence[ReadRow], tenancies: dict[int, list[tuple[date, int]]]
) -> Iterator[tuple[int | None, ReadRow]]:
    """A meter's read belongs to the tenant who had it until that day."""
    for row in rows:
        account_id = intake.need(intake.accounts, row.account, row) if row.account else None
        if not row.meter:
            yield account_id, row
        elif (premise_id := intake.need(intake.meters, row.meter, row)) is not None:
            tenants = tenancies[premise_id]
            if account_id is not None and account_id not in (key for _, key in tenants):
                intake.fault(row, "meter", f"Meter {row.meter} is not on account {row.account}. Check both numbers.")
            else:
                yield next((key for start, key in reversed(tenants) if start < row.read_date), tenants[0][1]), row


def _by_service(intake: Intake, file: AccountFile, rows: list[ReadRow]) -> list[tuple[ServiceFile, list[ReadRow]]]:
    """A row with both an electric and a water read becomes one for each."""
    if is_only_electric(intake.office, file, rows):
        return [(file.first, rows)]
    found: dict[str, list[ReadRow]] = {}
    for row in rows:
        with intake.at(row, next(iter(row.registers))):
            for service, measures in by_service(intake.office, file, row):
                registers = {name: row.registers[given] for given, name in measures.items()}
                found.setdefault(service.key, []).append(replace(row, registers=registers))
    return [(file.service(key), own) for key, own in found.items()]


def _incoming_reads(intake: Intake, file: ServiceFile, rows: list[ReadRow]) -> _IncomingReads:
    intake.unstored.lay_over_meters(file)  # An earlier tenant's rows may be of the same meter.
    before, reads, day_before = dict(file.reads), [], day_from_records(file)
    for row in sorted(rows, key=lambda row: row.read_date):
        found = list(_differing(intake, file, row))
        for read, meter in found:
            file.reads[read.key] = intake.unstored.reads[meter.id][read.key] = read
            reads.append((row, read, meter))
        if any(read.key not in before for read, _ in found):
            intake.added += 1
        elif not found and row.place not in intake.left_out:
            intake.unchanged += 1
    # A day chosen under Edit Account stays, unless these reads point to another than the earlier ones did.
    return _IncomingReads(
        file,
        before,
        reads,
        day_from_records(file) != day_before or not (file.account if file.is_main else file.service).billed_from,
    )


def _settle_first_days(intake: Intake, batch: list[_IncomingReads]) -> None:
    first_rows = {(incoming.file.account.id, incoming.file.key): incoming.reads[0][0] for incoming in batch}
    if moved := move_first_days(intake.db, (incoming.file for incoming in batch if incoming.moves_first_day)):
        intake.later(FirstDays.of(moved))
    for file in moved:
        known_to = file.old_bills[-1].inputs.period.end if file.old_bills else file.start
        if file.first_day > known_to:
            warning = "Billing starts at the opening read. The days before are treated as billed by the old system."
            intake.warn(warning, first_rows[file.account.id, file.key])


def _new_reads(intake: Intake, incoming: _IncomingReads, replacing: list[Read]) -> Iterator[Read]:
    """Yields the reads that are new, and adds to `replacing` those that differ from one on record."""
    file, controlled = incoming.file, dict[date, list[CheckedRead]]()
    days: _ReadDays = defaultdict(list)
    for meter_id, name, day in sorted(file.reads):
        days[meter_id, name].append(day)
    for row, brought, meter in incoming.reads:
        read = file.reads[brought.key] = _checked_read(intake, file, days, meter, brought, row, controlled)
        intake.unstored.reads[meter.id][read.key] = read
        if old := incoming.before.get(read.key):
            _replace(intake, file, meter, old, read, row)
            replacing.append(read)
        else:
            yield read
    for day, checked in controlled.items():
        before = replace(file, reads={key: read for key, read in file.reads.items() if read.day < day})
        intake.controls.append(partial(conceded_reads, file=before, checked=checked, reason=intake.why))
    if not file.headers and all(day != file.next_start for _, _, day in file.reads):
        warning = "The account has no opening read for the day on which its billing starts, so its bill is held."
        intake.warn(warning, incoming.reads[0][0])


def _differing(intake: Intake, file: ServiceFile, row: ReadRow) -> Iterator[tuple[Read, Meter]]:
    """The row's reads that are not on record as they are."""
    day, office, estimated = row.read_date, intake.office, bool(row.estimated)
    if is_too_early_to_read(office, day):
        with intake.at(row, "read_date"):
            refuse_future(office, day, "Check the date, and that the month comes first.")
        return
    if file.end and day > file.end:
        intake.warn("A read of a vacant or stopped meter is kept. Any use that it shows is listed under Reports.", row)
    already_billed = 0
    for given, value in row.registers.items():
        with intake.at(row, given):
            meter, name = _meter_for(file, row, given)
            check_fits(value, meter.dials)
            if measure(name).volume and meter.multiplier < 100 and _GROUPED_BY_A_POINT.fullmatch(str(value)):
                intake.warn(
                    "A water read with three decimals is taken as written. Check that it is not thousands.", row
                )
            old = file.reads.get((meter.id, name, day))
            if old is None and file.headers and day < file.billed_to:
                already_billed += 1
            elif old and ((old.value, old.estimated) == (value, estimated) or (row.of_series and not old.estimated)):
                continue
            elif _has_register(intake, file, meter, name, row):
                yield Read(meter.id, name, day, value, False, intake.why, office.who, estimated), meter
    if already_billed:
        report = "A read from within a period that is already billed is left out."
        intake.warn(report, row)
        if already_billed == len(row.registers):
            intake.leave_out(row, report)


def _meter_for(file: ServiceFile, row: ReadRow, name: str) -> tuple[Meter, str]:
    """With the register's name there: a production meter's own kWh are what was generated."""
    serving = [meter for meter in file.meters if meter.installed <= row.read_date <= (meter.removed or date.max)]
    named = [meter for meter in serving if meter.number.lstrip("0") == row.meter.upper().lstrip("0")]
    register = measure(name)
    if row.meter and not named:
        raise Refusal(
            f"Meter {row.meter} was not in service on {words.day(row.read_date)}. Check the date and the number."
        )
    if named and named[-1].production and register.channel == DELIVERED and register.kind == MeasureKind.KWH:
        return named[-1], kwh_name(GENERATED, register.time_of_use)
    production = register.channel == GENERATED
    fitting = [meter for meter in named if meter.production == production]
    fitting = fitting or [meter for meter in serving if meter.production == production]
    if len(fitting) != 1:
        kind = "production" if production else "service"
        if fitting:
            raise Refusal(
                f"Account {file.account.number} has more than one {kind} meter. Give this read's meter number."
            )
        raise Refusal(f"Account {file.account.number} has no {kind} meter for this read. Add the meter first.")
    return fitting[0], name


def _has_register(intake: Intake, file: ServiceFile, meter: Meter, name: str, row: ReadRow) -> bool:
    """The meter is given a register that the file reads, unless it would hold bills that have no use for it."""
    if name in meter.registers:
        return True
    register = measure(name)
    if not (register.is_demand or register.time_of_use or name in registers_of_service(intake.office, file.assignment)):
        intake.warn(f"The service does not use {register.label}, so those reads are left out.", row)
        return False
    intake.unstored.registers[meter.id].append(name)
    intake.undoing.registers.append((meter.id, name))
    file.meters[file.meters.index(meter)] = replace(meter, registers=(*meter.registers, name))
    return True


def _checked_read(
    intake: Intake,
    file: ServiceFile,
    days: _ReadDays,
    meter: Meter,
    read: Read,
    row: ReadRow,
    controlled: dict[date, list[CheckedRead]],
) -> Read:
    """Marked as a rollover where it is a believable one. One that is low or estimated is added to `controlled`."""

    def latest(name: str) -> list[date]:
        end = bisect_right(days[meter.id, name], read.day)
        return days[meter.id, name][max(end - _READS_REMEMBERED, 0) : end]

    own, earlier = days[meter.id, read.measure], latest(read.measure)[:-1]
    if not earlier or read.day <= file.first_day:
        return read
    is_near, start = (read.day - earlier[-1]).days <= SAME_VISIT_DAYS, earlier[-1]
    is_daily = is_near and is_series(own)
    rises = is_daily and read.value >= file.reads[meter.id, read.measure, start].value
    if rises:  # One day's use says little, so a series is judged only at its end, on the weeks before.
        start = next((day for day in earlier if day >= file.next_start), start)
        if read.day < own[-1] or (read.day - start).days <= SAME_VISIT_DAYS:
            return read
    # Only so many reads bear on this one, and passing over them all each time would be quadratic.
    recent = ((meter.id, name, day) for name in {*meter.registers, read.measure} for day in latest(name))
    file = replace(file, reads={key: file.reads[key] for key in recent})
    if is_near and not is_daily and start > file.next_start:
        intake.warn("Another read of this meter, from a few days before, is still waiting to be billed.", row)
    try:
        checked = check_read(intake.office, file, meter, read.measure, Period(start, read.day), read.value)
        checked = replace(checked, rollover="") if rises else checked
        if file.end and read.day > file.end:  # Nobody is billed, so the last customer's habits say nothing.
            checked = replace(checked, doubt="", outlier=None)
    except Refusal as refusal:
        intake.warn_in_full(f"{refusal.message} {_HELD}", f"A read is probably a mistake. {_HELD}", row)
        return read
    if checked.rollover:
        intake.warn_in_full(checked.rollover, "The dials are assumed to have rolled over.", row)
    if checked.doubt:
        is_water = measure(read.measure).volume
        kind = "A water read looks like a leak or a stopped meter." if is_water else "A read is unusually high or low."
        intake.warn_in_full(checked.doubt, kind, row)
    checked = replace(checked, read=replace(read, rollover=bool(checked.rollover)))
    if is_controlled(checked) and read.day > file.billed_to:
        controlled.setdefault(read.day, []).append(checked)
    return checked.read


def _replace(intake: Intake, file: ServiceFile, meter: Meter, old: Read, new: Read, row: ReadRow) -> None:
    def shown(read: Read) -> str:
        dials = dial_text(read.value, meter.dials, read.measure)
        return f"{dials}, estimated" if read.estimated else dials

    what = read_label(meter.number, new.measure, new.day)
    intake.replaced.append(Replaced(what, shown(old), shown(new), file.account.id))
    if file.headers and new.day <= file.billed_to:
        intake.touched.update(everyone_at(intake.db, file))
        if not measure(new.measure).is_demand:
            with intake.at(row, new.measure):
                check_neighbors(file, meter, new)
