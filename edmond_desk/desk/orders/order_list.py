"""Service orders as they are listed: the open ones by day and route, and all of one account's."""

from collections.abc import Sequence
from datetime import date

from edmond_desk.desk.core.loader import files_of
from edmond_desk.desk.core.office import Office, load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.money.cutoffs import reason_to_cancel
from edmond_desk.desk.orders.weather import Weather, weather_on
from edmond_desk.store import accounts, orders, people
from edmond_desk.store.backends.database import Db
from edmond_desk.values import words
from edmond_desk.values.accounts import Account
from edmond_desk.values.figures import number
from edmond_desk.values.measures import measure
from edmond_desk.values.office.orders import OrderKind, OrderRead, OrderStatus, ServiceOrder
from edmond_desk.values.period import DAY
from edmond_desk.values.record import Record
from edmond_desk.values.services import label_of

CLOSED_DAYS = 30
"""How far back the office's list of closed orders goes."""


class ListedOrder(Record, frozen=True):
    order: ServiceOrder
    account: Account
    name: str
    street: str
    status: str
    obstacle: str = ""
    """Why an open cutoff must not be made."""
    reads: tuple[OrderRead, ...] = ()
    handover: str = ""
    """For an open move, whether the crew turns the service off or on."""

    @property
    def instructions(self) -> str:
        return ". ".join(filter(None, (self.handover, self.order.instructions)))

    @property
    def target(self) -> str:
        """The meter or service that it is for, where that is not the whole account."""
        order = self.order
        return f"Meter {order.meter}" if order.meter else label_of(order.service)

    @property
    def summary(self) -> str:
        order = self.order
        lines = [
            f"{order.title} was opened by {order.ordered_by} on {words.day(order.ordered_on)}. {self.instructions}"
        ]
        if order.closed_on:
            when = " at ".join(filter(None, (words.day(order.closed_on), order.closed_time)))
            lines.append(f"It was {order.status} by {order.closed_by} on {when}. {order.outcome}")
        if self.obstacle:
            lines.append(self.obstacle)
        if self.reads:
            read = (f"{number(read.value)} {measure(read.measure).label} on meter {read.meter}" for read in self.reads)
            lines.append(f"The crew read {words.series(read)}.")
        if order.accuracy_percent is not None:
            lines.append(accuracy_text(order))
        return "\n".join(line.strip() for line in lines)


class OrderList(Record, frozen=True):
    orders: list[ListedOrder]
    weather: Weather
    """Today's."""


def accuracy_text(order: ServiceOrder) -> str:
    if order.accuracy_percent is None:
        return ""
    if not (error := order.accuracy_percent - 100):
        return f"Meter {order.meter} tested accurate."
    return f"Meter {order.meter} tested {number(abs(error))}% {'fast' if error > 0 else 'slow'}."


def office_orders(desk: Desk, closed: bool = False) -> OrderList:
    """The open ones by day and route, or else those lately closed, newest first."""
    with desk.database.reading() as db:
        weather = weather_on(db, office := load_office(desk, db), today := office.today)
        if closed:
            found = listed(db, office, orders.closed_since(db, today - DAY * CLOSED_DAYS), weather)
            found.sort(key=lambda line: (line.order.closed_on or date.min, line.order.id), reverse=True)
        else:
            found = listed(db, office, orders.still_open(db), weather)
            found.sort(key=lambda line: (max(line.order.day, today), line.account.route_order))
    return OrderList(found, weather)


def account_orders(desk: Desk, account_id: int) -> OrderList:
    """The open ones first, then the newest."""
    with desk.database.reading() as db:
        weather = weather_on(db, office := load_office(desk, db), office.today)
        found = listed(db, office, orders.of_account(db, account_id), weather)
    return OrderList(sorted(found, key=lambda line: (not line.order.is_open, -line.order.id)), weather)


def recent_assignees(desk: Desk) -> list[str]:
    with desk.database.reading() as db:
        return orders.recent_assignees(db, 4)


def listed(db: Db, office: Office, found: Sequence[ServiceOrder], today: Weather) -> list[ListedOrder]:
    heads = accounts.heads(db, [order.account_id for order in found])
    reads = orders.reads_of(db, [order.id for order in found if order.status is OrderStatus.COMPLETED])
    cutoffs = [order for order in found if order.is_open and order.kind is OrderKind.CUTOFF]
    files = files_of(db, [order.account_id for order in cutoffs])
    lapsed = {order.id: reason_to_cancel(db, office, file, order) for order, file in zip(cutoffs, files, strict=True)}
    lines = []
    for order, (account, customer, premise) in zip(found, heads, strict=True):
        status, obstacle = _standing(order, today, lapsed.get(order.id, ""))
        read, handover = tuple(reads[order.id]), _handover(db, order, account)
        lines.append(ListedOrder(order, account, customer.name, premise.street, status, obstacle, read, handover))
    return lines


def _handover(db: Db, order: ServiceOrder, account: Account) -> str:
    """As things now stand, since an owner or the next tenant may be recorded after the booking."""
    if not (order.booking and order.is_open):
        return ""
    if order.kind is OrderKind.TURN_ON:
        return "Turn the service on if it is off"
    arriving = orders.booked_at(db, account.premise_id, OrderKind.TURN_ON)
    if arriving and arriving.day <= order.day:
        return "Do not turn the service off, since the next tenant takes it over"
    owner, reverts = people.owner_of(db, account.premise_id)
    if owner and reverts and owner.id != account.customer_id:
        return "Do not turn the service off, since it goes to the owner"
    return "Turn the service off"


def _standing(order: ServiceOrder, today: Weather, lapsed: str) -> tuple[str, str]:
    if order.closed_on:
        return f"{order.status.capitalize()} {words.day(order.closed_on)}", ""
    if lapsed:
        return "Do not cut off", f"{lapsed}, so order {order.id} should be canceled."
    if order.kind is OrderKind.CUTOFF and order.day <= today.day and today.obstacle:
        return "Weather hold" if today.hold else "Needs a forecast", today.obstacle
    return "Overdue" if order.day < today.day else "Open", ""
