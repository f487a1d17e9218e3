"""Works out what should have been billed from the records as they now stand, and compares it with what was."""

from collections.abc import Iterator
from graphlib import TopologicalSorter

from msgspec.structs import replace

from edmond_desk.desk.bills.issue import entry_of_bill, records_for, store_issued
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.loader import batches, intervals_of, load_files
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.corrections.amendment import Amendment
from edmond_desk.desk.money import late_charges
from edmond_desk.desk.pricing.next_bill import Draft, final_ending, inputs_for, sources_for
from edmond_desk.desk.pricing.pages import divided, documents_of
from edmond_desk.ledger import late
from edmond_desk.ledger.issued import IssuedBill
from edmond_desk.ledger.postings import Entry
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


class Rebill(Record, frozen=True):
    old: list[IssuedBill]
    draft: Draft


class RebillPlan(Record, frozen=True):
    """`late` pairs each late charge that changes with its replacement."""

    file: AccountFile
    rebills: list[Rebill]
    late: list[tuple[Entry, Entry]]


def _register(file: AccountFile, use: RegisterUse, period: Period, amendment: Amendment) -> RegisterUse:
    days = use.part or period
    present = file.reads[use.meter_id, use.measure, days.end]
    previous = None if use.previous is None else file.reads[use.meter_id, use.measure, days.start].value
    multiplier = amendment.multipliers.get(use.meter_id) if amendment.since <= period.start < amendment.until else None
    again = register_use(use.meter, use.measure, previous, present.value, multiplier or use.multiplier, use.dials)
    return replace(again, meter_id=use.meter_id, stands_for=use.stands_for, part=use.part, estimated=present.estimated)


def _inputs(
    office: Office, file: AccountFile, issued: IssuedBill, amendment: Amendment
) -> tuple[BillInputs, tuple[RegisterUse, ...]]:
    """The bill's own, changed only by the correction: a tax rate or a ruling altered since must not leak into it."""
    old, period = issued.header.inputs, issued.header.inputs.period
    registers = tuple(_register(file, use, period, amendment) for use in issued.page.registers)
    usage = Usage(
        {name: combined(registers, name) for name in old.usage.reads},
        tuple(file.daily_kw[day] for day in period.dates()) if old.usage.daily_kw else (),
        any(use.estimated for use in registers) or file.has_filled(period, old.rules.zone),
    )
    taken = {moved.account: moved for moved in file.transfers}
    inputs = replace(old, usage=usage, transfers=tuple(taken[moved.account] for moved in old.transfers))
    if amendment.service and amendment.since <= period.end and period.start < amendment.until:
        new = inputs_for(office, file, period, old.month, usage)
        inputs = replace(inputs, ending=new.ending)
        if period.start >= amendment.since:
            premise = {fact.id: old.facts[fact.id] for fact in PREMISE_FACTS if fact.id in old.facts}
            facts = file.service_on(period.start).facts | premise
            inputs = replace(
                inputs, schedule=new.schedule, generation=new.generation, facts=facts, suspended=new.suspended
            )
        if issuer_of(inputs.schedule) != issuer_of(old.schedule):
            inputs = replace(inputs, riders=new.riders)
        if bool(inputs.schedule) != bool(old.schedule):
            inputs = replace(inputs, franchise_percent=new.franchise_percent, tax_percent=new.tax_percent)
    return replace(inputs, ending=final_ending(file, period) or inputs.ending), registers


def _still_stands(
    desk: Desk, db: Db, office: Office, file: AccountFile, issued: list[IssuedBill], state: State
) -> State | None:
    """The next state, if the bill comes out the same on the tariffs, factors and intervals that it was issued on."""
    first, used = issued[0], issued[0].page.bill.factors
    if any(office.factors.get(month, {}).get(key) != value for month in used for key, value in used[month].items()):
        return None
    same_data = first.interval_serial == file.interval_serial
    intervals = file.intervals if same_data else intervals_of(db, file, first.interval_serial)
    try:
        bill, state = price_bill(
            first.header.inputs, state, Sources(desk.library(db, first.tariff_serial), used, intervals)
        )
    except Refusal:
        return None
    again = divided(bill, bool(first.header.inputs.schedule), separate=len(issued) > 1).values()
    same = [part.figures for part in again] == [part.page.bill.figures for part in issued]
    return state if same and state.carry == first.carry else None


def _rebills(desk: Desk, db: Db, office: Office, file: AccountFile, amendment: Amendment) -> Iterator[Rebill]:
    later = [header for header in file.periods if header.inputs.period.end >= amendment.since]
    state, sources = state_before(db, file, len(later)), sources_for(office, file)
    for header in later:
        issued = [bills.get(db, part.id) for part in file.documents_of(header)]
        inputs, registers = _inputs(office, file, issued[0], amendment)
        unchanged = (inputs, registers) == (header.inputs, issued[0].page.registers)
        if unchanged and amendment.intervals:
            on_new_data = [replace(issued[0], interval_serial=file.interval_serial), *issued[1:]]
            unchanged = _still_stands(desk, db, office, file, on_new_data, state) is not None
        if unchanged and (after := _still_stands(desk, db, office, file, issued, state)):
            state = after
            continue
        try:
            bill, state = price_bill(inputs, state, sources)
        except Refusal as refusal:
            context = f"The {inputs.month.label} bill for account {file.account.number} could not be rebilled."
            raise Refusal(f"{context} {refusal.message}") from None
        yield Rebill(issued, Draft(inputs, registers, bill, state, bill.flags))


def state_before(db: Db, file: AccountFile, last: int) -> State:
    """As it stood before the account's `last` so many periods."""
    history, earlier = file.state.history, file.periods[: len(file.periods) - last]
    carry = bills.carries_after(db, [earlier[-1].id])[earlier[-1].id] if earlier else Carry()
    return State(history[: len(history) - last], carry)


def _late_charges(office: Office, file: AccountFile, rebills: list[Rebill]) -> list[tuple[Entry, Entry]]:
    changes = {}
    for rebill in rebills:
        was, now = entry_of_bill(file, rebill.old[0].header.id), next(iter(documents_of(file, rebill.draft).values()))
        changes[was.place] = to_cents(now.total) - was.cents()
    return late_charges.replacements(office, late.recharged(file.entries, changes))


def plans(desk: Desk, db: Db, office: Office, amendment: Amendment, progress: Progress) -> Iterator[RebillPlan]:
    """For each account with a bill that changes. Credit that moved to another account is followed there."""
    moves, order = accounts.credit_moves(db), TopologicalSorter[int]()
    for account_id in amendment.account_ids:
        order.add(account_id)
        while account_id in moves:
            order.add(moves[account_id], account_id)
            account_id = moves[account_id]
    ids, named, handed_on = list(order.static_order()), set(amendment.account_ids), dict[str, Transfer]()
    for batch in batches(ids, progress, size=20):
        for file in load_files(db, batch):
            file.transfers = [handed_on.get(moved.account, moved) for moved in file.transfers]
            scope = amendment if file.account.id in named else Amendment([file.account.id])
            if rebills := list(_rebills(desk, db, office, file, scope)):
                if (last := rebills[-1].draft).inputs.is_final:
                    handed_on[file.account.number] = last.state.carry.transferred(file.account.number)
                yield RebillPlan(file, rebills, _late_charges(office, file, rebills))


def carry_out(db: Db, office: Office, plan: RebillPlan, request_id: str) -> AccountFile:
    """Late charges go first, so that the last new bill shows the true balance. Returns the file as it then is."""
    file = plan.file
    entries.post(db, late_charges.replacing(office, plan.late))
    for rebill in plan.rebills:
        replaced, start = [old.header for old in rebill.old], rebill.draft.inputs.period.start
        bills.release(db, [header.id for header in replaced])
        earlier = [
            header
            for header in bills.live_headers(db, [file.account.id])[file.account.id]
            if header.inputs.period.start < start
        ]
        then = replace(file, headers=earlier, entries=entries.of_accounts(db, [file.account.id])[file.account.id])
        request = f"{request_id}/{replaced[0].id}"
        issued, posted = records_for(office, then, rebill.draft, bills.next_id(db), request, replaced)
        store_issued(db, issued, posted, bills.run_of(db, replaced[0].id))  # That batch may not be printed yet.
    return replace(file, entries=entries.of_accounts(db, [file.account.id])[file.account.id])
