"""Opens and closes service orders, with their lines in the log, inside whatever write calls for it."""

from msgspec.structs import replace

from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.session import signed
from edmond_desk.store import orders, trail
from edmond_desk.store.backends.database import Db
from edmond_desk.values import words
from edmond_desk.values.office.orders import OrderStatus, ServiceOrder, WorkDone
from edmond_desk.values.office.utility import Change


def open_order(db: Db, office: Office, order: ServiceOrder) -> ServiceOrder:
    order = orders.save(db, replace(order, ordered_on=office.today, ordered_by=office.who))
    _log(db, office, order, "opened", order.instructions, schedule_of(order))
    return order


def cancel(db: Db, office: Office, order: ServiceOrder, reason: str) -> ServiceOrder:
    order = replace(order, status=OrderStatus.CANCELED, closed_on=office.today, closed_by=office.who, outcome=reason)
    _log(db, office, order, "canceled", reason)
    return orders.save(db, order)


def complete(db: Db, office: Office, order: ServiceOrder, done: WorkDone) -> ServiceOrder:
    order = replace(
        order,
        status=OrderStatus.COMPLETED,
        closed_on=done.day,
        closed_time=done.time,
        closed_by=done.by,
        outcome=done.remarks,
    )
    _log(
        db,
        office,
        order,
        "completed",
        done.remarks or order.instructions,
        f"Done by {done.by} on {words.day(done.day)}",
    )
    return orders.save(db, order)


def schedule_of(order: ServiceOrder) -> str:
    return f"For {words.day(order.day)}, " + (f"assigned to {order.assignee}" if order.assignee else "not assigned")


def _log(db: Db, office: Office, order: ServiceOrder, event: str, why: str, after: str = "") -> None:
    at = f"{office.today}T{office.time}"
    trail.add(db, Change(at, signed(office.who), f"{order.title} {event}", why, "", after, order.account_id))
