"""An account's ledger with its running balance, and a statement of it for any dates."""

from datetime import date
from itertools import accumulate

from msgspec.structs import replace

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.forms import Field, FieldKind, Form, Reader, Section
from edmond_desk.desk.core.loader import open_file
from edmond_desk.desk.core.new_entries import amount_of
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.output import papers
from edmond_desk.desk.output.pdfs import Document
from edmond_desk.ledger.aging import deferred_cents
from edmond_desk.ledger.amounts_due import due_rows
from edmond_desk.ledger.deferred.installments import plan_bill
from edmond_desk.ledger.papers import Paper
from edmond_desk.ledger.postings import AGREEMENTS, Book, Entry, EntryKind, balance
from edmond_desk.rating.bill import Panel
from edmond_desk.values import typed, words
from edmond_desk.values.figures import dollars, money
from edmond_desk.values.messages import joined, say
from edmond_desk.values.period import add_months
from edmond_desk.values.record import Record


class LedgerRow(Record, frozen=True):
    entry: Entry
    balance_cents: int
    is_reversed: bool

    @property
    def text(self) -> str:
        """An entry that leaves the balance alone says its amount in words."""
        aside = "" if Book.RECEIVABLE in self.entry.postings else money(amount_of(self.entry))
        return joined((self.entry.memo, aside), ", ")

    @property
    def amount(self) -> str:
        return dollars(self.entry.cents()) if self._is_on_balance else ""

    @property
    def _is_on_balance(self) -> bool:
        return Book.RECEIVABLE in self.entry.postings and self.entry.kind not in AGREEMENTS


def ledger_rows(file: AccountFile) -> list[LedgerRow]:
    """Oldest first."""
    # An opening balance comes before the payments against it, whenever it was imported.
    first = min((entry.day for entry in file.entries), default=date.min)
    dated = (replace(entry, day=first) if entry.kind == EntryKind.OPENING else entry for entry in file.entries)
    ordered, reversed_ids = sorted(dated, key=lambda entry: entry.day), {entry.reverses for entry in file.entries}
    running = accumulate(entry.cents() for entry in ordered)
    return [LedgerRow(entry, cents, entry.id in reversed_ids) for entry, cents in zip(ordered, running, strict=True)]


def statement_sections(today: date) -> list[Section]:
    fields = (
        Field("first", "From", FieldKind.DATE, default=typed.date_text(add_months(today, -12))),
        Field("last", "Through", FieldKind.DATE, default=typed.date_text(today)),
    )
    return [Section("Statement dates", fields)]


def read_dates(form: Form) -> tuple[date, date]:
    reader = Reader(form)
    first, last = reader.value("first", typed.parse_date, date.min), reader.value("last", typed.parse_date, date.max)
    if last < first:
        reader.add("last", f"That is before {words.day(first)}. Correct one of the dates.")
    reader.refuse_if_any()
    return first, last


def _stood(closing: int, deferred: int) -> str:
    if deferred:
        return say("your amount due was {due}", due=dollars(max(closing - deferred, 0)))
    if closing < 0:
        return say("you had a credit of {closing}", closing=dollars(-closing))
    return say("your balance was {closing}", closing=dollars(closing))


def statement(desk: Desk, account_id: int, first: date, last: date) -> Document:
    office, file = open_file(desk, account_id, with_intervals=False)
    lines = [line for line in ledger_rows(file) if line.entry.day <= last]
    opening = balance(line.entry for line in lines if line.entry.day < first)
    closing, held = balance(line.entry for line in lines), -balance((line.entry for line in lines), Book.DEPOSITS)
    rows = [(say("Balance forward on {first}", first=words.day(first)), "", dollars(opening))]
    for line in lines:
        if line.entry.day >= first:
            rows.append(
                (
                    say("{day}: {line}", day=words.day(line.entry.day), line=line.text),
                    line.amount,
                    dollars(line.balance_cents),
                )
            )
    listed = {line.entry.id for line in lines}
    ledger = [entry for entry in file.entries if entry.id in listed]
    deferred = deferred_cents(ledger, plan_bill(ledger, min(last, office.today)))
    paper = Paper(
        office.letterhead,
        say("Account statement"),
        office.today,
        file.heading,
        say("On {last}, {stood}.", last=words.day(last), stood=_stood(closing, deferred)),
        panels=(
            Panel(
                say("{first} through {last}", first=words.day(first), last=words.day(last)),
                tuple(rows),
                ("", say("Amount"), say("Balance")),
            ),
            *([Panel(say("What was due"), due_rows(closing, deferred), totalled=True)] if deferred else []),
        ),
        small_print=(say("We also held a deposit of {held}, which is not in this balance.", held=dollars(held)),)
        if held
        else (),
        mail_to=file.mail_to,
        marks=papers.marks_of(office),
    )
    return papers.document_of(desk, [papers.in_language(paper, office.language(file.customer.language))])
