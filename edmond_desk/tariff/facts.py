"""Account facts: checked against what a tariff asks for, and kept as plain text."""

from collections.abc import Callable, Mapping
from decimal import Decimal

from edmond_desk.tariff.model import Fact, Tariff
from edmond_desk.tariff.parts import Condition, Criterion, Price
from edmond_desk.tariff.vocabulary import FALSE, TRUE, FactKind
from edmond_desk.values import figures, typed, words
from edmond_desk.values.issuers import without_issuer
from edmond_desk.values.messages import term
from edmond_desk.values.meter_sizes import parse_meter_size
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.refusal import Problems, Refusal

Facts = Mapping[str, str]
_YES_NO = {"true": TRUE, "yes": TRUE, "false": FALSE, "no": FALSE}


def parse_fact(fact: Fact, text: str) -> str:
    text = text.strip()
    match fact.kind:
        case FactKind.YES_NO if text.lower() in _YES_NO:
            return _YES_NO[text.lower()]
        case FactKind.YES_NO:
            raise Refusal(f"{words.quoted(text)} is neither true nor false.")
        case FactKind.WHOLE:
            return str(typed.parse_whole(text))
        case FactKind.NUMBER:
            return figures.plain(typed.parse_amount(text))
        case FactKind.MONEY:
            return f"{figures.round_money(typed.parse_amount(text)):f}"
        case FactKind.MONTH:
            return str(typed.parse_month(text))
        case FactKind.METER_SIZE:
            return parse_meter_size(text)
        case FactKind.CHOICE if text not in fact.choices:
            raise Refusal(f"{words.quoted(text)} is not a choice. Use {words.series(fact.choices, 'or')}.")
    return text


def describe_fact(fact: Fact, value: str) -> str:
    match fact.kind:
        case FactKind.YES_NO:
            return words.yes_or_no(value == TRUE)
        case FactKind.WHOLE | FactKind.NUMBER:
            return figures.quantity(Decimal(value), fact.unit)
        case FactKind.MONEY:
            return figures.money(Decimal(value))
        case FactKind.MONTH:
            return RevenueMonth(value).label
        case FactKind.SCHEDULE:
            return without_issuer(value)
    return term(fact.choices.get(value, value))


def fact_value(tariff: Tariff, facts: Facts, name: str) -> str | None:
    """None where the fact is blank, or is one that this account is not asked for."""
    fact = tariff.facts[name]
    if fact.when and not facts_meet(tariff, facts, fact.when):
        return None
    return facts.get(name) or fact.default


def passes(test: Criterion, value: str | Decimal | None, edge_of: Callable[[Price], Decimal | None]) -> bool:
    """A value that is not known passes only `given = false`. `edge_of` gives each bound's value."""
    within = True
    for compare, bound in test.bounds.items():
        edge = edge_of(bound)  # Each is looked up, so that a missing one is named whatever the value.
        within = within and edge is not None and value is not None and compare(Decimal(value), edge)
    if value is None:
        return test.given is False
    if test.one_of and (value if isinstance(value, str) else figures.plain(value)) not in test.one_of:
        return False
    return within and test.given is not False


def facts_meet(tariff: Tariff, facts: Facts, condition: Condition) -> bool:
    """For conditions on facts alone, such as those that decide which fields a form shows."""

    def given(name: str) -> str | None:
        return (facts.get(name) or tariff.facts[name].default) if name in tariff.facts else None

    def edge(bound: Price) -> Decimal | None:
        text = given(bound.fact) if bound.fact else None
        return Decimal(text) if text else bound.number

    return all(passes(test, given(name), edge) for name, test in condition.items())


def missing_facts(tariff: Tariff, facts: Facts) -> list[Fact]:
    """Those that the tariff needs, given the others, and that have no default."""
    missing = []
    for fact in tariff.fact:
        needed = fact.required and facts_meet(tariff, facts, fact.when)
        needed = needed or (bool(fact.required_when) and facts_meet(tariff, facts, fact.required_when))
        if needed and fact.id not in facts and fact.default is None:
            missing.append(fact)
    return missing


def check_facts(tariff: Tariff, typed_facts: Facts) -> dict[str, str]:
    """The facts that this tariff uses, tidied. Refuses with a message for each one at fault."""
    problems = Problems()
    facts = {}
    for fact in tariff.facts.values():
        if text := typed_facts.get(fact.id, "").strip():
            try:
                facts[fact.id] = parse_fact(fact, text)
            except Refusal as refusal:
                problems.add(fact.id, f"{fact.label} ({fact.id}): {refusal.message}")
    for fact in missing_facts(tariff, facts):
        problems.add(fact.id, f"{tariff.code} needs the {words.lower(fact.label)} ({fact.id}). Enter it.")
    problems.refuse_if_any()
    return {name: value for name, value in facts.items() if facts_meet(tariff, facts, tariff.facts[name].when)}
