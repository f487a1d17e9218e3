"""Exchanges a meter, with the old one's closing reads, and undoes an exchange that no bill has used."""

from datetime import date
from decimal import Decimal

from msgspec.structs import replace

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.controls import concede
from edmond_desk.desk.core.loader import index_for_search, load_file, writing_account
from edmond_desk.desk.core.nameplate import MeterSetup
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.reads.account_reads import store_difference
from edmond_desk.desk.reads.read_checks import CheckedRead, check_read, period_ending, refuse_future
from edmond_desk.desk.reads.read_controls import concede_meter, concede_reads
from edmond_desk.desk.services.assignments import fact_key
from edmond_desk.desk.services.meter_orders import close_exchange_orders
from edmond_desk.desk.services.meters import (
    MeterSaved,
    blank_meter,
    install_meter,
    meter_in_service,
    refuse_if_in_use,
    refuse_if_read_waits,
    registers_of_service,
    registers_on,
    set_up,
)
from edmond_desk.store import accounts
from edmond_desk.store.backends.database import Db
from edmond_desk.store.metering import meters
from edmond_desk.tariff.vocabulary import METER_SIZE
from edmond_desk.values import words
from edmond_desk.values.accounts import Meter
from edmond_desk.values.measures import measure
from edmond_desk.values.office.concessions import Concession
from edmond_desk.values.period import DAY
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Problems, Refusal


class ExchangeMeter(Record, frozen=True):
    account_id: int
    meter_id: int
    exchanged_on: date
    closing_reads: dict[str, Decimal]
    """The old meter's, by register. None are needed on the day of its last read."""
    new_meter: MeterSetup
    reason: str
    """It also answers for an unusual closing read."""
    seen: int | None = None
    meter_size: str = ""
    """The new meter's, where the schedule is priced by it. Blank keeps the size."""


class UndoExchange(Record, frozen=True):
    account_id: int
    new_meter_id: int
    reason: str


class MeterExchange(Record, frozen=True):
    old: Meter
    new: Meter


def closing_key(name: str) -> str:
    return f"closing.{name}"


def exchange_meter(desk: Desk, command: ExchangeMeter) -> MeterSaved:
    with writing_account(desk, command.account_id, command.seen) as (db, office, account):
        return apply_exchange(desk, db, office, account, command)


def apply_exchange(desk: Desk, db: Db, office: Office, account: AccountFile, command: ExchangeMeter) -> MeterSaved:
    file = account.service_of(command.meter_id)
    old, day = meter_in_service(file, command.meter_id), command.exchanged_on
    refuse_if_read_waits(file, old)
    new = set_up(blank_meter(file.premise.id, day, old.production, file.key), command.new_meter)
    refuse_if_in_use(db, new := replace(new, stands_for=old.stands_for or old.id))
    if day == file.opened(old):
        file.refuse_if_estimated(day, "exchanged", [old])
    else:
        closing = _closing_reads(office, file, old, command)
        _refuse_if_unlike(office, file, old, new)
        concede_reads(desk, db, file, closing, command.reason)
        meters.add_reads(db, [checked.answered(command.reason, office.who) for checked in closing])
    concede_meter(desk, db, file, old, new, f"Meter {old.number} exchanged for {new.number}", command.reason)
    meters.save(db, replace(old, removed=day))
    close_exchange_orders(db, office, file, old, day)
    if command.meter_size not in ("", file.assignment_on(day).facts.get(METER_SIZE)):
        _resize(desk, db, office, file, command)
    reason = f"{command.reason} (in exchange for {old.number} on {words.day(day)})"
    return install_meter(desk, db, office, file, new, command.new_meter, reason)


def _resize(desk: Desk, db: Db, office: Office, file: ServiceFile, command: ExchangeMeter) -> None:
    """A change of service that waits for a later date takes the new size too."""
    day, size = command.exchanged_on, command.meter_size
    terms = file.assignment_on(day)
    schedule = office.tariff(terms.schedule)
    if not schedule or METER_SIZE not in schedule.facts or size not in schedule.facts[METER_SIZE].choices:
        raise Refusal("The schedule has no price for that size. Choose another.", fact_key(METER_SIZE))
    for assignment in (replace(terms, start=day), *(later for later in file.assignments if later.start > day)):
        accounts.put_assignment(db, replace(assignment, facts=assignment.facts | {METER_SIZE: size}))
    what, was = f"Meter size changed from {words.day(day)}", terms.facts.get(METER_SIZE, "")
    desk.log(db, what, command.reason, was, size, file.account.id)
    if was:
        concede(desk, db, Concession.TERMS, file.account.id, None, f"Meter size {was} to {size}", command.reason)


def _restore_size(db: Db, file: ServiceFile, day: date) -> None:
    """To what it was before the exchange of that day."""
    was, since = file.assignment_on(day - DAY), file.assignment_on(day)
    if since.start != day or (size := was.facts.get(METER_SIZE)) in (None, since.facts.get(METER_SIZE)):
        return
    for assignment in (terms for terms in file.assignments if terms.start >= day):
        restored = replace(assignment, facts=assignment.facts | {METER_SIZE: size or ""})
        if restored == replace(was, start=day):
            accounts.remove_assignment(db, assignment)
        else:
            accounts.put_assignment(db, restored)


def _closing_reads(office: Office, file: ServiceFile, old: Meter, command: ExchangeMeter) -> list[CheckedRead]:
    refuse_future(office, command.exchanged_on, "Enter the exchange once the meter has been changed.", "exchanged")
    period = period_ending(office, file.opened(old), command.exchanged_on, "exchanged")
    problems, reads = Problems(), []
    for name in old.registers:
        with problems.at(closing_key(name)):
            if name not in command.closing_reads:
                raise Refusal(f"Enter the old meter's closing {measure(name).label} read.")
            reads.append(check_read(office, file, old, name, period, command.closing_reads[name]))
    problems.refuse_if_any()
    return reads


def _refuse_if_unlike(office: Office, file: ServiceFile, old: Meter, new: Meter) -> None:
    if old.records_intervals and new.records_intervals:
        return
    for name, needed in registers_on(registers_of_service(office, file.assignment), old.production).items():
        if needed and (name in old.registers) != (name in new.registers):
            raise Refusal(
                f"Only one of the two meters has a {measure(name).label} register, so they cannot share a bill. "
                "Give the new meter that register, or bill the old one to this date first.",
                "exchanged",
            )


def undoable_exchange(file: ServiceFile) -> MeterExchange | None:
    """The latest that no bill has used."""
    for new in sorted(file.meters_in_service, key=lambda meter: -meter.id):
        replaced = [
            meter
            for meter in file.meters
            if new.stands_for in (meter.id, meter.stands_for or 0) and meter.removed == new.installed
        ]
        if replaced and new.installed >= file.billed_to:
            if file.end or new.installed < file.account.start:
                return None
            return MeterExchange(max(replaced, key=lambda meter: meter.id), new)
    return None


def undo_exchange(desk: Desk, command: UndoExchange) -> MeterExchange:
    """The new meter and both meters' reads since the last bill are taken out, and stay in the log."""
    with writing_account(desk, command.account_id, supervisor_task="undo a meter exchange") as (db, _, account):
        file = account.service_of(command.new_meter_id)
        exchange = undoable_exchange(file)
        if exchange is None or exchange.new.id != command.new_meter_id:
            raise Refusal("That exchange has since been billed or undone. Open the account again.")
        old, new = exchange.old, exchange.new
        if meters.has_intervals(db, new.id):
            raise Refusal(f"Meter {new.number} has interval data. Undo that import first.")
        kept = {
            key: read
            for key, read in file.reads.items()
            if read.meter_id != new.id and not (read.meter_id == old.id and read.day > file.opened(old))
        }
        store_difference(desk, db, file, replace(file, reads=kept), command.reason)
        meters.remove(db, new.id)
        _restore_size(db, file, new.installed)
        meters.save(db, replace(old, removed=None))
        index_for_search(db, load_file(db, file.account.id, with_intervals=False))
        what = f"Exchange of meter {old.number} for {new.number} undone"
        desk.log(db, what, command.reason, account_id=file.account.id)
        concede(desk, db, Concession.METER, file.account.id, None, what, command.reason, supervisor=True)
        return exchange
