"""An account's ledger with its running balance, and a statement of it for any dates."""

from dataclasses import dataclass
from datetime import date
from itertools import accumulate

from msgspec.structs import replace

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.forms import Field, Form, Reader, Section
from edmond_desk.desk.core.loader import open_file
from edmond_desk.desk.core.new_entries import amount_of
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.output import papers
from edmond_desk.desk.output.pdfs import Document
from edmond_desk.ledger import aging
from edmond_desk.ledger.papers import Paper
from edmond_desk.ledger.postings import Book, Entry, balance
from edmond_desk.rating.bill import Panel
from edmond_desk.values import typed, words
from edmond_desk.values.figures import dollars, money
from edmond_desk.values.period import add_months


@dataclass(frozen=True)
class Row:
    entry: Entry
    balance: int
    undone: bool

    @property
    def text(self) -> str:
        """An entry that leaves the balance alone says its amount in words."""
        aside = "" if Book.RECEIVABLE in self.entry.postings else f", {money(amount_of(self.entry))}"
        return f"{self.entry.memo}{aside}"

    @property
    def amount(self) -> str:
        return dollars(self.entry.cents()) if Book.RECEIVABLE in self.entry.postings else ""


def ledger_rows(file: AccountFile) -> list[Row]:
    """Oldest first."""
    # An opening balance comes before the payments against it, whenever it was imported.
    first = min((each.day for each in file.entries), default=date.min)
    dated = (replace(each, day=first) if each.kind == "opening" else each for each in file.entries)
    own, undone = sorted(dated, key=lambda each: each.day), {each.reverses for each in file.entries}
    running = accumulate(each.cents() for each in own)
    return [Row(each, cents, each.id in undone) for each, cents in zip(own, running, strict=True)]


def standing_panel(office: Office, file: AccountFile) -> Panel:
    aged = zip(aging.BUCKETS, aging.aged(file.entries, office.today), strict=True)
    rows = [(f"{name} past due" if at else name, dollars(cents)) for at, (name, cents) in enumerate(aged) if cents]
    rows.append(("Credit balance" if file.balance < 0 else "Balance", dollars(abs(file.balance))))
    deposit = f"A deposit of {dollars(file.deposit)} is held." if file.deposit else ""
    return Panel("Where the account stands", tuple(rows), remark=deposit, totalled=True)


def latest_panel(file: AccountFile) -> Panel:
    rows = tuple((f"{words.day(each.entry.day)}: {each.text}", each.amount) for each in ledger_rows(file)[:-9:-1])
    return Panel("Latest entries", rows, remark="" if rows else "Nothing has been posted yet.")


def statement_sections(office: Office) -> list[Section]:
    first, last = map(typed.date_text, (add_months(office.today, -12), office.today))
    return [
        Section(
            "Dates", (Field("first", "From", "short", default=first), Field("last", "Through", "short", default=last))
        )
    ]


def statement(desk: Desk, account_id: int, form: Form) -> Document:
    (office, file), reader = open_file(desk, account_id), Reader(form)
    first, last = (reader.value(key, typed.parse_date, office.today) for key in ("first", "last"))
    if last < first and not reader.fields:
        reader.add("last", f"That is before {words.day(first)}. Correct one of the dates.")
    reader.refuse_if_any()
    until = [each for each in ledger_rows(file) if each.entry.day <= last]
    opening, closing = (balance(each.entry for each in until if each.entry.day < day) for day in (first, date.max))
    rows = [
        (f"{words.day(each.entry.day)}: {each.text}", each.amount, dollars(each.balance))
        for each in until
        if each.entry.day >= first
    ]
    rows = [(f"Brought forward to {words.day(first)}", "", dollars(opening)), *rows]
    held = -balance((each.entry for each in until), Book.DEPOSITS)
    paper = Paper(
        office.letterhead,
        "Account statement",
        office.today,
        file.heading,
        f"On {words.day(last)} the balance was {dollars(abs(closing))}{' in your favor' * (closing < 0)}.",
        panels=(Panel(f"{words.day(first)} through {words.day(last)}", tuple(rows), ("", "Amount", "Balance")),),
        small_print=(f"A deposit of {dollars(held)} was held beside this balance.",) if held else (),
        mail_to=file.mail_to,
        marks=papers.marks_of(office),
    )
    return papers.document_of(desk, [paper])
