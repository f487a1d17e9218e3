"""The services that one customer's usage is tried on."""

from collections.abc import Iterator

from edmond_desk.advice.study import Plan
from edmond_desk.desk.services.subjects import Subject
from edmond_desk.tariff import kinds
from edmond_desk.tariff.facts import describe_fact
from edmond_desk.tariff.model import Fact, Tariff
from edmond_desk.tariff.vocabulary import FactKind, TariffKind


def is_on_offer(subject: Subject, tariff: Tariff) -> bool:
    """A sample stands in for another issuer's schedule, so it is offered only to those who are on one."""
    own = subject.present.schedule.partition("/")[0]
    return tariff.id in subject.office.offered and (not tariff.sample or tariff.issuer == own)


def contract_fact(subject: Subject) -> Fact | None:
    """The contracted kW that she could sign for another figure."""
    tariff = subject.tariff(subject.present.schedule or subject.present.generation)
    return next((tariff.facts[each.fact] for each in tariff.quantity if isinstance(each, kinds.Contract)), None)


def plans_for(subject: Subject, others: bool, contract_kw: str = "") -> list[Plan]:
    """The present one first. With `others`, also the schedules that the utility does not offer."""
    present, office = subject.present, subject.office
    known = [each for each in subject.study.sources.tariffs.all_newest() if office.may_use(each)]
    retail = [each for each in known if each.kind == TariffKind.RETAIL and (others or is_on_offer(subject, each))]
    plans = [present]
    if contract_kw and (fact := contract_fact(subject)):
        plans.append(subject.plan(present.schedule, present.generation, **{fact.id: contract_kw}))
    if present.generation:
        options = (
            each for each in known if each.kind == TariffKind.GENERATION and (others or each.id in office.offered)
        )
        plans += [plan for option in options for plan in _elections(subject, option, retail)]
    plans += [subject.plan(each.id, present.generation) for each in retail if present.schedule]
    return list({title_of(subject, each): each for each in reversed(plans)}.values())[::-1]


def _elections(subject: Subject, option: Tariff, retail: list[Tariff]) -> Iterator[Plan]:
    """Each choice that the option has. One that needs a time-of-day schedule is tried on each there is."""
    bases = [subject.present.schedule]
    if option.combines and option.combines.needs_time_of_use and bases[0] and not subject.tariff(bases[0]).has_hours:
        bases = [each.id for each in retail if each.has_hours]
    if not bases or not (bases[0] or (option.combines and option.combines.alone)):
        return
    elections = [
        {fact.id: subject.present.facts.get(fact.id, "false") for fact in option.fact if fact.kind == FactKind.YES_NO}
    ]
    for fact in (each for each in option.fact if each.kind == FactKind.CHOICE):
        elections = [each | {fact.id: choice} for each in elections for choice in fact.choices]
    yield from (subject.plan(base, option.id, **election) for base in bases for election in elections)


def title_of(subject: Subject, plan: Plan, short: bool = False) -> str:
    tariffs = [subject.tariff(name) for name in (plan.schedule, plan.generation) if name]
    parts = [" with ".join(each.code for each in tariffs) if short or plan.generation else tariffs[0].title]
    for fact in tariffs[-1].fact if plan.generation else ():
        if fact.kind == FactKind.CHOICE and fact.id in plan.facts:
            parts.append(f"{describe_fact(fact, plan.facts[fact.id]).partition(':')[0]} {fact.label}".lower())
    if (contract := contract_fact(subject)) and plan.schedule == subject.present.schedule:
        parts.append(f"{describe_fact(contract, plan.facts[contract.id])} contract")
    return ", ".join(parts)
