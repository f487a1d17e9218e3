"""The acts that can lower or put off what a customer pays, and the limits under which a clerk may do them alone."""

from enum import StrEnum

from edmond_desk.values.office.policy import Policy
from edmond_desk.values.record import Record


class ClerkLimits(Policy, frozen=True):
    """None is no limit, and zero leaves it all to a supervisor."""

    key = "clerk_limits"
    credit_cents: int | None = 0
    backdate_days: int | None = 3
    hold_days: int | None = 0
    plan_cents: int | None = 500_00
    low_read_percent: int | None = 75
    estimates_in_a_row: int | None = 2
    routine_changes: bool = True


class Limit(StrEnum):
    """Each but the first is a field of `ClerkLimits`."""

    SUPERVISOR = ""
    CREDIT = "credit_cents"
    BACKDATING = "backdate_days"
    HOLD = "hold_days"
    PLAN = "plan_cents"
    LOW_READ = "low_read_percent"
    ESTIMATES = "estimates_in_a_row"
    ROUTINE = "routine_changes"


class Concession(StrEnum):
    CREDIT = "credit"
    WAIVER = "waiver"
    FEE_SKIPPED = "fee_skipped"
    REFUND = "refund"
    WRITE_OFF = "write_off"
    TRANSFER = "transfer"
    SUSPENSE = "suspense"
    REVERSAL = "reversal"
    MONEY_REVERSED = "money_reversed"
    DEPOSIT_APPLIED = "deposit_applied"
    PAYOUT = "payout"
    BACKDATED_PAYMENT = "backdated_payment"
    LATE_CHARGE_UNDONE = "late_charge_undone"
    CASH_ONLY = "cash_only"
    DRAWER_SHORT = "drawer_short"
    CORRECTION = "correction"
    BILL_CANCELED = "bill_canceled"
    LEAK = "leak"
    LOW_READ = "low_read"
    HIGH_OUTPUT = "high_output"
    ESTIMATE = "estimate"
    GAP_FILLED = "gap_filled"
    MULTIPLIER = "multiplier"
    METER = "meter"
    SCHEDULE = "schedule"
    TERMS = "terms"
    EXEMPTION = "exemption"
    CHARGE_ENDED = "charge_ended"
    BREAK = "break"
    BACKDATED_MOVE = "backdated_move"
    UNBILLED_USE = "unbilled_use"
    DEBT_LEFT = "debt_left"
    REVENUE_MONTH = "revenue_month"
    HOLD = "hold"
    PLAN = "plan"
    BUDGET = "budget"
    CUTOFF_CANCELED = "cutoff_canceled"
    WEATHER_HOLD = "weather_hold"
    IMPORT = "import"
    PRICES = "prices"


class ConcessionRule(Record, frozen=True):
    title: str
    task: str
    """Completes "Only a supervisor may"."""
    limit: Limit = Limit.SUPERVISOR
    costs: bool = True
    """False if its amount is money that is only moved or put off."""


_ADJUST = "adjust, refund, transfer or write off money"
CONCESSIONS = {
    Concession.CREDIT: ConcessionRule("Credit adjustment", _ADJUST, Limit.CREDIT),
    Concession.WAIVER: ConcessionRule("Charge waived", "waive a charge", Limit.CREDIT),
    Concession.FEE_SKIPPED: ConcessionRule("Fee not charged", "leave off the usual fee", Limit.CREDIT),
    Concession.REFUND: ConcessionRule("Refund", _ADJUST, costs=False),
    Concession.WRITE_OFF: ConcessionRule("Write-off", _ADJUST),
    Concession.TRANSFER: ConcessionRule("Transfer", _ADJUST, costs=False),
    Concession.REVERSAL: ConcessionRule("Charge reversed", "reverse an entry"),
    Concession.MONEY_REVERSED: ConcessionRule("Payment or credit reversed", "reverse an entry", costs=False),
    Concession.DEPOSIT_APPLIED: ConcessionRule("Deposit applied", "apply a deposit", Limit.ROUTINE, costs=False),
    Concession.PAYOUT: ConcessionRule("Producer paid", "pay a producer", costs=False),
    Concession.BACKDATED_PAYMENT: ConcessionRule(
        "Backdated payment", "backdate this payment", Limit.BACKDATING, costs=False
    ),
    Concession.LATE_CHARGE_UNDONE: ConcessionRule(
        "Late charge avoided by backdating", "backdate a payment past its due date", Limit.CREDIT
    ),
    Concession.CASH_ONLY: ConcessionRule("Cash-only rule set aside", "set aside the cash-only rule", costs=False),
    Concession.DRAWER_SHORT: ConcessionRule("Drawer short", "close a drawer that is short", Limit.ROUTINE),
    Concession.CORRECTION: ConcessionRule("Bills corrected", "correct a bill"),
    Concession.BILL_CANCELED: ConcessionRule("Bill canceled", "cancel a bill", costs=False),
    Concession.LEAK: ConcessionRule("Leak or meter-test adjustment", "adjust for a leak or a meter test"),
    Concession.LOW_READ: ConcessionRule("Low read", "accept a read this low", Limit.LOW_READ),
    Concession.HIGH_OUTPUT: ConcessionRule(
        "High read of a producer", "accept a producer's read this high", Limit.LOW_READ
    ),
    Concession.ESTIMATE: ConcessionRule("Estimated read", "estimate this meter again", Limit.ESTIMATES),
    Concession.GAP_FILLED: ConcessionRule("Interval gap estimated", "fill a gap in interval data"),
    Concession.MULTIPLIER: ConcessionRule("Multiplier changed", "make this change to a multiplier"),
    Concession.METER: ConcessionRule("Meter changed or removed", "change or remove a meter", Limit.ROUTINE),
    Concession.SCHEDULE: ConcessionRule("Rate schedule changed", "change a rate schedule", Limit.ROUTINE),
    Concession.TERMS: ConcessionRule("Billing details changed", "change what an account is billed on"),
    Concession.EXEMPTION: ConcessionRule("Tax or late charge exemption", "change an account's taxes or late charges"),
    Concession.CHARGE_ENDED: ConcessionRule(
        "Service or recurring charge ended", "end a charge that far back", Limit.BACKDATING
    ),
    Concession.BREAK: ConcessionRule("Time out of service", "record time out of service"),
    Concession.BACKDATED_MOVE: ConcessionRule("Backdated move", "backdate a move that far", Limit.BACKDATING),
    Concession.UNBILLED_USE: ConcessionRule("Use billed to no one", "leave this use unbilled", Limit.ROUTINE),
    Concession.DEBT_LEFT: ConcessionRule(
        "Debt left behind", "leave a past-due debt on a closed account", Limit.ROUTINE, costs=False
    ),
    Concession.REVENUE_MONTH: ConcessionRule("Revenue month changed", "bill in another revenue month", Limit.ROUTINE),
    Concession.HOLD: ConcessionRule("Hold on collection", "place or extend this hold", Limit.HOLD, costs=False),
    Concession.PLAN: ConcessionRule("Payment plan", "agree to this payment plan", Limit.PLAN, costs=False),
    Concession.BUDGET: ConcessionRule("Budget billing", "set up budget billing", Limit.ROUTINE, costs=False),
    Concession.CUTOFF_CANCELED: ConcessionRule(
        "Cutoff set aside", "keep or restore service that is not paid for", costs=False
    ),
    Concession.WEATHER_HOLD: ConcessionRule("Weather hold", "hold cutoffs for weather", Limit.ROUTINE, costs=False),
    Concession.SUSPENSE: ConcessionRule(
        "Payment in suspense", "settle a payment in suspense", Limit.ROUTINE, costs=False
    ),
    Concession.IMPORT: ConcessionRule("Import", "import a file", Limit.ROUTINE, costs=False),
    Concession.PRICES: ConcessionRule("Prices or rules changed", "change prices or billing rules"),
}
