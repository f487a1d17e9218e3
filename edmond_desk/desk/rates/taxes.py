"""Tax districts, with dated franchise and tax rates."""

from dataclasses import dataclass
from decimal import Decimal

from edmond_desk.desk.core.forms import REASON, Field, Form, Reader, Section
from edmond_desk.desk.core.office import Office, load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.store import accounts, office, search
from edmond_desk.values import typed, words
from edmond_desk.values.accounts import Match
from edmond_desk.values.figures import ZERO, number
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.utility import TaxDistrict, TaxRate

_MOST_LISTED, _MOST_PERCENT = 200, 30
_LEAST_PERCENT = Decimal("0.2")


@dataclass(frozen=True)
class Taxes:
    """`untaxed` counts the accounts that are held because they name no district; `listed` are the first."""

    office: Office
    premises: dict[int, int]
    untaxed: int
    listed: list[Match]


def load_taxes(desk: Desk) -> Taxes:
    with desk.database.reading() as db:
        own, untaxed = load_office(desk, db), accounts.untaxed_ids(db)
        return Taxes(own, accounts.premises_by_district(db), len(untaxed), search.details(db, untaxed[:_MOST_LISTED]))


def tax_sections(taxes: Taxes, form: Form) -> list[Section]:
    districts = tuple((str(each.id), each.name) for each in taxes.office.districts.values())
    fields = [Field("district", "District", "choice", (("", "A new district"), *districts))] if districts else []
    chosen = form.get("district", "")
    fields.append(Field(f"name{chosen}", "Name", default=dict(districts).get(chosen, "")))
    fields += [
        Field(
            "effective",
            "In force from",
            "short",
            hint="A bill takes those of its last day. A date on record is replaced.",
        ),
        Field("franchise_percent", "Franchise, %", "number", hint="0 if there is none."),
        Field("tax_percent", "Tax, %", "number"),
    ]
    if taxes.untaxed:
        fields.append(
            Field("place_untaxed", f"Put the {words.count(taxes.untaxed, 'account')} with no district in it", "yes_no")
        )
    return [Section("Enter rates", (*fields, REASON))]


def _percent(text: str) -> Decimal:
    if (value := typed.parse_percent(text)) > _MOST_PERCENT:
        raise Refusal(f"{number(value)} % is not likely. Check the decimal point.")
    if 0 < value < _LEAST_PERCENT and "%" not in text:
        raise Refusal(
            f"That looks like a fraction: for {number(value * 100)} %, enter {number(value * 100)}. "
            f"If {number(value)} % is right, type it with its % sign."
        )
    return value


def _said(rate: TaxRate) -> str:
    return f"Franchise {number(rate.franchise_percent)} %, tax {number(rate.tax_percent)} %"


def save_tax_rate(desk: Desk, form: Form) -> str:
    """Returns a warning, if later rates on record take over from these."""
    with desk.writing("change tax rates") as db:
        own, reader = load_office(desk, db), Reader(form)
        district = next((each for each in own.districts.values() if str(each.id) == reader.given("district")), None)
        key = f"name{district.id}" if district else "name"
        name = district.name if district and key not in form else reader.text(key, "district's name", 60)
        if name.casefold() in (each.name.casefold() for each in own.districts.values() if each is not district):
            reader.add(key, "There is already a district of that name. Choose it from the list.")
        effective = reader.value("effective", typed.parse_date, own.today)
        franchise, tax = (reader.value(key, _percent, ZERO) for key in ("franchise_percent", "tax_percent"))
        reason = reader.reason()
        reader.refuse_if_any()
        district = district or office.add_tax_district(db, TaxDistrict(name))
        if name != district.name:
            office.rename_tax_district(db, district.id, name)
            desk.log(db, "Tax district renamed", reason, district.name, name)
        old = [each for each in own.tax_rates if each.district_id == district.id and each.effective <= effective]
        office.put_tax_rate(db, rate := TaxRate(district.id, effective, franchise, tax))
        desk.log(
            db, f"Tax district {name}, from {words.day(effective)}", reason, _said(old[-1]) if old else "", _said(rate)
        )
        if reader.ticked("place_untaxed"):
            for account_id in accounts.untaxed_ids(db):
                desk.log(db, "Tax district chosen", reason, after=name, account_id=account_id)
            accounts.place_untaxed(db, district.id)
    later = (each for each in own.tax_rates if each.district_id == district.id and each.effective > effective)
    if (following := next(later, None)) is None:
        return ""
    return (
        f"From {words.day(following.effective)}, {words.lower(_said(following))} still takes over. "
        "If that is wrong, enter that date with the right rates."
    )
