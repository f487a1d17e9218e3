"""A case's usage on another schedule, or with new equipment, with no database."""

from datetime import date
from decimal import Decimal
from pathlib import Path

from msgspec.structs import replace

from edmond_desk.advice.equipment.choices import Equipment
from edmond_desk.advice.equipment.facts import generator_facts
from edmond_desk.advice.equipment.projection import Projector
from edmond_desk.advice.equipment.sunshine import Downloads, Sunshine
from edmond_desk.advice.equipment.whole_year import with_whole_year
from edmond_desk.advice.loads.buildings import Building, BuildingKind, OpenDays, presumed_building
from edmond_desk.advice.replay import Pricer, Replay
from edmond_desk.advice.study import MONTHS, Plan, Study
from edmond_desk.advice.verdicts import Outlook, Verdict, outlook, verdict
from edmond_desk.advice.what_if import Likely, Outcome, outcome_of
from edmond_desk.desk.advisor import answers, phrases, plans
from edmond_desk.desk.advisor.building_form import KIND, OPEN_DAYS, read_building
from edmond_desk.desk.advisor.equipment import wording
from edmond_desk.desk.advisor.equipment.shipped_solar import shipped_sunshine
from edmond_desk.desk.core.forms import Reader
from edmond_desk.desk.pricing.case_loader import LoadedCase, load_case
from edmond_desk.desk.pricing.quotes import price_case
from edmond_desk.desk.services.load_model import shipped_model
from edmond_desk.rating.availability import check_pairing, facts_elsewhere, with_presumed
from edmond_desk.rating.inputs import Sources
from edmond_desk.readers.pvwatts import read_pvwatts
from edmond_desk.tariff.model import Tariff
from edmond_desk.tariff.vocabulary import FALSE, FactKind, Group, TariffKind
from edmond_desk.values import words
from edmond_desk.values.figures import ZERO, money, total
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.services import ELECTRIC


class CaseQuestion(Record, frozen=True):
    """A blank `to` or `generation` is the case's own. `pvwatts` stands in for the shipped solar table."""

    path: Path
    to: str = ""
    generation: str = ""
    equipment: Equipment = Equipment()
    pvwatts: Path | None = None


class Advice(Record, frozen=True):
    """Totals over all the case's bills. `high` is None where nothing bounds it."""

    current: Decimal
    low: Decimal
    high: Decimal | None
    likely: Likely
    verdict: Verdict
    outlook: Outlook
    answer: str
    break_even: str = ""
    would_change: tuple[str, ...] = ()
    assumptions: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    months: tuple[tuple[str, Decimal, Likely], ...] = ()
    """Each bill's revenue month, its cost today, and its likely cost."""
    credit_left: Decimal = ZERO
    solar_kwh: Decimal | None = None
    payback_years: Decimal | None = None


def _building(case: LoadedCase, facts: dict[str, str], warnings: list[str]) -> Building:
    form = {key: "_".join(case.given[key].lower().split()) for key in (KIND, OPEN_DAYS) if key in case.given}
    if KIND in form and form[KIND] not in set(BuildingKind):
        warnings.append(
            f"The building {words.quoted(case.given[KIND])} is not one of {words.series(BuildingKind, 'or')}, "
            "so it is taken as other."
        )
        form[KIND] = BuildingKind.OTHER
    if form.get(OPEN_DAYS, OpenDays.WEEKDAYS) not in set(OpenDays):
        raise Refusal(f"{case.name}: account, {OPEN_DAYS}: Write {words.series(OpenDays, 'or')}.")
    reader = Reader({KIND: presumed_building(facts.get("use", "")).kind, **case.given, **form})
    building = read_building(reader)
    for key, message in reader.fields.items():
        raise Refusal(f"{case.name}: account, {key}: {message}")
    return building


def _study(case: LoadedCase, building: Building) -> Study:
    months = [inputs.month for inputs in case.inputs]
    own_factors = {
        inputs.period.start: factors
        for inputs, factors in zip(case.inputs, case.factors, strict=True)
        if months.count(inputs.month) > 1
    }
    sources = Sources(case.library.as_of(date.max), dict(zip(months, case.factors, strict=True)), case.intervals, True)
    return Study(case.inputs, len(months), case.library, sources, shipped_model(), building, None, False, own_factors)


def _today(case: LoadedCase, study: Study, warnings: list[str]) -> Outcome:
    """As the case has it, where it can be: an estimate would go without a guarantee's credit."""
    first = case.inputs[0]
    try:
        bills = price_case(case, study.sources.tariffs)
    except Refusal:
        bills = price_case(case, study.sources.tariffs, estimate=True)
    today = outcome_of(Pricer(Replay(study, Plan(first.schedule, first.generation, first.facts))))
    warnings += [f"Today's cost leaves out {what}, which is not given." for what in today.left_out]
    current = total(bill.total for bill in bills)
    months = tuple(
        replace(month, typical=bill, likely=Likely.among(bill.total))
        for month, bill in zip(today.months, bills, strict=True)
    )
    return replace(today, months=months, likely=Likely.among(current), low=current, high=current)


def _plan(case: LoadedCase, question: CaseQuestion, study: Study, facts: dict[str, str], warnings: list[str]) -> Plan:
    first, tariffs = case.inputs[0], study.sources.tariffs
    schedule, generation = first.schedule, first.generation
    if question.to and (other := tariffs.newest(case.names[question.to])).kind == TariffKind.GENERATION:
        generation = other.id
    elif question.to:
        facts = facts_elsewhere(tariffs.newest(schedule), other.id, facts) if schedule else facts
        schedule = other.id
    if question.generation:
        option = tariffs.newest(question.generation)
        if option.kind != TariffKind.GENERATION:
            raise Refusal(f"{option.code} is a retail schedule, not a generation option. Give it with --to.")
        generation = option.id
    changes_schedule = schedule != first.schedule
    if schedule and generation and (changes_schedule or question.equipment):
        try:
            check_pairing(tariffs.newest(schedule), tariffs.newest(generation))
        except Refusal as refusal:
            warnings.append(f"{refusal.message} It is priced without the generation option.")
            generation = ""
    return Plan(schedule, generation, facts)


def _usual_elections(option: Tariff) -> dict[str, str]:
    """Panels serve the building first, and cannot promise firm power."""
    facts = {fact.id: FALSE for fact in option.fact if fact.kind == FactKind.YES_NO}
    for fact in option.fact:
        if fact.kind == FactKind.CHOICE and fact.required:
            facts[fact.id] = "net" if "net" in fact.choices else next(iter(fact.choices))
    return facts


def _code(study: Study, plan: Plan) -> str:
    return plans.code_of(
        [study.sources.tariffs.newest(name) for name in (plan.schedule, plan.generation) if name], plan
    )


def _closing_warnings(study: Study, code: str, outcome: Outcome, today: Outcome) -> list[str]:
    warnings = [f"The cost on {code} leaves out {what}, which is not given." for what in outcome.left_out]
    warnings += [f"Not eligible for {code}. {why}" for why in outcome.eligibility.barred]
    warnings += [f"May not be eligible for {code}. {rule}" for rule in outcome.eligibility.maybe_barred]
    warnings.append(phrases.estimated_reads_text(study))
    for whose, side in (("today", today), (f"on {code}", outcome)):
        if side.left.banked:
            warnings.append(f"The total {whose} does not count {money(side.left.banked)} of credit left in the bank.")
        warnings.append(phrases.unvalued_text(side.left))
    warnings += [
        f"Today's cost is after a {line.label} of {money(-line.amount)}, which is given only once."
        for month in today.months
        for line in month.typical.lines
        if line.group == Group.GUARANTEE
    ]
    return [warning for warning in warnings if warning]


def _advice(study: Study, subject: str, outcome: Outcome, today: Outcome, months: list[Likely]) -> Advice:
    found = outlook(outcome, today)
    if found == Outlook.UNKNOWN:
        answer = answers.cannot_compare(subject, outcome, today)
    else:
        answer = phrases.saving_sentence(subject, today.likely.less(outcome.likely), study)
    by_month = zip(today.months, months, strict=True)
    return Advice(
        today.low,
        outcome.low,
        outcome.high,
        outcome.likely,
        verdict(outcome, today),
        found,
        answer,
        months=tuple((now.typical.revenue_month, now.typical.total, then) for now, then in by_month),
        credit_left=outcome.left.banked,
    )


def _on_another_plan(study: Study, plan: Plan, today: Outcome, warnings: list[str]) -> Advice:
    code = _code(study, plan)
    if (plan.schedule, plan.generation) == (today.plan.schedule, today.plan.generation):
        advice = _advice(study, code, today, today, [month.likely for month in today.months])
        return replace(advice, verdict=Verdict.SAME, warnings=tuple(warnings))
    replay = Replay(study, plan)
    outcome = outcome_of(Pricer(replay))
    warnings += _closing_warnings(study, code, outcome, today)
    if outcome.unsettled:
        warnings.append(
            f"The reads do not give the {answers.unknown_text(outcome)}, so the typical figure is estimated."
        )
    return replace(
        _advice(study, code, outcome, today, [month.likely for month in outcome.months]),
        break_even=answers.break_even_text(replay, outcome, today),
        would_change=tuple(answers.what_would_change(replay, outcome, today)),
        assumptions=tuple(answers.estimate_basis(replay, outcome)),
        warnings=tuple(warnings),
    )


def _payback_years(study: Study, plan: Plan, today: Plan, equipment: Equipment, sunshine: Sunshine) -> Decimal | None:
    """On the last twelve months, filled out where the case has fewer, and counting credit left in the bank."""
    last = study.periods[-1].month
    year, _ = with_whole_year(
        replace(study, shown=sum(last.since(inputs.month) < MONTHS for inputs in study.periods), counts_bank=True)
    )
    if not (equipment.quote and year.is_one_year):
        return None
    projector = Projector(year, replace(plan, generation=""), equipment, sunshine)
    saving = projector.project(plan, outcome_of(Pricer(Replay(year, today)))).saving
    return wording.payback_years(equipment.quote, saving.typical)


def _with_equipment(study: Study, plan: Plan, today: Outcome, question: CaseQuestion, warnings: list[str]) -> Advice:
    equipment = question.equipment
    if not plan.schedule:
        raise Refusal(
            "The case has no retail schedule, so it has no bill for new equipment to change. Give one with --to."
        )
    sunshine = Downloads([read_pvwatts(question.pvwatts)]) if question.pvwatts else shipped_sunshine()
    if plan.generation:
        option = study.sources.tariffs.newest(plan.generation)
        facts = _usual_elections(option) | plan.facts
        plan = replace(plan, facts=generator_facts(study, option, facts, equipment))
    elif equipment.panels:
        warnings.append("With no generation option, energy sent back earns nothing. Name one with --generation.")
    projector = Projector(study, replace(plan, generation=""), equipment, sunshine)
    projection = projector.project(plan, today)
    outcome, code = projector.as_outcome(projection), _code(study, plan)
    subject = wording.subject_text(equipment, code, projection.bills)
    return replace(
        _advice(study, subject, outcome, today, [month.likely for month in projection.months]),
        assumptions=tuple(wording.equipment_assumptions(equipment, sunshine.place, study, projection)),
        warnings=(*warnings, *_closing_warnings(study, code, outcome, today)),
        solar_kwh=projection.solar_kwh if equipment.panels else None,
        payback_years=_payback_years(study, plan, today.plan, equipment, sunshine) if equipment.quote else None,
    )


def advise_case(question: CaseQuestion) -> Advice:
    case = load_case(question.path, also=question.to, generation=question.generation)
    warnings, first = list(case.warnings), case.inputs[0]
    for name in filter(None, (first.schedule, case.names.get(question.to))):
        if (tariff := case.library.newest(name)).service != ELECTRIC:
            raise Refusal(f"{tariff.code} is not for electricity, and only electric rates can be compared. Use quote.")
    facts, _ = with_presumed(case.library.newest(first.schedule) if first.schedule else None, case.given)
    study = _study(case, _building(case, facts, warnings))
    plan = _plan(case, question, study, facts, warnings)
    today = _today(case, study, warnings)
    if question.equipment:
        return _with_equipment(study, plan, today, question, warnings)
    return _on_another_plan(study, plan, today, warnings)
