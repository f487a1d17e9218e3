"""The form for someone with no account: who they are, and the old bills or the file that they brought."""

from itertools import pairwise

from edmond_desk.advice.loads.buildings import BuildingKind, presumed_building
from edmond_desk.advice.study import MONTHS
from edmond_desk.desk.advisor.building_form import building_fields, read_building
from edmond_desk.desk.advisor.walk_in import FILE, BroughtBill, WalkIn
from edmond_desk.desk.core.forms import Field, FieldKind, Form, Reader, Section
from edmond_desk.desk.core.languages import language_names
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.imports.files import paths_in
from edmond_desk.metering.usage import Usage
from edmond_desk.tariff.model import PREMISE_FACTS, Tariff
from edmond_desk.tariff.references import registers_for
from edmond_desk.tariff.vocabulary import TariffKind
from edmond_desk.values import typed, words
from edmond_desk.values.language import ENGLISH
from edmond_desk.values.measures import measure
from edmond_desk.values.period import Period
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.services import ELECTRIC

_LONGEST_BILL_DAYS = 70
_FEWEST_ROWS = 3


def _schedules(office: Office) -> list[Tariff]:
    """Those that an old bill says enough to price."""
    known = (office.tariffs.on(newest.id, office.today) for newest in office.tariffs.all_newest() if not newest.sample)
    retail = (tariff for tariff in known if tariff.kind == TariffKind.RETAIL and tariff.service == ELECTRIC)
    plain = [tariff for tariff in retail if not any(fact.required for fact in tariff.fact)]
    return sorted(plain, key=lambda tariff: tariff.id not in office.offered)


def _measures(office: Office, form: Form) -> list[str]:
    registers = registers_for(office.tariff(form.get("schedule", "")), None, {})
    return list(dict.fromkeys(["kwh", *registers, "kw"]))


def _typed_rows(office: Office, form: Form) -> list[int]:
    keys = ("end", *_measures(office, form))
    return [row for row in range(1, 2 * MONTHS) if any(form.get(f"{row}.{key}", "").strip() for key in keys)]


def _bill_cells(office: Office, form: Form) -> Section:
    columns = {"start": ("From", FieldKind.DATE), "end": ("To", FieldKind.DATE)}
    columns |= {name: (words.capital(measure(name).label), FieldKind.NUMBER) for name in _measures(office, form)}
    columns["estimated"] = ("Estimated", FieldKind.YES_NO)
    rows = min(max(_FEWEST_ROWS, max(_typed_rows(office, form), default=0) + 1), 2 * MONTHS - 1)
    cells = (
        Field(
            f"{row}.{key}",
            f"Bill {row}, {words.lower(caption)}",
            kind,
            default=form.get(f"{row - 1}.end", "") if key == "start" else "",
            caption=caption if row == 1 else "",
        )
        for row in range(1, rows + 1)
        for key, (caption, kind) in columns.items()
    )
    return Section("Old bills, with usage after any multiplier", tuple(cells), len(columns))


def sections(office: Office, form: Form) -> list[Section]:
    schedules = (("", "Choose one"), *((tariff.id, tariff.title) for tariff in _schedules(office)))
    customer = [
        Field("name", "Name", caption="Name, for the printed page"),
        Field("schedule", "Current schedule", FieldKind.CHOICE, schedules),
        *(
            Field(fact.id, fact.label, FieldKind.CHOICE, (("", "Not known"), *fact.choices.items()))
            for fact in PREMISE_FACTS
        ),
        *building_fields(form),
        Field("language", "Language", FieldKind.CHOICE, tuple(language_names().items()), default=ENGLISH),
    ]
    if office.districts:
        districts = (("", "Leave tax out"), *((str(one.id), one.name) for one in office.districts.values()))
        customer.append(Field("district", "Tax district", FieldKind.CHOICE, districts))
    file = Field(FILE, "Interval file", FieldKind.FILE, hint="A Green Button or CSV download, if the customer has one.")
    return [
        Section("The customer", tuple(customer), 4),
        _bill_cells(office, form),
        Section("Or an interval file", (file,)),
    ]


def _bills(office: Office, reader: Reader) -> list[BroughtBill]:
    bills = []
    for row in _typed_rows(office, reader.form):
        start, end = (reader.parse(key, typed.parse_date, reader.given(key)) for key in (f"{row}.start", f"{row}.end"))
        figures = {
            name: reader.optional(f"{row}.{name}", typed.parse_amount) for name in _measures(office, reader.form)
        }
        if start and end:
            with reader.at(f"{row}.end"):
                if (period := Period(start, end)).days > _LONGEST_BILL_DAYS:
                    raise Refusal(f"That is {period.days} days, which is too long for one bill. Check the year.")
                reads = {name: value for name, value in figures.items() if value is not None}
                bills.append(BroughtBill(row, period, Usage(reads, estimated=reader.is_checked(f"{row}.estimated"))))
    bills.sort(key=lambda bill: bill.period.start)
    for before, bill in pairwise(bills):
        if bill.period.start < before.period.end:
            reader.add(f"{bill.row}.start", f"This overlaps bill {before.row}. Check the dates.")
    return bills


def read_walk_in(office: Office, form: Form) -> WalkIn:
    reader = Reader(form)
    name = reader.text("name", "name", 120, required=False)
    if not reader.given("schedule"):
        reader.add("schedule", "Choose the schedule that the customer is on now. The bill names it.")
    bills, building = _bills(office, reader), read_building(reader)
    paths = reader.optional(FILE, paths_in) or ()
    if not (reader.given(FILE) or _typed_rows(office, form)):
        reader.add("1.end", "Enter at least one bill, or choose an interval file.")
    reader.refuse_if_any()
    facts = {fact.id: reader.given(fact.id) for fact in PREMISE_FACTS if reader.given(fact.id)}
    if building.kind == BuildingKind.OTHER and not building.opening:
        building = presumed_building(facts.get("use", ""))
    district = int(reader.given("district")) if reader.given("district") else None
    language = reader.given("language") or ENGLISH
    return WalkIn(name, reader.given("schedule"), facts, building, district, tuple(bills), tuple(paths), language)
