"""The form for a tax district's rates: its fields, and the command that they spell."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal

from edmond_desk.desk.core.forms import REASON, YES, Field, FieldKind, Form, Reader, Section, yes_no
from edmond_desk.desk.rates.taxation.districts import SetTaxRate, TaxOverview, name_key, rate_key
from edmond_desk.values import typed, words
from edmond_desk.values.figures import ZERO, number, plain
from edmond_desk.values.office.taxes import Jurisdiction, TaxDistrict, TaxRate
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.services import ELECTRIC, label_of

_LEAST_PERCENT = Decimal("0.2")
_MOST_RATES = 12
_ITEMIZED, _FRANCHISE, _SOME = "itemized", "franchise", "some"


def _chosen(overview: TaxOverview, form: Form) -> TaxDistrict | None:
    return next(
        (district for district in overview.office.districts.values() if str(district.id) == form.get("district")), None
    )


def _typed_as(percent: Decimal) -> str:
    return f"{plain(percent)}%" if 0 < percent < _LEAST_PERCENT else plain(percent)


def _checked(prefix: str, keys: Iterable[str], chosen: Sequence[str]) -> dict[str, str]:
    return {f"{prefix}.{key}": yes_no(key in chosen) for key in keys}


def tax_form(overview: TaxOverview, rate: TaxRate) -> dict[str, str]:
    """To change a district's rates from these. The date is left for the supervisor to give."""
    form = {"district": str(rate.district_id), "franchise_percent": _typed_as(rate.franchise_percent)}
    form |= _checked(_FRANCHISE, overview.kinds, rate.franchise_kinds)
    form[_ITEMIZED] = yes_no(any(jurisdiction.name for jurisdiction in rate.jurisdictions))
    for place, jurisdiction in enumerate(rate.jurisdictions, 1):
        at = place if jurisdiction.name else 0
        form |= {rate_key(at, "name"): jurisdiction.name, rate_key(at, "percent"): _typed_as(jurisdiction.percent)}
        form[rate_key(at, "classes")] = _SOME if jurisdiction.classes else ""
        form |= _checked(rate_key(at, "kind"), overview.kinds, jurisdiction.kinds)
        form |= _checked(rate_key(at, "class"), overview.office.classes, jurisdiction.classes)
    return form


def _places(form: Form) -> list[int]:
    """Of the jurisdictions that have anything typed. A district's single rate is at 0."""
    if form.get(_ITEMIZED) != YES:
        return [0]
    places = range(1, _MOST_RATES + 1)
    return [at for at in places if any(form.get(rate_key(at, part), "").strip() for part in ("name", "percent"))]


def _kind_boxes(overview: TaxOverview, prefix: str, whose: str) -> Iterator[Section]:
    if overview.kinds != (ELECTRIC,):
        boxes = (
            Field(
                f"{prefix}.{kind}",
                f"{whose} on {words.lower(label_of(kind))}",
                FieldKind.YES_NO,
                default=yes_no(kind == ELECTRIC),
                caption=label_of(kind),
            )
            for kind in overview.kinds
        )
        yield Section("", (Field(prefix, f"{whose} applies to these services:", FieldKind.NOTE),))
        yield Section("", tuple(boxes), grid=5)


def _jurisdiction_sections(overview: TaxOverview, form: Form, at: int, is_new: bool) -> Iterator[Section]:
    name = rate_key(at, "name")
    if is_new:
        hint = "Such as the state, county or city. Each gets its own return."
        yield Section(f"Jurisdiction {at}", (Field(name, f"Jurisdiction {at} name", hint=hint),))
        return
    percent = Field(rate_key(at, "percent"), f"Jurisdiction {at} rate (%)", FieldKind.NUMBER)
    yield Section(f"Jurisdiction {at}", (Field(name, f"Jurisdiction {at} name"), percent))
    yield from _kind_boxes(overview, rate_key(at, "kind"), f"Jurisdiction {at} tax")
    choices = (("", "Every class"), (_SOME, "Only some classes"))
    yield Section("", (Field(rate_key(at, "classes"), f"Jurisdiction {at} taxes", FieldKind.CHOICE, choices),))
    if form.get(rate_key(at, "classes")) == _SOME:
        boxes = (
            Field(
                f"{rate_key(at, 'class')}.{key}", f"Jurisdiction {at} tax on {label}", FieldKind.YES_NO, caption=label
            )
            for key, label in overview.office.class_choices
        )
        yield Section("", tuple(boxes), grid=4)


def tax_sections(overview: TaxOverview, form: Form) -> list[Section]:
    office, fields = overview.office, []
    if office.districts:
        districts = ((str(district.id), district.name) for district in office.districts.values())
        fields.append(Field("district", "District", FieldKind.CHOICE, (("", "New district"), *districts)))
    chosen = _chosen(overview, form)
    fields += [
        Field(name_key(chosen.id if chosen else None), "Name", default=chosen.name if chosen else ""),
        Field("effective", "Effective date", FieldKind.DATE, hint="A bill uses the rates of its last service day."),
        Field("franchise_percent", "Franchise fee (%)", FieldKind.NUMBER, hint="Enter 0 if there is none."),
    ]
    sections = [Section("Enter the rates", tuple(fields)), *_kind_boxes(overview, _FRANCHISE, "Franchise fee")]
    itemized = Section("", (Field(_ITEMIZED, "Sales tax differs by jurisdiction or class", FieldKind.YES_NO),))
    if form.get(_ITEMIZED) == YES:
        last = max(_places(form), default=0)
        sections.append(itemized)
        for at in range(1, min(last + 1, _MOST_RATES) + 1):
            sections += _jurisdiction_sections(overview, form, at, is_new=at > last)
    else:
        percent = Field(rate_key(0, "percent"), "Sales tax (%)", FieldKind.NUMBER, hint="Enter 0 if there is none.")
        sections += [Section("", (percent,)), *_kind_boxes(overview, rate_key(0, "kind"), "Sales tax"), itemized]
    label = f"Assign the {words.count(overview.unassigned, 'account')} with no district to this one"
    assign = [Field("place_untaxed", label, FieldKind.YES_NO)] if overview.unassigned else []
    return [*sections, Section("", (*assign, REASON))]


def _percent(text: str) -> Decimal:
    value = typed.parse_percent(text)
    if 0 < value < _LEAST_PERCENT and "%" not in text:
        raise Refusal(
            f"That looks like a fraction. For {number(value * 100)}%, enter {number(value * 100)}. "
            f"If {number(value)}% is right, type it with the % sign."
        )
    return value


def _kinds(reader: Reader, overview: TaxOverview, prefix: str) -> tuple[str, ...]:
    """Where the form did not ask, it is electricity alone."""
    unasked = {ELECTRIC: YES}
    return tuple(kind for kind in overview.kinds if reader.form.get(f"{prefix}.{kind}", unasked.get(kind)) == YES)


def _jurisdiction(reader: Reader, overview: TaxOverview, at: int) -> Jurisdiction:
    name = reader.text(rate_key(at, "name"), "jurisdiction's name", 40) if at else ""
    classes: tuple[str, ...] = ()
    if reader.given(rate_key(at, "classes")) == _SOME:
        classes = tuple(key for key in overview.office.classes if reader.is_checked(f"{rate_key(at, 'class')}.{key}"))
        if not classes:
            reader.add(rate_key(at, "classes"), "Check the classes that it taxes, or choose Every class.")
    percent = reader.value(rate_key(at, "percent"), _percent, ZERO)
    return Jurisdiction(name, percent, _kinds(reader, overview, rate_key(at, "kind")), classes)


def read_tax_rate(form: Form, overview: TaxOverview) -> SetTaxRate:
    reader, district = Reader(form), _chosen(overview, form)
    key = name_key(district.id if district else None)
    command = SetTaxRate(
        district.id if district else None,
        district.name if district and key not in form else reader.text(key, "district's name", 60),
        reader.value("effective", typed.parse_date, overview.office.today),
        reader.value("franchise_percent", _percent, ZERO),
        {at: _jurisdiction(reader, overview, at) for at in _places(form)},
        reader.reason(),
        reader.is_checked("place_untaxed"),
        _kinds(reader, overview, _FRANCHISE),
    )
    if not command.jurisdictions:
        reader.add(rate_key(1, "name"), "Enter the first jurisdiction, or clear the box above and enter one rate.")
    reader.refuse_if_any()
    return command
