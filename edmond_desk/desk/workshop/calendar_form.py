"""The part of the schedule form that sets seasons, time-of-use hours and holidays."""

import calendar
import re
from collections.abc import Sequence
from functools import partial
from itertools import count

from edmond_desk.desk.core.forms import FieldKind
from edmond_desk.desk.workshop.questions import Questionnaire
from edmond_desk.tariff import wording
from edmond_desk.tariff.loader import TomlTable
from edmond_desk.tariff.vocabulary import FederalHoliday, Weekdays
from edmond_desk.values import words
from edmond_desk.values.measures import spoken
from edmond_desk.values.refusal import Refusal

_DAYS = ((Weekdays.WEEKDAYS, "Weekdays"), (Weekdays.WEEKENDS, "Weekends and holidays"), (Weekdays.ALL, "Every day"))
_PERIOD_NAMES = ("on-peak", "mid-peak", "super-off-peak")
_MOST_PERIODS = 8


def _name(taken: Sequence[str], text: str) -> str:
    name = "_".join(re.findall("[a-z0-9]+", text.lower()))
    if not re.fullmatch("(?!received|generated)[a-z][a-z0-9_]{0,29}", name):
        raise Refusal("Enter a short name that starts with a letter.")
    if name in taken:
        raise Refusal(f"The name {spoken(name)} is already in use. Choose another.")
    return name


def title(name: str) -> str:
    return words.capital(spoken(name))


def ask_which_seasons(ask: Questionnaire, key: str, table: TomlTable, given: Sequence[str]) -> list[str]:
    """Empty for all year."""

    def parse(text: str) -> list[str]:
        names = ["_".join(re.findall("[a-z0-9]+", part)) for part in re.split(r",|\band\b", text.lower())]
        if unknown := [name for name in names if name not in table.get("seasons", ())]:
            known = words.series(map(spoken, table.get("seasons", ())), "or")
            remedy = f"Use {known}." if known else "Leave this blank."
            raise Refusal(f"There is no season {words.quoted(spoken(unknown[0]))}. {remedy}")
        return names

    if not (table.get("seasons") or given):
        return []
    default = ", ".join(map(spoken, given))
    return (
        ask.value(key, "Seasons", parse, default, "Leave it blank for all year.", FieldKind.SHORT, optional=True) or []
    )


def ask_seasons(ask: Questionnaire, table: TomlTable) -> None:
    ask.section("Seasons (by revenue month)")
    before = list(table.pop("seasons", {}).items())
    wanted = ask.count("seasons", "Number of seasons", len(before) or 1, 12)
    seasons: dict[str, list[int]] = {}
    for place in range(wanted if wanted > 1 else 0):
        name, months = before[place] if place < len(before) else ("", [])
        name = name or ask.value(
            f"season.{place}.name", f"Season {place + 1}", partial(_name, list(seasons)), kind=FieldKind.SHORT
        )
        key = f"season.{place}"
        if name:
            chosen = ask.value(
                key, f"{title(name)} months", wording.parse_months, wording.months_text(months), kind=FieldKind.TEXT
            )
            for other, other_months in seasons.items():
                if shared := set(chosen or ()) & set(other_months):
                    ask.add(key, f"{wording.months_text(shared)} is in {spoken(other)} too. Remove it from one.")
            seasons[name] = months if set(chosen or ()) == set(months) else chosen or []
    if left := [month for month in range(1, 13) if seasons and all(month not in taken for taken in seasons.values())]:
        ask.add(f"season.{len(seasons) - 1}", f"{calendar.month_name[left[0]]} is in no season. Add it to one.")
    if seasons:
        table["seasons"] = seasons


def ask_hours(ask: Questionnaire, table: TomlTable, cite: str) -> None:
    ask.section("Time of use")
    before = table.pop("time_of_use", [])
    before = [{"cite": cite} | period for period in before]
    rest = next((period for period in reversed(before) if not period.get("windows")), {"id": "off_peak", "cite": cite})
    timed = [period for period in before if period is not rest]
    wanted = ask.count(
        "periods", "Number of periods", len(timed) + 1, _MOST_PERIODS, "Enter 1 for no time-of-use prices."
    )
    periods: list[TomlTable] = []
    for place in range(wanted - 1):
        if place < len(timed):
            period = timed[place]
        else:
            taken, usual = [period["id"] for period in (*periods, rest)], _PERIOD_NAMES[place : place + 1] or ("",)
            name = ask.value(
                f"period.{place}", f"Period {place + 1}", partial(_name, taken), usual[0], kind=FieldKind.SHORT
            )
            period = {"id": name, "cite": cite}
        if period["id"]:
            periods.append(period | {"windows": _ask_windows(ask, table, period, f"period.{place}")})
    if periods:
        ask.note("rest", f"All other hours are {spoken(rest['id'])}.")
        table["time_of_use"] = [*periods, rest]
    _ask_holidays(ask, table, cite)


def _ask_windows(ask: Questionnaire, table: TomlTable, period: TomlTable, prefix: str) -> list[TomlTable]:
    windows, before = [], period.get("windows", [])
    for place in count():
        key, old = f"{prefix}.{place}", before[place] if place < len(before) else {}
        label = f"More {spoken(period['id'])} hours" if place else f"{title(period['id'])} hours"
        default = wording.hours_text(old.get("hours", ("00:00", "24:00"))) if place < len(before) else ""
        hours = ask.value(
            key, label, wording.parse_hours, default, "For example, 2 PM to 7 PM.", FieldKind.SHORT, optional=place > 0
        )
        if place and ask.is_blank(key, default):
            if place >= len(before):
                break
            continue
        days = ask.choose(f"{key}.days", "Days", _DAYS, old.get("days", Weekdays.ALL if old else Weekdays.WEEKDAYS))
        usual = wording.dates_text(old["dates"]) if "dates" in old else ""
        dates = ask.value(
            f"{key}.dates", "Dates", wording.parse_dates, usual, "Leave it blank for all year.", FieldKind.TEXT, True
        )
        seasons = ask_which_seasons(ask, f"{key}.seasons", table, old.get("seasons", ()))
        window = {"seasons": seasons, "dates": dates, "days": days, "hours": hours}
        windows.append({name: value for name, value in window.items() if value})
    return windows


def _ask_holidays(ask: Questionnaire, table: TomlTable, cite: str) -> None:
    before = table.pop("holidays", {"names": [], "observed": True, "cite": cite})
    if any(
        window["days"] != Weekdays.ALL
        for period in table.get("time_of_use", ())
        for window in period.get("windows", ())
    ):
        ask.section("Holidays (billed as weekend days)")
        names = [name for name in FederalHoliday if ask.checkbox(f"holiday.{name}", name, name in before["names"])]
        observed = ask.checkbox("observed", "A weekend holiday is observed on Friday or Monday", before["observed"])
        if names:
            table["holidays"] = before | {"names": names, "observed": observed}
