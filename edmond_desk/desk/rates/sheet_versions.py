"""The tariff versions that a rate sheet's rows come to, given the schedules on hand. Nothing is stored."""

import re
import unicodedata
from datetime import date
from enum import StrEnum

from edmond_desk.desk.rates.schedules import issuer_key
from edmond_desk.readers.faults import Fault
from edmond_desk.readers.rate_sheet import FaultyRateSheet, RateSheet, fault_of
from edmond_desk.tariff.citations import cite_authority
from edmond_desk.tariff.library import Library
from edmond_desk.tariff.loader import load_tariff, text_of
from edmond_desk.tariff.model import Tariff
from edmond_desk.tariff.sheet.from_tariff import sheet_schedule
from edmond_desk.tariff.sheet.mistakes import unlike_water
from edmond_desk.tariff.sheet.rows import SheetColumn, SheetSchedule
from edmond_desk.tariff.sheet.to_tariff import tariff_table
from edmond_desk.values import words
from edmond_desk.values.issuers import qualified
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.services import WATER


class SheetOutcome(StrEnum):
    """Each value is its label."""

    NEW = "New schedule"
    NEW_VERSION = "New version"
    REPLACES = "Replaces"
    UNCHANGED = "Unchanged"


class SheetVersion(Record, frozen=True):
    """`before` is the version that it follows or replaces. One that is unchanged has no `text`."""

    rows: SheetSchedule
    outcome: SheetOutcome
    tariff: Tariff
    before: Tariff | None
    text: str = ""

    @property
    def is_only_redated(self) -> bool:
        old = sheet_schedule(self.before) if self.before and self.outcome is SheetOutcome.NEW_VERSION else None
        return old is not None and old.prices == self.rows.prices

    def fault(self, column: SheetColumn, says: str) -> Fault:
        return _fault(self.rows, column, says)


def _fault(schedule: SheetSchedule, column: SheetColumn, says: str) -> Fault:
    return Fault(says, schedule.rows[0].row, column, schedule.rows[0].sheet)


def _issuer(tariffs: Library, utility: str, given: str) -> tuple[str, str]:
    """Its key and its name."""
    if given.casefold() in ("", utility.casefold(), issuer_key(utility)):
        return issuer_key(utility), utility
    plain = unicodedata.normalize("NFKD", given).encode("ascii", "ignore").decode()
    key = given.lower() if re.fullmatch("[A-Za-z][A-Za-z0-9_-]{0,28}", given) else issuer_key(plain)
    for tariff in tariffs.all_newest():
        if key == tariff.issuer or given.casefold() == tariff.issuer_name.casefold():
            return tariff.issuer, tariff.issuer_name
    return key, words.capital(given)


def sheet_versions(tariffs: Library, utility: str, sheet: RateSheet, source: str) -> list[SheetVersion]:
    """In the sheet's order, but each schedule's oldest first, since a version builds on the one before."""
    ids = {tariff.id.casefold(): tariff.id for tariff in tariffs.all_newest()}
    water = {tariff.volume for tariff in tariffs.all_newest() if tariff.service == WATER}
    water |= {schedule.volume for schedule in sheet.schedules if schedule.service == WATER}
    drafted: dict[str, list[SheetVersion]] = {}
    made_up = {tariff.issuer for tariff in tariffs.all_newest() if tariff.sample} - {issuer_key(utility)}
    issuers = {given: _issuer(tariffs, utility, given) for given in {schedule.issuer for schedule in sheet.schedules}}
    faults = [fault_of(mistake) for schedule in sheet.schedules for mistake in unlike_water(schedule, water)]
    for schedule in sorted(sheet.schedules, key=lambda schedule: schedule.effective or date.min):
        issuer, issuer_name = issuers[schedule.issuer]
        name = qualified(issuer, schedule.code)
        name = ids.setdefault(name.casefold(), name)
        earlier = drafted.setdefault(name, [])
        try:
            if earlier and earlier[-1].tariff.effective == schedule.effective:
                row = earlier[-1].rows.rows[0].row
                raise Refusal(
                    f"Row {row} spells this schedule's issuer differently. Use one spelling.", SheetColumn.ISSUER
                )
            known = [*(tariffs.versions(name) if name in tariffs else ()), *(version.tariff for version in earlier)]
            earlier.append(_version(schedule, name, issuer_name, Library(known), issuer in made_up))
        except Refusal as refusal:
            column = SheetColumn(next(iter(refusal.fields), SheetColumn.SCHEDULE))
            faults.append(_fault(schedule, column, refusal.message))
    if faults:
        raise FaultyRateSheet(source, faults)
    return [version for versions in drafted.values() for version in versions]


def _version(schedule: SheetSchedule, name: str, issuer_name: str, known: Library, is_sample: bool) -> SheetVersion:
    before = known.on(name, schedule.effective or date.min) if name in known else None
    is_same_date = before is not None and before.effective == schedule.effective
    if not (schedule.effective or is_same_date):
        raise Refusal("Enter the date on which these prices take effect.", SheetColumn.EFFECTIVE)
    if before:
        if (old := sheet_schedule(before)) is None:
            raise Refusal(
                f"{before.code} has terms that a rate sheet cannot hold, which these rows would remove. "
                "Use Change Prices under Rate Schedules, or give these rows another code."
            )
        is_named_alike = schedule.name in ("", before.name) and schedule.authority in ("", before.source)
        if is_same_date and is_named_alike and old.prices == schedule.prices:
            return SheetVersion(schedule, SheetOutcome.UNCHANGED, before, before)
    previous = before.model_dump(exclude_unset=True, exclude_none=True) if before else {}
    if is_sample:  # Or a sheet that was exported from the demo would make its prices real.
        previous["sample"] = True
    table = tariff_table(schedule, name, before.issuer_name if before else issuer_name, previous)
    cite_authority(table, load_tariff(text_of(table), schedule.code), known.before(name, schedule.effective))
    outcome = SheetOutcome.REPLACES if is_same_date else SheetOutcome.NEW_VERSION if before else SheetOutcome.NEW
    return SheetVersion(schedule, outcome, load_tariff(text := text_of(table)), before, text)
