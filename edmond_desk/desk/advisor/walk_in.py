"""An estimate for someone with no account, from the bills or the file that she has brought. Nothing is stored."""

from collections.abc import Iterator
from datetime import date
from itertools import pairwise

from edmond_desk.advice.study import MONTHS, Plan
from edmond_desk.desk.core.forms import Field, Form, Reader, Section
from edmond_desk.desk.core.office import Office, current_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.imports.files import IntervalFile, ManyMeters, paths_in, read_brought
from edmond_desk.desk.services.subjects import Subject, study_of, with_presumed
from edmond_desk.metering.usage import Usage
from edmond_desk.rating.base_scope import gauge_for
from edmond_desk.rating.inputs import BillInputs, Sources
from edmond_desk.tariff.model import PREMISE_FACTS, Tariff
from edmond_desk.tariff.references import registers_for
from edmond_desk.tariff.vocabulary import TariffKind
from edmond_desk.values import typed, words
from edmond_desk.values.accounts import Premise
from edmond_desk.values.measures import DELIVERED, measure
from edmond_desk.values.period import DAY, Period, RevenueMonth, local
from edmond_desk.values.progress import Progress, no_progress
from edmond_desk.values.refusal import Refusal

_LONGEST_BILL = 70


def _schedules(office: Office) -> list[Tariff]:
    """Those that an old bill says enough to price."""
    known = (office.tariffs.on(each.id, office.today) for each in office.tariffs.all_newest() if not each.sample)
    retail = [each for each in known if each.kind == TariffKind.RETAIL and not any(fact.required for fact in each.fact)]
    return sorted(retail, key=lambda each: each.id not in office.offered)


def _figures(office: Office, form: Form) -> list[str]:
    registers = registers_for(office.tariff(form.get("schedule", "")), None, {})
    return list(dict.fromkeys(["kwh", *registers, "kw"]))


def _typed_rows(office: Office, form: Form) -> list[int]:
    keys = ("end", *_figures(office, form))
    return [row for row in range(1, 2 * MONTHS) if any(form.get(f"{row}.{key}", "").strip() for key in keys)]


def sections(office: Office, form: Form) -> list[Section]:
    schedules = (("", "Choose one"), *((each.id, each.title) for each in _schedules(office)))
    districts = (("", "Leave tax out"), *((str(each.id), each.name) for each in office.districts.values()))
    who = (
        Field("name", "Name", hint="Only for the printed page."),
        Field("schedule", "Schedule now", "choice", schedules),
        *(Field(fact.id, fact.label, "choice", (("", "Not known"), *fact.choices.items())) for fact in PREMISE_FACTS),
        *([Field("district", "Tax district", "choice", districts)] if office.districts else []),
        Field("file", "Interval file", "file", hint="If there is one. It can be dropped on the window."),
    )
    figures, cells = _figures(office, form), []
    captions = {"start": "From", "end": "To", **{name: words.capital(measure(name).label) for name in figures}}
    for row in range(1, min(max(_typed_rows(office, form), default=0) + 2, 2 * MONTHS)):
        for key, caption in (captions | {"estimated": "Estimated"}).items():
            cells.append(
                Field(
                    f"{row}.{key}",
                    f"Bill {row}, {words.lower(caption)}",
                    "number" if key in figures else "yes_no" if key == "estimated" else "short",
                    default=form.get(f"{row - 1}.end", "") if key == "start" else "",
                    caption=caption if row == 1 else "",
                )
            )
    return [
        Section("The customer", who),
        Section("The bills: usage, after any multiplier", tuple(cells), len(captions) + 1),
    ]


def _bills(office: Office, reader: Reader) -> list[tuple[Period, Usage]]:
    bills = {}
    for row in _typed_rows(office, reader.form):
        start, end = (reader.parse(key, typed.parse_date, reader.given(key)) for key in (f"{row}.start", f"{row}.end"))
        figures = {name: reader.optional(f"{row}.{name}", typed.parse_amount) for name in _figures(office, reader.form)}
        if start and end:
            with reader.at(f"{row}.end"):
                if (period := Period(start, end)).days > _LONGEST_BILL:
                    raise Refusal(f"That is {period.days} days, too long for one bill. Check the year.")
                reads = {name: value for name, value in figures.items() if value is not None}
                bills[row] = period, Usage(reads, estimated=reader.ticked(f"{row}.estimated"))
    ordered = sorted(bills, key=lambda row: bills[row][0].start)
    for before, row in pairwise(ordered):
        if bills[row][0].start < bills[before][0].end:
            reader.add(f"{row}.start", f"This overlaps bill {before}. Check the dates.")
    return [bills[row] for row in ordered]


def _covered(found: IntervalFile) -> Iterator[Period]:
    """The calendar months that have no gap; failing any, the file's whole days."""
    channel = found.channels[DELIVERED]
    first, last = local(found.span[0] - 1, found.zone).date() + DAY, local(found.span[1], found.zone).date()
    count = RevenueMonth.of(last).since(RevenueMonth.of(first))
    months = [Period.of_month(RevenueMonth.of(first).plus(step)) for step in range(count)]
    whole = [each for each in months if not channel.gaps(each.span(found.zone))]
    yield from whole or [each for each in _days(first, last) if not channel.gaps(each.span(found.zone))]


def _days(first: date, last: date) -> list[Period]:
    return [Period(max(first, last - DAY * 31), last)] if first < last else []


def walk_in_subject(desk: Desk, form: Form, progress: Progress = no_progress) -> Subject:
    office, reader, found = current_office(desk), Reader(form), None
    name, tariff = reader.text("name", "name", 120, required=False), office.tariff(reader.given("schedule"))
    if tariff is None:
        reader.add("schedule", "Choose the schedule that the customer is on now. The bill names it.")
    bills = _bills(office, reader)
    if reader.given("file"):
        with reader.at("file"):
            brought = read_brought(desk, paths_in(reader.given("file")), progress=progress)
            if isinstance(brought, ManyMeters):
                raise Refusal(f"That file holds {len(brought.meters):,} meters. Choose a download for one meter.")
            if not isinstance(brought, IntervalFile) or DELIVERED not in brought.channels:
                raise Refusal("That file has no usage in it. Choose a Green Button or CSV download.")
            found, bills = brought, bills or [(each, Usage()) for each in _covered(brought)]
            if not bills:
                raise Refusal("The file has no whole month or run of days without a gap. Type the bills instead.")
    elif not _typed_rows(office, form):
        reader.add("1.end", "Type at least one bill, or choose an interval file.")
    reader.refuse_if_any()
    assert tariff is not None
    facts = {fact.id: reader.given(fact.id) for fact in PREMISE_FACTS if reader.given(fact.id)}
    facts, presumed = with_presumed(tariff, facts)
    district = int(reader.given("district") or 0)
    franchise, tax = office.levies(Premise("", "", "", "", "", "", district, not district), office.today)
    periods = [
        BillInputs(period, period.default_month, tariff.id, "", usage, facts, (), franchise, tax, office.rules)
        for period, usage in bills
    ]
    sources = Sources(office.tariffs, {}, found.channels if found else {})
    for each in periods:  # Refuses a bill with no kWh, or with more on-peak than in all.
        gauge = gauge_for(tariff, each, sources)
        known = all(f"{period}_kwh" in each.usage.reads for period in gauge.terms.timed)
        gauge.value(f"{gauge.terms.remaining}_kwh" if known and gauge.terms.timed else "kwh")
    remarks = (
        *(["Franchise and tax are left out."] if office.districts and not district else []),
        *(found.warnings[:2] if found else ()),
    )
    study, set_aside = study_of(office, periods, sources)
    return Subject(
        office,
        name or "A walk-in customer",
        study,
        Plan(tariff.id, "", facts),
        remarks=(*presumed, *set_aside, *remarks),
    )
