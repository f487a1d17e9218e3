"""What a new customer may still owe on an earlier account, and moving it to the new one."""

from edmond_desk.desk.accounts.people.namesakes import candidates, likenesses
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.controls import concede
from edmond_desk.desk.core.loader import load_file, load_files
from edmond_desk.desk.core.new_entries import recovery_entries
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.money.adjustments import transfer_entries
from edmond_desk.desk.money.posting import post_to_accounts
from edmond_desk.ledger import aging
from edmond_desk.ledger.postings import Book
from edmond_desk.ledger.write_offs import written_off
from edmond_desk.store import accounts, people
from edmond_desk.store.backends.database import Db
from edmond_desk.values import words
from edmond_desk.values.accounts import Account, Customer, Premise
from edmond_desk.values.figures import dollars
from edmond_desk.values.office.concessions import Concession
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal


class OldDebt(Record, frozen=True):
    account_id: int
    cents: int
    description: str


class DebtChoice(Record, frozen=True):
    """What the clerk decided about a debt, with the amount that was shown."""

    account_id: int
    cents: int
    moves: bool


def debt_key(account_id: int) -> str:
    return f"debt.{account_id}"


def old_debts(db: Db, customer: Customer) -> list[OldDebt]:
    owed = people.debts_left(db, candidates(db, customer))
    alike = {account.id: likenesses(customer, other) for account, other, _ in accounts.heads(db, list(owed))}
    ids = [account_id for account_id in owed if alike[account_id]]
    return [
        OldDebt(file.account.id, owed[file.account.id], _described(file, owed[file.account.id], alike[file.account.id]))
        for file in (load_files(db, ids, with_intervals=False) if ids else ())
    ]


def _described(file: AccountFile, cents: int, alike: list[str]) -> str:
    lost = min(written_off(file.entries), cents)
    which = "which" if lost == cents else f"of which {dollars(lost)}"
    part = f", {which} was written off" if lost else ""
    return (
        f"{file.customer.name} left {file.premise.street} owing {dollars(cents)}{part}. "
        f"That account has the same {words.series(alike)}."
    )


def apply_debt_choices(
    desk: Desk, db: Db, office: Office, new: Account, choices: tuple[DebtChoice, ...], request_id: str
) -> int:
    """Returns the cents that were moved. A debt that is left goes through the controls, asked about or not."""
    owed = {debt.account_id: debt.cents for debt in old_debts(db, accounts.get(db, Customer, new.customer_id))}
    for choice in (choice for choice in choices if choice.moves):
        old, amount = load_file(db, choice.account_id, with_intervals=False), dollars(choice.cents)
        if owed.pop(choice.account_id, None) != choice.cents:
            says = f"Account {old.account.number} no longer shows {amount} owed by this customer. Check it again."
            raise Refusal(says, debt_key(choice.account_id))
        what = f"Old debt moved from account {old.account.number} to {new.number}"
        concede(desk, db, Concession.TRANSFER, old.account.id, choice.cents, what, "New account")
        _move(db, office, old, new, choice.cents, f"{request_id}/debt/{choice.account_id}")
        desk.log(db, what, "New account", after=amount, account_id=new.id)
    for account_id, cents in owed.items():
        _leave(desk, db, load_file(db, account_id, with_intervals=False), new, cents)
    return sum(choice.cents for choice in choices if choice.moves)


def _leave(desk: Desk, db: Db, old: AccountFile, new: Account, cents: int) -> None:
    """A likeness may be chance, but not on the same customer's record or at the same address."""
    what = f"Old debt left on account {old.account.number}"
    desk.log(db, what, "New account", after=dollars(cents), account_id=new.id)
    if overdue := aging.past_due(old.entries, desk.today()) + written_off(old.entries):
        place = accounts.get(db, Premise, new.premise_id)
        is_certain = old.customer.id == new.customer_id or old.premise.address == place.address
        concede(desk, db, Concession.DEBT_LEFT, new.id, overdue, what, "New account", supervisor=is_certain)


def _move(db: Db, office: Office, old: AccountFile, new: Account, cents: int, request_id: str) -> None:
    """A write-off is first put back on the old account, so that it arrives with its age."""
    if recovery := recovery_entries(office, old.entries, f"{request_id}/recovery", -cents):
        post_to_accounts(db, office, recovery)
        old = load_file(db, old.account.id, with_intervals=False)
    post_to_accounts(db, office, transfer_entries(office, old, new, Book.RECEIVABLE, cents, request_id))
