"""Publishing a version of a schedule, from the workshop or from a file, and withdrawing one."""

import re
from datetime import date
from typing import Any

from edmond_desk.desk.core.controls import concede
from edmond_desk.desk.core.office import Office, load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.letters.own_terms import apply_terms
from edmond_desk.store import accounts, office_records
from edmond_desk.store.backends.database import Db
from edmond_desk.tariff.amendments import stale_citations
from edmond_desk.tariff.loader import load_tariff
from edmond_desk.tariff.model import Tariff
from edmond_desk.values import words
from edmond_desk.values.issuers import without_issuer
from edmond_desk.values.measures import VOLUMES
from edmond_desk.values.office.concessions import Concession
from edmond_desk.values.office.utility import TariffText
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.services import label_of

SPANISH = "es"
_WORDING: dict[str, Any] = {"notes": True, "availability": {"__all__": {"says"}}}
"""A later release may word these otherwise for the same rate database record."""


class PublishSchedule(Record, frozen=True):
    """`text` is the tariff file, which is what is stored."""

    text: str
    reason: str
    spanish: dict[str, str] = {}
    """The charges' names, by their English."""


class SchedulePublished(Record, frozen=True):
    tariff: Tariff
    changed: bool
    replaced_text: str = ""
    """The unbilled version of the same date that it takes the place of."""
    newly_offered: bool = False
    stale_citations: tuple[str, ...] = ()
    """The charges that changed, and still cite the previous version's source."""


class WithdrawSchedule(Record, frozen=True):
    schedule: str
    effective: date | None
    reason: str


class ScheduleWithdrawn(Record, frozen=True):
    versions_left: int


def issuer_key(name: str) -> str:
    return "-".join(re.findall("[a-z][a-z0-9]*", name.lower()))[:24] or "utility"


def publish_schedule(desk: Desk, command: PublishSchedule) -> SchedulePublished:
    load_tariff(command.text)  # Refuses a faulty one before the lock is taken, and is cached.
    with desk.writing("publish a schedule") as db:
        apply_terms(desk, db, SPANISH, command.spanish, command.reason)
        published = apply_schedule(desk, db, office := load_office(desk, db), command)
        # Not in `apply_schedule`, which a clerk's preview of a file runs too. An import is reported as one.
        if published.changed and (tariff := published.tariff).id in office.tariffs:
            concede(desk, db, Concession.PRICES, None, None, f"{tariff.code} {dated(tariff.effective)}", command.reason)
        return published


def apply_schedule(desk: Desk, db: Db, office: Office, command: PublishSchedule) -> SchedulePublished:
    tariff = load_tariff(command.text)
    version = tariff.id, tariff.effective
    old = next((text for text in office_records.tariff_texts(db) if (text.schedule, text.effective) == version), None)
    if old:
        ignored = _WORDING if old.billed_on else None
        if load_tariff(old.text).model_dump(exclude=ignored) == tariff.model_dump(exclude=ignored):
            return SchedulePublished(tariff, changed=False)
        if old.billed_on:
            raise Refusal(
                f"Bills have been issued on {tariff.code} {dated(tariff.effective)}, so that version cannot be "
                "changed. Give the new version a later effective date."
            )
    is_new = tariff.id not in office.tariffs
    if not is_new:
        _refuse_another_nature(db, office.tariffs.newest(tariff.id), tariff)
    office_records.add_tariffs(db, [TariffText(*version, command.text)])
    newly_offered = is_new and office.may_use(tariff)
    if newly_offered:
        office_records.set_offered(db, {*office.offered, tariff.id})
    desk.log(db, f"Tariff {tariff.id} {dated(tariff.effective)}", command.reason)
    previous = office.tariffs.before(tariff.id, tariff.effective)
    stale = stale_citations(previous, tariff) if previous else ()
    return SchedulePublished(tariff, True, old.text if old else "", newly_offered, stale)


def _refuse_another_nature(db: Db, old: Tariff, new: Tariff) -> None:
    if old.kind != new.kind:
        raise Refusal(f"{new.id} is already a {old.kind} schedule. Give this one a different id.")
    if old.service != new.service:
        service = label_of(old.service).lower()
        raise Refusal(f"{new.code} is already a schedule for {service} service. Give this one a different code.")
    if old.volume and new.volume not in ("", old.volume) and accounts.ids_on(db, new.id):
        raise Refusal(
            f"The meters on {new.code} are read in {VOLUMES[old.volume].label}, so its unit cannot change. "
            "Give the new prices a different code."
        )


def describe_published(published: SchedulePublished) -> list[str]:
    tariff, notes = published.tariff, []
    if published.replaced_text:
        notes.append(f"It replaces the version {dated(tariff.effective)}, which no bill has used.")
    if published.newly_offered:
        notes.append(f"{tariff.code} has been added to the schedules that you offer.")
    if published.stale_citations:
        charges = words.series(published.stale_citations)
        notes.append(
            f"Warning: Bills will still cite the previous version's source for {charges}, "
            "which this version changes. Correct the cite in the tariff file, and import it again."
        )
    return notes


def dated(effective: date | None) -> str:
    return f"from {words.day(effective)}" if effective else "with no effective date"


def withdraw_schedule(desk: Desk, command: WithdrawSchedule) -> ScheduleWithdrawn:
    with desk.writing("withdraw a schedule") as db:
        withdrawn = restore_version(db, load_office(desk, db), TariffText(command.schedule, command.effective, ""))
        desk.log(
            db, f"Tariff {command.schedule} withdrawn", command.reason, before=f"Version {dated(command.effective)}"
        )
        detail = f"{without_issuer(command.schedule)} {dated(command.effective)} withdrawn"
        concede(desk, db, Concession.PRICES, None, None, detail, command.reason)
        return withdrawn


def restore_version(db: Db, office: Office, before: TariffText) -> ScheduleWithdrawn:
    """Puts an unbilled version back as it was before. With no text, withdraws it."""
    schedule, effective = before.schedule, before.effective
    if (schedule, effective) in office.billed_versions:
        raise Refusal("Bills have been issued on this version, so it cannot be withdrawn. Publish a later one instead.")
    dates = [text.effective for text in office_records.tariff_texts(db) if text.schedule == schedule]
    if effective not in dates:
        raise Refusal("This version has already been withdrawn.")
    is_first = effective == min(dates, key=lambda day: day or date.min)
    if not before.text and is_first and accounts.ids_on(db, schedule):
        raise Refusal(
            f"Accounts are on {without_issuer(schedule)}, and this is its first version, so it cannot be withdrawn. "
            "To replace it, publish a version with the same effective date."
        )
    office_records.add_tariffs(db, [TariffText(schedule, effective, before.text)])
    left = len(dates) if before.text else len(dates) - 1
    if not left:
        office_records.set_offered(db, office_records.offered(db) - {schedule})
    return ScheduleWithdrawn(left)
