"""Cancels an account's last bill without a rebill, so that its reads wait to be billed again."""

from datetime import date

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.forms import Form
from edmond_desk.desk.core.loader import editing, load_file
from edmond_desk.desk.core.new_entries import cancellation_of
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.money.posting import post_to_accounts
from edmond_desk.ledger import late
from edmond_desk.ledger.postings import unreversed
from edmond_desk.store import bills
from edmond_desk.store.backends.database import Db
from edmond_desk.values.figures import dollars
from edmond_desk.values.refusal import Refusal


def cancel_last(desk: Desk, db: Db, office: Office, file: AccountFile, reason: str, request_id: str) -> None:
    """With any late charge on it, and the deposit that it applied."""
    last = file.periods[-1]
    if file.last_exchange or file.billed_to in file.breaks:
        raise Refusal("A meter exchange or a break in service follows this bill. Correct the bill instead.")
    now = {
        each.id: (each.multiplier, each.dials)
        for each in file.meters
        if (each.removed or date.max) > file.billed_to or file.account.end
    }
    if any(
        now.get(use.meter_id) != (use.multiplier, use.dials)
        for use in bills.get(db, last.id).page.registers
        if not use.part
    ):
        raise Refusal(
            "A meter has been changed since this bill, so it would not come out the same. Correct the bill instead."
        )
    if (target := file.account.credit_goes_to) and last.inputs.is_final:
        other = load_file(db, target, with_intervals=False)
        if other.bank_paid_out or file.account.number not in (moved.account for moved in other.credit_arriving):
            raise Refusal(
                f"Account {other.account.number} has since used this bill's credit. Correct the bill instead."
            )
    own = [header.id for header in file.headers if last.id in (header.id, header.part_of)]
    places = late.bill_places(file.entries)
    undone = [each for each in unreversed(file.entries) if places.get(each.bill_id) in {places[key] for key in own}]
    bills.release(db, own)
    post_to_accounts(db, office, [cancellation_of(office, each, request_id) for each in undone])
    what = f"Bill {last.number}, {last.inputs.month.label}, cancelled"
    desk.log(db, what, reason, before=dollars(last.total_cents), account_id=file.account.id)


def cancel_bill(desk: Desk, account_id: int, bill_id: int, form: Form, request_id: str) -> None:
    with editing(desk, account_id, form, deed="cancel a bill") as (db, office, file, reader):
        if not file.headers or file.periods[-1].id != bill_id:
            raise Refusal("That is no longer the account's last bill. Open the account again.")
        reason = reader.reason()
        reader.refuse_if_any()
        cancel_last(desk, db, office, file, reason, request_id)
