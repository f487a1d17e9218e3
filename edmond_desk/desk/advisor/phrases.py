"""How the advisor words amounts, ranges and what an estimate rests on."""

from collections.abc import Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Decimal

from edmond_desk.advice.loads.buildings import BuildingKind
from edmond_desk.advice.loads.model import LoadModel
from edmond_desk.advice.study import MONTHS, Study
from edmond_desk.advice.verdicts import Outlook, outlook_of
from edmond_desk.advice.what_if import Likely
from edmond_desk.rating.inputs import Carry
from edmond_desk.values import words
from edmond_desk.values.figures import ONE, money, number, short_money, total

ESTIMATE_MARK = "Estimate, not a bill"
NO_PROMISE = "These figures price your past usage. They do not promise what you will use, or what fuel will cost."
RANGE_MEANS = "The likely range is meant to hold the true figure for nine customers in ten."


def _two_digit_step(amount: Decimal) -> Decimal:
    return ONE.scaleb(amount.adjusted() - 1 if abs(amount) >= 10 else 0 if abs(amount) >= 1 else -2)


def round_figures(amount: Likely) -> Likely:
    """No more digits than the range supports, but two for a small figure, so none reaches zero. Ends round outward."""
    if amount.exact:
        return amount

    def to_step(value: Decimal, direction: str) -> Decimal:
        step = min(max(_two_digit_step(amount.high - amount.low), ONE), _two_digit_step(value))
        return (value / step).to_integral_value(direction) * step

    low, high = to_step(amount.low, ROUND_FLOOR), to_step(amount.high, ROUND_CEILING)
    return Likely(to_step(amount.typical, ROUND_HALF_UP), low, high)


def _dollars(amount: Decimal, exact: bool = False) -> str:
    return money(amount) if exact else short_money(amount)


def figure_text(amount: Likely) -> str:
    """To the cent where it is known, and a round figure where it is estimated."""
    return _dollars(round_figures(amount).typical, amount.exact)


def range_text(amount: Likely) -> str:
    """Empty where it is known."""
    shown = round_figures(amount)
    return "" if amount.exact else f"{_dollars(shown.low)} to {_dollars(shown.high)}"


def limits_text(low: Decimal, high: Decimal | None) -> str:
    if high is None:
        return f"at least {money(low)}"
    return money(low) if low == high else f"from {money(low)} to {money(high)}"


def span_text(study: Study) -> str:
    months = study.months
    if study.is_one_year:
        return "a year"
    return f"for {months[0].label}" if len(months) == 1 else f"over these {len(months)} months"


def dates_text(study: Study) -> str:
    months = study.months
    return f"for {months[0].label}" if len(months) == 1 else f"from {months[0].label} to {months[-1].label}"


def _more_or_less(saving: Decimal) -> str:
    return f"{_dollars(abs(saving))} {'less' if saving > 0 else 'more'}"


def _leans(saving: Likely) -> bool:
    """Whether a range that takes in zero lies so far to one side that "about the same" would mislead."""
    return abs(saving.typical) * 4 > saving.high - saving.low


def saving_sentence(subject: str, saving: Likely, study: Study) -> str:
    """The one sentence to read aloud. `subject` is what would make the difference, such as a schedule's code."""
    shown, span, outlook = round_figures(saving), span_text(study), outlook_of(saving)
    amount = _dollars(abs(shown.typical), saving.exact)
    if outlook == Outlook.ABOUT_THE_SAME:
        if saving.exact:
            return f"{subject} would cost you the same."
        answer = "would likely cost you about the same"
        if _leans(saving):
            answer = "may save you money, but might not" if saving.typical > 0 else "may cost you more, but might not"
        return (
            f"{subject} {answer}: our best estimate is {_more_or_less(shown.typical)} "
            f"{span}, between {_more_or_less(shown.high)} and {_more_or_less(shown.low)}."
        )
    if outlook == Outlook.SAVES:
        does = f"save you {amount} {span}"
    else:
        does = f"cost you {amount} a year more" if study.is_one_year else f"cost you {amount} more {span}"
    if saving.exact:
        return f"{subject} would {does}."
    least, most = sorted((abs(shown.low), abs(shown.high)))
    return f"{subject} would likely {does}, between {_dollars(least)} and {_dollars(most)}."


def saving_in_brief(saving: Likely) -> str:
    amount, outlook = _dollars(abs(round_figures(saving).typical), saving.exact), outlook_of(saving)
    if outlook == Outlook.ABOUT_THE_SAME:
        if _leans(saving):
            return f"May save {amount}" if saving.typical > 0 else f"May cost {amount} more"
        return "Costs the same" if saving.exact else "About the same"
    does = f"saves {amount}" if outlook == Outlook.SAVES else f"costs {amount} more"
    return words.capital(does) if saving.exact else f"Likely {does}"


def left_out_text(factors: Sequence[str]) -> str:
    return words.leaves_out(factors) if factors else ""


def unvalued_text(left: Carry) -> str:
    kwh = total(excess.kwh for excess in left.unvalued)
    return f"The credit for {number(round(kwh))} kWh of excess is not counted, as it has no price yet." if kwh else ""


def estimated_reads_text(study: Study) -> str:
    months = [inputs.month.short for inputs in study.priced if inputs.usage.estimated]
    return f"The reads of {words.series(months)} were estimated." if months else ""


def short_history_text(study: Study) -> str:
    count = len(study.months)
    if count >= MONTHS:
        return ""
    return f"Only {count} of {MONTHS} months {'is' if count == 1 else 'are'} on record, so a whole year may differ."


def kind_basis_text(model: LoadModel, kind: BuildingKind) -> str:
    if model.kinds[kind].is_measured:
        return f"the metered hours of {model.kinds[kind].measured:,} {kind.plural}"
    simulated = kind in (BuildingKind.HOME, BuildingKind.SHOP, BuildingKind.RESTAURANT)
    return f"{f'simulated {kind.plural}' if simulated else 'other kinds of buildings'}, with a wider range"


def model_basis_text(study: Study) -> str:
    """What the estimated hours and demand are drawn from, and where that is thin."""
    opening, has_demand = study.building.opening, any(load.reads.peak_kw for load in study.loads.values())
    sentences = [
        f"The estimate comes from your monthly reads and from {kind_basis_text(study.model, study.building.kind)}."
    ]
    if opening:
        sentences.append(f"Your hours are taken into account: {opening.days.label}, {opening.hours.label}.")
    if not has_demand:
        sentences.append("There is no demand read, which widens the range.")
    return " ".join(sentences)


def pricing_basis_text(study: Study, remarks: Sequence[str]) -> str:
    basis = f"Your usage {dates_text(study)} is priced at today's rates, with each month's fuel and tax."
    return " ".join(filter(None, (basis, *remarks, estimated_reads_text(study))))
