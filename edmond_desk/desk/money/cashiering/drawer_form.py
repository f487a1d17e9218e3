"""The form that closes a cash drawer."""

from collections.abc import Mapping
from functools import partial

from edmond_desk.desk.core.forms import Field, FieldKind, Form, Reader, Section
from edmond_desk.desk.money.cashiering.drawer import CloseDrawer, Drawer
from edmond_desk.ledger.tender import Tender, parse_cents
from edmond_desk.values.figures import from_cents

_cents_or_zero = partial(parse_cents, or_zero=True)


def chosen_drawer(drawers: Mapping[str, Drawer], form: Form) -> Drawer:
    return drawers.get(form.get("clerk", "")) or next(iter(drawers.values()))


def over_cents(drawer: Drawer, form: Form) -> int | None:
    """None until the cash has been counted."""
    reader = Reader(form)
    counted, fund = reader.value("counted", _cents_or_zero, 0), reader.value("fund", _cents_or_zero, 0)
    return None if reader.fields else counted - fund - drawer.cents(Tender.CASH)


def drawer_sections(drawers: Mapping[str, Drawer], form: Form) -> list[Section]:
    drawer, fields = chosen_drawer(drawers, form), []
    if len(drawers) > 1:
        fields.append(Field("clerk", "Clerk", FieldKind.CHOICE, tuple((clerk, clerk) for clerk in drawers)))
    fund = f"{from_cents(drawer.fund_cents):f}"
    fields += [
        Field("counted", "Cash counted", FieldKind.MONEY, hint="Include the change fund."),
        Field("fund", "Change fund", FieldKind.MONEY, hint="What the drawer started with.", default=fund),
    ]
    if over_cents(drawer, form):
        fields.append(Field("reason", "Reason", hint="What you know about the difference."))
    return [Section("Count the cash", tuple(fields))]


def read_drawer_count(form: Form, drawer: Drawer, request_id: str) -> CloseDrawer:
    reader = Reader(form)
    command = CloseDrawer(
        request_id,
        drawer.clerk,
        drawer.last_entry_id,
        reader.value("counted", _cents_or_zero, 0),
        reader.value("fund", _cents_or_zero, 0),
        reader.free_text("reason", "reason for the difference", 200, required=False),
    )
    reader.refuse_if_any()
    return command
