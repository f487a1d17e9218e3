"""A reads file. A read that is a likely slip is kept, and holds its bill, as one keyed by hand would be questioned."""

from collections.abc import Iterator, Sequence
from datetime import date

from msgspec.structs import replace

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.corrections.mistakes import check_neighbours, everyone_at
from edmond_desk.desk.imports.first_day import day_from_records, settle_first_days
from edmond_desk.desk.imports.intake import Intake, Replaced, by_account
from edmond_desk.desk.reads.read_checks import check_read
from edmond_desk.desk.services.meters import registers_of_service
from edmond_desk.metering.registers import check_fits, dial_text
from edmond_desk.readers.office.rows import ReadRow
from edmond_desk.store import imports, meters
from edmond_desk.values import words
from edmond_desk.values.accounts import Meter, Read
from edmond_desk.values.measures import DELIVERED, GENERATED, Measure, measure
from edmond_desk.values.period import Period
from edmond_desk.values.refusal import Refusal

_SAME_VISIT_DAYS = 15


def _owners(intake: Intake, rows: Sequence[ReadRow]) -> Iterator[tuple[int | None, ReadRow]]:
    """A meter's read is the tenant's who had it until that day."""
    tenancies = imports.tenancies(intake.db)
    for row in rows:
        account_id = intake.need(intake.accounts, row.account, row) if row.account else None
        if row.meter and (premise_id := intake.need(intake.meters, row.meter, row)) is not None:
            own = tenancies[premise_id]
            if account_id is not None and account_id not in (key for _, key in own):
                intake.fault(row, "meter", f"Meter {row.meter} is not on account {row.account}. Check both numbers.")
            else:
                yield next((key for start, key in reversed(own) if start < row.read_date), own[0][1]), row
        elif not row.meter:
            yield account_id, row


def _meter_for(file: AccountFile, row: ReadRow, name: str) -> tuple[Meter, str]:
    """With the register's name there: a production meter's own kWh are what was generated."""
    serving = [each for each in file.meters if each.installed <= row.read_date <= (each.removed or date.max)]
    named = [each for each in serving if each.number.lstrip("0") == row.meter.upper().lstrip("0")]
    found = measure(name)
    if row.meter and not named:
        raise Refusal(
            f"Meter {row.meter} was not in service on {words.day(row.read_date)}. Check the date and the number."
        )
    if named and named[-1].production and found.channel == DELIVERED and found.kind == "kwh":
        return named[-1], Measure(GENERATED, found.time_of_use, "kwh").name
    production = found.channel == GENERATED
    fitting = [each for each in named if each.production == production] or [
        each for each in serving if each.production == production
    ]
    if len(fitting) != 1:
        which = f"{'more than one' if fitting else 'no'} {'production' if production else 'service'} meter"
        raise Refusal(
            f"Account {file.account.number} has {which} for this read. Give the meter's number, or add the meter."
        )
    return fitting[0], name


def _has_register(intake: Intake, file: AccountFile, meter: Meter, name: str, row: ReadRow) -> bool:
    """The meter is given a register that the file reads, unless it would hold bills that have no use for it."""
    if name in meter.registers:
        return True
    if not (
        measure(name).is_demand
        or measure(name).time_of_use
        or name in registers_of_service(intake.office, file.service)
    ):
        intake.doubt(f"The service has no use for {measure(name).label}, so those reads are left out.", row)
        return False
    imports.add_registers(intake.db, [(meter.id, name)])
    intake.undoing.registers.append((meter.id, name))
    file.meters[file.meters.index(meter)] = replace(meter, registers=(*meter.registers, name))
    return True


def _take(intake: Intake, file: AccountFile, row: ReadRow) -> Iterator[tuple[Read, Meter]]:
    """The row's reads that are not on record as they are."""
    day, account = row.read_date, file.account
    if day > intake.office.today and not intake.office.utility.is_demo:
        intake.fault(
            row, "read_date", f"{words.day(day)} is still to come. Check the date, and that the month is first."
        )
    elif account.end and day > account.end:
        intake.doubt("A read after a move-out, with no new tenant, is left out.", row)
    else:
        for given, value in row.registers.items():
            with intake.at(row, given):
                meter, name = _meter_for(file, row, given)
                check_fits(value, meter.dials)
                old = file.reads.get((meter.id, name, day))
                if old is None and file.headers and day < file.billed_to:
                    intake.doubt("A read from within a period that is already billed is left out.", row)
                elif (old is None or (old.value, old.estimated) != (value, bool(row.estimated))) and _has_register(
                    intake, file, meter, name, row
                ):
                    yield (
                        Read(meter.id, name, day, value, False, intake.why, intake.office.who, bool(row.estimated)),
                        meter,
                    )


def _judged(intake: Intake, file: AccountFile, meter: Meter, read: Read, row: ReadRow) -> Read:
    """Marked as a rollover where it is a believable one."""
    earlier = [each for each in file.reads_of(meter, read.measure) if each.day < read.day]
    if not earlier or read.day <= file.account.first_day:
        return read
    if earlier[-1].day > file.next_start and (read.day - earlier[-1].day).days <= _SAME_VISIT_DAYS:
        intake.doubt("Another read of this meter, a few days before, is still waiting to be billed.", row)
    try:
        checked = check_read(intake.office, file, meter, read.measure, Period(earlier[-1].day, read.day), read.value)
    except Refusal:
        intake.doubt("A read is a likely slip. It is kept, and holds its bill until it is corrected.", row)
        return read
    for doubtful, says in (
        (checked.rollover, "The dials are taken to have rolled over."),
        (checked.doubt, "A read is unusually high or low."),
    ):
        if doubtful:
            intake.doubt(says, row)
    return replace(read, rollover=bool(checked.rollover))


def _merge(intake: Intake, file: AccountFile, own: list[ReadRow]) -> list[Read]:
    """Replaces what differs, and returns the reads that are new."""
    before, taken, new, day_before = dict(file.reads), [], [], day_from_records(file)
    for row in sorted(own, key=lambda each: each.read_date):
        found = list(_take(intake, file, row))
        file.reads |= {(read.meter_id, read.measure, read.day): read for read, _ in found}
        taken += [(row, read, meter) for read, meter in found]
        intake.added += any((read.meter_id, read.measure, read.day) not in before for read, _ in found)
        intake.unchanged += not found
    # A day chosen under Edit stays, unless these reads point to another than the earlier ones did.
    if (
        taken
        and (day_from_records(file) != day_before or not file.account.billed_from)
        and settle_first_days(intake.db, [file])
        and file.account.first_day > (file.old_bills[-1].inputs.period.end if file.old_bills else file.account.start)
    ):
        intake.doubt(
            "Billing starts at the opening read. The days before it are taken as billed by the old system.", taken[0][0]
        )
    for row, brought, meter in taken:
        key = brought.meter_id, brought.measure, brought.day
        read = file.reads[key] = _judged(intake, file, meter, brought, row)
        if (old := before.get(key)) is None:
            new.append(read)
            continue
        what = f"Meter {meter.number}, {measure(read.measure).label} read of {words.day(read.day)}"
        shown = (
            dial_text(each.value, meter.dials, each.measure) + ", estimated" * each.estimated for each in (old, read)
        )
        intake.replaced.append(Replaced(what, next(shown), next(shown), file.account.id))
        meters.put_read(intake.db, read)
        if file.headers and read.day <= file.billed_to:
            intake.touched.update(everyone_at(intake.db, file))
            with intake.at(row, read.measure):
                if not measure(read.measure).is_demand:
                    check_neighbours(file, meter, read)
    if taken and not file.headers and all(key[2] != file.next_start for key in file.reads):
        intake.doubt(
            "The account has no opening read for the day on which its billing starts, so its bill is held.", taken[0][0]
        )
    return new


def store_reads(intake: Intake, rows: Sequence[ReadRow]) -> None:
    for files in by_account(intake, _owners(intake, rows)):
        new = [read for file, own in files for read in _merge(intake, file, own)]
        if not intake.faults.found:
            meters.add_reads(intake.db, new, intake.id)
