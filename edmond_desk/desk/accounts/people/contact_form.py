"""The fields for how a customer is reached and billed, and for the other people on the account."""

from functools import cache

from msgspec.structs import replace

from edmond_desk.desk.core.forms import Field, FieldKind, Form, Reader
from edmond_desk.desk.core.languages import language_names
from edmond_desk.values.accounts import Customer
from edmond_desk.values.language import ENGLISH
from edmond_desk.values.office.contacts import Delivery, Person, Phone, PhoneKind, last_four, parse_email

_MOST = 6
"""Of further phones, and of other people."""
ID = Field("id_last_four", "ID", FieldKind.LAST_FOUR, hint="Only its last four characters are kept.")


def delivery_form(customer: Customer) -> dict[str, str]:
    return {"email": customer.email, "delivery": customer.delivery, "language": customer.language}


def contact_form(customer: Customer) -> dict[str, str]:
    form = delivery_form(customer) | {ID.key: customer.id_last_four}
    for place, phone in enumerate(customer.phones):
        form |= {f"phone.{place}": phone.number, f"phone.{place}.kind": phone.kind}
    for place, person in enumerate(customer.people):
        key = f"person.{place}"
        form |= {key: person.name, f"{key}.relationship": person.relationship, f"{key}.phone": person.phone}
    return form


def _places(form: Form, what: str) -> list[tuple[str, str, bool]]:
    """The key, the label's number and whether it is filled, for each that is and one more."""
    filled = [place for place in range(_MOST) if form.get(f"{what}.{place}", "").strip()]
    shown = range(min(max(filled, default=-1) + 2, _MOST))
    return [(f"{what}.{place}", f" {place + 1}" if place else "", place in filled) for place in shown]


def phone_fields(form: Form) -> list[Field]:
    fields, kinds = [], tuple((kind, kind.capitalize()) for kind in PhoneKind)
    for key, number, is_filled in _places(form, "phone"):
        fields.append(Field(key, f"Other phone{number}", FieldKind.SHORT))
        if is_filled:
            fields.append(Field(f"{key}.kind", f"Phone type{number}", FieldKind.CHOICE, kinds))
    return fields


def person_fields(form: Form) -> list[Field]:
    fields = []
    for key, number, is_filled in _places(form, "person"):
        fields.append(Field(key, f"Other person{number}"))
        if is_filled:
            hint = "Such as spouse or roommate."
            fields.append(Field(f"{key}.relationship", f"Relationship{number}", FieldKind.SHORT, hint=hint))
            fields.append(Field(f"{key}.phone", f"Person's phone{number}", FieldKind.SHORT))
    return fields


def delivery_fields(form: Form, in_full: bool = False) -> list[Field]:
    """Unless `in_full`, the choice of delivery waits until there is an address to deliver to."""
    fields = [Field("email", "E-mail")]
    has_address, by_email = bool(form.get("email", "").strip()), form.get("delivery", "") not in ("", Delivery.PAPER)
    if in_full or has_address or by_email:
        warning = "Bills go on paper until there is an e-mail address." if by_email and not has_address else ""
        choices = tuple((delivery, delivery.label) for delivery in Delivery)
        fields.append(Field("delivery", "Send bills by", FieldKind.CHOICE, choices, warning=warning))
    names = language_names()
    code = form.get("language") or ENGLISH  # Its catalog may be on another counter's computer only.
    names.setdefault(code, code)
    return [*fields, Field("language", "Language", FieldKind.CHOICE, tuple(names.items()))]


def read_delivery(reader: Reader, customer: Customer) -> Customer:
    return replace(
        customer,
        email=reader.optional("email", parse_email) or "",
        delivery=reader.member("delivery", Delivery, "delivery", Delivery.PAPER),
        language=reader.text("language", "language", 20, required=False) or ENGLISH,
    )


def read_contacts(reader: Reader, customer: Customer) -> Customer:
    phones = (
        Phone(reader.text(key, "phone number", 40), reader.member(f"{key}.kind", PhoneKind, "type", PhoneKind.MOBILE))
        for key in _given(reader, "phone")
    )
    people = (
        Person(
            reader.text(key, "person's name", 120),
            reader.text(f"{key}.relationship", "relationship", 30, required=False),
            reader.text(f"{key}.phone", "phone number", 40, required=False),
        )
        for key in _given(reader, "person")
    )
    customer = replace(customer, id_last_four=last_four(reader.given(ID.key)), phones=(*phones,), people=(*people,))
    return read_delivery(reader, customer)


def _given(reader: Reader, what: str) -> list[str]:
    return [key for key in _keys(what) if reader.form.get(key, "").strip()]


@cache
def _keys(what: str) -> list[str]:
    return [f"{what}.{place}" for place in range(_MOST)]
