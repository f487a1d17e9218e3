"""What a clerk can ask about a place: its kind, and when it is open."""

from enum import StrEnum

from edmond_desk.tariff.wording import hours_text
from edmond_desk.values.messages import say
from edmond_desk.values.record import Record


class BuildingKind(StrEnum):
    OTHER = "other"
    HOME = "home"
    OFFICE = "office"
    SHOP = "shop"
    RESTAURANT = "restaurant"
    SCHOOL = "school"
    LODGING = "lodging"
    WORKSHOP = "workshop"
    CHURCH = "church"
    PUMPING = "pumping"

    @property
    def label(self) -> str:
        return _KIND_WORDS[self][0]

    @property
    def plural(self) -> str:
        return _KIND_WORDS[self][1]


_KIND_WORDS = {
    BuildingKind.OTHER: ("Other or not sure", say("buildings")),
    BuildingKind.HOME: ("Home", say("homes")),
    BuildingKind.OFFICE: ("Office", say("offices")),
    BuildingKind.SHOP: ("Shop or store", say("shops")),
    BuildingKind.RESTAURANT: ("Restaurant", say("restaurants")),
    BuildingKind.SCHOOL: ("School", say("classroom and school buildings")),
    BuildingKind.LODGING: ("Hotel or dormitory", say("dormitories and the like")),
    BuildingKind.WORKSHOP: ("Workshop, lab or warehouse", say("laboratories and the like")),
    BuildingKind.CHURCH: ("Church or hall", say("churches")),
    BuildingKind.PUMPING: ("Pumping station", say("pumping stations")),
}


class OpenDays(StrEnum):
    WEEKDAYS = "weekdays"
    MONDAY_TO_SATURDAY = "monday_to_saturday"
    TUESDAY_TO_SATURDAY = "tuesday_to_saturday"
    EVERY_DAY = "every_day"
    WEEKENDS = "weekends"

    @property
    def label(self) -> str:
        return _DAYS[self][0]

    @property
    def shares(self) -> tuple[float, float]:
        """The share of weekdays, and of weekend days, on which the place is open."""
        return _DAYS[self][1]


_DAYS = {
    OpenDays.WEEKDAYS: (say("Monday to Friday"), (1.0, 0.0)),
    OpenDays.MONDAY_TO_SATURDAY: (say("Monday to Saturday"), (1.0, 0.5)),
    OpenDays.TUESDAY_TO_SATURDAY: (say("Tuesday to Saturday"), (0.8, 0.5)),
    OpenDays.EVERY_DAY: (say("Every day"), (1.0, 1.0)),
    OpenDays.WEEKENDS: (say("Saturday and Sunday"), (0.0, 1.0)),
}


class Hours(Record, frozen=True):
    """Minutes after midnight. They may run past midnight, and equal ends mean around the clock."""

    start: int
    end: int

    @property
    def minutes(self) -> int:
        return (self.end - self.start) % 1440 or 1440

    @property
    def label(self) -> str:
        if self.minutes == 1440:
            return say("24 hours")
        start, end = (f"{minute // 60:02}:{minute % 60:02}" for minute in (self.start, self.end))
        return hours_text((start, end))


class Opening(Record, frozen=True):
    days: OpenDays
    hours: Hours


_OFFICE_HOURS = Opening(OpenDays.WEEKDAYS, Hours(8 * 60, 17 * 60))
USUAL_OPENING = {
    BuildingKind.OTHER: _OFFICE_HOURS,
    BuildingKind.OFFICE: _OFFICE_HOURS,
    BuildingKind.SCHOOL: _OFFICE_HOURS,
    BuildingKind.WORKSHOP: _OFFICE_HOURS,
    BuildingKind.CHURCH: _OFFICE_HOURS,
    BuildingKind.PUMPING: _OFFICE_HOURS,
    BuildingKind.SHOP: Opening(OpenDays.EVERY_DAY, Hours(8 * 60, 21 * 60)),
    BuildingKind.RESTAURANT: Opening(OpenDays.EVERY_DAY, Hours(6 * 60, 24 * 60)),
}
"""The hours that each kind's fitted shape shows. A home or a hotel never closes, so it has none."""


class Building(Record, frozen=True):
    kind: BuildingKind = BuildingKind.OTHER
    opening: Opening | None = None


def presumed_building(use: str) -> Building:
    """From the use that is recorded for the premises, until the clerk has asked."""
    kinds = {"residential": BuildingKind.HOME, "municipal_pumping": BuildingKind.PUMPING}
    return Building(kinds.get(use, BuildingKind.OTHER))
