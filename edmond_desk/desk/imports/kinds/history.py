"""A history file: the periods that another system billed, for ratchets, minimums and comparisons. It posts nothing."""

from collections import defaultdict
from datetime import date, timedelta
from functools import partial
from itertools import pairwise

from msgspec.structs import replace

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.jobs import JobPiece, Storing
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.service_file import ServiceFile, earliest_first_day
from edmond_desk.desk.imports.first_day import FirstDays, is_fixed, move_first_days
from edmond_desk.desk.imports.inspection.periods import OVERLAPS, check_history_alone
from edmond_desk.desk.imports.intake import Intake, Replaced, in_lots
from edmond_desk.desk.imports.lots import Lot, check_apart
from edmond_desk.desk.imports.names import UnknownSchedule
from edmond_desk.desk.imports.routing import by_service, is_only_electric, usage_in
from edmond_desk.ledger.issued import OldBill
from edmond_desk.metering.usage import Usage
from edmond_desk.rating.inputs import BillInputs
from edmond_desk.readers.office.rows import HistoryRow, OfficeFile
from edmond_desk.store import imports
from edmond_desk.values import words
from edmond_desk.values.figures import dollars, number, to_cents
from edmond_desk.values.measures import VOLUMES, MeasureKind, measure
from edmond_desk.values.period import Period, RevenueMonth
from edmond_desk.values.refusal import Missing
from edmond_desk.values.services import ELECTRIC

_FEW = 100
_LOT = 500
_Blanks = dict[object, OldBill]
"""Old bills with no usage or amount, by period. Services on the same terms share them."""


class OldBills(JobPiece, frozen=True):
    """`replaced` has the account, service and start of those that make way for them."""

    rows: list[imports.OldBillRow]
    replaced: list[tuple[int, str, date]]

    def store(self, storing: Storing) -> None:
        imports.remove_old_bills(storing.db, self.replaced)
        imports.add_old_bill_rows(storing.db, self.rows, storing.subject_id)


def store_history(intake: Intake, found: OfficeFile[HistoryRow]) -> None:
    shift = check_history_alone(intake, found.rows, intake.office.today)
    rows, known = found.rows, intake.accounts
    if faulty := {(fault.sheet, fault.row) for fault in intake.faults.found}:
        rows = tuple(row for row in rows if row.place not in faulty)
    owned = ((known.ids.get(row.account) or intake.need(known, row.account, row), row) for row in rows)
    check_apart(intake, owned, partial(_check_lot, shift))
    if intake.added and any(row.amount is not None for row in found.rows):
        intake.notes.append("The shadow run, under Reports, prices these periods again and lists each difference.")


def _check_lot(shift: timedelta, intake: Intake, files: Lot[HistoryRow]) -> None:
    merged, new, replaced = [], list[imports.OldBillRow](), set[tuple[int, str, date]]()
    alike = defaultdict[object, _Blanks](dict)
    for file, rows in files:
        for service, own in _by_service(intake, file, rows):
            if bills := _merge(intake, service, own, shift, alike[_terms_of(service)], replaced):
                merged.append(service)
                if intake.plan:
                    new += [imports.old_bill_row(file.account.id, bill) for bill in bills]
                if file.headers:
                    intake.unstored.old_bills[file.account.id, service.key] = service.old_bills
    for lot in in_lots(new, intake.lot(_LOT)):
        keys = ((row.account_id, row.service, row.start) for row in lot)
        intake.later(OldBills(lot, [key for key in keys if key in replaced] if replaced else []))
    if moved := move_first_days(intake.db, merged):
        intake.later(FirstDays.of(moved))


def _by_service(
    intake: Intake, file: AccountFile, rows: list[HistoryRow]
) -> list[tuple[ServiceFile, list[HistoryRow]]]:
    """Each row with its usage in the service's own unit. A row with both kWh and gallons becomes one for each."""
    if is_only_electric(intake.office, file, rows):
        return [(file.first, [_on_electric_schedule(intake, row) if row.schedule else row for row in rows])]
    found: dict[str, list[HistoryRow]] = {}
    for row in rows:
        with intake.at(row, next(iter(row.registers), "account")):
            parts = list(by_service(intake.office, file, row, schedule := _schedule_of(intake, row)))
            if parts[1:] and row.amount is not None:
                intake.warn("An amount for several services together is left out. Give each service its own row.", row)
            for service, measures in parts:
                usage = {name: usage_in(row, given, name) for given, name in measures.items()}
                fits = schedule and intake.office.tariffs.newest(schedule).service == service.service.kind
                own = replace(
                    row, registers=usage, schedule=schedule if fits else "", amount=None if parts[1:] else row.amount
                )
                found.setdefault(service.key, []).append(own)
    for of_service in found.values():
        _question_small_volumes(intake, of_service)
    return [(file.service(key), own) for key, own in found.items()]


def _on_electric_schedule(intake: Intake, row: HistoryRow) -> HistoryRow:
    schedule = _schedule_of(intake, row)
    fits = schedule and intake.office.tariffs.newest(schedule).service == ELECTRIC
    return replace(row, schedule=schedule if fits else "")


def _question_small_volumes(intake: Intake, rows: list[HistoryRow]) -> None:
    """5.428 or 7 gallons is far likelier to be thousands, and would all but cancel a year of sewer charges."""
    for name, volume in VOLUMES.items():
        used = [(row, value) for row in rows if (value := row.registers.get(name))]
        are_all_small = all(value < _FEW for _, value in used)
        for row, value in used:
            if are_all_small or (value % 1 and value < volume.priced_per):
                larger = "1000 Gal" if name == MeasureKind.GALLONS else "CCF"
                intake.warn(
                    f"Very little water use is taken as written, in {words.lower(measure(name).label)}. If the figures "
                    f"are in larger units, change the column's heading to {larger} and import the file again.",
                    row,
                )


def old_bill(
    office: Office,
    file: ServiceFile,
    period: Period,
    month: RevenueMonth,
    usage: Usage,
    schedule: str,
    cents: int | None,
) -> OldBill:
    """On the account's service, unless another schedule is named."""
    service = file.assignment_on(period.start)
    schedule = schedule or service.schedule
    agreement = file.agreement_on(period.start)
    generates = agreement is None or agreement.start < period.end
    generation = service.generation if not schedule or (generates and schedule == service.schedule) else ""
    facts, riders = {**service.facts, **file.premise_facts}, office.riders_for(schedule, month) if office.riders else ()
    key, chosen = file.service.key, file.service.revenue_class
    inputs = BillInputs(
        period, month, schedule, generation, usage, facts, riders, rules=office.rules, service=key, revenue_class=chosen
    )
    try:
        return OldBill(office.taxed(inputs, file.premise), cents, True)
    except Missing:
        return OldBill(inputs, cents, False)


def _terms_of(file: ServiceFile) -> object:
    """All that `old_bill` and the revenue month take from the service. Few have had other terms, or an agreement."""
    if file.assignments[1:] or file.agreements:
        return file.account.id, file.key
    terms, premise = file.assignments[0], file.premise
    place = premise.phases, premise.use, premise.tax_district_id, premise.tax_exempt, file.account.cycle
    return file.key, file.service.revenue_class, terms.schedule, terms.generation, *terms.facts.items(), place


def _described(bill: OldBill) -> str:
    inputs = bill.inputs
    parts = [f"To {words.day(inputs.period.end)}", inputs.month.short, inputs.schedule or "no schedule"]
    parts += [f"{number(value)} {measure(name).label}" for name, value in inputs.usage.reads.items()]
    if bill.cents is not None:
        parts.append(dollars(bill.cents))
    return ", ".join(parts)


def _schedule_of(intake: Intake, row: HistoryRow) -> str:
    if not row.schedule:
        return ""
    with intake.at(row, "schedule"):
        try:
            return intake.schedule_id(row.schedule)
        except UnknownSchedule:
            named = words.quoted(row.schedule)
            intake.warn(f"There is no schedule {named}, so its periods are put on the account's own.", row)
    return ""


def _bill_of(
    intake: Intake, file: ServiceFile, row: HistoryRow, shift: timedelta, old: OldBill | None, blanks: _Blanks
) -> OldBill | None:
    period, office = Period(row.start, row.end + shift), intake.office
    if is_fixed(file) and (first_day := file.first_day) < earliest_first_day(period):
        intake.fault(
            row,
            "end",
            f"The account is billed here from {words.day(first_day)}, so its history must end by then. "
            "Check the dates, or remove the periods after that day.",
        )
        return None
    schedule = row.schedule or (old.inputs.schedule if old else "")
    if (blank := blanks.get(key := (row.start, row.end, row.revenue_month, schedule))) is None:
        month = row.revenue_month or office.revenue_month(file.account, period)
        blank = blanks[key] = old_bill(office, file, period, month, Usage(), schedule, None)
    inputs = replace(blank.inputs, usage=Usage(row.registers, estimated=bool(row.estimated)))
    return OldBill(inputs, None if row.amount is None else to_cents(row.amount), blank.levies_known)


def _merge(
    intake: Intake,
    file: ServiceFile,
    rows: list[HistoryRow],
    shift: timedelta,
    blanks: _Blanks,
    replaced: set[tuple[int, str, date]],
) -> list[OldBill]:
    """Puts the rows among the account's old bills, and returns those to store. `replaced` gains any that go."""
    account, stored = file.account, {bill.inputs.period.start: bill for bill in file.old_bills}
    new, row_starting = [], dict[date, HistoryRow]()
    for row in rows:
        old = stored.get(row.start)
        if twin := row_starting.get(row.start):
            intake.fault(row, "start", f"This period is also in row {twin.row}. {OVERLAPS}")
            continue
        if (bill := _bill_of(intake, file, row, shift, old, blanks)) is None:
            continue
        if old is None:
            intake.added += 1
        elif _described(old) == _described(bill) and (old.levies_known or not bill.levies_known):
            intake.unchanged += 1
            continue
        else:
            what = f"Account {account.number}, history from {words.day(row.start)}"
            intake.replaced.append(Replaced(what, _described(old), _described(bill), account.id))
            replaced.add((account.id, file.key, row.start))
        stored[row.start], row_starting[row.start] = bill, row
        new.append(bill)
    file.old_bills = [stored[start] for start in sorted(stored)]
    for before, after in pairwise(bill.inputs for bill in file.old_bills):
        if (at := row_starting.get(after.period.start) or row_starting.get(before.period.start)) is None:
            continue
        if after.period.start < before.period.end or after.month < before.month:
            problem = f"{after.period.label} overlaps {before.period.label}, or is for an earlier month."
            intake.fault(at, "start", f"{problem} {OVERLAPS}")
        elif after.period.start > before.period.end:
            intake.warn("The history has a gap before this period, so ratchets and minimums leave those days out.", at)
    if new and file.headers:
        intake.touched.add(account.id)
    return new
