"""The letter that gives a customer's last twelve months to the next utility."""

from collections.abc import Iterator, Sequence
from datetime import date

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.loader import files_of, writing_account
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.letters.writing import write_letter
from edmond_desk.desk.output import papers
from edmond_desk.ledger import aging, late
from edmond_desk.ledger.papers import Paper
from edmond_desk.ledger.postings import returned_payments
from edmond_desk.ledger.write_offs import written_off
from edmond_desk.rating.bill import Panel
from edmond_desk.store import accounts
from edmond_desk.store.backends.database import Db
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


def earlier_accounts(db: Db, file: AccountFile) -> list[AccountFile]:
    """Those that the customer had before this one and has left, since a record follows its customer on a transfer."""
    held = (account for account, *_ in accounts.heads(db, accounts.ids_of_customer(db, file.customer.id)))
    left = (old for old in held if old.end and not old.between_tenants and old.start < min(old.end, file.account.start))
    return list(files_of(db, [old.id for old in left]))


def payment_record(file: AccountFile, today: date, earlier: Sequence[AccountFile]) -> PaymentRecord:
    """The twelve months up to today, or for a closed account up to its final bill's due date."""
    account, files = file.account, [*earlier, file]
    outcomes = sorted(
        (bill for held in files for bill in late.paid_late(held.entries, today)), key=lambda bill: bill.day
    )
    last = min(max([account.end, *(bill.due_on or bill.day for bill in outcomes)]), today) if account.end else today
    year_ago = add_months(last, -_MONTHS) + DAY
    served = (held.account for held in files if held is file or year_ago <= (held.account.end or today))
    first = min(max(year_ago, min(min(held.first_day, held.imported_on or date.max) for held in served)), last)
    recent = [bill for bill in outcomes if (bill.due_on or bill.day) >= year_ago]
    returned = returned_payments([entry for held in files for entry in held.entries], year_ago)
    # One for no debt was not for nonpayment: it may be the last tenant's.
    cutoffs = (step for held in files for step in held.steps if step.kind == StepKind.DISCONNECT and step.cents > 0)
    months = {header.id: header.inputs.month for held in files for header in held.headers}

    def outcome(bill: late.BillPaid) -> str:
        if bill.due_on is None:
            return say("Nothing was due")
        return say("Not yet due") if bill.due_on >= today else say("Late") if bill.is_late else say("On time")

    return PaymentRecord(
        first,
        last,
        sum(bill.is_late for bill in recent),
        len(returned),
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


def _service_dates(file: AccountFile, earlier: Sequence[AccountFile]) -> Iterator[str]:
    first = file.account
    for old in sorted((left.account for left in earlier), key=lambda old: old.start, reverse=True):
        if old.end and add_months(old.end, 1) >= first.start:  # After a longer gap, the service began anew.
            first = old
    if not first.lacks_start:
        yield say("Service began on {day}.", day=words.day(first.start))
    if file.account.end:
        yield say("Service ended on {day}.", day=words.day(file.account.end))


def _owed(files: Sequence[AccountFile], today: date) -> Iterator[str]:
    if behind := sum(aging.past_due(file.entries, today) for file in files):
        yield say("{amount} is past due.", amount=dollars(behind))
    if lost := sum(written_off(file.entries) for file in files):
        yield say("{amount} was written off and is still unpaid.", amount=dollars(lost))
    if not (behind or lost):
        yield say("Nothing is past due.")


def reference_letter(office: Office, file: AccountFile, command: WriteReference, left: Sequence[AccountFile]) -> Paper:
    record, earlier = payment_record(file, office.today, left), ""
    if (
        any(held.account.imported_on for held in (*left, file))
        and record.first_day > add_months(record.last_day, -_MONTHS) + DAY
    ):
        earlier = say(
            "Payments before {day} were kept in an earlier billing system, and are not counted here.",
            day=words.day(record.first_day),
        )
    fields = {
        "names": words.series(file.customer.names),
        "addressee": command.addressee or say("whom it may concern"),
        "requested_by": command.requested_by,
        "service_dates": joined(_service_dates(file, left)),
        "first_day": words.day(record.first_day),
        "last_day": words.day(record.last_day),
        "late_payments": counted("{count} late payment", "{count} late payments", record.late_payments),
        "returned_payments": counted("{count} returned check", "{count} returned checks", record.returned_payments),
        "cutoffs": counted("{count} cutoff for nonpayment", "{count} cutoffs for nonpayment", record.cutoffs),
        "balance": joined(_owed([*left, file], office.today)),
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
        paper = reference_letter(office, file, command, earlier_accounts(db, file))
        return ReferenceWritten(papers.keep(desk, db, file.account.id, paper, f"Asked for by {command.requested_by}"))
