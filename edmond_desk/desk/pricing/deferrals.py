"""What budget billing and a payment plan make of a bill, and how the bill says so."""

from collections.abc import Iterator, Sequence

from edmond_desk.ledger.deferred.budget import BudgetBill, deferred_balance
from edmond_desk.ledger.deferred.installments import PlanBill
from edmond_desk.ledger.postings import Entry, EntryKind
from edmond_desk.values import words
from edmond_desk.values.figures import dollars
from edmond_desk.values.messages import counted, joined, say


def deferral_banners(
    charges_cents: int, budget: BudgetBill | None, plan: PlanBill | None, since: Sequence[Entry]
) -> Iterator[tuple[str, str]]:
    """`since` are the entries after the last bill."""
    if ended := [entry for entry in since if entry.kind == EntryKind.BUDGET and entry.deferred_cents]:
        yield say("BUDGET BILLING"), joined((say("Budget billing has ended."), *_settled(-deferred_balance(ended))))
    if budget and budget.settles:
        yield (
            say("BUDGET BILLING"),
            joined((say("Budget billing ends with this bill."), *_settled(budget.before_cents))),
        )
    elif budget:
        yield say("BUDGET BILLING"), joined(_leveled(charges_cents, budget))
    if plan:
        yield say("PAYMENT PLAN"), joined(_installments(plan))


def _settled(deferred_cents: int) -> Iterator[str]:
    amount = dollars(abs(deferred_cents))
    if deferred_cents > 0:
        yield say("Your deferred balance of {amount} is now due.", amount=amount)
    elif deferred_cents:
        yield say("The {amount} that you were billed ahead is credited.", amount=amount)


def _leveled(charges_cents: int, budget: BudgetBill) -> Iterator[str]:
    yield say(
        "Your actual charges are {charges}, and your budget amount is {asked}.",
        charges=dollars(charges_cents),
        asked=dollars(budget.asked_cents),
    )
    if budget.averaged:
        yield counted(
            "It is this bill's charges, adjusted by one twelfth of your earlier deferred balance of {before}.",
            "It is the average of your last {count} bills, adjusted by one twelfth of your earlier deferred balance "
            "of {before}.",
            len(budget.averaged),
            before=dollars(budget.before_cents),
        )
    amount = dollars(abs(budget.balance_cents))
    if budget.balance_cents < 0:
        yield say("Your deferred balance is now a credit of {amount}, held for later bills.", amount=amount)
    else:
        yield say("Your deferred balance is now {amount}, which is not due yet.", amount=amount)


def _installments(plan: PlanBill) -> Iterator[str]:
    for due in plan.asked:
        yield say(
            "The amount due includes {amount} for installment {number} of {total}, due {day}.",
            amount=dollars(due.cents),
            number=due.number,
            total=plan.count,
            day=words.day(due.due_on),
        )
    if plan.later:
        yield say(
            "{left} of your plan is not due yet. The next {amount} of it is due {day}.",
            left=dollars(sum(due.cents for due in plan.later)),
            amount=dollars(plan.later[0].cents),
            day=words.day(plan.later[0].due_on),
        )
