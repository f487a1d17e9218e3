"""Small utilities that several tests start from. `backend.made` builds each once."""

from datetime import date
from decimal import Decimal

from msgspec.structs import replace

from edmond_desk.desk.accounts.new_account import AccountRecords, add_accounts
from edmond_desk.desk.services.assignments import ServiceRecords
from edmond_desk.store.metering import meters
from edmond_desk.values.accounts import Customer, Read
from tests.case_bills import months
from tests.desk_tasks import bill_month, file_of, open_account, set_factors

SEASONS = (1000, 900, 800, 750, 900, 1300, 1700, 1750, 1300, 850, 800, 950)


def billed_in_november(desk):
    """Example Works, account 1, on meter OLD, billed to December 1 at 20,000 kWh and 70 kW."""
    bill_month(desk, open_account(desk, start="2026-11-01", meter_number="OLD"), "2026-11", kwh=20000, kw=70)
    set_factors(desk, "2026-12")


def a_year_of_seasons(desk):
    """Account 1 has used SEASONS from November 2025 on, and is billed to November 1, 2026 at 13,000 on its dials."""
    account = open_account(desk, "municipal/GS-02", "2025-11-01", ["kwh"], meter_number="E1", route="7")
    for name, kwh in zip(months("2025-11", 12), SEASONS, strict=True):
        bill_month(desk, account, name, kwh=kwh)
    set_factors(desk, "2026-11")


def a_long_route(desk):
    """Route 7 has 150 shops, each read at 1,000 kWh on November 1."""
    open_account(desk, "municipal/GS-02", "2026-10-01", ["kwh"], name="Shop 0", route="7", stop="0")
    first = file_of(desk, 1)
    shops = [
        AccountRecords(
            replace(first.account, number=f"{stop + 1:07}", stop=stop),
            Customer(f"Shop {stop}"),
            first.premise,
            ServiceRecords(first.first.assignment, None),
            [replace(first.meters[0], number=f"M{stop}")],
        )
        for stop in range(1, 150)
    ]
    with desk.writing() as db:
        add_accounts(db, shops)
        meters.add_reads(db, [Read(meter, "kwh", date(2026, 10, 1), Decimal(0)) for meter in range(2, 151)])
        meters.add_reads(db, [Read(meter, "kwh", date(2026, 11, 1), Decimal(1000)) for meter in range(1, 151)])
