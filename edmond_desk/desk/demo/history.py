"""One demo account's records: its meters and reads, then its bills and payments month by month."""

import dataclasses
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from itertools import pairwise
from random import Random

import msgspec

from edmond_desk.desk.bills.issue import records_for
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.demo import loads
from edmond_desk.desk.demo.cast import EXEMPT, Profile, Script
from edmond_desk.desk.money.payments import TakePayment, payment_entry
from edmond_desk.desk.pricing.next_bill import draft_bill, sources_for
from edmond_desk.desk.services.agreements import payout_entry
from edmond_desk.desk.services.meters import registers_of_service
from edmond_desk.ledger.issued import IssuedBill
from edmond_desk.ledger.postings import Book, balance
from edmond_desk.ledger.tender import Tender
from edmond_desk.tariff.hours import timed_spans
from edmond_desk.values.accounts import Account, Agreement, Assignment, Customer, Meter, Premise, Read
from edmond_desk.values.measures import GENERATED, measure
from edmond_desk.values.period import DAY, Period, RevenueMonth, add_months
from edmond_desk.values.utility import Cycle

WHO = "Demo"
DIALS = 5
_ROUTES, _STOPS = 4, 150


@dataclass
class Counters:
    meters: int = 0
    bills: int = 0
    stops: dict[bool, int] = field(default_factory=lambda: {False: 0, True: 0})


def _in_force_from(office: Office, *schedules: str) -> date:
    return max((office.tariffs.versions(name)[0].effective or date.min for name in schedules if name), default=date.min)


def _route(counters: Counters, unread: bool) -> tuple[int, int]:
    """Every fifth route is still to be keyed."""
    place = counters.stops[unread]
    counters.stops[unread] += 1
    width = 1 if unread else _ROUTES
    batch, within = divmod(place, width * _STOPS)
    return batch * (_ROUTES + 1) + (_ROUTES if unread else within % _ROUTES) + 1, (within // width + 1) * 10


def cycles() -> list[Cycle]:
    return [Cycle(cycle_of(route), _read_day(route)) for route in range(1, _ROUTES + 2)]


def cycle_of(route: int) -> str:
    return str((route - 1) % (_ROUTES + 1) + 1)


def _read_day(route: int) -> int:
    return 1 + 2 * int(cycle_of(route))


def new_file(
    office: Office,
    script: Script,
    profile: Profile,
    number: int,
    month: RevenueMonth,
    counters: Counters,
    random: Random,
) -> AccountFile:
    route, stop = _route(counters, profile.unread)
    waiting = date(month.year, month.month, _read_day(route))
    days = [add_months(waiting, -back) for back in range(profile.months + 1, -1, -1)]
    began = _in_force_from(office, profile.schedule, profile.generation)
    if began > days[-3]:  # The month asked for is before this schedule's time.
        profile = Profile(
            script.fallback, profile.name, profile.street, kwh=profile.kwh or 5000, multiplier=40, unread=profile.unread
        )
    elif not profile.before:
        days = [day for day in days if day >= began]
    switch = (
        max(days[-2 - min(profile.switched, len(days) - 2)], next(day for day in (*days, began) if day >= began))
        if profile.before
        else days[0]
    )
    first_month = str(Period(switch, add_months(switch, 1)).default_month)
    facts = {name: first_month if value == "first month" else value for name, value in profile.facts.items()}
    tariff = office.tariff(profile.schedule)
    term = tariff.term if tariff and tariff.term and (profile.before or not tariff.term.locks) else None
    assignments = [
        Assignment(
            number,
            switch,
            profile.schedule,
            profile.generation,
            facts,
            add_months(switch, term.months) if term else None,
        )
    ]
    if switch > days[0]:
        assignments.insert(0, Assignment(number, days[0], profile.before))
    premise = Premise(
        profile.street,
        script.city,
        script.state,
        random.choice(script.zips),
        profile.phases,
        profile.use,
        None if profile.district == EXEMPT else profile.district + 1,
        profile.district == EXEMPT,
        number,
    )
    # 555-0100 to 555-0199 are set aside for fiction, in every area code.
    phone = (
        profile.phone or f"{405 if number < 100 else 200 + (number // 100 + 377) % 790}-555-01{(number + 42) % 100:02}"
    )
    account = Account(
        f"{4093 + 7 * number:07}", number, number, days[0], str(route), stop, profile.note, cycle_of(route), id=number
    )
    file = AccountFile(account, Customer(profile.name, phone, id=number), premise, assignments, [])
    if profile.generation:
        file.agreements = [
            Agreement(number, f"PA-{days[0].year}-{number:03}", days[0], premise.address, profile.separate_statement)
        ]
    _add_meters(office, file, profile, counters)
    _add_usage(office, file, profile, days, random)
    return file


def _add_meters(office: Office, file: AccountFile, profile: Profile, counters: Counters) -> None:
    by_intervals = profile.load not in ("", "daily")
    wanted = {name: needed for each in file.assignments for name, needed in registers_of_service(office, each).items()}
    has = [
        name
        for name, needed in wanted.items()
        if needed or (name == "kvarh" and profile.kvarh_share) or (profile.generation and name != "kvarh")
    ]
    for production in (*[False] * (profile.meters if profile.schedule else 0), *[True] * bool(profile.generation)):
        counters.meters += 1
        registers = (
            () if by_intervals else tuple(name for name in has if (measure(name).channel == GENERATED) == production)
        )
        number = f"{'P' if production else 'E'}{581987 + 13 * counters.meters}"
        multiplier = Decimal(profile.multiplier)
        file.meters.append(
            Meter(
                file.premise.id,
                number,
                DIALS,
                multiplier,
                file.account.start,
                registers,
                production,
                by_intervals,
                id=counters.meters,
            )
        )


def _add_usage(office: Office, file: AccountFile, profile: Profile, days: list[date], random: Random) -> None:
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
        if profile.load == "daily":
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


def bill_history(
    office: Office, file: AccountFile, profile: Profile, month: RevenueMonth, counters: Counters, random: Random
) -> list[IssuedBill]:
    """Up to the month before `month`."""
    issued: list[IssuedBill] = []
    sources = sources_for(office, file)
    while (left := month.since(RevenueMonth.of(end := add_months(file.next_start, 1)))) > 0:
        if profile.moved and left <= profile.switched:
            place = file.premise
            file.customer = msgspec.structs.replace(
                file.customer, street="PO Box 417", city=place.city, state=place.state, zip=place.zip
            )
        draft, request = draft_bill(office, file, end, sources=sources), f"demo/{counters.bills + 1}"
        bills, entries = records_for(
            dataclasses.replace(office, today=end + DAY), file, draft, counters.bills + 1, request
        )
        counters.bills += len(bills)
        issued += bills
        file.headers += [bill.header for bill in bills]
        file.entries += entries
        file.carry = draft.state.carry
        then, owed = dataclasses.replace(office, today=end + DAY * random.randint(5, 17)), file.balance
        if owed > 0 and not (profile.owes and left == 1):
            check = str(random.randrange(1000, 9999))
            payment = TakePayment(
                f"{request}/payment", file.account.id, owed, Tender.CHECK, then.today, reference=check, imported=True
            )
            file.entries.append(payment_entry(then, payment))
        if min(owed, balance(file.entries, Book.PRODUCER)) < 0 and left > 2:
            file.entries.append(payout_entry(then, file, f"check {5000 + counters.bills}", f"{request}/payout"))
    return issued
