"""Opens a service order, moves it to another day or person, and cancels it."""

from datetime import date

from msgspec.structs import replace

from edmond_desk.desk.accounts.arrears import status_of
from edmond_desk.desk.accounts.move_in import MoveIn
from edmond_desk.desk.accounts.moving_in import call_off
from edmond_desk.desk.core import order_book, requests
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.controls import concede
from edmond_desk.desk.core.loader import writing_account
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.requests import Request
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.money import fees
from edmond_desk.desk.money.cutoffs import reason_to_cancel, service_cut_off
from edmond_desk.desk.money.past_due import CollectionStage, arrears_of, hold_on
from edmond_desk.desk.orders.weather import weather_on
from edmond_desk.ledger import aging
from edmond_desk.store import office_records, orders
from edmond_desk.store.backends.database import Db
from edmond_desk.store.encoding import JsonReader
from edmond_desk.values import words
from edmond_desk.values.accounts import Meter
from edmond_desk.values.figures import to_cents
from edmond_desk.values.office.concessions import Concession
from edmond_desk.values.office.orders import OrderKind, OrderStatus, ServiceOrder
from edmond_desk.values.office.utility import FeeUse
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

FEE_USES = {OrderKind.CUTOFF: FeeUse.DISCONNECT, OrderKind.RECONNECT: FeeUse.RECONNECT}
FOR_ONE_METER = (OrderKind.METER_TEST, OrderKind.EXCHANGE)
_MOST_DAYS_AHEAD = 366


class OpenOrder(Request, frozen=True):
    order: ServiceOrder


class RescheduleOrder(Record, frozen=True):
    order: ServiceOrder
    """As the clerk saw it."""
    day: date
    assignee: str
    instructions: str


class CancelOrder(Record, frozen=True):
    order: ServiceOrder
    """As the clerk saw it."""
    reason: str


def meters_for(file: AccountFile, order: ServiceOrder) -> list[Meter]:
    """Where the order's meter has since been exchanged, those that now measure its service."""
    serving = [meter for meter in file.meters_in_service if order.service in ("", meter.service)]
    return [meter for meter in serving if meter.number == order.meter] or serving


def open_order(desk: Desk, command: OpenOrder) -> ServiceOrder:
    with writing_account(desk, command.order.account_id) as (db, office, file):
        if done := requests.repeated(db, command, ServiceOrder):
            return done
        return requests.remember(db, command, apply_order(desk, db, office, file, command.order))


def apply_order(desk: Desk, db: Db, office: Office, file: AccountFile, order: ServiceOrder) -> ServiceOrder:
    check_day(db, office, order)
    if obstacle := obstacle_to(office, file, order.kind):
        raise Refusal(obstacle, "kind")
    if order.kind is OrderKind.RECONNECT:  # What was cut off, whichever service was chosen.
        order = replace(order, service=service_cut_off(orders.of_account(db, order.account_id)))
    _check_meters(file, order)
    _refuse_if_ordered(db, order)
    fees.fee_entries(db, office, order.account_id, order.fee_id, "", FEE_USES.get(order.kind, FeeUse.ANY))
    if order.kind is OrderKind.CUTOFF:
        desk.require(db, "order a cutoff")
    if order.kind is OrderKind.RECONNECT and not hold_on(file, office.today):
        _concede_service(desk, db, file, "Reconnect ordered before payment", order.instructions)
    if order.kind in FEE_USES and (usual := fees.suggested_fee(db, FEE_USES[order.kind])):
        found_off = order.kind is OrderKind.RECONNECT and not file.steps[-1].cents
        concede_fee(desk, db, order, None if found_off else usual.id)
    return order_book.open_order(db, office, order)


def concede_fee(desk: Desk, db: Db, order: ServiceOrder, usual_id: int | None) -> None:
    """Where the order's fee is less than the usual one."""
    charged = {fee.id: to_cents(fee.amount) for fee in office_records.fees(db) if not fee.retired}
    if (less := charged.get(usual_id or 0, 0) - charged.get(order.fee_id or 0, 0)) > 0:
        concede(desk, db, Concession.FEE_SKIPPED, order.account_id, less, f"{order.work} fee", order.instructions)


def _concede_service(desk: Desk, db: Db, file: AccountFile, what: str, reason: str) -> None:
    if past_due := aging.past_due(file.entries, desk.today()):
        concede(desk, db, Concession.CUTOFF_CANCELED, file.account.id, past_due, what, reason)


def obstacle_to(office: Office, file: AccountFile, kind: OrderKind) -> str:
    """Why that kind of order cannot be opened on the account, if it cannot."""
    if file.account.end and kind in (OrderKind.CUTOFF, OrderKind.RECONNECT, OrderKind.EXCHANGE):
        return f"This customer moved out on {words.day(file.account.end)}. Open the order on the new tenant's account."
    if kind is OrderKind.RECONNECT and not file.is_disconnected:
        return "This account is not disconnected. To have the crew turn service on for another reason, choose Turn on."
    if kind is OrderKind.TURN_ON and file.is_disconnected and not file.account.end:
        return "This account is disconnected, so choose Reconnect."
    if kind is not OrderKind.CUTOFF:
        return ""
    if (arrears := arrears_of(office, file)) is None:
        return "Nothing is past due on this account, so it cannot be cut off."
    if arrears.stage != CollectionStage.CUTOFF:
        return (
            f"{status_of(arrears)}. An account can be cut off only after its notice has expired, "
            "and only if it has no hold."
        )
    return ""


def check_day(db: Db, office: Office, order: ServiceOrder, key: str = "day") -> None:
    if order.day < office.today:
        raise Refusal(f"{words.day(order.day)} has passed. Enter today or a later date.", key)
    if (order.day - office.today).days > _MOST_DAYS_AHEAD:
        raise Refusal(f"{words.day(order.day)} is more than a year away. Check the year.", key)
    if order.kind is OrderKind.CUTOFF and (hold := weather_on(db, office, order.day).hold):
        raise Refusal(f"{hold} Choose another day.", key)


def _check_meters(file: AccountFile, order: ServiceOrder) -> None:
    file.service(order.service)  # It refuses one that the account does not have.
    meters = meters_for(file, order)
    if order.meter and order.meter not in (meter.number for meter in meters):
        raise Refusal(f"Meter {order.meter} is no longer in service here. Choose another.", "for")
    if not meters and order.kind in (OrderKind.REREAD, *FOR_ONE_METER):
        raise Refusal("This service has no meter. Choose another kind of order.", "kind")
    if order.kind in FOR_ONE_METER and not order.meter:
        raise Refusal("Choose the meter.", "for")


def _refuse_if_ordered(db: Db, order: ServiceOrder) -> None:
    for other in orders.of_account(db, order.account_id):
        is_same_place = order.kind in FEE_USES or (other.service, other.meter) == (order.service, order.meter)
        if other.is_open and other.work == order.work and is_same_place and order.kind is not OrderKind.OTHER:
            raise Refusal(
                f"{other.title} is already open, for {words.day(other.day)}. Change it on the Orders tab.", "kind"
            )


def still_open(db: Db, seen: ServiceOrder) -> ServiceOrder:
    """The order under the lock. Refuses one that has changed since the clerk saw it."""
    order = orders.get(db, seen.id)
    if order is None:
        raise Refusal("That order is no longer on record. Open the list again.")
    refuse_if_closed(order)
    if order.version != seen.version:
        raise Refusal(f"Someone else changed order {order.id} while you had it open. Open it again.")
    return order


def refuse_if_closed(order: ServiceOrder) -> None:
    if order.closed_on is None:
        return
    message = f"{order.title} was {order.status} on {words.day(order.closed_on)}."
    if order.status is OrderStatus.CANCELED:
        message += f" The reason was: {order.outcome.rstrip('.')}."
        if order.kind is OrderKind.CUTOFF:
            message += " If the crew has already cut the service off, open a Turn on order."
    raise Refusal(message)


def reschedule_order(desk: Desk, command: RescheduleOrder) -> ServiceOrder:
    with writing_account(desk, command.order.account_id) as (db, office, file):
        old = still_open(db, command.order)
        new = replace(old, day=command.day, assignee=command.assignee, instructions=command.instructions)
        if new == old:
            return old
        if new.day != old.day:
            check_day(db, office, new)
        due = max(old.day, office.today)
        if old.kind is OrderKind.CUTOFF and new.day > due and not weather_on(db, office, due).hold:
            _concede_service(desk, db, file, f"{old.title} put off to {words.day(new.day)}", new.instructions)
        before, after = (f"{order_book.schedule_of(order)}. {order.instructions}".strip() for order in (old, new))
        desk.log(db, f"{old.title} changed", "Rescheduled or reassigned", before, after, old.account_id)
        return orders.save(db, new)


def cancel_order(desk: Desk, command: CancelOrder) -> ServiceOrder:
    with writing_account(desk, command.order.account_id) as (db, office, file):
        order = still_open(db, command.order)
        if order.kind is OrderKind.CUTOFF and not reason_to_cancel(db, office, file, order):
            _concede_service(desk, db, file, f"{order.title} canceled", command.reason)
        if order.booking and order.kind is OrderKind.TURN_ON and (move := JsonReader(MoveIn)(order.booking)).waiting_id:
            call_off(desk, db, move.waiting_id, command.reason)
        return order_book.cancel(db, office, order, command.reason)
