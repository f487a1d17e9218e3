"""The worked town, with stormwater and three jurisdictions' taxes added: the fullest bill that a home gets."""

from datetime import date
from decimal import Decimal
from pathlib import Path

from msgspec.structs import replace

from edmond_desk.desk.core.languages import language_of, translation_of
from edmond_desk.desk.core.loader import open_file, open_ids
from edmond_desk.desk.cycle.billing_run import RunCycle, run_cycle
from edmond_desk.desk.pricing.deferrals import deferral_banners
from edmond_desk.desk.pricing.pages import preview_pages
from edmond_desk.desk.pricing.whole_bill import draft_bill
from edmond_desk.desk.rates.taxation.districts import SetTaxRate, set_tax_rate
from edmond_desk.ledger.deferred.budget import BudgetBill
from edmond_desk.ledger.issued import DraftNotice, OlderDebt, Summary
from edmond_desk.values.figures import ZERO, to_cents
from edmond_desk.values.messages import say
from edmond_desk.values.office.taxes import Jurisdiction
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.services import SUPPLIED_KINDS
from tests.homes import take_in_text

FILES = Path(__file__).parents[1] / "town_files"
JULY = RevenueMonth("2026-07")
_ADDED = {
    "rates": "town,D-1,stormwater,2024-01-01,Base charge,month,,,,3.00,\n",
    "services": "0020100,D-1,,,,,,2025-02-04\n0020103,D-1,,,,,,2025-02-04\n",
}
MESSAGE = (
    "Riegue solo martes o viernes, antes del mediodía, hasta septiembre. Las oficinas cierran el 4 de julio. Gracias."
)
_TAXES = {"State of Oklahoma": "4.5", "Oklahoma County": "0.25", "City of Edmond": "3.75"}


def levy_taxes(desk, kinds=SUPPLIED_KINDS):
    levied = {at: Jurisdiction(name, Decimal(rate), kinds) for at, (name, rate) in enumerate(_TAXES.items(), 1)}
    set_tax_rate(desk, SetTaxRate(None, "In town", date(2024, 1, 1), Decimal(3), levied, "Test", assign_accounts=True))


def import_town(desk):
    for kind in ("rates", "customers", "services", "factors", "history", "water-history", "reads", "water-reads"):
        take_in_text(desk, (FILES / f"{kind}.csv").read_text() + _ADDED.get(kind, ""))
    levy_taxes(desk)


def bill_july(desk):
    return run_cycle(desk, RunCycle(JULY))


def july_previews(desk):
    """Each account's July bill as a preview, still made of messages, so that it can be put into Spanish."""
    pages = []
    for account_id in open_ids(desk):
        office, file = open_file(desk, account_id)
        pages += preview_pages(office, file, draft_bill(office, file, date(2026, 7, 5)))
    return pages


def with_extras(page, drafted=False):
    """Estimated, on budget billing, with a message, and either past due or paid by bank draft."""
    cents, day = to_cents(page.bill.total), date(2026, 7, 28)
    budget, late = BudgetBill(20000, 1234, cents - 18766, (cents,) * 12), Decimal(0 if drafted else "184.46")
    estimated = say(
        "We could not read your meter, so your usage is estimated. The next actual reading will correct it."
    )
    return replace(
        page,
        summary=Summary(Decimal("184.46"), late - Decimal("184.46"), ZERO, late + 200, 200 - page.bill.total),
        banners=((say("ESTIMATED"), estimated), *deferral_banners(cents, budget, None, ())),
        registers=tuple(replace(use, estimated=True) for use in page.registers),
        issued_on=date(2026, 7, 8),
        due_on=day,
        late_percent=Decimal("1.5"),
        late_amount=late + 203,
        older_debt=None if drafted else OlderDebt(late, ZERO, None, date(2026, 7, 20)),
        bank_draft=DraftNotice(day, Decimal("200.00"), "6789") if drafted else None,
        message=MESSAGE,
    )


def in_spanish(page):
    return replace(page, translation=translation_of(page, language_of("es")))
