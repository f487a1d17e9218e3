"""What a clerk who is taking a payment must know about a cutoff or a disconnection."""

from collections.abc import Sequence

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.money.cutoffs import reconnection_of, service_cut_off
from edmond_desk.ledger import aging
from edmond_desk.store import orders
from edmond_desk.values import words
from edmond_desk.values.figures import dollars
from edmond_desk.values.office.orders import OrderKind, ServiceOrder
from edmond_desk.values.record import Record
from edmond_desk.values.services import label_of

_KINDS = (OrderKind.CUTOFF, OrderKind.RECONNECT)


class CutoffAdvice(Record, frozen=True):
    text: str = ""
    reconnect_cents: int = 0


def cutoff_advice(desk: Desk, office: Office, file: AccountFile) -> CutoffAdvice:
    if not file.steps:
        return CutoffAdvice()
    order = next(iter(collection_orders(desk, [file.account.id])), None)
    with desk.database.reading() as db:
        owed, service = reconnection_of(db, office, file), service_cut_off(orders.of_account(db, file.account.id))
    if owed is None:
        if order is None:
            return CutoffAdvice()
        past_due = dollars(aging.past_due(file.entries, office.today))
        return CutoffAdvice(
            f"{order.title} is open for {words.day(order.day)}. Paying the {past_due} past due cancels it."
        )
    off = f"{label_of(service)} was disconnected" if service else "Disconnected"
    off += f" on {words.day(owed.disconnected_on)}."
    if order:
        return CutoffAdvice(f"{off} {order.title} is open for {words.day(order.day)}.")
    if not owed.total_cents:
        return CutoffAdvice(f"{off} Nothing is owed to reconnect, so choose Disconnect or Reconnect to order it.")
    parts = [f"{dollars(owed.past_due_cents)} past due"] if owed.past_due_cents else []
    fee_cents = min(owed.fee_cents, owed.fees_cents)
    if cutoff_cents := owed.fees_cents - fee_cents:
        parts.append(f"{dollars(cutoff_cents)} for the cutoff")
    if fee_cents:
        parts.append(f"{dollars(fee_cents)} to reconnect")
    return CutoffAdvice(
        f"{off} To reconnect, collect {dollars(owed.total_cents)}: {words.series(parts)}.", owed.total_cents
    )


def collection_orders(desk: Desk, account_ids: Sequence[int]) -> list[ServiceOrder]:
    """The open cutoffs and reconnects of those accounts."""
    with desk.database.reading() as db:
        return [order for order in orders.still_open(db, _KINDS) if order.account_id in account_ids]


def order_news(before: Sequence[ServiceOrder], after: Sequence[ServiceOrder]) -> str:
    """What a payment did to them."""
    news = [f"{order.title} is canceled. Tell the crew if they have it." for order in before if order not in after]
    news += (f"{order.title} is {'still ' if order in before else ''}open." for order in after)
    return " ".join(news)
