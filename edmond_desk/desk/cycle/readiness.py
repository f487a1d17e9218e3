"""Whether one account can be billed for a month, and if not, why not and what it needs."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from msgspec.structs import replace

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.pricing.metered_usage import EstimateTooHigh
from edmond_desk.desk.pricing.next_bill import usual_month
from edmond_desk.desk.pricing.read_days import next_read_day
from edmond_desk.desk.pricing.service_faults import NO_SERVICE, fault_of
from edmond_desk.desk.pricing.service_periods import has_own_meter
from edmond_desk.desk.pricing.whole_bill import Draft, draft_bill
from edmond_desk.desk.reads.read_checks import usage_warnings
from edmond_desk.documents.typefaces import print_warning
from edmond_desk.metering.plausibility import comparison, find_outlier
from edmond_desk.metering.registers import is_series
from edmond_desk.rating.worksheet import MissingFactor
from edmond_desk.tariff.vocabulary import METER_SIZE
from edmond_desk.values import words
from edmond_desk.values.figures import from_cents, money, round_money
from edmond_desk.values.measures import measure
from edmond_desk.values.office.classes import MissingClass
from edmond_desk.values.office.holds import Fix, Hold, NeededFactor
from edmond_desk.values.office.orders import ServiceOrder
from edmond_desk.values.period import Period, RevenueMonth, add_months
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.services import ELECTRIC

_WHOLE_PERIOD_DAYS, _DRIFT_DAYS = range(20, 41), 7
_SHORTEST_DAYS = 10
_READ_FIELDS = ("read.", "day.", "kw", "on_peak")
_NOTABLE_DOLLARS = Decimal(25)
_NO_FIRST_DAY = (
    "The account was imported with no day for its billing to start. Import its history, reads or interval data, "
    "or enter the date with Edit Account."
)


class Held(Refusal):
    def __init__(self, message: str, fix: Fix) -> None:
        super().__init__(message)
        self.fix = fix


def hold_for(account_id: int, month: RevenueMonth, refusal: Refusal) -> Hold:
    if isinstance(refusal, MissingFactor):
        factor = NeededFactor(refusal.month, refusal.key, refusal.what)
        return Hold(account_id, month, refusal.message, Fix.FACTOR, factor)
    if isinstance(refusal, Held):
        fix = refusal.fix
    elif isinstance(refusal, EstimateTooHigh):
        fix = Fix.ESTIMATE
    elif isinstance(refusal, MissingClass):
        fix = Fix.CLASS
    else:
        fix = Fix.READ if any(key.startswith(_READ_FIELDS) for key in refusal.fields) else Fix.ACCOUNT
    return Hold(account_id, month, refusal.message, fix)


def _service_is_new(file: ServiceFile) -> bool:
    """It began or resumed here between two read days, so a short period is no slip."""
    return file.next_start > file.billed_to or not (file.account.imported_on or file.headers or file.old_bills)


def _billing_read(office: Office, file: ServiceFile, waiting: list[date]) -> date:
    """The first that waits, unless it comes early and others follow, as check reads and daily ones do."""
    start = file.next_start
    if not waiting[1:] or (waiting[0] - start).days >= _WHOLE_PERIOD_DAYS.start:
        return waiting[0]
    if _service_is_new(file) and (waiting[1] - waiting[0]).days >= _WHOLE_PERIOD_DAYS.start:
        return waiting[0]
    due = next_read_day(office, file)
    if (due - waiting[-1]).days > _DRIFT_DAYS:
        raise Held(
            f"The latest read is from {words.day(waiting[-1])}, and the next is due on {words.day(due)}. "
            "Enter it, or bill the earlier reads with Enter Read.",
            Fix.READ,
        )
    day = min(waiting, key=lambda read_on: abs(read_on - due))
    passed = {read_on for read_on in waiting if read_on < day}
    # A demand register is reset at each read, so the last one alone would miss the period's peak.
    if any(on in passed and measure(name).is_demand for _, name, on in file.reads):
        between = "a demand read"
    elif any(service.start in passed for service in file.assignments):
        between = "a change of service"
    else:
        return day
    raise Held(
        f"Several reads are waiting, with {between} before the one from {words.day(day)}. "
        "Bill the earlier reads with Enter Read.",
        Fix.READ,
    )


def _unmetered_end(office: Office, file: ServiceFile) -> date:
    """With no meter on the account, the cycle's read day ends the period."""
    due = next_read_day(office, file)
    if due > office.today and not office.utility.is_demo:
        raise Held(f"The account has no meter, and its period does not end until {words.day(due)}.", Fix.NOT_DUE)
    return due


def _caught_up(office: Office, file: AccountFile, month: RevenueMonth) -> AccountFile:
    """An imported account with no meter has no read to show how far the old system billed it: the month before."""
    account = file.account
    if account.end or not file.lacks_first_day:
        return file
    if account.lacks_start:
        raise Held(_NO_FIRST_DAY, Fix.ACCOUNT)
    cycle = office.cycles.get(account.cycle)
    day = month.first_day.replace(day=cycle.read_day if cycle and cycle.read_day else min(account.start.day, 28))
    periods = (Period(add_months(day, months - 1), add_months(day, months)) for months in (-1, 0, 1))
    start = next(period.start for period in periods if office.revenue_month(account, period) == month)
    return file.with_account(replace(account, billed_from=max(start, account.start)))


def _period_end(office: Office, file: ServiceFile, month: RevenueMonth) -> date:
    if waiting := file.waiting_days:
        return _billing_read(office, file, waiting)
    if not has_own_meter(office, file):
        return _unmetered_end(office, file)
    if not file.meters_in_service:
        raise Held("The account has no meter in service. Add one, or move the customer out.", Fix.SERVICE)
    if file.account.lacks_start and not (file.account.billed_from or file.headers or file.reads):
        raise Held(_NO_FIRST_DAY, Fix.ACCOUNT)
    due = next_read_day(office, file)
    if usual_month(office, file, Period(file.next_start, due)) > month:
        if file.next_start > file.billed_to:
            since = "Service resumes"
        else:
            since = "The meter was last read" if file.billed_to > file.account.start else "Service began"
        raise Held(
            f"{since} on {words.day(file.next_start)}, so the next read is due on {words.day(due)}.", Fix.NOT_DUE
        )
    by_intervals = all(meter.records_intervals for meter in file.meters_in_service)
    if not by_intervals or (due > office.today and not office.utility.is_demo):
        read = "read" if file.key == ELECTRIC else f"{words.lower(file.service.label)} read"
        raise Held(f"No {read} since {words.day(file.next_start)}. Enter or estimate it.", Fix.READ)
    return due


def _month_of(office: Office, file: ServiceFile, period: Period, month: RevenueMonth) -> RevenueMonth:
    """A read a few days early or late does not skip a month or repeat one: the period is the run's month.

    Only once in a row, or a read day that has moved for good would leave every later bill a month out.
    """
    usual, earlier = usual_month(office, file, period), file.history[-2:]
    if not earlier or earlier[-1].month != month.plus(-1) or period.days not in _WHOLE_PERIOD_DAYS:
        return usual
    steady = (
        earlier[-1].month == office.revenue_month(file.account, earlier[-1].period)
        and earlier[-1].month.since(earlier[0].month) <= 1
    )
    edge = max(month, usual).first_day
    drifted = abs(usual.since(month)) == 1 and abs((period.end - edge).days) <= _DRIFT_DAYS
    return month if steady and drifted else usual


def draft_for(office: Office, file: AccountFile, month: RevenueMonth, cycle: str) -> Draft:
    """The account's bill for that revenue month. Refuses with what holds it."""
    if file.awaits_move_in:
        raise Held(file.account.note, Fix.NOT_DUE)
    if cycle and not file.account.cycle:
        raise Held("The account is not in a cycle. Choose one with Edit Account, or run all cycles.", Fix.CYCLE)
    if not file.open_services:
        raise Held("All of the account's services have stopped. Start one, or move the customer out.", Fix.SERVICE)
    if file.lead.is_blank:
        raise Held(NO_SERVICE, Fix.SERVICE)
    file = _caught_up(office, file, month)
    lead = file.lead
    period = Period(lead.next_start, _period_end(office, lead, month))
    if period.end == lead.end:
        billed_as = usual_month(office, lead, period)
    elif (billed_as := _month_of(office, lead, period, month)) != month:
        says = f"The period ending {words.day(period.end)} is for {billed_as.label}"
        if billed_as > month:
            raise Held(f"{says}, and will be billed in that month's run.", Fix.NOT_DUE)
        is_first = file.account.imported_on and not file.headers
        old = " If the old system billed it, enter a later start date with Edit Account." if is_first else ""
        raise Held(f"{says}. Run that month first, or bill it with Enter Read.{old}", Fix.EARLIER_MONTH)
    elif period.days < _SHORTEST_DAYS and not _service_is_new(lead):
        raise Held(
            f"The period ending {words.day(period.end)} is only {words.count(period.days, 'day')} long. "
            "Bill it with Enter Read, or leave it until the next read.",
            Fix.READ,
        )
    try:
        return draft_bill(office, file, period.end, billed_as)
    except MissingFactor:
        raise
    except Refusal as refusal:
        faults = (fault for service in file.open_services if (fault := fault_of(office, service)))
        if all(key == METER_SIZE for key in refusal.fields) and (fault := next(faults, None)):
            raise Held(refusal.message if refusal.fields else fault.says, Fix.SERVICE) from None
        raise


def refuse_past_move_out(order: ServiceOrder | None, end: date) -> None:
    """Those days may be the next tenant's, and the customer's last bill needs the closing reads."""
    if order and order.day <= end:
        raise Held(
            f"A move-out is booked for {words.day(order.day)}, and order {order.id} is still open. "
            "Complete it to issue the final bill, or change or cancel it.",
            Fix.MOVE_OUT,
        )


def _amount_warnings(office: Office, file: AccountFile, draft: Draft) -> list[str]:
    """A ratchet or a mistyped factor can make a bill unusual though its usage is not."""
    old_bills = file.first.old_bills if len(file.services) == 1 else []  # Each holds only one service's amount.
    billed = [(old.inputs.period, from_cents(old.cents)) for old in old_bills if old.cents is not None]
    billed += [(header.inputs.period, from_cents(header.total_cents)) for header in file.periods]
    if draft.inputs.is_final or any(amount <= 0 for _, amount in billed[-13:]):
        return []
    outlier = find_outlier(draft.bill.total, draft.inputs.period, billed, office.utility.read_limits, _NOTABLE_DOLLARS)
    if outlier is None:
        return []
    if outlier.figure < 0:
        return [f"This bill is a credit of {money(-outlier.figure)}, which is unusual for this account."]
    expected = f"about {money(round_money(outlier.expected))}"
    return [f"{words.capital(outlier.extreme)} bill. {money(outlier.figure)} {comparison(outlier, expected)}."]


def warnings_for(office: Office, file: AccountFile, draft: Draft) -> Iterator[str]:
    """Why a bill that can be issued deserves a look first."""
    inputs, waiting = draft.inputs, file.waiting_days
    yield from usage_warnings(office, file, draft) or _amount_warnings(office, file, draft)
    yield from draft.flags
    if inputs.schedule and draft.bill.measured.get("kwh") == 0:
        yield "No energy was used."
    if inputs.month != usual_month(office, file.lead, inputs.period):
        yield f"It is billed as {inputs.month.label}, though it was read on {words.day(inputs.period.end)}."
    passed = sum(day < inputs.period.end for day in waiting)
    if is_series(waiting):  # An AMI system always has more reads than a bill needs.
        passed, waiting = 0, []
    if passed:
        yield f"The bill skips {words.count(passed, 'earlier read')}."
    if passed + 1 < len(waiting):
        yield f"A later read, from {words.day(waiting[passed + 1])}, is also waiting to be billed."
    if draft.is_estimated:
        yield "The usage is estimated."
    if inputs.is_final:
        yield "This is a final bill."
    if warning := print_warning(*file.mail_to, file.premise.address):
        yield warning
