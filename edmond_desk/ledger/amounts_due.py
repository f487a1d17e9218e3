"""What a bill asks for, and by when. Its own due date never appears to cover an older debt."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from edmond_desk.ledger import aging
from edmond_desk.ledger.deferred.terms import Installment
from edmond_desk.ledger.issued import OlderDebt, Page
from edmond_desk.ledger.postings import Entry
from edmond_desk.values import words
from edmond_desk.values.figures import ZERO, dollars, from_cents, money
from edmond_desk.values.messages import joined, say
from edmond_desk.values.record import Record

_NO_OLDER_DEBT = OlderDebt(ZERO, ZERO, None, None)


class AmountDue(Record, frozen=True):
    label: str
    amount: Decimal
    is_past_due: bool = False


def older_debt(entries: Sequence[Entry], issued_on: date, due_on: date, disconnect_on: date | None) -> OlderDebt | None:
    """`entries` are the account's once the new bill is posted."""
    unpaid = aging.unpaid(entries, issued_on)
    overdue = [debt for debt in unpaid if debt.due_on < issued_on]
    sooner = [debt for debt in unpaid if issued_on <= debt.due_on < due_on and not debt.installment]
    # Collections wait for the first bill's due date, but that bill must not appear to grant the time.
    brought = aging.undated_opening([debt for debt in unpaid if debt.due_on >= due_on])
    if not (overdue or sooner or brought):
        return None
    return OlderDebt(
        past_due=from_cents(sum(debt.cents for debt in overdue)),
        due_sooner=from_cents(sum(debt.cents for debt in sooner)),
        sooner_on=sooner[0].due_on if sooner else None,
        disconnect_on=disconnect_on if overdue else None,
        brought_forward=from_cents(brought),
    )


def is_paid_by_draft(page: Page) -> bool:
    """Whether the bill may say "Do not pay": the draft covers all of it, and comes in time for all of it."""
    draft = page.bank_draft
    if draft is None or draft.amount != page.summary.amount_due or (page.older_debt and page.older_debt.past_due):
        return False
    return all(due.due_on > draft.day for due in _installments_apart(page))


def bank_draft_notice(page: Page) -> str:
    """The written notice that a debit of a varying amount needs."""
    if (draft := page.bank_draft) is None:
        return ""
    figures = {"amount": money(draft.amount), "day": words.month_and_day(draft.day)}
    source = say("It comes from your bank account ending in {digits}.", digits=draft.last_four)
    if is_paid_by_draft(page):
        sooner = say("Any part that an earlier bill announced may be drafted sooner.") if page.older_debt else ""
        return joined((say("Do not pay. {amount} will be drafted on {day}.", **figures), source, sooner))
    if rest := page.summary.amount_due - draft.amount:
        to_pay = say("That is the limit that you set, so please pay the other {amount}.", amount=money(rest))
    else:
        to_pay = say("What you pay before we send the draft to the bank is taken off it.")
    return joined((say("{amount} will be drafted on {day}.", **figures), source, to_pay))


def amounts_due(page: Page) -> list[AmountDue]:
    """The parts of the amount due, the most pressing first. Empty where the bill's due date covers all of it."""
    older, apart = page.older_debt or _NO_OLDER_DEBT, _installments_apart(page)
    if page.due_on is None or not (page.older_debt or apart) or is_paid_by_draft(page):
        return []
    parts = [AmountDue(say("Past due, pay now"), older.past_due, is_past_due=True)]
    parts.append(AmountDue(say("From an earlier bill"), older.brought_forward))
    dated = [(due.due_on, from_cents(due.cents)) for due in apart]
    dated += [(older.sooner_on or page.due_on, older.due_sooner), (page.due_on, _newly_due(page, older))]
    parts += (AmountDue(say("Due {day}", day=words.day(day)), amount) for day, amount in sorted(dated))
    return [part for part in parts if part.amount]


def _installments_apart(page: Page) -> list[Installment]:
    """Those that the bill asks for by a day other than its own due date, and that are not past due."""
    asked = page.plan.asked if page.plan else ()
    return [due for due in asked if page.issued_on <= due.due_on != page.due_on]


def summary_rows(page: Page, charges: str) -> list[tuple[str, Decimal]]:
    """What adds up to the amount due. `charges` is the label of the bill's own."""
    summary = page.summary
    rows: list[tuple[str, Decimal]] = [
        (say("Previous balance"), summary.previous),
        (say("Payments"), summary.payments),
        (say("Adjustments"), summary.adjustments),
        (charges, page.bill.total),
    ]
    if summary.deferred:
        rows.append((say("Deferred") if summary.deferred < 0 else say("Held for later bills"), summary.deferred))
    return rows


def due_rows(balance_cents: int, deferred_cents: int) -> tuple[tuple[str, str], ...]:
    """For a receipt or a statement. Under budget billing or a payment plan, the balance is not what is due."""
    due = balance_cents - deferred_cents
    return (
        (say("Account balance"), dollars(balance_cents)),
        (say("Deferred, not due yet") if deferred_cents > 0 else say("Held for later bills"), dollars(-deferred_cents)),
        (say("Credit toward your next bill") if due < 0 else say("Amount due"), dollars(abs(due))),
    )


def older_debt_notice(page: Page) -> str:
    older = page.older_debt
    if older is None or page.due_on is None or is_paid_by_draft(page):
        return ""
    sentences: list[str] = []
    if older.past_due:
        sentences += [
            say("{amount} is past due.", amount=money(older.past_due)),
            disconnection_notice(page) or say("Please pay it now."),
        ]
    if older.brought_forward:
        sentences.append(
            say(
                "{amount} from an earlier bill is unpaid. "
                "If that bill's due date has passed, it is past due, so please pay it now.",
                amount=money(older.brought_forward),
            )
        )
    if older.sooner_on:
        sentences.append(
            say(
                "{amount} billed earlier is still due on {day}.",
                amount=money(older.due_sooner),
                day=words.day(older.sooner_on),
            )
        )
    if new := _newly_due(page, older):
        sentences.append(
            say(
                "The due date of {day} applies only to the other {amount}.",
                day=words.day(page.due_on),
                amount=money(new),
            )
        )
    return joined(sentences)


def disconnection_notice(page: Page) -> str:
    last_day = page.older_debt.disconnect_on if page.older_debt else None
    if last_day is None:
        return ""
    if last_day < page.issued_on:
        return say(
            "Your notice expired on {day}, so your service may be disconnected at any time.", day=words.day(last_day)
        )
    return say("Pay the past-due amount by {day}, or your service may be disconnected.", day=words.day(last_day))


def _newly_due(page: Page, older: OlderDebt) -> Decimal:
    apart = from_cents(sum(due.cents for due in _installments_apart(page)))
    return page.summary.amount_due - older.past_due - older.due_sooner - older.brought_forward - apart
