"""The form that corrects a billed factor."""

from collections.abc import Sequence

from edmond_desk.desk.core.forms import REASON, Field, FieldKind, Form, Reader, Section
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.corrections.factor import CorrectFactor
from edmond_desk.desk.rates import factors
from edmond_desk.desk.rates.factors import MonthFactor
from edmond_desk.values.figures import ZERO
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.refusal import Refusal


def billed_factors(desk: Desk, month: RevenueMonth) -> list[MonthFactor]:
    billed = [factor for factor in factors.month_factors(desk, month) if factor.billed_on]
    if not billed:
        raise Refusal(f"No bill has used a factor for {month.label}, so you can change any of them here.")
    return billed


def factor_sections(billed: Sequence[MonthFactor]) -> list[Section]:
    choices = tuple((factor.key, f"{factor.issuer}: {factor.label}, {factor.value:f}") for factor in billed)
    fields = (Field("key", "Factor", FieldKind.CHOICE, choices), Field("value", "Correct value", FieldKind.NUMBER))
    return [Section("Correction", (*fields, REASON))]


def read_factor_correction(month: RevenueMonth, billed: Sequence[MonthFactor], form: Form) -> CorrectFactor:
    reader, units = Reader(form), {factor.key: factor.unit for factor in billed}
    key = reader.chosen("key", units, "factor")
    value = reader.value("value", lambda text: factors.parse_factor(text, units[key]), ZERO) if key in units else ZERO
    command = CorrectFactor(month, key, value, reader.reason())
    reader.refuse_if_any()
    return command
