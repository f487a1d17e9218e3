"""The deposit, the connect fee and any old debt, all settled in the write that opens the account."""

from edmond_desk.desk.accounts.people.old_debts import DebtChoice, apply_debt_choices
from edmond_desk.desk.core.controls import concede
from edmond_desk.desk.core.loader import load_file
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.money.fees import fee_entries
from edmond_desk.desk.money.payments import TakePayment, Toward, apply_payments
from edmond_desk.desk.money.posting import post_to_accounts
from edmond_desk.ledger.tender import Tender
from edmond_desk.store import office_records
from edmond_desk.store.backends.database import Db
from edmond_desk.values.accounts import Account
from edmond_desk.values.concessions import Concession
from edmond_desk.values.figures import to_cents
from edmond_desk.values.record import Record
from edmond_desk.values.utility import FeeUse


class OpeningMoney(Record, frozen=True):
    deposit_cents: int = 0
    fee_id: int | None = None
    pays_fee: bool = True
    """Otherwise it waits for the first bill."""
    tender: Tender = Tender.CASH
    reference: str = ""
    debts: tuple[DebtChoice, ...] = ()


def apply_opening_money(
    desk: Desk, db: Db, office: Office, account: Account, money: OpeningMoney | None, request_id: str
) -> int | None:
    """Returns the id of the receipt's entry, if anything was paid."""
    if money is None:
        return None
    fees = fee_entries(db, office, account.id, money.fee_id, f"{request_id}/fee", FeeUse.CONNECT)
    usual = (fee for fee in office_records.fees(db) if fee.use == FeeUse.CONNECT and not fee.retired)
    if not fees and (skipped := next(usual, None)):
        concede(desk, db, Concession.FEE_SKIPPED, account.id, to_cents(skipped.amount), skipped.label, "New account")
    post_to_accounts(db, office, fees)
    paid = {Toward.DEPOSIT: money.deposit_cents, Toward.BALANCE: fees[0].cents() if fees and money.pays_fee else 0}
    file = load_file(db, account.id, with_intervals=False)
    payments = [
        TakePayment(
            f"{request_id}/{toward}", account.id, cents, money.tender, office.today, toward, money.reference, True
        )
        for toward, cents in paid.items()
        if cents
    ]
    taken = apply_payments(db, office, [(file, payment) for payment in payments])
    apply_debt_choices(desk, db, office, account, money.debts, request_id)
    return taken[0].entry_id if taken else None
