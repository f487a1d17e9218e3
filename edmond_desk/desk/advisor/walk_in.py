"""An estimate for someone with no account, from old bills or an interval file. Nothing is stored."""

from pathlib import Path

from msgspec.structs import replace

from edmond_desk.advice.loads.buildings import Building
from edmond_desk.advice.study import Plan
from edmond_desk.desk.advisor.buildings import model_in_use
from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.imports.files import read_for_import
from edmond_desk.desk.services.subjects import Subject, study_of
from edmond_desk.metering.usage import Usage
from edmond_desk.rating.availability import with_presumed
from edmond_desk.rating.base_scope import gauge_for
from edmond_desk.rating.inputs import BillInputs, Sources
from edmond_desk.readers.series import IntervalFile, ManyMeters
from edmond_desk.tariff.model import Tariff
from edmond_desk.values.accounts import Premise
from edmond_desk.values.language import ENGLISH
from edmond_desk.values.measures import DELIVERED
from edmond_desk.values.messages import say
from edmond_desk.values.period import DAY, Period, RevenueMonth, local
from edmond_desk.values.progress import Progress, no_progress
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Problems, Refusal

FILE = "file"


class BroughtBill(Record, frozen=True):
    """`row` is where it was typed, and 0 for a month that comes from the file."""

    row: int
    period: Period
    usage: Usage


class WalkIn(Record, frozen=True):
    name: str
    schedule: str
    facts: dict[str, str]
    building: Building
    district_id: int | None
    bills: tuple[BroughtBill, ...]
    paths: tuple[Path, ...]
    language: str = ENGLISH


def _interval_file(desk: Desk, paths: tuple[Path, ...], progress: Progress) -> IntervalFile:
    brought = read_for_import(desk, paths, progress=progress)
    if isinstance(brought, ManyMeters):
        raise Refusal(f"That file holds {len(brought.meters):,} meters. Choose a download for one meter.")
    if not isinstance(brought, IntervalFile) or DELIVERED not in brought.channels:
        raise Refusal("That file has no usage in it. Choose a Green Button or CSV download.")
    return brought


def _months_in(file: IntervalFile) -> list[BroughtBill]:
    """The calendar months that have no gap, or else the file's last whole days."""
    first, last = local(file.span[0] - 1, file.zone).date() + DAY, local(file.span[1], file.zone).date()
    count = RevenueMonth.of(last).since(RevenueMonth.of(first))
    months = [Period.of_month(RevenueMonth.of(first).plus(step)) for step in range(count)]
    last_days = [Period(max(first, last - DAY * 31), last)] if first < last else []
    for periods in (months, last_days):
        if whole := [period for period in periods if not file.channels[DELIVERED].gaps(period.span(file.zone))]:
            return [BroughtBill(0, period, Usage()) for period in whole]
    raise Refusal("The file has no whole month or run of days without a gap. Enter the bills instead.")


def _check_reads(tariff: Tariff, bill: BroughtBill, inputs: BillInputs, sources: Sources, problems: Problems) -> None:
    """A bill needs its kWh, and cannot have more on-peak than in all."""
    gauge = gauge_for(tariff, inputs, sources)
    divided = gauge.terms.timed and all(f"{period}_kwh" in bill.usage.reads for period in gauge.terms.timed)
    try:
        gauge.value(f"{gauge.terms.remaining}_kwh" if divided else "kwh")
    except Refusal as refusal:
        problems.add(f"{bill.row}.{next(iter(refusal.fields), 'kwh')}" if bill.row else FILE, refusal.message)


def walk_in_subject(desk: Desk, walk_in: WalkIn, progress: Progress = no_progress) -> Subject:
    office, problems, file, bills = current_office(desk), Problems(), None, list(walk_in.bills)
    if walk_in.paths:
        with problems.at(FILE):
            file = _interval_file(desk, walk_in.paths, progress)
            bills = bills or _months_in(file)
    problems.refuse_if_any()
    tariff = office.tariffs.on(walk_in.schedule, office.today)
    facts, presumed = with_presumed(tariff, walk_in.facts)
    premise = Premise("", "", "", "", tax_district_id=walk_in.district_id, tax_exempt=walk_in.district_id is None)
    untaxed = BillInputs(bills[0].period, bills[0].period.default_month, tariff.id, facts=facts, rules=office.rules)
    taxed = office.taxed(untaxed, replace(premise, use=facts.get("use", "")), office.today)
    periods = [replace(taxed, period=bill.period, month=bill.period.default_month, usage=bill.usage) for bill in bills]
    sources = Sources(office.tariffs, {}, file.channels if file else {})
    for bill, inputs in zip(bills, periods, strict=True):
        _check_reads(tariff, bill, inputs, sources, problems)
    problems.refuse_if_any()
    study, set_aside = study_of(office, periods, sources)
    remarks = [*presumed, *set_aside, *(file.warnings[:2] if file else ())]
    if office.districts and walk_in.district_id is None:
        remarks.append(say("The franchise fee and tax are not included."))
    subject = Subject(
        office,
        walk_in.name or say("A walk-in customer"),
        study,
        Plan(tariff.id, "", facts),
        None,
        tuple(remarks),
        walk_in.language,
    )
    return subject.seen_as(walk_in.building, model_in_use(desk))
