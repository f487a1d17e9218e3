"""Made-up loads and PVWatts downloads for the advisor's tests."""

from datetime import date, timedelta

import numpy as np

from edmond_desk.advice.equipment import sky
from edmond_desk.advice.loads.slots import hours_of
from edmond_desk.metering.intervals import PER_KWH, Channel
from edmond_desk.values.period import DEFAULT_ZONE, Period
from edmond_desk.values.solar import SolarYear


def night_shift(seed, start="2026-06-01", end="2026-09-01", spike=1.0):
    """Quarter hours of a plant that is busiest from 8 pm to 4 am, as none of the measured buildings is."""
    hours, random = hours_of(Period(*map(date.fromisoformat, (start, end))), DEFAULT_ZONE), np.random.RandomState(seed)
    kw = 30 + (40 + seed % 7 * 3) * ((hours.slots + 4) % 24 < 8) + random.uniform(0, 4, len(hours.slots))
    kwh = np.outer(kw, np.array([spike, 2 - spike, 1, 1]) / 4).ravel()
    starts = hours.starts[0] + 900 * np.arange(len(kwh))
    return Channel(starts, np.full(len(starts), 900), (kwh * PER_KWH).astype(np.int64))


def pvwatts_rows(kw=4, tilt=20, mounting="Fixed (roof mount)", old_layout=False):
    """A cloudless place at 33° north, 112° west, whose clock is 7 hours behind Greenwich."""
    by_day = [80 if 6 <= hour % 24 < 19 else 0 for hour in range(8760)]
    sun = sky.sun_directions(SolarYear("", 33, -112, tilt, 180, [], [], by_day, []))
    up = sun[:, 2] > 0
    light = 800 * (sun @ sky.facing(tilt, 180)).clip(0) * up + 80 * up
    settings = {"Requested Location": "sunville", "Location": "SUNVILLE, AZ"}
    settings |= (
        {"Lat (deg N)": 33, "Long (deg W)": 112} if old_layout else {"Latitude (DD)": 33, "Longitude (DD)": -112}
    )
    settings |= {
        "DC System Size (kW)": kw,
        "Array Type": mounting,
        "Array Tilt (deg)": tilt,
        "Array Azimuth (deg)": 180,
    }
    headings = "Month,Day,Hour,Beam Irradiance (W/m2),Diffuse Irradiance (W/m2),Ambient Temperature (C)"
    rows = [
        ["PVWatts Hourly PV Performance Data"],
        *([name + (":" if old_layout else ""), str(value)] for name, value in settings.items()),
        [],
        [*headings.split(","), "DC Array Output (W)", "AC System Output (W)"],
    ]
    for hour, (lit, watts) in enumerate(zip(up.tolist(), (light * 0.8 * kw).tolist(), strict=True)):
        day = date(2017, 1, 1) + timedelta(hour // 24)
        rows.append([*map(str, (day.month, day.day, hour % 24, 800 * lit, 80 * lit, 21.5)), "1", f"{watts:.3f}"])
    return [*rows, ["Totals", "", "", "1", "1", "1", "1", "1"]] if old_layout else rows


def pvwatts_file(path, rows=None, separator=","):
    lines = (separator.join(f'"{cell}"' for cell in row) for row in rows or pvwatts_rows())
    path.write_text("\n".join(lines), encoding="utf-8-sig")
    return path
