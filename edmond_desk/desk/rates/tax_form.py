"""The form for a tax district's rates: its fields, and the command that they spell."""

from decimal import Decimal

from edmond_desk.desk.core.forms import REASON, Field, FieldKind, Form, Reader, Section
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.rates.taxes import SetTaxRate, TaxOverview, name_key
from edmond_desk.values import typed, words
from edmond_desk.values.figures import ZERO, number, plain
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.utility import TaxDistrict, TaxRate

_LEAST_PERCENT = Decimal("0.2")


def _chosen(office: Office, form: Form) -> TaxDistrict | None:
    return next((district for district in office.districts.values() if str(district.id) == form.get("district")), None)


def tax_form(rate: TaxRate) -> dict[str, str]:
    """To change a district's rates from these. The date is left for the supervisor to give."""

    def typed_as(percent: Decimal) -> str:
        return f"{plain(percent)}%" if 0 < percent < _LEAST_PERCENT else plain(percent)

    return {
        "district": str(rate.district_id),
        "franchise_percent": typed_as(rate.franchise_percent),
        "tax_percent": typed_as(rate.tax_percent),
    }


def tax_sections(overview: TaxOverview, form: Form) -> list[Section]:
    office, fields = overview.office, []
    if office.districts:
        districts = ((str(district.id), district.name) for district in office.districts.values())
        fields.append(Field("district", "District", FieldKind.CHOICE, (("", "New district"), *districts)))
    chosen = _chosen(office, form)
    fields += [
        Field(name_key(chosen.id if chosen else None), "Name", default=chosen.name if chosen else ""),
        Field("effective", "Effective date", FieldKind.DATE, hint="A bill uses the rates of its last service day."),
        Field("franchise_percent", "Franchise fee (%)", FieldKind.NUMBER, hint="Enter 0 if there is none."),
        Field("tax_percent", "Sales tax (%)", FieldKind.NUMBER, hint="Enter 0 if there is none."),
    ]
    if overview.unassigned:
        label = f"Assign the {words.count(overview.unassigned, 'account')} with no district to this one"
        fields.append(Field("place_untaxed", label, FieldKind.YES_NO))
    return [Section("Enter the rates", (*fields, REASON))]


def _percent(text: str) -> Decimal:
    value = typed.parse_percent(text)
    if 0 < value < _LEAST_PERCENT and "%" not in text:
        raise Refusal(
            f"That looks like a fraction. For {number(value * 100)}%, enter {number(value * 100)}. "
            f"If {number(value)}% is right, type it with the % sign."
        )
    return value


def read_tax_rate(form: Form, office: Office) -> SetTaxRate:
    reader, district = Reader(form), _chosen(office, form)
    key = name_key(district.id if district else None)
    command = SetTaxRate(
        district.id if district else None,
        district.name if district and key not in form else reader.text(key, "district's name", 60),
        reader.value("effective", typed.parse_date, office.today),
        reader.value("franchise_percent", _percent, ZERO),
        reader.value("tax_percent", _percent, ZERO),
        reader.reason(),
        reader.is_checked("place_untaxed"),
    )
    reader.refuse_if_any()
    return command
