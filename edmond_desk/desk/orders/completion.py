"""Completes a service order: who, when and the read, and in the same write the change to the account and the fee."""

from decimal import Decimal

from msgspec.structs import replace

from edmond_desk.desk.accounts.move_out import MovedOut, MoveOut
from edmond_desk.desk.core import order_book, requests
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.conflicts import refuse_if_changed
from edmond_desk.desk.core.loader import writing_account
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.requests import Request
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.money import fees
from edmond_desk.desk.money.cutoffs import reason_to_cancel
from edmond_desk.desk.money.posting import post_to_accounts
from edmond_desk.desk.orders import booked_moves
from edmond_desk.desk.orders.scheduling import FEE_USES, concede_fee, meters_for, still_open
from edmond_desk.desk.orders.weather import weather_on
from edmond_desk.desk.pricing.metered_usage import register_key
from edmond_desk.desk.reads.account_reads import RegisterEntry
from edmond_desk.desk.reads.read_checks import refuse_future
from edmond_desk.desk.services.exchanges import ExchangeMeter, apply_exchange
from edmond_desk.desk.services.meters import MeterSaved
from edmond_desk.ledger import aging
from edmond_desk.ledger.postings import balance
from edmond_desk.metering.registers import check_fits
from edmond_desk.store import accounts, orders
from edmond_desk.store.backends.database import Db
from edmond_desk.values import words
from edmond_desk.values.accounts import CollectionStep, StepKind
from edmond_desk.values.office.orders import OrderKind, OrderRead, ServiceOrder, WorkDone
from edmond_desk.values.office.utility import FeeUse
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Problems, Refusal

_STEPS = {OrderKind.CUTOFF: StepKind.DISCONNECT, OrderKind.RECONNECT: StepKind.RECONNECT}
_NEED_A_READ = (OrderKind.TURN_ON, OrderKind.TURN_OFF, *_STEPS)


class CompleteOrder(Request, frozen=True):
    order: ServiceOrder
    """As the clerk saw it."""
    done: WorkDone
    reads: tuple[RegisterEntry, ...] = ()
    fee_id: int | None = None
    accuracy_percent: Decimal | None = None
    exchange: ExchangeMeter | None = None
    move_out: MoveOut | None = None


class OrderCompleted(Record, frozen=True):
    order: ServiceOrder
    fee_cents: int = 0
    meter: MeterSaved | None = None
    moved_out: MovedOut | None = None
    next_account: booked_moves.NextAccount | None = None


def complete_order(desk: Desk, command: CompleteOrder) -> OrderCompleted:
    with writing_account(desk, command.order.account_id, with_intervals=True) as (db, office, file):
        if done := requests.repeated(db, command, OrderCompleted):
            return done
        return requests.remember(db, command, apply_completion(desk, db, office, file, command))


def apply_completion(desk: Desk, db: Db, office: Office, file: AccountFile, command: CompleteOrder) -> OrderCompleted:
    ordered, done = still_open(db, command.order), command.done
    _check(db, office, file, ordered, command)
    reads, use = _reads(file, ordered, command), FEE_USES.get(ordered.kind, FeeUse.ANY)
    fee = fees.fee_entries(db, office, file.account.id, command.fee_id, command.request_id, use)
    order = replace(ordered, accuracy_percent=command.accuracy_percent, fee_id=command.fee_id)
    concede_fee(desk, db, order, ordered.fee_id)
    completed = OrderCompleted(order := order_book.complete(db, office, order, done), balance(fee))
    orders.add_reads(db, reads)
    if order.kind in _STEPS:
        past_due = aging.past_due(file.entries, office.today)
        accounts.add_step(
            db, CollectionStep(order.account_id, _STEPS[order.kind], done.day, past_due, command.request_id)
        )
    post_to_accounts(db, office, fee)
    if command.exchange:
        return replace(completed, meter=apply_exchange(desk, db, office, file, command.exchange))
    if command.move_out:
        moved, following = booked_moves.move_out(desk, db, office, file, command.move_out, done)
        return replace(completed, moved_out=moved, next_account=following)
    if order.booking:
        opened = booked_moves.move_in(desk, db, office, order, command.reads, command.request_id)
        return replace(completed, next_account=opened)
    return completed


def _check(db: Db, office: Office, file: AccountFile, order: ServiceOrder, command: CompleteOrder) -> None:
    key, day = day_key(order), command.done.day
    refuse_future(office, day, "Complete the order once the work has been done.", key)
    if day < order.ordered_on:
        raise Refusal(f"The order was opened on {words.day(order.ordered_on)}. Enter that date or a later one.", key)
    if reason := reason_to_cancel(db, office, file, order):
        advice = " If the crew has already cut the service off, open a Turn on order."
        raise Refusal(f"{reason}, so cancel this order.{advice if order.kind is OrderKind.CUTOFF else ''}")
    if order.kind is OrderKind.CUTOFF and (hold := weather_on(db, office, day).hold):
        raise Refusal(f"{hold} No cutoff can be made on that day. Check the date, or reschedule the order.", key)
    if (order.kind is OrderKind.METER_TEST) != (command.accuracy_percent is not None):
        raise Refusal("A meter test, and no other order, is completed with the percent that it registered.", "accuracy")
    if (order.kind is OrderKind.EXCHANGE) != bool(command.exchange):
        raise Refusal("An exchange, and no other order, is completed with the new meter's details.")
    if is_move_out(order) != bool(command.move_out):
        raise Refusal("A booked move-out, and no other order, is completed with the final read.")
    refuse_if_changed(db, file.account.id, command.move_out.reads.seen if command.move_out else None)


def is_move_out(order: ServiceOrder) -> bool:
    return order.kind is OrderKind.TURN_OFF and bool(order.booking)


def day_key(order: ServiceOrder) -> str:
    """Of the field for the day of the work. A move-out and an exchange have their own."""
    return "end" if is_move_out(order) else "exchanged" if order.kind is OrderKind.EXCHANGE else "start"


def _reads(file: AccountFile, order: ServiceOrder, command: CompleteOrder) -> list[OrderRead]:
    meters = {meter.id: meter for meter in (file.meters if order.booking else meters_for(file, order))}
    if exchange := command.exchange:
        old = meters.get(exchange.meter_id)
        return [OrderRead(order.id, old.number, *read) for read in exchange.closing_reads.items()] if old else []
    problems, reads = Problems(), []
    for entry in command.move_out.reads.registers if command.move_out else command.reads:
        if (meter := meters.get(entry.meter_id)) is None:
            raise Refusal("A meter on this order has been changed. Open the order again.")
        if entry.value is not None:
            with problems.at(register_key(meter, entry.measure)):
                check_fits(entry.value, meter.dials)
            reads.append(OrderRead(order.id, meter.number, entry.measure, entry.value))
    first = next((register_key(meter, name) for meter in meters.values() for name in meter.registers), "")
    if first and not (reads or order.booking):
        if order.kind is OrderKind.REREAD:
            problems.add(first, "Enter what the meter showed. If it could not be read, reschedule or cancel the order.")
        elif order.kind in _NEED_A_READ and not command.done.remarks:
            problems.add(first, "Enter what the meter showed, or say under Remarks why it was not read.")
    problems.refuse_if_any()
    return reads
