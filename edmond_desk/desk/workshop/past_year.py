"""A past year of water, sewer or another service, priced on any version. Electricity has the rate advisor for that."""

from decimal import Decimal

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.pricing.whole_bill import winter_of
from edmond_desk.metering.usage import Usage
from edmond_desk.rating.calculator import price_bill
from edmond_desk.rating.inputs import BillInputs, Sources, State
from edmond_desk.rating.winter import months_wanted
from edmond_desk.tariff.library import Library
from edmond_desk.tariff.model import Tariff
from edmond_desk.values.figures import ZERO
from edmond_desk.values.period import Period, RevenueMonth
from edmond_desk.values.record import Record


class YearCost(Record, frozen=True):
    revenue: Decimal
    left_out: frozenset[str]
    exact: bool = True


def billed_like(office: Office, file: AccountFile, service: ServiceFile, tariff: Tariff) -> list[BillInputs]:
    """The periods that the service is billed over. One with no meter has no history from the old system of its own."""
    if tariff.has_meter and tariff.priced_on:
        return service.history
    if not file.meters and not file.lead.old_bills:  # Nor has an account with no meter, so take the calendar's.
        months = (RevenueMonth.of(office.today).plus(-back) for back in range(12, 0, -1))
        return [BillInputs(Period.of_month(month), month) for month in months]
    feed = next((other for other in file.services if other.key == tariff.metered_by), None)
    return (feed or file.lead).history


def year_cost(office: Office, service: ServiceFile, history: list[BillInputs], tariffs: Library, name: str) -> YearCost:
    sources, state = Sources(tariffs, office.factors, estimate=True), State()
    tariff, facts = tariffs.newest(name), service.assignment.facts | service.premise_facts
    revenue, left_out = ZERO, set[str]()
    for past in history:
        if history[-1].month.since(past.month) < 12 and past.period.end > service.start:
            winter = winter_of(history, tariff.volume, months_wanted(tariffs, name, past.period, past.month))
            usage = past.usage if tariff.priced_on else Usage()
            inputs = BillInputs(past.period, past.month, name, "", usage, facts, rules=office.rules, winter=winter)
            bill, state = price_bill(inputs, state, sources)
            revenue += bill.revenue
            left_out.update(bill.left_out)
    return YearCost(revenue, frozenset(left_out))
