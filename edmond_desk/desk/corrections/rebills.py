"""Works out what should have been billed from the records as they now stand, and compares it with what was."""

from collections.abc import Callable, Iterator, Mapping
from datetime import date
from graphlib import TopologicalSorter
from itertools import dropwhile

from msgspec.structs import replace

from edmond_desk.desk.bills.issue import records_for, store_issued
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.loader import batches, intervals_of, load_files
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.corrections.amendment import Amendment
from edmond_desk.desk.money import late_charges
from edmond_desk.desk.money.plans.budget_bills import changes_in_asking
from edmond_desk.desk.pricing.next_bill import ServiceDraft, final_ending, inputs_for
from edmond_desk.desk.pricing.pages import divided, documents_of
from edmond_desk.desk.pricing.whole_bill import AccountSources, Draft, fed_by, put_together, sources_of, with_no_feed
from edmond_desk.ledger import late
from edmond_desk.ledger.issued import BillHeader, IssuedBill, Page
from edmond_desk.ledger.postings import Entry
from edmond_desk.metering.adjusted_usage import adjusted
from edmond_desk.metering.registers import RegisterUse, combined, register_use
from edmond_desk.metering.usage import Usage
from edmond_desk.rating.calculator import price_bill
from edmond_desk.rating.inputs import BillInputs, Carry, Sources, State, Transfer
from edmond_desk.store import accounts, bills, entries
from edmond_desk.store.backends.database import Db
from edmond_desk.tariff.model import PREMISE_FACTS
from edmond_desk.values.figures import to_cents
from edmond_desk.values.issuers import issuer_of
from edmond_desk.values.period import Period
from edmond_desk.values.progress import Progress
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

States = dict[str, State]
"""By service."""


class Rebill(Record, frozen=True):
    old: list[IssuedBill]
    draft: Draft


class RebillPlan(Record, frozen=True):
    """`late` pairs each late charge that changes with its replacement."""

    file: AccountFile
    rebills: list[Rebill]
    late: list[tuple[Entry, Entry]]


def _register(file: ServiceFile, use: RegisterUse, period: Period, amendment: Amendment) -> RegisterUse:
    days = use.part or period
    present = file.reads[use.meter_id, use.measure, days.end]
    previous = None if use.previous is None else file.reads[use.meter_id, use.measure, days.start].value
    multiplier = amendment.multipliers.get(use.meter_id) if amendment.since <= period.start < amendment.until else None
    again = register_use(use.meter, use.measure, previous, present.value, multiplier or use.multiplier, use.dials)
    return replace(
        again,
        meter_id=use.meter_id,
        stands_for=use.stands_for,
        part=use.part,
        estimated=present.estimated,
        service=use.service,
    )


def _inputs(
    office: Office, file: ServiceFile, old: BillInputs, page: Page, amendment: Amendment
) -> tuple[BillInputs, tuple[RegisterUse, ...]]:
    """The bill's own, changed only by the correction: a tax rate or a ruling altered since must not leak into it."""
    period = old.period
    registers = tuple(_register(file, use, period, amendment) for use in page.registers if use.service == file.key)
    usage = Usage(
        {name: combined(registers, name) for name in old.usage.reads if registers},
        tuple(file.daily_kw[day] for day in period.dates()) if old.usage.daily_kw else (),
        any(use.estimated for use in registers) or file.has_filled(period, old.rules.zone),
    )
    if registers:
        usage = adjusted(usage, period, file.adjustments, registers)
    taken = {moved.account: moved for moved in file.transfers}
    inputs = replace(old, usage=usage, transfers=tuple(taken[moved.account] for moved in old.transfers))
    if amendment.service == file.key and amendment.since <= period.end and period.start < amendment.until:
        new = inputs_for(office, file, period, old.month, usage)
        inputs = replace(inputs, ending=new.ending)
        if period.start >= amendment.since:
            premise = {fact.id: old.facts[fact.id] for fact in PREMISE_FACTS if fact.id in old.facts}
            facts = file.assignment_on(period.start).facts | premise
            inputs = replace(
                inputs, schedule=new.schedule, generation=new.generation, facts=facts, suspended=new.suspended
            )
        if issuer_of(inputs.schedule) != issuer_of(old.schedule):
            inputs = replace(inputs, riders=new.riders)
        was, now = (office.class_of(each.schedule, file.premise, file.service.revenue_class) for each in (old, inputs))
        if bool(inputs.schedule) != bool(old.schedule) or was != now:
            inputs = replace(inputs, revenue_class=new.revenue_class, franchise_percent=new.franchise_percent)
            inputs = replace(inputs, tax_percent=new.tax_percent, taxes=new.taxes)
    return replace(inputs, ending=final_ending(file, period) or inputs.ending), registers


def _fed(
    office: Office, file: ServiceFile, inputs: BillInputs, parts: Mapping[str, ServiceDraft], states: States
) -> BillInputs:
    """A service that another's meter feeds follows that meter: its size, this period's use and the winter's."""
    tariff = office.tariffs.newest(inputs.schedule) if inputs.schedule else None
    if tariff is None or tariff.metered_by not in states:
        return inputs
    if "meter_size" not in file.assignment_on(inputs.period.start).facts:
        inputs = replace(inputs, facts={name: value for name, value in inputs.facts.items() if name != "meter_size"})
    if feed := parts.get(tariff.metered_by):
        return fed_by(office, inputs, feed.inputs, (past.inputs for past in feed.state.history))
    return with_no_feed(office, inputs, [past.inputs for past in states[tariff.metered_by].history])


def _added(office: Office, file: ServiceFile, parts: Mapping[str, ServiceDraft]) -> BillInputs | None:
    """For a service that was left off: over the bill's period, or over that of the meter that feeds it."""
    lead = next(iter(parts.values())).inputs
    feed = parts.get(office.tariffs.newest(file.assignment_on(lead.period.start).schedule).metered_by)
    whole = feed.inputs.period if feed else lead.period
    if (end := min(whole.end, file.end or whole.end)) <= (start := max(whole.start, file.start)):
        return None
    inputs = inputs_for(office, file, Period(start, end), lead.month, Usage())
    return replace(inputs, whole_days=whole.days) if inputs.period != whole else inputs


def _priced(
    office: Office, file: AccountFile, issued: IssuedBill, amendment: Amendment, states: States, sources: AccountSources
) -> Draft:
    parts: dict[str, ServiceDraft] = {}

    def price(inputs: BillInputs, registers: tuple[RegisterUse, ...]) -> None:
        key = inputs.service
        inputs = _fed(replace(office, tariffs=sources[key].tariffs), file.service(key), inputs, parts, states)
        bill, state = price_bill(inputs, states[key], sources[key])
        parts[key] = ServiceDraft(inputs, registers, bill, state, bill.flags)

    for old in (part.inputs for part in issued.header.by_service()):
        if old.service not in (amendment.added, amendment.dropped) or old.period.end <= amendment.since:
            price(*_inputs(office, file.service(old.service), old, issued.page, amendment))
    is_left_off = amendment.added and issued.header.inputs.period.start >= amendment.since
    if is_left_off and (added := _added(office, file.service(amendment.added), parts)):
        price(added, ())
    return put_together(list(parts.values()))


def _still_standing(
    desk: Desk,
    db: Db,
    office: Office,
    file: AccountFile,
    issued: list[IssuedBill],
    amendment: Amendment,
    states: States,
) -> Draft | None:
    """The bill, if it comes out the same on the tariffs, factors and intervals that it was issued on."""
    first, used = issued[0], issued[0].page.bill.factors
    if any(office.factors.get(month, {}).get(key) != value for month in used for key, value in used[month].items()):
        return None
    tariffs, draft = desk.library(db, first.tariff_serial), None
    serials = [file.first.interval_serial, first.interval_serial] if amendment.intervals else [first.interval_serial]
    for serial in serials:
        sources = {
            service.key: Sources(
                tariffs,
                used,
                service.intervals if serial == service.interval_serial else intervals_of(db, service, serial),
            )
            for service in file.services
        }
        try:
            draft = _priced(office, file, first, amendment, states, sources)
        except Refusal:
            return None
        if not _is_as_issued(draft, issued):
            return None
    return draft


def _is_as_issued(draft: Draft, issued: list[IssuedBill]) -> bool:
    first, again = issued[0], divided(draft.bill, draft.has_retail, separate=len(issued) > 1).values()
    return (
        [part.inputs for part in draft.parts] == [part.inputs for part in first.header.by_service()]
        and draft.registers == first.page.registers
        and [document.figures for document in again] == [document.page.bill.figures for document in issued]
        and all(part.state.carry == first.carry_of(part.inputs.service) for part in draft.parts)
    )


def _rebills(desk: Desk, db: Db, office: Office, file: AccountFile, amendment: Amendment) -> Iterator[Rebill]:
    later = list(dropwhile(lambda header: _last_day(header) < amendment.since, file.periods))
    ids, sources = {header.id for header in later}, sources_of(office, file)
    states = {
        service.key: state_before(db, service, sum(header.id in ids for header in service.periods))
        for service in file.services
    }
    for header in later:
        issued = [bills.get(db, part.id) for part in file.documents_of(header)]
        if (draft := _still_standing(desk, db, office, file, issued, amendment, states)) is None:
            try:
                draft = _priced(office, file, issued[0], amendment, states, sources)
            except Refusal as refusal:
                context = (
                    f"The {header.inputs.month.label} bill for account {file.account.number} could not be rebilled."
                )
                raise Refusal(f"{context} {refusal.message}") from None
            yield Rebill(issued, draft)
        states |= {part.inputs.service: part.state for part in draft.parts}


def _last_day(header: BillHeader) -> date:
    return max(part.inputs.period.end for part in header.by_service())


def state_before(db: Db, file: ServiceFile, last: int) -> State:
    """As it stood before the service's `last` so many periods."""
    history, earlier = file.state.history, file.periods[: len(file.periods) - last]
    return State(history[: len(history) - last], bills.carries_after(db, earlier[-1:])[0] if earlier else Carry())


def _late_charges(office: Office, file: AccountFile, rebills: list[Rebill]) -> list[tuple[Entry, Entry]]:
    totals = []
    for rebill in rebills:
        now = next(iter(documents_of(file, rebill.draft).values()))
        totals.append((rebill.old[0].header, to_cents(now.total), rebill.draft.inputs.is_final))
    return late_charges.replacements(office, late.recharged(file.entries, changes_in_asking(file, totals)))


def plan_for(desk: Desk, db: Db, office: Office, file: AccountFile, amendment: Amendment) -> RebillPlan | None:
    """None if no bill changes."""
    rebills = list(_rebills(desk, db, office, file, amendment))
    return RebillPlan(file, rebills, _late_charges(office, file, rebills)) if rebills else None


def plans(
    desk: Desk,
    db: Db,
    office: Office,
    amendment: Amendment,
    progress: Progress,
    amend: Callable[[AccountFile], None] = lambda _: None,
) -> Iterator[RebillPlan]:
    """For each account with a bill that changes. Credit that moved to another account is followed there.

    `amend` puts into a file the corrections that are not stored yet.
    """
    moves, order = accounts.credit_moves(db), TopologicalSorter[int]()
    for account_id in amendment.account_ids:
        order.add(account_id)
        while account_id in moves:
            order.add(moves[account_id], account_id)
            account_id = moves[account_id]
    ids, named, handed_on = list(order.static_order()), set(amendment.account_ids), dict[str, Transfer]()
    for batch in batches(ids, progress, size=20):
        for file in load_files(db, batch):
            amend(file)
            file.first.transfers = [handed_on.get(moved.account, moved) for moved in file.first.transfers]
            scope = amendment if file.account.id in named else Amendment([file.account.id])
            if plan := plan_for(desk, db, office, file, scope):
                if (last := plan.rebills[-1].draft).inputs.is_final:
                    handed_on[file.account.number] = last.in_bill_order[0].state.carry.transferred(file.account.number)
                yield plan


def carry_out(db: Db, office: Office, plan: RebillPlan, request_id: str) -> AccountFile:
    """Late charges go first, so that the last new bill shows the true balance. Returns the file as it then is."""
    file = plan.file
    entries.post(db, late_charges.replacing(office, plan.late))
    for rebill in plan.rebills:
        replaced, end = [old.header for old in rebill.old], rebill.draft.inputs.period.end
        bills.release(db, [header.id for header in replaced])
        live = bills.live_headers(db, [file.account.id])[file.account.id]
        then = file.with_headers([header for header in live if header.inputs.period.end < end])
        then.entries = entries.of_accounts(db, [file.account.id])[file.account.id]
        request = f"{request_id}/{replaced[0].id}"
        issued, posted = records_for(office, then, rebill.draft, bills.next_id(db), request, replaced)
        store_issued(db, issued, posted, bills.run_of(db, replaced[0].id))  # That batch may not be printed yet.
    return replace(file, entries=entries.of_accounts(db, [file.account.id])[file.account.id])
