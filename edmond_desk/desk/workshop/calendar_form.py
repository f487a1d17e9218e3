"""The part of the schedule form that sets seasons, time-of-use hours and holidays."""

import calendar
import re
from collections.abc import Sequence
from functools import partial
from itertools import count
from typing import Any

from edmond_desk.desk.workshop.questions import Asking
from edmond_desk.tariff import wording
from edmond_desk.tariff.vocabulary import FederalHoliday
from edmond_desk.values import words
from edmond_desk.values.refusal import Refusal

Table = dict[str, Any]
_DAYS = (("weekdays", "Weekdays"), ("weekends", "Weekends and holidays"), ("all", "Every day"))
_PERIOD_NAMES = ("on-peak", "mid-peak", "super-off-peak")
_MOST_PERIODS = 8


def _name(taken: Sequence[str], text: str) -> str:
    name = "_".join(re.findall("[a-z0-9]+", text.lower()))
    if not re.fullmatch("(?!received|generated)[a-z][a-z0-9_]{0,29}", name):
        raise Refusal("Give it a short name that starts with a letter.")
    if name in taken:
        raise Refusal(f"There is already one called {wording.spoken(name)}. Choose another name.")
    return name


def title(name: str) -> str:
    return words.capital(wording.spoken(name))


def ask_which_seasons(ask: Asking, key: str, table: Table, given: Sequence[str]) -> list[str]:
    """Empty for all the year."""

    def parse(text: str) -> list[str]:
        names = ["_".join(re.findall("[a-z0-9]+", each)) for each in re.split(r",|\band\b", text.lower())]
        if unknown := [each for each in names if each not in table.get("seasons", ())]:
            known = words.series(map(wording.spoken, table.get("seasons", ())), "or") or "none: leave it blank"
            raise Refusal(f"There is no season {words.quoted(wording.spoken(unknown[0]))}. Use {known}.")
        return names

    if not (table.get("seasons") or given):
        return []
    default = ", ".join(map(wording.spoken, given))
    return ask.value(key, "Seasons", parse, default, "Blank means all the year.", "short", optional=True) or []


def ask_seasons(ask: Asking, table: Table) -> None:
    ask.section("Seasons, by revenue month")
    before = list(table.pop("seasons", {}).items())
    wanted = ask.count("seasons", "Number of seasons", len(before) or 1, 12)
    seasons: dict[str, list[int]] = {}
    for place in range(wanted if wanted > 1 else 0):
        name, months = before[place] if place < len(before) else ("", [])
        name = name or ask.value(
            f"season.{place}.name", f"Season {place + 1}", partial(_name, list(seasons)), kind="short"
        )
        key = f"season.{place}"
        if name:
            own = ask.value(
                key, f"{title(name)} months", wording.parse_months, wording.months_text(months), kind="text"
            )
            for other, theirs in seasons.items():
                if shared := set(own or ()) & set(theirs):
                    ask.add(
                        key, f"{wording.months_text(shared)} is in {wording.spoken(other)} too. Take it out of one."
                    )
            seasons[name] = months if set(own or ()) == set(months) else own or []
    if left := [month for month in range(1, 13) if seasons and all(month not in each for each in seasons.values())]:
        ask.add(f"season.{len(seasons) - 1}", f"{calendar.month_name[left[0]]} is in no season. Add it to one.")
    table |= {"seasons": seasons} if seasons else {}


def ask_hours(ask: Asking, table: Table, cite: str) -> None:
    ask.section("Time of use")
    before = table.pop("time_of_use", [])
    before = [{"cite": cite} | each for each in before]
    rest = next((each for each in reversed(before) if not each.get("windows")), {"id": "off_peak", "cite": cite})
    timed = [each for each in before if each is not rest]
    wanted = ask.count("periods", "Number of periods", len(timed) + 1, _MOST_PERIODS, "1 means no time of use.")
    periods: list[Table] = []
    for place in range(wanted - 1):
        if place < len(timed):
            period = timed[place]
        else:
            taken, usual = [each["id"] for each in (*periods, rest)], _PERIOD_NAMES[place : place + 1] or ("",)
            name = ask.value(f"period.{place}", f"Period {place + 1}", partial(_name, taken), usual[0], kind="short")
            period = {"id": name, "cite": cite}
        if period["id"]:
            periods.append(period | {"windows": _ask_windows(ask, table, period, f"period.{place}")})
    if periods:
        ask.note("rest", f"All other hours are {wording.spoken(rest['id'])}.")
        table["time_of_use"] = [*periods, rest]
    _ask_holidays(ask, table, cite)


def _ask_windows(ask: Asking, table: Table, period: Table, prefix: str) -> list[Table]:
    windows, before = [], period.get("windows", [])
    for place in count():
        key, old = f"{prefix}.{place}", before[place] if place < len(before) else {}
        label = f"More {wording.spoken(period['id'])} hours" if place else f"{title(period['id'])} hours"
        default = wording.hours_text(old.get("hours", ("00:00", "24:00"))) if place < len(before) else ""
        hours = ask.value(key, label, wording.parse_hours, default, "Like 2 pm to 7 pm.", "short", optional=place > 0)
        if place and ask.is_blank(key, default):
            if place >= len(before):
                break
            continue
        days = ask.choose(f"{key}.days", "On", _DAYS, old.get("days", "all" if old else "weekdays"))
        usual = wording.dates_text(old["dates"]) if "dates" in old else ""
        dates = ask.value(f"{key}.dates", "Dates", wording.parse_dates, usual, "Blank means any date.", "text", True)
        seasons = ask_which_seasons(ask, f"{key}.seasons", table, old.get("seasons", ()))
        window = {"seasons": seasons, "dates": dates, "days": days, "hours": hours}
        windows.append({name: value for name, value in window.items() if value})
    return windows


def _ask_holidays(ask: Asking, table: Table, cite: str) -> None:
    before = table.pop("holidays", {"names": [], "observed": True, "cite": cite})
    if any(window["days"] != "all" for each in table.get("time_of_use", ()) for window in each.get("windows", ())):
        ask.section("Holidays, which count as weekend days")
        names = [name for name in FederalHoliday if ask.tick(f"holiday.{name}", name, name in before["names"])]
        observed = ask.tick("observed", "Observed on the Friday or Monday, when on a weekend", before["observed"])
        table |= {"holidays": before | {"names": names, "observed": observed}} if names else {}
