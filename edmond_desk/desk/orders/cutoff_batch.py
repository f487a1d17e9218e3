"""Turns the cutoff list into one batch of orders, unless the weather holds them."""

from datetime import date

from msgspec.structs import replace

from edmond_desk.desk.core import requests
from edmond_desk.desk.core.loader import files_of
from edmond_desk.desk.core.office import load_office
from edmond_desk.desk.core.requests import Request
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.orders.scheduling import apply_order, obstacle_to
from edmond_desk.desk.orders.weather import apply_forecast, weather_on
from edmond_desk.store import orders
from edmond_desk.values.office.orders import Forecast, OrderKind, ServiceOrder
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal


class OrderCutoffs(Request, frozen=True):
    account_ids: tuple[int, ...]
    day: date
    assignee: str = ""
    fee_id: int | None = None
    forecast: Forecast | None = None
    service: str = ""
    """The one to cut off. An account that has no other, or does not have it, is cut off whole."""


class CutoffsOrdered(Record, frozen=True):
    order_ids: tuple[int, ...]
    hold: str = ""
    """The weather stopped them all. Only the forecast was stored."""


def order_cutoffs(desk: Desk, command: OrderCutoffs) -> CutoffsOrdered:
    """In route order. An account that has come off the list since it was shown is left out."""
    with desk.writing() as db:
        if done := requests.repeated(db, command, CutoffsOrdered):
            return done
        office = load_office(desk, db)
        if command.forecast:
            apply_forecast(desk, db, office, command.forecast)
        weather = weather_on(db, office, command.day)
        if weather.hold:
            return requests.remember(db, command, CutoffsOrdered((), weather.hold))
        if weather.is_unknown:
            raise Refusal(f"{weather.obstacle} Enter its low and high.", "low")
        ordered = {order.account_id for order in orders.still_open(db, [OrderKind.CUTOFF])}
        files = files_of(db, sorted(set(command.account_ids) - ordered))
        listed = [file for file in files if not obstacle_to(office, file, OrderKind.CUTOFF)]
        if not listed:
            raise Refusal("None of these accounts is on the cutoff list any longer. Go back to see the list as it is.")
        ids = []
        for file in sorted(listed, key=lambda file: file.account.route_order):
            order = ServiceOrder(
                file.account.id, OrderKind.CUTOFF, command.day, "Nonpayment", command.assignee, fee_id=command.fee_id
            )
            running = {service.key for service in file.services if not service.end}
            order = replace(order, service=command.service) if running > {command.service} else order
            ids.append(apply_order(desk, db, office, file, order).id)
        return requests.remember(db, command, CutoffsOrdered(tuple(ids)))
