from itertools import pairwise

from edmond_desk.advice.causes import causes
from edmond_desk.desk.core.loader import open_file
from edmond_desk.desk.output import pdfs
from edmond_desk.desk.pricing.case_loader import shipped_library
from tests.case_bills import month


def named(earlier, later):
    return {cause.kind: str(cause.amount) for cause in causes(earlier, later, shipped_library())}


def test_each_cause_is_valued_by_itself(quote):
    may, june = (
        month("2026-05", {"fca": "0.01"}, kwh=31000, kw=100),
        month("2026-06", {"fca": "0.02"}, kwh=36000, kw=110),
    )
    assert named(*quote("edmond/GS-M", may, june)) == {
        "Days billed": "-62.50",  # 1,000 kWh × (0.0525 + 0.01)
        "Usage": "375.00",
        "Demand": "45.00",
        "Season": "825.00",  # 110 kW × (12.00 − 4.50)
        "Fuel cost": "360.00",
    }


def test_a_ratchet_is_told_apart_from_demand(quote):
    bills = quote(
        "edmond/GS-M",
        *(month(name, kwh=20000, kw=kw) for name, kw in (("2025-01", 70), ("2025-08", 180), ("2026-01", 70))),
    )
    assert named(bills[0], bills[2]) == {"Demand ratchet": "292.50"}


def test_the_causes_add_up_to_the_cent_on_every_kind_of_account(demo):
    for account in range(1, 20):
        office, file = open_file(demo, account)
        bills = [pdfs.issued_page(demo, header.id).bill for header in file.periods]
        for earlier, later in (*pairwise(bills), *zip(bills, bills[12:], strict=False)):
            found = causes(earlier, later, office.tariffs)
            assert sum(cause.amount for cause in found) == later.total - earlier.total
            assert all(cause.amount == round(cause.amount, 2) for cause in found)
