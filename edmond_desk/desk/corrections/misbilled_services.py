"""A service that was billed by mistake, or left off the bills."""

from datetime import date

from msgspec.structs import replace

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.corrections.amendment import Amendment, CorrectedRecord
from edmond_desk.desk.services.assignments import ServiceRecords, describe_service, store_service
from edmond_desk.store import accounts
from edmond_desk.store.backends.database import Db
from edmond_desk.values import words
from edmond_desk.values.messages import say
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.services import Service, label_of, next_key


def take_off(desk: Desk, db: Db, office: Office, file: AccountFile, key: str, since: date, why: str) -> CorrectedRecord:
    """The service stops on the day when the first wrong bill began."""
    service = file.service(key)
    name = words.lower(service.service.label)
    wrong = [header for header in service.periods if header.inputs.period.start >= since]
    if not wrong or wrong[0].inputs.period.start != since:
        raise Refusal(f"No bill for {name} service starts on that day. Choose the first that was wrong.", "since")
    ids = {header.id for header in wrong}
    for header in (header for header in file.periods if header.id in ids):
        if header.inputs.service == key:
            raise Refusal(
                f"The {name} service sets the dates of these bills, so it cannot be taken off them. "
                "Cancel the bills instead, starting with the last.",
                "service",
            )
        for part in header.parts:
            if (tariff := office.tariff(part.inputs.schedule)) and tariff.metered_by == key:
                other = words.lower(label_of(part.inputs.service))
                raise Refusal(f"The {other} service is billed on this meter. Take that service off first.", "service")
    accounts.put_service(db, replace(service.service, end=since))
    desk.log(db, f"{service.service.label} service taken off from {words.day(since)}", why, account_id=file.account.id)
    what = say("From {day}, you should not have been billed for {service} service.", day=words.day(since), service=name)
    return CorrectedRecord(what, why, Amendment([file.account.id], since, dropped=key))


def put_on(desk: Desk, db: Db, office: Office, file: AccountFile, records: ServiceRecords, why: str) -> CorrectedRecord:
    """One of its kind that was started too late is moved back, and not doubled."""
    since, kind, account_id = records.assignment.start, records.assignment.service, file.account.id
    if not any(header.inputs.period.start == since for header in file.periods):
        raise Refusal("No bill starts on that day. Choose the first bill that was wrong.", "since")
    tariff = office.tariff(records.assignment.schedule)
    if tariff is None or (tariff.has_meter and tariff.priced_on):
        raise Refusal("That schedule needs a meter's reads. Start the service on the Services tab.", "schedule")
    alike = [service for service in file.services if service.service.kind == kind and not service.meters]
    running = next((service for service in alike if not service.end or service.end > max(since, service.start)), None)
    if running and running.first_day <= since:
        says = f"That bill already has {words.lower(running.service.label)} service."
        raise Refusal(f"{says} To change its units or schedule, correct its service details instead.", "schedule")
    key = running.key if running else next_key(kind, {service.key for service in file.services})
    if running:
        accounts.put_service(db, replace(running.service, start=since, billed_from=None))
    else:
        accounts.add_services(db, [Service(account_id, key, since)])
    records = replace(records, assignment=replace(records.assignment, service=key))
    store_service(db, account_id, records)
    terms = describe_service(office, records.assignment, {})
    desk.log(db, f"{label_of(key)} service added from {words.day(since)}", why, after=terms, account_id=account_id)
    what = say(
        "From {day}, {service} service was left off your bills.",
        day=words.day(since),
        service=words.lower(label_of(key)),
    )
    return CorrectedRecord(what, why, Amendment([account_id], since, added=key))
