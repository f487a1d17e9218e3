"""A little field work on the demo's unnamed accounts, and a few notices that lead to the cutoff list."""

from itertools import islice

from msgspec.structs import replace

from edmond_desk.desk.core import order_book
from edmond_desk.desk.core.loader import files_of
from edmond_desk.desk.core.office import Office
from edmond_desk.ledger import aging
from edmond_desk.store import accounts
from edmond_desk.store.backends.database import Db
from edmond_desk.values.accounts import CollectionStep, StepKind
from edmond_desk.values.office.orders import OrderKind, ServiceOrder
from edmond_desk.values.period import DAY, RevenueMonth

_WORK = {
    81: (OrderKind.REREAD, 14, "Truck 1", "The customer says that the last read was too high"),
    88: (OrderKind.OTHER, 14, "Truck 1", "A limb is resting on the service drop"),
    93: (OrderKind.METER_TEST, 19, "Meter shop", "The customer asked for a test"),
    104: (OrderKind.REREAD, 19, "Truck 2", "The gate was locked. Call ahead"),
    117: (OrderKind.TURN_OFF, 19, "Truck 2", "An electrician is replacing the panel"),
    126: (OrderKind.EXCHANGE, 26, "Meter shop", "The glass is cracked"),
}
"""By account id: the work, how many days into the month it is due, who has it, and the instructions."""
_MAY_HAVE_NOTICES, _NOTICES = range(130, 201), 4


def add_orders(db: Db, office: Office, month: RevenueMonth) -> None:
    office = replace(office, today=month.first_day)
    for file in files_of(db, sorted(_WORK.keys() & set(accounts.open_ids(db)))):
        kind, days, assignee, instructions = _WORK[file.account.id]
        order = ServiceOrder(file.account.id, kind, office.today + DAY * days, instructions, assignee)
        if kind in (OrderKind.METER_TEST, OrderKind.EXCHANGE):
            meter = file.meters_in_service[0]
            order = replace(order, service=meter.service, meter=meter.number)
        order_book.open_order(db, office, order)
    _add_notices(db, office)


def _add_notices(db: Db, office: Office) -> None:
    day, files = office.today, files_of(db, [key for key in accounts.open_ids(db) if key in _MAY_HAVE_NOTICES])
    behind = ((file.account.id, cents) for file in files if (cents := aging.past_due(file.entries, day)))
    for key, cents in list(islice(behind, _NOTICES)):
        pay_by = day + DAY * office.utility.notice_days
        accounts.add_step(db, CollectionStep(key, StepKind.NOTICE, day, cents, f"demo/notice/{key}", pay_by))
