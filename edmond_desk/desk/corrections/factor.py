"""A factor that was billed on, corrected for every account at once."""

from collections.abc import Sequence

from edmond_desk.desk.core.forms import REASON, Field, Form, Reader, Section
from edmond_desk.desk.core.office import load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.corrections.confirmation import Correction, Mended
from edmond_desk.desk.corrections.rebills import Amendment
from edmond_desk.desk.rates import factors
from edmond_desk.desk.rates.factors import MonthFactor
from edmond_desk.store import bills
from edmond_desk.store import office as office_store
from edmond_desk.store.backends.database import Db
from edmond_desk.tariff.vocabulary import FactorUnit
from edmond_desk.values import words
from edmond_desk.values.figures import ZERO
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.refusal import Refusal


def billed_factors(desk: Desk, month: RevenueMonth) -> list[MonthFactor]:
    if not (billed := [each for each in factors.month_factors(desk, month) if each.billed_on]):
        raise Refusal(f"No factor of {month.label} has been billed on, so any of them can simply be changed here.")
    return billed


def factor_sections(billed: Sequence[MonthFactor]) -> list[Section]:
    choices = tuple((each.key, f"{each.issuer}: {each.label}, {each.value:f}") for each in billed)
    fields = (Field("key", "Factor", "choice", choices), Field("value", "Right figure", "number"), REASON)
    return [Section("What was wrong", fields)]


def of_factor(month: RevenueMonth, form: Form) -> Correction:
    def mend(desk: Desk, db: Db) -> Mended:
        reader = Reader(form)
        billed = {each.key: each for each in factors.factors_for(db, load_office(desk, db), month) if each.billed_on}
        wrong, reason = billed.get(reader.chosen("key", billed, "factor")), reader.reason()
        value = reader.value(
            "value", lambda text: factors.parse_factor(text, wrong.unit if wrong else FactorUnit.DOLLARS), ZERO
        )
        if wrong and value == wrong.value:
            reader.add("value", "That is the figure on record. Enter the right one.")
        reader.refuse_if_any()
        assert wrong is not None
        factors.set_factor(desk, db, wrong, value, reason)
        office_store.mark_billed_on(db, [(wrong.key, month)], [])
        what = f"The {words.lower(wrong.label)} for {month.label} was {value:f}, not {wrong.value:f}."
        # A bill's revenue month is at most one from the month in which it ends.
        return Mended(
            what, reason, Amendment(bills.ids_billed_in(db, month), month.plus(-1).first_day), only_office=True
        )

    return mend
