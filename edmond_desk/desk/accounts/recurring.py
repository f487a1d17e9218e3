"""An account's recurring charges, such as for a security light. A new price is a new charge."""

from datetime import date

from msgspec.structs import replace

from edmond_desk.desk.accounts.notes import ends_too_soon
from edmond_desk.desk.core.controls import concede
from edmond_desk.desk.core.loader import writing_account
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.core.session import Desk
from edmond_desk.store import accounts
from edmond_desk.store.backends.database import Db
from edmond_desk.values import words
from edmond_desk.values.accounts import RecurringCharge
from edmond_desk.values.figures import from_cents, money, to_cents
from edmond_desk.values.office.concessions import Concession
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal


class AddRecurringCharge(Record, frozen=True):
    account_id: int
    label: str
    monthly_cents: int
    taxable: bool
    start: date
    end: date | None
    reason: str


class SetRecurringEnd(Record, frozen=True):
    charge: RecurringCharge
    """As the clerk saw it."""
    end: date | None
    reason: str


def add_recurring_charge(desk: Desk, command: AddRecurringCharge) -> RecurringCharge:
    with writing_account(desk, command.account_id) as (db, _, account):
        file = account.lead
        _refuse_if_billed(file, command.start, "start")
        amount = from_cents(command.monthly_cents)
        charge = RecurringCharge(
            file.account.id, command.label, amount, command.taxable, command.start, command.end, service=file.key
        )
        return _save(desk, db, file, charge, command.reason, "")


def set_recurring_end(desk: Desk, command: SetRecurringEnd) -> RecurringCharge:
    with writing_account(desk, command.charge.account_id) as (db, _, account):
        file = account.service(command.charge.service)
        old = accounts.get(db, RecurringCharge, command.charge.id)
        if old.end and old.end < file.billed_to:
            billed = f"The account is billed to {words.day(file.billed_to)}."
            raise Refusal(f"{billed} This charge ended before that, so add a new one.", "end")
        charge = replace(old, end=command.end, version=command.charge.version)
        saved = _save(desk, db, file, charge, command.reason, words.dates(old.start, old.end))
        if charge.end and charge.end < (old.end or date.max):
            detail = f"{charge.label} ends on {words.day(charge.end)}. The cost is for each month"
            cents, days_back = to_cents(charge.amount), (desk.today() - charge.end).days
            concede(desk, db, Concession.CHARGE_ENDED, file.account.id, cents, detail, command.reason, size=days_back)
        return saved


def _refuse_if_billed(file: ServiceFile, day: date | None, key: str) -> None:
    if day and day < file.billed_to:
        raise Refusal(
            f"The account is billed to {words.day(file.billed_to)}. Choose that date or a later one, "
            "and post an adjustment for the past.",
            key,
        )


def _save(desk: Desk, db: Db, file: ServiceFile, charge: RecurringCharge, reason: str, before: str) -> RecurringCharge:
    file.refuse_if_ended()
    _refuse_if_billed(file, charge.end, "end")
    if charge.end and charge.end < charge.start:
        raise ends_too_soon(charge.start)
    what = f"Recurring charge: {charge.label}, {money(charge.amount)} a month"
    desk.log(db, what, reason, before, words.dates(charge.start, charge.end), file.account.id)
    return accounts.save(db, charge)
