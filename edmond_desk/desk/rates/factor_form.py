"""The form for a month's factors: its fields, and the command that they spell."""

from collections import defaultdict
from collections.abc import Sequence
from functools import partial

from edmond_desk.desk.core.forms import Field, FieldKind, Form, Reader, Section
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.rates.factors import EnterFactors, FactorEntry, MonthFactor, factor_text, parse_factor
from edmond_desk.rating.bill import Panel
from edmond_desk.tariff.vocabulary import FactorUnit
from edmond_desk.values.period import RevenueMonth

_UNITS = {
    FactorUnit.PER_KWH: "$ per kWh",
    FactorUnit.PER_KW: "$ per kW",
    FactorUnit.PER_1000_GAL: "$ per 1,000 gal",
    FactorUnit.PER_CCF: "$ per CCF",
    FactorUnit.DOLLARS: "$",
    FactorUnit.RATIO: "Ratio",
}


def factor_form(factors: Sequence[MonthFactor]) -> dict[str, str]:
    return {factor.key: factor_text(factor.value) for factor in factors}


def factor_sections(factors: Sequence[MonthFactor]) -> list[Section]:
    by_issuer: dict[str, list[Field]] = defaultdict(list)
    for factor in factors:
        kind = FieldKind.FIXED if factor.billed_on else FieldKind.NUMBER
        field = Field(factor.key, factor.label, kind, hint=_hint(factor))
        by_issuer[f"{factor.issuer}: {', '.join(factor.schedules)}"].append(field)
    reason = Field("reason", "Source or reason", hint="Required when you change a factor that was already entered.")
    return [*(Section(issuer, tuple(fields)) for issuer, fields in by_issuer.items()), Section("", (reason,))]


def _hint(factor: MonthFactor) -> str:
    unit = _UNITS[factor.unit]
    if factor.billed_on:
        return f"{unit} · already billed"
    return unit if factor.last_month is None else f"{unit} · last month {factor.last_month:f}"


def read_factors(form: Form, month: RevenueMonth, shown: Sequence[MonthFactor]) -> EnterFactors:
    """Only what differs from `shown` is entered, so that two people can fill in one month."""
    reader, entries = Reader(form), []
    for factor in shown:
        if factor.key in form and reader.given(factor.key) != factor_text(factor.value):
            value = reader.optional(factor.key, partial(parse_factor, unit=factor.unit))
            entries.append(FactorEntry(factor.key, value, factor.value))
    reason = reader.free_text("reason", "source or reason", 200, required=False)
    reader.refuse_if_any()
    return EnterFactors(month, tuple(entries), reason)


def factor_history(office: Office, factor: MonthFactor) -> Panel:
    """The past year's values, beside which a slip stands out."""
    months = (factor.month.plus(-back) for back in range(1, 13))
    values = ((month, office.factors.get(month, {}).get(factor.key)) for month in months)
    rows = tuple((month.label, factor_text(value)) for month, value in values if value is not None)
    remark = "" if rows else "It was not entered in the past 12 months."
    return Panel(f"{factor.label} in past months ({factor.issuer})", rows, remark=remark)


def month_status(month: RevenueMonth, factors: Sequence[MonthFactor]) -> Panel:
    blanks: dict[str, list[bool]] = defaultdict(list)
    for factor in factors:
        blanks[factor.issuer].append(factor.value is None)
    rows = tuple(
        (issuer, f"{sum(blank)} of {len(blank)} missing" if any(blank) else "All entered")
        for issuer, blank in blanks.items()
    )
    return Panel(month.label, rows, remark="A bill is held only for the factors that it uses.")
