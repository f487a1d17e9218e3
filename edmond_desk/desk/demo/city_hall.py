"""The demo's settings, schedules, fees, taxes and factors."""

from datetime import date
from decimal import Decimal
from random import Random

from edmond_desk.desk.admin.settings import store_new_utility
from edmond_desk.desk.core import shipped
from edmond_desk.desk.demo.accounts import cycles
from edmond_desk.desk.demo.languages import translate_terms
from edmond_desk.desk.demo.roster import FULL_HISTORY, Script
from edmond_desk.desk.demo.town import TownScript, sample_rates
from edmond_desk.desk.demo.treasury import add_journal_codes
from edmond_desk.store import office_records
from edmond_desk.store.backends.database import Db
from edmond_desk.store.treasury import classes, taxes
from edmond_desk.tariff.loader import load_tariff
from edmond_desk.values.office.taxes import Jurisdiction, TaxDistrict, TaxRate
from edmond_desk.values.office.utility import FactorValue, TariffText, Utility
from edmond_desk.values.period import RevenueMonth


def store_office(db: Db, script: Script, town: TownScript | None, month: RevenueMonth, random: Random) -> None:
    """With no `town`, it sells only electricity."""
    name, message = (town.name, town.message) if town else (script.name, script.message)
    logo_id = office_records.add_logo(db, shipped.resource("demo-logo.png").read_bytes())
    utility = Utility(name, script.address, script.phone, logo_id, True, late_percent=Decimal("1.5"), message=message)
    store_new_utility(db, utility, script.offered)
    for cycle in cycles():
        office_records.put_cycle(db, cycle)
    for fee in script.fees:
        office_records.save_fee(db, fee)
    add_journal_codes(db)
    translate_terms(db, script.message, town.spanish if town else {})
    for place, district in enumerate(script.districts):
        district_id = taxes.add_district(db, TaxDistrict(district.name)).id
        levied = town.taxes[place] if town else (Jurisdiction("", district.tax),)
        taxes.put_rate(db, TaxRate(district_id, date(month.year - 3, 1, 1), district.franchise, levied))
    factors = [
        FactorValue(key, month.plus(-back), (least + (most - least) * random.randrange(101) / 100).quantize(least))
        for back in range(FULL_HISTORY + 1)
        for key, (least, most) in script.factors.items()
    ]
    office_records.add_factors(db, factors)
    if town:
        _add_town_rates(db, town)


def _add_town_rates(db: Db, town: TownScript) -> None:
    texts = [TariffText(load_tariff(text).id, None, text) for text in sample_rates()]
    office_records.add_tariffs(db, texts)
    office_records.set_offered(db, office_records.offered(db) | {text.schedule for text in texts})
    classes.set_of_schedules(db, town.classes)
    for fee in town.fees:
        office_records.save_fee(db, fee)
