"""Payment plans. How one stands is worked out from the standing entries and their days, and is never stored."""

from bisect import insort
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from enum import StrEnum
from operator import itemgetter

from msgspec.structs import replace

from edmond_desk.ledger.debts import Debt, by_age, debts_of
from edmond_desk.ledger.deferred.terms import Installment, PaymentPlan
from edmond_desk.ledger.postings import Entry, EntryKind, unreversed
from edmond_desk.values.period import DAY, add_months
from edmond_desk.values.record import Record


class PlanStatus(StrEnum):
    KEPT = "kept"
    PAID = "paid"
    BROKEN = "broken"
    CANCELED = "canceled"


class PlanStanding(Record, frozen=True):
    entry: Entry
    terms: PaymentPlan
    status: PlanStatus
    ended_on: date | None
    installments: tuple[Installment, ...]
    """As signed, unless the debt has since been corrected downward."""
    unpaid: tuple[Debt, ...]
    """All that the account has not paid, oldest first, as it stands or as it stood when the plan ended."""

    def left_of(self, installment: Installment) -> int:
        return sum(debt.cents for debt in self.unpaid if debt.installment == installment.number)

    @property
    def pay_by(self) -> date:
        """The last day of grace for the oldest of what is unpaid."""
        return _last_day_of_grace(self.unpaid, self.entry.day, self.terms)

    @property
    def left_cents(self) -> int:
        return sum(debt.cents for debt in self.unpaid if debt.installment)


class PlanBill(Record, frozen=True):
    """What is unpaid of a plan's `count` installments as a bill is issued: those that it asks for, and the rest."""

    count: int
    asked: tuple[Installment, ...]
    later: tuple[Installment, ...]


def _last_day_of_grace(unpaid: Sequence[Debt], start: date, terms: PaymentPlan) -> date:
    return min(max(debt.due_on, debt.charge.day, start) for debt in unpaid) + DAY * terms.grace_days


def split(cents: int, count: int, first_due: date) -> tuple[Installment, ...]:
    """A month apart. The odd cents go one each to the first."""
    share, odd = divmod(cents, count)
    return tuple(Installment(index + 1, add_months(first_due, index), share + (index < odd)) for index in range(count))


def asks_through(issued_on: date, due_on: date) -> date:
    """A bill asks for each installment that falls due before the next bill could."""
    return max(due_on, add_months(issued_on, 1))


def last_plan(entries: Sequence[Entry], today: date) -> PlanStanding | None:
    begun = _begun(entries)
    return _follow(entries, *begun[-1], today) if begun else None


def kept_plan(entries: Sequence[Entry], today: date) -> PlanStanding | None:
    plan = last_plan(entries, today)
    return plan if plan and plan.status is PlanStatus.KEPT else None


def plan_bill(entries: Sequence[Entry], today: date) -> PlanBill | None:
    """None unless a plan is being kept. An installment is asked for once a bill has named it or its day has come."""
    if (plan := kept_plan(entries, today)) is None:
        return None
    asked, later = list[Installment](), list[Installment]()
    for debt in plan.unpaid:
        if debt.installment:
            due = Installment(debt.installment, debt.due_on, debt.cents)
            (asked if debt.announced_by or debt.due_on <= today else later).append(due)
    return PlanBill(len(plan.installments), tuple(asked), tuple(later))


def deferred_past(
    entries: Sequence[Entry], due_on: date, charged_on: date, charge_place: int | None, corrected: Mapping[int, int]
) -> int:
    """What a plan spares from the late charge on a bill that is due on that day.

    A plan made after the due date spares a charge that has not been posted yet, as a credit would.
    """
    for entry, terms in reversed(_begun(entries)):
        if entry.day <= due_on:
            plan = _follow(entries, entry, terms, due_on, corrected, through=due_on)
            later = (debt.cents for debt in plan.unpaid if debt.installment and debt.due_on > due_on)
            return sum(later) if plan.status is PlanStatus.KEPT else 0
        if charge_place is not None and charge_place <= entry.id:
            continue
        plan = _follow(entries, entry, terms, charged_on, corrected, through=charged_on)
        if plan.status in (PlanStatus.KEPT, PlanStatus.PAID):
            return sum(installment.cents for installment in plan.installments)
    return 0


def _begun(entries: Sequence[Entry]) -> list[tuple[Entry, PaymentPlan]]:
    return [(entry, entry.deferral) for entry in entries if isinstance(entry.deferral, PaymentPlan)]


def _canceled_on(entries: Sequence[Entry], plan: Entry) -> date:
    """By the next entry about a plan, which either cancels this one or begins another."""
    return next((entry.day for entry in entries if entry.kind == EntryKind.PLAN and entry.id > plan.id), date.max)


def _is_taken_off(entries: Sequence[Entry], plan: Entry, day: date) -> bool:
    """Whether debt was written off or moved to another account on that day, which pays nothing."""
    later = (entry for entry in unreversed(entries) if entry.id > plan.id and entry.day == day)
    return any(entry.kind in (EntryKind.WRITE_OFF, EntryKind.TRANSFER) and entry.asked < 0 for entry in later)


def _movements(entries: Sequence[Entry], corrected: Mapping[int, int]) -> Iterator[tuple[date, Debt | int]]:
    """Each debt, and then the cents of each payment or credit, with its day."""
    yield from ((debt.charge.day, debt) for debt in debts_of(entries, corrected))
    for entry in unreversed(entries):
        if (cents := corrected.get(entry.place, entry.asked)) < 0:
            # A draft has the day that its bill named, so that the utility's delay breaks no plan.
            promised_on = entry.due_on if entry.kind == EntryKind.PAYMENT else None
            yield min(entry.day, promised_on or entry.day), -cents


def _pay(unpaid: list[Debt], cents: int) -> int:
    """The oldest first. Returns what is left over."""
    while unpaid and cents:
        paid = min(unpaid[0].cents, cents)
        unpaid[:1] = [replace(unpaid[0], cents=unpaid[0].cents - paid)] if paid < unpaid[0].cents else []
        cents -= paid
    return cents


def _take_over(unpaid: list[Debt], terms: PaymentPlan) -> tuple[Installment, ...]:
    """Takes the plan's debt out of `unpaid`. If there is less than was signed for, the last installments shrink."""
    covered = [debt for debt in unpaid if debt.charge.place in terms.covers]
    left = terms.cents - _pay(covered, terms.cents)
    unpaid[:] = sorted([*covered, *(debt for debt in unpaid if debt.charge.place not in terms.covers)], key=by_age)
    installments = []
    for signed in terms.installments:
        if cents := min(signed.cents, left):
            installments.append(replace(signed, cents=cents))
            left -= cents
    return tuple(installments)


def _as_debts(entries: Sequence[Entry], plan: Entry, installments: Sequence[Installment]) -> Iterator[Debt]:
    standing = {entry.place for entry in unreversed(entries) if entry.kind == EntryKind.BILL}
    bills = [
        entry for entry in entries if entry.kind == EntryKind.BILL and entry.id > plan.id and entry.place in standing
    ]
    for due in installments:
        asking = (bill for bill in bills if bill.due_on and due.due_on <= asks_through(bill.day, bill.due_on))
        yield Debt(due.due_on, due.cents, plan, next(asking, None), due.number)


def _follow(
    entries: Sequence[Entry],
    entry: Entry,
    terms: PaymentPlan,
    today: date,
    corrected: Mapping[int, int] = {},
    through: date = date.max,
) -> PlanStanding:
    """Day by day, since money that was paid ahead stays with the installments when the next bill comes."""
    start, canceled_on = entry.day, _canceled_on(entries, entry)
    unpaid, credit, later = list[Debt](), 0, list[tuple[date, Debt | int]]()
    for day, movement in _movements(entries, corrected):
        if isinstance(movement, Debt) and day <= start:
            insort(unpaid, movement, key=by_age)
        elif isinstance(movement, int) and day < start:
            credit += movement
        elif day <= min(through, canceled_on):
            later.append((day, movement))
    _pay(unpaid, credit)
    installments = _take_over(unpaid, terms)
    for debt in _as_debts(entries, entry, installments):
        insort(unpaid, debt, key=by_age)

    def standing(status: PlanStatus, ended_on: date | None) -> PlanStanding:
        return PlanStanding(entry, terms, status, ended_on, installments, tuple(unpaid))

    def breaks_on() -> date:
        return _last_day_of_grace(unpaid, start, terms) + DAY

    if not installments:
        return standing(PlanStatus.PAID, start)
    for day, movement in sorted(later, key=itemgetter(0)):
        if breaks_on() <= min(day, today):
            break
        if isinstance(movement, Debt):
            insort(unpaid, movement, key=by_age)
        else:
            _pay(unpaid, movement)
        if not any(debt.installment for debt in unpaid):
            return standing(PlanStatus.CANCELED if _is_taken_off(entries, entry, day) else PlanStatus.PAID, day)
    if breaks_on() <= min(today, canceled_on):
        return standing(PlanStatus.BROKEN, breaks_on())
    if canceled_on <= today:
        return standing(PlanStatus.CANCELED, canceled_on)
    return standing(PlanStatus.KEPT, None)
