"""The order in which a part payment pays the services of a bill."""

from edmond_desk.desk.core.session import Desk
from edmond_desk.store.treasury import funds
from edmond_desk.values import words
from edmond_desk.values.record import Record
from edmond_desk.values.services import bill_order, label_of


class SetPaymentOrder(Record, frozen=True):
    """The lowest rank is paid first. With no ranks, every service is paid in proportion."""

    ranks: dict[str, int]
    reason: str


class PaymentOrderSet(Record, frozen=True):
    order: str


class PaymentOrder(Record, frozen=True):
    kinds: list[str]
    ranks: dict[str, int]


def payment_order(desk: Desk) -> PaymentOrder:
    with desk.database.reading() as db:
        return PaymentOrder(funds.service_kinds(db), funds.ranks(db))


def set_payment_order(desk: Desk, command: SetPaymentOrder) -> PaymentOrderSet:
    with desk.writing("change the order of payment") as db:
        before, after = _described(funds.ranks(db)), _described(command.ranks)
        if before != after:
            funds.set_ranks(db, command.ranks)
            desk.log(db, "Order of payment", command.reason, before, after)
        return PaymentOrderSet(after)


def _described(ranks: dict[str, int]) -> str:
    kinds = sorted(ranks, key=bill_order)
    steps = (
        words.series([words.lower(label_of(kind)) for kind in kinds if ranks[kind] == rank])
        for rank in sorted(set(ranks.values()))
    )
    return ", then ".join(steps) or "every service in proportion"
