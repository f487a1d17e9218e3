"""Starts another service on an account, or stops one on its own."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from msgspec.structs import replace

from edmond_desk.desk.core import requests
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.controls import concede
from edmond_desk.desk.core.forms import changed_details
from edmond_desk.desk.core.loader import index_for_search, load_file, writing_account
from edmond_desk.desk.core.nameplate import MeterSetup
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.requests import Request
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.pricing.metered_usage import register_key
from edmond_desk.desk.reads.account_reads import store_difference
from edmond_desk.desk.reads.read_checks import check_read, period_ending, refuse_future
from edmond_desk.desk.reads.read_controls import concede_reads
from edmond_desk.desk.services.assignments import ServiceChoice, service_details, service_for, store_service
from edmond_desk.desk.services.meters import (
    blank_meter,
    install_meter,
    opening_reads,
    refuse_if_read_waits,
    set_up,
    setup_key,
)
from edmond_desk.store import accounts
from edmond_desk.store.backends.database import Db
from edmond_desk.store.metering import meters
from edmond_desk.values import words
from edmond_desk.values.accounts import Meter, Read, ServiceBreak
from edmond_desk.values.figures import plain
from edmond_desk.values.measures import measure
from edmond_desk.values.office.concessions import Concession
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Problems, Refusal
from edmond_desk.values.services import Service, label_of, next_key


class StartService(Request, frozen=True):
    account_id: int
    start: date
    choice: ServiceChoice
    meter: MeterSetup | None
    """For a schedule that has one."""
    reason: str
    revenue_class: str = ""


class StopService(Request, frozen=True):
    account_id: int
    service: str
    end: date
    reason: str
    closing_reads: dict[str, Decimal] = {}
    """By `register_key`. None are needed on the day of the last billed read."""


class ServiceSaved(Record, frozen=True):
    service: str


def start_service(desk: Desk, command: StartService) -> ServiceSaved:
    with writing_account(desk, command.account_id) as (db, office, file):
        if done := requests.repeated(db, command, ServiceSaved):
            return done
        return requests.remember(db, command, apply_service_start(desk, db, office, file, command))


def apply_service_start(desk: Desk, db: Db, office: Office, file: AccountFile, command: StartService) -> ServiceSaved:
    file.refuse_if_moved_out()
    start, account = command.start, file.account
    if start < file.billed_to:
        stands = "The account is billed to" if file.lead.history else "The account starts on"
        raise Refusal(f"{stands} {words.day(file.billed_to)}. Choose that date or a later one.", "start")
    records = service_for(office, command.choice, start)
    key = key_for(file, records.assignment.service)
    left = meter_left(db, file, key)
    refuse_unless_metered_as_priced(office, command.choice, command.meter)
    records = replace(records, assignment=replace(records.assignment, service=key))
    own_start = start if start > account.start else None
    accounts.put_service(db, Service(account.id, key, own_start, revenue_class=command.revenue_class))
    for blank in (service for service in file.services if service.is_blank):
        _take_place_of(db, blank, key)
    store_service(db, account.id, records)
    _, details = changed_details({}, service_details(office, records))
    what = f"{label_of(key)} service started on {words.day(start)}"
    desk.log(db, what, command.reason, after=details, account_id=account.id)
    service = load_file(db, account.id, with_intervals=False).service(key)
    if left and command.meter and left.number == command.meter.number:
        _take_over(desk, db, office, service, left, command.meter)
    else:
        if left:
            meters.save(db, replace(left, removed=start))
            desk.log(db, f"Meter {left.number} removed", command.reason, account_id=account.id)
        if command.meter:
            production = not command.choice.schedule
            meter = set_up(blank_meter(file.premise.id, start, production, key), command.meter)
            install_meter(desk, db, office, service, meter, command.meter, command.reason)
    index_for_search(db, load_file(db, account.id, with_intervals=False))
    return ServiceSaved(key)


def key_for(file: AccountFile, kind: str) -> str:
    return next_key(kind, {service.key for service in file.services if not service.is_blank})


def meter_left(db: Db, file: AccountFile, key: str) -> Meter | None:
    """At the address by an earlier tenant, for a service that this account does not have."""
    standing = meters.at_premises(db, [file.premise.id])[file.premise.id]
    return next((one for one in standing if one.service == key and not one.removed and not one.production), None)


def meters_left(desk: Desk, file: AccountFile, kinds: Iterable[str]) -> dict[str, Meter]:
    """By kind of service."""
    with desk.database.reading() as db:
        return {kind: left for kind in kinds if (left := meter_left(db, file, key_for(file, kind)))}


def refuse_unless_metered_as_priced(office: Office, choice: ServiceChoice, meter: MeterSetup | None) -> None:
    schedule = office.tariff(choice.schedule)
    if schedule and meter and not schedule.has_meter:
        raise Refusal(f"{schedule.code} has no meter of its own. Leave the meter out.", "schedule")
    if not meter and (schedule is None or (schedule.has_meter and schedule.priced_on)):
        raise Refusal("That service is billed from a meter. Enter the meter's number.", "meter_number")


def _take_place_of(db: Db, blank: ServiceFile, key: str) -> None:
    for assignment in blank.assignments:
        accounts.remove_assignment(db, assignment)
    if blank.key != key:
        for charge in blank.recurring:
            accounts.save(db, replace(charge, service=key))
        for stopped in blank.breaks:
            accounts.set_break(db, ServiceBreak(blank.account.id, stopped, stopped, blank.key))
        accounts.remove_services(db, [blank.service])


def _take_over(desk: Desk, db: Db, office: Office, file: ServiceFile, left: Meter, setup: MeterSetup) -> None:
    meter = set_up(left, setup)
    if (meter.dials, meter.multiplier) != (left.dials, left.multiplier):
        raise Refusal(
            f"Meter {left.number} is on record with {left.dials} dials and a multiplier of {plain(left.multiplier)}. "
            "Enter those, and correct them afterward with Edit Meter.",
            "multiplier",
        )
    meters.save(db, replace(meter, registers=tuple(dict.fromkeys((*left.registers, *meter.registers)))))
    for read in opening_reads(left, setup.opening_reads, file.start, office.who):
        put_opening_read(db, file, read, setup_key(read.measure))
    desk.log(db, f"Meter {left.number} taken over", "It was already at the address", account_id=file.account.id)


def put_opening_read(db: Db, file: ServiceFile, read: Read, key: str) -> None:
    """A read of the same day has closed another bill, so it stands."""
    if (closing := file.reads.get(read.key)) is None:
        meters.put_read(db, read)
    elif closing.value != read.value:
        raise Refusal(f"The meter was read at {plain(closing.value)} on {words.day(read.day)}. Enter that.", key)


def stop_service(desk: Desk, command: StopService) -> ServiceSaved:
    with writing_account(desk, command.account_id) as (db, office, file):
        if done := requests.repeated(db, command, ServiceSaved):
            return done
        return requests.remember(db, command, apply_service_stop(desk, db, office, file, command))


def refuse_unless_it_can_stop(account: AccountFile, file: ServiceFile) -> None:
    file.refuse_if_ended()
    if all(other is file or other.end for other in account.services):
        raise Refusal("This is the account's only service. To end it, use Move Out.")
    if file.assignment.generation or file.bank:
        raise Refusal("This service has a generation option or banked credit. End the purchase agreement first.")


def apply_service_stop(desk: Desk, db: Db, office: Office, account: AccountFile, command: StopService) -> ServiceSaved:
    """Its last days go on the account's next bill."""
    file, end = account.service(command.service), command.end
    refuse_unless_it_can_stop(account, file)
    if end < (billed_to := file.billed_to if file.headers else max(file.billed_to, account.billed_to)):
        raise Refusal(f"The service is billed to {words.day(billed_to)}. Choose that date or a later one.", "end")
    if file.billed_to < end <= file.next_start:
        raise Refusal(
            f"The service is out until {words.day(file.next_start)}. Stop it on {words.day(file.billed_to)}, or later.",
            "end",
        )
    if file.meters_in_service:
        _close_meters(desk, db, office, file, command)
    accounts.put_service(db, replace(file.service, end=end))
    what = f"{file.service.label} service stopped on {words.day(end)}"
    desk.log(db, what, command.reason, account_id=account.account.id)
    days_back = (office.today - end).days
    concede(desk, db, Concession.CHARGE_ENDED, account.account.id, None, what, command.reason, size=days_back)
    return ServiceSaved(file.key)


def _close_meters(desk: Desk, db: Db, office: Office, file: ServiceFile, command: StopService) -> None:
    if command.end == file.billed_to:
        for meter in file.meters_in_service:
            refuse_if_read_waits(file, meter)
        file.refuse_if_estimated(command.end, "end")
        return
    refuse_future(office, command.end, "Stop the service once its meter has been read.", "end")
    if later := [day for day in file.waiting_days if day > command.end]:
        raise Refusal(f"The meter has a read from {words.day(later[-1])}. Choose that date or a later one.", "end")
    period, problems, closing = period_ending(office, file.next_start, command.end, "end"), Problems(), []
    for meter in file.meters_read_on(command.end):
        for name in meter.registers:
            with problems.at(key := register_key(meter, name)):
                if (value := command.closing_reads.get(key)) is None:
                    raise Refusal(f"Enter meter {meter.number}'s closing {measure(name).label} read.")
                closing.append(check_read(office, file, meter, name, period, value))
    problems.refuse_if_any()
    concede_reads(desk, db, file, closing, command.reason)
    reads = file.reads | {checked.read.key: checked.answered(command.reason, office.who) for checked in closing}
    store_difference(desk, db, file, replace(file, reads=reads))
