"""A year's electric sales by class, as form EIA-861 asks for them."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from decimal import ROUND_HALF_UP, Decimal

from edmond_desk.desk.core.office import Office
from edmond_desk.desk.reports.classifying import UNCLASSED, Classifier
from edmond_desk.ledger.issued import BillKind, OldBill
from edmond_desk.ledger.postings import Book
from edmond_desk.ledger.reports import CellKind, Heading, Report, headings, tabulated
from edmond_desk.rating.inputs import BillInputs
from edmond_desk.store.backends.database import Db
from edmond_desk.store.treasury import sales
from edmond_desk.tariff import kinds
from edmond_desk.tariff.vocabulary import EnergyFlow
from edmond_desk.values import words
from edmond_desk.values.figures import HUNDRED, ZERO, from_cents, round_money, to_cents, total
from edmond_desk.values.measures import DELIVERED, RECEIVED, Flow, MeasureKind, find_measure, kwh_name
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.progress import Progress
from edmond_desk.values.record import Record
from edmond_desk.values.services import ELECTRIC, kind_of

_REVENUE = (Book.REVENUE, Book.FUEL, Book.RECURRING, Book.FRANCHISE)
_RATING = "rated_kw"
"""The fact in which a generation option asks for the generator's capacity."""


class _Sold(Record, frozen=True):
    """One bill's electric service. A figure that is not on record is None."""

    account_id: int
    inputs: BillInputs
    cents: int | None
    kwh: Decimal | None
    received_kwh: Decimal | None
    old: OldBill | None = None


class _Tally:
    def __init__(self) -> None:
        self.cents, self.kwh, self.received_kwh = 0, ZERO, ZERO
        self.customers: set[tuple[RevenueMonth, int, str]] = set()
        self.generators: dict[tuple[RevenueMonth, int, str], str] = {}


def _kwh(figures: Mapping[str, Decimal], channel: Flow) -> Decimal | None:
    """Its total, or else the sum of its time-of-use periods."""
    if (whole := figures.get(kwh_name(channel))) is not None:
        return whole
    measured = ((find_measure(name), value) for name, value in figures.items())
    parts = [
        value
        for register, value in measured
        if register and (register.channel, register.kind) == (channel, MeasureKind.KWH)
    ]
    return total(parts) if len(parts) > 1 else None


def _is_net_metered(office: Office, inputs: BillInputs) -> bool:
    """Its excess offsets its own bills, where another producer's is simply bought."""
    if not (option := office.tariff(inputs.generation)):
        return False
    return bool(option.charge_of(kinds.CarriedCredit) or (option.feed and EnergyFlow.GENERATED not in option.feed.add))


def _before_tax(old: OldBill) -> int | None:
    if old.cents is None:
        return None
    percent = (old.inputs.tax_percent or ZERO) + total(tax.percent for tax in old.inputs.taxes)
    return to_cents(round_money(from_cents(old.cents) * HUNDRED / (HUNDRED + percent)))


def _sold(db: Db, year: int, progress: Progress) -> Iterator[_Sold]:
    for done in range(12):
        progress(done, 12)
        standing = sales.standing_for(db, RevenueMonth(f"{year:04}-{done + 1:02}"))
        for sale in (sale for sale in standing if kind_of(sale.inputs.service) == ELECTRIC):
            bill, reads = sale.bill, sale.inputs.usage.reads
            if bill.kind == BillKind.BILL:
                received = _kwh(reads, RECEIVED)
                if sale.inputs.generation and received is None:
                    received = _kwh(sales.priced(db, [bill.bill_id])[bill.bill_id].measured, RECEIVED)
                yield _Sold(bill.account_id, sale.inputs, sale.credited(*_REVENUE), sale.kwh, received)
    for account_id, old in sales.old_electric_bills(db, year):
        reads = old.inputs.usage.reads
        if old.inputs.schedule:
            yield _Sold(account_id, old.inputs, _before_tax(old), _kwh(reads, DELIVERED), _kwh(reads, RECEIVED), old)


def _rounded(figure: Decimal, places: str) -> Decimal:
    return figure.quantize(Decimal(places), ROUND_HALF_UP)


def yearly_sales(db: Db, office: Office, year: int, progress: Progress) -> Report:
    classifier, tallies = Classifier(db, office), defaultdict[str, _Tally](_Tally)
    months, imported, lacking = set[RevenueMonth](), list[OldBill](), defaultdict[str, int](int)
    for sold in _sold(db, year, progress):
        inputs, tally = sold.inputs, tallies[classifier.class_of(sold.account_id, sold.inputs)]
        # By address, so that a change of tenant is not two customers.
        customer = (inputs.month, classifier.premises[sold.account_id].id, inputs.service)
        months.add(inputs.month)
        tally.customers.add(customer)
        tally.cents, tally.kwh = tally.cents + (sold.cents or 0), tally.kwh + (sold.kwh or ZERO)
        lacking["amount"] += sold.cents is None
        lacking["kWh sold"] += sold.kwh is None
        imported += [sold.old] if sold.old else []
        if _is_net_metered(office, inputs):
            tally.generators[customer] = inputs.facts.get(_RATING, "")
            tally.received_kwh += sold.received_kwh or ZERO
            lacking["kWh sold back"] += sold.received_kwh is None
            lacking["generator rating"] += not inputs.facts.get(_RATING)
    rows, last = [], max(months, default=None)
    for key in sorted(tallies, key=classifier.order):
        tally, sector = tallies[key], office.classes[key].sector.capitalize() if key in office.classes else ""
        ratings = [rating for (month, *_), rating in tally.generators.items() if month == last]
        rows.append(
            (
                *(office.class_name(key), sector, tally.cents, _rounded(tally.kwh / 1000, "0.001")),
                _rounded(Decimal(len(tally.customers)) / len(months), "0.1"),
                *(len(ratings), total(map(Decimal, filter(None, ratings))) / 1000),
                _rounded(tally.received_kwh / 1000, "0.001"),
            )
        )
    columns = (
        *headings(CellKind.TEXT, "Class", "Sector"),
        Heading("Revenue", CellKind.MONEY),
        *headings(CellKind.NUMBER, "MWh sold", "Average customers", "Net-metered", "Capacity (MW)", "MWh sold back"),
    )
    remarks = [*_remarks(months, imported, lacking), *([UNCLASSED] if "" in tallies else [])]
    return tabulated("Electric sales for form EIA-861", str(year), columns, rows, " ".join(remarks))


def _remarks(months: set[RevenueMonth], imported: list[OldBill], lacking: Mapping[str, int]) -> Iterator[str]:
    if not months:
        return
    yield (
        "Revenue includes fuel adjustments, recurring charges and franchise fees. It leaves out sales tax, and is "
        f"before credits to producers. Net-metered customers and their capacity are as of {max(months).label}."
    )
    if len(months) < 12:
        yield f"Warning: There are bills for only {len(months)} of the 12 months. Customers are averaged over those."
    if imported:
        first, last = (pick(old.inputs.month for old in imported).label for pick in (min, max))
        span = f"for {first}" if first == last else f"from {first} through {last}"
        yield f"It includes {words.count(len(imported), 'bill')} of imported history, {span}."
        if any(old.inputs.tax_percent or old.inputs.taxes for old in imported):
            yield "Tax was taken out of their amounts at the district's rates."
        if unknown := sum(not old.levies_known for old in imported):
            yield f"Warning: No tax rates were on record for {unknown:,} of them, so any tax is still in their amounts."
    else:
        yield "It includes no imported history."
    for what, count in lacking.items():
        if count:
            yield f"Warning: The {what} is missing from {words.count(count, 'bill')}, so that total may be too low."
