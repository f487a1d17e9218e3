"""Mailed checks, keyed as a batch and posted together once they meet the control total."""

from collections.abc import Sequence

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.forms import Field, Form, Reader, Section
from edmond_desk.desk.core.loader import load_file
from edmond_desk.desk.core.office import Office, load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.money import doubts, payments
from edmond_desk.desk.money.late_charges import post_with_revisions
from edmond_desk.ledger.scan_line import scanned
from edmond_desk.ledger.tender import Tender
from edmond_desk.store import accounts, entries, search
from edmond_desk.store.backends.database import Db
from edmond_desk.values import typed, words
from edmond_desk.values.figures import dollars
from edmond_desk.values.record import Record


class Check(Record, frozen=True):
    account_id: int
    account: str
    name: str
    cents: int
    number: str


def _account_id(db: Db, text: str) -> int | None:
    stubs = search.by_scan_line(db, line) if (line := scanned(text)) else []
    return stubs[0].account_id if len(stubs) == 1 else accounts.id_without_zeros(db, text.strip().upper())


def payer(desk: Desk, text: str) -> AccountFile | None:
    """By account number or scanned stub."""
    with desk.database.reading() as db:
        account_id = _account_id(db, text)
        return None if account_id is None else load_file(db, account_id, with_intervals=False)


def _doubt(file: AccountFile | None, keyed: Sequence[Check], form: Form) -> str:
    reader = Reader(form)
    cents, number = reader.cents("amount"), reader.given("number")
    if file is None or reader.fields:
        return ""
    if any((each.account_id, each.cents, each.number) == (file.account.id, cents, number) for each in keyed):
        return f"Check {number} for {dollars(cents)} is already in this batch."
    return doubts.payment_doubt(file, cents, Tender.CHECK, number)


def mailed_sections(office: Office, file: AccountFile | None, keyed: Sequence[Check], form: Form) -> list[Section]:
    batch = (
        Field("control", "Control total", "number", hint="From the adding-machine tape."),
        Field("received", "Received on", "short", default=typed.date_text(office.today)),
    )
    whose = f"{file.customer.name}, who owes {dollars(file.balance)}" if file else "Its number, or scan the stub."
    check = [
        Field("account", "Account", hint=whose),
        Field("amount", "Amount", "number"),
        Field("number", "Check number", "short"),
    ]
    check += doubts.confirm_fields(Reader(form).cents("amount"), _doubt(file, keyed, form))
    return [Section("The batch", batch), Section("The next check", tuple(check))]


def key_check(file: AccountFile | None, keyed: Sequence[Check], form: Form) -> Check:
    reader = Reader(form)
    if file is None:
        reader.add("account", "No account has that number or stub. Enter it with its leading zeros.")
    cents, number = reader.cents("amount"), reader.free_text("number", "check number", 40)
    reader.refuse_if_any()
    doubts.refuse_unconfirmed(cents, _doubt(file, keyed, form), reader.ticked(doubts.confirm_key(cents)))
    assert file is not None
    return Check(file.account.id, file.account.number, file.customer.name, cents, number)


def standing(keyed: Sequence[Check], form: Form) -> str:
    cents, control = sum(each.cents for each in keyed), Reader(form).cents("control")
    said = f"{words.count(len(keyed), 'check')} for {dollars(cents)}"
    if not control:
        return f"{said}."
    off = f"{dollars(abs(control - cents))} {'under' if cents < control else 'over'} the control total"
    return f"{said}, {'which meets the control total' if cents == control else off}."


def post_batch(desk: Desk, keyed: Sequence[Check], form: Form, request_id: str) -> None:
    with desk.writing() as db:
        if entries.of_request(db, f"{request_id}/0"):
            return
        office, reader = load_office(desk, db), Reader(form)
        control, day = reader.cents("control"), reader.optional("received", typed.parse_date) or office.today
        if control != sum(each.cents for each in keyed):
            reader.add("control", f"{standing(keyed, form)} Nothing is posted until they agree.")
        reader.refuse_if_any()
        new = [
            payments.payment_entry(
                office,
                each.account_id,
                each.cents,
                Tender.CHECK,
                each.number,
                f"{request_id}/{at}",
                day=day,
                drawer=office.who,
            )
            for at, each in enumerate(keyed)
        ]
        post_with_revisions(db, office, new)
