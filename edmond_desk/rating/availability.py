"""Who may take a schedule, and what it may be combined with."""

from decimal import Decimal
from functools import lru_cache

from edmond_desk.rating.scope import Scope
from edmond_desk.tariff import kinds
from edmond_desk.tariff.facts import Facts, check_facts, describe_fact, facts_meet
from edmond_desk.tariff.library import Library
from edmond_desk.tariff.model import PREMISE_FACTS, Availability, Tariff
from edmond_desk.tariff.vocabulary import SEASON, FactKind, TariffKind
from edmond_desk.values import words
from edmond_desk.values.measures import measure
from edmond_desk.values.messages import joined, say, term
from edmond_desk.values.refusal import Missing, Problems, Refusal

_PREMISE = {fact.id for fact in PREMISE_FACTS}


def check_service(library: Library, schedule: Tariff | None, overlay: Tariff | None, typed: Facts) -> dict[str, str]:
    """Refuses what can never be billed. Returns the facts that this service uses, tidied."""
    check_pairing(schedule, overlay)
    problems, facts = Problems(), {}
    tariffs = [tariff for tariff in (schedule, overlay) if tariff]
    for tariff in tariffs:  # Grows by any schedule that a charge wraps.
        with problems.at("schedule"):
            facts.update(checked := check_facts(tariff, typed))
            for rule in tariff.availability:
                if rule.holds and set(rule.requires) <= set(checked) and not facts_meet(tariff, checked, rule.requires):
                    field = next(iter(rule.requires))
                    problems.add(field, f"{tariff.code} cannot be billed. {rule.says} Check {field} on the account.")
            for fact in tariff.fact:
                if fact.kind == FactKind.SCHEDULE and fact.id in checked:
                    with problems.at(fact.id):
                        tariffs += _named_schedule(library, tariff, fact.id, checked[fact.id])
    problems.refuse_if_any()
    return facts


def confirm_service(library: Library, schedule: Tariff | None, overlay: Tariff | None, facts: Facts) -> None:
    """The same check, made once for all the bills and accounts that have one service."""
    _confirm(library, schedule, overlay, tuple(facts.items()))


@lru_cache(maxsize=256)
def _confirm(
    library: Library, schedule: Tariff | None, overlay: Tariff | None, facts: tuple[tuple[str, str], ...]
) -> None:
    check_service(library, schedule, overlay, dict(facts))


def check_pairing(schedule: Tariff | None, overlay: Tariff | None) -> None:
    if schedule and schedule.kind != TariffKind.RETAIL:
        raise Refusal(
            f"{schedule.code} is a generation option, not a retail schedule. Choose a retail schedule.", "schedule"
        )
    if overlay and overlay.kind != TariffKind.GENERATION:
        raise Refusal(f"{overlay.code} is a retail schedule, not a generation option. Choose another.", "generation")
    if schedule and overlay and schedule.service != overlay.service:
        raise Refusal(f"{overlay.code} is for electric service, and {schedule.code} is not. Remove it.", "generation")
    rule = overlay.combines if overlay else None
    if schedule is None and not (rule and rule.alone):
        raise Refusal(f"{overlay.code if overlay else 'A bill'} needs a retail schedule. Choose one.", "schedule")
    if schedule and overlay and rule:
        if schedule.id in rule.not_with:
            raise Refusal(
                say(
                    "{option} cannot be combined with {schedule}. Choose one of them.",
                    option=overlay.code,
                    schedule=schedule.code,
                ),
                "generation",
            )
        if rule.needs_time_of_use and not schedule.has_hours:
            raise Refusal(
                say(
                    "{option} needs a time-of-day schedule, and {schedule} is not one. Change the schedule.",
                    option=overlay.code,
                    schedule=schedule.code,
                ),
                "generation",
            )


def _named_schedule(library: Library, tariff: Tariff, fact: str, named: str) -> list[Tariff]:
    other = library.newest(named)
    if other.kind != TariffKind.RETAIL or other.id == tariff.id or other.service != tariff.service:
        raise Refusal(f"{other.code} cannot be chosen for {words.quoted(tariff.facts[fact].label)}. Choose another.")
    if not any(isinstance(charge, kinds.OtherSchedule) and charge.fact == fact for charge in tariff.charge):
        return []
    if other.bars_supplementary or other.charge_of(kinds.OtherSchedule):
        raise Refusal(f"{other.code} does not permit supplementary service. Choose another schedule for it.")
    return [other]


def unmet(scope: Scope) -> list[tuple[Availability, str]]:
    """The rules that the account is known to fail, each with the figure at fault."""
    failed = []
    for rule in scope.tariff.availability:
        try:
            if not rule.when and scope.meets(rule.requires):  # As nearly every bill does.
                continue
            values = {name: scope.value_of(name) for name in rule.requires}
            if None in values.values() or not scope.meets(rule.when) or scope.meets(rule.requires):
                continue
        except Missing:
            continue
        found = joined((_describe(scope, name, value) for name, value in values.items() if value is not None), "; ")
        failed.append((rule, say("{says} On record: {found}.", says=rule.says, found=found)))
    return failed


def _describe(scope: Scope, name: str, value: str | Decimal) -> str:
    tariff = scope.tariff
    if name in tariff.facts:
        return joined(map(words.lower, (tariff.facts[name].label, describe_fact(tariff.facts[name], str(value)))), ", ")
    if name == SEASON:
        return joined((say("season"), term(str(value))), ", ")
    figure = scope.figure(name)
    label = tariff.quantities[name].label if name in tariff.quantities else words.capital(measure(name).label)
    return joined((words.lower(label), figure.text if figure else ""), ", ")


def presumed_facts(tariff: Tariff, facts: Facts) -> dict[str, str]:
    """Where a premise's use or phases are not recorded, the first that its own schedule is for."""
    tests = ((name, test) for rule in tariff.availability for name, test in rule.requires.items())
    return {name: test.one_of[0] for name, test in tests if name in _PREMISE and name not in facts and test.one_of}


def unchecked(tariff: Tariff, facts: Facts) -> list[str]:
    """The rules that ask something of the premise that is not recorded."""
    return [rule.says for rule in tariff.availability if (set(rule.requires) & _PREMISE) - set(facts)]


def facts_elsewhere(present: Tariff, other: str, facts: Facts) -> dict[str, str]:
    """The facts that follow a customer to another schedule. A contract's minimum was agreed for this one alone."""
    agreed = {charge.or_fact for charge in present.charge if isinstance(charge, kinds.Minimum)}
    return {name: value for name, value in facts.items() if other == present.id or name not in agreed}


def not_offered(tariff: Tariff, facts: Facts) -> dict[str, str]:
    """By fact, the recorded choices that the schedule does not have and can be priced without."""
    return {
        fact.id: say(
            "{code} has no {label} {facts}.", code=tariff.code, label=words.lower(fact.label), facts=facts[fact.id]
        )
        for fact in tariff.fact
        if fact.kind == FactKind.CHOICE and not fact.required and facts.get(fact.id, "") not in ("", *fact.choices)
    }


def with_presumed(present: Tariff | None, facts: dict[str, str]) -> tuple[dict[str, str], tuple[str, ...]]:
    """The facts, filled out from what the present schedule is for, and a remark that says so."""
    if present is None or not (presumed := presumed_facts(present, facts)):
        return facts, ()
    presumption = words.series(
        words.lower(describe_fact(present.facts[name], value)) for name, value in presumed.items()
    )
    return facts | presumed, (
        say(
            "The service is taken as {presumption}, which is what {code} is for.",
            presumption=presumption,
            code=present.code,
        ),
    )
