"""The month's fuel and other factors."""

from collections import defaultdict
from decimal import Decimal

from edmond_desk.desk.core.controls import concede
from edmond_desk.desk.core.office import Office, load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.store import accounts, office_records
from edmond_desk.store.backends.database import Db
from edmond_desk.tariff.vocabulary import FactorUnit
from edmond_desk.values import typed, words
from edmond_desk.values.figures import number
from edmond_desk.values.issuers import issuer_of, qualified
from edmond_desk.values.office.concessions import Concession
from edmond_desk.values.office.utility import FactorValue
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Conflict, Problems, Refusal

_UNUSUAL_PER_KWH = Decimal("0.1")


class MonthFactor(Record, frozen=True):
    """A factor that some schedule of the utility may ask for in a month. `value` is None until it is entered."""

    key: str
    month: RevenueMonth
    issuer: str
    label: str
    unit: FactorUnit
    value: Decimal | None
    billed_on: bool
    last_month: Decimal | None
    schedules: tuple[str, ...]

    @property
    def stored(self) -> FactorValue | None:
        return None if self.value is None else FactorValue(self.key, self.month, self.value, self.billed_on)


class SetFactor(Record, frozen=True):
    """A `value` of None makes the factor missing again."""

    key: str
    month: RevenueMonth
    unit: FactorUnit
    value: Decimal | None


class FactorSet(Record, frozen=True):
    before: Decimal | None
    changed: bool
    billed_on: bool
    """Bills were issued on the value before, so they need correcting."""


class FactorEntry(Record, frozen=True):
    """`shown` is the value that was on record when this one was typed."""

    key: str
    value: Decimal | None
    shown: Decimal | None


class EnterFactors(Record, frozen=True):
    month: RevenueMonth
    entries: tuple[FactorEntry, ...]
    reason: str = ""


class FactorsEntered(Record, frozen=True):
    changed: int
    still_missing: int


def factors_for(db: Db, office: Office, month: RevenueMonth) -> list[MonthFactor]:
    described: dict[str, tuple[str, FactorUnit]] = {}
    issuers: dict[str, str] = {}
    codes: dict[str, list[str]] = defaultdict(list)
    for schedule in sorted(office.offered | accounts.schedules_in_use(db)):
        for tariff in office.tariffs.versions(schedule):
            issuers[tariff.issuer] = tariff.issuer_name
            if tariff.code not in codes[tariff.issuer]:
                codes[tariff.issuer].append(tariff.code)
            for factor in tariff.factor:
                if not factor.seasons or tariff.season(month.month) in factor.seasons:
                    described[qualified(tariff.issuer, factor.id)] = factor.label, factor.unit
    for rider in office.riders:
        if rider.covers(month) and issuer_of(rider.key) in issuers:
            described[rider.key] = rider.label, FactorUnit.PER_KWH
    billed = {factor.key for factor in office_records.factors(db) if factor.month == month and factor.billed_on}
    entered, before = office.factors.get(month, {}), office.factors.get(month.plus(-1), {})
    return [
        MonthFactor(
            key,
            month,
            issuers[issuer_of(key)],
            label,
            unit,
            entered.get(key),
            key in billed,
            before.get(key),
            tuple(codes[issuer_of(key)]),
        )
        for key, (label, unit) in described.items()
    ]


def month_factors(desk: Desk, month: RevenueMonth) -> list[MonthFactor]:
    with desk.database.reading() as db:
        return factors_for(db, load_office(desk, db), month)


def checked_factor(value: Decimal, unit: FactorUnit) -> Decimal:
    if unit == FactorUnit.RATIO and not Decimal("0.5") <= value <= 2:
        raise Refusal("A loss factor is a ratio near 1, such as 1.0412. Check the figure.")
    if unit == FactorUnit.PER_KWH and abs(value) >= 1:
        raise Refusal(f"${abs(value):f} per kWh is too large. Enter dollars, not cents: 0.412¢ is 0.00412.")
    return value


def parse_factor(text: str, unit: FactorUnit) -> Decimal:
    return checked_factor(typed.parse_number(text), unit)


def is_unusual(value: Decimal, unit: FactorUnit) -> bool:
    return unit == FactorUnit.PER_KWH and abs(value) >= _UNUSUAL_PER_KWH


def apply_factor(db: Db, command: SetFactor, stored: FactorValue | None) -> FactorSet:
    """The rules of the counter, an import, market prices and a correction. The caller logs the change."""
    before, billed_on = (stored.value, stored.billed_on) if stored else (None, False)
    if command.value == before:
        return FactorSet(before, False, billed_on)
    if command.value is not None:
        value = checked_factor(command.value, command.unit)
        office_records.put_factor(db, FactorValue(command.key, command.month, value, billed_on))
    elif billed_on:
        raise Refusal("Bills have been issued on this factor, so it cannot be left blank. Correct it instead.")
    else:
        office_records.remove_factor(db, command.key, command.month)
    return FactorSet(before, True, billed_on)


def set_factor(desk: Desk, db: Db, factor: MonthFactor, value: Decimal | None, reason: str) -> None:
    """Applies one change, and logs it."""
    apply_factor(db, SetFactor(factor.key, factor.month, factor.unit, value), factor.stored)
    what = f"{factor.issuer}: {factor.label}, {factor.month.label}"
    desk.log(db, what, reason, factor_text(factor.value), factor_text(value))


def factor_text(value: Decimal | None) -> str:
    return "" if value is None else f"{value:f}"


def enter_factors(desk: Desk, command: EnterFactors) -> FactorsEntered:
    """A blank stays missing, and an entered 0 is a value."""
    with desk.writing("enter factors") as db:
        factors = {factor.key: factor for factor in factors_for(db, load_office(desk, db), command.month)}
        problems, changes = Problems(), {}
        for entry in command.entries:
            factor = factors.get(entry.key)
            if factor is None:
                raise Conflict("The schedules or riders changed while you had this month open. Nothing was saved.")
            if entry.value == factor.value:
                continue
            if entry.shown != factor.value:
                raise Conflict(
                    f"Someone else changed the {words.lower(factor.label)} to {factor_text(factor.value) or 'blank'} "
                    "while you had it open. Your change was not saved."
                )
            with problems.at(entry.key):
                _check_entry(factor, entry, command.reason)
            changes[entry.key] = entry.value
        if not command.reason and any(factors[key].value is not None for key in changes):
            problems.add("reason", "Enter the reason for changing a factor that was already entered.")
        problems.refuse_if_any()
        for key, value in changes.items():
            set_factor(desk, db, factors[key], value, command.reason or "Monthly factors")
        if changed := [factors[key].label for key in changes if factors[key].value is not None]:
            detail = f"{command.month.label}: {words.series(changed)}"
            concede(desk, db, Concession.PRICES, None, None, detail, command.reason)
        missing = sum(changes.get(key, factor.value) is None for key, factor in factors.items())
        return FactorsEntered(len(changes), missing)


def _check_entry(factor: MonthFactor, entry: FactorEntry, reason: str) -> None:
    if factor.billed_on:
        raise Refusal(
            f"Bills have been issued on {factor_text(factor.value)}. To change it, use Correct a Billed Factor."
        )
    if entry.value and is_unusual(checked_factor(entry.value, factor.unit), factor.unit) and not reason:
        raise Refusal(f"That is {number(entry.value * 100)}¢ per kWh. If it is right, enter its source below.")
