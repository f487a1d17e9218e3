"""The form for a row of the table of fees, and the field with which other forms choose a fee."""

from collections.abc import Sequence

from msgspec.structs import replace

from edmond_desk.desk.core.forms import REASON, Field, FieldKind, Form, Reader, Section, yes_no
from edmond_desk.desk.money.fees import USES, SaveFee, fee_key
from edmond_desk.values import typed
from edmond_desk.values.figures import ZERO, from_cents, money
from edmond_desk.values.office.utility import Fee, FeeUse


def fee_sections(fee: Fee | None) -> list[Section]:
    fields = [
        Field("label", "Name"),
        Field("amount", "Amount", FieldKind.MONEY),
        Field("use", "Suggested for", FieldKind.CHOICE, tuple(USES.items())),
    ]
    if fee:
        fields.append(Field("retired", "This fee is no longer charged", FieldKind.YES_NO))
    return [Section("Change this fee" if fee else "New fee", (*fields, REASON))]


def fee_form(fee: Fee | None) -> dict[str, str]:
    if fee is None:
        return {}
    return {"label": fee.label, "amount": f"{fee.amount:f}", "use": fee.use, "retired": yes_no(fee.retired)}


def read_fee(form: Form, old: Fee | None) -> SaveFee:
    reader = Reader(form)
    fee = replace(
        old or Fee("", ZERO),
        label=reader.text("label", "fee's name", 60),
        amount=from_cents(reader.cents("amount")),
        use=reader.member("use", FeeUse, "occasion"),
        retired=reader.is_checked("retired"),
    )
    command = SaveFee(fee, reader.reason())
    reader.refuse_if_any()
    return command


def fee_field(fees: Sequence[Fee], use: FeeUse = FeeUse.ANY) -> Field:
    """For an occasion, its own fee is suggested, and the clerk may choose none."""
    offered = [fee for fee in fees if not fee.retired]
    blank, suggested = "Choose a fee", ""
    if use != FeeUse.ANY:
        blank, suggested = "No fee", next((str(fee.id) for fee in offered if fee.use == use), "")
    choices = (("", blank), *((str(fee.id), f"{fee.label}, {money(fee.amount)}") for fee in offered))
    hint = "" if offered else "No fees have been set up. A supervisor can add them under Fees."
    return Field(fee_key(use), "Fee", FieldKind.CHOICE, choices, hint, suggested)


def read_fee_id(reader: Reader, use: FeeUse = FeeUse.ANY) -> int | None:
    return reader.optional(fee_key(use), typed.parse_whole)
