"""A test bill on a schedule that is not published yet."""

from datetime import date
from decimal import Decimal

from msgspec.structs import replace

from edmond_desk.desk.core.forms import Field, FieldKind, Form, Reader, Section
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.rates.sample_bills import SAMPLE_USE, steady_winter
from edmond_desk.desk.services import service_form
from edmond_desk.desk.services.assignments import fact_key
from edmond_desk.metering.usage import Usage
from edmond_desk.rating.availability import check_service
from edmond_desk.rating.base_scope import gauge_for
from edmond_desk.rating.bill import Bill
from edmond_desk.rating.calculator import price_bill
from edmond_desk.rating.inputs import BillInputs, Sources, State
from edmond_desk.tariff.library import Library
from edmond_desk.tariff.model import Tariff
from edmond_desk.tariff.references import measures_used, needs_daily_demand, quantities_of, registers_for
from edmond_desk.tariff.vocabulary import METER_SIZE, SEASON, UNITS, Group, TariffKind
from edmond_desk.values import typed, words
from edmond_desk.values.figures import ONE, ZERO
from edmond_desk.values.measures import REACTIVE, measure, spoken
from edmond_desk.values.period import Period, RevenueMonth
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.services import ELECTRIC

_TRIAL_KWH = Decimal(1000)
_WINTER = "winter"


def _service(office: Office, tariff: Tariff) -> tuple[Tariff | None, Tariff | None]:
    """An option that cannot stand alone is tried on a time-of-day schedule."""
    if tariff.kind == TariffKind.RETAIL:
        return tariff, None
    timed = (other for other in office.tariffs.all_newest() if other.kind == TariffKind.RETAIL and other.has_hours)
    return None if tariff.combines and tariff.combines.alone else next(timed, None), tariff


def _uses_the_months_own(tariff: Tariff, name: str) -> bool:
    averaged = [rule for rule in tariff.winter_averages if not rule.or_actual_if_less]
    entries = (entry for entry in (*tariff.quantity, *tariff.charge) if entry not in averaged)
    return not averaged or any(name in quantities_of(entry) for entry in entries)


def _figures(office: Office, tariff: Tariff) -> list[str]:
    if tariff.service != ELECTRIC:
        return [name for name in tariff.priced_on if _uses_the_months_own(tariff, name)]
    names = list(registers_for(*_service(office, tariff), {})) or ["kwh"]
    return [*names, "kw"] if needs_daily_demand(tariff) else names


def trial_sections(office: Office, tariff: Tariff | None) -> list[Section]:
    cells = [Field("month", "Month", FieldKind.MONTH, default=RevenueMonth.of(office.today).short)]
    for name in _figures(office, tariff) if tariff else ["kwh"]:
        # Reactive energy is often not metered, and a zero would mean that it is.
        usual = "" if measure(name).channel == REACTIVE else str(SAMPLE_USE.get(name, (0,))[0])
        cells.append(Field(name, words.capital(measure(name).label), FieldKind.NUMBER, default=usual))
    if tariff and tariff.winter_averages:
        label = f"Winter average, {measure(tariff.volume).unit}"
        cells.append(Field(_WINTER, label, FieldKind.NUMBER, default=str(SAMPLE_USE[tariff.volume][0])))
    for fact in tariff.fact if tariff else ():
        if fact.id in (METER_SIZE, UNITS):
            kind = FieldKind.CHOICE if fact.choices else FieldKind.NUMBER
            first = fact.default or next(iter(fact.choices), "")
            cells.append(Field(fact_key(fact.id), fact.label, kind, tuple(fact.choices.items()), default=first))
    facts = [
        service_form.fact_field(office, tariff, fact, office.today, None)
        for fact in (tariff.fact if tariff else ())
        if tariff and (fact.required or fact.required_when) and not fact.when and fact.id not in (METER_SIZE, UNITS)
    ]
    return [Section("Test bill", tuple(cells), 4), Section("", tuple(facts))]


def trial_bill(office: Office, tariff: Tariff, form: Form) -> Bill:
    reader, (schedule, option) = Reader(form), _service(office, tariff)
    month = reader.value("month", typed.parse_month, RevenueMonth.of(office.today))
    figures = {name: reader.optional(name, typed.parse_amount) for name in _figures(office, tariff)}
    average = reader.optional(_WINTER, typed.parse_amount) if tariff.winter_averages else None
    reader.refuse_if_any()
    reads, period = {name: value for name, value in figures.items() if value is not None}, Period.of_month(month)
    daily = (reads["kw"],) * period.days if needs_daily_demand(tariff) and "kw" in reads else ()
    library = office.tariffs.as_of(office.today).with_version(tariff)
    try:
        facts = check_service(library, schedule, option, service_form.given_facts(form))
    except Refusal as refusal:
        raise Refusal(refusal.message, fields={fact_key(name): why for name, why in refusal.fields.items()}) from None
    ids = (schedule.id if schedule else "", option.id if option else "")
    inputs = BillInputs(period, month, *ids, Usage(reads, daily), facts, rules=office.rules, service=tariff.service)
    if average is not None:
        inputs = replace(inputs, winter=steady_winter(library, inputs, average))
    return price_bill(inputs, State(), Sources(library, office.factors, estimate=True))[0]


def _unpriced_volume(tariff: Tariff) -> str:
    tests = [charge.when.get(SEASON) for charge in tariff.charge if charge.group == Group.VOLUME]
    if not tests or not all(tests):
        return ""
    gaps = (season for season in tariff.seasons if not any(test and season in test.one_of for test in tests))
    return next((f"{measure(tariff.volume).label} in {spoken(season)}" for season in gaps), "")


def unpriced_usage(tariff: Tariff) -> str:
    """A season or a period whose usage would go unbilled, on a schedule that charges for usage at all."""
    if tariff.volume:
        return _unpriced_volume(tariff)
    if tariff.kind != TariffKind.RETAIL or all(charge.group != Group.ENERGY for charge in tariff.charge):
        return ""
    any_price = dict.fromkeys(tariff.factors, ONE)
    factors = {RevenueMonth.of(date(2027, month, 1)): any_price for month in range(1, 13)}
    sources = Sources(Library([]).with_version(tariff), factors)
    for season, months in (tariff.seasons or {"": (7,)}).items():
        period = Period.of_month(RevenueMonth.of(date(2027, months[0], 1)))
        terms = gauge_for(tariff, BillInputs(period, period.default_month), sources).terms
        for name in (*terms.timed, terms.remaining):
            reads = dict.fromkeys((*measures_used(tariff), *(f"{timed}_kwh" for timed in terms.timed)), ZERO)
            reads |= {"kwh": _TRIAL_KWH, f"{name}_kwh": _TRIAL_KWH, "kw": Decimal(10)}
            try:
                bill, _ = price_bill(
                    BillInputs(period, period.default_month, tariff.id, usage=Usage(reads)), State(), sources
                )
            except Refusal:
                return ""  # It needs an account's own facts, so only a real bill can show.
            if all(line.group != Group.ENERGY for line in bill.lines):
                hours = f"{spoken(name)} " if terms.timed else ""
                return f"{hours}energy in {spoken(season)}" if season else f"{hours}energy"
    return ""
