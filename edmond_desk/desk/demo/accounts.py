"""One demo account as it stands before its first bill: its services, its meters and all their usage."""

from datetime import date
from decimal import Decimal
from itertools import pairwise
from random import Random

from msgspec.structs import replace

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.demo import loads
from edmond_desk.desk.demo.roster import EXEMPT, Hookup, LoadShape, Profile, Script
from edmond_desk.desk.services.meters import registers_of_service
from edmond_desk.ledger.issued import OldBill
from edmond_desk.metering.usage import Usage
from edmond_desk.rating.inputs import BillInputs
from edmond_desk.tariff.hours import timed_spans
from edmond_desk.values.accounts import Account, Agreement, Assignment, Customer, Meter, Premise, Read
from edmond_desk.values.measures import GENERATED, measure
from edmond_desk.values.office.contacts import Person
from edmond_desk.values.office.utility import Cycle
from edmond_desk.values.period import DAY, Period, RevenueMonth, add_months
from edmond_desk.values.services import ELECTRIC, Service, next_key

WHO = "Demo"
DIALS, _WATER_DIALS = 5, 7
_ROUTES, _STOPS = 4, 150


def cycles() -> list[Cycle]:
    return [Cycle(_cycle_of(route), _read_day(route)) for route in range(1, _ROUTES + 2)]


def _cycle_of(route: int) -> str:
    return str((route - 1) % (_ROUTES + 1) + 1)


def _read_day(route: int) -> int:
    return 1 + 2 * int(_cycle_of(route))


class AccountMaker:
    """Hands out routes and meter numbers in turn. `month` is the one whose reads are waiting."""

    def __init__(self, office: Office, script: Script, month: RevenueMonth) -> None:
        self._office, self._script, self._month = office, script, month
        self._meters = self._water_meters = 0
        self._stops_by_unread = {False: 0, True: 0}

    def new_file(self, profile: Profile, number: int, random: Random) -> AccountFile:
        office, (route, stop) = self._office, self._next_stop(profile.unread)
        waiting = date(self._month.year, self._month.month, _read_day(route))
        days = [add_months(waiting, -back) for back in range(profile.old_months + profile.months + 1, -1, -1)]
        began = _in_force_from(office, profile)
        if began > days[-3]:  # The month asked for is before this schedule's time.
            plain = Profile(self._script.fallback, profile.name, profile.street, kwh=profile.kwh or 5000, multiplier=40)
            profile = replace(plain, unread=profile.unread, old_months=profile.old_months, hookups=profile.hookups)
        elif not profile.before:
            days = [day for day in days if day >= began]
        old_months = max(len(days) - profile.months - 2, 0)
        account = Account(
            f"{4093 + 7 * number:07}",
            number,
            number,
            days[0] - DAY * random.randrange(20 * 365) if old_months and profile.is_home else days[0],
            str(route),
            stop,
            profile.note,
            _cycle_of(route),
            billed_from=days[old_months] if old_months else None,
            id=number,
        )
        customer = Customer(profile.name, profile.phone or _phone(number), id=number)
        customer = replace(customer, email=profile.email, language=profile.language)
        if profile.spouse:
            customer = replace(customer, people=(Person(profile.spouse, "spouse"),))
        file = AccountFile(account, customer, self._premise(profile, number, random), [])
        if profile.schedule or profile.generation:
            self._add_electric(file, profile, days, began, random)
        for hookup in profile.hookups:
            self._add_hookup(file, hookup, days[:-1] if profile.unread else days, random)
        for service in file.services if old_months else ():
            _leave_to_old_system(office, service, days[: old_months + 1])
        return file

    def _add_electric(self, to: AccountFile, profile: Profile, days: list[date], began: date, random: Random) -> None:
        number = to.account.id
        assignments = _assignments(self._office, profile, number, days, began)
        file = ServiceFile(Service(number, ELECTRIC), to.account, to.customer, to.premise, assignments, [])
        if profile.generation:
            contract = f"PA-{days[0].year}-{number:03}"
            file.agreements = [Agreement(number, contract, days[0], to.premise.address, profile.separate_statement)]
        self._add_meters(file, profile)
        _add_usage(self._office, file, profile, days, random)
        to.services.append(file)

    def _add_hookup(self, to: AccountFile, hookup: Hookup, days: list[date], random: Random) -> None:
        tariff, number = self._office.tariffs.newest(hookup.schedule), to.account.id
        key = next_key(tariff.service, [service.key for service in to.services])
        terms = Assignment(number, days[0], hookup.schedule, facts=hookup.facts, service=key)
        to.services.append(file := ServiceFile(Service(number, key), to.account, to.customer, to.premise, [terms], []))
        if not (hookup.indoors or hookup.outdoors):
            return
        self._water_meters += 1
        name, meter_id = f"W{240113 + 11 * self._water_meters}", self._meters + self._water_meters
        meter = Meter(number, name, _WATER_DIALS, Decimal(1), days[0], (tariff.volume,), id=meter_id, service=key)
        counts = [loads.month_gallons(hookup, Period(start, end), random) for start, end in pairwise(days)]
        counts[-1] += hookup.leak
        file.meters.append(meter)
        _add_reads(
            file, meter, tariff.volume, _dial_reads(meter, days, counts, random.randrange(100_000, 300_000) * 10)
        )

    def _next_stop(self, unread: bool) -> tuple[int, int]:
        """With its route. Every fifth route is still to be keyed."""
        place = self._stops_by_unread[unread]
        self._stops_by_unread[unread] += 1
        width = 1 if unread else _ROUTES
        batch, within = divmod(place, width * _STOPS)
        return batch * (_ROUTES + 1) + (_ROUTES if unread else within % _ROUTES) + 1, (within // width + 1) * 10

    def _premise(self, profile: Profile, number: int, random: Random) -> Premise:
        script, exempt = self._script, profile.district == EXEMPT
        zip_code, district_id = random.choice(script.zips), 1 if exempt else profile.district + 1
        return Premise(
            profile.street,
            script.city,
            script.state,
            zip_code,
            profile.phases,
            profile.use,
            district_id,
            exempt,
            number,
        )

    def _add_meters(self, file: ServiceFile, profile: Profile) -> None:
        wanted: dict[str, bool] = {}
        for assignment in file.assignments:
            wanted |= registers_of_service(self._office, assignment)
        fitted = [
            name
            for name, needed in wanted.items()
            if needed or (profile.kvarh_share if name == "kvarh" else profile.generation)
        ]
        for _ in range(profile.meters if profile.schedule else 0):
            self._add_meter(file, profile, fitted, production=False)
        if profile.generation:
            self._add_meter(file, profile, fitted, production=True)

    def _add_meter(self, file: ServiceFile, profile: Profile, fitted: list[str], production: bool) -> None:
        self._meters += 1
        registers = tuple(name for name in fitted if (measure(name).channel == GENERATED) == production)
        meter = Meter(
            file.premise.id,
            f"{'P' if production else 'E'}{581987 + 13 * self._meters}",
            DIALS,
            Decimal(profile.multiplier),
            file.account.start,
            () if profile.has_intervals else registers,
            production,
            profile.has_intervals,
            id=self._meters + self._water_meters,
        )
        file.meters.append(meter)


def _in_force_from(office: Office, profile: Profile) -> date:
    names = filter(None, (profile.schedule, profile.generation))
    return max((office.tariffs.versions(name)[0].effective or date.min for name in names), default=date.min)


def _phone(number: int) -> str:
    """555-0100 to 555-0199 are set aside for fiction, in every area code."""
    area = 405 if number < 100 else 200 + (number // 100 + 377) % 790
    return f"{area}-555-01{(number + 42) % 100:02}"


def _assignments(office: Office, profile: Profile, number: int, days: list[date], began: date) -> list[Assignment]:
    start = days[0]
    if profile.before:
        earliest = next(day for day in (*days, began) if day >= began)
        start = max(days[-2 - min(profile.switched, len(days) - 2)], earliest)
    first_month = str(Period(start, add_months(start, 1)).default_month)
    facts = {name: first_month if value == "first month" else value for name, value in profile.facts.items()}
    tariff, term_ends = office.tariff(profile.schedule), None
    if tariff and tariff.term and (profile.before or not tariff.term.locks):
        term_ends = add_months(start, tariff.term.months)
    present = Assignment(number, start, profile.schedule, profile.generation, facts, term_ends)
    return [Assignment(number, days[0], profile.before), present] if start > days[0] else [present]


def _add_usage(office: Office, file: ServiceFile, profile: Profile, days: list[date], random: Random) -> None:
    periods = [Period(start, end) for start, end in pairwise(days[:-1] if profile.unread else days)]
    if file.meters[0].records_intervals:
        file.intervals = loads.interval_load(profile, Period(days[0], days[-1]).span(office.rules.zone), random)
        file.interval_serial = 1
        return
    tariff = office.tariff(profile.schedule)
    uses = []
    for period in periods:
        timed = (
            timed_spans(tariff, period, tariff.season(period.default_month.month), office.rules.zone, ())
            if tariff
            else {}
        )
        uses.append(loads.month_usage(profile, period, any(timed.values()), random))
        if profile.load is LoadShape.DAILY:
            maxima = loads.daily_maxima(profile, period, random)
            file.daily_kw |= dict(zip(period.dates(), maxima, strict=True))
            uses[-1]["kwh"] = float(sum(maxima)) * 15
    for meter in file.meters:
        per_count = profile.multiplier * (1 if meter.production else profile.meters)
        for name in meter.registers:
            if measure(name).is_demand:
                shown = [
                    (period.end, Decimal(round(use[name] / per_count * 100)).scaleb(-2), False)
                    for period, use in zip(periods, uses, strict=True)
                ]
            else:
                counts = [round(use[name] / per_count) for use in uses]
                ends_at = profile.last_read if name == "kwh" else None
                opening = random.randrange(10**DIALS) if ends_at is None else ends_at - sum(counts)
                shown = _dial_reads(meter, days, counts, opening)
            _add_reads(file, meter, name, shown)


def _add_reads(file: ServiceFile, meter: Meter, name: str, shown: list[tuple[date, Decimal, bool]]) -> None:
    file.reads |= {(meter.id, name, day): Read(meter.id, name, day, value, over, who=WHO) for day, value, over in shown}


def _leave_to_old_system(office: Office, file: ServiceFile, days: list[date]) -> None:
    """The periods between those days become usage history, as an import of it would leave them."""
    if not file.meters:
        return
    (meter,), terms = file.meters, file.assignments[0]
    facts = terms.facts | file.premise_facts
    for start, end in pairwise(days):
        used = {}
        for name in meter.registers:
            count = file.reads[meter.id, name, end].value
            if not measure(name).is_demand:
                count = (count - file.reads[meter.id, name, start].value + 10**meter.dials) % 10**meter.dials
            used[name] = count * meter.multiplier
        period = Period(start, end)
        month = office.revenue_month(file.account, period)
        inputs = BillInputs(period, month, terms.schedule, "", Usage(used), facts, rules=office.rules, service=file.key)
        file.old_bills.append(OldBill(inputs, None, False))
    file.reads = {key: read for key, read in file.reads.items() if read.day >= days[-1]}


def _dial_reads(meter: Meter, days: list[date], counts: list[int], opening: int) -> list[tuple[date, Decimal, bool]]:
    dial = opening % 10**meter.dials
    shown = [(days[0], Decimal(dial), False)]
    for day, count in zip(days[1:], counts, strict=False):
        over, dial = divmod(dial + count, 10**meter.dials)
        shown.append((day, Decimal(dial), bool(over)))
    return shown
