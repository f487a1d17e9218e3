"""Adds, edits and removes an account's meters."""

from datetime import date
from decimal import Decimal

from msgspec.structs import replace

from edmond_desk.desk.core.controls import concede
from edmond_desk.desk.core.forms import changed_details
from edmond_desk.desk.core.loader import index_for_search, load_file, writing_account
from edmond_desk.desk.core.nameplate import MeterSetup
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.reads.read_controls import concede_meter
from edmond_desk.desk.services.meter_orders import close_switch_orders
from edmond_desk.desk.services.multiplier_changes import before_change, changed_multiplier, unbilled_change
from edmond_desk.metering.multipliers import history_text
from edmond_desk.metering.registers import check_fits
from edmond_desk.store import accounts
from edmond_desk.store.backends.database import Db
from edmond_desk.store.metering import meters
from edmond_desk.tariff.references import registers_for
from edmond_desk.tariff.vocabulary import FactKind
from edmond_desk.values import words
from edmond_desk.values.accounts import OPENING_READ, Assignment, Meter, Read
from edmond_desk.values.figures import ONE, plain
from edmond_desk.values.measures import GENERATED, measure, sheet_order
from edmond_desk.values.office.concessions import Concession
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Problems, Refusal
from edmond_desk.values.services import ELECTRIC, kind_of

Registers = dict[str, bool]
"""By measure: whether the bill needs it."""


class AddMeter(Record, frozen=True):
    account_id: int
    setup: MeterSetup
    production: bool
    reason: str
    seen: int | None = None
    service: str = ""


class EditMeter(Record, frozen=True):
    account_id: int
    meter_id: int
    setup: MeterSetup
    reason: str
    seen: int | None = None
    multiplier_from: date | None = None
    """With none, a new multiplier applies from the last billed read."""
    change_reads: dict[str, Decimal] = {}
    """By measure, on that date."""


class RemoveMeter(Record, frozen=True):
    account_id: int
    meter_id: int
    reason: str
    seen: int | None = None


class MeterSaved(Record, frozen=True):
    meter_id: int
    number: str
    switch_starts: date | None
    """Where a change of service was waiting for this meter."""


def setup_key(name: str) -> str:
    """The field in which a register is given its opening read, or is checked."""
    return f"register.{name}"


def registers_of_service(office: Office, assignment: Assignment) -> Registers:
    return registers_for(office.tariff(assignment.schedule), office.tariff(assignment.generation), assignment.facts)


def registers_on(registers: Registers, production: bool) -> Registers:
    """Those that belong on a production meter, or on a service meter."""
    return {name: needed for name, needed in registers.items() if (measure(name).channel == GENERATED) == production}


def lacking_registers(office: Office, file: ServiceFile, assignment: Assignment) -> list[str]:
    """In words."""
    return [measure(name).label for name in lacking_measures(office, file, assignment)]


def lacking_measures(office: Office, file: ServiceFile, assignment: Assignment) -> list[str]:
    """What a service is billed on that the account's meters do not record."""
    lacking = []
    for name, needed in registers_of_service(office, assignment).items():
        generated = measure(name).channel == GENERATED
        serving = [meter for meter in file.meters_in_service if meter.production == generated]
        recorded = serving and all(meter.records_intervals or name in meter.registers for meter in serving)
        if needed and not recorded and not (generated and GENERATED in file.intervals):
            lacking.append(name)
    return lacking


def has_room(office: Office, file: ServiceFile, production: bool) -> bool:
    """For one more meter of that kind."""
    if (schedule := office.tariff(file.assignment.schedule)) and not schedule.has_meter:
        return False
    if not production:
        return len(file.service_meters) < office.most_meters(file.assignment)
    generates = file.assignment.generation or (file.pending and file.pending.generation)
    return bool(generates) and not any(meter.production for meter in file.meters_in_service)


def meter_in_service(file: ServiceFile, meter_id: int) -> Meter:
    file.refuse_if_ended()
    for meter in file.meters_in_service:
        if meter.id == meter_id:
            return meter
    raise Refusal("That meter is no longer in service on this account. Open the account again.")


def billed_registers(file: ServiceFile, meter: Meter) -> set[str]:
    """Those whose reads a bill has used, and so keep them."""
    return {read.measure for read in file.reads.values() if read.meter_id == meter.id and read.day < file.next_start}


def blank_meter(premise_id: int, installed: date, production: bool, service: str) -> Meter:
    return Meter(premise_id, "", 0, ONE, installed, production=production, service=service)


def set_up(meter: Meter, setup: MeterSetup) -> Meter:
    """Refuses an opening read that the dials could not show."""
    problems = Problems()
    for name, value in setup.opening_reads.items():
        with problems.at(setup_key(name)):
            check_fits(value, setup.dials)
    problems.refuse_if_any()
    return replace(
        meter,
        number=setup.number,
        dials=setup.dials,
        multiplier=setup.multiplier,
        registers=tuple(sorted(setup.registers, key=sheet_order)),
        records_intervals=setup.records_intervals,
    )


def refuse_if_in_use(db: Db, meter: Meter) -> None:
    if account := meters.account_using(db, meter.number, meter.id):
        raise Refusal(
            f"Meter {meter.number} is in service on account {account}. Check the number. For a new tenant at that "
            "address, open that account and use Move Out, then Move In.",
            "meter_number",
        )


def waiting_read_problem(file: ServiceFile, meter: Meter) -> str:
    """Why the meter cannot be taken out yet, or nothing."""
    opened = file.opened(meter)
    waiting = [read.day for read in file.reads.values() if read.meter_id == meter.id and read.day > opened]
    if not waiting:
        return ""
    day = words.day(min(waiting))
    return f"Meter {meter.number}'s read of {day} is waiting. Bill that first, so that no usage is lost."


def refuse_if_read_waits(file: ServiceFile, meter: Meter) -> None:
    if problem := waiting_read_problem(file, meter):
        raise Refusal(problem)


def opening_reads(meter: Meter, values: dict[str, Decimal], day: date, who: str) -> list[Read]:
    return [Read(meter.id, name, day, value, reason=OPENING_READ, who=who) for name, value in values.items()]


def meter_details(meter: Meter, openings: dict[str, Decimal]) -> dict[str, str]:
    """By label, for the change log."""
    intervals = {"Billed from interval data": words.yes_or_no(meter.records_intervals)}
    return {
        "Meter number": meter.number,
        "Dials": str(meter.dials),
        "Multiplier": history_text(meter),
        **(intervals if kind_of(meter.service) == ELECTRIC else {}),
        "Registers": ", ".join(measure(name).label for name in meter.registers),
        **{f"Opening {measure(name).label} read": plain(value) for name, value in openings.items()},
    }


def add_meter(desk: Desk, command: AddMeter) -> MeterSaved:
    with writing_account(desk, command.account_id, command.seen) as (db, office, account):
        file = account.service(command.service)
        file.refuse_if_ended()
        if not has_room(office, file, command.production):
            raise Refusal("The account's service does not allow another meter of that type. Use Exchange Meter.")
        meter = set_up(blank_meter(file.premise.id, file.next_start, command.production, file.key), command.setup)
        concede(desk, db, Concession.METER, file.account.id, None, f"Meter {meter.number} added", command.reason)
        return install_meter(desk, db, office, file, meter, command.setup, command.reason)


def install_meter(
    desk: Desk, db: Db, office: Office, file: ServiceFile, meter: Meter, setup: MeterSetup, reason: str
) -> MeterSaved:
    refuse_if_in_use(db, meter)
    meter = meters.save(db, meter)
    meters.add_reads(db, opening_reads(meter, setup.opening_reads, meter.installed, office.who))
    saved = _after_change(desk, db, office, file.account.id, meter)
    _, after = changed_details({}, meter_details(meter, setup.opening_reads))
    desk.log(db, f"Meter {meter.number} added", reason, after=after, account_id=file.account.id)
    return saved


def edit_meter(desk: Desk, command: EditMeter) -> MeterSaved:
    with writing_account(desk, command.account_id, command.seen) as (db, office, account):
        file = account.service_of(command.meter_id)
        old, openings = meter_in_service(file, command.meter_id), command.setup.opening_reads
        meter, billed, day = set_up(old, command.setup), billed_registers(file, old), file.opened(old)
        refuse_if_in_use(db, meter)
        if billed and meter.number != old.number and replace(meter, number=old.number) != old:
            raise Refusal(
                "This looks like a different meter. Use Exchange Meter, so that it has its own opening reads.",
                "meter_number",
            )
        problems, were = Problems(), {}
        for read in (read for read in file.reads.values() if read.meter_id == old.id and read.day >= day):
            if read.day == day and read.measure in openings:
                were[read.measure] = read.value
            else:
                with problems.at("dials"):
                    check_fits(read.value, meter.dials)
        changed = {name: value for name, value in openings.items() if value != were.get(name)}
        for name in changed.keys() & were.keys() & billed:  # A read that closed a bill is part of that bill.
            problems.add(setup_key(name), f"The last bill closed this register at {plain(were[name])}. Enter that.")
        problems.refuse_if_any()
        was = old
        if meter.multiplier != old.multiplier or command.multiplier_from not in (None, unbilled_change(file, old)):
            was = before_change(file, old)
        if was is not old or meter.multiplier != old.multiplier or command.change_reads:
            since = command.multiplier_from or day
            undated = replace(meter, multiplier=old.multiplier)
            meter, reads = changed_multiplier(office, file, undated, meter.multiplier, since, command.change_reads)
            meters.add_reads(db, reads)
        meters.save(db, meter)
        for read in opening_reads(meter, changed, day, office.who):
            meters.put_read(db, read)
        saved = _after_change(desk, db, office, file.account.id, meter)
        before, after = changed_details(meter_details(old, were), meter_details(meter, openings))
        desk.log(db, f"Meter {meter.number} edited", command.reason, before, after, file.account.id)
        detail = f"Meter {meter.number}, from {before} to {after}"
        if changed.keys() & were.keys() or set(old.registers) - set(meter.registers) or meter.dials < old.dials:
            concede(desk, db, Concession.TERMS, file.account.id, None, detail, command.reason)
        if replace(meter, number=old.number) != old:
            concede_meter(desk, db, file, was, meter, detail, command.reason)
        return saved


def remove_meter(desk: Desk, command: RemoveMeter) -> MeterSaved:
    """As of its last billed read."""
    with writing_account(desk, command.account_id, command.seen) as (db, office, account):
        file = account.service_of(command.meter_id)
        meter = meter_in_service(file, command.meter_id)
        refuse_if_read_waits(file, meter)
        file.refuse_if_estimated(day := file.opened(meter), "", [meter])
        meters.save(db, replace(meter, removed=day))
        saved = _after_change(desk, db, office, file.account.id, meter)
        after = f"Out of service from {words.day(day)}"
        desk.log(db, f"Meter {meter.number} removed", command.reason, after=after, account_id=file.account.id)
        detail, billed = f"Meter {meter.number} removed", not meter.production
        concede(desk, db, Concession.METER, file.account.id, None, detail, command.reason, supervisor=billed)
        return saved


def _after_change(desk: Desk, db: Db, office: Office, account_id: int, meter: Meter) -> MeterSaved:
    index_for_search(db, file := load_file(db, account_id))
    service = file.service(meter.service)
    if not lacking_measures(office, service, service.pending or service.assignment):
        close_switch_orders(db, office, service)
    return MeterSaved(meter.id, meter.number, _release_switch(desk, db, office, service))


def _release_switch(desk: Desk, db: Db, office: Office, file: ServiceFile) -> date | None:
    """A switch that waited for the meter goes ahead, and its term and first months move with it."""
    waiting = file.pending
    if waiting is None or not waiting.awaits_meter or lacking_registers(office, file, waiting):
        return None
    start = max(waiting.start, file.last_exchange or file.next_start)
    missed = {header.inputs.month for header in file.periods if header.inputs.period.start >= waiting.start}
    facts = dict(waiting.facts)
    for tariff in office.tariffs_of(waiting):
        for fact in tariff.fact:
            if fact.kind is FactKind.MONTH and fact.id in facts and fact.id not in file.assignment.facts:
                facts[fact.id] = str(RevenueMonth(waiting.facts[fact.id]).plus(len(missed)))
    term_ends = waiting.term_ends and waiting.term_ends + (start - waiting.start)
    accounts.replace_waiting_assignments(
        db, replace(waiting, start=start, facts=facts, term_ends=term_ends, awaits_meter=False)
    )
    desk.log(db, f"Service changed from {words.day(start)}", "The meter is ready for it", account_id=file.account.id)
    return start
