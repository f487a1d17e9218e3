"""The letter that gives a customer's last twelve months to the next utility."""

from collections.abc import Iterator
from datetime import date

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.loader import writing_account
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.letters.writing import write_letter
from edmond_desk.desk.output import papers
from edmond_desk.ledger import aging, late
from edmond_desk.ledger.papers import Paper
from edmond_desk.ledger.postings import EntryKind
from edmond_desk.ledger.write_offs import written_off
from edmond_desk.rating.bill import Panel
from edmond_desk.values import words
from edmond_desk.values.accounts import StepKind
from edmond_desk.values.figures import dollars
from edmond_desk.values.messages import counted, joined, say
from edmond_desk.values.period import DAY, add_months
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

_MONTHS = 12


class WriteReference(Record, frozen=True):
    account_id: int
    requested_by: str
    """The customer, or another person on the account."""
    addressee: str = ""


class ReferenceWritten(Record, frozen=True):
    paper_id: int


class PaymentRecord(Record, frozen=True):
    """Over the days that this desk has records for. `bills` has the month, amount, due date and outcome of each."""

    first_day: date
    last_day: date
    late_payments: int
    returned_payments: int
    cutoffs: int
    bills: tuple[tuple[str, ...], ...]


def payment_record(file: AccountFile, today: date) -> PaymentRecord:
    """The twelve months up to today, or for a closed account up to its final bill's due date."""
    account, outcomes = file.account, late.paid_late(file.entries, today)
    last = min(max([account.end, *(bill.due_on or bill.day for bill in outcomes)]), today) if account.end else today
    year_ago = add_months(last, -_MONTHS) + DAY
    first = min(max(year_ago, min(account.first_day, account.imported_on or date.max)), last)
    recent = [bill for bill in outcomes if (bill.due_on or bill.day) >= year_ago]
    returned = (entry for entry in file.entries if entry.kind == EntryKind.RETURNED)
    # One for no debt was not for nonpayment: it may be the last tenant's.
    cutoffs = (step for step in file.steps if step.kind == StepKind.DISCONNECT and step.cents > 0)
    months = {header.id: header.inputs.month for header in file.headers}

    def outcome(bill: late.BillPaid) -> str:
        if bill.due_on is None:
            return say("Nothing was due")
        return say("Not yet due") if bill.due_on >= today else say("Late") if bill.is_late else say("On time")

    return PaymentRecord(
        first,
        last,
        sum(bill.is_late for bill in recent),
        sum(entry.day >= year_ago for entry in returned),
        sum(step.day >= year_ago for step in cutoffs),
        tuple(
            (
                months[bill.bill_id].label,
                dollars(bill.cents),
                words.day(bill.due_on) if bill.due_on else "",
                outcome(bill),
            )
            for bill in recent
            if bill.bill_id in months
        ),
    )


def _service_dates(file: AccountFile) -> Iterator[str]:
    if not file.account.lacks_start:
        yield say("Service began on {day}.", day=words.day(file.account.start))
    if file.account.end:
        yield say("Service ended on {day}.", day=words.day(file.account.end))


def _owed(file: AccountFile, today: date) -> Iterator[str]:
    if behind := aging.past_due(file.entries, today):
        yield say("{amount} is past due.", amount=dollars(behind))
    if lost := written_off(file.entries):
        yield say("{amount} was written off and is still unpaid.", amount=dollars(lost))
    if not (behind or lost):
        yield say("Nothing is past due.")


def reference_letter(office: Office, file: AccountFile, command: WriteReference) -> Paper:
    record, earlier = payment_record(file, office.today), ""
    if file.account.imported_on and record.first_day > add_months(record.last_day, -_MONTHS) + DAY:
        earlier = say(
            "Payments before {day} were kept in an earlier billing system, and are not counted here.",
            day=words.day(record.first_day),
        )
    fields = {
        "names": words.series(file.customer.names),
        "addressee": command.addressee or say("whom it may concern"),
        "requested_by": command.requested_by,
        "service_dates": joined(_service_dates(file)),
        "first_day": words.day(record.first_day),
        "last_day": words.day(record.last_day),
        "late_payments": counted("{count} late payment", "{count} late payments", record.late_payments),
        "returned_payments": counted("{count} returned check", "{count} returned checks", record.returned_payments),
        "cutoffs": counted("{count} cutoff for nonpayment", "{count} cutoffs for nonpayment", record.cutoffs),
        "balance": joined(_owed(file, office.today)),
        "earlier_records": earlier,
    }
    headings = (say("Month"), say("Billed"), say("Due date"), say("Payment"))
    panels = (Panel(say("Bills"), record.bills, headings),) if record.bills else ()
    return write_letter(office, file, "credit_reference", fields, panels=panels)


def write_reference(desk: Desk, command: WriteReference) -> ReferenceWritten:
    """It is kept on the account, with who asked for it."""
    with writing_account(desk, command.account_id) as (db, office, file):
        if command.requested_by not in file.customer.names:
            says = "Only someone on the account can ask for its reference. Add the person under Edit Account first."
            raise Refusal(says, "requested_by")
        paper = reference_letter(office, file, command)
        return ReferenceWritten(papers.keep(desk, db, file.account.id, paper, f"Asked for by {command.requested_by}"))
