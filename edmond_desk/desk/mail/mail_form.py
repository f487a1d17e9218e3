"""The forms for a copy by e-mail and for the test message."""

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.forms import Field, FieldKind, Form, Reader, Section
from edmond_desk.desk.mail.outbox_work import QueueCopy
from edmond_desk.desk.mail.rules import MailServer, user_of
from edmond_desk.desk.mail.sending import SendTestMessage
from edmond_desk.desk.money.cashiering.receipts import has_receipt
from edmond_desk.values import words
from edmond_desk.values.office.contacts import parse_email
from edmond_desk.values.refusal import Refusal


def _address(text: str) -> str:
    if not text:
        raise Refusal("Enter the e-mail address to send it to.")
    return parse_email(text)


def _copies(file: AccountFile) -> dict[str, str]:
    found = {
        f"bill/{header.id}": f"Bill {header.number}, {header.inputs.month.label}"
        for header in reversed(file.headers)
        if not header.part_of
    }
    paid = (entry for entry in reversed(file.entries) if has_receipt(entry))
    return found | {f"entry/{entry.id}": f"Receipt {entry.id:07}, {words.day(entry.day)}" for entry in paid}


def copy_form(file: AccountFile, bill_id: int | None, entry_id: int | None) -> dict[str, str]:
    what = f"entry/{entry_id}" if entry_id else f"bill/{bill_id}"
    return {"what": what if what in _copies(file) else next(iter(_copies(file)), ""), "address": file.customer.email}


def copy_sections(file: AccountFile) -> list[Section]:
    if not (copies := _copies(file)):
        return [Section("", (Field("", "This account has no bill or receipt yet.", FieldKind.NOTE),))]
    address = Field("address", "Send to", hint="For this copy only. The account's own address stays as it is.")
    return [Section("", (Field("what", "Copy of", FieldKind.CHOICE, tuple(copies.items())), address))]


def read_copy(form: Form, file: AccountFile, request_id: str) -> QueueCopy:
    reader = Reader(form)
    what, address = reader.chosen("what", _copies(file), "bill or receipt"), reader.value("address", _address, "")
    reader.refuse_if_any()
    kind, _, key = what.partition("/")
    return QueueCopy(request_id, file.account.id, address, **{f"{kind}_id": int(key)})


def trial_sections(server: MailServer) -> list[Section]:
    hint = f"For {user_of(server)}. Leave it blank if this computer already has it."
    password = [Field("password", "Mail password", FieldKind.SECRET, hint=hint)] if user_of(server) else []
    return [Section("", (Field("address", "Send to"), *password))]


def read_test_message(form: Form) -> SendTestMessage:
    reader = Reader(form)
    address = reader.value("address", _address, "")
    reader.refuse_if_any()
    return SendTestMessage(address, form.get("password", ""))
