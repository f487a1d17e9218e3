"""Runs PVWatts on Oklahoma City's typical year for a grid of orientations, and writes the shipped table.

    python -m fitting.solar_table FOLDER

FOLDER holds okc_tmy3_weather.csv.xz. It needs the `bench` extra, for NREL's PySAM.
"""

import csv
import lzma
import sys
from pathlib import Path

import numpy as np
from PySAM import Pvwattsv8

from edmond_desk.advice.equipment.sunshine import AZIMUTHS, TILTS, WATT_HOURS_PER_STEP
from edmond_desk.desk.core import shipped

STATION = {"lat": 35.383, "lon": -97.6, "tz": -6, "elev": 398}
"""Will Rogers World Airport, TMY3 station 723530."""


def read_weather(folder: Path) -> dict[str, object]:
    with lzma.open(folder / "okc_tmy3_weather.csv.xz", "rt") as file:
        rows = list(csv.DictReader(file))
    stamps = [row["hour_start_cst"] for row in rows]
    columns = {"tdry": "dry_bulb_c", "gh": "ghi", "dn": "dni", "df": "dhi", "wspd": "wind_ms"}
    return {
        **STATION,
        **{name: [float(row[column]) for row in rows] for name, column in columns.items()},
        "year": [2017] * len(rows),
        "month": [int(stamp[:2]) for stamp in stamps],
        "day": [int(stamp[3:5]) for stamp in stamps],
        "hour": [int(stamp[6:8]) for stamp in stamps],
        "minute": [30] * len(rows),  # The middle of the hour, or PVWatts misplaces the sun.
    }


def watt_hours(weather: dict[str, object], tilt: float, azimuth: float) -> list[float]:
    """Each hour's AC output of 1 kW DC on a roof."""
    model = Pvwattsv8.default("PVWattsNone")
    model.SolarResource.solar_resource_data = weather
    design = {"system_capacity": 1, "array_type": 1, "dc_ac_ratio": 1.2, "inv_eff": 96, "losses": 14.08}
    model.SystemDesign.assign(design | {"tilt": tilt, "azimuth": azimuth})
    model.execute()
    return list(model.Outputs.ac)


def main(folder: Path) -> None:
    weather = read_weather(folder)
    flat = [watt_hours(weather, 0, 180)] * len(AZIMUTHS)
    grid = [flat, *([watt_hours(weather, tilt, azimuth) for azimuth in AZIMUTHS] for tilt in TILTS[1:])]
    steps = np.rint(np.array(grid).clip(0) / WATT_HOURS_PER_STEP).astype(np.uint8)
    # Hour first, since neighboring orientations are alike and so compress well.
    np.savez_compressed(shipped.resource("solar-oklahoma-city.npz"), steps=steps.transpose(2, 0, 1).copy())


if __name__ == "__main__":
    main(Path(sys.argv[1]))
