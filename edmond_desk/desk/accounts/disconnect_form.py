"""The form for an order to disconnect or reconnect."""

from collections.abc import Sequence

from edmond_desk.desk.accounts.disconnects import FEE_USES, GiveOrder
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.forms import REASON, Field, FieldKind, Form, Reader, Section
from edmond_desk.desk.money.fee_form import fee_field, read_fee_id
from edmond_desk.values.accounts import StepKind
from edmond_desk.values.utility import Fee


def order_sections(file: AccountFile, kind: StepKind, fees: Sequence[Fee]) -> list[Section]:
    says = f"This orders the field crew to {kind} the service at {file.premise.address}."
    fields = (Field("says", says, FieldKind.NOTE), fee_field(fees, FEE_USES[kind]), REASON)
    return [Section(f"{kind.capitalize()} order", fields)]


def read_order(form: Form, account_id: int, kind: StepKind, request_id: str) -> GiveOrder:
    reader = Reader(form)
    command = GiveOrder(request_id, account_id, kind, reader.reason(), read_fee_id(reader, FEE_USES[kind]))
    reader.refuse_if_any()
    return command
