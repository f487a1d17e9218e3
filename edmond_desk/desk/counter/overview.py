"""Where an account stands, and what about it needs attention."""

from collections.abc import Iterator
from datetime import date
from enum import Enum, auto

from msgspec.structs import replace

from edmond_desk.desk.accounts import arrears
from edmond_desk.desk.accounts.people.summary import People, people_of
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.loader import load_file
from edmond_desk.desk.core.office import Office, load_office
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.money.cashiering.cash_only import cash_only
from edmond_desk.desk.money.past_due import CollectionStage, arrears_of
from edmond_desk.desk.money.plans.standings import plan_alerts
from edmond_desk.desk.orders.attention import order_alerts
from edmond_desk.desk.pricing.next_bill import NO_HISTORY, sources_for
from edmond_desk.desk.pricing.service_faults import fault_of
from edmond_desk.desk.pricing.service_periods import is_due
from edmond_desk.desk.services import producers
from edmond_desk.desk.services.assignments import describe_service
from edmond_desk.desk.services.meters import lacking_registers
from edmond_desk.desk.services.service_summary import size_or_units
from edmond_desk.ledger import aging
from edmond_desk.ledger.issued import BillHeader, MonthUse, Page, usage_chart
from edmond_desk.ledger.postings import Book, Entry, EntryKind, balance, unreversed
from edmond_desk.rating import guarantee
from edmond_desk.rating.bill import Panel
from edmond_desk.rating.calculator import price_bill
from edmond_desk.store import bills, orders, trail
from edmond_desk.tariff import kinds
from edmond_desk.values import words
from edmond_desk.values.figures import dollars, money, total
from edmond_desk.values.issuers import without_issuer
from edmond_desk.values.matches import AccountStatus
from edmond_desk.values.measures import GENERATED, VOLUMES
from edmond_desk.values.office.bank import EnrollmentStatus
from edmond_desk.values.office.orders import ServiceOrder
from edmond_desk.values.office.utility import Change
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal


class Remedy(Enum):
    """Where a reminder is dealt with."""

    EDIT_ACCOUNT = auto()
    SERVICE = auto()
    METERS = auto()
    READ = auto()
    BILLS = auto()
    ORDERS = auto()
    AGREEMENT = auto()
    HISTORY = auto()
    IMPORT = auto()


class Reminder(Record, frozen=True):
    text: str
    remedy: Remedy
    is_warning: bool = False


class UsageChart(Record, frozen=True):
    service: str
    unit: str
    uses: tuple[MonthUse, ...]


class Overview(Record, frozen=True, gc=True):
    office: Office
    file: AccountFile
    service: str
    past_due_cents: int
    due_on: date | None
    last_bill: BillHeader | None
    last_payment: Entry | None
    alerts: tuple[str, ...]
    """What a clerk must know before doing anything on the account."""
    charts: tuple[UsageChart, ...]
    canceled: list[BillHeader]
    last_pages: list[Page]
    last_paper: Change | None
    open_orders: list[ServiceOrder]
    people: People

    @property
    def amount_due_cents(self) -> int:
        return aging.amount_due(self.file.entries, self.office.today)

    @property
    def status(self) -> AccountStatus:
        if self.file.account.end:
            return AccountStatus.MOVED_OUT
        if self.file.awaits_move_in:
            return AccountStatus.MOVING_IN
        return AccountStatus.DISCONNECTED if self.file.is_disconnected else AccountStatus.ACTIVE


def open_overview(desk: Desk, account_id: int) -> Overview:
    with desk.database.reading() as db:
        office, file = load_office(desk, db), load_file(db, account_id)
        ordered = orders.of_account(db, account_id)
        last = file.periods[-1] if file.headers else None
        paper = next((change for change in trail.changes(db, account_id, 20) if change.paper_id), None)
        last_headers = (header for header in file.headers if last and last.id in (header.id, header.part_of))
        pages = [bills.get(db, header.id).page for header in last_headers]
        canceled, people = bills.canceled_headers(db, account_id), people_of(db, file)
    unpaid = aging.unpaid(file.entries, office.today)
    return Overview(
        office,
        file,
        _services(office, file),
        sum(debt.cents for debt in unpaid if debt.due_on < office.today),
        unpaid[0].due_on if unpaid else None,
        last,
        next((entry for entry in reversed(unreversed(file.entries)) if entry.kind == EntryKind.PAYMENT), None),
        (*_alerts(office, file), *order_alerts(ordered)),
        tuple(chart for service in file.services if service.meters and (chart := _chart(service))),
        canceled,
        pages,
        paper,
        [order for order in ordered if order.is_open],
        people,
    )


def _services(office: Office, file: AccountFile) -> str:
    if len(file.services) == 1:
        return describe_service(office, file.first.assignment, file.first.raised_contracts)
    named = []
    for service in (service for service in file.services if not (service.stops_alone and service.is_closed)):
        codes = " with ".join(tariff.code for tariff in office.tariffs_of(service.assignment))
        size = size_or_units(service)
        named.append(f"{service.service.label} {codes}{f' ({size})' if size else ''}")
    return ", ".join(named)


def _chart(file: ServiceFile) -> UsageChart | None:
    volume = next((name for meter in reversed(file.meters) for name in meter.registers if name in VOLUMES), "")
    uses = [MonthUse(old.inputs.month, old.inputs.usage.reads.get(volume or "kwh")) for old in file.old_bills]
    uses += [MonthUse(header.inputs.month, header.used(volume) if volume else header.kwh) for header in file.periods]
    unit = VOLUMES[volume].label if volume else "kWh"
    return UsageChart(file.key, unit, usage_chart(uses, uses[-1].month, 24)) if uses else None


def reminders(overview: Overview) -> list[Reminder]:
    """The warnings first."""
    office, file = overview.office, overview.file
    found = [*_of_the_ledger(office, file), *_of_the_service(overview)]
    found += (Reminder(f"{panel.title}: {panel.standing}", Remedy.BILLS) for panel in running_totals(overview))
    found += (
        Reminder(f"{order.title} is open for {words.day(order.day)}.", Remedy.ORDERS) for order in overview.open_orders
    )
    if paper := overview.last_paper:
        day = words.day(date.fromisoformat(paper.at[:10]))
        found.append(Reminder(f"On file from {day}: {words.lower(paper.what)}.", Remedy.HISTORY))
    return sorted(found, key=lambda reminder: not reminder.is_warning)


def running_totals(overview: Overview) -> list[Panel]:
    """What runs on from bill to bill."""
    if overview.file.is_closed:
        return []
    return [*_guarantee(overview.office, overview.file), *_running(overview.file, overview.last_pages)]


def _alerts(office: Office, file: AccountFile) -> Iterator[str]:
    yield from (note.text for note in file.alerts_on(office.today))
    if flag := cash_only(file, office.today):
        yield f"Cash only: {flag.text}"
    behind = arrears_of(office, file)
    if behind and behind.stage in (CollectionStage.CUTOFF, CollectionStage.DISCONNECTED, CollectionStage.NOTIFIED):
        yield arrears.status_of(behind)
    if protected := arrears.protection(file, office.today):
        yield protected
    yield from plan_alerts(file, office.today)
    if file.enrollment and file.enrollment.status is not EnrollmentStatus.ENDED:
        yield "Pays by bank draft" if file.enrollment.is_active else "The bank draft is suspended"
    if lost := balance(file.entries, Book.BAD_DEBT):
        yield f"{dollars(lost)} was written off"


def _of_the_ledger(office: Office, file: AccountFile) -> Iterator[Reminder]:
    for moved in file.first.credit_arriving:
        banked = money(total(lot.amount for lot in moved.bank))
        yield Reminder(
            f"{banked} of generation credit from {moved.source} will be applied on the next bill.", Remedy.AGREEMENT
        )


def _of_the_service(overview: Overview) -> Iterator[Reminder]:
    office, file = overview.office, overview.file
    if ended := file.account.end:
        moved = f"The customer moved out on {words.day(ended)}."
        if file.is_closed:
            yield Reminder(moved, Remedy.BILLS)
        else:
            yield Reminder(f"{moved} The final bill has not been issued yet.", Remedy.READ, is_warning=True)
        return
    if file.awaits_move_in:
        yield Reminder(file.account.note, Remedy.HISTORY)
        return
    yield from (Reminder(text, remedy, is_warning=True) for text, remedy in _set_up_faults(office, file))
    for bill in (page.bill for page in overview.last_pages[:1]):
        for flag in bill.flags:
            yield Reminder(f"On the {bill.revenue_month.label} bill: {flag}", Remedy.BILLS, is_warning=True)
    if file.next_start > file.billed_to:
        days = f"from {words.day(file.billed_to)} to {words.day(file.next_start)}"
        yield Reminder(f"The account is out of service {days}.", Remedy.SERVICE)
    if file.account.note:
        yield Reminder(file.account.note, Remedy.EDIT_ACCOUNT)
    if waiting := file.waiting_days:
        yield Reminder(f"The read of {words.day(waiting[0])} is waiting to be billed.", Remedy.READ)
        for service in file.open_services:
            if service.meters_in_service and is_due(service, waiting[0]) and not service.waiting_days:
                yield from (
                    Reminder(
                        f"The {words.lower(service.service.label)} meter, {meter.number}, has no read yet.",
                        Remedy.READ,
                        True,
                    )
                    for meter in service.meters_in_service
                    if meter.registers
                )
    for service in file.open_services:
        yield from (Reminder(text, Remedy.SERVICE) for text in _dates_ahead(office, service, len(file.services) > 1))
    yield from (Reminder(text, Remedy.AGREEMENT) for text in producers.notices(office, file))


def _dates_ahead(office: Office, file: ServiceFile, is_named: bool) -> Iterator[str]:
    name = f"The {words.lower(file.service.label)} service" if is_named else "The service"
    if file.is_joining:
        yield f"{name} is new from {words.day(file.start)}, and has not been billed yet."
    if file.end:
        yield f"{name} has its last days, up to {words.day(file.end)}, still to be billed."
    if pending := file.pending:
        ready = ", once the meter is ready" if pending.awaits_meter else ""
        terms = " with ".join(tariff.code for tariff in office.tariffs_of(pending))
        if is_named and pending.schedule == file.assignment.schedule:
            terms = describe_service(office, pending, {})
        yield f"{name} changes to {terms} from the first read on or after {words.day(pending.start)}{ready}."
    if (ends := file.assignment.term_ends) and ends > office.today:
        yield f"The customer must stay on this rate schedule until {words.day(ends)}."


def _set_up_faults(office: Office, file: AccountFile) -> Iterator[tuple[str, Remedy]]:
    if file.first.lacks_imported_history:
        yield NO_HISTORY, Remedy.IMPORT
    if office.cycles and not file.account.cycle:
        yield "The account is not in a billing cycle, so no billing run will include it.", Remedy.EDIT_ACCOUNT
    if office.districts and not file.premise.tax_exempt and file.premise.tax_district_id is None:
        yield "The service address has no tax district, so the account cannot be billed.", Remedy.EDIT_ACCOUNT
    yield from ((text, Remedy.METERS) for text in _meter_faults(office, file))
    if option := office.tariff(file.first.assignment.generation):
        for fact in option.fact:
            if fact.from_highest_kw and fact.id not in file.first.assignment.facts:
                unchecked = f"so the size limit of {option.code} is not checked"
                yield f"The {words.lower(fact.label)} is not on record, {unchecked}.", Remedy.SERVICE


def _meter_faults(office: Office, file: AccountFile) -> Iterator[str]:
    generates = bool(file.first.assignment.generation)
    has_production = any(meter.production for meter in file.meters_in_service)
    if generates and not has_production and GENERATED not in file.first.intervals:
        yield "The generation option needs a production meter."
    for service in file.open_services:
        if service.meters_in_service and (lacking := lacking_registers(office, service, service.assignment)):
            yield f"The service uses {words.series(lacking)}, which no meter has a register for."
        if service.pending and (lacking := lacking_registers(office, service, service.pending)):
            yield f"The switch waits for a meter that records {words.series(lacking)}."
    yield from (fault.says for service in file.open_services if (fault := fault_of(office, service)))


def _running(file: AccountFile, pages: list[Page]) -> Iterator[Panel]:
    for panel in (panel for page in pages for panel in page.bill.panels if panel.standing):
        if file.first.bank_paid_out and not panel.of_purchases:
            panel = replace(
                panel, standing=f"{panel.standing} {money(file.first.bank_paid_out)} has been paid out since."
            )
        yield panel


def _guarantee(office: Office, file: AccountFile) -> Iterator[Panel]:
    running = file.first.carry.guarantee
    charge = office.tariffs.newest(running.schedule).charge_of(kinds.Guarantee) if running else None
    if not running or not charge:
        return
    try:
        if not office.may_use(office.tariffs.newest(running.previous)):
            code = without_issuer(running.previous)
            raise Refusal(f"It is compared with {code}, which has not been set up. Add it under Rate Schedules.")
        comparison = guarantee.compare(
            running, charge, file.first.state.history, sources_for(office, file.first, estimate=True), price_bill
        )
    except Refusal as refusal:
        yield Panel(f"{charge.label} so far", (), remark=refusal.message, standing=refusal.message)
        return
    left_out = [what for shadow in comparison.shadows for what in shadow.left_out]
    due = running.first_month.plus(charge.months)
    remark = (
        f"{comparison.panel.remark} Any excess over all {charge.months} months is credited on the {due.label} bill."
    )
    if left_out:
        remark += f" {words.leaves_out(left_out)}"
    panel = comparison.panel
    yield Panel(f"{panel.title} so far", panel.rows, panel.headings, remark, totalled=True, standing=remark)
