"""The utility's table of fees, and charging one."""

from collections.abc import Sequence

from edmond_desk.desk.core.controls import concede
from edmond_desk.desk.core.forms import changed_details
from edmond_desk.desk.core.new_entries import entry_for
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.session import Desk
from edmond_desk.ledger.postings import Book, Entry, EntryKind, balance, transfer
from edmond_desk.store import office_records
from edmond_desk.store.backends.database import Db
from edmond_desk.values.figures import money, to_cents
from edmond_desk.values.messages import say, term
from edmond_desk.values.office.concessions import Concession
from edmond_desk.values.office.utility import Fee, FeeUse
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

USES = {
    FeeUse.ANY: "No particular occasion",
    FeeUse.CONNECT: "A new account or a move-in",
    FeeUse.RETURNED: "A returned payment",
    FeeUse.DISCONNECT: "A disconnection",
    FeeUse.RECONNECT: "A reconnection",
}


class SaveFee(Record, frozen=True):
    """A fee with no id is a new one."""

    fee: Fee
    reason: str


class FeeSaved(Record, frozen=True):
    fee: Fee


def list_fees(desk: Desk) -> list[Fee]:
    with desk.database.reading() as db:
        return office_records.fees(db)


def save_fee(desk: Desk, command: SaveFee) -> FeeSaved:
    fee = command.fee
    with desk.writing("change the table of fees") as db:
        others = {other.id: other for other in office_records.fees(db)}
        old = others.pop(fee.id, None)
        if any(other.label.casefold() == fee.label.casefold() for other in others.values()):
            raise Refusal("There is already a fee with that name. Change that one instead.", "label")
        office_records.save_fee(db, fee)
        before, after = changed_details(_described(old) if old else {}, _described(fee))
        desk.log(db, f"Fee {fee.label}", command.reason, before if old else "", after)
        if old and (fee.amount < old.amount or (fee.retired, fee.use) != (old.retired, old.use)):
            concede(desk, db, Concession.PRICES, None, None, f"{fee.label}. {after}", command.reason)
        return FeeSaved(next(saved for saved in office_records.fees(db) if saved.label == fee.label))


def _described(fee: Fee) -> dict[str, str]:
    return {
        "Name": fee.label,
        "Amount": money(fee.amount),
        "Suggested for": USES[fee.use],
        "Retired": "yes" if fee.retired else "no",
    }


def suggested_fee(db: Db, use: FeeUse) -> Fee | None:
    return next((fee for fee in office_records.fees(db) if fee.use == use and not fee.retired), None)


def fee_key(use: FeeUse) -> str:
    """Of the form field that chooses a fee."""
    return f"fee.{use}"


def fee_entries(
    db: Db, office: Office, account_id: int, fee_id: int | None, request_id: str, use: FeeUse = FeeUse.ANY
) -> list[Entry]:
    """The fee that was chosen, if one was."""
    if fee_id is None:
        return []
    fee = next((fee for fee in office_records.fees(db) if fee.id == fee_id and not fee.retired), None)
    if fee is None:
        raise Refusal("That fee is no longer charged. Choose another from the list.", fee_key(use))
    postings = transfer(to_cents(fee.amount), Book.RECEIVABLE, Book.FEES)
    return [entry_for(office, account_id, EntryKind.FEE, say("Fee: {fee}", fee=term(fee.label)), postings, request_id)]


def concede_skipped_fee(
    desk: Desk, db: Db, account_id: int, use: FeeUse, charged: Sequence[Entry], reason: str
) -> None:
    """Where less was charged than the fee that the utility has for the occasion."""
    usual = suggested_fee(db, use)
    if usual and (skipped := to_cents(usual.amount) - balance(charged)) > 0:
        concede(desk, db, Concession.FEE_SKIPPED, account_id, skipped, usual.label, reason)
