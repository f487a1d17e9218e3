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
from edmond_desk.values.messages import counted, joined, say, say_as

ESTIMATE_MARK = say("Estimate, not a bill")
NO_PROMISE = say("These figures price your past usage. They do not promise what you will use, or what fuel will cost.")
RANGE_MEANS = say("The likely range is meant to hold the true figure for nine customers in ten.")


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
    return (
        "" if amount.exact else say_as("amounts", "{low} to {high}", low=_dollars(shown.low), high=_dollars(shown.high))
    )


def limits_text(low: Decimal, high: Decimal | None) -> str:
    if high is None:
        return say("at least {low}", low=money(low))
    return money(low) if low == high else say("from {low} to {high}", low=money(low), high=money(high))


def span_text(study: Study) -> str:
    months = study.months
    if study.is_one_year:
        return say_as("span", "a year")
    return (
        say("for {months}", months=months[0].label)
        if len(months) == 1
        else say("over these {count} months", count=len(months))
    )


def dates_text(study: Study) -> str:
    months = study.months
    return (
        say("for {months}", months=months[0].label)
        if len(months) == 1
        else say("from {first} to {last}", first=months[0].label, last=months[-1].label)
    )


def _more_or_less(saving: Decimal) -> str:
    amount = _dollars(abs(saving))
    return say("{amount} less", amount=amount) if saving > 0 else say("{amount} more", amount=amount)


def _leans(saving: Likely) -> bool:
    """Whether a range that takes in zero lies so far to one side that "about the same" would mislead."""
    return abs(saving.typical) * 4 > saving.high - saving.low


def saving_sentence(subject: str, saving: Likely, study: Study) -> str:
    """The one sentence to read aloud. `subject` is what would make the difference, such as a schedule's code."""
    shown, span, outlook = round_figures(saving), span_text(study), outlook_of(saving)
    amount = _dollars(abs(shown.typical), saving.exact)
    if outlook == Outlook.ABOUT_THE_SAME:
        if saving.exact:
            return say("{subject} would cost you the same.", subject=subject)
        answer = say("would likely cost you about the same")
        if _leans(saving):
            answer = (
                say("may save you money, but might not")
                if saving.typical > 0
                else say("may cost you more, but might not")
            )
        return say(
            "{subject} {answer}: our best estimate is {typical} {span}, between {high} and {low}.",
            subject=subject,
            answer=answer,
            typical=_more_or_less(shown.typical),
            span=span,
            high=_more_or_less(shown.high),
            low=_more_or_less(shown.low),
        )
    if outlook == Outlook.SAVES:
        does = say("save you {amount} {span}", amount=amount, span=span)
    else:
        does = (
            say("cost you {amount} a year more", amount=amount)
            if study.is_one_year
            else say("cost you {amount} more {span}", amount=amount, span=span)
        )
    if saving.exact:
        return say("{subject} would {does}.", subject=subject, does=does)
    least, most = sorted((abs(shown.low), abs(shown.high)))
    return say(
        "{subject} would likely {does}, between {least} and {most}.",
        subject=subject,
        does=does,
        least=_dollars(least),
        most=_dollars(most),
    )


def saving_in_brief(saving: Likely) -> str:
    amount, outlook = _dollars(abs(round_figures(saving).typical), saving.exact), outlook_of(saving)
    if outlook == Outlook.ABOUT_THE_SAME:
        if _leans(saving):
            return (
                say("May save {amount}", amount=amount)
                if saving.typical > 0
                else say("May cost {amount} more", amount=amount)
            )
        return say("Costs the same") if saving.exact else say("About the same")
    does = (
        say("saves {amount}", amount=amount) if outlook == Outlook.SAVES else say("costs {amount} more", amount=amount)
    )
    return words.capital(does) if saving.exact else say("Likely {does}", does=does)


def left_out_text(factors: Sequence[str]) -> str:
    return words.leaves_out(factors) if factors else ""


def unvalued_text(left: Carry) -> str:
    kwh = total(excess.kwh for excess in left.unvalued)
    return (
        say("The credit for {kwh} kWh of excess is not counted, as it has no price yet.", kwh=number(round(kwh)))
        if kwh
        else ""
    )


def estimated_reads_text(study: Study) -> str:
    months = [inputs.month.short for inputs in study.priced if inputs.usage.estimated]
    return say("The reads of {months} were estimated.", months=words.series(months)) if months else ""


def short_history_text(study: Study) -> str:
    count = len(study.months)
    if count >= MONTHS:
        return ""
    return counted(
        "Only {count} of 12 months is on record, so a whole year may differ.",
        "Only {count} of 12 months are on record, so a whole year may differ.",
        count,
    )


def kind_basis_text(model: LoadModel, kind: BuildingKind) -> str:
    if model.kinds[kind].is_measured:
        return say(
            "the metered hours of {count} {plural}", count=number(model.kinds[kind].measured), plural=kind.plural
        )
    simulated = kind in (BuildingKind.HOME, BuildingKind.SHOP, BuildingKind.RESTAURANT)
    if simulated:
        return say("simulated {plural}, with a wider range", plural=kind.plural)
    return say("other kinds of buildings, with a wider range")


def model_basis_text(study: Study) -> str:
    """What the estimated hours and demand are drawn from, and where that is thin."""
    opening, has_demand = study.building.opening, any(load.reads.peak_kw for load in study.loads.values())
    sentences = [
        say(
            "The estimate comes from your monthly reads and from {kind_basis}.",
            kind_basis=kind_basis_text(study.model, study.building.kind),
        )
    ]
    if opening:
        sentences.append(
            say(
                "Your hours are taken into account: {days}, {hours}.",
                days=opening.days.label,
                hours=opening.hours.label,
            )
        )
    if not has_demand:
        sentences.append(say("There is no demand read, which widens the range."))
    return joined(sentences)


def pricing_basis_text(study: Study, remarks: Sequence[str]) -> str:
    basis = say(
        "Your usage {dates} is priced at today's rates, with each month's fuel and tax.", dates=dates_text(study)
    )
    return joined((basis, *remarks, estimated_reads_text(study)))
