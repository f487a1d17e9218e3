"""A factor that was billed, corrected for every account at once."""

from decimal import Decimal

from msgspec.structs import replace

from edmond_desk.desk.core.office import Office, load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.corrections.amendment import Amendment, CorrectedRecord
from edmond_desk.desk.rates import factors
from edmond_desk.store import bills, office_records
from edmond_desk.store.backends.database import Db
from edmond_desk.values import words
from edmond_desk.values.messages import say, term
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal


class CorrectFactor(Record, frozen=True):
    month: RevenueMonth
    key: str
    value: Decimal
    reason: str


class CheckedFactor(Record, frozen=True):
    """Checked, and not yet stored. `office` is as it will be."""

    wrong: factors.MonthFactor
    office: Office
    corrected: CorrectedRecord


def check_factor_correction(desk: Desk, db: Db, command: CorrectFactor) -> CheckedFactor:
    month, value, office = command.month, command.value, load_office(desk, db)
    known = factors.factors_for(db, office, month)
    wrong = next((factor for factor in known if factor.key == command.key and factor.billed_on), None)
    if wrong is None:
        raise Refusal(f"No bill used that factor for {month.label}. Choose one from the list.", "key")
    if value == wrong.value:
        raise Refusal("That figure is already on record. Enter the correct one.", "value")
    right = office.factors[month] | {wrong.key: factors.checked_factor(value, wrong.unit)}
    what = say(
        "The {factor} for {month} was {right}, not {wrong}.",
        factor=words.lower(term(wrong.label)),
        month=month.label,
        right=f"{value:f}",
        wrong=f"{wrong.value:f}",
    )
    # A bill's revenue month is at most one from the month in which it ends.
    amendment = Amendment(bills.ids_billed_in(db, month), month.plus(-1).first_day)
    office = replace(office, factors=office.factors | {month: right})
    return CheckedFactor(wrong, office, CorrectedRecord(what, command.reason, amendment))


def store_factor_correction(desk: Desk, db: Db, command: CorrectFactor, checked: CheckedFactor) -> None:
    factors.set_factor(desk, db, checked.wrong, command.value, command.reason)
    office_records.mark_billed_on(db, [(command.key, command.month)], [])
