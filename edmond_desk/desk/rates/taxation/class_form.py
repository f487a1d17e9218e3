"""The forms for a revenue class, and for the class of each schedule."""

from edmond_desk.desk.core.forms import REASON, Field, FieldKind, Form, Reader, Section
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.rates.taxation.classes import ClassifySchedules, SaveClass
from edmond_desk.tariff.model import Tariff
from edmond_desk.tariff.vocabulary import TariffKind
from edmond_desk.values.office.classes import RevenueClass, Sector
from edmond_desk.values.services import bill_order, label_of


def class_form(revenue_class: RevenueClass | None) -> Form:
    return {"name": revenue_class.name, "sector": revenue_class.sector} if revenue_class else {}


def class_sections(revenue_class: RevenueClass | None) -> list[Section]:
    sectors = (("", "Choose the sector"), *((sector.value, sector.capitalize()) for sector in Sector))
    hint = "Where form EIA-861 counts it. Residential customers are treated as homes."
    fields = (Field("name", "Name"), Field("sector", "Sector", FieldKind.CHOICE, sectors, hint), REASON)
    return [Section("Change the class" if revenue_class else "Add a class", fields)]


def read_class(form: Form, revenue_class: RevenueClass | None) -> SaveClass:
    reader = Reader(form)
    name, sector = reader.text("name", "class's name", 40), reader.member("sector", Sector, "sector")
    command = SaveClass(revenue_class.key if revenue_class else "", name, sector, reader.reason())
    reader.refuse_if_any()
    return command


def _schedules(office: Office) -> list[Tariff]:
    """One that is no longer offered may still have customers."""
    names = {*office.offered, *office.schedule_classes, *(name for name, _ in office.billed_versions)}
    tariffs = (tariff for name in sorted(names) if (tariff := office.tariff(name)))
    return sorted(
        (tariff for tariff in tariffs if tariff.kind != TariffKind.GENERATION),
        key=lambda tariff: bill_order(tariff.service),
    )


def schedule_sections(office: Office) -> list[Section]:
    choices = (("", "Go by the address's use"), *office.class_choices)
    by_kind: dict[str, list[Field]] = {}
    for tariff in _schedules(office):
        field = Field(tariff.id, tariff.title, FieldKind.CHOICE, choices)
        by_kind.setdefault(tariff.service, []).append(field)
    sections = [Section(label_of(kind) if len(by_kind) > 1 else "", tuple(fields)) for kind, fields in by_kind.items()]
    return [*sections, Section("", (REASON,))]


def read_schedule_classes(form: Form, office: Office) -> ClassifySchedules:
    reader = Reader(form)
    by_schedule = {tariff.id: reader.given(tariff.id) for tariff in _schedules(office) if tariff.id in form}
    command = ClassifySchedules(by_schedule, reader.reason())
    reader.refuse_if_any()
    return command
