"""A factors file. A blank value is left as missing, not read as zero."""

from collections.abc import Collection, Sequence
from decimal import Decimal

from msgspec.structs import replace

from edmond_desk.desk.core.jobs import JobPiece, Storing
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.imports.intake import Intake, Replaced, in_lots
from edmond_desk.desk.imports.names import folded
from edmond_desk.desk.rates.factors import checked_factor, is_unusual
from edmond_desk.readers.office.rows import FactorRow, OfficeFile
from edmond_desk.store import accounts, bills, office_records
from edmond_desk.tariff.vocabulary import FactorUnit
from edmond_desk.values import words
from edmond_desk.values.issuers import issuer_of, qualified
from edmond_desk.values.office.utility import FactorValue
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

_LOT = 50


class Factors(JobPiece, frozen=True):
    values: list[FactorValue]

    def store(self, storing: Storing) -> None:
        for value in self.values:
            office_records.put_factor(storing.db, value)


class _Factor(Record, frozen=True):
    issuer: str
    issuer_name: str
    id: str
    label: str
    unit: FactorUnit

    @property
    def key(self) -> str:
        return qualified(self.issuer, self.id)


def _known(office: Office) -> list[_Factor]:
    usable = filter(office.may_use, office.tariffs.all_newest())
    tariffs = [version for tariff in usable for version in office.tariffs.versions(tariff.id)]
    names = {tariff.issuer: tariff.issuer_name for tariff in tariffs}
    found = [
        _Factor(tariff.issuer, tariff.issuer_name, factor.id, factor.label, factor.unit)
        for tariff in tariffs
        for factor in tariff.factor
    ]
    for rider in office.riders:
        issuer, _, rider_id = rider.key.partition("/")
        found.append(_Factor(issuer, names.get(issuer, ""), rider_id, rider.label, FactorUnit.PER_KWH))
    return list({factor.key: factor for factor in found}.values())


def _named(known: list[_Factor], offered: Collection[str], in_use: Collection[str], row: FactorRow) -> _Factor:
    """With no issuer, it is one that the utility offers and bills on, or else one that it offers or still bills on."""
    name, issuer = folded(row.factor), folded(row.issuer)
    choices: Sequence[list[_Factor]]
    if issuer:
        choices = [[factor for factor in known if issuer in (folded(factor.issuer), folded(factor.issuer_name))]]
        if not choices[0]:
            issuers = words.series(dict.fromkeys(factor.issuer for factor in known), "or")
            raise Refusal(f"There is no issuer {words.quoted(row.issuer)}. The issuers are {issuers}.", "issuer")
    else:
        groups = (set(offered).intersection(in_use), offered, in_use)
        choices = [[factor for factor in known if factor.issuer in issuers] for issuers in groups]
        choices = [[factor for factor in known if name == folded(factor.key)], *choices]
    for candidates in choices:
        fitting = [factor for factor in candidates if name in map(folded, (factor.key, factor.id, factor.label))]
        if len(fitting) == 1:
            return fitting[0]
        if fitting:
            keys = words.series((factor.key for factor in fitting), "or")
            advice = "Add an Issuer column, with a row for each issuer whose schedules use this figure."
            raise Refusal(f"This could be {keys}. {advice}", "factor")
    names = words.series(dict.fromkeys(factor.id for candidates in choices for factor in candidates), "or")
    raise Refusal(
        f"There is no factor {words.quoted(row.factor)}. If it is another name for {names}, write that. "
        "If it is a separate charge, set it up under Riders first.",
        "factor",
    )


def store_factors(intake: Intake, found: OfficeFile[FactorRow]) -> None:
    db, known, seen = intake.db, _known(intake.office), dict[tuple[str, RevenueMonth], Decimal]()
    offered, in_use = set(map(issuer_of, intake.office.offered)), set(map(issuer_of, accounts.schedules_in_use(db)))
    stored = {(factor.key, factor.month): factor for factor in office_records.factors(db)}
    changed: list[FactorValue] = []
    for row in found.rows:
        if row.value is None:
            intake.warn("A blank value is left as missing, not read as zero.", row)
            continue
        try:
            factor = _named(known, offered, in_use, row)
            if seen.setdefault((factor.key, row.month), row.value) != row.value:
                raise Refusal("An earlier row gives this factor another value for the month. Keep the right one.")
            old = stored.get((factor.key, row.month))
            if old is None or old.value != row.value:
                checked_factor(row.value, factor.unit)
        except Refusal as refusal:
            intake.faults_in(row, refusal.fields or {"value": refusal.message})
            continue
        if is_unusual(row.value, factor.unit):
            intake.warn("A factor is 10¢ or more per kWh. Check that it is in dollars.", row)
        if old and old.value == row.value:
            intake.unchanged += 1
            continue
        stored[factor.key, row.month] = new = FactorValue(factor.key, row.month, row.value, bool(old and old.billed_on))
        changed.append(new)
        if old is None:
            intake.added += 1
            intake.undoing.factors.append(new)
        else:
            what = f"{factor.issuer_name}: {factor.label}, {row.month.label}"
            intake.replaced.append(Replaced(what, f"{old.value:f}", f"{row.value:f}"))
            if old.billed_on:
                intake.touched.update(bills.ids_billed_in(db, row.month))
    by_month = {month: dict(values) for month, values in intake.office.factors.items()}
    for new in changed:
        by_month.setdefault(new.month, {})[new.key] = new.value
    intake.office = replace(intake.office, factors=by_month)  # For the rebills.
    for lot in in_lots(changed, _LOT):
        intake.later(Factors(lot))
