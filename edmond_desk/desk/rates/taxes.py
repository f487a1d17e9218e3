"""Tax districts, with dated franchise and tax rates."""

from datetime import date
from decimal import Decimal

from edmond_desk.desk.core.office import Office, load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.store import accounts, office_records, search
from edmond_desk.store.backends.database import Db
from edmond_desk.values import words
from edmond_desk.values.figures import number
from edmond_desk.values.matches import Match
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Problems
from edmond_desk.values.utility import TaxDistrict, TaxRate

_MOST_LISTED = 200
_MOST_PERCENT = 30


class TaxOverview(Record, frozen=True):
    """`unassigned` counts the accounts that name no district and are not exempt. `listed` are the first of them."""

    office: Office
    premises: dict[int, int]
    unassigned: int
    listed: list[Match]


class SetTaxRate(Record, frozen=True):
    """With no `district_id`, it adds a district. Rates already on record for that date are replaced."""

    district_id: int | None
    name: str
    effective: date
    franchise_percent: Decimal
    tax_percent: Decimal
    reason: str
    assign_accounts: bool = False
    """Puts every account that has no district in this one."""


class TaxRateSet(Record, frozen=True):
    rate: TaxRate
    accounts_assigned: int
    superseded_by: TaxRate | None
    """Later rates that were already on record, and still take over from these."""


def tax_overview(desk: Desk) -> TaxOverview:
    with desk.database.reading() as db:
        unassigned = accounts.untaxed_ids(db)
        listed = search.details(db, unassigned[:_MOST_LISTED])
        return TaxOverview(load_office(desk, db), accounts.premises_by_district(db), len(unassigned), listed)


def set_tax_rate(desk: Desk, command: SetTaxRate) -> TaxRateSet:
    with desk.writing("change tax rates") as db:
        return apply_tax_rate(desk, db, load_office(desk, db), command)


def apply_tax_rate(desk: Desk, db: Db, office: Office, command: SetTaxRate) -> TaxRateSet:
    _check(office, command)
    name, reason = command.name, command.reason
    if command.district_id is None:
        district = office_records.add_tax_district(db, TaxDistrict(name))
    else:
        district = office.districts[command.district_id]
    if name != district.name:
        office_records.rename_tax_district(db, district.id, name)
        desk.log(db, "Tax district renamed", reason, district.name, name)
    on_record = [rate for rate in office.tax_rates if rate.district_id == district.id]
    earlier = [rates_text(rate) for rate in on_record if rate.effective <= command.effective]
    new = TaxRate(district.id, command.effective, command.franchise_percent, command.tax_percent)
    office_records.put_tax_rate(db, new)
    what = f"Tax district {name}, from {words.day(command.effective)}"
    desk.log(db, what, reason, earlier[-1] if earlier else "", rates_text(new))
    assigned = accounts.untaxed_ids(db) if command.assign_accounts else []
    if assigned:
        for account_id in assigned:
            desk.log(db, "Tax district assigned", reason, after=name, account_id=account_id)
        accounts.place_untaxed(db, district.id)
    return TaxRateSet(new, len(assigned), next((rate for rate in on_record if rate.effective > new.effective), None))


def _check(office: Office, command: SetTaxRate) -> None:
    problems = Problems()
    if command.district_id is not None and command.district_id not in office.districts:
        problems.add("district", "Choose the district from the list.")
    others = (district for district in office.districts.values() if district.id != command.district_id)
    if any(district.name.casefold() == command.name.casefold() for district in others):
        problems.add(name_key(command.district_id), "Another district has that name. Choose it from the list.")
    for key, percent in (("franchise_percent", command.franchise_percent), ("tax_percent", command.tax_percent)):
        if not 0 <= percent <= _MOST_PERCENT:
            problems.add(key, f"A rate of {number(percent)}% looks wrong. Check the decimal point.")
    problems.refuse_if_any()


def name_key(district_id: int | None) -> str:
    """Each district's name has a field of its own, so that choosing another district shows that one's name."""
    return f"name{district_id or ''}"


def rates_text(rate: TaxRate) -> str:
    return f"Franchise {number(rate.franchise_percent)}%, tax {number(rate.tax_percent)}%"
