"""The order for the meter that a rate switch needs, and closing orders whose meter work has been entered directly."""

from datetime import date

from edmond_desk.desk.core import order_book
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.store import orders
from edmond_desk.store.backends.database import Db
from edmond_desk.values import words
from edmond_desk.values.accounts import Meter
from edmond_desk.values.measures import GENERATED, measure
from edmond_desk.values.office.orders import OrderKind, ServiceOrder, WorkDone


def _open_orders(db: Db, file: ServiceFile) -> list[ServiceOrder]:
    return [order for order in orders.of_account(db, file.account.id) if order.is_open and order.service == file.key]


def order_meters(db: Db, office: Office, file: ServiceFile, start: date, lacking: list[str]) -> list[ServiceOrder]:
    """For a change of service whose meters lack those registers. It takes the place of any that was waiting."""
    for order in _open_orders(db, file):
        if order.for_switch:
            order_book.cancel(db, office, order, "The change of service that needed it was replaced")
    ordered = {order.meter for order in _open_orders(db, file) if order.kind is OrderKind.EXCHANGE}
    wanted: dict[str, list[str]] = {}
    for name in lacking:
        serving = [
            meter for meter in file.meters_in_service if meter.production == (measure(name).channel == GENERATED)
        ]
        short = [meter.number for meter in serving if not (meter.records_intervals or name in meter.registers)]
        for number in short or [""]:
            wanted.setdefault(number, []).append(measure(name).label)
    new = (
        ServiceOrder(
            file.account.id,
            OrderKind.EXCHANGE if number else OrderKind.OTHER,
            max(start, office.today),
            f"For a change of service, set a meter that records {words.series(labels)}",
            service=file.key,
            meter=number,
            for_switch=True,
        )
        for number, labels in wanted.items()
        if number not in ordered
    )
    return [order_book.open_order(db, office, order) for order in new]


def close_exchange_orders(db: Db, office: Office, file: ServiceFile, old: Meter, day: date) -> None:
    for order in _open_orders(db, file):
        if order.kind is OrderKind.EXCHANGE and order.meter == old.number:
            order_book.complete(db, office, order, WorkDone(day, office.who, remarks="Entered under Exchange Meter"))


def close_switch_orders(db: Db, office: Office, file: ServiceFile) -> None:
    """Once the switch has its meters."""
    for order in _open_orders(db, file):
        if order.for_switch:
            done = WorkDone(office.today, office.who, remarks="The meters now have the registers that were needed")
            order_book.complete(db, office, order, done)
