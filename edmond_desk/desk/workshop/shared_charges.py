"""Turns a recurring charge that many accounts share into a schedule, so that one price change reaches them all."""

from collections import Counter, defaultdict
from datetime import date
from decimal import Decimal

from msgspec.structs import replace

from edmond_desk.desk.core import requests
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.loader import files_of
from edmond_desk.desk.core.office import Office, load_office
from edmond_desk.desk.core.requests import Request
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.pricing.next_bill import inputs_for
from edmond_desk.desk.rates.schedules import PublishSchedule, apply_schedule
from edmond_desk.desk.rates.sheet_versions import sheet_versions
from edmond_desk.desk.services.service_form import offered_kinds
from edmond_desk.desk.services.starts import key_for
from edmond_desk.metering.usage import Usage
from edmond_desk.rating.inputs import BillInputs
from edmond_desk.readers.rate_sheet import RateSheet
from edmond_desk.store import accounts, office_records
from edmond_desk.store.backends.database import Db
from edmond_desk.store.treasury import taxes
from edmond_desk.tariff.sheet.rows import Per, PriceRow, SheetSchedule
from edmond_desk.tariff.vocabulary import UNITS
from edmond_desk.values import words
from edmond_desk.values.accounts import Assignment, RecurringCharge
from edmond_desk.values.figures import money, plain
from edmond_desk.values.period import Period, add_months
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.services import ELECTRIC, WATER, Service, kind_of, label_of

_MOST_NAMED = 5


class SharedCharge(Record, frozen=True):
    """All the recurring charges with no end that have this label, in any letter case, price and tax."""

    label: str
    amount: Decimal
    taxable: bool
    accounts: int


class MakeSchedule(Request, frozen=True):
    charge: SharedCharge
    code: str
    kind: str
    reason: str


class ScheduleMade(Record, frozen=True):
    code: str
    moved: int
    left: tuple[str, ...]
    """The numbers of the accounts that keep the recurring charge."""

    @property
    def summary(self) -> str:
        says = f"{self.code} now bills {words.count(self.moved, 'account')}."
        if not self.left:
            return says
        more = [f"{len(self.left) - _MOST_NAMED:,} more"] if self.left[_MOST_NAMED:] else []
        return (
            f"{says} The charge stays as it was on {words.series([*self.left[:_MOST_NAMED], *more])}, where a service "
            "is stopped or not set up, or the charges have different dates. Move those with Add Service."
        )


def _groups(db: Db) -> dict[tuple[str, Decimal, bool], list[RecurringCharge]]:
    groups = defaultdict(list)
    for charge in accounts.lasting_charges(db):
        groups[charge.label.casefold(), charge.amount, charge.taxable].append(charge)
    return groups


def shared_charges(desk: Desk) -> list[SharedCharge]:
    """The commonest first."""
    with desk.database.reading() as db:
        groups = _groups(db).values()
    found = (
        SharedCharge(group[0].label, group[0].amount, group[0].taxable, len({charge.account_id for charge in group}))
        for group in groups
    )
    return sorted(found, key=lambda shared: -shared.accounts)


def make_schedule(desk: Desk, command: MakeSchedule) -> ScheduleMade:
    """Each account's charge ends, and its new service starts, on the first day that is not yet billed."""
    shared = command.charge
    if command.kind in (ELECTRIC, WATER):
        raise Refusal("That kind of service is metered. Name another, such as security light.", "kind")
    with desk.writing("turn recurring charges into a schedule") as db:
        if done := requests.repeated(db, command, ScheduleMade):
            return done
        office, by_account = load_office(desk, db), defaultdict(list)
        for charge in _groups(db).get((shared.label.casefold(), shared.amount, shared.taxable), ()):
            by_account[charge.account_id].append(charge)
        if not by_account or len(by_account) != shared.accounts:
            raise Refusal("The accounts with this charge have changed. Choose it from the list again.")
        if shared.taxable and command.kind not in {*offered_kinds(office), *accounts.kinds_of_service(db)}:
            hosts = Counter(kind_of(charge.service) for charges in by_account.values() for charge in charges)
            office = _tax_like(desk, db, office, hosts.most_common(1)[0][0], command)
        moves, left = [], []
        for file in files_of(db, list(by_account)):
            charges = by_account[file.account.id]
            if day := _first_day(file, charges):
                moves.append(_plan(office, file, charges, day, command.kind))
            else:
                left.append(file.account.number)
        if not moves:
            raise Refusal("None of these accounts can be moved yet. Check that each has a service that is running.")
        schedule = _publish(desk, db, office, command, min(move.day for move in moves))
        for move in moves:
            _apply(desk, db, move, schedule, command)
        return requests.remember(db, command, ScheduleMade(command.code, len(moves), tuple(left)))


def _tax_like(desk: Desk, db: Db, office: Office, host: str, command: MakeSchedule) -> Office:
    """A new kind of service takes the taxes of the one that the charge was billed with."""

    def widened(kinds: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(dict.fromkeys((*kinds, command.kind))) if host in kinds else kinds

    rates = []
    for rate in office.tax_rates:
        jurisdictions = tuple(replace(one, kinds=widened(one.kinds)) for one in rate.jurisdictions)
        rates.append(new := replace(rate, jurisdictions=jurisdictions, franchise_kinds=widened(rate.franchise_kinds)))
        taxes.put_rate(db, new)
    if rates:
        what = f"{label_of(command.kind)} service is taxed like {words.lower(label_of(host))} service"
        desk.log(db, what, command.reason)
    return replace(office, tax_rates=tuple(rates))


class _Move(Record, frozen=True):
    service: Service
    day: date
    charges: list[RecurringCharge]


def _first_day(file: AccountFile, charges: list[RecurringCharge]) -> date | None:
    """None where a service of its own would not cover just the days that the charges would have."""
    hosts = [file.service(charge.service) for charge in charges]
    days = {max(charge.start, host.next_start) for charge, host in zip(charges, hosts, strict=True)}
    if len(days) > 1 or any(host.end or not host.assignment.schedule for host in hosts):
        return None
    return day if (day := days.pop()) >= file.next_start else None


def _plan(office: Office, file: AccountFile, charges: list[RecurringCharge], day: date, kind: str) -> _Move:
    host, key = file.service(charges[0].service), key_for(file, kind)
    revenue_class = office.class_of(host.assignment.schedule, file.premise, host.service.revenue_class)
    _refuse_other_tax(office, host, charges[0], day, key)
    start = day if day > file.account.start else None
    return _Move(Service(file.account.id, key, start, revenue_class=revenue_class), day, charges)


def _levies(inputs: BillInputs) -> list[str]:
    percents = {"franchise": inputs.franchise_percent, "tax": inputs.tax_percent}
    percents |= {f"{tax.jurisdiction} tax": tax.percent for tax in inputs.taxes}
    return [f"{plain(percent)}% {name}" for name, percent in percents.items() if percent]


def _refuse_other_tax(office: Office, host: ServiceFile, charge: RecurringCharge, day: date, key: str) -> None:
    period = Period(day, add_months(day, 1))
    try:
        inputs = inputs_for(office, host, period, period.default_month, Usage())
        own = office.taxed(replace(inputs, service=key), host.premise)
    except Refusal as refusal:
        raise Refusal(f"Account {host.account.number}: {refusal.message}") from None
    if (was := _levies(inputs) if charge.taxable else []) != (now := _levies(own)):
        kind = words.lower(label_of(kind_of(key)))
        raise Refusal(
            f"On account {host.account.number} the charge has {words.series(was) or 'no tax'}, but {kind} service "
            f"would have {words.series(now) or 'no tax'}. Under Tax Districts, make the two agree first."
        )


def _publish(desk: Desk, db: Db, office: Office, command: MakeSchedule, effective: date) -> str:
    label, row = command.charge.label, PriceRow(command.charge.label, Per.UNIT, command.charge.amount)
    rows = SheetSchedule("", command.code, command.kind, effective, (row,), name=label, authority=command.reason)
    if any(tariff.code.casefold() == command.code.casefold() for tariff in office.tariffs.all_newest()):
        raise Refusal(f"There is already a schedule {command.code}. Enter another code.", "code")
    (version,) = sheet_versions(office.tariffs, office.utility.name, RateSheet((rows,)), label)
    apply_schedule(desk, db, office, PublishSchedule(version.text, command.reason))
    office_records.set_offered(db, {*office.offered, version.tariff.id})
    return version.tariff.id


def _apply(desk: Desk, db: Db, move: _Move, schedule: str, command: MakeSchedule) -> None:
    service, facts = move.service, {UNITS: str(len(move.charges))}
    accounts.add_services(db, [service])
    accounts.put_assignment(db, Assignment(service.account_id, move.day, schedule, facts=facts, service=service.key))
    for charge in move.charges:
        accounts.save(db, replace(charge, end=move.day))
    before = f"Recurring charge: {command.charge.label}, {money(command.charge.amount)} a month"
    what = f"{service.label} service started on {words.day(move.day)}"
    desk.log(db, what, command.reason, before, f"Schedule: {command.code}", service.account_id)
