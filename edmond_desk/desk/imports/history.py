"""A history file: the periods that another system billed, for ratchets, minimums and comparisons. It posts nothing."""

from collections import Counter
from collections.abc import Sequence
from datetime import timedelta
from itertools import pairwise

from edmond_desk.desk.core.account_file import AccountFile, earliest_first_day
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.imports.first_day import is_fixed, settle_first_days
from edmond_desk.desk.imports.intake import Intake, Replaced, UnknownSchedule, by_account
from edmond_desk.desk.reads.read_checks import LONGEST_PERIOD
from edmond_desk.ledger.issued import OldBill
from edmond_desk.metering.usage import Usage
from edmond_desk.rating.inputs import BillInputs
from edmond_desk.readers.office.rows import HistoryRow
from edmond_desk.store import imports
from edmond_desk.values import words
from edmond_desk.values.figures import dollars, number, to_cents
from edmond_desk.values.measures import Measure, measure
from edmond_desk.values.period import DAY, Period, RevenueMonth
from edmond_desk.values.refusal import Missing


def _ends_are_last_days(rows: Sequence[HistoryRow]) -> bool:
    """Some systems give the last day of service, where the desk counts up to the day of the read."""
    ordered = sorted(rows, key=lambda row: (row.account, row.start))
    steps = Counter(
        (after.start - before.end).days for before, after in pairwise(ordered) if before.account == after.account
    )
    return steps[1] > 0 and steps[0] == 0


def old_bill(
    office: Office,
    file: AccountFile,
    period: Period,
    month: RevenueMonth,
    usage: Usage,
    schedule: str,
    cents: int | None,
) -> OldBill:
    """On the account's service, unless another schedule is named."""
    service, known = file.service_on(period.start), True
    schedule = schedule or service.schedule
    try:
        franchise, tax = office.levies(file.premise, period.end - DAY) if schedule else (None, None)
    except Missing:
        franchise, tax, known = None, None, False
    agreement = file.agreement_on(period.start)
    generates = agreement is None or agreement.start < period.end
    generation = service.generation if not schedule or (generates and schedule == service.schedule) else ""
    facts, riders = {**service.facts, **file.premise_facts}, office.riders_for(schedule, month)
    return OldBill(
        BillInputs(period, month, schedule, generation, usage, facts, riders, franchise, tax, office.rules),
        cents,
        known,
    )


def _said(old: OldBill) -> str:
    inputs = old.inputs
    used = (f"{number(value)} {measure(name).label}" for name, value in inputs.usage.reads.items())
    return ", ".join(
        [
            f"To {words.day(inputs.period.end)}",
            inputs.month.short,
            inputs.schedule or "no schedule",
            *used,
            *([] if old.cents is None else [dollars(old.cents)]),
        ]
    )


def _schedule_of(intake: Intake, row: HistoryRow) -> str:
    with intake.at(row, "schedule"):
        try:
            return intake.schedule_id(row.schedule) if row.schedule else ""
        except UnknownSchedule:
            says = f"There is no schedule {words.quoted(row.schedule)}, so its periods are put on the account's own."
            intake.doubt(says, row)
    return ""


def _period_of(
    intake: Intake, file: AccountFile, row: HistoryRow, shift: timedelta, old: OldBill | None
) -> OldBill | None:
    period, office, before = Period(row.start, row.end + shift), intake.office, len(intake.faults.found)
    month = row.revenue_month or office.revenue_month(file.account, period)
    schedule = _schedule_of(intake, row) or (old.inputs.schedule if old else "")
    if period.end > office.today + shift:
        intake.fault(row, "end", f"{words.day(row.end)} is still to come. Check the date.")
    elif period.days > LONGEST_PERIOD or abs(month.since(period.default_month)) > 1:
        intake.fault(row, "end", f"This is {period.days:,} days, for {month.label}. Check the dates and the month.")
    elif is_fixed(file) and file.account.first_day < earliest_first_day(period):
        intake.fault(
            row, "end", f"The desk has this account from {words.day(file.account.first_day)}. Leave this period out."
        )
    for name, value in row.registers.items():
        whole = Measure(measure(name).channel, "", "kwh").name
        if measure(name).kind == "kwh" and value > row.registers.get(whole, value):
            intake.fault(row, name, f"This is more than all {measure(whole).label}. Check both figures.")
    if len(intake.faults.found) > before:
        return None
    cents = None if row.amount is None else to_cents(row.amount)
    return old_bill(office, file, period, month, Usage(row.registers, estimated=bool(row.estimated)), schedule, cents)


def _merge(intake: Intake, file: AccountFile, own: list[HistoryRow], shift: timedelta) -> list[OldBill]:
    """Puts the rows among the file's old bills, and returns those to store."""
    account, stored = file.account, {each.inputs.period.start: each for each in file.old_bills}
    new, rows = [], {}
    for row in own:
        old = stored.get(row.start)
        if (brought := _period_of(intake, file, row, shift, old)) is None:
            continue
        if old and _said(old) == _said(brought) and (old.levies_known or not brought.levies_known):
            intake.unchanged += 1
            continue
        if old:
            what = f"Account {account.number}, history from {words.day(row.start)}"
            intake.replaced.append(Replaced(what, _said(old), _said(brought), account.id))
            imports.remove_old_bill(intake.db, account.id, row.start)
        intake.added += not old
        stored[row.start], rows[row.start] = brought, row
        new.append(brought)
    file.old_bills = [stored[start] for start in sorted(stored)]
    for before, after in pairwise(each.inputs for each in file.old_bills):
        at = rows.get(after.period.start) or rows.get(before.period.start)
        if at and (after.period.start < before.period.end or after.month < before.month):
            intake.fault(
                at,
                "start",
                f"{after.period.label} overlaps {before.period.label}, or is for an earlier month. Check the dates.",
            )
        elif at and after.period.start > before.period.end:
            intake.doubt("The history has a gap before this period, which a look-back cannot see into.", at)
    if new and file.headers:
        intake.touched.add(account.id)
    return new


def store_history(intake: Intake, rows: Sequence[HistoryRow]) -> None:
    if shift := DAY * _ends_are_last_days(rows):
        intake.doubt("Each period starts the day after the last ends, so its end is taken as its last day of service.")
    for files in by_account(intake, ((intake.need(intake.accounts, row.account, row), row) for row in rows)):
        new = [(file.account.id, each) for file, own in files for each in _merge(intake, file, own, shift)]
        if not intake.faults.found:
            imports.add_old_bills(intake.db, new, intake.id)
            changed = {account_id for account_id, _ in new}
            settle_first_days(intake.db, (file for file, _ in files if file.account.id in changed))
    if intake.added and any(row.amount is not None for row in rows):
        intake.notes.append("The shadow run, under Reports, prices these periods again and lists each difference.")
