"""The forms that count a cash drawer and close it."""

from collections.abc import Mapping
from functools import partial

from edmond_desk.desk.core.forms import Field, FieldKind, Form, Reader, Section
from edmond_desk.desk.money.cashiering.drawer import CHECKS, CloseDrawer, CountDrawer, Drawer, DrawerItem
from edmond_desk.ledger.tender import Tender, parse_cents
from edmond_desk.values import typed
from edmond_desk.values.figures import from_cents
from edmond_desk.values.office.cashiering import BILLS, COINS
from edmond_desk.values.refusal import Refusal

GROUPS = {"Cash": (Tender.CASH,), "Checks and money orders": CHECKS, "Cards": (Tender.CARD,)}
_MOST_PIECES = 99_999
_HOW = (
    "Match each receipt to its stub, check or card slip, and check it off. Compare the card total with the terminal's."
)
_OFF = "Look for a payment that was never posted, or count again. Closing the drawer posts any difference that is left."


def chosen_drawer(drawers: Mapping[str, Drawer], form: Form) -> Drawer:
    return drawers.get(form.get("clerk", "")) or next(iter(drawers.values()))


def _clerk_fields(drawers: Mapping[str, Drawer]) -> tuple[Field, ...]:
    choices = tuple((clerk, clerk) for clerk in drawers)
    return (Field("clerk", "Clerk", FieldKind.CHOICE, choices),) if choices[1:] else ()


def _piece_fields(names: Mapping[int, str]) -> tuple[Field, ...]:
    return tuple(Field(f"pieces.{value}", name, FieldKind.NUMBER) for value, name in names.items())


def count_sections(drawers: Mapping[str, Drawer]) -> list[Section]:
    other = Field("other", "Other cash", FieldKind.MONEY, hint="In dollars: coin rolls and anything else.")
    return [
        Section("", _clerk_fields(drawers)),
        Section("How many of each bill", _piece_fields(BILLS), grid=3),
        Section("How many of each coin", _piece_fields(COINS), grid=4),
        Section("", (other,)),
    ]


def count_form(drawer: Drawer) -> dict[str, str]:
    """For a recount, the last count."""
    form = {"clerk": drawer.clerk}
    for count in drawer.counts[-1:]:
        form |= {f"pieces.{value}": str(many) for value, many in count.pieces.items()}
        form["other"] = f"{from_cents(count.other_cents):f}" if count.other_cents else ""
    return form


def typed_count(reader: Reader, clerk: str, request_id: str = "") -> CountDrawer:
    whole = partial(typed.parse_whole, most=_MOST_PIECES)
    pieces = {value: many for value in BILLS | COINS if (many := reader.optional(f"pieces.{value}", whole))}
    return CountDrawer(
        request_id, clerk, tuple(pieces.items()), reader.optional("other", partial(parse_cents, or_zero=True)) or 0
    )


def read_count(form: Form, clerk: str, request_id: str) -> CountDrawer:
    command = typed_count(reader := Reader(form), clerk, request_id)
    reader.refuse_if_any()
    if not any(reader.given(key) for key in form if key != "clerk"):
        raise Refusal("Enter how many of each bill and coin the drawer holds. If it holds no cash, enter 0.", "other")
    return command


def closing_sections(drawers: Mapping[str, Drawer], form: Form) -> list[Section]:
    choices = (("", "Every receipt"), *((name, name) for name in GROUPS))
    fields = (
        *_clerk_fields(drawers),
        Field("how", _HOW, FieldKind.NOTE),
        Field("show", "Show", FieldKind.CHOICE, choices),
    )
    closing = [Field("then", "Closing the drawer opens the deposit slip for printing.", FieldKind.NOTE)]
    if chosen_drawer(drawers, form).over_cents:
        closing = [
            Field("off", _OFF, FieldKind.NOTE),
            Field("reason", "Reason", hint="What you know about the difference."),
        ]
    return [Section("Check the receipts", fields), Section("Close the drawer", tuple(closing))]


def shown_items(drawer: Drawer, form: Form) -> list[DrawerItem]:
    return drawer.of_tender(*GROUPS[form["show"]]) if form.get("show") else list(drawer.items)


def read_closing(form: Form, drawer: Drawer, request_id: str) -> CloseDrawer:
    reader = Reader(form)
    reason = reader.free_text("reason", "reason for the difference", 200, required=False)
    reader.refuse_if_any()
    return CloseDrawer(request_id, drawer.clerk, drawer.last_entry_id, drawer.over_cents, reason)
