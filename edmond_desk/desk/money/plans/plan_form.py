"""The forms that make and cancel a payment plan."""

from datetime import date
from functools import partial
from itertools import count

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.forms import REASON, Field, FieldKind, Form, Reader, Section
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.money.plans.payment_plans import (
    FIRST_DUE_WITHIN_MONTHS,
    CancelPaymentPlan,
    MakePaymentPlan,
    why_supervised,
)
from edmond_desk.desk.money.plans.rules import MOST_INSTALLMENTS
from edmond_desk.ledger import aging
from edmond_desk.ledger.deferred.installments import PlanStanding
from edmond_desk.ledger.postings import EntryKind
from edmond_desk.values import typed
from edmond_desk.values.figures import dollars, from_cents
from edmond_desk.values.period import DAY, add_months

_parse_count = partial(typed.parse_whole, least=1, most=MOST_INSTALLMENTS)
_SOONEST = 10 * DAY


def _with_next_bill(file: AccountFile, today: date) -> date:
    """When the next bill is likely to fall due, so that one payment a month keeps the plan."""
    due = (entry.due_on for entry in reversed(file.entries) if entry.kind == EntryKind.BILL and entry.due_on)
    last = next(due, today)
    coming = next(day for months in count(1) if (day := add_months(last, months)) >= today + _SOONEST)
    return min(coming, add_months(today, FIRST_DUE_WITHIN_MONTHS))


def plan_form(office: Office, file: AccountFile, new_charge_cents: int = 0) -> dict[str, str]:
    owed = sum(debt.cents for debt in aging.unpaid(file.entries, office.today))
    cents = min(aging.past_due(file.entries, office.today) + new_charge_cents, owed) or owed
    first_due = typed.date_text(_with_next_bill(file, office.today))
    return {"amount": f"{from_cents(cents):,f}" if cents else "", "count": "3", "first_due": first_due}


def plan_sections(office: Office, file: AccountFile, form: Form) -> list[Section]:
    owed = sum(debt.cents for debt in aging.unpaid(file.entries, office.today))
    unpaid = f"{dollars(owed)} is unpaid, and {dollars(aging.past_due(file.entries, office.today))} is past due."
    warning = why_supervised(office, file, Reader(form).value("count", _parse_count, 1))
    fields = (
        Field("amount", "Amount", FieldKind.MONEY, hint=f"{unpaid} Take any down payment first."),
        Field("count", "Installments", FieldKind.NUMBER, hint="One each month.", warning=warning),
        Field("first_due", "First one due", FieldKind.DATE, hint="Choose the day that bills are due, if you can."),
        Field("reason", "Note", hint="Optional. It is saved with the plan, along with your name."),
    )
    return [Section("New payment plan", fields)]


def read_plan(form: Form, account_id: int, request_id: str, for_new_charge: bool = False) -> MakePaymentPlan:
    reader = Reader(form)
    command = MakePaymentPlan(
        request_id,
        account_id,
        reader.cents("amount"),
        reader.value("count", _parse_count, 1),
        reader.value("first_due", typed.parse_date, date.min),
        reader.free_text("reason", "note", 200, required=False),
        for_new_charge,
    )
    reader.refuse_if_any()
    return command


def cancel_sections(plan: PlanStanding) -> list[Section]:
    says = (
        f"The {dollars(plan.left_cents)} that is left goes back to its original due dates, and the account returns to "
        "collections. To change a plan, cancel it and agree on a new one."
    )
    return [Section("Cancel the payment plan", (Field("says", says, FieldKind.NOTE), REASON))]


def read_cancellation(form: Form, account_id: int, plan: PlanStanding, request_id: str) -> CancelPaymentPlan:
    reader = Reader(form)
    command = CancelPaymentPlan(request_id, account_id, plan.entry.id, reader.reason())
    reader.refuse_if_any()
    return command
