"""One demo account as it stands before its first bill: its service, its meters and all their usage."""

from datetime import date
from decimal import Decimal
from itertools import pairwise
from random import Random

from msgspec.structs import replace

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.demo import loads
from edmond_desk.desk.demo.languages import language_for
from edmond_desk.desk.demo.roster import EXEMPT, LoadShape, Profile, Script
from edmond_desk.desk.services.meters import registers_of_service
from edmond_desk.tariff.hours import timed_spans
from edmond_desk.values.accounts import Account, Agreement, Assignment, Customer, Meter, Premise, Read
from edmond_desk.values.measures import GENERATED, measure
from edmond_desk.values.period import Period, RevenueMonth, add_months
from edmond_desk.values.services import ELECTRIC, Service
from edmond_desk.values.utility import Cycle

WHO = "Demo"
DIALS = 5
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
        self._meters = 0
        self._stops_by_unread = {False: 0, True: 0}

    def new_file(self, profile: Profile, number: int, random: Random) -> AccountFile:
        office, (route, stop) = self._office, self._next_stop(profile.unread)
        waiting = date(self._month.year, self._month.month, _read_day(route))
        days = [add_months(waiting, -back) for back in range(profile.months + 1, -1, -1)]
        began = _in_force_from(office, profile)
        if began > days[-3]:  # The month asked for is before this schedule's time.
            plain = Profile(self._script.fallback, profile.name, profile.street, kwh=profile.kwh or 5000, multiplier=40)
            profile = replace(plain, unread=profile.unread)
        elif not profile.before:
            days = [day for day in days if day >= began]
        account = Account(
            f"{4093 + 7 * number:07}",
            number,
            number,
            days[0],
            str(route),
            stop,
            profile.note,
            _cycle_of(route),
            id=number,
        )
        customer = Customer(profile.name, profile.phone or _phone(number), language=language_for(number), id=number)
        premise = self._premise(profile, number, random)
        assignments = _assignments(office, profile, number, days, began)
        file = ServiceFile(Service(number, ELECTRIC), account, customer, premise, assignments, [])
        if profile.generation:
            contract = f"PA-{days[0].year}-{number:03}"
            file.agreements = [Agreement(number, contract, days[0], premise.address, profile.separate_statement)]
        self._add_meters(file, profile)
        _add_usage(office, file, profile, days, random)
        return AccountFile(account, customer, premise, [file])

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
            id=self._meters,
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
                shown = _dial_reads(
                    days, counts, random.randrange(10**DIALS) if ends_at is None else ends_at - sum(counts)
                )
            file.reads |= {
                (meter.id, name, day): Read(meter.id, name, day, value, over, who=WHO) for day, value, over in shown
            }


def _dial_reads(days: list[date], counts: list[int], opening: int) -> list[tuple[date, Decimal, bool]]:
    dial = opening % 10**DIALS
    shown = [(days[0], Decimal(dial), False)]
    for day, count in zip(days[1:], counts, strict=False):
        over, dial = divmod(dial + count, 10**DIALS)
        shown.append((day, Decimal(dial), bool(over)))
    return shown
