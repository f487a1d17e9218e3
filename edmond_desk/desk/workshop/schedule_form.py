"""A schedule as a form. Whatever the form does not show is carried over unchanged from the schedule copied."""

import re
from copy import deepcopy
from dataclasses import dataclass, field

from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.workshop.calendar_form import Table, ask_hours, ask_seasons
from edmond_desk.desk.workshop.charges_form import ask_charges
from edmond_desk.desk.workshop.questions import Asking
from edmond_desk.desk.workshop.trial_bill import unpriced_energy
from edmond_desk.tariff.loading import load_tariff, text_of
from edmond_desk.tariff.model import Tariff
from edmond_desk.tariff.wording import spoken
from edmond_desk.values import typed
from edmond_desk.values.measures import find_measure
from edmond_desk.values.refusal import Refusal

_WINDOWS = tuple((str(each), f"{each} minutes") for each in (1, 5, 10, 15, 20, 30, 60))
_MOST_YEARS_AHEAD = 10
_KINDS_OF_WINDOW = (("sliding", "Any consecutive minutes"), ("clock", "Blocks by the clock"))


@dataclass(frozen=True)
class Drafted:
    """`errors` are by field. With any it cannot be published, though there may be a `tariff` to try."""

    sections: list[Section]
    errors: dict[str, str] = field(default_factory=dict)
    tariff: Tariff | None = None
    text: str = ""


def draft_schedule(office: Office, base: Table, form: Form) -> Drafted:
    ask, table = Asking(form), deepcopy(base)
    _ask_identity(ask, office, table)
    cite, unnamed = table["source"] or "Not published", dict(ask.fields)
    ask_seasons(ask, table)
    ask_hours(ask, table, cite)
    ask_charges(ask, table, cite)
    _ask_demand(ask, table)
    if ask.fields != unnamed:
        return Drafted(ask.sections, ask.fields)
    if unnamed:  # The prices can be tried before the schedule has its name, date and authority.
        table |= {"name": table["name"] or "Unnamed", "source": cite}
        table |= {"id": "unnamed/Draft"} if "code" in unnamed else {}
    for charge in table["charge"]:
        if _hours_of(table) != _hours_of(base):
            charge.pop("says", None)  # It would tell the customer the old hours.
    text = text_of({key: value for key, value in table.items() if value not in ([], None)})
    try:
        tariff = load_tariff(text, "The schedule")
    except Refusal as refusal:
        return Drafted(ask.sections, unnamed | _placed(refusal.message, ask.sections))
    if gap := unpriced_energy(tariff):
        return Drafted(ask.sections, unnamed | {"add.0": f"No charge prices {gap}. Add one, at 0 if it is free."})
    return Drafted(ask.sections, unnamed, tariff, text)


def _hours_of(table: Table) -> list[object]:
    windows = (window for each in table.get("time_of_use", ()) for window in each.get("windows", ()))
    return [*({"days": "all", "hours": ["00:00", "24:00"]} | each for each in windows), "holidays" in table]


def _code(text: str) -> str:
    if not re.fullmatch("[A-Za-z0-9][A-Za-z0-9._-]{0,29}", text):
        raise Refusal("Give it a short code of letters, digits and dashes, like R-1.")
    return text


def _ask_identity(ask: Asking, office: Office, table: Table) -> None:
    ask.section("The schedule")
    was = table.get("id", "")
    own = "-".join(re.findall("[a-z][a-z0-9]*", office.utility.name.lower()))[:24] or "utility"
    issuers = {own: office.utility.name} | {
        each.issuer: each.issuer_name for each in office.tariffs.all_newest() if not each.sample or each.id == was
    }
    table["name"] = ask.words("name", "Name", table.get("name", ""), 80)
    hint = "The same code makes a new version." if was else ""
    code = ask.value("code", "Code", _code, was.partition("/")[2], hint, "short")
    issuer = ask.choose("issuer", "Issuer", issuers.items(), was.partition("/")[0] or own)
    table |= {"format": 1, "id": f"{issuer}/{code}", "issuer_name": issuers[issuer]}
    if table["id"] != was:
        table.pop("stands_in_for", None)
        if table["id"].casefold() in (each.id.casefold() for each in office.tariffs.all_newest()):
            ask.add("code", f"There is already a schedule {code}. Copy that one to change it, or choose another code.")
    table["effective"] = effective = ask.value("effective", "Takes effect", typed.parse_date, kind="short")
    if effective and effective.year > office.today.year + _MOST_YEARS_AHEAD:
        ask.add("effective", f"That is more than {_MOST_YEARS_AHEAD} years away. Check the year.")
    if effective and (table["id"], effective) in office.billed_versions:
        ask.add(
            "effective", "Bills have been issued on the version of that date, so it cannot change. Choose a later day."
        )
    table["source"] = ask.words("source", "Authority", "", 600, "The ordinance or order that sets these rates.")


def _ask_demand(ask: Asking, table: Table) -> None:
    named = [each.get("of") for each in (*table["charge"], *table.get("quantity", ()))]
    named += [block.get("per_kw") for each in table["charge"] for block in each.get("blocks", ())]
    if "demand" not in table and not any(
        isinstance(each, str) and (found := find_measure(each)) and found.is_demand for each in named
    ):
        return
    ask.section("How demand is measured")
    before = table.get("demand", {"minutes": 15, "window": "sliding"})
    windows = (*_WINDOWS, ("", "The interval data's own length"))
    minutes = ask.choose("demand.minutes", "Averaged over", windows, str(before.pop("minutes", "")))
    window = ask.choose("demand.window", "Window", _KINDS_OF_WINDOW, before["window"])
    table["demand"] = before | {"window": window} | ({"minutes": int(minutes)} if minutes else {})


def _placed(message: str, sections: list[Section]) -> dict[str, str]:
    """Puts each of the loader's findings beside the nearest field, without the file's own words for the place."""
    keys = [each.key for section in sections for each in section.fields if each.kind != "note"]
    errors: dict[str, str] = {}
    lines = message.splitlines()
    for line in lines[1:] or [lines[0].partition(": ")[2]]:
        place, _, says = line.strip().partition(": ")
        charge = re.match(r'charge "(\w+)"', place)
        start = f"charge.{charge[1]}." if charge else "periods" if place.startswith("time_of_use") else "seasons"
        if found := re.match(r'"(\w+?)_kwh?" is neither', says):
            says = f"there are no {spoken(found[1])} hours now. Put that period back, or take this charge out."
        elif place == "charge":
            start, says = "add.0", "the schedule has no charges. Add one."
        errors.setdefault(
            next((key for key in keys if key.startswith(start)), "name"), says[:1].upper() + says[1:].replace("_", "-")
        )
    return errors
