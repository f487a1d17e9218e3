"""Tax districts, with dated franchise and tax rates."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from itertools import combinations

from msgspec.structs import replace

from edmond_desk.desk.core.controls import concede
from edmond_desk.desk.core.office import Office, load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.store import accounts, search
from edmond_desk.store.backends.database import Db
from edmond_desk.store.treasury import funds, taxes
from edmond_desk.values import words
from edmond_desk.values.figures import number
from edmond_desk.values.matches import Match
from edmond_desk.values.office.concessions import Concession
from edmond_desk.values.office.taxes import Jurisdiction, TaxDistrict, TaxRate
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Problems
from edmond_desk.values.services import ELECTRIC, bill_order, label_of

_MOST_LISTED = 200
_MOST_PERCENT = 30


class TaxOverview(Record, frozen=True):
    """`unassigned` counts the accounts that name no district and are not exempt. `listed` are the first of them."""

    office: Office
    premises: dict[int, int]
    unassigned: int
    listed: list[Match]
    kinds: tuple[str, ...]
    """Of service, that the utility bills or offers."""


class SetTaxRate(Record, frozen=True):
    """With no `district_id`, it adds a district. Rates already on record for that date are replaced."""

    district_id: int | None
    name: str
    effective: date
    franchise_percent: Decimal
    jurisdictions: dict[int, Jurisdiction]
    """By their places on the form."""
    reason: str
    assign_accounts: bool = False
    """Puts every account that has no district in this one."""
    franchise_kinds: tuple[str, ...] = (ELECTRIC,)


class TaxRateSet(Record, frozen=True):
    rate: TaxRate
    accounts_assigned: int
    superseded_by: TaxRate | None
    """Later rates that were already on record, and still take over from these."""


def tax_overview(desk: Desk) -> TaxOverview:
    with desk.database.reading() as db:
        unassigned = accounts.untaxed_ids(db)
        listed = search.details(db, unassigned[:_MOST_LISTED])
        office = load_office(desk, db)
        offered = {tariff.service for name in office.offered if (tariff := office.tariff(name))}
        kinds = tuple(sorted({*offered, *funds.service_kinds(db)} or {ELECTRIC}, key=bill_order))
        return TaxOverview(office, accounts.premises_by_district(db), len(unassigned), listed, kinds)


def set_tax_rate(desk: Desk, command: SetTaxRate) -> TaxRateSet:
    with desk.writing("change tax rates") as db:
        return apply_tax_rate(desk, db, load_office(desk, db), command)


def apply_tax_rate(desk: Desk, db: Db, office: Office, command: SetTaxRate) -> TaxRateSet:
    command = _with_known_spellings(office, command)
    _check(office, command)
    name, reason = command.name, command.reason
    if command.district_id is None:
        district = taxes.add_district(db, TaxDistrict(name))
    else:
        district = office.districts[command.district_id]
    if name != district.name:
        taxes.rename_district(db, district.id, name)
        desk.log(db, "Tax district renamed", reason, district.name, name)
    on_record = [rate for rate in office.tax_rates if rate.district_id == district.id]
    earlier = [rates_text(office, rate) for rate in on_record if rate.effective <= command.effective]
    jurisdictions = tuple(command.jurisdictions.values())
    new = TaxRate(district.id, command.effective, command.franchise_percent, jurisdictions, command.franchise_kinds)
    taxes.put_rate(db, new)
    what = f"Tax district {name}, from {words.day(command.effective)}"
    concede(desk, db, Concession.PRICES, None, None, what, reason)
    desk.log(db, what, reason, earlier[-1] if earlier else "", rates_text(office, new))
    assigned = accounts.untaxed_ids(db) if command.assign_accounts else []
    if assigned:
        for account_id in assigned:
            desk.log(db, "Tax district assigned", reason, after=name, account_id=account_id)
        accounts.place_untaxed(db, district.id)
    return TaxRateSet(new, len(assigned), next((rate for rate in on_record if rate.effective > new.effective), None))


def _with_known_spellings(office: Office, command: SetTaxRate) -> SetTaxRate:
    """A jurisdiction is known by its name, and has one return however many districts it taxes in."""
    known = [tax for rate in office.tax_rates for tax in rate.jurisdictions] + list(command.jurisdictions.values())
    spelled = {tax.name.casefold(): tax.name for tax in reversed(known)}
    named = {at: replace(tax, name=spelled[tax.name.casefold()]) for at, tax in command.jurisdictions.items()}
    return replace(command, jurisdictions=named)


def _overlap(one: Jurisdiction, other: Jurisdiction) -> bool:
    same_class = not one.classes or not other.classes or not set(one.classes).isdisjoint(other.classes)
    return one.name == other.name and same_class and not set(one.kinds).isdisjoint(other.kinds)


def _check(office: Office, command: SetTaxRate) -> None:
    problems = Problems()
    if command.district_id is not None and command.district_id not in office.districts:
        problems.add("district", "Choose the district from the list.")
    others = (district for district in office.districts.values() if district.id != command.district_id)
    if any(district.name.casefold() == command.name.casefold() for district in others):
        problems.add(name_key(command.district_id), "Another district has that name. Choose it from the list.")
    levied = {"franchise_percent": (command.franchise_percent, command.franchise_kinds)}
    levied |= {rate_key(at, "percent"): (tax.percent, tax.kinds) for at, tax in command.jurisdictions.items()}
    for key, (percent, kinds) in levied.items():
        if not 0 <= percent <= _MOST_PERCENT:
            problems.add(key, f"A rate of {number(percent)}% looks wrong. Check the decimal point.")
        elif percent and not kinds:
            problems.add(key, "Check at least one service that this rate applies to, or enter 0.")
    for (_, one), (at, other) in combinations(command.jurisdictions.items(), 2):
        if _overlap(one, other):
            says = f"{one.name} is listed above for the same service and class. Give each of them only one rate."
            problems.add(rate_key(at, "name"), says)
    problems.refuse_if_any()


def rate_key(place: int, part: str) -> str:
    """Of a field of the jurisdiction at that place. A district's single rate is at 0."""
    return f"tax{place or ''}_{part}"


def name_key(district_id: int | None) -> str:
    """Each district's name has a field of its own, so that choosing another district shows that one's name."""
    return f"name{district_id or ''}"


def applies_to(office: Office, kinds: Sequence[str], classes: Sequence[str] = ()) -> str:
    """Such as "electric and water (Commercial, Industrial)"."""
    services = words.series([words.lower(label_of(kind)) for kind in kinds]) if kinds else "nothing"
    return f"{services} ({', '.join(map(office.class_name, classes))})" if classes else services


def rates_text(office: Office, rate: TaxRate) -> str:
    def levy(name: str, percent: Decimal, kinds: tuple[str, ...], classes: tuple[str, ...] = ()) -> str:
        usual = not percent or (kinds == (ELECTRIC,) and not classes)
        return f"{name} {number(percent)}%" + ("" if usual else f" on {applies_to(office, kinds, classes)}")

    each_tax = (levy(tax.name or "tax", tax.percent, tax.kinds, tax.classes) for tax in rate.jurisdictions)
    return ", ".join((levy("Franchise", rate.franchise_percent, rate.franchise_kinds), *each_tax))
