"""A factors file. A blank value stays missing."""

import re
from collections.abc import Sequence
from decimal import Decimal

from msgspec.structs import replace

from edmond_desk.desk.core.office import Office
from edmond_desk.desk.imports.intake import Intake, Replaced
from edmond_desk.desk.rates import factors
from edmond_desk.readers.office.rows import FactorRow
from edmond_desk.store import bills
from edmond_desk.store import office as office_store
from edmond_desk.tariff.vocabulary import FactorUnit
from edmond_desk.values import words
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.utility import FactorValue


class _Factor(Record, frozen=True):
    key: str
    issuer: str
    label: str
    unit: FactorUnit


def _key(text: str) -> str:
    return re.sub(r"[\W_]", "", text).casefold()


def _known(office: Office) -> list[_Factor]:
    tariffs = [
        tariff
        for each in office.tariffs.all_newest()
        if office.may_use(each)
        for tariff in office.tariffs.versions(each.id)
    ]
    issuers = {tariff.issuer: tariff.issuer_name for tariff in tariffs}
    found = [
        _Factor(f"{tariff.issuer}/{each.id}", tariff.issuer_name, each.label, each.unit)
        for tariff in tariffs
        for each in tariff.factor
    ]
    found += [
        _Factor(each.key, issuers.get(each.key.partition("/")[0], ""), each.label, FactorUnit.PER_KWH)
        for each in office.riders
    ]
    return list({each.key: each for each in found}.values())


def _named(known: list[_Factor], row: FactorRow) -> _Factor:
    own = [each for each in known if _key(row.issuer) in ("", _key(each.issuer), _key(each.key.partition("/")[0]))]
    if not own:
        issuers = words.series(dict.fromkeys(each.key.partition("/")[0] for each in known), "or")
        raise Refusal(f"There is no issuer {words.quoted(row.issuer)}. Use {issuers}.", "issuer")
    fitting = [
        each for each in own if _key(row.factor) in map(_key, (each.key, each.key.partition("/")[2], each.label))
    ]
    if not fitting:
        names = words.series(dict.fromkeys(each.key.partition("/")[2] for each in own), "or")
        raise Refusal(
            f"There is no factor {words.quoted(row.factor)}. Use {names}, or set it up as a rider first.", "factor"
        )
    if fitting[1:]:
        raise Refusal(f"This could be {words.series((each.key for each in fitting), 'or')}. Name its issuer.", "factor")
    return fitting[0]


def store_factors(intake: Intake, rows: Sequence[FactorRow]) -> None:
    db, known, seen = intake.db, _known(intake.office), dict[tuple[str, RevenueMonth], Decimal]()
    stored = {(each.key, each.month): each for each in office_store.factors(db)}
    for row in rows:
        if row.value is None:
            intake.doubt("A blank value stays missing.", row)
            continue
        try:
            factor = _named(known, row)
            value = factors.checked_factor(row.value, factor.unit)
            if seen.setdefault((factor.key, row.month), value) != value:
                raise Refusal("An earlier row gives this factor another value for the month. Keep the right one.")
        except Refusal as refusal:
            intake.fault(row, next(iter(refusal.fields), "value"), refusal.message)
            continue
        if factors.is_unusual(value, factor.unit):
            intake.doubt("A factor is 10¢ or more for each kWh. Check that it is in dollars.", row)
        old, new = stored.get((factor.key, row.month)), FactorValue(factor.key, row.month, value)
        if not factors.apply_factor(db, factors.SetFactor(factor.key, row.month, factor.unit, value), old).changed:
            intake.unchanged += 1
            continue
        stored[factor.key, row.month] = replace(new, billed_on=bool(old and old.billed_on))
        if old is None:
            intake.added += 1
            intake.undoing.factors.append(new)
        else:
            intake.replaced.append(
                Replaced(f"{factor.issuer}: {factor.label}, {row.month.label}", f"{old.value:f}", f"{value:f}")
            )
            intake.touched.update(bills.ids_billed_in(db, row.month) if old.billed_on else ())
