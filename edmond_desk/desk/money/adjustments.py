"""What a clerk posts to an account besides payments: fees, adjustments, refunds, write-offs and transfers."""

from collections.abc import Sequence

from msgspec.structs import replace

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.forms import Field, Form, Reader, Section
from edmond_desk.desk.core.loader import editing
from edmond_desk.desk.core.new_entries import amount_of, entry_for
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.money import doubts, fees
from edmond_desk.ledger import aging
from edmond_desk.ledger.postings import Book, Entry, balance, transfer
from edmond_desk.ledger.tender import TENDERS
from edmond_desk.store import accounts, entries
from edmond_desk.store.backends.database import Db
from edmond_desk.values.accounts import Account
from edmond_desk.values.figures import dollars, from_cents, money
from edmond_desk.values.utility import Fee

_ACTIONS = {
    "fee": "Charge a fee",
    "credit": "Adjust: lower the balance",
    "debit": "Adjust: raise the balance",
    "refund": "Refund the credit balance",
    "apply_deposit": "Apply the deposit to the balance",
    "refund_deposit": "Refund the deposit",
    "write_off": "Write off the balance",
    "move_balance": "Move the balance to another account",
    "move_deposit": "Move the deposit to another account",
}
_POSTED_AS = {
    "credit": ("adjustment", "Adjustment", Book.ADJUSTMENTS, Book.RECEIVABLE),
    "debit": ("adjustment", "Adjustment", Book.RECEIVABLE, Book.ADJUSTMENTS),
    "refund": ("refund", "Refund", Book.RECEIVABLE, Book.CASH),
    "apply_deposit": ("deposit_applied", "Deposit applied", Book.DEPOSITS, Book.RECEIVABLE),
    "refund_deposit": ("refund", "Deposit refunded", Book.DEPOSITS, Book.CASH),
    "write_off": ("write_off", "Written off", Book.BAD_DEBT, Book.RECEIVABLE),
}
_PAID_BY = (("check", "The utility's check"), ("cash", "Cash from my drawer"), ("card", "The card terminal"))


def _most(file: AccountFile) -> dict[str, int]:
    """The cents that there are, for each action that draws on something."""
    owed, held = file.balance, file.deposit
    limits = {"refund": max(-owed, 0), "write_off": max(owed, 0), "move_balance": abs(owed)}
    return limits | dict.fromkeys(("apply_deposit", "refund_deposit", "move_deposit"), held)


def adjusting_sections(file: AccountFile, table: Sequence[Fee], form: Form) -> list[Section]:
    most, action = _most(file), form.get("action") or "fee"
    possible = tuple((key, text) for key, text in _ACTIONS.items() if most.get(key, 1))
    fields = [Field("action", "What", "choice", possible)]
    if action == "fee":
        fields.append(fees.fee_field(table))
    else:
        whole = f"{from_cents(most[action]):,f}" if action in most else ""
        fields.append(Field(f"amount.{action}", "Amount", "number", hint=whole and f"At most ${whole}.", default=whole))
    if action in ("credit", "debit"):
        cents = Reader(form).cents(f"amount.{action}")
        fields += doubts.confirm_fields(cents, doubts.size_doubt(file, cents))
    if action.startswith("refund"):
        fields.append(Field("tender", "Paid by", "choice", _PAID_BY))
        fields += [] if form.get("tender") == "cash" else [Field("reference", "Number or reference", "short")]
    if action.startswith("move"):
        fields.append(Field("to", "To account", "short"))
    return [Section("Post to the account", (*fields, Field("reason", "Reason", hint="It shows on the statement.")))]


def transfer_entries(
    office: Office, file: AccountFile, to: Account, book: str, cents: int, request_id: str
) -> list[Entry]:
    """Moves that many cents of a book, signed as the book holds them. A debt keeps its age."""
    what = "Deposit" if book == Book.DEPOSITS else "Balance"
    due_on = next((each.due_on for each in aging.unpaid(file.entries)), None) if book == Book.RECEIVABLE else None
    leaves, arrives = f"{what} moved to account {to.number}", f"{what} moved from account {file.account.number}"
    return [
        entry_for(office, file.account.id, "transfer", leaves, transfer(cents, Book.TRANSFERS, book), request_id),
        entry_for(
            office, to.id, "transfer", arrives, transfer(cents, book, Book.TRANSFERS), f"{request_id}/to", due_on=due_on
        ),
    ]


def other_account(db: Db, reader: Reader, key: str, file: AccountFile) -> Account | None:
    account_id = accounts.id_of(db, reader.given(key).upper())
    if account_id is None or account_id == file.account.id:
        reader.add(key, "Enter the number of another account, with its leading zeros.")
        return None
    return accounts.get(db, Account, account_id)


def _entries(db: Db, office: Office, file: AccountFile, reader: Reader, reason: str, request_id: str) -> list[Entry]:
    action, most = reader.chosen("action", _ACTIONS, "action"), _most(file)
    if action == "fee" or action not in _ACTIONS:
        return fees.fee_entries(db, office, file.account.id, reader, request_id)
    if (cents := reader.cents(f"amount.{action}")) > most.get(action, cents):
        reader.add(f"amount.{action}", f"There is only {dollars(most[action])}. Enter that, or less.")
    if action not in most:
        doubts.refuse_unconfirmed(cents, doubts.size_doubt(file, cents), reader.ticked(doubts.confirm_key(cents)))
    if action.startswith("move"):
        to, book = other_account(db, reader, "to", file), Book.DEPOSITS if action == "move_deposit" else Book.RECEIVABLE
        signed = cents if balance(file.entries, book) > 0 else -cents
        return transfer_entries(office, file, to, book, signed, request_id) if to else []
    kind, memo, debit, credit = _POSTED_AS[action]
    entry = entry_for(office, file.account.id, kind, f"{memo}: {reason}", transfer(cents, debit, credit), request_id)
    if kind == "refund":
        tender = reader.chosen("tender", TENDERS, "way of paying")
        reference = "" if tender == "cash" else reader.free_text("reference", "check's number or the reference", 40)
        entry = replace(entry, tender=tender, reference=reference, drawer="" if tender == "check" else office.who)
    return [entry]


def adjust(desk: Desk, account_id: int, form: Form, request_id: str) -> str:
    """Returns what was posted, in words."""
    with editing(desk, account_id, form) as (db, office, file, reader):
        if (entry := entries.of_request(db, request_id)) is None:
            reason = reader.reason()
            new = _entries(db, office, file, reader, reason, request_id)
            reader.refuse_if_any()
            if new[0].kind not in ("fee", "deposit_applied"):
                desk.require(db, "adjust, refund, move or write off money")
            entries.post(db, new)
            for each in new:
                desk.log(
                    db,
                    each.memo.removesuffix(f": {reason}"),
                    reason,
                    after=f"{money(amount_of(each))} posted",
                    account_id=each.account_id,
                )
            entry = new[0]
        return f"{money(amount_of(entry))} is posted. {entry.memo.rstrip('.')}."
