"""An appraisal of new equipment in words."""

from collections.abc import Sequence
from decimal import Decimal

from edmond_desk.advice.equipment.choices import KWH_PER_MILE, ROUND_TRIP, Equipment
from edmond_desk.advice.equipment.projection import Projection
from edmond_desk.advice.study import Study
from edmond_desk.advice.what_if import Likely
from edmond_desk.desk.advisor import phrases
from edmond_desk.desk.advisor.equipment.appraisal import Appraisal, Prospect
from edmond_desk.desk.advisor.equipment.form import COMPASS
from edmond_desk.rating.bill import Panel
from edmond_desk.values import words
from edmond_desk.values.figures import money, number, percent, rounded, short_money

_LONGEST_PAYBACK = 40
OPTION_HEADINGS = ("Option", "Bills after", "Unused credit", "Compared with today", "Payback")


def equipment_text(equipment: Equipment) -> str:
    parts = []
    if equipment.panels:
        parts.append(f"{number(equipment.panels.kw)} kW of solar")
    if equipment.battery:
        parts.append(f"a {number(equipment.battery.kwh)} kWh battery")
    if equipment.car:
        parts.append("an electric car")
    return words.capital(words.series(parts))


def subject_text(equipment: Equipment, code: str, amount: Likely) -> str:
    """A figure to the cent must still not promise the weather."""
    text = f"{equipment_text(equipment)} on {code}"
    return f"In typical weather, {text}" if equipment.panels and amount.exact else text


def payback_years(quote: Decimal, yearly_saving: Decimal) -> Decimal | None:
    """None where it never pays back."""
    return rounded(quote / yearly_saving, 1) if yearly_saving > 0 else None


def _years_text(years: Decimal | None) -> str:
    if years is None:
        return "never"
    return f"over {_LONGEST_PAYBACK} years" if years > _LONGEST_PAYBACK else f"{years} years"


def payback_text(quote: Decimal, saving: Likely) -> str:
    likely, longest, shortest = (payback_years(quote, amount) for amount in (saving.typical, saving.low, saving.high))
    price = short_money(quote)
    if likely is None:
        return f"The savings on your bills would never repay the {price} quote."
    text = f"The {price} quote would pay for itself in {_years_text(likely)}"
    if shortest == longest or likely > _LONGEST_PAYBACK:
        return f"{text}."
    return f"{text} (at best {_years_text(shortest)}, at worst {_years_text(longest)})."


def sentence(appraisal: Appraisal, prospect: Prospect) -> str:
    what = equipment_text(appraisal.equipment)
    if prospect.projection is None or prospect.bars:
        return f"{prospect.code} is not available with {words.lower(what)}."
    if prospect.missing:
        return f"{prospect.code} cannot be compared until {prospect.missing} is entered."
    saving = prospect.projection.saving
    return phrases.saving_sentence(
        subject_text(appraisal.equipment, prospect.code, saving), saving, appraisal.subject.study
    )


def reasons(appraisal: Appraisal, prospect: Prospect) -> list[str]:
    projection, quote, study = prospect.projection, appraisal.equipment.quote, appraisal.subject.study
    found = list(prospect.bars)
    if projection and appraisal.equipment.panels:
        found.append(
            f"The panels would make about {number(round(projection.solar_kwh))} kWh {phrases.span_text(study)}."
        )
    if projection and not (prospect.bars or prospect.missing):
        if projection.credit_left:
            found.append(f"The saving counts {money(projection.credit_left)} of credit that would be left unused.")
        if quote and study.is_one_year:
            found.append(payback_text(quote, projection.saving))
    return found


def cautions(appraisal: Appraisal, prospect: Prospect) -> list[str]:
    added = len(appraisal.added_months)
    filled = (
        f"There is no bill for {added} of the 12 months, so their usage is estimated from the usual seasons, "
        "and the range does not allow for that."
    )
    found = (*prospect.caveats, filled if added else phrases.short_history_text(appraisal.subject.study))
    return [text for text in found if text]


def equipment_assumptions(equipment: Equipment, place: str, study: Study, projection: Projection | None) -> list[str]:
    found = []
    if panels := equipment.panels:
        facing = COMPASS.get(panels.azimuth % 360, f"{number(panels.azimuth)}° from north").lower()
        found.append(
            f"The panels are {number(panels.kw)} kW DC, tilted {number(panels.tilt)}°, facing {facing}, with no shade. "
            f"Their output is from NREL's PVWatts for a typical year in {place}; a real year's weather will differ."
        )
    if battery := equipment.battery:
        found.append(
            f"The battery delivers up to {number(battery.kw)} kW and {number(battery.kwh)} kWh once a day, returns "
            f"{percent(ROUND_TRIP)} of what it takes in, and never sends energy back. It trims billed demand first, "
            "and then covers the expensive hours. It is run with perfect foresight, so a real one will save less."
        )
    if car := equipment.car:
        found.append(
            f"The car goes {number(car.miles_a_day)} miles every day at {KWH_PER_MILE} kWh a mile. It charges at "
            f"{number(car.charger_kw)} kW from the start of its hours, {car.hours.label}. Gasoline is not counted."
        )
    if projection and projection.estimated_months:
        found.append(
            f"There is no interval data for {words.count(projection.estimated_months, 'month')}, so the hours of your "
            f"usage are estimated. {phrases.model_basis_text(study)}"
        )
    if equipment.quote:
        found.append("Payback is the quote over a year's saving, with no interest, upkeep, wear or change in rates.")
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
        return prospect.code, "", "", "Not available" if prospect.bars else "A figure is missing", ""
    has_payback = quote and appraisal.subject.study.is_one_year
    return (
        prospect.code,
        phrases.figure_text(projection.bills),
        money(projection.credit_left) if projection.credit_left else "",
        phrases.saving_in_brief(projection.saving),
        words.capital(_years_text(payback_years(quote, projection.saving.typical))) if quote and has_payback else "",
    )


def series_of(appraisal: Appraisal, prospect: Prospect) -> dict[str, list[Likely]]:
    series = {"Today": [month.likely for month in appraisal.today.months]}
    if prospect.projection:
        series[prospect.code] = [month.likely for month in prospect.projection.months]
    return series


def months_panel(appraisal: Appraisal, prospects: Sequence[Prospect]) -> Panel:
    """Each month's bill today, and under each of those options that can be taken."""
    study = appraisal.subject.study
    labels = [
        inputs.month.short + (" (estimated)" if inputs.month in appraisal.added_months else "")
        for inputs in study.priced
    ]
    projections = {one.code: one.projection for one in prospects if one.projection and not one.bars}
    columns = {"Month": [*labels, "Total"]}
    if appraisal.equipment.panels and (first := next(iter(projections.values()), None)):
        made = [*(month.solar_kwh for month in first.months), first.solar_kwh]
        columns["Solar kWh"] = [number(round(kwh)) for kwh in made]
    today = appraisal.today
    before = [*(month.likely for month in today.months), today.likely.less(Likely.among(-today.banked))]
    columns["Today"] = [phrases.figure_text(amount) for amount in before]
    for code, projection in projections.items():
        after = [*(month.likely for month in projection.months), projection.bills]
        columns[code] = [phrases.figure_text(amount) for amount in after]
    return Panel("Month by month", tuple(zip(*columns.values(), strict=True)), tuple(columns), totalled=True)
