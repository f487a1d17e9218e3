"""The versions of the schedules on hand, and the templates to start a new one from."""

from datetime import date
from enum import StrEnum

from edmond_desk.desk.core import shipped
from edmond_desk.desk.core.office import Office, current_office, load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.output import papers
from edmond_desk.desk.output.pdfs import Document
from edmond_desk.desk.workshop.schedule_view import schedule_view
from edmond_desk.ledger.papers import Paper
from edmond_desk.store import office_records
from edmond_desk.tariff.loader import TomlTable, load_tariff, table_of
from edmond_desk.tariff.model import Tariff
from edmond_desk.values import words
from edmond_desk.values.record import Record
from edmond_desk.values.services import bill_order


class ScheduleTemplate(StrEnum):
    """Each is the name of a file in resources/templates."""

    FLAT = "flat"
    BLOCKS = "blocks"
    TIME_OF_USE = "time-of-use"
    DEMAND = "demand"
    WATER = "water"
    SEWER = "sewer"
    SEWER_WINTER = "sewer-winter"
    TRASH = "trash"
    OTHER = "other"


TEMPLATES = {
    ScheduleTemplate.FLAT: ("Flat", "A customer charge and one price for every kWh"),
    ScheduleTemplate.BLOCKS: ("Blocks", "A customer charge and a price that changes after a set number of kWh"),
    ScheduleTemplate.TIME_OF_USE: ("Time of use", "A customer charge with on-peak and off-peak prices"),
    ScheduleTemplate.DEMAND: (
        "Demand",
        "A customer charge, a price per kWh, and a price per kW with an optional ratchet",
    ),
    ScheduleTemplate.WATER: ("Water", "A base charge by meter size, and blocks priced per 1,000 gallons or per CCF"),
    ScheduleTemplate.SEWER: ("Sewer on use", "A base charge and a price on each month's water"),
    ScheduleTemplate.SEWER_WINTER: ("Sewer on winter use", "A base charge and a price on the winter average of water"),
    ScheduleTemplate.TRASH: ("Trash", "A price for each cart or dwelling"),
    ScheduleTemplate.OTHER: ("Another service", "A monthly charge for stormwater, a security light or the like"),
}


class VersionStatus(StrEnum):
    """Each value is its label."""

    UPCOMING = "Upcoming"
    IN_EFFECT = "In effect"
    NOT_OFFERED = "Not offered"
    SUPERSEDED = "Superseded"


class ScheduleVersion(Record, frozen=True):
    tariff: Tariff
    text: str
    status: VersionStatus
    billed_on: bool

    @property
    def dated(self) -> str:
        return words.day(self.tariff.effective) if self.tariff.effective else "No start date"

    @property
    def table(self) -> TomlTable:
        return table_of(self.text)

    @property
    def file_name(self) -> str:
        return f"{self.tariff.code}-{self.tariff.effective or 'open'}.toml"


def schedule_versions(desk: Desk) -> list[ScheduleVersion]:
    """Those offered first, and each schedule's newest version first."""
    with desk.database.reading() as db:
        office, texts = load_office(desk, db), office_records.tariff_texts(db)
    found = [
        ScheduleVersion(tariff, stored.text, _status(office, tariff), stored.billed_on)
        for stored in texts
        if office.may_use(tariff := load_tariff(stored.text))
    ]
    found.sort(key=lambda version: version.tariff.effective or date.min, reverse=True)
    found.sort(key=lambda version: _place(office, version.tariff))
    return found


def _place(office: Office, tariff: Tariff) -> tuple[object, ...]:
    return tariff.id not in office.offered, bill_order(tariff.service), tariff.sample, tariff.id


def _status(office: Office, tariff: Tariff) -> VersionStatus:
    if (tariff.effective or date.min) > office.today:
        return VersionStatus.UPCOMING
    if office.tariffs.on(tariff.id, office.today).effective != tariff.effective:
        return VersionStatus.SUPERSEDED
    return VersionStatus.IN_EFFECT if tariff.id in office.offered else VersionStatus.NOT_OFFERED


def template_table(template: ScheduleTemplate) -> TomlTable:
    """Its prices are blank, because no rate is ever made up."""
    return table_of(shipped.resource(f"templates/{template}.toml").read_text(encoding="utf-8"))


def schedule_document(desk: Desk, version: ScheduleVersion) -> Document:
    office, tariff = current_office(desk), version.tariff
    since = f"Effective {version.dated}" if tariff.effective else version.dated
    paper = Paper(
        office.letterhead,
        "Rate schedule",
        office.today,
        f"{tariff.code} · {since}",
        tariff.title,
        panels=tuple(schedule_view(tariff)),
        marks=papers.marks_of(office),
    )
    return papers.document_of(desk, [paper])
