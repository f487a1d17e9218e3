"""The receipt for a payment, a deposit or a refund, on a page or a slip."""

from collections.abc import Iterator, Sequence

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.loader import files_of
from edmond_desk.desk.core.new_entries import amount_of
from edmond_desk.desk.core.office import load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.money.posting import recovery_request
from edmond_desk.desk.output import papers, slips
from edmond_desk.desk.output.pdfs import Document
from edmond_desk.ledger.aging import deferred_cents
from edmond_desk.ledger.amounts_due import due_rows
from edmond_desk.ledger.deferred.installments import plan_bill
from edmond_desk.ledger.papers import Paper
from edmond_desk.ledger.postings import Book, Entry, EntryKind, balance
from edmond_desk.ledger.tender import tendered
from edmond_desk.rating.bill import Panel
from edmond_desk.store.money import cashiering
from edmond_desk.values import words
from edmond_desk.values.figures import dollars, money
from edmond_desk.values.messages import say
from edmond_desk.values.office.cashiering import ReceiptPart

_Rows = tuple[tuple[str, str], ...]


def has_receipt(entry: Entry) -> bool:
    return entry.kind in (EntryKind.PAYMENT, EntryKind.DEPOSIT, EntryKind.REFUND)


def receipt(desk: Desk, entry_id: int, copy: bool = False) -> Document:
    """The whole receipt that an entry is on, for this computer's receipt printer."""
    paper = receipt_paper(desk, entry_id, copy)
    return slips.slip_of(paper) if slips.receipt_printer().slip else papers.document_of(desk, [paper])


def account_of_receipt(desk: Desk, entry_id: int) -> int:
    with desk.database.reading() as db:
        return cashiering.accounts_of(db, [entry_id])[entry_id]


def receipt_paper(desk: Desk, entry_id: int, copy: bool) -> Paper:
    with desk.database.reading() as db:
        office, parts = load_office(desk, db), {part.entry_id: part for part in cashiering.receipt_with(db, entry_id)}
        files = list(files_of(db, sorted(set(cashiering.accounts_of(db, parts).values()))))
    by_account = {file.account.id: [entry for entry in file.entries if entry.id in parts] for file in files}
    files.sort(key=lambda file: by_account[file.account.id][0].id)
    paid = [entry for file in files for entry in by_account[file.account.id]]
    undone = {entry.reverses for file in files for entry in file.entries} & parts.keys()
    first, amount = paid[0], dollars(abs(balance(paid, Book.CASH)))
    is_refund, number = first.kind == EntryKind.REFUND, say("Receipt {number}", number=f"{first.id:07}")
    marks = [say("REVERSED") if len(undone) == len(paid) else say("PARTLY REVERSED")] if undone else []
    panels = [
        Panel(
            account_title(file) if files[1:] else number,
            _rows(file.entries, by_account[file.account.id]),
            totalled=True,
        )
        for file in files
    ]
    if paid[1:] or parts[first.id].handed_cents:
        rows = tuple(_tender_rows([(parts[entry.id], entry) for entry in paid], undone))
        panels.append(Panel(number if files[1:] else say("How it was paid"), rows, totalled=True))
    paper = Paper(
        office.letterhead,
        say("Refund") if is_refund else say("Receipt"),
        first.day,
        files[0].customer.name if files[1:] else files[0].heading,
        say("We refunded {amount} to you.", amount=amount)
        if is_refund
        else say("Thank you. We received {amount}.", amount=amount),
        panels=tuple(panels),
        small_print=(say("Entered by {clerk} on {day}.", clerk=first.who, day=words.day(first.posted)),),
        marks=papers.marks_of(office, *marks, *([say("COPY")] if copy else [])),
    )
    return papers.in_language(paper, office.language(files[0].customer.language))


def account_title(file: AccountFile) -> str:
    return say("Account {number} · {address}", number=file.account.number, address=file.premise.street)


def _rows(ledger: Sequence[Entry], receipted: Sequence[Entry]) -> _Rows:
    rows: list[tuple[str, str]] = []
    through = [entry for entry in ledger if entry.id <= receipted[-1].id]
    if paid := [entry for entry in receipted if entry.cents()]:
        recoveries = {recovery_request(entry.id) for entry in paid}
        along = _opened_with(ledger, paid[0])
        posted = [entry for entry in ledger if entry in paid or entry in along or entry.request_id in recoveries]
        owed = balance(through) + balance(entry for entry in posted if entry.id > receipted[-1].id)
        rows += [(say("Previous balance"), dollars(owed - balance(posted)))]
        rows += [(entry.memo, dollars(entry.cents())) for entry in posted]
        if deferred := deferred_cents(through, plan_bill(through, receipted[-1].posted)):
            rows += due_rows(owed, deferred)
        else:
            rows += [(say("Credit balance") if owed < 0 else say("Remaining balance"), dollars(abs(owed)))]
    if deposits := [entry for entry in receipted if not entry.cents()]:
        rows += [(entry.memo, money(amount_of(entry))) for entry in deposits]
        rows += [(say("Deposit held"), dollars(-balance(through, Book.DEPOSITS)))]
    return tuple(rows)


def _opened_with(ledger: Sequence[Entry], paid: Entry) -> list[Entry]:
    """For the payment that opens an account: its connect fee, and any old debt that the same write moved to it."""
    opening, is_opening, _ = paid.request_id.rpartition("/paid")
    prefixes = (f"{opening}/fee", f"{opening}/debt/")
    return [entry for entry in ledger if is_opening and entry.request_id.startswith(prefixes)]


def _tender_rows(pieces: Sequence[tuple[ReceiptPart, Entry]], undone: set[int | None]) -> Iterator[tuple[str, str]]:
    total, handed = balance((entry for _, entry in pieces), Book.CASH), 0
    for item in sorted({part.item for part, _ in pieces}):
        (part, entry), *_ = of_item = [piece for piece in pieces if piece[0].item == item]
        cents = part.handed_cents or balance((entry for _, entry in of_item), Book.CASH)
        what, handed = tendered(entry.tender, entry.reference), handed + cents
        yield say("{tender} (reversed)", tender=what) if entry.id in undone else what, dollars(cents)
    if len({part.item for part, _ in pieces}) > 1:
        yield say("Total tendered"), dollars(handed)
    yield say("Amount paid"), dollars(total)
    if any(part.handed_cents for part, _ in pieces):
        yield say("Change"), dollars(handed - total)
