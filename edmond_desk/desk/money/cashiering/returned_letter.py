"""The letter about a payment that the bank returned."""

from collections.abc import Sequence

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.letters.writing import write_letter
from edmond_desk.desk.money.cashiering.cash_only import cash_only
from edmond_desk.desk.money.cashiering.receipts import account_title
from edmond_desk.ledger.papers import Paper
from edmond_desk.ledger.postings import Book, Entry, balance
from edmond_desk.ledger.tender import Tender, tendered
from edmond_desk.rating.bill import Panel
from edmond_desk.values import words
from edmond_desk.values.accounts import Note
from edmond_desk.values.figures import dollars
from edmond_desk.values.messages import say


def returned_letter(office: Office, files: Sequence[AccountFile], paid: Sequence[Entry], fee: Sequence[Entry]) -> Paper:
    """`files` are one customer's, after the return. Nothing is said of anyone else's account."""
    ids = {file.account.id for file in files}
    paid = [entry for entry in paid if entry.account_id in ids]
    fee_cents = balance(entry for entry in fee if entry.account_id in ids)
    flag = next(filter(None, (cash_only(file, office.today) for file in files)), None)
    tender = paid[0].tender
    fields = {
        "payment": words.lower(tendered(tender, paid[0].reference))
        if tender not in (Tender.CARD, Tender.NONE)
        else say("payment"),
        "amount": dollars(balance(paid, Book.CASH)),
        "received": words.day(paid[0].day),
        "balance": dollars(sum(file.balance for file in files)),
        "fee": say("We have also charged a fee of {amount}.", amount=dollars(fee_cents)) if fee_cents else "",
        "cash_only": _no_more_checks(flag) if flag else "",
    }
    panels = tuple(_panel(file, paid, fee) for file in files)
    return write_letter(office, files[0], "returned-check", fields, panels=panels)


def _no_more_checks(flag: Note) -> str:
    if flag.end is None:
        return say("We can no longer accept checks on your account. Please pay by cash, money order or card.")
    return say(
        "We cannot accept checks on your account through {day}. Please pay by cash, money order or card.",
        day=words.day(flag.end),
    )


def _panel(file: AccountFile, paid: Sequence[Entry], fee: Sequence[Entry]) -> Panel:
    account_id = file.account.id
    rows = [
        (say("Returned payment") if entry.cents() else say("Returned deposit"), dollars(entry.cents(Book.CASH)))
        for entry in paid
        if entry.account_id == account_id
    ]
    rows += [(entry.memo, dollars(entry.cents())) for entry in fee if entry.account_id == account_id]
    return Panel(account_title(file), (*rows, (say("Balance now"), dollars(file.balance))), totalled=True)
