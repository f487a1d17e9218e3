"""An appraisal of new equipment in words."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal
from typing import TYPE_CHECKING

from edmond_desk.advice.equipment.choices import KWH_PER_MILE, ROUND_TRIP, Equipment
from edmond_desk.advice.equipment.projection import Projection
from edmond_desk.advice.study import Study
from edmond_desk.advice.what_if import Likely
from edmond_desk.desk.advisor import phrases
from edmond_desk.desk.advisor.equipment.form import COMPASS
from edmond_desk.rating.bill import Panel
from edmond_desk.values import words
from edmond_desk.values.figures import money, number, percent, rounded, short_money
from edmond_desk.values.messages import counted, say

if TYPE_CHECKING:  # It brings the store, which advice on a case never needs.
    from edmond_desk.desk.advisor.equipment.appraisal import Appraisal, Prospect

_LONGEST_PAYBACK = 40
OPTION_HEADINGS = (say("Option"), say("Bills after"), say("Unused credit"), say("Compared with today"), say("Payback"))


def equipment_text(equipment: Equipment) -> str:
    parts = []
    if equipment.panels:
        parts.append(say("{kw} kW of solar", kw=number(equipment.panels.kw)))
    if equipment.battery:
        parts.append(say("a {kwh} kWh battery", kwh=number(equipment.battery.kwh)))
    if equipment.car:
        parts.append(say("an electric car"))
    return words.capital(words.series(parts))


def subject_text(equipment: Equipment, code: str, amount: Likely) -> str:
    """A figure to the cent must still not promise the weather."""
    text = say("{equipment} on {code}", equipment=equipment_text(equipment), code=code)
    return say("In typical weather, {text}", text=text) if equipment.panels and amount.exact else text


def payback_years(quote: Decimal, yearly_saving: Decimal) -> Decimal | None:
    """None where it never pays back."""
    return rounded(quote / yearly_saving, 1) if yearly_saving > 0 else None


def _years_text(years: Decimal | None) -> str:
    if years is None:
        return say("never")
    return (
        say("over {longest_payback} years", longest_payback=_LONGEST_PAYBACK)
        if years > _LONGEST_PAYBACK
        else say("{years} years", years=str(years))
    )


def payback_text(quote: Decimal, saving: Likely) -> str:
    likely, longest, shortest = (payback_years(quote, amount) for amount in (saving.typical, saving.low, saving.high))
    price = short_money(quote)
    if likely is None:
        return say("The savings on your bills would never repay the {price} quote.", price=price)
    text = say("The {price} quote would pay for itself in {years}", price=price, years=_years_text(likely))
    if shortest == longest or likely > _LONGEST_PAYBACK:
        return say("{text}.", text=text)
    return say(
        "{text} (at best {years}, at worst {other_years}).",
        text=text,
        years=_years_text(shortest),
        other_years=_years_text(longest),
    )


def sentence(appraisal: Appraisal, prospect: Prospect) -> str:
    what = equipment_text(appraisal.equipment)
    if prospect.projection is None or prospect.bars:
        return say("{code} is not available with {what}.", code=prospect.code, what=words.lower(what))
    if prospect.missing:
        return say(
            "{code} cannot be compared until {missing} is entered.", code=prospect.code, missing=prospect.missing
        )
    saving = prospect.projection.saving
    return phrases.saving_sentence(
        subject_text(appraisal.equipment, prospect.code, saving), saving, appraisal.subject.study
    )


def reasons(appraisal: Appraisal, prospect: Prospect) -> list[str]:
    projection, quote, study = prospect.projection, appraisal.equipment.quote, appraisal.subject.study
    found = list(prospect.bars)
    if projection and appraisal.equipment.panels:
        found.append(
            say(
                "The panels would make about {solar_kwh} kWh {span}.",
                solar_kwh=number(round(projection.solar_kwh)),
                span=phrases.span_text(study),
            )
        )
    if projection and not (prospect.bars or prospect.missing):
        if projection.credit_left:
            found.append(
                say(
                    "The saving counts {credit_left} of credit that would be left unused.",
                    credit_left=money(projection.credit_left),
                )
            )
        if quote and study.is_one_year:
            found.append(payback_text(quote, projection.saving))
    return found


def cautions(appraisal: Appraisal, prospect: Prospect) -> list[str]:
    added = len(appraisal.added_months)
    filled = say(
        "There is no bill for {added} of the 12 months, so their usage is estimated from the usual seasons,"
        " and the range does not allow for that.",
        added=added,
    )
    found = (*prospect.caveats, filled if added else phrases.short_history_text(appraisal.subject.study))
    return [text for text in found if text]


def equipment_assumptions(equipment: Equipment, place: str, study: Study, projection: Projection | None) -> list[str]:
    found = []
    if panels := equipment.panels:
        facing = words.lower(
            COMPASS.get(panels.azimuth % 360, say("{azimuth}° from north", azimuth=number(panels.azimuth)))
        )
        found.append(
            say(
                "The panels are {kw} kW DC, tilted {tilt}°, facing {facing}, with no shade. Their output is from "
                "NREL's PVWatts for a typical year in {place}; a real year's weather will differ.",
                kw=number(panels.kw),
                tilt=number(panels.tilt),
                facing=facing,
                place=place,
            )
        )
    if battery := equipment.battery:
        found.append(
            say(
                "The battery delivers up to {kw} kW and {kwh} kWh once a day, returns {round_trip} of what it takes"
                " in, and never sends energy back. It trims billed demand first, and then covers the expensive "
                "hours. It is run with perfect foresight, so a real one will save less.",
                kw=number(battery.kw),
                kwh=number(battery.kwh),
                round_trip=percent(ROUND_TRIP),
            )
        )
    if car := equipment.car:
        found.append(
            say(
                "The car goes {miles_a_day} miles every day at {kwh_per_mile} kWh a mile. It charges at "
                "{charger_kw} kW from the start of its hours, {label}. Gasoline is not counted.",
                miles_a_day=number(car.miles_a_day),
                kwh_per_mile=number(KWH_PER_MILE),
                charger_kw=number(car.charger_kw),
                label=car.hours.label,
            )
        )
    if projection and projection.estimated_months:
        found.append(
            say(
                "There is no interval data for {months}, so the hours of your usage are estimated. {model_basis}",
                months=counted("{count} month", "{count} months", projection.estimated_months),
                model_basis=phrases.model_basis_text(study),
            )
        )
    if equipment.quote:
        found.append(
            say("Payback is the quote over a year's saving, with no interest, upkeep, wear or change in rates.")
        )
    return found


def assumptions(appraisal: Appraisal, prospect: Prospect) -> list[str]:
    subject = appraisal.subject
    return [
        phrases.pricing_basis_text(subject.study, subject.remarks),
        *equipment_assumptions(appraisal.equipment, appraisal.place, subject.study, prospect.projection),
    ]


def option_row(appraisal: Appraisal, prospect: Prospect) -> tuple[str, ...]:
    projection, quote = prospect.projection, appraisal.equipment.quote
    if projection is None or prospect.bars or prospect.missing:
        return prospect.code, "", "", say("Not available") if prospect.bars else say("A figure is missing"), ""
    has_payback = quote and appraisal.subject.study.is_one_year
    return (
        prospect.code,
        phrases.figure_text(projection.bills),
        money(projection.credit_left) if projection.credit_left else "",
        phrases.saving_in_brief(projection.saving),
        words.capital(_years_text(payback_years(quote, projection.saving.typical))) if quote and has_payback else "",
    )


def series_of(appraisal: Appraisal, prospect: Prospect) -> dict[str, list[Likely]]:
    series = {say("Today"): [month.likely for month in appraisal.today.months]}
    if prospect.projection:
        series[prospect.code] = [month.likely for month in prospect.projection.months]
    return series


def months_panel(appraisal: Appraisal, prospects: Sequence[Prospect]) -> Panel:
    """Each month's bill today, and under each of those options that can be taken."""
    study = appraisal.subject.study
    labels = [
        say("{month} (estimated)", month=inputs.month.short)
        if inputs.month in appraisal.added_months
        else inputs.month.short
        for inputs in study.priced
    ]
    projections = {one.code: one.projection for one in prospects if one.projection and not one.bars}
    columns = {say("Month"): [*labels, say("Total")]}
    if appraisal.equipment.panels and (first := next(iter(projections.values()), None)):
        made = [*(month.solar_kwh for month in first.months), first.solar_kwh]
        columns[say("Solar kWh")] = [number(round(kwh)) for kwh in made]
    today = appraisal.today
    before = [*(month.likely for month in today.months), today.likely.less(Likely.among(-today.banked))]
    columns[say("Today")] = [phrases.figure_text(amount) for amount in before]
    for code, projection in projections.items():
        after = [*(month.likely for month in projection.months), projection.bills]
        columns[code] = [phrases.figure_text(amount) for amount in after]
    return Panel(say("Month by month"), tuple(zip(*columns.values(), strict=True)), tuple(columns), totalled=True)
