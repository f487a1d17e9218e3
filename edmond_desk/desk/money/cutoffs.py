"""What an account's standing means for its cutoff and reconnect orders. Money by any road comes through here."""

from collections.abc import Collection, Iterable
from datetime import date

from msgspec.structs import replace

from edmond_desk.desk.core import order_book
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.loader import files_of
from edmond_desk.desk.core.new_entries import entry_for
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.money.fees import suggested_fee
from edmond_desk.desk.money.past_due import CollectionStage, arrears_of
from edmond_desk.ledger import aging
from edmond_desk.ledger.deferred.installments import kept_plan
from edmond_desk.ledger.postings import Book, EntryKind, transfer, unreversed
from edmond_desk.ledger.write_offs import written_off
from edmond_desk.store import orders
from edmond_desk.store.backends.database import Db
from edmond_desk.values.accounts import StepKind
from edmond_desk.values.figures import to_cents
from edmond_desk.values.office.orders import OrderKind, OrderStatus, ServiceOrder
from edmond_desk.values.office.utility import Fee, FeeUse
from edmond_desk.values.record import Record

_SETTLED_KINDS = (OrderKind.CUTOFF, OrderKind.RECONNECT, OrderKind.TURN_OFF)
_CALLED_OFF = {
    CollectionStage.ON_HOLD: "The account has a hold",
    CollectionStage.MOVED_OUT: "The customer moved out",
    CollectionStage.UNDER_MINIMUM: "What is still past due is under the minimum",
}


class Reconnection(Record, frozen=True):
    """What a disconnected customer must pay to have service back. A bill that is not yet due is no part of it."""

    disconnected_on: date
    past_due_cents: int
    fees_cents: int
    """What is unpaid of the cutoff's fee and the reconnect fee."""
    fee: Fee | None
    """For reconnecting. It is posted when the order is completed, so until then its money is a credit."""

    @property
    def fee_cents(self) -> int:
        return to_cents(self.fee.amount) if self.fee else 0

    @property
    def total_cents(self) -> int:
        return self.past_due_cents + self.fees_cents


def reconnection_of(db: Db, office: Office, file: AccountFile) -> Reconnection | None:
    """None unless the account is disconnected. A new tenant who found the service off owes no fee."""
    if file.account.end or not file.is_disconnected:
        return None
    cut = next(step for step in reversed(file.steps) if step.kind == StepKind.DISCONNECT)
    fee = suggested_fee(db, FeeUse.RECONNECT) if cut.cents else None
    # The two fees are counted as if they were already due.
    ledger = [
        replace(entry, due_on=date.min) if entry.request_id == cut.request_id else entry for entry in file.entries
    ]
    if fee:
        postings = transfer(to_cents(fee.amount), Book.RECEIVABLE, Book.FEES)
        ledger.append(entry_for(office, file.account.id, EntryKind.FEE, fee.label, postings, "", due_on=date.min))
    past_due = aging.past_due(file.entries, office.today)
    fees = aging.past_due(ledger, office.today) - past_due
    return Reconnection(cut.day, past_due + written_off(file.entries), fees, fee)


def settle_orders(db: Db, office: Office, account_ids: Iterable[int], paid_ids: Collection[int] = ()) -> None:
    """Cancels the orders that no longer apply, and orders a reconnect for each of `paid_ids` that has paid for one."""
    ids = set(account_ids)
    waiting = [order for order in orders.still_open(db, _SETTLED_KINDS) if order.account_id in ids]
    for order, file in zip(waiting, files_of(db, [order.account_id for order in waiting]), strict=True):
        if reason := reason_to_cancel(db, office, file, order):
            order_book.cancel(db, office, order, reason)
    ordered = {order.account_id for order in waiting if order.kind is OrderKind.RECONNECT}
    for file in files_of(db, orders.disconnected_among(db, sorted({*paid_ids} - ordered))):
        if (owed := reconnection_of(db, office, file)) and not owed.total_cents:
            _order_reconnect(db, office, file, owed)


def reason_to_cancel(db: Db, office: Office, file: AccountFile, order: ServiceOrder) -> str:
    """Why an open order no longer applies, if it does not."""
    if order.kind not in _SETTLED_KINDS or (order.kind is OrderKind.TURN_OFF and not order.booking):
        return ""
    if file.account.end:
        return _CALLED_OFF[CollectionStage.MOVED_OUT]
    if order.kind is OrderKind.CUTOFF:
        arrears = arrears_of(office, file)
        if arrears and arrears.stage == CollectionStage.CUTOFF:
            return ""
        if kept_plan(file.entries, office.today):
            return "The account is on a payment plan"
        settled = "The notice has been paid or no longer applies"
        return _CALLED_OFF.get(arrears.stage, settled) if arrears else settled
    came_back = order.payment_id and any(entry.reverses for entry in file.entries if entry.id > order.payment_id)
    if came_back and (owed := reconnection_of(db, office, file)) and owed.total_cents:
        return "The payment for it was returned or reversed"
    return ""


def service_cut_off(history: Iterable[ServiceOrder]) -> str:
    """The key of the one service that is off for nonpayment. It is blank if all of them are, or none is."""
    done = (order for order in history if order.status is OrderStatus.COMPLETED)
    switched = (order for order in done if order.kind in (OrderKind.CUTOFF, OrderKind.RECONNECT))
    last = max(switched, key=lambda order: order.id, default=None)
    return last.service if last and last.kind is OrderKind.CUTOFF else ""


def _order_reconnect(db: Db, office: Office, file: AccountFile, owed: Reconnection) -> None:
    payments = (entry.id for entry in unreversed(file.entries) if entry.kind == EntryKind.PAYMENT)
    order = ServiceOrder(
        file.account.id,
        OrderKind.RECONNECT,
        office.today,
        "The customer has paid",
        service=service_cut_off(orders.of_account(db, file.account.id)),
        fee_id=owed.fee.id if owed.fee else None,
        payment_id=max(payments, default=None),
    )
    order_book.open_order(db, office, order)
