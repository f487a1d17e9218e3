"""Fills the caches that the first account and the first bill would otherwise wait for."""

from contextlib import suppress

from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.core.session import Desk, Location
from edmond_desk.documents import fonts
from edmond_desk.tariff.hours import federal_holidays
from edmond_desk.values.refusal import Refusal


def prepare(location: Location | None) -> None:
    if location:
        with suppress(Refusal), Desk.unsigned(location) as desk:  # The window reports what is wrong with it.
            federal_holidays(current_office(desk).today.year)
    fonts.load()
