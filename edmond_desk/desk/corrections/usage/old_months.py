"""What an adjustment changes in the months that another system billed: each priced with it, less the same without."""

from collections.abc import Iterator, Sequence

import msgspec
from msgspec.structs import replace

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.new_entries import entry_for
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.corrections.amendment import Difference
from edmond_desk.desk.pricing.next_bill import sources_for
from edmond_desk.desk.pricing.whole_bill import fed_by
from edmond_desk.ledger.back_charges import BackCharge
from edmond_desk.ledger.funds.shares import split_of_bill
from edmond_desk.ledger.postings import Book, Entry, EntryKind, postings_for
from edmond_desk.metering.usage_adjustments import UsageCause
from edmond_desk.rating.bill import Bill, sum_of
from edmond_desk.rating.calculator import price_bill
from edmond_desk.rating.inputs import BillInputs, State
from edmond_desk.tariff.vocabulary import Group
from edmond_desk.values import words
from edmond_desk.values.figures import ZERO, quantity, to_cents
from edmond_desk.values.measures import measure
from edmond_desk.values.messages import joined, say
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.services import label_of


def reprice(
    office: Office, before: AccountFile, after: AccountFile, key: str
) -> tuple[list[Difference], list[BackCharge]]:
    """Of the adjusted service, and of those that its meter feeds."""
    differences, charges, number = [], [], after.account.number
    for service in after.services:
        months = zip(_months(office, before, service.key, key), _months(office, after, service.key, key), strict=True)
        for (old, old_state), (new, new_state) in months:
            if old == new:
                continue
            what = _item(after, new)
            try:
                was, now = _priced(office, service, old, old_state), _priced(office, service, new, new_state)
            except Refusal as refusal:
                if old.usage != new.usage:
                    why = say("The prices for that month are not on record here, so its charges are left as they were")
                    differences.append(Difference(number, what, why, 0, 0, refusal.message))
                continue
            if was.figures != now.figures:
                why = _why(old, new, now)
                differences.append(Difference(number, what, why, to_cents(was.total), to_cents(now.total)))
                charges.append(_charge(new, was, now, after.premise.tax_district_id))
    return differences, charges


def _item(file: AccountFile, inputs: BillInputs) -> str:
    what = say("{month}, earlier system", month=inputs.month.short)
    return joined((what, label_of(inputs.service) if file.services[1:] else ""), ": ")


def _months(office: Office, file: AccountFile, key: str, adjusted_key: str) -> Iterator[tuple[BillInputs, State]]:
    """A service's old periods, each with the history before it. Sewer with none on record ran with its water."""
    service, feed = file.service(key), file.service(adjusted_key)
    pasts = tuple(bill.past for bill in feed.billed_elsewhere)
    if key == adjusted_key:
        yield from ((past.inputs, State(pasts[:place])) for place, past in enumerate(pasts))
        return
    own = {bill.inputs.month: bill.inputs for bill in service.billed_elsewhere}
    for place, water in enumerate(past.inputs for past in pasts):
        terms = service.assignment_on(water.period.start)
        inputs = own.get(water.month) or BillInputs(
            water.period, water.month, "", facts=terms.facts | service.premise_facts, rules=water.rules, service=key
        )
        inputs = replace(inputs, schedule=inputs.schedule or terms.schedule)
        tariff = office.tariff(inputs.schedule)
        had_begun = (service.service.start or water.period.start) < water.period.end
        if had_begun and tariff and tariff.metered_by == adjusted_key and tariff.volume in ("", *water.usage.reads):
            yield fed_by(office, inputs, water, (past.inputs for past in pasts[: place + 1])), State()


def _priced(office: Office, file: ServiceFile, inputs: BillInputs, state: State) -> Bill:
    terms = file.assignment_on(inputs.period.start)
    if inputs.generation or terms.generation:
        raise Refusal("The old system's credits for generation are not on record.")
    inputs = replace(inputs, schedule=inputs.schedule or terms.schedule, facts=terms.facts | inputs.facts)
    inputs = office.taxed(replace(inputs, revenue_class=file.service.revenue_class), file.premise)
    return price_bill(inputs, state, sources_for(office, file, estimate=True))[0]


def _why(old: BillInputs, new: BillInputs, bill: Bill) -> str:
    why = [
        say("billed for {now}, not {was}", now=quantity(value, unit), was=quantity(old.usage.reads[name], unit))
        for name, value in new.usage.reads.items()
        if old.winter == new.winter and value != old.usage.reads[name] and (unit := measure(name).unit)
    ] or [say("the winter average changes")]
    if bill.left_out:
        why.append(say("leaving out {missing}, which is not on record", missing=words.series(bill.left_out)))
    return words.capital(joined(why, "; "))


def _charge(inputs: BillInputs, was: Bill, now: Bill, district_id: int | None) -> BackCharge:
    undone = (
        replace(line, amount=-line.amount, quantity=-line.quantity if line.group == Group.TAX else line.quantity)
        for line in was.lines
    )
    kwh = now.measured["kwh"] - was.measured.get("kwh", ZERO) if "kwh" in now.measured else None
    return BackCharge(inputs, (*undone, *now.lines), kwh, district_id)


def entry_of(
    office: Office, file: AccountFile, cause: UsageCause, charges: Sequence[BackCharge], request: str
) -> Entry:
    """Posted to the same books and funds as a bill's lines would be."""
    lines = [line for charge in charges for line in charge.lines]
    first, last = (pick(charge.inputs.month for charge in charges) for pick in (min, max))
    months = first.label if first == last else say("{first} to {last}", first=first.short, last=last.short)
    memo, postings = joined((cause.label, months), ", "), postings_for(lines, Book.RECEIVABLE)
    # Spelled out even where all of it is electric, so that it is not shared with the account's other services.
    funds = msgspec.json.encode(split_of_bill(lines, Book.RECEIVABLE)).decode() if file.services[1:] else ""
    return entry_for(office, file.account.id, EntryKind.ADJUSTMENT, memo, postings, request, funds=funds)


def undone(file: AccountFile, charges: Sequence[BackCharge]) -> list[Difference]:
    why = say("The adjustment is withdrawn")
    return [
        Difference(file.account.number, _item(file, charge.inputs), why, to_cents(sum_of(charge.lines)), 0)
        for charge in charges
    ]
