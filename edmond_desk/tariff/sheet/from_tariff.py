"""A tariff as rows of a rate sheet, where rows can say all that decides its bills."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal

from msgspec.structs import replace

from edmond_desk.tariff import kinds
from edmond_desk.tariff.model import Tariff
from edmond_desk.tariff.parts import Price
from edmond_desk.tariff.sheet.mistakes import mistakes_in
from edmond_desk.tariff.sheet.rows import ALL_MONTHS, AVERAGED, METERED, Per, PriceRow, SheetSchedule, WinterTerms
from edmond_desk.tariff.sheet.to_tariff import usual_source
from edmond_desk.tariff.vocabulary import METER_SIZE, SEASON, UNITS, Frequency, Group, TariffKind
from edmond_desk.values.services import label_of

_LATER_GROUPS = (Group.CREDIT, Group.DISCOUNT, Group.PURCHASE, Group.GUARANTEE)


class _NotSimple(Exception):
    pass


def sheet_schedule(tariff: Tariff) -> SheetSchedule | None:
    """None for a schedule with time of use, a ratchet, or anything else that a sheet has no column for."""
    try:
        rows = _rows(tariff)
    except _NotSimple:
        return None
    winter, name = WinterTerms(), "" if tariff.name == label_of(tariff.service) else tariff.name
    for rule in tariff.winter_averages:
        months = frozenset(rule.months)
        winter = WinterTerms(rule.default, months, rule.applies_from, rule.no_more_than, rule.or_actual_if_less)
    round_down = tariff.rounding.carry_part_units
    schedule = SheetSchedule(
        tariff.issuer, tariff.code, tariff.service, tariff.effective, rows, winter, round_down, name
    )
    if any(mistakes_in(schedule)):
        return None
    return schedule if tariff.source == usual_source(schedule) else replace(schedule, authority=tariff.source)


def _require(holds: object) -> None:
    if not holds:
        raise _NotSimple


def _rows(tariff: Tariff) -> tuple[PriceRow, ...]:
    _require(tariff.kind == TariffKind.RETAIL and not (tariff.time_of_use or tariff.optional or tariff.supplied))
    tested = {name for rule in tariff.availability for name in (*rule.when, *rule.requires)}
    _require(not tested & {SEASON, METER_SIZE, *tariff.quantities} and len(tariff.winter_averages) < 2)
    _require(tariff.quantities.keys() <= {getattr(charge, "of", "") for charge in tariff.charge})
    rows: list[PriceRow] = []
    order = []
    for charge in tariff.charge:
        own = [] if isinstance(charge, kinds.Riders) else list(_charge_rows(tariff, charge))
        order += [(row.is_factor, row.per == Per.MINIMUM) for row in own] or [(True, False)]
        rows += own
    # A sheet's minimum tops up the numbers, and nothing else.
    _require(rows and (order == sorted(order) or all(row.per != Per.MINIMUM for row in rows)))
    return tuple(rows)


def _charge_rows(tariff: Tariff, charge: kinds.Charge) -> Iterator[PriceRow]:
    _require(not charge.unless and charge.when.keys() <= {SEASON, METER_SIZE} and charge.group not in _LATER_GROUPS)
    _require(all(test.one_of and not test.bounds and test.given is None for test in charge.when.values()))
    per, blocks = _blocks(tariff, charge)
    by_size = METER_SIZE in charge.when or any(inner.by_fact for _, price in blocks for inner in price.walk())
    sizes = [*tariff.facts[METER_SIZE].choices] if by_size and METER_SIZE in tariff.facts else [""]
    for size in charge.when[METER_SIZE].one_of if METER_SIZE in charge.when else sizes:
        months: dict[tuple[Decimal | str, ...], set[int]] = defaultdict(set)
        for season in charge.when[SEASON].one_of if SEASON in charge.when else tariff.seasons or [""]:
            prices = tuple(_price(price, season, size) for _, price in blocks)
            months[prices].update(tariff.seasons.get(season, ALL_MONTHS))
        for prices, within in months.items():
            for (up_to, _), price in zip(blocks, prices, strict=True):
                _require(per != Per.MINIMUM or isinstance(price, Decimal))
                yield PriceRow(charge.label, per, price, frozenset(within), size, up_to)


def _blocks(tariff: Tariff, charge: kinds.Charge) -> tuple[Per, list[tuple[Decimal | None, Price]]]:
    match charge:
        case kinds.Fixed(per=Frequency.MONTH | Frequency.DAY):
            return Per(charge.per.value), [(None, charge.price)]
        case kinds.Minimum(
            amount=Price() as amount, per=Frequency.MONTH, plus=(), plus_groups=(), plus_highest=None, or_fact=None
        ):
            return Per.MINIMUM, [(None, amount)]
        case kinds.PerUnit(blocks_on=None, per_day=False, for_days=None, paid_to_customer=False):
            _require(not any(block.per_day or block.per_kw or block.within for block in charge.blocks))
            blocks = [(block.up_to, block.price) for block in charge.blocks]
            return _per(tariff, charge.of), [(None, charge.price)] if charge.price else blocks
    raise _NotSimple


def _per(tariff: Tariff, name: str) -> Per:
    quantity = tariff.quantities.get(name)
    _require(quantity is None or not (quantity.when or quantity.unless))
    if isinstance(quantity, kinds.FromFact) and quantity.fact == UNITS and quantity.times == 1:
        return Per.UNIT
    table, name = (AVERAGED, quantity.of) if isinstance(quantity, kinds.WinterAverage) else (METERED, name)
    for per, measured in table.items():
        if measured == name:
            return per
    raise _NotSimple


def _price(price: Price, season: str, size: str) -> Decimal | str:
    if price.number is not None:
        return price.number
    if price.factor:
        return price.factor
    _require(price.by_season or price.by_fact == METER_SIZE)
    return _price(price.by_season[season] if price.by_season else price.values[size], season, size)
