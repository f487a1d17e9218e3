"""The Take Payment form: its fields, and the command that they spell.

A further account or tender has its place in its keys, as in `account.2`. It shows once the form has that key.
"""

from collections.abc import Mapping
from datetime import date

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.account_lookup import find_account
from edmond_desk.desk.core.forms import Field, FieldKind, Form, Reader, Section
from edmond_desk.desk.core.loader import files_of, load_file
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.money.cashiering.cash_only import EXCUSED, excuse_fields, no_checks
from edmond_desk.desk.money.cashiering.counter_payment import (
    AccountShare,
    TakeCounterPayment,
    Tendered,
    doubts,
    pieces_of,
    refuse_unless_even,
)
from edmond_desk.desk.money.large_amounts import confirm_fields, confirm_key
from edmond_desk.desk.money.payments import Toward
from edmond_desk.ledger import aging, write_offs
from edmond_desk.ledger.postings import asked_balance
from edmond_desk.ledger.tender import REFERENCE_LABELS, TENDERS, Tender
from edmond_desk.store import accounts
from edmond_desk.values import typed
from edmond_desk.values.figures import dollars, from_cents

_PURPOSES = ((Toward.BALANCE, "Account balance"), (Toward.DEPOSIT, "Deposit"))


class Payers:
    """The further accounts that a form names, each looked up once."""

    def __init__(self, desk: Desk) -> None:
        self._desk = desk
        self._found: dict[str, AccountFile] = {}

    def named(self, text: str) -> AccountFile:
        if text not in self._found:
            account_id = find_account(self._desk, text).account_id
            with self._desk.database.reading() as db:
                self._found[text] = load_file(db, account_id, with_intervals=False)
        return self._found[text]

    def next_of_customer(self, file: AccountFile, form: Form) -> str:
        """The number of another of the customer's accounts that owes something, and is not on the form yet."""
        listed = {file.account.id, *(other.account.id for other in _further(Reader(form), self).values())}
        with self._desk.database.reading() as db:
            others = files_of(db, [key for key in accounts.ids_of_customer(db, file.customer.id) if key not in listed])
            owing = (other for other in others if aging.amount_due(other.entries, self._desk.today()) > 0)
            return next((other.account.number for other in owing), "")


def _amount_text(cents: int) -> str:
    return f"{from_cents(cents):,f}" if cents > 0 else ""


def payment_form(file: AccountFile, today: date, reconnect_cents: int = 0) -> dict[str, str]:
    return {"amount": _amount_text(reconnect_cents or aging.amount_due(file.entries, today))}


def _places(form: Form, name: str) -> list[int]:
    return sorted(int(key.removeprefix(f"{name}.")) for key in form if key.startswith(f"{name}."))


def next_key(form: Form, name: str) -> str:
    """For one more `account` or `tender`. One that is still blank is used again."""
    keys = [f"{name}.{place}" for place in _places(form, name)]
    return next((key for key in keys if not form[key]), f"{name}.{max(_places(form, name), default=1) + 1}")


def _further(reader: Reader, payers: Payers) -> dict[int, AccountFile]:
    found = {place: reader.optional(f"account.{place}", payers.named) for place in _places(reader.form, "account")}
    return {place: file for place, file in found.items() if file}


def _tenders(reader: Reader) -> dict[str, Tender]:
    """By the ending of their keys."""
    more = (f".{place}" for place in _places(reader.form, "tender") if reader.given(f"tender.{place}"))
    return {end: reader.member(f"tender{end}", TENDERS, "payment method", Tender.CASH) for end in ("", *more)}


def _paid_key(end: str, tender: Tender) -> str:
    return f"handed{end}" if tender is Tender.CASH else f"paid{end}"


def payment_sections(payers: Payers, file: AccountFile, today: date, form: Form) -> list[Section]:
    reader = Reader(form)
    payment = typed_payment(reader, payers, file.account.id, today)
    further, tenders = _further(reader, payers), _tenders(reader)
    fields = [Field("amount", "Amount", FieldKind.MONEY, hint=_what_is_left(file, payment.shares[0]))]
    for place in _places(form, "account"):
        fields += _account_fields(reader, place, further.get(place), today)
    paid_by = []
    for end in ("", *(f".{place}" for place in _places(form, "tender"))):
        choices = (("", "Nothing else"), *TENDERS.items()) if end else tuple(TENDERS.items())
        paid_by.append(Field(f"tender{end}", "Also paid by" if end else "Paid by", FieldKind.CHOICE, choices))
        if end in tenders:
            paid_by += _tender_fields(end, tenders[end], len(tenders) > 1)
    files = {other.account.id: other for other in (file, *further.values())}
    paid_by += excuse_fields(_why_no_check(files, payment, today))
    paid_by += confirm_fields(payment.cents, doubts(files, payment))
    details = (
        Field("for", "Apply to", FieldKind.CHOICE, _PURPOSES, "For the first account." if further else ""),
        Field("received", "Received on", FieldKind.DATE, default=typed.date_text(today)),
    )
    return [Section("Payment", (*fields, *paid_by)), Section("", details)]


def _account_fields(reader: Reader, place: int, file: AccountFile | None, today: date) -> list[Field]:
    key, label = f"account.{place}", f"Account {place}"
    if file is None:
        hint = reader.fields.get(key, "Enter its number, or a name or address. Leave it blank for none.")
        return [Field(key, label, FieldKind.ACCOUNT, hint=hint)]
    alerts, due = " ".join(note.text for note in file.alerts_on(today)), payment_form(file, today)["amount"]
    if file.is_disconnected and not file.account.end:
        alerts += " This account is disconnected. Open it to see the total to reconnect."
    left = _what_is_left(file, AccountShare(file.account.id, reader.cents(f"amount.{place}")))
    return [
        Field(key, label, FieldKind.ACCOUNT, hint=f"{file.customer.name} · {file.premise.address}", warning=alerts),
        Field(f"amount.{place}", f"Amount {place}", FieldKind.MONEY, hint=left, default=due),
    ]


def _tender_fields(end: str, tender: Tender, is_split: bool) -> list[Field]:
    if tender is Tender.CASH:
        return [Field(_paid_key(end, tender), "Cash received", FieldKind.MONEY)]
    hint = "Never enter the card number." if tender is Tender.CARD else ""
    amount = [Field(_paid_key(end, tender), f"{TENDERS[tender]} amount", FieldKind.MONEY)] if is_split else []
    return [*amount, Field(f"reference{end}", REFERENCE_LABELS[tender], FieldKind.SHORT, hint=hint)]


def _why_no_check(files: Mapping[int, AccountFile], payment: TakeCounterPayment, today: date) -> str:
    by_check = (files[piece.account_id] for _, piece in pieces_of(payment) if piece.tender is Tender.CHECK)
    return " ".join(dict.fromkeys(filter(None, (no_checks(file, today) for file in by_check))))


def read_payment(desk: Desk, form: Form, account_id: int, request_id: str) -> TakeCounterPayment:
    reader = Reader(form)
    payment = typed_payment(reader, Payers(desk), account_id, desk.today(), request_id)
    reader.refuse_if_any()
    refuse_unless_even(payment, _paid_key(*list(_tenders(reader).items())[-1]))
    return payment


def typed_payment(
    reader: Reader, payers: Payers, account_id: int, today: date, request_id: str = ""
) -> TakeCounterPayment:
    """As far as it has been typed. The reader is left with its faults."""
    shares = [AccountShare(account_id, reader.cents("amount"), reader.member("for", Toward, "purpose", Toward.BALANCE))]
    for place, file in _further(reader, payers).items():
        if any((share.account_id, share.toward) == (file.account.id, Toward.BALANCE) for share in shares):
            reader.add(f"account.{place}", "That account is already on this payment. Change its amount instead.")
        shares.append(AccountShare(file.account.id, reader.cents(f"amount.{place}")))
    total, kinds, tenders = sum(share.cents for share in shares), _tenders(reader), []
    for end, tender in kinds.items():
        key = _paid_key(end, tender)
        if tender is Tender.CASH:
            tenders.append(Tendered(tender, reader.cents(key) if reader.given(key) else None))
        else:
            reference = reader.free_text(f"reference{end}", REFERENCE_LABELS[tender].lower(), 40)
            tenders.append(Tendered(tender, reader.cents(key) if len(kinds) > 1 else total, reference))
    received_on = reader.optional("received", typed.parse_date) or today
    confirmed, excused = reader.is_checked(confirm_key(total)), reader.is_checked(EXCUSED)
    return TakeCounterPayment(request_id, tuple(shares), tuple(tenders), received_on, confirmed, excused)


def _what_is_left(file: AccountFile, share: AccountShare) -> str:
    if not share.cents or share.toward is Toward.DEPOSIT:
        return ""
    left = asked_balance(file.entries) - share.cents
    if recovery := write_offs.recovery_due(file.entries, -share.cents, share.cents):
        return f"Recovers {dollars(recovery.cents)} that was written off."
    if left < 0 and file.is_disconnected and not file.account.end:
        return f"{dollars(-left)} is held as a credit, toward any reconnect fee."
    return f"Leaves {dollars(left)} to pay." if left >= 0 else f"Leaves a credit of {dollars(-left)}."
