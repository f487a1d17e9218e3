"""An account on one screen: where it stands, what needs attention, and its bills."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Literal

from msgspec.structs import replace

from edmond_desk.desk.accounts import arrears as collections
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.loader import load_file
from edmond_desk.desk.core.office import Office, load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.pricing.next_bill import NO_HISTORY, sources_for
from edmond_desk.desk.services import producers
from edmond_desk.desk.services.assignments import describe_service
from edmond_desk.desk.services.meters import lacking_registers
from edmond_desk.ledger import aging
from edmond_desk.ledger.issued import BillHeader, MonthUse, Page, usage_chart
from edmond_desk.ledger.postings import BAD_DEBT, RECEIVABLE, balance, unreversed
from edmond_desk.rating import guarantee
from edmond_desk.rating.bill import Panel
from edmond_desk.rating.calculator import price_bill
from edmond_desk.store import bills, trail
from edmond_desk.tariff import kinds
from edmond_desk.values import words
from edmond_desk.values.figures import dollars, from_cents, money, total
from edmond_desk.values.measures import GENERATED
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.utility import Change


@dataclass(frozen=True)
class Alert:
    level: Literal["note", "change", "warning"]
    text: str


@dataclass(frozen=True)
class Overview:
    office: Office
    file: AccountFile
    service: str
    balance: Decimal
    due_on: date | None
    last_bill: BillHeader | None
    last_payment: tuple[date, Decimal] | None
    alerts: tuple[Alert, ...]
    usage: tuple[MonthUse, ...]
    standing: tuple[Panel, ...]
    """What runs on from bill to bill."""
    past_due: Decimal
    cancelled: list[BillHeader]


def open_overview(desk: Desk, account_id: int) -> Overview:
    with desk.database.reading() as db:
        office, file = load_office(desk, db), load_file(db, account_id)
        last = file.periods[-1] if file.headers else None
        paper = next((each for each in trail.changes(db, account_id, 20) if each.paper_id), None)
        pages = [bills.get(db, each.id).page for each in file.headers if last and last.id in (each.id, each.part_of)]
        cancelled = bills.cancelled_headers(db, account_id)
    unpaid = aging.unpaid(file.entries)
    payment = next((entry for entry in reversed(unreversed(file.entries)) if entry.kind == "payment"), None)
    uses = [*file.old_uses, *(MonthUse(each.inputs.month, each.kwh) for each in file.periods)]
    return Overview(
        office,
        file,
        describe_service(office, file.service, file.raised_contracts),
        from_cents(file.balance),
        unpaid[0].due_on if unpaid else None,
        last,
        (payment.day, from_cents(-payment.postings[RECEIVABLE])) if payment else None,
        (*_alerts(office, file, pages[0] if pages else None), *_kept(paper)),
        usage_chart(uses, uses[-1].month, 24) if uses else (),
        () if file.is_closed else (*_guarantee(office, file), *_running(file, pages)),
        from_cents(sum(each.cents for each in unpaid if each.due_on < office.today)),
        cancelled,
    )


def _ledger_alerts(office: Office, file: AccountFile) -> Iterator[Alert]:
    yield from (
        Alert("warning", each.text) for each in file.notes if each.kind == "alert" and each.in_force(office.today)
    )
    arrears = collections.arrears_of(file, office.today)
    if arrears and arrears.stage in ("cutoff", "disconnected", "notified"):
        yield Alert("warning", f"{arrears.says}.")
    if protected := collections.protection(file, office.today):
        yield Alert("note", f"{protected}.")
    if lost := balance(file.entries, BAD_DEBT):
        yield Alert(
            "warning",
            f"{dollars(lost)} has been written off. To take a payment on it, first reverse that in the ledger.",
        )
    if file.deposit:
        yield Alert("note", f"A deposit of {dollars(file.deposit)} is held.")
    if noted := [each for each in file.notes if each.kind == "note" and each.in_force(office.today)]:
        yield Alert("note", f"{words.day(noted[-1].start)}: {noted[-1].text}")
    for moved in file.credit_arriving:
        banked = money(total(lot.amount for lot in moved.bank))
        yield Alert("note", f"{banked} of credit from {moved.source} joins the next bill's bank.")


def _alerts(office: Office, file: AccountFile, page: Page | None) -> Iterator[Alert]:
    yield from _ledger_alerts(office, file)
    if ended := file.account.end:
        waits = "" if file.is_closed else " The final bill is still to be issued, with Read and bill."
        yield Alert("change" if file.is_closed else "warning", f"Moved out on {words.day(ended)}.{waits}")
        return
    if file.account.imported_on and not (file.old_bills or file.headers):
        yield Alert("warning", NO_HISTORY)
    if office.cycles and not file.account.cycle:
        yield Alert("warning", "The account is in no cycle. Edit it to choose one.")
    if office.districts and not file.premise.tax_exempt and file.premise.tax_district_id is None:
        yield Alert(
            "warning", "This premise has no tax district, so it cannot be billed. Edit the account to choose one."
        )
    yield from (Alert("warning", text) for text in _meter_faults(office, file))
    if option := office.tariff(file.service.generation):
        for fact in option.fact:
            if fact.from_highest_kw and fact.id not in file.service.facts:
                yield Alert(
                    "warning",
                    f"The {words.lower(fact.label)} is not on record, so {option.code}'s size limit is not checked. "
                    "Enter it under Service.",
                )
    if file.next_start > file.billed_to:
        yield Alert("note", f"Out of service from {words.day(file.billed_to)} to {words.day(file.next_start)}.")
    if page:
        yield from (Alert("warning", f"{page.bill.revenue_month.short} bill: {flag}") for flag in page.bill.flags)
    if file.account.note:
        yield Alert("note", file.account.note)
    if waiting := file.waiting_days:
        yield Alert("note", f"A read of {words.day(waiting[0])} is waiting to be billed.")
    if pending := file.pending:
        ready = ", once the meter is ready" if pending.awaits_meter else ""
        codes = " with ".join(tariff.code for tariff in office.tariffs_of(pending))
        yield Alert(
            "change",
            f"The service changes to {codes} from the first read on or after {words.day(pending.start)}{ready}.",
        )
    if (ends := file.service.term_ends) and ends > office.today:
        yield Alert("note", f"The schedule's term runs to {words.day(ends)}.")
    yield from (Alert("note", text) for text in producers.notices(office, file))


def _kept(paper: Change | None) -> Iterator[Alert]:
    if paper:
        yield Alert("note", f"In the log: {words.lower(paper.what)}, {words.day(date.fromisoformat(paper.at[:10]))}.")


def _meter_faults(office: Office, file: AccountFile) -> Iterator[str]:
    generates = bool(file.service.generation)
    has_production = any(meter.production for meter in file.meters_in_service)
    if generates and not has_production and GENERATED not in file.intervals:
        yield "The generation option needs a production meter. Add it under Meters."
    if file.meters_in_service and (lacking := lacking_registers(office, file, file.service)):
        yield f"The service uses {words.series(lacking)}, which no meter has a register for. Add it under Meters."
    if file.pending and (lacking := lacking_registers(office, file, file.pending)):
        yield f"The switch waits for a meter that records {words.series(lacking)}. Enter it under Meters."
    if file.service.schedule and not file.service_meters:
        yield "The account has no service meter. Add one under Meters."


def _running(file: AccountFile, pages: list[Page]) -> Iterator[Panel]:
    for panel in (each for page in pages for each in page.bill.panels if each.standing):
        if file.bank_paid_out and not panel.of_purchases:
            panel = replace(panel, standing=f"{panel.standing} {money(file.bank_paid_out)} has been paid out since.")
        yield panel


def _guarantee(office: Office, file: AccountFile) -> Iterator[Panel]:
    running = file.carry.guarantee
    charge = office.tariffs.newest(running.schedule).charge_of(kinds.Guarantee) if running else None
    if not running or not charge:
        return
    try:
        if not office.may_use(office.tariffs.newest(running.previous)):
            code = running.previous.partition("/")[2]
            raise Refusal(f"It is compared with {code}, which is not on hand. Enter that under Schedules (F12).")
        comparison = guarantee.compare(
            running, charge, file.state.history, sources_for(office, file, estimate=True), price_bill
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
