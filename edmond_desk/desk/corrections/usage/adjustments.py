"""Records a leak or meter-test adjustment, or withdraws one. The bills that it reaches are then corrected as usual."""

from datetime import date
from decimal import Decimal
from statistics import median
from uuid import uuid4

from msgspec.structs import replace

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.conflicts import refuse_if_changed
from edmond_desk.desk.core.loader import load_file
from edmond_desk.desk.core.new_entries import reversal_of
from edmond_desk.desk.core.office import Office, load_office
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.corrections.amendment import Amendment, CorrectedRecord
from edmond_desk.desk.corrections.usage import old_months
from edmond_desk.desk.corrections.usage.rules import MeterTestRules
from edmond_desk.desk.money.posting import post_to_accounts
from edmond_desk.desk.reads.read_checks import refuse_future
from edmond_desk.ledger.postings import EntryKind, unreversed
from edmond_desk.metering.usage_adjustments import UsageAdjustment, UsageCause, error_text
from edmond_desk.rating.inputs import BillInputs
from edmond_desk.store.backends.database import Db
from edmond_desk.store.metering import usage_adjustments
from edmond_desk.values import words
from edmond_desk.values.accounts import Meter
from edmond_desk.values.figures import HUNDRED, quantity, rounded
from edmond_desk.values.measures import VOLUMES, measure
from edmond_desk.values.messages import say
from edmond_desk.values.period import add_months
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

LEAST_ACCURACY, MOST_ACCURACY = 10, 200
_RECENT_PERIODS = 3


class AdjustUsage(Record, frozen=True):
    adjustment: UsageAdjustment
    seen: int | None = None

    @property
    def account_id(self) -> int:
        return self.adjustment.account_id


class WithdrawAdjustment(Record, frozen=True):
    account_id: int
    adjustment_id: int
    reason: str
    seen: int | None = None


def volume_key(service: str, start: date) -> str:
    """Each month has its own field, so that one's suggestion is never taken for another's."""
    return f"volume.{service}.{start}"


def water_periods(file: ServiceFile) -> list[BillInputs]:
    return [inputs for inputs in file.history if VOLUMES.keys() & inputs.usage.reads.keys()]


def volume_of(inputs: BillInputs) -> tuple[Decimal, str]:
    """As billed, with its unit."""
    name = next(name for name in inputs.usage.reads if name in VOLUMES)
    return inputs.usage.reads[name], measure(name).unit


def usual_volume(file: ServiceFile, leaky: BillInputs) -> tuple[Decimal, str] | None:
    """For the same number of days, with what it rests on. None where there is no other period."""
    others = [it for it in water_periods(file) if it.period != leaky.period and volume_of(it)[1] == volume_of(leaky)[1]]
    last_year = [it for it in others if leaky.month.since(it.month) == 12]
    earlier = [it for it in others if it.period.start < leaky.period.start]
    if not (alike := last_year or earlier[-_RECENT_PERIODS:] or others[:_RECENT_PERIODS]):
        return None
    daily = median(volume_of(it)[0] / it.period.days for it in alike)
    return rounded(daily * leaky.period.days, 0), words.series(dict.fromkeys(it.month.short for it in alike))


def limit_months(office: Office, accuracy_percent: Decimal) -> int:
    rules = office.policy(MeterTestRules)
    return rules.back_billing_months if accuracy_percent < HUNDRED else rules.refund_months


def periods_in_reach(office: Office, file: ServiceFile, meter: Meter, day: date, accuracy: Decimal) -> list[BillInputs]:
    """Those billed to this customer that the meter measured, that start within the limit, and before the test."""
    earliest = add_months(day, -limit_months(office, accuracy))
    # The old system's figures are for the whole service, so they can be put down only to its one, original meter.
    originals = [other for other in file.meters if other.installed <= file.first_day and not other.production]
    old = [bill.inputs for bill in file.billed_elsewhere] if originals == [meter] else []
    own = [header.inputs for header in file.periods if header.inputs.period.end > meter.installed]
    return [inputs for inputs in (*old, *own) if earliest <= inputs.period.start < min(day, meter.removed or day)]


def describe(file: ServiceFile, adjustment: UsageAdjustment) -> str:
    if adjustment.accuracy_percent:
        meter = next(meter for meter in file.meters if meter.id == adjustment.meter_id)
        return say(
            "Meter {meter} tested {error} on {day}, so its use from {start} is adjusted.",
            meter=meter.number,
            error=error_text(adjustment.accuracy_percent),
            day=words.day(adjustment.end),
            start=words.day(adjustment.start),
        )
    return say(
        "Your water use from {start} to {end} is adjusted for a leak.",
        start=words.day(adjustment.start),
        end=words.day(adjustment.end),
    )


def _check_leak(file: ServiceFile, leak: UsageAdjustment) -> None:
    inputs = next((it for it in water_periods(file) if it.period.start == leak.start), None)
    if inputs is None:
        raise Refusal("No water bill starts on that day. Choose the month from the list.", "period")
    if any(other.cause is leak.cause and other.start == leak.start for other in file.adjustments):
        raise Refusal("That month already has a leak adjustment. To change it, withdraw it first.", "period")
    used, unit = volume_of(inputs)
    if leak.volume is None or not 0 <= leak.volume <= used or (leak.volume == used and not leak.left_out):
        says = f"That month was billed for {quantity(used, unit)}. Enter a lower figure."
        raise Refusal(says, volume_key(file.key, leak.start))


def _check_test(office: Office, file: ServiceFile, test: UsageAdjustment) -> None:
    accuracy, meter = test.accuracy_percent, next((it for it in file.meters if it.id == test.meter_id), None)
    if meter is None:
        raise Refusal("That meter is not on this account. Choose one from the list.", "meter")
    if accuracy is None or not LEAST_ACCURACY <= accuracy <= MOST_ACCURACY:
        says = f"Enter what the meter registered, from {LEAST_ACCURACY} to {MOST_ACCURACY}. For 20% slow, enter 80."
        raise Refusal(says, "accuracy")
    if accuracy == HUNDRED:
        raise Refusal("A meter that registers 100% is accurate, so there is nothing to adjust.", "accuracy")
    refuse_future(office, test.end, "Enter the date of the test.", "tested")
    reached = [it for it in periods_in_reach(office, file, meter, test.end, accuracy) if it.period.start >= test.start]
    if not reached or reached[0].period.start != test.start:
        months = words.count(limit_months(office, accuracy), "month")
        raise Refusal(f"The adjustment may go back {months} from the test. Choose a bill within that limit.", "since")
    if file.intervals or any(it.usage.daily_kw for it in reached):
        raise Refusal(
            "This service is billed from interval data or daily demands. Import the corrected data, or correct the "
            "demands under Cancel and Rebill.",
            "meter",
        )
    for other in file.adjustments:
        if other.meter_id == meter.id and other.start < test.end and test.start < other.end:
            says = f"This meter is already adjusted up to {words.day(other.end)}."
            raise Refusal(f"{says} Choose a later bill, or withdraw that adjustment first.", "since")


def apply_adjustment(desk: Desk, db: Db, command: AdjustUsage) -> CorrectedRecord:
    new, account_id = command.adjustment, command.account_id
    refuse_if_changed(db, account_id, command.seen)
    office, before = load_office(desk, db), load_file(db, account_id)
    service = before.service(new.service)
    if new.cause is UsageCause.LEAK:
        _check_leak(service, new)
    else:
        _check_test(office, service, new)
    after = before.with_service(replace(service, adjustments=[*service.adjustments, new]))
    earlier, charges = old_months.reprice(office, before, after, new.service)
    if charges:
        entry = old_months.entry_of(office, before, new.cause, charges, uuid4().hex)
        new = replace(new, entry_id=post_to_accounts(db, office, [entry])[0].entry.id)
    usage_adjustments.add(db, new, charges)
    what = describe(service, new)
    desk.log(db, new.cause.label, new.reason, after=what, account_id=account_id)
    return CorrectedRecord(what, new.reason, Amendment([account_id], new.start), cause=new.cause, earlier=earlier)


def adjustments_of(file: AccountFile, cause: UsageCause) -> list[UsageAdjustment]:
    return [it for service in file.services for it in service.adjustments if it.cause is cause]


def apply_withdrawal(desk: Desk, db: Db, command: WithdrawAdjustment) -> CorrectedRecord:
    refuse_if_changed(db, command.account_id, command.seen)
    office, file, earlier = load_office(desk, db), load_file(db, command.account_id, with_intervals=False), []
    old = next(
        (it for cause in UsageCause for it in adjustments_of(file, cause) if it.id == command.adjustment_id), None
    )
    if old is None:
        raise Refusal("That adjustment has already been withdrawn.", "withdraw")
    usage_adjustments.withdraw(db, old.id, office.today)
    if entry := next((entry for entry in unreversed(file.entries) if entry.id == old.entry_id), None):
        memo = say("Canceled: {memo}", memo=entry.memo)
        post_to_accounts(db, office, [reversal_of(office, entry, EntryKind.REVERSAL, memo, uuid4().hex)])
        earlier = old_months.undone(file, usage_adjustments.charges_of(db, old.id))
    was = describe(file.service(old.service), old)
    desk.log(db, f"{old.cause.label} withdrawn", command.reason, before=was, account_id=file.account.id)
    what = say(
        "The {adjustment} for {start} to {end} is withdrawn.",
        adjustment=words.lower(old.cause.label),
        start=words.day(old.start),
        end=words.day(old.end),
    )
    amendment = Amendment([file.account.id], old.start)
    return CorrectedRecord(what, command.reason, amendment, cause=old.cause, earlier=earlier)
