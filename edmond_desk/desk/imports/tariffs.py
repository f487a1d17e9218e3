"""Stores a version of a tariff, from a file or from the workshop."""

from datetime import date

from edmond_desk.desk.core.office import Office, load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.readers.files import TariffFile
from edmond_desk.store import accounts, office
from edmond_desk.store.backends.database import Db
from edmond_desk.values import words
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.utility import TariffText


def store_tariff(desk: Desk, db: Db, found: TariffFile, why: str) -> list[str] | None:
    """Returns what is worth saying of it, or None if it is there already."""
    tariff, own = found.tariff, load_office(desk, db)
    same = [
        each for each in office.tariff_texts(db) if (each.schedule, each.effective) == (tariff.id, tariff.effective)
    ]
    when = f"from {words.day(tariff.effective)}" if tariff.effective else "with no date"
    if same and own.tariffs.on(tariff.id, tariff.effective or date.min).model_dump() == tariff.model_dump():
        return None
    if any(each.billed_on for each in same):
        raise Refusal(
            f"Bills have been issued on {tariff.code} {when}, so that version cannot change. "
            "Give the new one a later effective date."
        )
    if tariff.id in own.tariffs and own.tariffs.newest(tariff.id).kind != tariff.kind:
        raise Refusal(
            f"{tariff.id} is already a {own.tariffs.newest(tariff.id).kind} schedule. Give this one an id of its own."
        )
    office.add_tariffs(db, [TariffText(tariff.id, tariff.effective, found.text)])
    notes = [f"It replaces the version {when}, which no bill has used."] if same else []
    if tariff.id not in own.tariffs and own.may_use(tariff):
        office.set_offered(db, {*own.offered, tariff.id})
        notes.append(f"{tariff.code} is added to the schedules offered.")
    desk.log(db, f"Tariff {tariff.id} {when}", why)
    return notes


def take_back(db: Db, own: Office, before: TariffText) -> None:
    """Puts a version back as it was before. With no text, withdraws it."""
    schedule, effective = before.schedule, before.effective
    if (schedule, effective) in own.billed_versions:
        raise Refusal("Bills have been issued on this version, so it stays. Publish a later one instead.")
    standing = [each.effective for each in office.tariff_texts(db) if each.schedule == schedule]
    if effective not in standing:
        raise Refusal("This version has been withdrawn already.")
    if (
        not before.text
        and effective == min(standing, key=lambda each: each or date.min)
        and accounts.ids_on(db, schedule)
    ):
        code = schedule.partition("/")[2]
        raise Refusal(f"Accounts are on {code}, and this is its first version. Replace it with one of the same date.")
    office.add_tariffs(db, [TariffText(schedule, effective, before.text)])
    office.set_offered(db, own.offered if before.text or standing[1:] else own.offered - {schedule})
