"""The Adjustment form: its fields, and the command that they spell."""

from collections.abc import Sequence

from msgspec.structs import replace

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.account_lookup import account_field, find_account
from edmond_desk.desk.core.forms import Field, FieldKind, Form, Reader, Section
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.money.adjustments import (
    REFUNDS,
    TRANSFERS,
    AdjustmentKind,
    PostAdjustment,
    amount_key,
    change_in_balance,
    limits,
)
from edmond_desk.desk.money.fee_form import fee_field, read_fee_id
from edmond_desk.desk.money.large_amounts import confirm_fields, confirm_key, size_doubt
from edmond_desk.ledger.tender import TENDERS, Tender
from edmond_desk.values.figures import dollars, from_cents, to_cents
from edmond_desk.values.office.utility import Fee

KINDS = {
    AdjustmentKind.FEE: "Charge a fee",
    AdjustmentKind.CREDIT: "Credit (lowers the balance)",
    AdjustmentKind.DEBIT: "Debit (raises the balance)",
    AdjustmentKind.REFUND: "Refund the credit balance",
    AdjustmentKind.APPLY_DEPOSIT: "Apply the deposit to the balance",
    AdjustmentKind.REFUND_DEPOSIT: "Refund the deposit",
    AdjustmentKind.WRITE_OFF: "Write off the balance",
    AdjustmentKind.MOVE_BALANCE: "Transfer the balance to another account",
    AdjustmentKind.MOVE_DEPOSIT: "Transfer the deposit to another account",
}
_REFUNDED_BY = (
    (Tender.CHECK, "Utility check"),
    (Tender.CASH, "Cash from my drawer"),
    (Tender.CARD, "Card terminal"),
)


def adjustment_sections(desk: Desk, file: AccountFile, fees: Sequence[Fee], form: Form) -> list[Section]:
    reader, most = Reader(form), limits(file)
    possible = [kind for kind in KINDS if kind not in most or most[kind]]
    kind = reader.member("action", possible, "type", AdjustmentKind.FEE)
    fields = [Field("action", "Type", FieldKind.CHOICE, tuple((kind, KINDS[kind]) for kind in possible))]
    if kind == AdjustmentKind.FEE:
        fields.append(fee_field(fees))
    elif kind in most:
        hint, whole = f"Up to {dollars(most[kind])}.", f"{from_cents(most[kind]):,f}"
        fields.append(Field(amount_key(kind), "Amount", FieldKind.MONEY, hint=hint, default=whole))
    else:
        cents = reader.cents(amount_key(kind))
        fields.append(Field(amount_key(kind), "Amount", FieldKind.MONEY))
        fields += confirm_fields(cents, size_doubt(file, cents))
    if kind in REFUNDS:
        fields.append(Field("tender", "Refund by", FieldKind.CHOICE, _REFUNDED_BY))
        if form.get("tender") != Tender.CASH:
            label = "Terminal reference" if form.get("tender") == Tender.CARD else "Check number"
            fields.append(Field("reference", label, FieldKind.SHORT))
    if kind in TRANSFERS:
        fields.append(account_field(desk, form, "to", "To account"))
    fields.append(Field("reason", "Reason", hint="The customer may see this on a bill or statement."))
    return [Section("Adjustment", tuple(fields))]


def balance_after(file: AccountFile, fees: Sequence[Fee], form: Form) -> int:
    reader = Reader(form)
    kind, fee_id = reader.member("action", AdjustmentKind, "type"), read_fee_id(reader)
    if kind == AdjustmentKind.FEE:
        cents = sum(to_cents(fee.amount) for fee in fees if fee.id == fee_id)
    else:
        cents = reader.cents(amount_key(kind))
    return file.balance + change_in_balance(file, kind, cents)


def read_adjustment(desk: Desk, form: Form, account_id: int, request_id: str) -> PostAdjustment:
    reader = Reader(form)
    kind = reader.member("action", AdjustmentKind, "type")
    command = PostAdjustment(request_id, account_id, kind, reader.reason())
    if kind == AdjustmentKind.FEE:
        command = replace(command, fee_id=read_fee_id(reader))
    else:
        cents = reader.cents(amount_key(kind))
        command = replace(command, amount_cents=cents, confirmed=reader.is_checked(confirm_key(cents)))
    if kind in REFUNDS:
        tender = reader.member("tender", TENDERS, "refund method")
        reference = "" if tender == Tender.CASH else reader.free_text("reference", "check number or reference", 40)
        command = replace(command, tender=tender, reference=reference)
    if kind in TRANSFERS:
        with reader.at("to"):
            command = replace(command, to_account_id=find_account(desk, reader.given("to"), "to").account_id)
    reader.refuse_if_any()
    return command
