"""Tax districts, and the dated rates of the jurisdictions that tax in each."""

from datetime import date
from decimal import Decimal

from edmond_desk.values.figures import total
from edmond_desk.values.record import Record
from edmond_desk.values.services import ELECTRIC


class TaxDistrict(Record, frozen=True):
    name: str
    id: int = 0


def district_text(district: TaxDistrict | None, exempt: bool) -> str:
    if exempt:
        return f"Exempt, in {district.name}" if district else "Exempt"
    return district.name if district else ""


class Jurisdiction(Record, frozen=True):
    """One rate of a state, county or city. One that treats services or classes differently has several.

    With no `name` it is the district itself, and with no `classes` it taxes them all.
    """

    name: str
    percent: Decimal
    kinds: tuple[str, ...] = (ELECTRIC,)
    classes: tuple[str, ...] = ()

    def taxes(self, kind: str, revenue_class: str) -> bool:
        return kind in self.kinds and (not self.classes or revenue_class in self.classes)


class TaxRate(Record, frozen=True):
    """Everything that a district levies from one day on."""

    district_id: int
    effective: date
    franchise_percent: Decimal
    jurisdictions: tuple[Jurisdiction, ...]
    franchise_kinds: tuple[str, ...] = (ELECTRIC,)

    @property
    def highest_percent(self) -> Decimal:
        """Of tax: the sum of each jurisdiction's highest rate."""
        rising = sorted(self.jurisdictions, key=lambda tax: tax.percent)
        return total({tax.name: tax.percent for tax in rising}.values())


class Tax(Record, frozen=True):
    """What one named jurisdiction levies on a service."""

    jurisdiction: str
    percent: Decimal

    @property
    def charge(self) -> str:
        """Of its line on a bill."""
        return f"tax.{self.jurisdiction}"


def jurisdiction_of(charge: str) -> str:
    """Blank for a district's own tax."""
    return charge.partition(".")[2]
