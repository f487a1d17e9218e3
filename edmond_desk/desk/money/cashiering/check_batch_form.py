"""The Check Batch form: the batch's control total, and one check at a time."""

from collections.abc import Sequence
from datetime import date

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.account_lookup import numbered_account
from edmond_desk.desk.core.forms import YES, Field, FieldKind, Form, Reader, Section
from edmond_desk.desk.core.loader import load_file
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.money.cashiering.cash_only import EXCUSED, excuse_fields, no_checks
from edmond_desk.desk.money.cashiering.check_batch import MailedCheck, PostCheckBatch
from edmond_desk.desk.money.large_amounts import confirm_fields, confirm_key, payment_doubt, refuse_unconfirmed
from edmond_desk.ledger.tender import Tender
from edmond_desk.values import typed
from edmond_desk.values.figures import dollars
from edmond_desk.values.refusal import Refusal

BATCH_KEYS = ("control", "received")
"""The fields that stay as they are from one check to the next."""
_SAME_CHECK = Field("continues", "This is more of the check before it", FieldKind.YES_NO, default=YES)


def payer(desk: Desk, text: str) -> AccountFile | None:
    """By account number or scanned stub."""
    with desk.database.reading() as db:
        account_id = numbered_account(db, text)
        return None if account_id is None else load_file(db, account_id, with_intervals=False)


def check_batch_sections(
    today: date, file: AccountFile | None, keyed: Sequence[MailedCheck], form: Form
) -> list[Section]:
    batch = (
        Field("control", "Control total", FieldKind.MONEY, hint="From the adding machine tape."),
        Field("received", "Received on", FieldKind.DATE, default=typed.date_text(today)),
    )
    whose, warning = "Enter the account number or scan the stub.", ""
    if file:
        whose = f"{file.customer.name}, balance {dollars(file.balance)}"
        warning = " ".join(note.text for note in file.alerts_on(today))
    check = (
        Field("account", "Account", FieldKind.ACCOUNT, hint=whose, warning=warning),
        Field("amount", "Amount", FieldKind.MONEY),
        Field("number", "Check number", FieldKind.SHORT),
        *([_SAME_CHECK] if _may_continue(file, keyed, form) else []),
        *excuse_fields(no_checks(file, today) if file else ""),
        *confirm_fields(Reader(form).cents("amount"), _doubt(file, keyed, form)),
    )
    return [Section("Batch", batch), Section("Next check", check)]


def read_check(form: Form, file: AccountFile | None, keyed: Sequence[MailedCheck], today: date) -> MailedCheck:
    reader = Reader(form)
    if file is None:
        reader.add("account", "No account has that number or stub. Check the number, or search by name.")
    cents, number = reader.cents("amount"), reader.free_text("number", "check number", 40)
    reader.refuse_if_any()
    assert file is not None
    if not (confirmed := reader.is_checked(confirm_key(cents))):
        refuse_unconfirmed(cents, _doubt(file, keyed, form))
    if not (excused := reader.is_checked(EXCUSED)) and (why_not := no_checks(file, today)):
        raise Refusal(f"{why_not} Mail the check back, or check this box.", EXCUSED)
    continues = reader.is_checked("continues") and _may_continue(file, keyed, form)
    account = file.account
    return MailedCheck(account.id, account.number, file.customer.name, cents, number, confirmed, excused, continues)


def _may_continue(file: AccountFile | None, keyed: Sequence[MailedCheck], form: Form) -> bool:
    """Two customers' checks can have one number, so the clerk says whether it is the same check."""
    number = Reader(form).given("number")
    return any(file and last.number == number and last.account_id != file.account.id for last in keyed[-1:])


def read_check_batch(form: Form, keyed: Sequence[MailedCheck], today: date, request_id: str) -> PostCheckBatch:
    if not keyed:
        raise Refusal("Add at least one check before you post the batch.", "account")
    reader = Reader(form)
    received_on = reader.optional("received", typed.parse_date) or today
    command = PostCheckBatch(request_id, tuple(keyed), reader.cents("control"), received_on)
    reader.refuse_if_any()
    return command


def _doubt(file: AccountFile | None, keyed: Sequence[MailedCheck], form: Form) -> str:
    reader = Reader(form)
    cents, number = reader.cents("amount"), reader.given("number")
    if file is None or reader.fields:
        return ""
    if any((check.account_id, check.cents, check.number) == (file.account.id, cents, number) for check in keyed):
        return f"Check {number} for {dollars(cents)} is already in this batch."
    return payment_doubt(file, cents, Tender.CHECK, number)
