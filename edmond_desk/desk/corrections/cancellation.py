"""Cancels an account's last bill without a rebill, so that its reads wait to be billed again."""

from datetime import date

from edmond_desk.desk.core import requests
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.conflicts import refuse_if_changed
from edmond_desk.desk.core.controls import concede
from edmond_desk.desk.core.loader import load_file, writing_account
from edmond_desk.desk.core.new_entries import cancellation_of
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.requests import Request
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.money.plans.budgets import settlement
from edmond_desk.desk.money.posting import post_to_accounts
from edmond_desk.ledger import late
from edmond_desk.ledger.deferred.budget import budget_of, deferred_balance
from edmond_desk.ledger.issued import BillHeader
from edmond_desk.ledger.postings import unreversed
from edmond_desk.store import bills
from edmond_desk.store.backends.database import Db
from edmond_desk.values.figures import dollars
from edmond_desk.values.office.concessions import Concession
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

_INSTEAD = "Correct the read or other detail that was wrong instead."


class CancelBill(Request, frozen=True):
    account_id: int
    bill_id: int
    reason: str
    seen: int | None = None


class BillCanceled(Record, frozen=True):
    number: str
    total_cents: int


def cancel_bill(desk: Desk, command: CancelBill) -> BillCanceled:
    with writing_account(desk, command.account_id, supervisor_task="cancel a bill") as (db, office, file):
        if done := requests.repeated(db, command, BillCanceled):
            return done
        refuse_if_changed(db, command.account_id, command.seen)
        if not file.headers or (last := file.periods[-1]).id != command.bill_id:
            raise Refusal("That is no longer the account's last bill. Close this form and start again.")
        cancel_last(desk, db, office, file, command.reason, command.request_id)
        return requests.remember(db, command, BillCanceled(last.number, last.total_cents))


def cancel_last(desk: Desk, db: Db, office: Office, file: AccountFile, reason: str, request_id: str) -> None:
    """With any late charge on it, and the deposit that it applied. Budget billing that has ended stays settled."""
    last = file.periods[-1]
    _refuse_if_built_on(db, file, last)
    bill_ids = [header.id for header in file.headers if last.id in (header.id, header.part_of)]
    places = late.bill_places(file.entries)
    canceled = {places[bill_id] for bill_id in bill_ids}
    undone = [entry for entry in unreversed(file.entries) if places.get(entry.bill_id) in canceled]
    bills.release(db, bill_ids)
    posted = [cancellation_of(office, entry, request_id) for entry in undone]
    if not budget_of(file.entries) and (deferred := deferred_balance([*file.entries, *posted])):
        posted.append(settlement(office, file.account.id, deferred, f"{request_id}/budget/{last.id}"))
    post_to_accounts(db, office, posted)
    what = f"Bill {last.number}, {last.inputs.month.label}, canceled"
    desk.log(db, what, reason, before=dollars(last.total_cents), account_id=file.account.id)
    concede(desk, db, Concession.BILL_CANCELED, file.account.id, last.total_cents, what, reason)


def _refuse_if_built_on(db: Db, file: AccountFile, last: BillHeader) -> None:
    services = [file.service(part.inputs.service) for part in last.by_service()]
    if any(service.last_exchange or service.billed_to in service.breaks for service in services):
        raise Refusal(f"A meter exchange or a break in service follows this bill, so it cannot be canceled. {_INSTEAD}")
    meters_now = {
        meter.id: (meter.multiplier, meter.dials)
        for service in services
        for meter in service.meters
        if (meter.removed or date.max) > service.billed_to or service.end
    }
    billed = (use for use in bills.get(db, last.id).page.registers if not use.part)
    if any(meters_now.get(use.meter_id) != (use.multiplier, use.dials) for use in billed):
        raise Refusal(f"A meter has been changed since this bill, so a new bill would not match it. {_INSTEAD}")
    if (target := file.account.credit_goes_to) and last.inputs.is_final:
        other = load_file(db, target, with_intervals=False).first
        if other.bank_paid_out or file.account.number not in (moved.account for moved in other.credit_arriving):
            raise Refusal(f"Account {other.account.number} has since used this bill's credit. {_INSTEAD}")
