"""Takes back a service's stop or its start: undoes the stop, starts it again, or removes one added by mistake."""

from datetime import date
from decimal import Decimal

from msgspec.structs import replace

from edmond_desk.desk.core import requests
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.controls import concede
from edmond_desk.desk.core.loader import index_for_search, load_file, writing_account
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.requests import Request
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.pricing.metered_usage import register_key
from edmond_desk.desk.reads.account_reads import store_difference
from edmond_desk.desk.services.meters import opening_reads
from edmond_desk.desk.services.starts import ServiceSaved, put_opening_read
from edmond_desk.metering.registers import check_fits, register_use
from edmond_desk.store import accounts, bills
from edmond_desk.store.backends.database import Db
from edmond_desk.store.metering import meters
from edmond_desk.values import words
from edmond_desk.values.accounts import OPENING_READ, Meter, Read, ServiceBreak
from edmond_desk.values.figures import quantity
from edmond_desk.values.measures import measure
from edmond_desk.values.office.concessions import Concession
from edmond_desk.values.refusal import Problems, Refusal


class ResumeService(Request, frozen=True):
    account_id: int
    service: str
    start: date | None
    """None undoes a stop that no bill has reached."""
    reason: str
    opening_reads: dict[str, Decimal] = {}
    """By `register_key`."""


class RemoveService(Request, frozen=True):
    account_id: int
    service: str
    reason: str


def is_stop_billed(account: AccountFile, file: ServiceFile) -> bool:
    """Whether a bill has gone past the day on which the service stopped."""
    return file.end is not None and file.is_closed and file.end < account.billed_to


def can_only_undo(file: ServiceFile) -> bool:
    """Time out of service lies between two bills, so the last days must be billed before it."""
    return not file.is_closed


def dials_of(file: ServiceFile) -> list[tuple[Meter, str]]:
    """The registers that need an opening read."""
    return [
        (meter, name) for meter in file.meters_in_service for name in meter.registers if not measure(name).is_demand
    ]


def resume_service(desk: Desk, command: ResumeService) -> ServiceSaved:
    with writing_account(desk, command.account_id) as (db, office, account):
        if done := requests.repeated(db, command, ServiceSaved):
            return done
        account.refuse_if_moved_out()
        file = account.service(command.service)
        if file.end is None:
            raise Refusal("This service is already running. Open the account again.")
        if command.start:
            _start_again(db, office, account, file, command.start, command.opening_reads)
            _concede_skipped_use(desk, db, file, command)
            what = f"{file.service.label} service started again on {words.day(command.start)}"
        elif is_stop_billed(account, file):
            raise Refusal("The account has since been billed without this service. Use Start Again.")
        else:
            kept = {key: read for key, read in file.reads.items() if file.is_closed or read.day != file.end}
            store_difference(desk, db, file, replace(file, reads=kept), command.reason)
            what = f"{file.service.label} service's stop of {words.day(file.end)} undone"
        accounts.put_service(db, replace(file.service, end=None))
        desk.log(db, what, command.reason, account_id=account.account.id)
        index_for_search(db, load_file(db, account.account.id, with_intervals=False))
        return requests.remember(db, command, ServiceSaved(file.key))


def _start_again(
    db: Db, office: Office, account: AccountFile, file: ServiceFile, start: date, values: dict[str, Decimal]
) -> None:
    if can_only_undo(file):
        raise Refusal("The service's last days have not been billed. Issue that bill first, or use Undo Stop.")
    if start < (earliest := max(file.billed_to, account.billed_to)):
        raise Refusal(f"The account is billed to {words.day(earliest)}. Choose that date or a later one.", "start")
    problems = Problems()
    for meter, name in dials_of(file):
        with problems.at(key := register_key(meter, name)):
            if key not in values:
                raise Refusal(f"Enter what meter {meter.number}'s dials show on that date.")
            check_fits(values[key], meter.dials)
            put_opening_read(db, file, opening_reads(meter, {name: values[key]}, start, office.who)[0], key)
    problems.refuse_if_any()
    accounts.set_break(db, ServiceBreak(file.account.id, file.billed_to, start, file.key))


def _concede_skipped_use(desk: Desk, db: Db, file: ServiceFile, command: ResumeService) -> None:
    """What the dials turned while the service was stopped is on no bill."""
    for meter, name in dials_of(file):
        last = file.reads.get((meter.id, name, file.billed_to))
        opening = command.opening_reads[register_key(meter, name)]
        if last and last.value != opening:
            used = register_use("", name, last.value, opening, meter.multiplier, meter.dials).usage
            what = f"Meter {meter.number}: {quantity(used, measure(name).unit)} while the service was stopped"
            concede(desk, db, Concession.UNBILLED_USE, file.account.id, None, what, command.reason)


def remove_service(desk: Desk, command: RemoveService) -> ServiceSaved:
    """With the meters that came with it. One that an earlier tenant left stays at the address."""
    with writing_account(desk, command.account_id) as (db, _, account):
        if done := requests.repeated(db, command, ServiceSaved):
            return done
        account.refuse_if_moved_out()
        file, account_id = account.service(command.service), account.account.id
        _refuse_if_used(db, account, file)
        added = {meter.id for meter in file.meters if meter.installed >= file.start}
        kept = {
            key: read
            for key, read in file.reads.items()
            if read.meter_id not in added and _is_earlier(read, file.start)
        }
        store_difference(desk, db, file, replace(file, reads=kept), command.reason)
        for meter_id in sorted(added, reverse=True):
            meters.remove(db, meter_id)
        for meter in file.meters:
            if meter.id not in added and meter.removed and meter.removed >= file.start:
                meters.save(db, replace(meter, removed=None))
        for stopped in file.breaks:
            accounts.set_break(db, ServiceBreak(account_id, stopped, stopped, file.key))
        accounts.remove_services(db, [file.service])
        what = f"{file.service.label} service removed"
        desk.log(db, what, command.reason, account_id=account_id)
        days_back = (desk.today() - file.start).days
        concede(desk, db, Concession.CHARGE_ENDED, account_id, None, what, command.reason, size=days_back)
        index_for_search(db, load_file(db, account_id, with_intervals=False))
        return requests.remember(db, command, ServiceSaved(file.key))


def _is_earlier(read: Read, start: date) -> bool:
    """An earlier tenant's closing read may be of the very day on which the service started."""
    return read.day < start or (read.day == start and read.reason != OPENING_READ)


def _refuse_if_used(db: Db, account: AccountFile, file: ServiceFile) -> None:
    if all(other is file or other.end for other in account.services):
        raise Refusal("This is the account's only running service. Add the right one first, or use Move Out.")
    canceled = (part for header in bills.canceled_headers(db, account.account.id) for part in header.by_service())
    on_record = {
        "has been on a bill": file.history or any(part.inputs.service == file.key for part in canceled),
        "has a recurring charge": file.recurring,
        "has a purchase agreement or banked credit": file.agreements or file.bank,
        "has meter data": file.daily_kw or any(meters.has_intervals(db, meter.id) for meter in file.meters),
    }
    if why := next((why for why, found in on_record.items() if found), ""):
        raise Refusal(f"This service {why}, so it stays on record. Use Stop Service instead.")
