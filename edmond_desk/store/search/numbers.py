"""Finds a bill, a receipt, a check or a service order by its number."""

import re
from collections.abc import Iterator

from sqlalchemy import bindparam, func, literal_column, null, select

from edmond_desk.ledger.postings import Book
from edmond_desk.ledger.tender import Tender
from edmond_desk.store import tables as t
from edmond_desk.store.backends.database import Db
from edmond_desk.values.figures import from_cents
from edmond_desk.values.matches import FoundItem, ItemKind
from edmond_desk.values.record import Record

_BILL, _ENTRY, _POSTING = t.bill.c, t.entry.c, t.posting.c
_PRINTED_DIGITS = 7
_KIND_WORDS = {
    **dict.fromkeys(("bill", "invoice", "inv", "statement"), ItemKind.BILL),
    **dict.fromkeys(("receipt", "rcpt", "payment"), ItemKind.RECEIPT),
    **dict.fromkeys(("check", "cheque", "chk", "ck"), ItemKind.CHECK),
    **dict.fromkeys(("order", "service order", "work order", "wo"), ItemKind.ORDER),
}
_TYPED = re.compile(rf"({'|'.join(_KIND_WORDS)})? ?(?:no|num|number)? ?([0-9]{{1,20}})")
# How a check's number may have been keyed, or written in a bank's file.
_KEYED_BEFORE = ("", "#", "CK ", "CHK ", "Check ", "Check #")

_BILLS = select(_BILL.account_id, _BILL.id, _BILL.issued_on, _BILL.total_cents)
_CASH_ENTRIES = (
    select(_ENTRY.account_id, _ENTRY.id, _ENTRY.day, func.abs(_POSTING.cents))
    .join(t.posting)
    # For "IS NULL", SQLite would choose the index of reversals, and read the whole ledger.
    .where(_POSTING.book == Book.CASH, _ENTRY.account_id.is_not(None), func.coalesce(_ENTRY.reverses, 0) == 0)
)
# The index leaves out entries with no reference, and is used only by a query that says so too.
_REFERENCED = (_ENTRY.reference != literal_column("''"), _ENTRY.reference.in_(bindparam("keyed", expanding=True)))
_ORDER = t.service_order.c
_QUERIES = {
    ItemKind.ORDER: select(_ORDER.account_id, _ORDER.id, _ORDER.day, null()).where(_ORDER.id == bindparam("id")),
    ItemKind.BILL: _BILLS.where(_BILL.number == bindparam("number")),
    ItemKind.RECEIPT: _CASH_ENTRIES.where(_ENTRY.id == bindparam("id"), _POSTING.cents > 0),
    ItemKind.CHECK: _CASH_ENTRIES.where(*_REFERENCED, _ENTRY.tender != Tender.CARD)
    .order_by(_ENTRY.day.desc(), _ENTRY.id.desc())
    .limit(bindparam("most")),
}


class TypedNumber(Record, frozen=True):
    """Digits alone, or with a word that says what they number, as in "check #1046"."""

    digits: str
    kind: ItemKind | None

    @property
    def is_certain(self) -> bool:
        """It was named, or typed with its zeros as bills and receipts print it."""
        return self.kind is not None or (len(self.digits) == _PRINTED_DIGITS and self.digits.startswith("0"))


def typed_number(words: list[str]) -> TypedNumber | None:
    match = _TYPED.fullmatch(" ".join(words))
    if match is None or not (match[1] or len(match[2]) > 2):
        return None
    return TypedNumber(match[2], _KIND_WORDS.get(match[1]))


def items(db: Db, typed: TypedNumber, most: int) -> Iterator[tuple[int, FoundItem]]:
    """Each with the id of its account. Of several checks with one number, the newest comes first."""
    number = int(typed.digits)
    if typed.kind:
        kinds = [typed.kind]
    elif typed.is_certain:
        kinds = [ItemKind.BILL, ItemKind.RECEIPT, ItemKind.CHECK]
    else:
        kinds = [ItemKind.CHECK, ItemKind.ORDER, ItemKind.BILL, ItemKind.RECEIPT]
    printed = f"{number:0{_PRINTED_DIGITS}}"
    keyed = {f"{before}{number}" for before in _KEYED_BEFORE} | {f"{number:0{width}}" for width in range(21)}
    parameters = {"number": printed, "id": number if number < 2**31 else 0, "keyed": sorted(keyed), "most": most}
    for kind in kinds:
        shown = str(number) if kind in (ItemKind.CHECK, ItemKind.ORDER) else printed
        for account_id, item_id, day, cents in db.execute(_QUERIES[kind], parameters).all():
            yield account_id, FoundItem(kind, item_id, shown, day, None if cents is None else from_cents(cents))
