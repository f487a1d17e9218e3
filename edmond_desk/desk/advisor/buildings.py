"""An account's usage as the advisor sees it: with its kind of building, and the utility's own load model."""

from functools import lru_cache

from edmond_desk.advice.loads.buildings import Building
from edmond_desk.advice.loads.model import LoadModel, parse_model
from edmond_desk.desk.core.forms import Form
from edmond_desk.desk.core.loader import open_file
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.services.load_model import shipped_model
from edmond_desk.desk.services.subjects import Subject, account_subject, keyed_reads
from edmond_desk.store import advisor
from edmond_desk.values.record import Record

_parsed = lru_cache(maxsize=2)(parse_model)


class SaveBuilding(Record, frozen=True):
    account_id: int
    building: Building


class BuildingSaved(Record, frozen=True):
    building: Building


def model_in_use(desk: Desk) -> LoadModel:
    with desk.database.reading() as db:
        text = advisor.own_model(db)
    return _parsed(text) if text else shipped_model()


def open_subject(desk: Desk, account_id: int, keyed: Form | None = None, billed_only: bool = False) -> Subject:
    with desk.database.reading() as db:
        building = advisor.buildings(db, [account_id]).get(account_id)
    office, file = open_file(desk, account_id)
    reads = keyed_reads(office, file, keyed)
    billed_only = billed_only or (keyed is not None and reads is None)
    return account_subject(office, file.first, reads, billed_only).seen_as(building, model_in_use(desk))


def building_text(building: Building) -> str:
    opening = building.opening
    return building.kind.label + (f", open {opening.days.label}, {opening.hours.label}" if opening else "")


def save_building(desk: Desk, command: SaveBuilding) -> BuildingSaved:
    account_id = command.account_id
    with desk.writing(during_job=True) as db:
        before = advisor.buildings(db, [account_id]).get(account_id)
        if before != command.building:
            advisor.put_building(db, account_id, command.building)
            was, now = building_text(before) if before else "", building_text(command.building)
            desk.log(db, "Type of building", "Asked for a rate comparison", was, now, account_id)
    return BuildingSaved(command.building)
