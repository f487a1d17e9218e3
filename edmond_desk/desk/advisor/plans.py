"""The services that one customer's usage is tried on."""

from __future__ import annotations

from collections.abc import Iterator
from enum import StrEnum
from typing import TYPE_CHECKING

from edmond_desk.advice.study import Plan
from edmond_desk.tariff import kinds
from edmond_desk.tariff.facts import describe_fact
from edmond_desk.tariff.model import Fact, Tariff
from edmond_desk.tariff.vocabulary import FALSE, FactKind, TariffKind
from edmond_desk.tariff.wording import with_option
from edmond_desk.values import words
from edmond_desk.values.issuers import issuer_of
from edmond_desk.values.messages import joined, say, say_as, term
from edmond_desk.values.services import ELECTRIC

if TYPE_CHECKING:  # It brings the store, which advice on a case never needs.
    from edmond_desk.desk.services.subjects import Subject


def is_on_offer(subject: Subject, tariff: Tariff) -> bool:
    """A sample stands in for another issuer's schedule, so it is offered only to those who are on one."""
    issuer = issuer_of(subject.present.schedule)
    return tariff.id in subject.office.offered and (not tariff.sample or tariff.issuer == issuer)


def contract_fact(subject: Subject) -> Fact | None:
    """The contracted kW that the customer could sign for another figure."""
    tariff = subject.tariff(subject.present.schedule or subject.present.generation)
    contracts = (quantity for quantity in tariff.quantity if isinstance(quantity, kinds.Contract))
    return next((tariff.facts[contract.fact] for contract in contracts), None)


def tariffs_to_try(subject: Subject, kind: TariffKind, others: bool = False) -> list[Tariff]:
    """With `others`, also those that the utility does not offer."""
    usable = (
        tariff
        for tariff in subject.study.sources.tariffs.all_newest()
        if subject.office.may_use(tariff) and tariff.service == ELECTRIC
    )
    return [tariff for tariff in usable if tariff.kind == kind and (others or is_on_offer(subject, tariff))]


def plans_for(subject: Subject, others: bool, contract_kw: str = "") -> list[Plan]:
    """The present one first."""
    present, retail = subject.present, tariffs_to_try(subject, TariffKind.RETAIL, others)
    plans = [present]
    if contract_kw and (fact := contract_fact(subject)):
        plans.append(subject.plan(present.schedule, present.generation, **{fact.id: contract_kw}))
    if present.generation:
        for option in tariffs_to_try(subject, TariffKind.GENERATION, others):
            plans += elections(subject, option, retail)
    if present.schedule:
        plans += [subject.plan(tariff.id, present.generation) for tariff in retail]
    by_title: dict[str, Plan] = {}
    for plan in plans:
        by_title.setdefault(title_of(subject, plan), plan)
    return list(by_title.values())


def elections(subject: Subject, option: Tariff, retail: list[Tariff]) -> Iterator[Plan]:
    """Each choice that a generation option has. One that needs a time-of-day schedule is tried on each there is."""
    present, rules = subject.present, option.combines
    schedules = [present.schedule]
    if not present.schedule and not (rules and rules.alone):
        return
    if present.schedule and rules and rules.needs_time_of_use and not subject.tariff(present.schedule).has_hours:
        schedules = [tariff.id for tariff in retail if tariff.has_hours]
    choices = [{fact.id: present.facts.get(fact.id, FALSE) for fact in option.fact if fact.kind == FactKind.YES_NO}]
    for fact in option.fact:
        if fact.kind == FactKind.CHOICE:
            choices = [facts | {fact.id: choice} for facts in choices for choice in fact.choices]
    yield from (subject.plan(schedule, option.id, **facts) for schedule in schedules for facts in choices)


def code_of(tariffs: list[Tariff], plan: Plan) -> str:
    """Its schedule, with any generation option and the way of selling."""
    parts = [with_option([tariff.code for tariff in tariffs])]
    for fact in tariffs[-1].fact if plan.generation else ():
        if fact.kind == FactKind.CHOICE and fact.id in plan.facts:
            choice = term(plan.facts[fact.id].replace("_", " "))
            parts.append(
                say_as("election", "{choice} {fact}", choice=words.lower(choice), fact=words.lower(fact.label))
            )
    return joined(parts, ", ")


def title_of(subject: Subject, plan: Plan, short: bool = False) -> str:
    tariffs = [subject.tariff(name) for name in (plan.schedule, plan.generation) if name]
    title = code_of(tariffs, plan) if short or plan.generation else tariffs[0].title
    if (contract := contract_fact(subject)) and plan.schedule == subject.present.schedule:
        title = say("{title}, {kw} contract", title=title, kw=describe_fact(contract, plan.facts[contract.id]))
    return title


class Standing(StrEnum):
    """In the order that a comparison lists them."""

    PRESENT = "present"
    OPEN = "open"
    LATER = "later"
    """Once the present schedule's term has run."""
    LIKELY_BARRED = "likely_barred"
    BARRED = "barred"
    UNPRICED = "unpriced"
