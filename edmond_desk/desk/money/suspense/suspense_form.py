"""The forms that settle a payment in suspense."""

from functools import partial

from edmond_desk.desk.core.account_lookup import account_field, find_account
from edmond_desk.desk.core.forms import REASON, Field, FieldKind, Form, Reader, Section
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.money.suspense.items import AssignSuspense, RefundSuspense, ReturnToSuspense


def assign_sections(desk: Desk, form: Form) -> list[Section]:
    note = "It is posted as of the day that it was received, so the wait causes no late charge."
    return [Section("", (account_field(desk, form, "account", "Account"), Field("says", note, FieldKind.NOTE)))]


def read_assign(desk: Desk, form: Form, entry_id: int, request_id: str) -> AssignSuspense:
    return AssignSuspense(request_id, entry_id, find_account(desk, form.get("account", ""), "account").account_id)


def refund_sections() -> list[Section]:
    check = Field("check", "Refund check number", FieldKind.SHORT, hint="Edmond Desk does not write the check.")
    return [Section("", (check, REASON))]


def read_refund(form: Form, entry_id: int, request_id: str) -> RefundSuspense:
    reader = Reader(form)
    optional = partial(reader.free_text, required=False)
    command = RefundSuspense(request_id, entry_id, reader.reason(), optional("check", "check number", 30))
    reader.refuse_if_any()
    return command


def read_return(form: Form, entry_id: int, request_id: str) -> ReturnToSuspense:
    reader = Reader(form)
    command = ReturnToSuspense(request_id, entry_id, reader.reason())
    reader.refuse_if_any()
    return command
