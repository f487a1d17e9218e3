"""Where solar output comes from: the shipped table for Oklahoma City, or the utility's own PVWatts downloads."""

from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path

import numpy as np

from edmond_desk.advice.equipment.choices import SOUTH, USUAL_TILT
from edmond_desk.advice.equipment.sunshine import Downloads, Sunshine
from edmond_desk.desk.advisor.equipment.shipped_solar import SHIPPED_PLACE, shipped_sunshine
from edmond_desk.desk.core.session import Desk
from edmond_desk.readers.pvwatts import read_pvwatts
from edmond_desk.store import advisor
from edmond_desk.values.record import Record
from edmond_desk.values.solar import SolarYear, hour_of_year

_SUPERVISOR_TASK = "change the solar data"
_SAME_PLACE_DEGREES = 0.5
_MOST_DOWNLOADS = 12


class ImportSolarYear(Record, frozen=True):
    year: SolarYear
    file_name: str


class UseShippedSolar(Record, frozen=True):
    pass


class SolarDataChanged(Record, frozen=True):
    years: tuple[SolarYear, ...]


def own_solar_years(desk: Desk) -> list[SolarYear]:
    with desk.database.reading() as db:
        return advisor.solar_years(db)


def sunshine_of(years: Sequence[SolarYear]) -> Sunshine:
    return Downloads(years) if years else shipped_sunshine()


def sunshine_in_use(desk: Desk) -> Sunshine:
    return sunshine_of(own_solar_years(desk))


def monthly_kwh(sunshine: Sunshine) -> list[Decimal]:
    """Of 1 kW, at the usual tilt and facing south."""
    first_hours = [hour_of_year(month, 1, 0) for month in range(1, 13)]
    months = np.add.reduceat(sunshine.hourly_kwh(float(USUAL_TILT), float(SOUTH)), first_hours)
    return [Decimal(round(kwh)) for kwh in months.tolist()]


def read_solar_download(path: Path) -> ImportSolarYear:
    return ImportSolarYear(read_pvwatts(path), path.name)


def import_solar_year(desk: Desk, command: ImportSolarYear) -> SolarDataChanged:
    """It joins the downloads for the same place, and replaces any for that orientation or for another place."""
    new = command.year

    def stays(old: SolarYear) -> bool:
        apart = max(abs(old.latitude - new.latitude), abs(old.longitude - new.longitude))
        return apart < _SAME_PLACE_DEGREES and (old.tilt, old.azimuth) != (new.tilt, new.azimuth)

    with desk.writing(_SUPERVISOR_TASK) as db:
        years = [*filter(stays, advisor.solar_years(db)), new][-_MOST_DOWNLOADS:]
        advisor.set_solar_years(db, years)
        desk.log(
            db, "Solar data", f"Imported {command.file_name}", after=f"{new.place}, {new.tilt:g}°, {new.azimuth:g}°"
        )
    return SolarDataChanged(tuple(years))


def use_shipped_solar(desk: Desk, command: UseShippedSolar) -> SolarDataChanged:
    with desk.writing(_SUPERVISOR_TASK) as db:
        if years := advisor.solar_years(db):
            advisor.set_solar_years(db, [])
            desk.log(db, "Solar data", "Removed the PVWatts downloads", years[-1].place, SHIPPED_PLACE)
    return SolarDataChanged(())
