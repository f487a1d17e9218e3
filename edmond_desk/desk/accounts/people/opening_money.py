"""The deposit, the connect fee and any old debt, all settled in the write that opens the account."""

from edmond_desk.desk.accounts.people.old_debts import DebtChoice, apply_debt_choices
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.money.cashiering.counter_payment import (
    AccountShare,
    TakeCounterPayment,
    Tendered,
    apply_counter_payment,
)
from edmond_desk.desk.money.fees import concede_skipped_fee, fee_entries
from edmond_desk.desk.money.payments import Toward
from edmond_desk.desk.money.posting import post_to_accounts
from edmond_desk.ledger.postings import balance
from edmond_desk.ledger.tender import Tender
from edmond_desk.store.backends.database import Db
from edmond_desk.values.accounts import Account
from edmond_desk.values.office.utility import FeeUse
from edmond_desk.values.record import Record


class OpeningMoney(Record, frozen=True):
    deposit_cents: int = 0
    fee_id: int | None = None
    pays_fee: bool = True
    """Otherwise it waits for the first bill."""
    tender: Tender = Tender.CASH
    reference: str = ""
    handed_cents: int | None = None
    """The cash that was received, for the change."""
    debts: tuple[DebtChoice, ...] = ()


def apply_opening_money(
    desk: Desk, db: Db, office: Office, account: Account, money: OpeningMoney | None, request_id: str
) -> int | None:
    """Returns the id of the receipt's entry, if anything was paid."""
    if money is None:
        apply_debt_choices(desk, db, office, account, (), request_id)
        return None
    fees = fee_entries(db, office, account.id, money.fee_id, f"{request_id}/fee", FeeUse.CONNECT)
    concede_skipped_fee(desk, db, account.id, FeeUse.CONNECT, fees, "New account")
    post_to_accounts(db, office, fees)
    paid = {Toward.DEPOSIT: money.deposit_cents, Toward.BALANCE: balance(fees) if money.pays_fee else 0}
    entry_id = None
    if shares := tuple(AccountShare(account.id, cents, toward) for toward, cents in paid.items() if cents):
        cents = money.handed_cents if money.tender is Tender.CASH else sum(paid.values())
        tenders = (Tendered(money.tender, cents, money.reference),)
        payment = TakeCounterPayment(f"{request_id}/paid", shares, tenders, office.today, confirmed=True)
        entry_id = apply_counter_payment(desk, db, payment).entry_id
    # Last, so that the payment goes to the fee and not to an older debt.
    apply_debt_choices(desk, db, office, account, money.debts, request_id)
    return entry_id
