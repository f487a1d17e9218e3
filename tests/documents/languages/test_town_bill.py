"""A bill for several services: its sections, its title, and the one page that a home's must fit on."""

from decimal import Decimal

import pytest
from msgspec.structs import replace

from edmond_desk.desk.core.session import Desk
from edmond_desk.documents.bill_pdf import bill_pdf
from edmond_desk.documents.bill_words import heading_of
from edmond_desk.documents.stub import STUB_TOP
from edmond_desk.ledger.issued import Letterhead, ServiceSection
from edmond_desk.rating.bill import DailyDemands, Panel
from edmond_desk.values.figures import money
from edmond_desk.values.messages import say
from tests.clock import clock
from tests.documents import town
from tests.sample_files import pdf_text

pytestmark = pytest.mark.sqlite
NAMES = ("State of Oklahoma", "City of Edmond", "5/8 in")
_KEPT = []


@pytest.fixture
def home(backend):
    """Five services, two blocks of each metered one, a franchise payment and fifteen lines of tax."""
    if not _KEPT:
        with Desk.open(backend.made("utility"), "ann", clock) as desk:
            town.import_town(desk)
            _KEPT.append(replace(town.july_previews(desk)[0], utility=Letterhead("Ciudad")))
    return _KEPT[0]


def only(page, *services):
    sections = tuple(section for section in page.sections if section.service in services)
    lines = tuple(line for section in sections for line in page.lines_of(section))
    registers = tuple(use for use in page.registers if use.service in services)
    bill = replace(page.bill, lines=lines, schedule=sections[0].schedule)
    return replace(page, sections=sections, registers=registers, bill=bill)


def body(runs):
    """What is drawn between the fold and the stub, or below the heading of a later page."""
    return [run for run in runs if 264 < run[3] < STUB_TOP + 8]


def test_each_service_has_its_schedule_period_reads_lines_and_subtotal(home):
    text = " ".join(pdf_text(bill_pdf([home])).split())
    expected = (
        "Utility Bill",
        "Water Jun 6, 2026 to Jul 5, 2026 · 29 days Subtotal $30.91 W-1 · Water",
        "W31000 511,471 516,042 × 1 4,571 gal",
        "Water, next 8,000 gal 2.571 thousand gal × $5.18 = $13.32 2,571 of the 4,571 gal fall in this block.",
        "(4,286 + 3,737 + 4,469) / 3 = 4,164 gal.",
        "City of Edmond tax $28.49 × 3.75% = $1.07",
        "New charges $224.73",
        "Electric, kWh",
        "Water, gallons",
        "A year ago 4,487 gal",
    )
    assert [said for said in expected if said not in text] == []
    assert (text.count("Subtotal"), home.usage) == (5, ())


@pytest.mark.parametrize("language", [lambda page: page, town.in_spanish])
@pytest.mark.parametrize("drafted", [False, True])
def test_a_home_with_five_services_and_every_extra_fits_on_one_page(home, proof, language, drafted):
    page = town.with_extras(home, drafted)
    final = say("FINAL BILL"), say("Service ended on {day}.", day="07/05/2026")
    bill_pdf([page := language(replace(page, banners=(*page.banners, final)))])
    runs = body(proof.pages[0])
    assert (len(proof.pages) - 1, proof.overflows()) == (1, [])
    assert max(run[3] for run in runs) < STUB_TOP
    assert min(run[3] - run[2] for run in runs) / 0.7 > 6.99
    assert sum(run[4].endswith(" =") for run in runs) == len(page.bill.lines) == 27
    assert not page.translation or proof.english(*NAMES) == []


@pytest.mark.parametrize("times", [2, 9])
def test_what_cannot_fit_runs_on_and_loses_no_line(home, proof, times):
    rows = tuple((f"Month {month}", "$1,234.56", "$1,200.00", "$34.56") for month in range(12))
    panel = Panel("Best Bill", rows, ("", "GS-TOU", "GS-1", "Difference"), "The lower of the two is billed.", True)
    daily = DailyDemands((Decimal(40),) * 29, Decimal(50))
    bill = replace(home.bill, lines=home.bill.lines * times, panels=(panel,), daily=daily)
    bill_pdf([town.with_extras(replace(home, bill=bill))])
    first, *later, _ = proof.pages
    charges = [run for page in (first, *later) for run in page if run[4].endswith(" =")]
    said = [run[4] for page in proof.pages for run in page]
    assert (len(charges), proof.overflows()) == (27 * times, [])
    assert later
    assert max(run[3] for run in charges) < STUB_TOP
    assert {"Month 11", "Contract, 50 kW", "PAST DUE", *(money(it.subtotal) for it in home.sections)} <= set(said)
    assert ("Electric, continued" in said) == (times == 9)


@pytest.mark.parametrize(
    ("services", "title"),
    [
        (("electric",), "Electric Bill"),
        (("water",), "Water Bill"),
        (("trash",), "Trash Bill"),
        (("water", "sewer"), "Water and Sewer Bill"),
        (("water", "trash"), "Utility Bill"),
    ],
)
def test_a_bill_is_titled_for_what_it_bills(home, proof, services, title):
    bill_pdf([page := only(home, *services)])
    said = " ".join(run[4] for run in proof.pages[0])
    assert title in said
    assert ("kWh" in said, "Electric" in said) == ("electric" in services,) * 2
    proof.pages[:] = [[]]
    bill_pdf([town.in_spanish(town.with_extras(page))])
    assert (proof.overflows(), proof.english(*NAMES)) == ([], [])


def test_a_kind_of_the_utility_s_own_names_its_bill(home):
    light = ServiceSection("security_light", "L-1", home.bill.period, Decimal(9), name="Security light")
    assert heading_of(replace(home, sections=(light,))) == "Security Light Bill"
