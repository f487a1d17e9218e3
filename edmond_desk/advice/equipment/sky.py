"""Turns one PVWatts download to another tilt and direction, from the weather that the download carries."""

import numpy as np

from edmond_desk.advice.loads.slots import Floats
from edmond_desk.values.solar import HOURS_A_YEAR, MONTH_DAYS, SolarYear

_SUN_ABOVE_THE_AIR = 1367
_GROUND_REFLECTS = 0.2
_LOSS_PER_DEGREE = 0.0037
_DEGREES_PER_WATT = 0.033
"""How much warmer than the air a panel on a roof runs, for each W/m² on it."""
_DARK = 0.001


def facing(tilt: float, azimuth: float) -> Floats:
    """The panel's direction, as east, north and up."""
    slope, bearing = np.radians(tilt), np.radians(azimuth)
    return np.array((np.sin(slope) * np.sin(bearing), np.sin(slope) * np.cos(bearing), np.cos(slope)))


def sun_directions(year: SolarYear) -> Floats:
    """Its direction in the middle of each hour, as east, north and up."""
    hours = np.arange(HOURS_A_YEAR) + 0.5
    season = 2 * np.pi * (hours / 24 - 80) / 365
    declination = np.radians(23.45) * np.sin(season)
    minutes_fast = 9.87 * np.sin(2 * season) - 7.53 * np.cos(season) - 1.5 * np.sin(season)
    angle = np.radians(15 * (hours % 24 + minutes_fast / 60 + _clock_lag(year) - 12))
    latitude = np.radians(year.latitude)
    level = np.cos(declination) * np.cos(angle)
    return np.column_stack(
        (
            -np.cos(declination) * np.sin(angle),
            np.sin(declination) * np.cos(latitude) - level * np.sin(latitude),
            np.sin(declination) * np.sin(latitude) + level * np.cos(latitude),
        )
    )


def _clock_lag(year: SolarYear) -> float:
    """Hours from the download's clock to the sun's. It names no time zone, but its daylight is centered on noon."""
    noon = np.average(np.arange(HOURS_A_YEAR) % 24 + 0.5, weights=np.array(year.diffuse) > 0)
    zone = round(float(noon - 12 + year.longitude / 15))
    return year.longitude / 15 - zone


def _modeled(year: SolarYear, sun: Floats, tilt: float, azimuth: float) -> Floats:
    """In proportion to the output: the Hay-Davies-Klucher-Reindl sky, less what the glass reflects and heat costs."""
    beam, diffuse, air = (np.array(values, dtype=np.float64) for values in (year.beam, year.diffuse, year.celsius))
    panel = facing(tilt, azimuth)
    height, squareness = sun[:, 2].clip(0), (sun @ panel).clip(0) * (sun[:, 2] > 0)
    on_the_ground = beam * height + diffuse
    clearness = beam / _SUN_ABOVE_THE_AIR
    through_glass = (1 - 0.05 * (1 / squareness.clip(0.01) - 1)).clip(0)
    direct = (beam + diffuse * clearness / height.clip(0.087)) * squareness * through_glass
    horizon = 1 + np.sqrt(beam * height / on_the_ground.clip(1)) * np.sin(np.radians(tilt) / 2) ** 3
    scattered = diffuse * (1 - clearness) * (1 + panel[2]) / 2 * horizon
    light = direct + scattered + on_the_ground * _GROUND_REFLECTS * (1 - panel[2]) / 2
    return np.asarray(light * (1 - _LOSS_PER_DEGREE * (air + light * _DEGREES_PER_WATT - 25)))


def turned(year: SolarYear, tilt: float, azimuth: float) -> Floats:
    """Hourly kWh for each kW. At the download's own orientation they are the download's."""
    output = np.array(year.watt_hours, dtype=np.float64) / 1000
    sun = sun_directions(year)
    as_downloaded, wanted = _modeled(year, sun, year.tilt, year.azimuth), _modeled(year, sun, tilt, azimuth)
    months = np.repeat(np.arange(12), np.array(MONTH_DAYS) * 24)
    scale = np.bincount(months, output) / np.bincount(months, as_downloaded).clip(_DARK)
    return np.asarray((output + (wanted - as_downloaded) * scale[months]).clip(0))
