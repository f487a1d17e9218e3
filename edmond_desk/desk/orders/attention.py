"""What about orders needs a clerk's attention today, for the office and on one account."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date

from edmond_desk.desk.core.loader import files_of
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.money.cutoffs import service_cut_off
from edmond_desk.desk.money.past_due import hold_on
from edmond_desk.desk.orders.order_list import ListedOrder, listed
from edmond_desk.desk.orders.weather import weather_on
from edmond_desk.ledger import aging
from edmond_desk.store import accounts, orders
from edmond_desk.store.backends.database import Db
from edmond_desk.values import words
from edmond_desk.values.office.orders import OrderKind, OrderStatus, ServiceOrder
from edmond_desk.values.record import Record
from edmond_desk.values.services import label_of

_MOST_NAMED = 4
_NOUNS = {OrderKind.TURN_ON: "turn-on", OrderKind.TURN_OFF: "turn-off", OrderKind.OTHER: "other order"}


class FieldWork(Record, frozen=True):
    due: list[ListedOrder]
    """Open, for today or earlier."""
    called_off: list[ListedOrder]
    """Cutoffs that were due, and were canceled today. The crew may have them."""
    still_off: dict[int, str]
    """The names, by account id, of the disconnected who have nothing past due or have a hold, and have no order."""


def field_work(db: Db, office: Office) -> FieldWork:
    today, waiting, weather = office.today, orders.still_open(db), weather_on(db, office, office.today)
    called_off = [
        order
        for order in orders.closed_since(db, today)
        if order.kind is OrderKind.CUTOFF and order.status is OrderStatus.CANCELED and order.day <= today
    ]
    ordered = {order.account_id for order in waiting if order.kind is OrderKind.RECONNECT}
    heads = accounts.heads(db, [key for key in accounts.disconnected_ids(db) if key not in ordered])
    still_off = {
        file.account.id: file.customer.name
        for file in files_of(db, [account.id for account, *_ in heads if not account.end])
        if hold_on(file, today) or not aging.past_due(file.entries, today)
    }
    due = [order for order in waiting if order.day <= today]
    return FieldWork(listed(db, office, due, weather), listed(db, office, called_off, weather), still_off)


def order_alerts(history: Sequence[ServiceOrder]) -> Iterator[str]:
    """For an account's header."""
    for order in history:
        if order.is_open and order.booking:
            yield f"{'New tenant' if order.kind is OrderKind.TURN_ON else 'Moving out'} {words.day(order.day)}"
        elif order.is_open and order.kind in (OrderKind.CUTOFF, OrderKind.RECONNECT):
            yield f"{order.work} ordered for {words.day(order.day)}"
    if service := service_cut_off(history):
        yield f"Only {words.lower(label_of(service))} is cut off"
    done = (order for order in history if order.status is OrderStatus.COMPLETED and not order.booking)
    off: dict[tuple[str, str], date] = {}
    for order in sorted(done, key=lambda order: order.closed_on or order.day):
        if order.kind is OrderKind.TURN_OFF:
            off[order.service, order.meter] = order.closed_on or order.day
        elif order.kind in (OrderKind.TURN_ON, OrderKind.RECONNECT):
            off = {place: day for place, day in off.items() if order.service not in ("", place[0])}
    if off:
        yield f"Turned off {words.day(max(off.values()))}"


def places_of(lines: Sequence[ListedOrder]) -> str:
    named = [f"{line.street} (order {line.order.id})" for line in lines[:_MOST_NAMED]]
    return words.series([*named, f"{len(lines) - _MOST_NAMED:,} more"] if lines[_MOST_NAMED:] else named)


def counts_of(due: Sequence[ListedOrder], today: date) -> str:
    kinds = Counter(sorted((line.order.kind for line in due), key=list(OrderKind).index))
    counts = words.series(words.count(count, _NOUNS.get(kind, kind.label.lower())) for kind, count in kinds.items())
    said = [f"Today's field work is {counts}."]
    if overdue := sum(line.order.day < today for line in due):
        said.append(f"{overdue:,} {'is' if overdue == 1 else 'are'} overdue.")
    return " ".join([*said, *next(([line.obstacle] for line in due if line.obstacle), [])])
