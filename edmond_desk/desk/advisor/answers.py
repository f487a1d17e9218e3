"""A comparison in words: the sentence to read aloud, the break-even, and what would change the answer."""

from __future__ import annotations

from decimal import ROUND_FLOOR, Decimal
from typing import TYPE_CHECKING

from edmond_desk.advice.break_even import DemandBreakEven, ShareBreakEven, break_even, habits_to_break_even
from edmond_desk.advice.habits import Habits
from edmond_desk.advice.loads.buildings import BuildingKind
from edmond_desk.advice.replay import Replay
from edmond_desk.advice.verdicts import Outlook, Verdict, outlook, verdict
from edmond_desk.advice.what_if import Outcome
from edmond_desk.desk.advisor import phrases
from edmond_desk.desk.advisor.plans import Standing
from edmond_desk.tariff.model import Tariff
from edmond_desk.tariff.wording import period_text
from edmond_desk.values import words
from edmond_desk.values.figures import HUNDRED, number, percent, rounded
from edmond_desk.values.measures import DELIVERED, measure, spoken
from edmond_desk.values.messages import joined, say, say_as

if TYPE_CHECKING:  # It brings the store, which advice on a case never needs.
    from edmond_desk.desk.advisor.comparison import Comparison, Option

_WORTH_ASKING = Decimal(60)
"""A larger shift off-peak, in percent, is not one that a customer could make."""


def in_brief(comparison: Comparison, option: Option) -> str:
    """For a table's row."""
    if option.standing == Standing.PRESENT and not comparison.questions.habits:
        return say("Current schedule")
    if option.standing == Standing.LATER and option.opens_on:
        return say("Not until {opens_on}", opens_on=words.day(option.opens_on))
    stopped = {
        Standing.BARRED: say("Not available"),
        Standing.LIKELY_BARRED: say("Likely not available"),
        Standing.UNPRICED: say("Cannot be priced"),
    }
    if option.standing in stopped:
        return stopped[option.standing]
    return say("A figure is missing") if option.outlook == Outlook.UNKNOWN else phrases.saving_in_brief(option.saving)


def sentence(comparison: Comparison, option: Option) -> str:
    study, habits, code = comparison.subject.study, comparison.questions.habits, option.code
    if option.standing == Standing.UNPRICED:
        return say("{code} cannot be priced for this account.", code=code)
    if option.standing == Standing.BARRED:
        return say("{code} is not available to you.", code=code)
    if option.standing == Standing.LIKELY_BARRED:
        return say("{code} is likely not available to you.", code=code)
    if option.standing == Standing.PRESENT and not habits:
        cost = phrases.figure_text(option.outcome.likely)
        cost = cost if option.outcome.exact else say("about {cost}", cost=cost)
        return say(
            "Your current schedule, {code}, comes to {cost} {span} at today's rates.",
            code=code,
            cost=cost,
            span=phrases.span_text(study),
        )
    if option.outlook == Outlook.UNKNOWN:
        return cannot_compare(code, option.outcome, comparison.today)
    return phrases.saving_sentence(
        say("With these changes, {code}", code=code) if habits else code, option.saving, study
    )


def cannot_compare(code: str, outcome: Outcome, today: Outcome) -> str:
    if today.unpriced:
        return say(
            "{code} cannot be compared, because the current schedule cannot be priced. {unpriced}",
            code=code,
            unpriced=today.unpriced,
        )
    return say(
        "{code} cannot be compared until {missing} is entered.",
        code=code,
        missing=(*outcome.left_out, *today.left_out)[0],
    )


def _share_text(found: ShareBreakEven, tariff: Tariff) -> str:
    use = say("{spoken} usage", spoken=words.series(map(spoken, found.seasons))) if found.seasons else say("usage")
    side, limit = (say("under"), say("up to")) if found.cheaper_below else (say("over"), say("more than"))
    share, likely = (percent(rounded(kwh / found.of_kwh, 3)) for kwh in (found.kwh, found.likely_kwh))
    kwh = number(found.kwh.to_integral_value(ROUND_FLOOR))
    return say(
        "Cheaper if {side} {share} of your {use} falls {period}: {limit} {kwh} of {of_kwh} kWh. We estimate"
        " that {likely} does.",
        side=side,
        share=share,
        use=use,
        period=period_text(tariff, found.period),
        limit=limit,
        kwh=kwh,
        of_kwh=number(rounded(found.of_kwh, 0)),
        likely=likely,
    )


def _demand_text(found: DemandBreakEven) -> str:
    demand = say("demand")
    if period := measure(found.name).time_of_use:
        demand = say_as("measure", "{period} {unit}", period=spoken(period), unit=demand)
    if found.minutes:
        demand = say("{minutes}-minute {demand}", minutes=found.minutes, demand=demand)
    kw = number(found.kw.quantize(Decimal("0.1"), ROUND_FLOOR))
    return say(
        "Cheaper if your highest {demand} stays under {kw} kW every month. We estimate that it reaches {likely_kw} kW.",
        demand=demand,
        kw=kw,
        likely_kw=number(rounded(found.likely_kw, 1)),
    )


def break_even_text(replay: Replay, outcome: Outcome, today: Outcome) -> str:
    """Empty unless the answer turns on one figure that the reads do not give."""
    if verdict(outcome, today) != Verdict.DEPENDS or not today.exact:
        return ""
    found = break_even(replay, today.low)
    if isinstance(found, ShareBreakEven):
        return _share_text(found, replay.tariff)
    return _demand_text(found) if found else ""


def habits_text(habits: Habits) -> str:
    """What follows "if you"."""
    share = percent(abs(habits.use) / HUNDRED)
    changes = (
        (
            habits.use,
            say("used {share} more", share=share) if habits.use > 0 else say("used {share} less", share=share),
        ),
        (
            habits.shift,
            say("moved {figure} of your on-peak usage to off-peak hours", figure=percent(habits.shift / HUNDRED)),
        ),
        (habits.trim, say("cut your peak demand by {figure}", figure=percent(habits.trim / HUNDRED))),
        (
            habits.power_factor,
            say("corrected your power factor to {figure}", figure=percent(habits.power_factor / HUNDRED)),
        ),
    )
    return words.series(text for size, text in changes if size)


def what_would_change(replay: Replay, outcome: Outcome, today: Outcome) -> list[str]:
    found, changes = outlook(outcome, today), []
    if found == Outlook.UNKNOWN:
        return []
    if outcome.likely.typical > today.likely.typical:
        habits = habits_to_break_even(replay, today.likely.typical)
        if habits and habits.shift <= _WORTH_ASKING:
            done = habits_text(habits)
            changes.append(
                say("It would break even if you {done}.", done=done)
                if outcome.exact
                else say("It would likely break even if you {done}.", done=done)
            )
    if verdict(outcome, today) == Verdict.DEPENDS and outcome.unsettled:
        changes.append(
            say(
                "Interval data, or a meter that records {unknown}, would give an exact answer.",
                unknown=unknown_text(outcome),
            )
        )
        if found == Outlook.ABOUT_THE_SAME and replay.study.building.kind == BuildingKind.OTHER:
            changes.append(say("Knowing the type of building may narrow the range."))
    elif outcome.unsettled:
        changes.append(say("The {unknown} cannot change this answer, only the amount.", unknown=unknown_text(outcome)))
    return changes


def unknown_text(outcome: Outcome) -> str:
    return words.series(measure(name).label for name in outcome.unsettled)


def estimate_basis(replay: Replay, outcome: Outcome) -> list[str]:
    """What the reads leave open, and how it was filled in."""
    if not outcome.unsettled:
        return []
    sentences = [
        say(
            "Your reads do not give the {unknown} that {code} bills on.",
            unknown=unknown_text(outcome),
            code=replay.tariff.code,
        )
    ]
    if any(measure(name).channel != DELIVERED for name in outcome.unsettled):
        sentences.append(say("Nothing shows when the generator runs, so its energy is spread evenly over the hours."))
    return [joined((*sentences, phrases.model_basis_text(replay.study), phrases.RANGE_MEANS))]


def reasons(comparison: Comparison, option: Option) -> list[str]:
    """What to say after the sentence."""
    if habits := comparison.questions.habits:
        return [*option.bars, say("This is as if you had {habits}.", habits=habits_text(habits))]
    if option.replay is None or option.standing not in (Standing.OPEN, Standing.LATER):
        return list(option.bars)
    turning = break_even_text(option.replay, option.outcome, comparison.today)
    changes = what_would_change(option.replay, option.outcome, comparison.today)
    return [
        text
        for text in (*option.bars, turning and say("It is {turning}", turning=words.lower(turning)), *changes)
        if text
    ]


def cautions(comparison: Comparison, option: Option) -> list[str]:
    """What must not be missed."""
    return [text for text in (*option.caveats, phrases.short_history_text(comparison.subject.study)) if text]


def assumptions(comparison: Comparison, option: Option) -> list[str]:
    subject, outcome = comparison.subject, option.outcome
    found = [phrases.pricing_basis_text(subject.study, subject.remarks)]
    present = comparison.options[0]
    if present.replay and not outcome.unsettled:
        found += estimate_basis(present.replay, comparison.today)
    if option.replay and outcome.unsettled:
        found += estimate_basis(option.replay, outcome)
    if outcome.unsettled and outcome.low.is_finite():
        limits = phrases.limits_text(outcome.low, outcome.high)
        found.append(say("For any usage that the reads allow, {code} costs {limits}.", code=option.code, limits=limits))
    return found
