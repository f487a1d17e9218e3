"""A blank file of each kind, for an office to fill in."""

from decimal import Decimal
from pathlib import Path

from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.imports.inspection.choices import known_in
from edmond_desk.desk.output.saved_files import save_table
from edmond_desk.readers.office.fields import needs
from edmond_desk.readers.office.rows import OfficeKind
from edmond_desk.readers.office.templates import Template, template
from edmond_desk.tariff.vocabulary import TariffKind

__all__ = ["OfficeKind", "needs"]

CONTENTS = {
    OfficeKind.CUSTOMERS: "Accounts, addresses, meters, balances and deposits",
    OfficeKind.SERVICES: "Water, sewer, trash and any other services, with their meters",
    OfficeKind.FACTORS: "Each month's fuel and other factors",
    OfficeKind.HISTORY: "The usage and amounts that the old system billed",
    OfficeKind.READS: "Meter readings, starting with the last that was billed",
    OfficeKind.PAYMENTS: "Payments received since the balances were taken",
    OfficeKind.ENROLLMENTS: "The bank accounts of customers who pay by draft",
}
"""In the order in which a utility that is moving in imports them."""


def template_for(desk: Desk, kind: OfficeKind) -> Template:
    """Its examples use a schedule that the utility offers, where there is one with a factor."""
    office = current_office(desk)
    retail = [tariff for tariff in office.tariffs.all_newest() if tariff.kind == TariffKind.RETAIL and tariff.factor]
    example = min(retail, key=lambda tariff: (tariff.id not in office.offered, any(f.required for f in tariff.fact)))
    return template(OfficeKind(kind), example.id, example.factor[0].id, known_in(office.tariffs))


def save_template(desk: Desk, kind: OfficeKind, path: Path) -> None:
    blank = template_for(desk, kind)
    # A figure with a minus is written as a number, since as text it would need guarding like a formula.
    rows = [[Decimal(cell) if cell[:1] == "-" else cell for cell in row] for row in blank.rows]
    save_table(blank.headings, rows, path)
