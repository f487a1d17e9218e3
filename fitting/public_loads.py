"""Reads the public load data: measured campus buildings by month, and simulated buildings by hour."""

import csv
import lzma
from collections import defaultdict
from datetime import date
from pathlib import Path

import numpy as np

from edmond_desk.advice.loads.buildings import BuildingKind
from edmond_desk.advice.loads.samples import Sample, shape_of
from edmond_desk.advice.loads.slots import Floats, hours_of
from edmond_desk.advice.loads.traits import MonthReads
from edmond_desk.values.period import DEFAULT_ZONE, Period, RevenueMonth, instant

SIMULATED_YEAR = 2017
_KINDS = {
    BuildingKind.OFFICE: ("Office", "LargeOffice", "MediumOffice", "SmallOffice", "Outpatient"),
    BuildingKind.SCHOOL: ("UnivClass", "PrimarySchool", "SecondarySchool"),
    BuildingKind.LODGING: ("UnivDorm", "LargeHotel", "SmallHotel", "MidriseApartment"),
    BuildingKind.WORKSHOP: ("UnivLab", "Warehouse"),
    BuildingKind.SHOP: ("RetailStore", "StripMall", "Supermarket"),
    BuildingKind.RESTAURANT: ("FastFoodRest", "FullServiceRest"),
    BuildingKind.HOME: ("HomeLow", "HomeBase", "HomeHigh"),
    BuildingKind.OTHER: ("Hospital",),
}
KIND_OF = {name: kind for kind, names in _KINDS.items() for name in names}


def _rows(path: Path) -> list[dict[str, str]]:
    with lzma.open(path, "rt") as file:
        return list(csv.DictReader(file))


def measured_buildings(folder: Path) -> list[Sample]:
    """Grouped by site."""
    buildings: dict[str, dict[str, dict[str, dict[str, str]]]] = defaultdict(lambda: defaultdict(dict))
    for row in _rows(folder / "measured-months.csv.xz"):
        buildings[row["building"]][row["month"]][row["days"]] = row
    samples = []
    for by_month in buildings.values():
        months, shapes = [], []
        for name, days in sorted(by_month.items()):
            period, row = Period.of_month(RevenueMonth(name)), days["weekday"]
            months.append(MonthReads(period, float(row["kwh"]) / period.days / 24, float(row["peak_kw"])))
            shapes.append([float(days[kind][f"h{hour:02}"]) for kind in ("weekday", "weekend") for hour in range(24)])
        samples.append(Sample(KIND_OF[row["kind"]], row["site"], tuple(months), np.array(shapes) / 100))
    return samples


def simulated_hours(folder: Path) -> dict[str, Floats]:
    """By name, each hour of the year in standard time, over the year's mean."""
    tables = (_rows(folder / name) for name in ("commercial_atlanta_3A.csv.xz", "homes_st_louis_4A.csv.xz"))
    return {
        name: np.array([float(row[name]) for row in rows]) for rows in tables for name in rows[0] if name in KIND_OF
    }


def simulated_months(year: Floats) -> list[tuple[Period, Floats]]:
    """Cut by the local clock, which is an hour ahead in summer."""
    first = instant(date(SIMULATED_YEAR, 1, 1), DEFAULT_ZONE)
    periods = [Period.of_month(RevenueMonth(f"{SIMULATED_YEAR}-{month:02}")) for month in range(1, 13)]
    return [(period, year[(hours_of(period, DEFAULT_ZONE).starts - first) // 3600]) for period in periods]


def simulated_building(name: str, year: Floats) -> Sample:
    months = simulated_months(year)
    reads = tuple(MonthReads(period, float(kw.mean()), float(kw.max()), to_scale=False) for period, kw in months)
    return Sample(KIND_OF[name], name, reads, np.array([shape_of(kw, period, DEFAULT_ZONE) for period, kw in months]))
