"""A case's bills and a tariff's text, for tests that price with no database."""

from edmond_desk.desk.core import shipped
from edmond_desk.values.period import RevenueMonth

NO_FUEL = dict.fromkeys(("fca", "fca_on", "fca_off", "fca_winter"), "0")
HEADER = 'format = 1\nid = "test/OWN"\nname = "Own"\nissuer_name = "Test"\nsource = "Made up"\n'


def month(name, factors=None, **reads):
    """A case's bill for a calendar month."""
    start, end = RevenueMonth(name).first_day, RevenueMonth(name).plus(1).first_day
    reads = {key: value if isinstance(value, list) else str(value) for key, value in reads.items()}
    return {"start": str(start), "end": str(end), "reads": reads, "factors": NO_FUEL | (factors or {})}


def months(first, count):
    return [RevenueMonth(first).plus(step) for step in range(count)]


def amounts(bill):
    return {line.label: str(line.amount) for line in bill.lines}


def tariff_text(schedule):
    return next(text for text in shipped.tariff_texts() if f'id = "{schedule}"' in text)
