"""A rate sheet. Each of its schedules is published as an ordinary tariff version, and offered."""

from collections.abc import Mapping

from edmond_desk.desk.core.languages import OwnTerms
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.imports.intake import Intake
from edmond_desk.desk.letters.own_terms import apply_terms
from edmond_desk.desk.rates.schedules import SPANISH, PublishSchedule, apply_schedule, dated
from edmond_desk.desk.rates.sheet_versions import SheetOutcome, SheetVersion, sheet_versions
from edmond_desk.desk.rates.taxation.classes import apply_schedule_classes, class_named
from edmond_desk.readers.rate_sheet import FaultyRateSheet, RateSheet
from edmond_desk.store import office_records
from edmond_desk.store.backends.database import Db
from edmond_desk.tariff.sheet.rows import SheetColumn
from edmond_desk.values import words
from edmond_desk.values.office.utility import TariffText, Undoing
from edmond_desk.values.refusal import Refusal


def store_rates(intake: Intake, found: RateSheet) -> list[SheetVersion]:
    office = intake.office
    versions = sheet_versions(office.tariffs, office.utility.name, found, intake.source)
    classes, faults = {}, []
    for version in versions:
        column = SheetColumn.CLASS
        try:
            if version.rows.revenue_class:
                classes[version.tariff.id] = class_named(office, version.rows.revenue_class)
            column = SheetColumn.SCHEDULE
            _publish(intake, version)
        except Refusal as refusal:
            faults.append(version.fault(column, refusal.message))
    if faults:
        raise FaultyRateSheet(intake.source, faults)
    published = [version.tariff for version in versions if version.text]
    office_records.set_offered(intake.db, {*office.offered, *(tariff.id for tariff in published)})
    for version in versions:
        if _store_beside(intake, version, classes) or version.text:
            intake.added += 1
        else:
            intake.unchanged += 1
    _note_new_factors(intake, versions)
    if same := dict.fromkeys(version.tariff.code for version in versions if version.is_only_redated):
        intake.warn(
            f"No price changes in {words.series(same)}, but a bill that spans the new date will list each charge "
            "twice. To avoid that, leave Effective as it was in those rows."
        )
    return versions


def _publish(intake: Intake, version: SheetVersion) -> None:
    tariff, before = version.tariff, version.before
    if version.outcome is SheetOutcome.UNCHANGED:
        return
    published = apply_schedule(intake.desk, intake.db, intake.office, PublishSchedule(version.text, intake.why))
    intake.undoing.tariffs.append(TariffText(tariff.id, tariff.effective, published.replaced_text))
    if version.outcome is SheetOutcome.REPLACES:
        intake.notes.append(f"It replaces {tariff.code} {dated(tariff.effective)}, which no bill has used.")
    elif before and before.source == tariff.source:
        intake.warn(
            f"Bills on the new {tariff.code} will cite the same authority as before. Check the Authority column."
        )


def _store_beside(intake: Intake, version: SheetVersion, classes: dict[str, str]) -> bool:
    """Its class and its Spanish, which are no part of a version. True if either changed."""
    desk, db, name = intake.desk, intake.db, version.tariff.id
    office, given = intake.office, {name: classes[name]} if name in classes else {}
    intake.undoing.classes.update(_changes(office.schedule_classes, given))
    intake.undoing.spanish.update(_changes(_spanish(office), version.rows.spanish))
    changed = apply_schedule_classes(desk, db, office, given, intake.why)
    return bool(changed + apply_terms(desk, db, SPANISH, version.rows.spanish, intake.why))


def _spanish(office: Office) -> Mapping[str, str]:
    return office.policy(OwnTerms).languages.get(SPANISH, {})


def _changes(stored: Mapping[str, str], given: Mapping[str, str]) -> dict[str, tuple[str, str]]:
    return {key: (stored.get(key, ""), new) for key, new in given.items() if new != stored.get(key, "")}


def _earlier(stored: Mapping[str, str], changes: Mapping[str, tuple[str, str]]) -> dict[str, str]:
    """One that has been changed since is no longer the import's."""
    return {key: before for key, (before, after) in changes.items() if stored.get(key, "") == after}


def restore_classes_and_names(desk: Desk, db: Db, office: Office, undoing: Undoing, reason: str) -> None:
    apply_schedule_classes(desk, db, office, _earlier(office.schedule_classes, undoing.classes), reason)
    apply_terms(desk, db, SPANISH, _earlier(_spanish(office), undoing.spanish), reason)


def _note_new_factors(intake: Intake, versions: list[SheetVersion]) -> None:
    known = {(tariff.issuer, name) for tariff in intake.office.tariffs.all_newest() for name in tariff.factors}
    named = ((version.tariff.issuer, name) for version in versions for name in version.tariff.factors)
    if new := dict.fromkeys(name for issuer, name in named if (issuer, name) not in known):
        intake.notes.append(f"Enter {words.series(new)} each month under Fuel and Other Factors, or import the values.")
