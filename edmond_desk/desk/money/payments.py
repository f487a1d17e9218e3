"""Takes a payment or a deposit at the counter, and gives its receipt."""

from datetime import date
from typing import Any

from msgspec.structs import replace

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.forms import Field, Form, Reader, Section
from edmond_desk.desk.core.loader import editing, open_file
from edmond_desk.desk.core.new_entries import amount_of, entry_for
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.money.late_charges import post_with_revisions
from edmond_desk.desk.output import papers
from edmond_desk.desk.output.pdfs import Document
from edmond_desk.ledger.papers import Paper
from edmond_desk.ledger.postings import CASH, DEPOSITS, RECEIVABLE, TENDERS, Entry, balance, transfer, unreversed
from edmond_desk.ledger.tender import is_far_above
from edmond_desk.rating.bill import Panel
from edmond_desk.store import entries
from edmond_desk.values import typed, words
from edmond_desk.values.figures import dollars, from_cents, money

_REFERENCES = {"check": "Check number", "card": "Terminal reference"}
_MOST_DAYS_BACK = 60
_SURELY_FINE_CENTS = 2000_00


def tendered(tender: str, reference: str) -> str:
    return " ".join(filter(None, (TENDERS[tender], reference)))


def payment_entry(
    office: Office, account_id: int, cents: int, tender: str, reference: str, request_id: str, **more: Any
) -> Entry:
    memo, postings = f"Payment, {words.lower(tendered(tender, reference))}", transfer(cents, CASH, RECEIVABLE)
    return entry_for(
        office, account_id, "payment", memo, postings, request_id, tender=tender, reference=reference, **more
    )


def doubt_about(file: AccountFile, cents: int, tender: str, reference: str) -> str:
    """Why a payment should be looked at again before it is posted, if it should."""
    for each in unreversed(file.entries):
        if reference and (each.tender, each.reference, each.cents(CASH)) == (tender, reference, cents):
            return f"{tendered(tender, reference)} for {dollars(cents)} was already posted on {words.day(each.posted)}."
    if is_far_above(cents, file.balance):
        owed = f"the balance of {dollars(file.balance)}" if file.balance > 0 else "what is owed, which is nothing"
        return f"{dollars(cents)} is far above {owed}."
    return ""


def size_doubt(file: AccountFile, cents: int) -> str:
    """For an amount that the balance is no guide to."""
    billed = sum(abs(each.total_cents) for each in file.headers[-12:])
    return (
        f"{dollars(cents)} is more than a year of this account's bills."
        if cents > max(billed, _SURELY_FINE_CENTS)
        else ""
    )


def sure_field(cents: int, doubt: str) -> list[Field]:
    """The amount is in the key, so that a yes to one figure is never a yes to another."""
    return [Field(f"sure.{cents}", "Yes, take it all the same", "yes_no", warning=doubt)] if doubt else []


def need_sure(reader: Reader, cents: int, doubt: str) -> None:
    if doubt and not reader.ticked(f"sure.{cents}"):
        reader.add(f"sure.{cents}", f"{doubt} Tick to take it, or correct it.")


def _doubt(file: AccountFile, form: Form) -> str:
    reader = Reader(form)
    cents = reader.cents("amount")
    if reader.fields:
        return ""
    if reader.given("for") == "deposit":
        return size_doubt(file, cents)
    return doubt_about(file, cents, reader.given("tender"), reader.given("reference"))


def change_due(form: Form) -> str:
    reader = Reader(form)
    change = reader.cents("handed") - reader.cents("amount")
    return "" if reader.fields or change < 0 else f"Change: {dollars(change)}."


def payment_sections(office: Office, file: AccountFile, form: Form) -> list[Section]:
    cents, tender = Reader(form).cents("amount"), form.get("tender", "cash")
    left = file.balance - cents
    leaves = f"Leaves {dollars(left)} to pay." if left >= 0 else f"Leaves a credit of {dollars(-left)}."
    fields = [
        Field("amount", "Amount", "number", hint=leaves if cents and form.get("for") != "deposit" else ""),
        Field("tender", "Paid by", "choice", tuple(TENDERS.items())),
    ]
    if tender == "cash":
        fields.append(Field("handed", "Cash handed over", "number", hint=change_due(form) or "To work out the change."))
    else:
        hint = "Never the card's number." if tender == "card" else ""
        fields.append(Field("reference", _REFERENCES[tender], "short", hint=hint))
    fields += sure_field(cents, _doubt(file, form))
    purposes = (("payment", "The balance"), ("deposit", "A deposit"))
    received = Field("received", "Received on", "short", default=typed.date_text(office.today))
    return [Section("Payment", tuple(fields)), Section("", (Field("for", "Towards", "choice", purposes), received))]


def payment_form(file: AccountFile) -> dict[str, str]:
    return {"amount": f"{from_cents(file.balance):,f}" if file.balance > 0 else ""}


def read_received(reader: Reader, office: Office) -> date:
    day = reader.optional("received", typed.parse_date) or office.today
    if not 0 <= (office.today - day).days <= _MOST_DAYS_BACK:
        reader.add("received", f"Enter today, or a day within the last {_MOST_DAYS_BACK}.")
    return day


def take_payment(desk: Desk, account_id: int, form: Form, request_id: str) -> Entry:
    """A repeated `request_id` returns the same entry, and posts nothing."""
    with editing(desk, account_id, form) as (db, office, file, reader):
        if done := entries.of_request(db, request_id):
            return done
        cents, day = reader.cents("amount"), read_received(reader, office)
        tender = reader.chosen("tender", TENDERS, "way of paying")
        reference = reader.free_text("reference", _REFERENCES[tender].lower(), 40) if tender in _REFERENCES else ""
        if reader.given("handed") and reader.cents("handed") < cents:
            reader.add("handed", f"That is less than the {dollars(cents)} being paid. Correct one of them.")
        need_sure(reader, cents, _doubt(file, form))
        reader.refuse_if_any()
        entry = payment_entry(office, account_id, cents, tender, reference, request_id, day=day, drawer=office.who)
        if reader.given("for") == "deposit":
            memo = f"Deposit, {words.lower(tendered(tender, reference))}"
            entry = replace(entry, kind="deposit", memo=memo, postings=transfer(cents, CASH, DEPOSITS))
        post_with_revisions(db, office, [entry])
        return replace(entry, id=entries.last_id(db))


def has_receipt(entry: Entry) -> bool:
    return entry.kind in ("payment", "deposit", "refund")


def receipt(desk: Desk, entry: Entry, copy: bool = False) -> Document:
    assert entry.account_id is not None
    office, file = open_file(desk, entry.account_id, with_intervals=False)
    then = [each for each in file.entries if each.id <= entry.id]
    amount, owed = money(amount_of(entry)), balance(then)
    rows = [(entry.memo, amount)]
    if entry.cents():
        rows = [("Balance before", dollars(owed - entry.cents())), (entry.memo, dollars(entry.cents()))]
        rows.append(("Credit balance" if owed < 0 else "Still to pay", dollars(abs(owed))))
    else:
        rows.append(("Deposit held", dollars(-balance(then, DEPOSITS))))
    undone = any(each.reverses == entry.id for each in file.entries)
    paper = Paper(
        office.letterhead,
        "Refund" if entry.kind == "refund" else "Receipt",
        entry.day,
        file.heading,
        f"Paid to you: {amount}." if entry.kind == "refund" else f"Received with thanks: {amount}.",
        panels=(Panel(f"Receipt {entry.id:07}", tuple(rows), totalled=True),),
        small_print=(f"Entered by {entry.who} on {words.day(entry.posted)}.",),
        marks=papers.marks_of(office, *["REVERSED"] * undone, *["COPY"] * copy),
    )
    return papers.document_of(desk, [paper])
