"""Judges a read against its meter and the account's history. The counter, routes, imports and runs all use this."""

from datetime import date
from decimal import Decimal
from itertools import pairwise

from msgspec.structs import replace

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.pricing.metered_usage import last_true_read
from edmond_desk.desk.pricing.whole_bill import Draft
from edmond_desk.desk.reads.water_checks import unusual_water, water_warning
from edmond_desk.ledger.issued import BillKind
from edmond_desk.metering.plausibility import Outlier, UsageHistory, refuse_false_rollover, unusual_usage, usage_warning
from edmond_desk.metering.registers import RegisterUse, check_fits, dial_text, register_use
from edmond_desk.values import words
from edmond_desk.values.accounts import Meter, Read
from edmond_desk.values.figures import ZERO, number, quantity
from edmond_desk.values.measures import GENERATED, VOLUMES, MeasureKind, kwh_name, measure
from edmond_desk.values.period import LONGEST_PERIOD, Period
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

SAME_VISIT_DAYS = 15
"""Reads of one account that are this close together were taken on the same round."""


class CheckedRead(Record, frozen=True):
    """One register's read. `doubt` and `rollover` are warnings that the clerk must answer before it is saved."""

    read: Read
    use: RegisterUse | None
    doubt: str = ""
    rollover: str = ""
    outlier: Outlier | None = None

    def answered(self, reason: str, who: str) -> Read:
        """The read as it is saved, once its warnings are answered."""
        return replace(self.read, rollover=bool(self.rollover), reason=reason if self.doubt else "", who=who)


def refuse_future(office: Office, day: date, advice: str, key: str = "") -> None:
    """For an act that takes effect when it is saved, whatever its date."""
    if day > office.today:
        raise Refusal(f"{words.day(day)} is in the future. {advice}", key)


def is_too_early_to_read(office: Office, day: date) -> bool:
    """The demo's month can be billed on any day of it."""
    return day > office.today and not office.utility.is_demo


def read_label(meter_number: str, name: str, day: date) -> str:
    """For the change log, and for an import's list of what it replaces."""
    return f"Meter {meter_number}, {measure(name).label} read of {words.day(day)}"


def period_ending(office: Office, start: date, day: date, key: str = "") -> Period:
    """From the last read to one taken on `day`."""
    if day <= start:
        raise Refusal(f"The last read was on {words.day(start)}. Enter a later date.", key)
    if is_too_early_to_read(office, day):
        refuse_future(office, day, "Enter the date on which the meter was read.", key)
    if (days := (day - start).days) > LONGEST_PERIOD:
        raise Refusal(f"That is {days:,} days after the last read, on {words.day(start)}. Check the year.", key)
    return Period(start, day)


def billed_usage(file: ServiceFile, name: str) -> list[tuple[Period, Decimal]]:
    """The account's own, here and in the old system, whether from reads or interval data and across any exchange."""
    history = [(old.inputs.period, old.inputs.usage.reads.get(name)) for old in file.billed_elsewhere]
    for header in file.periods:
        usage = header.used(name) if header.kind == BillKind.BILL else header.inputs.usage.reads.get(name)
        history.append((header.inputs.period, usage))
    return [(period, usage) for period, usage in history if usage is not None]


def _dial_usage(file: ServiceFile, meter: Meter, name: str, since: date, until: date) -> list[tuple[Period, Decimal]]:
    dials = [(read.day, read.value) for read in file.reads_of(meter, name) if since <= read.day <= until]
    is_demand, opened = measure(name).is_demand, max(since, meter.installed)
    if is_demand and dials and dials[0][0] > opened:  # It has no opening read to pair its first one with.
        dials.insert(0, (opened, ZERO))
    return [
        (
            Period(start, end),
            register_use("", name, None if is_demand else before, after, meter.multiplier_on(end), meter.dials).usage,
        )
        for (start, before), (end, after) in pairwise(dials)
        if start not in file.breaks
    ]


def _usage_history(file: ServiceFile, meter: Meter, name: str, until: date) -> UsageHistory:
    """The customer's own, so that a new tenant is not held to the last one's habits."""
    if sum(other.production == meter.production for other in file.meters_in_service) > 1:
        return _dial_usage(file, meter, name, file.first_day, until)  # Bills have only the meters' sum.
    billed = [(period, usage) for period, usage in billed_usage(file, name) if period.start < until]
    return billed + _dial_usage(file, meter, name, file.billed_to, until)


def outlier_of(office: Office, file: ServiceFile, meter: Meter, use: RegisterUse, period: Period) -> Outlier | None:
    history = _usage_history(file, meter, use.measure, period.start)
    return _judged(office, file, use.measure, use.usage, period, history)[0]


def _judged(
    office: Office, file: ServiceFile, name: str, usage: Decimal, period: Period, history: UsageHistory
) -> tuple[Outlier | None, str]:
    if name in VOLUMES:
        outlier = unusual_water(office, file, name, usage, period, history)
        return outlier, water_warning(name, outlier) if outlier else ""
    outlier = unusual_usage(name, usage, period, history, office.utility.read_limits)
    return outlier, usage_warning(name, outlier)


def check_read(
    office: Office, file: ServiceFile, meter: Meter, name: str, period: Period, value: Decimal
) -> CheckedRead:
    """Refuses a read that cannot be right. It touches no database."""
    register = measure(name)
    check_fits(value, meter.dials)
    if period.end <= meter.installed:
        raise Refusal(f"Meter {meter.number} was installed on {words.day(meter.installed)}. Enter a later date.")
    start = max([period.start, meter.installed, *meter.changes_within(period.start, period.end)])
    read, period = Read(meter.id, name, period.end, value), Period(start, period.end)
    multiplier = meter.multiplier_on(period.end)
    previous = None if register.is_demand else file.reads.get((meter.id, name, period.start))
    if previous and previous.estimated and (actual := last_true_read(file, meter, name, period.start)):
        # An estimate says nothing of where the dials stood, so a read below it is no rollover.
        previous, period = actual, Period(actual.day, period.end)
    if previous is None and not register.is_demand:
        return CheckedRead(read, None)
    use = register_use(meter.number, name, previous.value if previous else None, value, multiplier, meter.dials)
    history = _usage_history(file, meter, name, period.start)
    outlier, doubt = _judged(office, file, name, use.usage, period, history)
    is_judged = bool(history) and name in ("kwh", "kvarh", kwh_name(GENERATED), *VOLUMES)
    refuse_false_rollover(use, is_usual=is_judged and outlier is None)
    rollover = ""
    if use.rollover and previous:
        dials = f"{dial_text(previous.value, meter.dials)} to {dial_text(value, meter.dials)}"
        rollover = f"The dials may have rolled over, from {dials}: {quantity(use.usage, register.unit)}."
    against_total = _against_total(file, meter, use, period)
    return CheckedRead(read, use, doubt or against_total, rollover, outlier)


def _against_total(file: ServiceFile, meter: Meter, use: RegisterUse, period: Period) -> str:
    """Holds a time-of-use or demand read against the same meter's kWh."""
    register = measure(use.measure)
    whole = kwh_name(register.channel)
    before, after = file.reads.get((meter.id, whole, period.start)), file.reads.get((meter.id, whole, period.end))
    if before and before.estimated and (before := last_true_read(file, meter, whole, period.start)):
        period = Period(before.day, period.end)
    if whole == use.measure or before is None or after is None:
        return ""
    kwh = register_use("", whole, before.value, after.value, use.multiplier, meter.dials).usage
    if register.kind == MeasureKind.KWH and use.usage > kwh:
        raise Refusal(
            f"That is {number(use.usage)} {register.label}, more than all {number(kwh)} kWh. Check both reads."
        )
    if use.measure == "kw" and use.usage * (period.days * 24 + 1) < kwh:
        return f"Low read. {number(kwh)} kWh cannot be used in {period.days} days at a peak of {number(use.usage)} kW."
    return ""


def usage_warnings(office: Office, file: AccountFile, draft: Draft) -> list[str]:
    """For a bill that is about to be issued, however its usage was measured."""
    warnings = []
    for part in draft.parts:
        service, inputs = file.service(part.inputs.service), part.inputs
        measured = {name: part.bill.measured[name] for name in ("kwh", "kw") if name in part.bill.measured}
        for name, usage in (measured | inputs.usage.reads).items() if service.meters else ():
            warnings.append(_judged(office, service, name, usage, inputs.period, billed_usage(service, name))[1])
    return [warning for warning in warnings if warning]
