"""A customer moves out, with a final bill; and a move-out is undone."""

from datetime import date

from msgspec.structs import replace

from edmond_desk.desk.accounts.move_controls import Leaving, concede_move_out
from edmond_desk.desk.accounts.tenancy import (
    address_of,
    is_owners_stay,
    landlord_of,
    latest_account,
    revert_to,
    tenant_in_the_way,
)
from edmond_desk.desk.bills.issue import records_for, store_issued
from edmond_desk.desk.core import requests
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.conflicts import refuse_if_changed
from edmond_desk.desk.core.loader import index_for_search, load_file, load_files, writing_account
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.requests import Request
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.corrections import cancellation, confirmation
from edmond_desk.desk.corrections.amendment import Amendment, CorrectedRecord
from edmond_desk.desk.cycle.readiness import hold_for
from edmond_desk.desk.money import adjustments
from edmond_desk.desk.money.cutoffs import settle_orders
from edmond_desk.desk.pricing.next_bill import usual_month
from edmond_desk.desk.pricing.whole_bill import draft_bill
from edmond_desk.desk.reads.account_reads import EnterReads, apply_reads
from edmond_desk.desk.reads.read_checks import refuse_future
from edmond_desk.ledger.postings import Book, Entry
from edmond_desk.metering.registers import is_series
from edmond_desk.store import accounts, bills, entries, runs
from edmond_desk.store.backends.database import Db
from edmond_desk.tariff import kinds
from edmond_desk.values import words
from edmond_desk.values.accounts import Account, Address
from edmond_desk.values.office.holds import Fix
from edmond_desk.values.period import Period, RevenueMonth
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

_EVERY_HOLD_MONTHS = 120


class MoveOut(Request, frozen=True):
    reads: EnterReads
    """Its date is the day of the move-out."""
    forwarding: Address
    transfer_to: int | None = None
    """Another of the customer's accounts, which takes the deposit and any banked credit."""
    pay_out_credit: bool = False


class MovedOut(Record, frozen=True):
    """The final bill, or why it has to wait."""

    bill_id: int | None
    held: str = ""
    reverted: str = ""
    """Says who has the service now, if it went to the owner."""


class UndoMoveOut(Request, frozen=True):
    account_id: int
    reason: str


class MoveOutUndone(Record, frozen=True):
    final_bill_canceled: bool


def other_accounts(db: Db, file: AccountFile) -> dict[int, AccountFile]:
    """The customer's other open accounts, by id."""
    files = load_files(db, accounts.ids_of_customer(db, file.customer.id), with_intervals=False)
    return {other.account.id: other for other in files if other.account.id != file.account.id and not other.account.end}


def _has_bank(office: Office, file: AccountFile) -> bool:
    option = office.tariff(file.first.assignment.generation)
    return bool(option and option.charge_of(kinds.CarriedCredit))


def closed_account(office: Office, file: AccountFile, day: date, target: AccountFile | None, pay_out: bool) -> Account:
    """Credit follows the customer where the new service can use it, unless the customer takes it as a payment."""
    if target and _has_bank(office, target) and (_has_bank(office, file) or file.first.bank) and not pay_out:
        return replace(file.account, end=day, credit_goes_to=target.account.id)
    return replace(file.account, end=day, credit_goes_to=None)


def check_move_out_day(office: Office, file: AccountFile, day: date) -> None:
    file.refuse_if_moved_out()
    billed_to = file.billed_to
    if file.lead.history or day != billed_to:  # An account that was opened ahead of time can still be called off.
        advice = "A move-out closes the account and issues its final bill at once, so enter it on that day."
        refuse_future(office, day, advice, "end")
    if day < billed_to and not file.lead.history:
        raise Refusal(f"Service starts on {words.day(billed_to)}. To close the account unused, enter that date.", "end")
    if day < billed_to:
        raise Refusal(
            f"The last billed read was on {words.day(billed_to)}, and a move-out cannot come before it. "
            "Cancel that bill first, under Cancel and Rebill.",
            "end",
        )
    if billed_to < day <= file.next_start:
        raise Refusal(f"Service stopped on {words.day(billed_to)}. Enter that date.", "end")
    if (waiting := min(file.waiting_days, default=day)) < day and not is_series(file.waiting_days):
        raise Refusal(f"A read of {words.day(waiting)} is waiting. Bill it first, or move out on that date.", "end")
    for service in file.services:
        _check_service(service, day)


def _check_service(service: ServiceFile, day: date) -> None:
    """Each meter may have been read on a day of its own."""
    if service.headers and day < service.billed_to:
        raise Refusal(
            f"The {words.lower(service.service.label)} service is billed to {words.day(service.billed_to)}, and a "
            "move-out cannot come before that. Enter that date or a later one, or cancel that bill first.",
            "end",
        )
    if not service.is_closed and service.last_exchange and day < service.last_exchange:
        exchanged = words.day(service.last_exchange)
        raise Refusal(f"A meter was exchanged on {exchanged}. Enter that date or a later one.", "end")
    if day == service.billed_to:
        service.refuse_if_estimated(day, "end")


def up_to(file: AccountFile, day: date) -> AccountFile:
    """The account as its final reads are checked. A read after the customer left stays, for the next tenant.

    Every service is given that day as its end, so that none waits for a later bill, and one with days left leads.
    """
    for service in file.services:
        reads = {key: read for key, read in service.reads.items() if read.day <= day}
        record = service.service
        if len(file.services) > 1 and not service.stops_alone and (service is not file.lead or day == file.billed_to):
            record = replace(record, end=day)
        file = file.with_service(replace(service, service=record, reads=reads))
    return file


def has_days_left(file: AccountFile, day: date) -> bool:
    return any(service.billed_to < min(day, service.end or day) for service in file.services)


def forwarded(file: AccountFile, address: Address, has_others: bool, target: AccountFile | None) -> AccountFile:
    """Where the customer has other accounts, the address is this one's alone."""
    if not has_others:
        return replace(
            file.with_account(replace(file.account, forwarding=None)), customer=file.customer.mailed_to(address)
        )
    if target and not address.street:
        address = target.customer.mailing_address if target.customer.street else address_of(target.premise)
    forwarding = address if address.street and address != file.customer.mailing_address else None
    return file.with_account(replace(file.account, forwarding=forwarding))


def deposit_transfer(office: Office, file: AccountFile, target: AccountFile | None, request_id: str) -> list[Entry]:
    if not (target and file.deposit):
        return []
    return adjustments.transfer_entries(
        office, file, target.account, Book.DEPOSITS, -file.deposit, f"{request_id}/moves"
    )


def move_out(desk: Desk, command: MoveOut) -> MovedOut:
    """The read, the date and the final bill, all or nothing. The bill may wait for a factor, but not for a read."""
    with writing_account(desk, command.reads.account_id, with_intervals=True) as (db, office, file):
        if done := requests.repeated(db, command, MovedOut):
            return done
        refuse_if_changed(db, file.account.id, command.reads.seen)
        return requests.remember(db, command, apply_move_out(desk, db, office, file, command))


def apply_move_out(
    desk: Desk, db: Db, office: Office, file: AccountFile, command: MoveOut, tenant_follows: bool = False
) -> MovedOut:
    """Service reverts to the owner unless the tenant follows in this very write, since one who is expected may not."""
    day, account_id = command.reads.read_on, file.account.id
    check_move_out_day(office, file, day)
    if command.reads.period_start not in (None, file.next_start):
        raise Refusal(f"This account was billed to {words.day(file.next_start)} while you had it open. Open it again.")
    _refuse_if_credit_awaited(db, file)
    if day == file.billed_to and (file.first.credit_arriving or file.first.bank_paid_out):
        raise Refusal("Credit has moved since the last bill, so one more bill is needed. Enter a later date.", "end")
    others = other_accounts(db, file)
    target = others.get(command.transfer_to or 0)
    if command.transfer_to and target is None:
        raise Refusal("That is not an open account of this customer. Choose one from the list.", "to")
    if has_days_left(file, day):
        reads = replace(command.reads, estimated=False, period_start=None)
        apply_reads(desk, db, office, up_to(file, day), reads)
    concede_move_out(desk, db, file, Leaving(day, target, tenant_follows))
    file = forwarded(file, command.forwarding, bool(others), target)
    accounts.save(db, file.customer)
    accounts.save(db, closed_account(office, file, day, target, command.pay_out_credit))
    entries.post(db, deposit_transfer(office, file, target, command.request_id))
    runs.release_holds(db, [(account_id, RevenueMonth.of(day).plus(_EVERY_HOLD_MONTHS))])
    outcomes = []
    if target:
        outcomes.append(f"Transferred to account {target.account.number}")
    if file.account.forwarding or file.customer.street:
        outcomes.append(f"Mail to {', '.join(file.mail_to[1:])}")
    desk.log(db, f"Moved out on {words.day(day)}", "Move", after="; ".join(outcomes), account_id=account_id)
    settle_orders(db, office, [account_id])
    index_for_search(db, file := load_file(db, account_id))
    moved = _final_bill(desk, db, office, file, day, command.request_id)
    owner = None if tenant_follows else landlord_of(db, file)
    if owner and (stay := revert_to(desk, db, office, owner, file, command.request_id)):
        return replace(moved, reverted=f"Service has reverted to the owner, {owner.name}, on account {stay.number}.")
    return moved


def _refuse_if_credit_awaited(db: Db, file: AccountFile) -> None:
    for source, target in accounts.credit_moves(db).items():
        if target == file.account.id and not (old := load_file(db, source, with_intervals=False)).is_closed:
            raise Refusal(f"Account {old.account.number} passes its credit to this one. Issue its final bill first.")


def _final_bill(desk: Desk, db: Db, office: Office, file: AccountFile, day: date, request_id: str) -> MovedOut:
    if (file.is_closed and file.headers) or any(part.headers and part.billed_to == day for part in file.services):
        what = f"Your service ended on {words.day(day)}, so your last bill is the final one."
        if not file.is_closed:  # Another meter was last read on an earlier day.
            what = f"Your service ended on {words.day(day)}. The use that was not yet billed is on one more bill."
        confirmation.rebill_accounts(desk, db, CorrectedRecord(what, "Moved out", Amendment([file.account.id], day)))
        file = load_file(db, file.account.id)
    if file.is_closed:
        return MovedOut(file.periods[-1].id if file.headers else None)
    try:
        issued, posted = records_for(office, file, draft_bill(office, file, day), bills.next_id(db), request_id)
    except Refusal as refusal:
        hold = hold_for(file.account.id, usual_month(office, file.lead, Period(file.next_start, day)), refusal)
        if hold.fix is Fix.READ and any(meter.registers for meter in file.meters_in_service):
            raise
        runs.put_holds(db, [hold])  # The customer has gone, whether or not the bill can be priced yet.
        return MovedOut(None, refusal.message)
    store_issued(db, issued, posted)
    return MovedOut(issued[0].header.id)


def undo_move_out(desk: Desk, command: UndoMoveOut) -> MoveOutUndone:
    """Cancels the final bill. The move-out's read then waits, like any other."""
    with writing_account(desk, command.account_id, supervisor_task="undo a move-out") as (db, office, file):
        if done := requests.repeated(db, command, MoveOutUndone):
            return done
        if (day := file.account.end) is None:
            raise Refusal("This account is open, so there is no move-out to undo.")
        _call_off_owners_stay(desk, db, file, command.reason)
        if tenant := tenant_in_the_way(db, file, day, file.account):
            since = words.day(tenant.start)
            raise Refusal(f"Account {tenant.number} has had this meter since {since}, so this account stays closed.")
        kept = file.account.forwarding if file.account.between_tenants else None
        has_final_bill = file.is_closed and bool(file.headers)
        if has_final_bill:
            cancellation.cancel_last(desk, db, office, file, command.reason, command.request_id)
        accounts.save(db, replace(file.account, end=None, credit_goes_to=None, forwarding=kept))
        runs.release_holds(db, [(file.account.id, RevenueMonth.of(day).plus(_EVERY_HOLD_MONTHS))])
        desk.log(db, f"Move-out of {words.day(day)} undone", command.reason, account_id=file.account.id)
        return requests.remember(db, command, MoveOutUndone(has_final_bill))


def _call_off_owners_stay(desk: Desk, db: Db, file: AccountFile, reason: str) -> None:
    """Until it is billed, the account that the move-out opened for the owner can be closed unused."""
    stay = latest_account(db, file.premise.id)
    if is_owners_stay(stay) and not load_file(db, stay.id, with_intervals=False).headers:
        accounts.save(db, replace(stay, end=stay.start))
        runs.release_holds(db, [(stay.id, RevenueMonth.of(stay.start).plus(_EVERY_HOLD_MONTHS))])
        desk.log(db, f"Closed unused, since account {file.account.number} was reopened", reason, account_id=stay.id)
