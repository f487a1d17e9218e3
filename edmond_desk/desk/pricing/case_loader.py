"""Turns a case file into the tariffs, inputs and interval data that its bills are priced from."""

from __future__ import annotations

from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING

from msgspec.structs import replace

from edmond_desk.desk.core import shipped
from edmond_desk.metering.usage import Usage
from edmond_desk.rating.availability import check_service
from edmond_desk.rating.inputs import BillInputs, Rider, Rules, WinterMonth
from edmond_desk.rating.winter import months_wanted
from edmond_desk.readers.case import Case, CaseBill, read_case
from edmond_desk.readers.series import IntervalFile, MeterChoices
from edmond_desk.readers.sheets.text import read_text
from edmond_desk.tariff.library import Library
from edmond_desk.tariff.loader import load_tariff
from edmond_desk.tariff.model import Tariff
from edmond_desk.values import typed, words
from edmond_desk.values.figures import total
from edmond_desk.values.measures import VOLUMES, MeasureKind, find_measure
from edmond_desk.values.period import Period, RevenueMonth, time_zone
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal, listing

if TYPE_CHECKING:  # It brings numpy, as the file readers do. A case of reads needs neither.
    from edmond_desk.metering.intervals import Intervals

_LEVIES = ("franchise_percent", "tax_percent")


_BUILDING = ("building", "open_days", "open_hours")
"""Only the rate advisor reads these."""


_RIDER = "rider"


def shipped_library() -> Library:
    return Library(load_tariff(text) for text in shipped.tariff_texts())


class LoadedCase(Record, frozen=True):
    """`factors` are each bill's. `names` gives the id that each name of a schedule stands for."""

    name: str
    library: Library
    names: dict[str, str]
    given: dict[str, str]
    inputs: list[BillInputs]
    factors: list[dict[str, Decimal]]
    intervals: Intervals
    warnings: tuple[str, ...]


def load_case(path: Path, also: str = "", generation: str = "") -> LoadedCase:
    """For advice: `also` is a further schedule's id or the path of its file, and `generation` a further option's id."""
    case = read_case(path)
    time_zone(case.zone)
    library, names = _library(case, path.parent, also)
    _check_keys(case, library, path.name)
    schedule, option, other = (
        library.newest(names[name]) if name else None for name in (case.tariff, case.generation, also)
    )
    given = {key: names.get(value, value) for key, value in case.account.items()}
    facts = check_service(library, schedule, option, given)
    used = (*facts, *_LEVIES, *_BUILDING, *(other.facts if other else ()))
    used += tuple(library.newest(generation).facts) if generation else ()
    warnings = [f"account, {key}: This is not used by these bills." for key in given if key not in used]
    warnings += [note for tariff in (schedule, option, other) if tariff for note in tariff.notes]
    intervals = _intervals(case, path.parent, warnings)
    market = {factor.id for factor in (option.factor if option else ()) if factor.market_hours}
    inputs: list[BillInputs] = []
    factors: list[dict[str, Decimal]] = []
    for place, bill in enumerate(case.bills, 1):
        try:
            billed = _inputs(case, bill, schedule.id if schedule else "", option.id if option else "", facts)
            if schedule:
                billed = replace(billed, service=schedule.service, winter=_winter(case, library, billed, inputs))
            inputs.append(billed)
        except Refusal as refusal:
            refusal.preface(f"{path.name}, bill {place}:")
            raise
        # Two bills may share a month. Each has its own factors, but the month has one market price.
        before = factors[-1] if factors and inputs[-2].month == inputs[-1].month else {}
        factors.append({key: value for key, value in before.items() if key in market} | bill.factors)
    return LoadedCase(path.name, library, names, given, inputs, factors, intervals, tuple(warnings))


def _winter(case: Case, library: Library, inputs: BillInputs, earlier: list[BillInputs]) -> tuple[WinterMonth, ...]:
    """From the case's earlier bills, or else its `water_history`."""
    volume, found = library.newest(inputs.schedule).volume, []
    for month in months_wanted(library, inputs.schedule, inputs.period, inputs.month):
        billed = [past.usage.reads[volume] for past in earlier if past.month == month and volume in past.usage.reads]
        if billed or month in case.water_history:
            found.append(WinterMonth(month, total(billed) if billed else case.water_history[month]))
    return tuple(found)


def _library(case: Case, folder: Path, also: str) -> tuple[Library, dict[str, str]]:
    """The shipped schedules and any tariff files that the case names, with the id that each name stands for."""
    known = shipped_library()
    names, from_files = {}, []
    for name in filter(None, (case.tariff, case.generation, *case.account.values(), also)):
        names[name] = name
        named_here = name in (case.tariff, case.generation, also)
        path = Path(name) if name == also and _is_file(Path(name)) else folder / name
        if name not in known and (name.lower().endswith((".toml", ".json")) or (named_here and _is_file(path))):
            from_files.append(_tariff_in(path))
            if name == also and from_files[-1].id in {
                version.id for version in (*known.all_newest(), *from_files[:-1])
            }:
                # A changed copy of a schedule must not take the place of the one that it is compared with.
                from_files[-1] = from_files[-1].renamed(f"{from_files[-1].id}.proposed")
            names[name] = from_files[-1].id
    replaced = {tariff.id for tariff in from_files}
    others = (
        version for tariff in known.all_newest() if tariff.id not in replaced for version in known.versions(tariff.id)
    )
    return Library([*others, *from_files]), names


def _tariff_in(path: Path) -> Tariff:
    from edmond_desk.readers.files import is_record, read_tariff_record

    text = read_text(path)
    if not is_record(text, path.name):
        return load_tariff(text, path.name)
    # A rate database's record prices any dates that a case gives it.
    return read_tariff_record(text, path.name).tariff.model_copy(update={"effective": None})


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except (OSError, ValueError):
        return False


def _check_keys(case: Case, library: Library, name: str) -> None:
    """A key that some other schedule uses is ignored; one that none does is probably misspelled."""
    tariffs = [*library.all_newest(), *shipped_library().all_newest()]
    facts = {*_LEVIES, *_BUILDING, *(fact for tariff in tariffs for fact in tariff.facts)}
    factors = {factor for tariff in tariffs for factor in tariff.factors}
    periods = {"", *(period.id for tariff in tariffs for period in tariff.time_of_use if period.windows)}
    remaining = {period.id for tariff in tariffs for period in tariff.time_of_use}
    supplied = {name for tariff in tariffs for name in tariff.supplied}
    unknown = [("account", key, facts) for key in case.account if key not in facts]
    for place, bill in enumerate(case.bills, 1):
        unknown += [
            (f"bills {place}, factors", key, factors)
            for key in bill.factors
            if key not in factors and not _is_rider(key)
        ]
        for key in bill.reads.model_extra or {}:
            if key in supplied:
                continue
            found = find_measure(key)
            allowed = periods | remaining if found and found.is_demand else periods
            if not found or found.kind == MeasureKind.DAYS or found.time_of_use not in allowed:
                unknown.append(
                    (
                        f"bills {place}, reads",
                        key,
                        {"kwh", "kw", "kvarh", "on_peak_kwh", "received_kwh", "daily_kw", *VOLUMES, *supplied},
                    )
                )
    if unknown:
        raise listing(
            name,
            [
                f"{place}, {key}: this key is not known. Check its spelling, or remove it.{words.suggestion(key, near)}"
                for place, key, near in unknown
            ],
        )


def _is_rider(key: str) -> bool:
    return key == _RIDER or (key.startswith(f"{_RIDER}_") and key.removeprefix(f"{_RIDER}_").isdigit())


def _intervals(case: Case, folder: Path, warnings: list[str]) -> Intervals:
    if not case.intervals:
        return {}
    from edmond_desk.readers.files import read_files

    choices = MeterChoices(case.intervals_unit, case.intervals_local_time)
    found = read_files([folder / case.intervals], case.zone, node="", choices=choices)
    if not isinstance(found, IntervalFile):
        raise Refusal(f"{case.intervals} is not interval data. Name a Green Button or CSV file under intervals.")
    warnings += found.warnings
    return found.channels


def _inputs(case: Case, bill: CaseBill, schedule: str, generation: str, facts: dict[str, str]) -> BillInputs:
    period = Period(bill.start, bill.end)
    levies = []
    for key in _LEVIES:
        try:
            levies.append(typed.parse_percent(case.account[key]) if key in case.account else None)
        except Refusal as refusal:
            raise Refusal(f"account, {key}: {refusal.message}") from None
    return BillInputs(
        period,
        RevenueMonth(bill.revenue_month) if bill.revenue_month else period.default_month,
        schedule,
        generation,
        Usage(dict(bill.reads.model_extra or {}), bill.reads.daily_kw, bill.estimated),
        facts,
        tuple(Rider(key, words.capital(key.replace("_", " "))) for key in bill.factors if _is_rider(key)),
        levies[0],
        levies[1],
        Rules(case.zone),
        ending=bill.ending,
    )
