"""Sets a priced bill out as it will be printed, with the account's balance, terms and history."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from textwrap import shorten

import msgspec
from msgspec.structs import replace

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.languages import translation_of
from edmond_desk.desk.core.new_entries import amount_of, entry_for, recovery_entries
from edmond_desk.desk.core.office import SAMPLE_MARKING, Office
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.money.past_due import disconnection_date
from edmond_desk.desk.money.plans.budget_bills import budget_bill
from edmond_desk.desk.pricing.deferrals import deferral_banners
from edmond_desk.desk.pricing.next_bill import ServiceDraft
from edmond_desk.desk.pricing.whole_bill import Draft
from edmond_desk.ledger.aging import deferred_cents
from edmond_desk.ledger.amounts_due import older_debt
from edmond_desk.ledger.bank_drafts import draft_day, within_limit
from edmond_desk.ledger.deferred.budget import BudgetBill, MonthCharged
from edmond_desk.ledger.deferred.installments import plan_bill
from edmond_desk.ledger.issued import (
    CURRENT_EDITION,
    BillHeader,
    BillKind,
    DraftNotice,
    MonthUse,
    OlderDebt,
    Page,
    ServiceSection,
    Summary,
    bill_number,
    usage_chart,
)
from edmond_desk.ledger.postings import AGREEMENTS, Book, Entry, EntryKind, balance, transfer
from edmond_desk.ledger.scan_line import scan_line
from edmond_desk.ledger.terms import BillTerms, bill_terms
from edmond_desk.metering.adjusted_usage import changes_by_cause
from edmond_desk.rating.bill import Bill, Line, sum_of
from edmond_desk.tariff.vocabulary import Group
from edmond_desk.values import words
from edmond_desk.values.figures import dollars, from_cents, money, to_cents
from edmond_desk.values.measures import MeasureKind, measure, sheet_order
from edmond_desk.values.messages import in_english_as, joined, say, term
from edmond_desk.values.period import DAY, RevenueMonth
from edmond_desk.values.services import SUPPLIED_KINDS, kind_of, label_of

_PAYMENTS = (EntryKind.PAYMENT, EntryKind.PAYOUT)
_MOST_NAMED = 5


def book_of(kind: BillKind, beside_a_bill: bool) -> Book:
    return Book.PRODUCER if kind == BillKind.PURCHASE and beside_a_bill else Book.RECEIVABLE


def divided(bill: Bill, has_retail: bool, separate: bool) -> dict[BillKind, Bill]:
    """The documents of one period: a bill, a purchase statement alone, or both."""
    if not has_retail:
        return {BillKind.PURCHASE: bill}
    purchases = tuple(line for line in bill.lines if line.group == Group.PURCHASE)
    if not separate or not purchases:
        return {BillKind.BILL: bill}

    def part(lines: tuple[Line, ...], of_purchases: bool) -> Bill:
        panels = tuple(panel for panel in bill.panels if panel.of_purchases == of_purchases)
        return msgspec.structs.replace(bill, lines=lines, total=sum_of(lines), panels=panels)

    return {
        BillKind.BILL: part(tuple(line for line in bill.lines if line not in purchases), False),
        BillKind.PURCHASE: part(purchases, True),
    }


def charted_kwh(kind: BillKind, bill: Bill) -> Decimal | None:
    if kind == BillKind.BILL:
        return bill.measured.get("kwh")
    return bill.measured.get("generated_kwh", bill.measured.get("received_kwh"))


def other_usage(bill: Bill, shown: set[str]) -> tuple[tuple[str, Decimal], ...]:
    names = (
        name for name, value in bill.measured.items() if name not in shown and measure(name).kind != MeasureKind.DAYS
    )
    wanted = [name for name in names if not measure(name).time_of_use or (not shown and bill.measured[name])]
    wanted = [name for name in wanted if name not in _repeats(bill, wanted)]
    return tuple((name, bill.measured[name]) for name in sorted(wanted, key=sheet_order))


def _repeats(bill: Bill, names: list[str]) -> set[str]:
    """A time-of-use figure that is the whole of its channel says nothing new."""
    totals = {(measure(name).channel, bill.measured[name]) for name in names if not measure(name).time_of_use}
    return {
        name for name in names if measure(name).time_of_use and (measure(name).channel, bill.measured[name]) in totals
    }


def documents_of(file: AccountFile, draft: Draft) -> dict[BillKind, Bill]:
    agreement = file.first.agreement_on(draft.inputs.period.start)
    return divided(draft.bill, draft.has_retail, bool(agreement and agreement.separate_statement))


def entries_before_bill(
    office: Office, file: AccountFile, draft: Draft, canceled: Sequence[Entry], request_id: str, bill_id: int | None
) -> list[Entry]:
    """A final bill takes the deposit off what is owed, and any credit that a bill leaves recovers a write-off."""
    applied = []
    if draft.inputs.is_final and file.deposit:
        memo = say("Deposit applied to the final bill")
        postings = transfer(file.deposit, Book.DEPOSITS, Book.RECEIVABLE)
        kind, request = EntryKind.DEPOSIT_APPLIED, f"{request_id}/deposit"
        applied.append(entry_for(office, file.account.id, kind, memo, postings, request, bill_id=bill_id))
    ledger, charges = [*file.entries, *canceled, *applied], next(iter(documents_of(file, draft).values())).total
    return [*applied, *recovery_entries(office, ledger, f"{request_id}/recovery", to_cents(charges))]


def terms_of(office: Office, file: AccountFile, draft: Draft) -> BillTerms:
    inputs = draft.inputs
    tariff = office.tariffs.on(inputs.schedule or inputs.generation, inputs.period.end - DAY)
    terms = bill_terms(office.today, tariff, office.utility, file.account.late_exempt)
    is_drafted = file.enrollment and file.enrollment.is_active
    return replace(terms, due_on=draft_day(office.today, terms.due_on)) if is_drafted else terms


def _draft_notice(file: AccountFile, due_on: date, amount_due: Decimal) -> DraftNotice | None:
    if not (file.enrollment and file.enrollment.is_active):
        return None
    cents = within_limit(to_cents(amount_due), file.enrollment)
    return DraftNotice(due_on, from_cents(cents), file.enrollment.last_four)


def _starts_on_estimate(file: ServiceFile, part: ServiceDraft) -> bool:
    openings = (file.reads.get((use.meter_id, use.measure, part.inputs.period.start)) for use in part.registers)
    return any(read and read.estimated for read in openings)


def _chart(file: ServiceFile, name: str, month: RevenueMonth, used: Decimal | None) -> tuple[Decimal | None, ...]:
    return tuple(use.kwh for use in usage_chart([*file.uses(name), MonthUse(month, used)], month))


def _sections(file: AccountFile, draft: Draft, bill: Bill) -> Iterator[ServiceSection]:
    for part in draft.in_bill_order:
        key, measured = part.inputs.service, part.bill.measured
        service, name = file.service(key), ""
        usage: tuple[Decimal | None, ...] = ()
        if service.meters:
            name = "kwh" if "kwh" in measured else next(iter(part.inputs.usage.reads), "")
            usage = _chart(service, name, part.inputs.month, measured.get(name, part.inputs.usage.reads.get(name)))
        subtotal = sum_of(line for line in bill.lines if line.service == key)
        own_name = "" if kind_of(key) in SUPPLIED_KINDS else label_of(key)
        yield ServiceSection(key, part.bill.schedule, part.inputs.period, subtotal, name, usage, own_name)


def _banners(file: AccountFile, draft: Draft, replaced: BillHeader | None) -> Iterator[tuple[str, str]]:
    inputs = draft.inputs
    if draft.is_estimated and not any(use.estimated for use in draft.registers):
        yield (
            say("ESTIMATED"),
            say("The meter's data had a short gap, so your usage for that time is estimated from similar hours."),
        )
    elif draft.is_estimated:
        yield (
            say("ESTIMATED"),
            say("We could not read your meter, so your usage is estimated. The next actual reading will correct it."),
        )
    elif any(_starts_on_estimate(file.service(part.inputs.service), part) for part in draft.parts):
        yield "", say("Your last reading was estimated. This actual reading corrects it, and no usage is billed twice.")
    for part in draft.in_bill_order:
        for cause, working in changes_by_cause(part.inputs.usage).items() if part.registers else ():
            name = file.service(part.inputs.service).service.label if draft.parts[1:] else ""
            yield "", joined((joined((cause.label, words.lower(name)), ", "), working), ": ")
    if inputs.is_final:
        applied = (entry for entry in file.entries if entry.kind == EntryKind.DEPOSIT_APPLIED and not entry.id)
        deposit = (
            say("Your deposit of {amount} is credited under Adjustments.", amount=money(amount_of(entry)))
            for entry in applied
        )
        yield say("FINAL BILL"), joined((say("Service ended on {day}.", day=words.day(inputs.period.end)), *deposit))
    if replaced:
        was = money(from_cents(replaced.total_cents))
        yield (
            say("CORRECTED"),
            say(
                "This bill replaces bill {number}. That bill's {was} is reversed under Adjustments.",
                number=replaced.number,
                was=was,
            ),
        )


def preview_pages(office: Office, file: AccountFile, draft: Draft) -> list[Page]:
    entries = [*file.entries, *entries_before_bill(office, file, draft, (), "", None)]
    return pages_for(office, replace(file, entries=entries), draft, None)


def pages_for(
    office: Office, file: AccountFile, draft: Draft, first_id: int | None, replaced: Sequence[BillHeader] = ()
) -> list[Page]:
    """With no `first_id`, they are previews."""
    inputs, utility, issued_on = draft.inputs, office.utility, office.today
    terms = terms_of(office, file, draft)
    read = {use.measure for use in draft.registers}
    marking = say("Preview, not issued") if first_id is None else ""
    pages = []
    for index, (kind, bill) in enumerate(documents_of(file, draft).items()):
        previous, since = _since_last_bill(file, book := book_of(kind, index > 0))
        was, cents = next((header for header in replaced if header.kind == kind), None), to_cents(bill.total)
        budget = None if index else budget_bill(file, MonthCharged(inputs.month, cents), inputs.is_final, was)
        ledger = [] if index else _once_posted(office, file, bill, budget, terms.due_on, was)
        plan = plan_bill(ledger, issued_on)
        summary = _summary(previous, since, book, cents, deferred_cents(ledger, plan))
        sections = tuple(_sections(file, draft, bill)) if kind == BillKind.BILL else ()
        usage: tuple[MonthUse, ...] = ()
        if not sections:
            earlier = [MonthUse(past.inputs.month, past.kwh) for past in file.headers[-40:] if past.kind == kind]
            usage = usage_chart([*earlier, MonthUse(inputs.month, charted_kwh(kind, bill))], inputs.month)
        due_on = terms.due_on if summary.amount_due > 0 else None
        # A rebill that comes after the due date draws no late charge of its own.
        can_be_late = due_on and not index and not (was and was.due_on and was.due_on < issued_on)
        late_cents = terms.late_charge(file.entries, ledger[-1].asked, plan) if can_be_late else 0
        pages.append(
            Page(
                utility=office.letterhead,
                kind=kind,
                number="" if first_id is None else bill_number(first_id + index),
                account=file.account.number,
                mail_to=file.mail_to,
                service_address=file.premise.address,
                issued_on=issued_on,
                bill=bill,
                summary=summary,
                due_on=due_on,
                late_percent=terms.late_percent,
                late_amount=summary.amount_due + from_cents(late_cents) if late_cents else None,
                registers=tuple(use for use in draft.registers if not index or use.service == file.first.key),
                other_usage=other_usage(bill, read),
                other_source=say("Daily peaks") if inputs.usage.daily_kw else say("Interval data"),
                usage=usage,
                message=term(utility.message),
                scan_line=scan_line(file.account.number, to_cents(summary.amount_due)),
                marking=SAMPLE_MARKING if utility.is_demo else marking,
                banners=(
                    *_banners(file, draft, was),
                    *deferral_banners(cents, budget, plan, since),
                    *_adjustments(since, book),
                ),
                older_debt=_older_debt(office, file, ledger, due_on) if due_on and ledger else None,
                budget=budget,
                plan=plan,
                edition=CURRENT_EDITION,
                sections=sections,
                bank_draft=_draft_notice(file, due_on, summary.amount_due) if due_on and not index else None,
            )
        )
    language = office.language(file.customer.language)
    return [replace(page, translation=translation_of(page, language)) for page in pages]


def _once_posted(
    office: Office, file: AccountFile, bill: Bill, budget: BudgetBill | None, due_on: date, was: BillHeader | None
) -> list[Entry]:
    """The ledger as it will be with this bill, so that a bill and a notice never disagree."""
    replaced = (entry for entry in file.entries if was and entry.kind == EntryKind.BILL and entry.bill_id == was.id)
    posted = entry_for(
        office,
        file.account.id,
        EntryKind.BILL,
        "",
        {Book.RECEIVABLE: to_cents(bill.total)},
        "",
        due_on=due_on,
        replaces=next((entry.place for entry in replaced), None),
        deferred_cents=deferred_by(bill, budget),
        id=max((entry.id for entry in file.entries), default=0) + 1,
    )
    return [*file.entries, posted]


def deferred_by(bill: Bill, budget: BudgetBill | None) -> int | None:
    return to_cents(bill.total) - budget.asked_cents if budget else None


def _older_debt(office: Office, file: AccountFile, ledger: list[Entry], due_on: date) -> OlderDebt | None:
    last_day = disconnection_date(office, replace(file, entries=ledger)) if file.steps else None
    return older_debt(ledger, office.today, due_on, last_day)


def _since_last_bill(file: AccountFile, book: Book) -> tuple[int, list[Entry]]:
    """The balance that it left, and the entries after it."""
    posted = [entry for entry in file.entries if book in entry.postings]
    last = max(
        (index for index, entry in enumerate(posted) if entry.kind in (EntryKind.BILL, EntryKind.OPENING)), default=-1
    )
    return balance(posted[: last + 1], book), posted[last + 1 :]


def _adjustments(since: Sequence[Entry], book: Book) -> Iterator[tuple[str, str]]:
    """Names what makes up the summary's one figure, unless another banner has said it all."""
    adjustments = [entry for entry in since if entry.kind not in (*_PAYMENTS, *AGREEMENTS)]
    if any(entry.id or entry.kind not in (EntryKind.CANCELLATION, EntryKind.DEPOSIT_APPLIED) for entry in adjustments):
        named = [(_short(entry.memo), entry.cents(book)) for entry in adjustments[:_MOST_NAMED]]
        if rest := adjustments[_MOST_NAMED:]:
            named.append((say("{count} more", count=len(rest)), balance(rest, book)))
        listed = joined((joined((what, dollars(cents)), ", ") for what, cents in named), "; ")
        yield "", say("Adjustments: {listed}.", listed=listed)


def _short(memo: str) -> str:
    """Only the English is cut, so the message is kept for another language."""
    short = shorten(memo, 70, placeholder="…").rstrip(".")
    return in_english_as(short, memo)


def _summary(previous: int, since: Sequence[Entry], book: Book, charges: int, deferred: int) -> Summary:
    payments = balance((entry for entry in since if entry.kind in _PAYMENTS), book)
    adjustments = balance(since, book) - payments
    due = previous + payments + adjustments + charges - deferred
    return Summary(*map(from_cents, (previous, payments, adjustments, due, -deferred)))
