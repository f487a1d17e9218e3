"""Fills the caches that the first account and the first bill would otherwise wait for."""

from contextlib import suppress
from os import PathLike
from pathlib import Path

from edmond_desk.desk.office import current_office
from edmond_desk.desk.session import Desk
from edmond_desk.documents import fonts
from edmond_desk.tariff.hours import federal_holidays
from edmond_desk.values.refusal import Refusal


def prepare(database: PathLike[str] | None) -> None:
    if database:
        with suppress(Refusal), Desk.open(Path(database)) as desk:  # The window reports what is wrong with it.
            federal_holidays(current_office(desk).today.year)
    fonts.load()
