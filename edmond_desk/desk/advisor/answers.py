"""A comparison in words: the sentence to read aloud, the break-even, and what would change the answer."""

from decimal import ROUND_FLOOR, Decimal

from edmond_desk.advice.break_even import DemandBreakEven, ShareBreakEven, break_even, habits_to_break_even
from edmond_desk.advice.habits import Habits
from edmond_desk.advice.loads.buildings import BuildingKind
from edmond_desk.advice.replay import Replay
from edmond_desk.advice.verdicts import Outlook, Verdict, outlook, verdict
from edmond_desk.advice.what_if import Outcome
from edmond_desk.desk.advisor import phrases
from edmond_desk.desk.advisor.comparison import Comparison, Option, Standing
from edmond_desk.tariff.model import Tariff
from edmond_desk.tariff.wording import period_text
from edmond_desk.values import words
from edmond_desk.values.figures import HUNDRED, number, percent, rounded
from edmond_desk.values.measures import DELIVERED, measure, spoken

_WORTH_ASKING = Decimal(60)
"""A larger shift off-peak, in percent, is not one that a customer could make."""


def in_brief(comparison: Comparison, option: Option) -> str:
    """For a table's row."""
    if option.standing == Standing.PRESENT and not comparison.questions.habits:
        return "Current schedule"
    if option.standing == Standing.LATER and option.opens_on:
        return f"Not until {words.day(option.opens_on)}"
    stopped = {
        Standing.BARRED: "Not available",
        Standing.LIKELY_BARRED: "Likely not available",
        Standing.UNPRICED: "Cannot be priced",
    }
    if option.standing in stopped:
        return stopped[option.standing]
    return "A figure is missing" if option.outlook == Outlook.UNKNOWN else phrases.saving_in_brief(option.saving)


def sentence(comparison: Comparison, option: Option) -> str:
    study, habits, code = comparison.subject.study, comparison.questions.habits, option.code
    if option.standing == Standing.UNPRICED:
        return f"{code} cannot be priced for this account."
    if option.standing in (Standing.BARRED, Standing.LIKELY_BARRED):
        return f"{code} is {'not' if option.standing == Standing.BARRED else 'likely not'} available to you."
    if option.standing == Standing.PRESENT and not habits:
        cost = f"{'' if option.outcome.exact else 'about '}{phrases.figure_text(option.outcome.likely)}"
        return f"Your current schedule, {code}, comes to {cost} {phrases.span_text(study)} at today's rates."
    if option.outlook == Outlook.UNKNOWN:
        return cannot_compare(code, option.outcome, comparison.today)
    return phrases.saving_sentence(f"With these changes, {code}" if habits else code, option.saving, study)


def cannot_compare(code: str, outcome: Outcome, today: Outcome) -> str:
    if today.unpriced:
        return f"{code} cannot be compared, because the current schedule cannot be priced. {today.unpriced}"
    return f"{code} cannot be compared until {(*outcome.left_out, *today.left_out)[0]} is entered."


def _share_text(found: ShareBreakEven, tariff: Tariff) -> str:
    use = f"{words.series(map(spoken, found.seasons))} usage" if found.seasons else "usage"
    side, limit = ("under", "up to") if found.cheaper_below else ("over", "more than")
    share, likely = (percent(rounded(kwh / found.of_kwh, 3)) for kwh in (found.kwh, found.likely_kwh))
    return (
        f"Cheaper if {side} {share} of your {use} falls {period_text(tariff, found.period)}: {limit} "
        f"{number(found.kwh.to_integral_value(ROUND_FLOOR))} of {number(rounded(found.of_kwh, 0))} kWh. "
        f"We estimate that {likely} does."
    )


def _demand_text(found: DemandBreakEven) -> str:
    window = f"{found.minutes}-minute" if found.minutes else ""
    demand = " ".join(filter(None, (window, spoken(measure(found.name).time_of_use), "demand")))
    return (
        f"Cheaper if your highest {demand} stays under {number(found.kw.quantize(Decimal('0.1'), ROUND_FLOOR))} kW "
        f"every month. We estimate that it reaches {number(rounded(found.likely_kw, 1))} kW."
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
    changes = (
        (habits.use, f"used {percent(abs(habits.use) / HUNDRED)} {'more' if habits.use > 0 else 'less'}"),
        (habits.shift, f"moved {percent(habits.shift / HUNDRED)} of your on-peak usage to off-peak hours"),
        (habits.trim, f"cut your peak demand by {percent(habits.trim / HUNDRED)}"),
        (habits.power_factor, f"corrected your power factor to {percent(habits.power_factor / HUNDRED)}"),
    )
    return words.series(text for size, text in changes if size)


def what_would_change(replay: Replay, outcome: Outcome, today: Outcome) -> list[str]:
    found, changes = outlook(outcome, today), []
    if found == Outlook.UNKNOWN:
        return []
    if outcome.likely.typical > today.likely.typical:
        habits = habits_to_break_even(replay, today.likely.typical)
        if habits and habits.shift <= _WORTH_ASKING:
            changes.append(f"It would {'' if outcome.exact else 'likely '}break even if you {habits_text(habits)}.")
    if verdict(outcome, today) == Verdict.DEPENDS and outcome.unsettled:
        changes.append(f"Interval data, or a meter that records {unknown_text(outcome)}, would give an exact answer.")
        if found == Outlook.ABOUT_THE_SAME and replay.study.building.kind == BuildingKind.OTHER:
            changes.append("Knowing the type of building may narrow the range.")
    elif outcome.unsettled:
        changes.append(f"The {unknown_text(outcome)} cannot change this answer, only the amount.")
    return changes


def unknown_text(outcome: Outcome) -> str:
    return words.series(measure(name).label for name in outcome.unsettled)


def estimate_basis(replay: Replay, outcome: Outcome) -> list[str]:
    """What the reads leave open, and how it was filled in."""
    if not outcome.unsettled:
        return []
    sentences = [f"Your reads do not give the {unknown_text(outcome)} that {replay.tariff.code} bills on."]
    if any(measure(name).channel != DELIVERED for name in outcome.unsettled):
        sentences.append("Nothing shows when the generator runs, so its energy is spread evenly over the hours.")
    return [" ".join((*sentences, phrases.model_basis_text(replay.study), phrases.RANGE_MEANS))]


def reasons(comparison: Comparison, option: Option) -> list[str]:
    """What to say after the sentence."""
    if habits := comparison.questions.habits:
        return [*option.bars, f"This is as if you had {habits_text(habits)}."]
    if option.replay is None or option.standing not in (Standing.OPEN, Standing.LATER):
        return list(option.bars)
    turning = break_even_text(option.replay, option.outcome, comparison.today)
    changes = what_would_change(option.replay, option.outcome, comparison.today)
    return [text for text in (*option.bars, turning and f"It is {words.lower(turning)}", *changes) if text]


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
        found.append(f"For any usage that the reads allow, {option.code} costs {limits}.")
    return found
