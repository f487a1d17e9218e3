"""Answers "would another rate be cheaper?" for one customer, and says how sure it is. It posts nothing."""

from dataclasses import dataclass, replace
from decimal import Decimal

from edmond_desk.advice import break_even
from edmond_desk.advice.load_picture import LoadPicture, load_picture
from edmond_desk.advice.study import MONTHS, NO_LEVERS, Levers, Plan
from edmond_desk.advice.what_if import Outcome, Replay, Verdict, cost_on, verdict
from edmond_desk.desk.advisor import plans
from edmond_desk.desk.services.subjects import Subject, meter_bars, on_standby, standby_bars
from edmond_desk.desk.services.switches import locked_until, term_in_the_way
from edmond_desk.tariff.model import Tariff
from edmond_desk.values import words
from edmond_desk.values.figures import money, rounded
from edmond_desk.values.measures import measure
from edmond_desk.values.progress import Progress, no_progress
from edmond_desk.values.refusal import Refusal


@dataclass(frozen=True)
class Option:
    """`bars` say why she cannot take it, and `finding` how far the figure can be trusted."""

    title: str
    code: str
    outcome: Outcome
    verdict: Verdict
    answer: str
    finding: str = ""
    bars: tuple[str, ...] = ()
    caveats: tuple[str, ...] = ()
    is_present: bool = False
    for_reference: bool = False

    @property
    def cost(self) -> str:
        return "" if self.outcome.unpriced else cost_text(self.outcome.low, self.outcome.high)

    @property
    def typical(self) -> str:
        exact = self.outcome.unpriced or self.outcome.exact
        return "" if exact else money(rounded(self.outcome.typical, 0)).removesuffix(".00")


@dataclass(frozen=True)
class Comparison:
    """The present service first, then those she may take, cheapest first, then the rest. `today` has no levers."""

    subject: Subject
    levers: Levers
    today: Outcome
    options: tuple[Option, ...]

    @property
    def basis(self) -> str:
        study = self.subject.study
        months = study.months
        dates = months[0].label if len(months) == 1 else f"{months[0].label} to {months[-1].label}"
        said = [f"{dates}, at today's rates, with each month's fuel and tax.", *self.subject.remarks]
        if len(months) < MONTHS:
            said.append(f"Only {len(months)} of {MONTHS} months on record, so a whole year may come out otherwise.")
        return " ".join([*said, *study.estimated_reads])

    def picture(self, option: Option, place: int) -> LoadPicture | None:
        plan, study = option.outcome.plan, self.subject.study
        return load_picture(study.priced[place], self.subject.tariff(plan.schedule or plan.generation), study.sources)


def cost_text(low: Decimal, high: Decimal | None) -> str:
    return f"at least {money(low)}" if high is None else money(low) if low == high else f"{money(low)} to {money(high)}"


def compare(
    subject: Subject,
    levers: Levers = NO_LEVERS,
    others: bool = False,
    contract_kw: str = "",
    progress: Progress = no_progress,
) -> Comparison:
    # With sources of its own, so that what each move of a lever works out is not kept for good.
    subject = replace(subject, study=subject.study.on_tariffs(subject.study.sources.tariffs))
    today, options = cost_on(subject.study, subject.present), []
    tried = plans.plans_for(subject, others, contract_kw)
    for done, plan in enumerate(tried):
        progress(done, len(tried))
        options.append(_option(subject, plan, levers, today))
    options.sort(
        key=lambda each: (not each.is_present, each.for_reference, not each.cost, bool(each.bars), each.outcome.typical)
    )
    return Comparison(subject, levers, today, tuple(options))


def _option(subject: Subject, plan: Plan, levers: Levers, today: Outcome) -> Option:
    tariff, present = subject.tariff(plan.schedule or plan.generation), plan == subject.present
    title, code = plans.title_of(subject, plan), plans.title_of(subject, plan, short=True)
    reference = plan.schedule != subject.present.schedule and not plans.is_on_offer(subject, tariff)
    try:
        replay = None if present and not levers and today.exact else Replay(subject.study, plan, levers)
        outcome = replay.outcome() if replay else today
    except Refusal as refusal:
        lacks = _lacks(tariff, plan)
        why = lacks or refusal.message
        unpriced = Outcome(plan, unpriced=why)
        return Option(
            title,
            code,
            unpriced,
            "unpriced",
            "Not available" if lacks else "Cannot be priced",
            "",
            (why,),
            (),
            present,
            reference,
        )
    found, file, office = verdict(outcome, today), subject.file, subject.office
    answer = "Present schedule" if present and not levers else _answer(found, outcome, today)
    bars = [] if present else [*outcome.barred, *meter_bars(file, tariff), *standby_bars(office, file, tariff)]
    caveats = [f"The account is outside this schedule. {why}" for why in outcome.barred if present]
    caveats += [f"The records do not show that it qualifies. {says}" for says in outcome.maybe_barred]
    if on_standby(office, file) and plan.schedule != subject.present.schedule and not bars:
        caveats.append("It gives no terms for running a generator in parallel, which would have to be agreed.")
    term = term_in_the_way(office, file, plan.schedule, office.today) if file else ""
    if bars:
        answer = "Not available"
    elif file and (until := locked_until(office, file, plan.schedule, office.today)):
        bars, answer = [term, f"After that: {words.lower(answer)}."], f"Not until {words.day(until)}"
    elif term:
        caveats.append(term)
    caveats += [words.leaves_out(outcome.left_out)] if outcome.left_out else []
    caveats += [f"The cost is less {money(outcome.banked)} of credit left in the bank."] if outcome.banked else []
    caveats += filter(None, [outcome.unvalued])
    caveats += ["It is not offered here, and is shown for reference."] if reference else []
    caveats += ["This schedule is a made-up sample."] if tariff.sample else []
    finding = _finding(replay, outcome, today, found) if replay and outcome.unsettled else ""
    return Option(title, code, outcome, found, answer, finding, tuple(bars), tuple(caveats), present, reference)


def _lacks(tariff: Tariff, plan: Plan) -> str:
    needed = [
        words.lower(each.label) for each in tariff.fact if each.required and not each.when and each.id not in plan.facts
    ]
    return f"It needs the {words.series(needed)}, which this service does not have." if needed else ""


def _finding(replay: Replay, outcome: Outcome, today: Outcome, found: Verdict) -> str:
    unknown = words.series(measure(name).label for name in outcome.unsettled)
    reach = "nothing bounds the cost from above" if outcome.high is None else "this is the whole range that they allow"
    turns = found == "depends" and today.exact and not replay.levers
    return " ".join(
        filter(
            None,
            (
                break_even.break_even(replay, outcome, today.low) if turns else "",
                f"The reads do not give the {unknown} on this schedule's terms, so {reach}.",
                f"The typical figure assumes that {break_even.assumption(replay, outcome)}.",
            ),
        )
    )


def _answer(found: Verdict, outcome: Outcome, today: Outcome) -> str:
    if found == "cheaper" and outcome.high is not None:
        return f"Saves {cost_text(today.low - outcome.high, None if today.high is None else today.high - outcome.low)}"
    if found == "dearer" and today.high is not None:
        most = None if outcome.high is None else outcome.high - today.low
        return f"Costs {cost_text(outcome.low - today.high, most)} more"
    return {"same": "Costs the same", "depends": "It depends"}.get(found, "Cannot say: a figure is missing")
