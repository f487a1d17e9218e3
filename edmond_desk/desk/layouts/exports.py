"""A route for a meter-reading system, and the open balances for a card processor."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from pathlib import Path

from edmond_desk.desk.core.loader import files_of
from edmond_desk.desk.core.office import Office, load_office
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.layouts.writing import DECIMALS, Written, layout_bytes
from edmond_desk.desk.output.saved_files import save_file
from edmond_desk.desk.pricing.read_days import read_day_after
from edmond_desk.desk.reads.read_checks import billed_usage
from edmond_desk.ledger import aging
from edmond_desk.ledger.deferred.installments import plan_bill
from edmond_desk.ledger.layouts import ITEMS, USES, FileLayout, LayoutUse, LineRole, Span
from edmond_desk.ledger.postings import Book, Entry, unreversed
from edmond_desk.metering.read_estimates import dial_range, likeliest
from edmond_desk.store import accounts, entries
from edmond_desk.store.metering import meters
from edmond_desk.values import words
from edmond_desk.values.accounts import Meter, Read
from edmond_desk.values.figures import HUNDRED, ONE, ZERO, dollars, from_cents, plain
from edmond_desk.values.measures import measure
from edmond_desk.values.period import Period
from edmond_desk.values.progress import Progress, no_progress
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal


class Exported(Record, frozen=True):
    lines: int
    summary: str
    warnings: tuple[str, ...] = ()


def plain_layout(use: LayoutUse) -> FileLayout:
    """Every field under its heading, for a system that can map columns itself."""
    keys = [key for key, item in ITEMS[use].items() if item.line is LineRole.DETAIL and key != "fixed"]
    return FileLayout("Plain CSV", use, ",", {key: Span(at, at) for at, key in enumerate(keys, 1)}, heading_lines=1)


def _refuse_other_use(layout: FileLayout, use: LayoutUse) -> None:
    if layout.use is not use:
        raise Refusal(f"The layout {words.quoted(layout.name)} is for {USES[layout.use].lower()}. Choose another.")


def export_route(desk: Desk, route: str, layout: FileLayout, path: Path, progress: Progress = no_progress) -> Exported:
    """One line for each register, in walking order. A layout that names no register gets each meter's first."""
    _refuse_other_use(layout, LayoutUse.ROUTE)
    records: list[dict[str, Written]] = []
    left_out = 0
    with desk.reading_whole(progress) as db:
        office, stops = load_office(desk, db), meters.stops(db, route)
        if not stops:
            known = words.series(sorted(name for name, _ in meters.routes(db) if name)) or "none"
            raise Refusal(f"There are no meters to read on route {words.quoted(route)}. The routes are: {known}.")
        walk = {stop.meter_id: stop.account_id for stop in stops}
        by_meter: dict[int, list[dict[str, Written]]] = {}
        for file in files_of(db, sorted(set(walk.values())), progress):
            for service in file.services:
                for meter in (meter for meter in service.meters if walk.get(meter.id) == file.account.id):
                    by_meter[meter.id] = list(_registers(office, layout, service, meter))
    for sequence, meter_id in enumerate(walk, 1):
        registers = by_meter[meter_id] if "register" in layout.places else by_meter[meter_id][:1]
        records += [record | {"route": route, "sequence": sequence} for record in registers]
        left_out += len(by_meter[meter_id]) - len(registers)
    save_file(layout_bytes(layout, records, office.today), path)
    warning = f"The layout has no Register field, which leaves out {words.count(left_out, 'additional register')}."
    summary = f"Saved {words.count(len(walk), 'meter')} to {path.name}."
    return Exported(len(records), summary, (warning,) if left_out else ())


def _registers(office: Office, layout: FileLayout, file: ServiceFile, meter: Meter) -> Iterator[dict[str, Written]]:
    codes = {name: code for code, name in layout.registers.items()}
    for name in meter.registers:
        last, register = next(reversed(file.reads_of(meter, name)), None), measure(name)
        decimals = layout.demand_decimals if register.is_demand else layout.decimals
        step = ONE.scaleb(-decimals)
        low, high = _limits(office, file, meter, name, last, step)
        reading = last.value if last else None
        if reading is not None and (decimals or not layout.separator):  # The reader sees only so many places.
            reading = reading.quantize(step, ROUND_FLOOR)
        yield {
            "account": file.account.number,
            "name": file.customer.name,
            "address": file.premise.street,
            "meter": meter.number,
            "service": file.service.label,
            "register": codes.get(name) or (register.volume and codes.get("gallons")) or name.upper(),
            "dials": meter.dials,
            "multiplier": plain(meter.multiplier),
            "last_read": reading,
            "last_date": last.day if last else None,
            "low": low,
            "high": high,
            DECIMALS: decimals,
        }


def _limits(
    office: Office, file: ServiceFile, meter: Meter, name: str, last: Read | None, step: Decimal
) -> tuple[Decimal | None, Decimal | None]:
    """As the dials would show them at the next read. With no history to go by, there are none."""
    history, is_demand = dict(billed_usage(file, name)), measure(name).is_demand
    if not history or not (last or is_demand):
        return None, None
    start = last.day if last else file.next_start
    period = Period(start, read_day_after(start, office.cycles.get(file.account.cycle)))
    model, limits = likeliest(period, list(history)), office.utility.read_limits
    usual = history[model] / sum(name in other.registers for other in file.meters_in_service) / meter.multiplier
    usual *= ONE if is_demand else Decimal(period.days) / model.days
    base = last.value if last and not is_demand else ZERO
    low = (base + usual * max(ONE - limits.low_percent / HUNDRED, ZERO)).quantize(step, ROUND_FLOOR)
    high = (base + usual * (ONE + limits.high_percent / HUNDRED)).quantize(step, ROUND_CEILING)
    return low % dial_range(meter), high % dial_range(meter)


def _due_date(ledger: Sequence[Entry], today: date) -> date | None:
    """Of the newest charge or installment that has been asked for."""
    days = [entry.due_on for entry in unreversed(ledger) if entry.due_on and entry.asked > 0]
    if plan := plan_bill(ledger, today):
        days += [installment.due_on for installment in plan.asked]
    return max(days, default=None)


def export_balances(desk: Desk, layout: FileLayout, path: Path, progress: Progress = no_progress) -> Exported:
    """Every open account, so that one that has been paid shows as paid, and each closed one that still owes."""
    _refuse_other_use(layout, LayoutUse.BALANCES)
    records: list[dict[str, Written]] = []
    today, due_cents = desk.today(), 0
    with desk.reading_whole(progress) as db:
        owing = {key for key, cents in entries.balances(db, Book.RECEIVABLE).items() if cents > 0}
        for file in files_of(db, sorted(owing.union(accounts.open_ids(db))), progress):
            due = max(aging.amount_due(file.entries, today), 0)
            due_cents += due
            records.append(
                {
                    "account": file.account.number,
                    "name": file.customer.name,
                    "address": file.premise.street,
                    "zip": file.premise.zip[:5],
                    "amount": from_cents(due),
                    "past_due": from_cents(aging.past_due(file.entries, today)),
                    "balance": from_cents(file.balance),
                    "due_date": _due_date(file.entries, today) if due else None,
                }
            )
    save_file(layout_bytes(layout, records, today), path)
    summary = f"Saved {words.count(len(records), 'account')}, with {dollars(due_cents)} due, to {path.name}."
    return Exported(len(records), summary)
