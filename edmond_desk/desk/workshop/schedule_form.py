"""A schedule as a form. Whatever the form does not show is carried over unchanged from the schedule copied."""

import re
from copy import deepcopy
from functools import partial

from edmond_desk.desk.core.forms import FieldKind, Form, Section
from edmond_desk.desk.core.languages import OwnTerms
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.rates.schedules import SPANISH, issuer_key
from edmond_desk.desk.workshop.calendar_form import ask_hours, ask_seasons
from edmond_desk.desk.workshop.charges_form import ADD_CHARGE, ask_charges
from edmond_desk.desk.workshop.questions import Questionnaire
from edmond_desk.desk.workshop.service_terms_form import ask_quantities, ask_service, service_of
from edmond_desk.desk.workshop.trial_bill import unpriced_usage
from edmond_desk.tariff.checks import TariffProblem
from edmond_desk.tariff.citations import cite_authority
from edmond_desk.tariff.loader import FaultyTariff, TomlTable, load_tariff, text_of
from edmond_desk.tariff.model import Tariff
from edmond_desk.tariff.vocabulary import Averaging, Weekdays
from edmond_desk.values import typed, words
from edmond_desk.values.issuers import qualified
from edmond_desk.values.measures import find_measure, spoken
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.services import ELECTRIC

_WINDOWS = tuple((str(minutes), words.count(minutes, "minute")) for minutes in (1, 5, 10, 15, 20, 30, 60))
_AVERAGING = ((Averaging.SLIDING, "Any consecutive minutes"), (Averaging.CLOCK, "Fixed blocks on the clock"))
_MOST_YEARS_AHEAD = 10


class ScheduleDraft(Record, frozen=True):
    """`errors` are by field. With any it cannot be published, though there may be a `tariff` to try."""

    sections: list[Section]
    errors: dict[str, str] = {}
    tariff: Tariff | None = None
    text: str = ""
    spanish: dict[str, str] = {}


def draft_schedule(office: Office, base: TomlTable, form: Form) -> ScheduleDraft:
    ask, table = Questionnaire(form), deepcopy(base)
    previous = _ask_identity(ask, office, table)
    cite, unnamed = table["source"] or "Not published", dict(ask.fields)
    is_electric = service_of(table) == ELECTRIC
    if "id" in base:  # A change to a schedule is nearly always one of prices alone.
        more = "seasons, hours, ratchets" if is_electric else "seasons, blocks, other terms"
        ask.shows_structure = ask.checkbox("structure", f"Also change {more} or the list of charges")
    volume = ask_service(ask, office, table, is_new="id" not in base)
    with ask.structure():
        ask_seasons(ask, table)
        if is_electric:
            ask_hours(ask, table, cite)
    ask_charges(ask, table, volume, cite)
    ask_quantities(ask, table, volume, cite)
    with ask.structure():
        _ask_demand(ask, table, cite)
        spanish = _ask_spanish(ask, office, table)
    _check_references(ask, table)
    if ask.fields != unnamed:
        return ScheduleDraft(ask.sections, ask.fields)
    if unnamed:  # The prices can be tried before the schedule has its name, date and authority.
        table |= {"name": table["name"] or "Unnamed", "source": cite}
    if "code" in unnamed:
        table["id"] = "unnamed/Draft"
    if _hours_of(table) != _hours_of(base):
        for charge in table["charge"]:
            charge.pop("says", None)  # It would tell the customer the old hours.
    table = {key: value for key, value in table.items() if value not in ([], None)}
    try:
        cite_authority(table, load_tariff(text_of(table), "The schedule"), previous)
    except FaultyTariff as faulty:
        return ScheduleDraft(ask.sections, unnamed | _beside_fields(faulty.problems, ask.sections))
    tariff = load_tariff(text := text_of(table))
    if gap := unpriced_usage(tariff):
        says = f"No charge prices {gap}. Add one, with a price of 0 if it is free."
        return ScheduleDraft(ask.sections, unnamed | {ADD_CHARGE: says})
    return ScheduleDraft(ask.sections, unnamed, tariff, text, spanish)


def _ask_spanish(ask: Questionnaire, office: Office, table: TomlTable) -> dict[str, str]:
    """By the English. A name has one translation, on every schedule that uses it."""
    ask.section("")
    if not ask.checkbox("spanish", "Enter the charges' names in Spanish"):
        return {}
    own, spanish = office.policy(OwnTerms).languages.get(SPANISH, {}), {}
    parse = partial(typed.parse_text, what="Spanish name", most=80, required=False)
    for charge in table["charge"]:
        if (label := charge["label"]) and label not in spanish and charge["kind"] != "riders":
            key = f"spanish.{charge['id']}"
            spanish[label] = ask.value(key, label, parse, own.get(label, ""), kind=FieldKind.TEXT) or ""
    return spanish


def _hours_of(table: TomlTable) -> list[object]:
    windows = (window for period in table.get("time_of_use", ()) for window in period.get("windows", ()))
    return [*({"days": Weekdays.ALL, "hours": ["00:00", "24:00"]} | window for window in windows), "holidays" in table]


def parse_code(text: str) -> str:
    if not re.fullmatch("[A-Za-z0-9][A-Za-z0-9._-]{0,29}", text):
        raise Refusal("Enter a short code of letters, digits and dashes, such as R-1.")
    return text


def _ask_identity(ask: Questionnaire, office: Office, table: TomlTable) -> Tariff | None:
    """Returns the version that this one amends. None where the authority sets the whole schedule."""
    ask.section("Schedule")
    copied = table.get("id", "")
    copied_issuer, _, copied_code = copied.partition("/")
    utility = issuer_key(office.utility.name)
    issuers = {utility: office.utility.name} | {
        tariff.issuer: tariff.issuer_name
        for tariff in office.tariffs.all_newest()
        if not tariff.sample or tariff.id == copied
    }
    table["name"] = ask.text("name", "Name", table.get("name", ""), 80)
    hint = "Keep the code for a new version. Change it for a new schedule." if copied else ""
    code = ask.value("code", "Code", parse_code, copied_code, hint, FieldKind.SHORT)
    issuer = ask.choose("issuer", "Issuer", issuers.items(), copied_issuer or utility)
    table |= {"format": 1, "id": qualified(issuer, code or ""), "issuer_name": issuers[issuer]}
    if table["id"] != copied:
        table.pop("stands_in_for", None)
        if table["id"].casefold() in (tariff.id.casefold() for tariff in office.tariffs.all_newest()):
            ask.add("code", f"There is already a schedule {code}. Open that one to change it, or choose another code.")
    table["effective"] = effective = ask.value("effective", "Effective date", typed.parse_date, kind=FieldKind.DATE)
    if effective and effective.year > office.today.year + _MOST_YEARS_AHEAD:
        ask.add("effective", f"That is more than {_MOST_YEARS_AHEAD} years away. Check the year.")
    if effective and (table["id"], effective) in office.billed_versions:
        ask.add("effective", "Bills have been issued on that date's version, so it cannot change. Choose a later date.")
    hint = "The ordinance or order that sets these rates. Bills cite it."
    table["source"] = ask.text("source", "Authority", "", 600, hint)
    if table["id"] != copied or ask.checkbox("restates", "Cite it for every charge, not only those that change"):
        return None
    return office.tariffs.before(copied, effective) if effective else office.tariffs.newest(copied)


def _ask_demand(ask: Questionnaire, table: TomlTable, cite: str) -> None:
    named = [entry.get("of") for entry in (*table["charge"], *table.get("quantity", ()))]
    named += [block.get("per_kw") for charge in table["charge"] for block in charge.get("blocks", ())]
    metered = (find_measure(name) for name in named if isinstance(name, str) and name not in table.get("supplied", ()))
    if "demand" not in table and not any(found and found.is_demand for found in metered):
        return
    ask.section("How demand is measured")
    old = table.get("demand", {"minutes": 15, "window": Averaging.SLIDING})
    windows = (*_WINDOWS, ("", "The length of the meter's intervals"))
    minutes = ask.choose("demand.minutes", "Averaged over", windows, str(old.get("minutes", "")))
    demand = {key: value for key, value in old.items() if key != "minutes"}
    demand["window"] = ask.choose("demand.window", "Window", _AVERAGING, old["window"])
    if minutes:
        demand["minutes"] = int(minutes)
    table["demand"] = demand if demand == old else demand | {"cite": cite}


def _check_references(ask: Questionnaire, table: TomlTable) -> None:
    """The two faults that the form leads to most often, in the form's own terms."""
    if not table["charge"]:
        ask.add(ADD_CHARGE, "The schedule has no charges. Add one.")
    known = {"", *(period["id"] for period in table.get("time_of_use", ()))}
    named = {*(quantity["id"] for quantity in table.get("quantity", ())), *table.get("supplied", ())}
    for charge in table["charge"]:
        found = find_measure(charge["of"]) if "of" in charge and charge["of"] not in named else None
        if found and found.time_of_use not in known:
            says = f"There are no {spoken(found.time_of_use)} hours now. Restore that period, or remove this charge."
            ask.add(f"charge.{charge['id']}.label", says)


def _beside_fields(problems: list[TariffProblem], sections: list[Section]) -> dict[str, str]:
    """Puts each of the loader's findings beside the nearest field."""
    keys = [field.key for section in sections for field in section.fields if field.kind != FieldKind.NOTE]
    errors: dict[str, str] = {}
    for problem in problems:
        start = {"charge": f"charge.{problem.entry}.", "time_of_use": "periods"}.get(problem.section, "seasons")
        nearest = next((key for key in keys if key.startswith(start)), "name")
        errors.setdefault(nearest, words.capital(spoken(problem.says)))
    return errors
