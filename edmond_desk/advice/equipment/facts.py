"""What a generation option needs to know about panels that do not exist yet."""

from decimal import Decimal

from edmond_desk.advice.equipment.choices import Equipment
from edmond_desk.advice.study import Study
from edmond_desk.tariff import kinds
from edmond_desk.tariff.model import Tariff
from edmond_desk.values.figures import plain, rounded

RATING = "rated_kw"


def _highest_kw(study: Study, months: int) -> Decimal | None:
    """None where no demand was measured: an estimate must not decide who qualifies."""
    last = study.periods[-1].month
    loads = [study.loads.get(inputs.period) for inputs in study.periods if last.since(inputs.month) < months]
    peaks = [load.metered_kw or Decimal(load.reads.peak_kw) for load in loads if load and load.reads.peak_kw]
    return rounded(max(peaks), 3) if peaks else None


def generator_facts(study: Study, option: Tariff, facts: dict[str, str], equipment: Equipment) -> dict[str, str]:
    """The panels add to any generator that is there, and a limit that rests on past demand gets that demand."""
    if equipment.panels is None:
        return facts
    existing_kw = Decimal(facts.get(RATING, 0)) if study.periods[-1].generation else 0
    found = {RATING: plain(existing_kw + equipment.panels.kw)}
    for fact in option.fact:
        if fact.from_highest_kw and fact.id not in facts and (kw := _highest_kw(study, fact.from_highest_kw)):
            found[fact.id] = plain(kw)
    return facts | found


def rules_without_their_fact(option: Tariff, facts: dict[str, str]) -> list[str]:
    """The limits that cannot be checked, such as one on size where demand is not metered."""
    lacking = {one.id for one in option.quantity if isinstance(one, kinds.FromFact) and one.fact not in facts}
    return [rule.says for rule in option.availability if lacking & set(rule.requires)]
