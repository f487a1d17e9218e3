"""The revenue class of one account's services, where it is not their schedule's."""

from msgspec.structs import replace

from edmond_desk.desk.core.conflicts import refuse_if_changed
from edmond_desk.desk.core.controls import concede
from edmond_desk.desk.core.loader import writing_account
from edmond_desk.desk.core.session import Desk
from edmond_desk.store import accounts
from edmond_desk.values.office.concessions import Concession
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal


class ClassifyServices(Record, frozen=True):
    """By service. A blank leaves the class to its schedule, or to the address's use."""

    account_id: int
    classes: dict[str, str]
    reason: str
    seen: int | None = None


class ServicesClassified(Record, frozen=True):
    changed: int


def classify_services(desk: Desk, command: ClassifyServices) -> ServicesClassified:
    with writing_account(desk, command.account_id) as (db, office, file):
        refuse_if_changed(db, command.account_id, command.seen)
        changed = 0
        for service_file in file.services:
            was = service_file.service.revenue_class
            chosen = command.classes.get(service_file.key, was)
            if chosen == was:
                continue
            if chosen and chosen not in office.classes:
                raise Refusal("Choose the class from the list.", service_file.key)
            before, after = (
                office.class_name(office.class_of(service_file.assignment.schedule, file.premise, key))
                for key in (was, chosen)
            )
            what = f"Revenue class of {service_file.service.label.lower()} service"
            concede(desk, db, Concession.EXEMPTION, file.account.id, None, f"{what}: {after}", command.reason)
            accounts.put_service(db, replace(service_file.service, revenue_class=chosen))
            desk.log(db, what, command.reason, before, after, account_id=file.account.id)
            changed += 1
        return ServicesClassified(changed)
