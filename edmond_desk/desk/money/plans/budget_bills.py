"""What budget billing asks on an account's bills, and what it would ask in the coming year."""

from collections import defaultdict
from collections.abc import Sequence

from msgspec.structs import replace

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.ledger.deferred import budget
from edmond_desk.ledger.deferred.budget import MONTHS, BudgetBill, MonthCharged
from edmond_desk.ledger.deferred.terms import BudgetPlan
from edmond_desk.ledger.issued import BillHeader, BillKind
from edmond_desk.ledger.postings import Book, Entry, EntryKind, unreversed
from edmond_desk.values.figures import dollars
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.record import Record


class BudgetMonth(Record, frozen=True):
    month: RevenueMonth
    charges_cents: int
    asked_cents: int
    deferred_cents: int
    """The deferred balance after it."""

    @property
    def cells(self) -> tuple[str, ...]:
        return self.month.label, *map(dollars, (self.charges_cents, self.asked_cents, self.deferred_cents))


def plan_of(file: AccountFile) -> BudgetPlan | None:
    """The final bill ends it."""
    return None if file.is_closed else budget.budget_of(file.entries)


def _imported_months(file: AccountFile) -> list[MonthCharged]:
    """Only those with an amount for each metered service, since a part of a bill would pull the mean down."""
    amounts: defaultdict[RevenueMonth, list[tuple[str, int | None]]] = defaultdict(list)
    for service in file.services:
        for old in service.old_bills:
            amounts[old.inputs.month].append((service.key, old.cents))
    metered = {service.key for service in file.services if service.meters and not service.stops_alone}
    months = []
    for month, parts in sorted(amounts.items()):
        known = {key for key, _ in parts} - {key for key, cents in parts if cents is None}
        if known and metered <= known:
            months.append(MonthCharged(month, sum(cents for _, cents in parts if cents is not None)))
    return months


def _bill_entries(file: AccountFile) -> dict[int | None, Entry]:
    return {entry.bill_id: entry for entry in file.entries if entry.kind == EntryKind.BILL}


def months_charged(file: AccountFile, before: BillHeader | None = None) -> list[MonthCharged]:
    """Oldest first."""
    joined, posted, months = budget.enrollment(file.entries), _bill_entries(file), _imported_months(file)
    for header in file.periods:
        if before and header.inputs.period.end >= before.inputs.period.end:
            break
        if header.kind == BillKind.BILL:
            entry = posted[header.id]
            asked = entry.asked if joined and entry.place > joined.id else None
            months.append(MonthCharged(header.inputs.month, header.total_cents, asked))
    return months


def budget_bill(file: AccountFile, bill: MonthCharged, is_final: bool, was: BillHeader | None) -> BudgetBill | None:
    """None where the bill has nothing to do with budget billing. `was` is the bill that it corrects."""
    if not any(entry.deferral for entry in file.entries):
        return None
    joined, plan = budget.enrollment(file.entries), budget.budget_of(file.entries)
    old = _bill_entries(file)[was.id] if was else None
    others = [entry for entry in unreversed(file.entries) if not old or entry.place != old.place]
    deferred = budget.deferred_balance(others)
    if is_final or not (plan or old):
        return BudgetBill(bill.cents + deferred, deferred, 0, settles=True) if plan or deferred else None
    if old and old.deferred_cents is None:
        return None
    if old and (plan is None or file.account.end):  # It is settled, or soon will be, so the difference is asked for.
        kept = old.deferred_cents or 0
        return BudgetBill(bill.cents - kept, deferred, deferred + kept)
    if old and joined and old.place < joined.id:  # The terms have changed since.
        return BudgetBill(old.asked, deferred, deferred + bill.cents - old.asked)
    assert plan
    before = budget.deferred_balance([entry for entry in others if entry.place < old.place]) if old else deferred
    asked = budget.ask(plan, months_charged(file, was), bill, before)
    return replace(asked, balance_cents=deferred + bill.cents - asked.asked_cents)


def changes_in_asking(file: AccountFile, rebills: Sequence[tuple[BillHeader, int, bool]]) -> dict[int, int]:
    """By place, how many cents more each bill will ask once it is rebilled for so many, and is final or not."""
    changes = {}
    for header, cents, is_final in rebills:
        old = _bill_entries(file)[header.id]
        bill = budget_bill(file, MonthCharged(header.inputs.month, cents), is_final, header)
        new = replace(old, postings={Book.RECEIVABLE: cents}, deferred_cents=bill and cents - bill.asked_cents)
        changes[old.place] = new.asked - old.asked
        file = replace(
            file,
            entries=[new if entry is old else entry for entry in file.entries],
            headers=[replace(past, total_cents=cents) if past.id == header.id else past for past in file.headers],
        )
    return changes


def usual_cents(file: AccountFile) -> int | None:
    """What a fixed amount starts at. None with no history."""
    charges = [month.cents for month in months_charged(file)]
    return budget.level_cents(charges, budget.deferred_balance(file.entries)) if charges else None


def quote(file: AccountFile, plan: BudgetPlan) -> list[BudgetMonth]:
    """The coming bills under that plan, if the last twelve came again."""
    past, deferred, quoted = months_charged(file), budget.deferred_balance(file.entries), []
    if plan != plan_of(file):
        past = [replace(month, asked_cents=None) for month in past]
    for last_year in past[-MONTHS:]:
        bill = MonthCharged(last_year.month.plus(MONTHS), last_year.cents)
        asked = budget.ask(plan, past, bill, deferred)
        past, deferred = [*past, replace(bill, asked_cents=asked.asked_cents)], asked.balance_cents
        quoted.append(BudgetMonth(bill.month, bill.cents, asked.asked_cents, deferred))
    return quoted


def months_on_plan(file: AccountFile) -> list[BudgetMonth]:
    """The bills that budget billing has asked for, oldest first."""
    month_of, deferred, months = {header.id: header.inputs.month for header in file.headers}, 0, []
    for entry in unreversed(file.entries):
        deferred += entry.deferred_cents or 0
        if entry.kind == EntryKind.BILL and entry.deferred_cents is not None and entry.bill_id:
            months.append(BudgetMonth(month_of[entry.bill_id], entry.cents(), entry.asked, deferred))
    return months
