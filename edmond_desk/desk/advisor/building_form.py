"""The questions about a place: what kind it is, and when it is open."""

from edmond_desk.advice.loads.buildings import USUAL_OPENING, Building, BuildingKind, Hours, OpenDays, Opening
from edmond_desk.desk.core.forms import Field, FieldKind, Form, Reader
from edmond_desk.tariff.wording import parse_hours

KIND, OPEN_DAYS, OPEN_HOURS = "building", "open_days", "open_hours"
_AROUND_THE_CLOCK = ("24", "24 hours", "24 hrs", "24/7", "all day", "always")


def parse_daily_hours(text: str) -> Hours:
    if text.strip().lower() in _AROUND_THE_CLOCK:
        return Hours(0, 0)
    start, end = (int(clock[:2]) * 60 + int(clock[3:]) for clock in parse_hours(text))
    return Hours(start, end % 1440)


def building_fields(form: Form) -> tuple[Field, ...]:
    """A home or a hotel has no opening hours to ask about."""
    kind = Field(KIND, "Type of building", FieldKind.CHOICE, tuple((kind.value, kind.label) for kind in BuildingKind))
    if BuildingKind(form.get(KIND) or BuildingKind.OTHER) not in USUAL_OPENING:
        return (kind,)
    days = (("", "Not asked"), *((days.value, days.label) for days in OpenDays))
    return (
        kind,
        Field(OPEN_DAYS, "Days open", FieldKind.CHOICE, days),
        Field(OPEN_HOURS, "Hours open", caption="Hours, like 9 AM to 6 PM"),
    )


def building_form(building: Building) -> dict[str, str]:
    opening = building.opening
    when = {OPEN_DAYS: opening.days.value, OPEN_HOURS: opening.hours.label} if opening else {}
    return {KIND: building.kind.value, **when}


def read_building(reader: Reader) -> Building:
    """Days given without hours, or hours without days, take the other from what is usual for that kind."""
    kind = reader.member(KIND, BuildingKind, "type of building", BuildingKind.OTHER)
    usual = USUAL_OPENING.get(kind)
    if usual is None or not (reader.given(OPEN_DAYS) or reader.given(OPEN_HOURS)):
        return Building(kind)
    days = reader.member(OPEN_DAYS, OpenDays, "days open", usual.days)
    return Building(kind, Opening(days, reader.optional(OPEN_HOURS, parse_daily_hours) or usual.hours))
