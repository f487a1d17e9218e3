"""Revenue classes: the four that are supplied, and a utility's own."""

from enum import StrEnum

from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Missing


class MissingClass(Missing):
    """A tax depends on the revenue class of a service that has none."""


class Sector(StrEnum):
    """How form EIA-861 groups customers."""

    RESIDENTIAL = "residential"
    COMMERCIAL = "commercial"
    INDUSTRIAL = "industrial"
    TRANSPORTATION = "transportation"


class RevenueClass(Record, frozen=True):
    """Services, bills and taxes name it by its `key`, which stays the same when it is renamed."""

    key: str
    name: str
    sector: Sector


SUPPLIED_CLASSES = (
    RevenueClass("residential", "Residential", Sector.RESIDENTIAL),
    RevenueClass("commercial", "Commercial", Sector.COMMERCIAL),
    RevenueClass("industrial", "Industrial", Sector.INDUSTRIAL),
    RevenueClass("public", "Public", Sector.COMMERCIAL),
)
CLASS_OF_USE = {"residential": "residential", "commercial": "commercial", "municipal_pumping": "public"}
"""An address of mixed use could be either, so it gives no class."""
NO_CLASS = "No class"
