"""The Credit Reference form: its fields, and the command that they spell."""

from edmond_desk.desk.accounts.people.credit_reference import WriteReference, earlier_accounts, payment_record
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.forms import Field, FieldKind, Form, Reader, Section
from edmond_desk.desk.core.session import Desk
from edmond_desk.values import words


def reference_sections(desk: Desk, file: AccountFile) -> list[Section]:
    with desk.database.reading() as db:
        customer, record = file.customer, payment_record(file, desk.today(), earlier_accounts(db, file))
    askers = {customer.name: customer.name} | {person.name: person.line for person in customer.people}
    hint = f"Ask for the ID, which ends in {customer.id_last_four}." if customer.id_last_four else ""
    request = (
        Field("requested_by", "Asked for by", FieldKind.CHOICE, tuple(askers.items()), hint),
        Field("addressee", "Addressed to", hint='The next utility. Leave blank for "whom it may concern".'),
    )
    counts = {
        "Late payments": record.late_payments,
        "Returned checks": record.returned_payments,
        "Cutoffs": record.cutoffs,
    }
    shown = tuple(Field(label, label, FieldKind.FIXED, default=str(count)) for label, count in counts.items())
    days = f"From {words.day(record.first_day)} through {words.day(record.last_day)}"
    return [Section("Request", request), Section(days, shown)]


def read_reference(form: Form, account_id: int) -> WriteReference:
    reader = Reader(form)
    command = WriteReference(account_id, reader.given("requested_by"), reader.text("addressee", "name", 120, False))
    reader.refuse_if_any()
    return command
