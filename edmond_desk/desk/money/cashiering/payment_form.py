"""The Take Payment form: its fields, and the command that they spell."""

from datetime import date

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.forms import Field, FieldKind, Form, Reader, Section
from edmond_desk.desk.money.large_amounts import confirm_fields, confirm_key
from edmond_desk.desk.money.payments import TakePayment, Toward, doubt_about
from edmond_desk.ledger import write_offs
from edmond_desk.ledger.tender import TENDERS, Tender
from edmond_desk.values import typed
from edmond_desk.values.figures import dollars, from_cents

_REFERENCES = {Tender.CHECK: "Check number", Tender.CARD: "Terminal reference"}
_PURPOSES = ((Toward.BALANCE, "Account balance"), (Toward.DEPOSIT, "Deposit"))


def payment_form(file: AccountFile) -> dict[str, str]:
    return {"amount": f"{from_cents(file.balance):,f}" if file.balance > 0 else ""}


def payment_sections(file: AccountFile, today: date, form: Form) -> list[Section]:
    payment = _parse(Reader(form), file.account.id, today, "")
    fields = [
        Field("amount", "Amount", FieldKind.MONEY, hint=_what_is_left(file, payment)),
        Field("tender", "Paid by", FieldKind.CHOICE, tuple(TENDERS.items())),
    ]
    if payment.tender is Tender.CASH:
        fields.append(Field("handed", "Cash received", FieldKind.MONEY))
    else:
        hint = "Never enter the card number." if payment.tender is Tender.CARD else ""
        fields.append(Field("reference", _REFERENCES[payment.tender], FieldKind.SHORT, hint=hint))
    fields += confirm_fields(payment.amount_cents, doubt_about(file, payment))
    details = (
        Field("for", "Apply to", FieldKind.CHOICE, _PURPOSES),
        Field("received", "Received on", FieldKind.DATE, default=typed.date_text(today)),
    )
    return [Section("Payment", tuple(fields)), Section("", details)]


def read_payment(form: Form, account_id: int, today: date, request_id: str) -> TakePayment:
    reader = Reader(form)
    payment = _parse(reader, account_id, today, request_id)
    if payment.tender is Tender.CASH and reader.given("handed") and reader.cents("handed") < payment.amount_cents:
        paid = dollars(payment.amount_cents)
        reader.add("handed", f"That is less than the {paid} being paid. Correct one of the amounts.")
    reader.refuse_if_any()
    return payment


def change_cents(form: Form) -> int | None:
    """None until the cash received has been entered, and negative if it is too little."""
    reader = Reader(form)
    change = reader.cents("handed") - reader.cents("amount")
    return None if reader.fields else change


def _parse(reader: Reader, account_id: int, today: date, request_id: str) -> TakePayment:
    cents = reader.cents("amount")
    tender = reader.member("tender", TENDERS, "payment method", Tender.CASH)
    return TakePayment(
        request_id,
        account_id,
        cents,
        tender,
        reader.optional("received", typed.parse_date) or today,
        reader.member("for", Toward, "purpose", Toward.BALANCE),
        reader.free_text("reference", _REFERENCES[tender].lower(), 40) if tender in _REFERENCES else "",
        confirmed=reader.is_checked(confirm_key(cents)),
    )


def _what_is_left(file: AccountFile, payment: TakePayment) -> str:
    if not payment.amount_cents or payment.toward is Toward.DEPOSIT:
        return ""
    left = file.balance - payment.amount_cents
    if recovery := write_offs.recovery_due(file.entries, -payment.amount_cents, payment.amount_cents):
        return f"Recovers {dollars(recovery.cents)} that was written off."
    return f"Leaves {dollars(left)} to pay." if left >= 0 else f"Leaves a credit of {dollars(-left)}."
