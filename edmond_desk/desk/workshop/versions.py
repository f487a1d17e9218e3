"""The schedules on hand, the templates to start one from, and publishing."""

from dataclasses import dataclass
from datetime import date

from edmond_desk.desk.core import shipped
from edmond_desk.desk.core.forms import Form, Reader
from edmond_desk.desk.core.office import current_office, load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.imports.tariffs import store_tariff, take_back
from edmond_desk.desk.output import papers
from edmond_desk.desk.output.pdfs import Document
from edmond_desk.desk.workshop.calendar_form import Table
from edmond_desk.desk.workshop.schedule_view import rate_sheet
from edmond_desk.ledger.papers import Paper
from edmond_desk.readers.files import TariffFile
from edmond_desk.store import office
from edmond_desk.tariff.loading import load_tariff, table_of
from edmond_desk.tariff.model import Tariff
from edmond_desk.values import words
from edmond_desk.values.utility import TariffText

TEMPLATES = {
    "flat": ("Flat", "A customer charge, and one price for every kWh"),
    "blocks": ("Blocks", "A customer charge, and a price that changes after so many kWh"),
    "time-of-use": ("Time of use", "A customer charge, and on-peak and off-peak prices"),
    "demand": ("Demand", "A customer charge, a price for each kW of demand with an optional ratchet, and one for kWh"),
}


@dataclass(frozen=True)
class Version:
    tariff: Tariff
    text: str
    standing: str

    @property
    def dated(self) -> str:
        return words.day(self.tariff.effective) if self.tariff.effective else "No start date"

    @property
    def table(self) -> Table:
        return table_of(self.text)

    @property
    def file_name(self) -> str:
        return f"{self.tariff.code}-{self.tariff.effective or 'open'}.toml"


def versions(desk: Desk) -> list[Version]:
    """Those offered first, and each schedule's newest version first."""
    with desk.database.reading() as db:
        own, stored = load_office(desk, db), office.tariff_texts(db)
    found = []
    for each in stored:
        tariff = load_tariff(each.text)
        if own.may_use(tariff):
            current = own.tariffs.on(tariff.id, own.today).effective == tariff.effective
            coming = (tariff.effective or date.min) > own.today
            standing = (
                "Coming"
                if coming
                else "Replaced"
                if not current
                else "In force"
                if tariff.id in own.offered
                else "Not offered"
            )
            found.append(Version(tariff, each.text, standing + ", billed on" * each.billed_on))
    found.sort(key=lambda each: each.tariff.effective or date.min, reverse=True)
    return sorted(found, key=lambda each: (each.tariff.id not in own.offered, each.tariff.sample, each.tariff.id))


def template(name: str) -> Table:
    """Its prices are blank, because no rate is ever made up."""
    return table_of(shipped.resource(f"templates/{name}.toml").read_text(encoding="utf-8"))


def sheet_document(desk: Desk, version: Version) -> Document:
    own, tariff = current_office(desk), version.tariff
    since = f"In force from {version.dated}" if tariff.effective else version.dated
    paper = Paper(
        own.letterhead,
        "Rate sheet",
        own.today,
        f"{tariff.code} · {since}",
        tariff.title,
        panels=tuple(rate_sheet(tariff)),
        marks=papers.marks_of(own),
    )
    return papers.document_of(desk, [paper])


def publish(desk: Desk, tariff: Tariff, text: str) -> str:
    """Returns what was done, in words."""
    with desk.writing("publish a schedule") as db:
        notes = store_tariff(desk, db, TariffFile(tariff, text), f"Published under {tariff.source}")
    since = f" from {words.day(tariff.effective)}" if tariff.effective else ""
    return " ".join([f"{tariff.code} is published{since}. Bills already issued stay as they were.", *(notes or ())])


def withdraw(desk: Desk, version: Version, form: Form) -> str:
    """Takes back a version that nothing has been billed on. Returns what was done, in words."""
    tariff, reader = version.tariff, Reader(form)
    reason = reader.reason()
    reader.refuse_if_any()
    with desk.writing("withdraw a schedule") as db:
        take_back(db, load_office(desk, db), TariffText(tariff.id, tariff.effective, ""))
        desk.log(db, f"Tariff {tariff.id} withdrawn", reason, before=version.dated)
    return f"That version of {tariff.code} is withdrawn."
