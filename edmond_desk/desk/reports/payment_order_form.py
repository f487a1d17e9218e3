"""The form for the order of payment."""

from edmond_desk.desk.core.forms import REASON, Field, FieldKind, Form, Reader, Section
from edmond_desk.desk.reports.payment_order import PaymentOrder, SetPaymentOrder
from edmond_desk.values.services import label_of

_IN_ORDER = "order"
_PLACES = ("First", "Second", "Third", "Fourth", "Fifth", "Sixth", "Seventh", "Eighth", "Ninth")


def _places(order: PaymentOrder) -> dict[str, str]:
    return {str(rank): place for rank, place in enumerate(_PLACES[: len(order.kinds)], 1)}


def order_form(order: PaymentOrder) -> Form:
    return {"how": _IN_ORDER if order.ranks else ""} | {f"rank.{kind}": str(at) for kind, at in order.ranks.items()}


def order_sections(order: PaymentOrder, form: Form) -> list[Section]:
    ways = (("", "Each service in proportion"), (_IN_ORDER, "The services in an order that we set"))
    fields = [Field("how", "A partial payment pays", FieldKind.CHOICE, ways)]
    if form.get("how") == _IN_ORDER:
        places = _places(order)
        for rank, kind in enumerate(order.kinds, 1):
            default = str(min(rank, len(places)))
            fields.append(Field(f"rank.{kind}", label_of(kind), FieldKind.CHOICE, tuple(places.items()), "", default))
        fields.append(Field("ties", "Services with the same place are paid in proportion.", FieldKind.NOTE))
    return [Section("", (*fields, REASON))]


def read_payment_order(form: Form, order: PaymentOrder) -> SetPaymentOrder:
    reader, kinds = Reader(form), order.kinds if form.get("how") == _IN_ORDER else []
    chosen, reason = {kind: reader.chosen(f"rank.{kind}", _places(order), "place") for kind in kinds}, reader.reason()
    reader.refuse_if_any()
    return SetPaymentOrder({kind: int(rank) for kind, rank in chosen.items()}, reason)
