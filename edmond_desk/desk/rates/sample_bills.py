"""A few bills on each schedule of a rate sheet, to check its prices against the ordinance."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from msgspec.structs import replace

from edmond_desk.desk.rates.sheet_versions import SheetVersion
from edmond_desk.metering.usage import Usage
from edmond_desk.rating.bill import Bill
from edmond_desk.rating.calculator import price_bill
from edmond_desk.rating.inputs import BillInputs, Sources, State, WinterMonth
from edmond_desk.rating.winter import months_wanted
from edmond_desk.tariff.library import Library
from edmond_desk.tariff.model import Tariff
from edmond_desk.tariff.vocabulary import METER_SIZE, UNITS
from edmond_desk.values.figures import money, quantity
from edmond_desk.values.measures import measure
from edmond_desk.values.period import Period, RevenueMonth
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

SAMPLE_USE = {"kwh": (1000, 2500), "kw": (10, 25), "gallons": (5000, 15000), "cubic_feet": (700, 2000)}
"""A usual month and a heavy one."""


class SampleBill(Record, frozen=True):
    """Before factors and tax. A bill is None where there is no such version, or it needs an account's own facts."""

    version: SheetVersion
    about: str
    before: Bill | None
    after: Bill | None

    @property
    def difference(self) -> Decimal | None:
        return self.after.total - self.before.total if self.after and self.before else None

    @property
    def working(self) -> str:
        if self.after is None:
            return "This schedule needs more about an account, so it has no sample bill."
        lines = (
            f"{line.label}: {line.quantity_text} × {line.rate_text} = {money(line.amount)}."
            for line in self.after.lines
        )
        return " ".join(lines)


def sample_bills(version: SheetVersion) -> Iterator[SampleBill]:
    tariff = version.tariff
    sizes = list(tariff.facts[METER_SIZE].choices) if METER_SIZE in tariff.facts else []
    year = (tariff.effective or date(2027, 1, 1)).year
    for number in (7, 1) if tariff.seasons else (7,):
        month = RevenueMonth.of(date(year, number, 1))
        for heavy in (0, 1) if tariff.priced_on or sizes or UNITS in tariff.facts else (0,):
            reads = {name: Decimal(SAMPLE_USE[name][heavy]) for name in tariff.priced_on}
            about, facts = [quantity(used, measure(name).unit) for name, used in reads.items()], {}
            if sizes:
                facts[METER_SIZE] = sizes[min(heavy, len(sizes) - 1)]
                about.append(f"{facts[METER_SIZE]} meter")
            if UNITS in tariff.facts:
                facts[UNITS] = str(heavy + 1)
                about.append(quantity(Decimal(heavy + 1), "unit"))
            if tariff.seasons:
                about.append(f"{month.first_day:%B}")
            before = sample_bill(version.before, month, reads, facts) if version.before else None
            after = sample_bill(tariff, month, reads, facts)
            yield SampleBill(version, ", ".join(about) or "31 days", before, after)


def steady_winter(tariffs: Library, inputs: BillInputs, volume: Decimal) -> tuple[WinterMonth, ...]:
    """A winter that averages `volume`."""
    months = months_wanted(tariffs, inputs.schedule, inputs.period, inputs.month)
    return tuple(WinterMonth(month, volume) for month in months)


def sample_bill(tariff: Tariff, month: RevenueMonth, reads: dict[str, Decimal], facts: dict[str, str]) -> Bill | None:
    tariffs = Library([]).with_version(tariff)
    inputs = BillInputs(Period.of_month(month), month, tariff.id, "", Usage(reads), facts, service=tariff.service)
    if tariff.volume in reads:
        inputs = replace(inputs, winter=steady_winter(tariffs, inputs, reads[tariff.volume]))
    try:
        return price_bill(inputs, State(), Sources(tariffs, {}, estimate=True))[0]
    except Refusal:
        return None
