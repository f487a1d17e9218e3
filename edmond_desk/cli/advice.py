"""`advise`: a case on another schedule, or with solar panels, a battery or a car."""

from argparse import Namespace
from decimal import Decimal

from edmond_desk.advice.equipment.choices import Equipment
from edmond_desk.cli import reports
from edmond_desk.cli.result import Result
from edmond_desk.desk.advisor import phrases
from edmond_desk.desk.advisor.cases import Advice, CaseQuestion, advise_case
from edmond_desk.desk.advisor.equipment.form import read_equipment
from edmond_desk.desk.core.forms import Reader
from edmond_desk.values.figures import money, number, plain, round_money
from edmond_desk.values.refusal import Refusal

_FLAGS = {
    "solar_kw": "--solar", "tilt": "--tilt", "azimuth": "--azimuth", "battery_kw": "--battery-kw",
    "battery_kwh": "--battery-kwh", "car_miles": "--car-miles", "car_hours": "--car-hours", "car_kw": "--car-kw",
    "quote": "--quote",
}  # fmt: skip
_NEEDS = {"tilt": "solar_kw", "azimuth": "solar_kw", "car_hours": "car_miles", "car_kw": "car_miles"}


def _equipment(options: Namespace) -> Equipment:
    reader = Reader({key: getattr(options, key) for key in _FLAGS})
    for key, needed in _NEEDS.items():
        if reader.given(key) and not reader.given(needed):
            reader.add(key, f"Give {_FLAGS[needed]} too.")
    equipment = read_equipment(reader)
    for key, message in reader.fields.items():
        raise Refusal(f"{_FLAGS[key]}: {message}")
    if options.pvwatts and not equipment.panels:
        raise Refusal("--pvwatts: Give --solar too.")
    if equipment.quote and not equipment:
        raise Refusal("--quote: Give the equipment that it is for, with --solar, --battery-kw or --car-miles.")
    return equipment


def _cents(amount: Decimal | None) -> str | None:
    return None if amount is None else f"{round_money(amount):f}"


def _data(advice: Advice) -> dict[str, object]:
    likely = advice.likely
    totals = {"current": advice.current, "low": advice.low, "high": advice.high, "typical": likely.typical}
    totals |= {"likely_low": likely.low, "likely_high": likely.high, "credit_left": advice.credit_left}
    return {
        **{name: _cents(amount) for name, amount in totals.items()},
        "solar_kwh": None if advice.solar_kwh is None else plain(advice.solar_kwh),
        "payback_years": None if advice.payback_years is None else plain(advice.payback_years),
        "verdict": advice.verdict.value,
        "outlook": advice.outlook.value,
        "answer": advice.answer,
        "break_even": advice.break_even or None,
        "would_change": list(advice.would_change),
        "assumptions": list(advice.assumptions),
        "months": [
            {
                "revenue_month": month,
                "current": _cents(current),
                "typical": _cents(cost.typical),
                "likely_low": _cents(cost.low),
                "likely_high": _cents(cost.high),
            }
            for month, current, cost in advice.months
        ],
        "warnings": list(advice.warnings),
    }


def _text(advice: Advice) -> str:
    figures = [f"Current: {money(advice.current)}", f"Typical: {money(advice.likely.typical)}"]
    if not advice.likely.exact:
        figures.append(f"Likely range: {money(advice.likely.low)} to {money(advice.likely.high)}")
    figures += [f"Low: {money(advice.low)}", f"High: {'no limit' if advice.high is None else money(advice.high)}"]
    if advice.solar_kwh is not None:
        figures.append(f"Solar output: {number(round(advice.solar_kwh))} kWh")
    if advice.payback_years is not None:
        figures.append(f"Payback: {advice.payback_years} years")
    parts = (
        [advice.answer, advice.break_even, *advice.would_change],
        [*figures, f"Verdict: {advice.verdict}"],
        [*advice.assumptions, phrases.NO_PROMISE, *reports.warned(advice.warnings)],
    )
    return "\n\n".join("\n".join(filter(None, lines)) for lines in parts)


def advise(options: Namespace) -> Result:
    equipment = _equipment(options)
    if not (options.to or options.generation or equipment):
        raise Refusal("Say what to compare: another schedule with --to, or equipment such as --solar. See --help.")
    advice = advise_case(CaseQuestion(options.case, options.to, options.generation, equipment, options.pvwatts))
    return Result(_data(advice), _text(advice))
