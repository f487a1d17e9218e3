"""The utility's translations of its own words: its charges' labels, its fees' names, its message on the bill."""

from collections.abc import Mapping

from edmond_desk.desk.core.languages import OwnTerms, language_names, language_of
from edmond_desk.desk.core.office import load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.store import office_records, policies
from edmond_desk.store.backends.database import Db
from edmond_desk.tariff.terms import terms_of
from edmond_desk.values.record import Record


class OwnTerm(Record, frozen=True):
    """`place` says where the utility uses it. `own` comes before `supplied`, and with neither it prints in English."""

    english: str
    place: str
    supplied: str
    own: str


class TranslateTerm(Record, frozen=True):
    language: str
    english: str
    text: str


class TermTranslated(Record, frozen=True):
    changed: bool


def own_terms(desk: Desk, language: str) -> list[OwnTerm]:
    """Those with no translation come first."""
    with desk.database.reading() as db:
        office = load_office(desk, db)
        in_use = office.offered | {schedule for schedule, _ in office.billed_versions}
        tariffs = [version for schedule in sorted(in_use) for version in office.tariffs.versions(schedule)]
        places = [
            (office.utility.message, "Message on bills"),
            *((english, tariff.code) for tariff in tariffs for english in terms_of(tariff)),
            *((rider.label, "Rider") for rider in office.riders),
            *((fee.label, "Fee") for fee in office_records.fees(db)),
            *((label, "Recurring charge") for label in office_records.recurring_labels(db)),
            *((rate_of.name, "Tax") for rate in office.tax_rates for rate_of in rate.jurisdictions),
        ]
    own, catalog = office.policy(OwnTerms).languages.get(language, {}), language_of(language)
    found: dict[str, OwnTerm] = {}
    for english, place in (*places, *((english, "Other") for english in own)):
        if english and english not in found:
            found[english] = OwnTerm(str(english), place, (catalog.forms_of(english) or ("",))[0], own.get(english, ""))
    return sorted(found.values(), key=lambda found: bool(found.own or found.supplied))


def translate_term(desk: Desk, command: TranslateTerm) -> TermTranslated:
    with desk.writing("change a translation") as db:
        changed = apply_terms(desk, db, command.language, {command.english: command.text}, "Translated")
        return TermTranslated(bool(changed))


def apply_terms(desk: Desk, db: Db, language: str, terms: Mapping[str, str], reason: str) -> int:
    """`terms` are by their English. An empty one goes back to the supplied translation. Returns how many changed."""
    stored = policies.get(db, OwnTerms).languages
    before = stored.get(language, {})
    changed = {str(english): text for english, text in terms.items() if text != before.get(english, "")}
    if changed:
        after = {english: text for english, text in (before | changed).items() if text}
        policies.put(db, OwnTerms(stored | {language: after}))
        old, new = ("; ".join(f"{name}: {side.get(name, 'blank')}" for name in changed) for side in (before, after))
        desk.log(db, f"{language_names().get(language, language)} translations", reason, old, new)
    return len(changed)
