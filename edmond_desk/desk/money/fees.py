"""The utility's table of fees."""

from collections.abc import Sequence

from msgspec.structs import replace

from edmond_desk.desk.core.forms import REASON, Field, Form, Reader, Section, changes_between, yes_no
from edmond_desk.desk.core.new_entries import entry_for
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.session import Desk
from edmond_desk.ledger.postings import Book, Entry, transfer
from edmond_desk.store import office as office_store
from edmond_desk.store.backends.database import Db
from edmond_desk.values.figures import ZERO, from_cents, money, to_cents
from edmond_desk.values.utility import Fee

USES = {
    "": "Only when it is chosen",
    "returned": "A returned payment",
    "disconnect": "A disconnection",
    "reconnect": "A reconnection",
}


def list_fees(desk: Desk) -> list[Fee]:
    with desk.database.reading() as db:
        return office_store.fees(db)


def fee_field(fees: Sequence[Fee], use: str = "") -> Field:
    """With a `use`, its fee is proposed, and there may be none."""
    offered = [each for each in fees if not each.retired]
    choices = (
        ("", "No fee" if use else "Choose one"),
        *((str(each.id), f"{each.label}, {money(each.amount)}") for each in offered),
    )
    usual = next((str(each.id) for each in offered if use and each.use == use), "")
    hint = "" if offered else "The table of fees is empty. It is under Settings."
    return Field(f"fee.{use}", "Fee", "choice", choices, hint, usual)


def fee_entries(db: Db, office: Office, account_id: int, reader: Reader, request_id: str, use: str = "") -> list[Entry]:
    """The fee chosen in a `fee_field`, if one was."""
    offered, key = {str(each.id): each for each in office_store.fees(db) if not each.retired}, f"fee.{use}"
    if (fee := offered.get(reader.chosen(key, {*offered, *[""] * bool(use)}, "fee"))) is None:
        return []
    postings = transfer(to_cents(fee.amount), Book.RECEIVABLE, Book.FEES)
    return [entry_for(office, account_id, "fee", f"Fee: {fee.label}", postings, request_id)]


def fee_sections(fee: Fee | None) -> list[Section]:
    fields = (
        Field("label", "Name"),
        Field("amount", "Amount", "number"),
        Field("use", "Proposed for", "choice", tuple(USES.items())),
        *([Field("retired", "It is no longer charged", "yes_no")] if fee else []),
        REASON,
    )
    return [Section("Change this fee" if fee else "A new fee", fields)]


def fee_form(fee: Fee | None) -> dict[str, str]:
    if fee is None:
        return {}
    return {"label": fee.label, "amount": f"{fee.amount:f}", "use": fee.use, "retired": yes_no(fee.retired)}


def save_fee(desk: Desk, old: Fee | None, form: Form) -> None:
    with desk.writing("change the table of fees") as db:
        reader = Reader(form)
        fee = replace(
            old or Fee("", ZERO),
            label=reader.text("label", "fee's name", 60),
            amount=from_cents(reader.cents("amount")),
            use=reader.chosen("use", USES, "occasion"),
            retired=reader.ticked("retired"),
        )
        if any(each.id != fee.id and each.label.casefold() == fee.label.casefold() for each in office_store.fees(db)):
            reader.add("label", "There is already a fee of that name. Change that one instead.")
        reason = reader.reason()
        reader.refuse_if_any()
        office_store.save_fee(db, fee)
        before, after = changes_between(lambda _: fee_sections(old), fee_form(old), fee_form(fee))
        desk.log(db, f"Fee {fee.label}", reason, before if old else "", after)
