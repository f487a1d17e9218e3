"""The fields for a customer's name and addresses, in any form that has them."""

import re

from edmond_desk.desk.accounts.people import contact_form
from edmond_desk.desk.core.forms import Field, FieldKind, Form, Reader, Section
from edmond_desk.documents.typefaces import print_warning
from edmond_desk.values.accounts import Address, Customer

MAILING = "mail_"
"""What the keys of a mailing address start with."""
_WHOLE_ADDRESS = re.compile(
    r"(?P<street>.{1,80}),(?P<city>[^,]{1,40}?),? (?P<state>[A-Za-z]{2}),? (?P<zip>[0-9][0-9 -]{4,9})"
)
"""As it is typed or pasted into the first box."""


def printed_field(form: Form, key: str, label: str, hint: str = "") -> Field:
    """For text that goes on a bill. It warns of letters that no font on this computer can print."""
    return Field(key, label, hint=hint, warning=print_warning(form.get(key, "")))


def address_fields(form: Form, label: str, prefix: str = "", hint: str = "") -> tuple[Field, ...]:
    return (
        printed_field(form, f"{prefix}street", label, hint),
        printed_field(form, f"{prefix}city", "City"),
        Field(f"{prefix}state", "State", FieldKind.SHORT),
        Field(f"{prefix}zip", "ZIP", FieldKind.SHORT),
    )


def address_form(address: Address, prefix: str = "") -> dict[str, str]:
    parts = {"street": address.street, "city": address.city, "state": address.state, "zip": address.zip}
    return {prefix + key: text for key, text in parts.items()}


def customer_fields(form: Form, mail_label: str = "Mailing address") -> tuple[Field, ...]:
    fields = [
        printed_field(form, "name", "Name"),
        Field("phone", "Phone", FieldKind.SHORT),
        contact_form.ID,
        printed_field(form, "mail_street", mail_label, "Leave blank to send mail to the service address."),
    ]
    if form.get("mail_street", "").strip():
        fields += [
            printed_field(form, "mail_city", "Mailing city"),
            Field("mail_state", "Mailing state", FieldKind.SHORT),
            Field("mail_zip", "Mailing ZIP", FieldKind.SHORT),
        ]
    return tuple(fields)


def contact_section(form: Form) -> Section:
    fields = (*contact_form.person_fields(form), *contact_form.phone_fields(form), *contact_form.delivery_fields(form))
    return Section("Contacts", fields)


def read_address(reader: Reader, prefix: str = "") -> Address:
    whole = _WHOLE_ADDRESS.fullmatch(reader.given(f"{prefix}street"))
    if whole and not any(reader.given(prefix + key) for key in ("city", "state", "zip")):
        parts = Reader({prefix + key: text for key, text in whole.groupdict().items()})
        address = read_address(parts, prefix)
        if not parts.fields:
            return address
    street, city = reader.text(f"{prefix}street", "street address", 80), reader.text(f"{prefix}city", "city", 40)
    state, zip_code = reader.given(f"{prefix}state").upper(), reader.given(f"{prefix}zip")
    if not re.fullmatch("[A-Z]{2}", state):
        reader.add(f"{prefix}state", "Enter the state's two letters, like OK.")
    if digits := re.fullmatch(r"([0-9]{5})(?:[- ]?([0-9]{4}))?", zip_code):
        zip_code = "-".join(filter(None, digits.groups()))
    else:
        reader.add(f"{prefix}zip", "Enter a ZIP code of five digits, or nine, like 73003-1234.")
    return Address(street, city, state, zip_code)


def read_mailing_address(reader: Reader) -> Address:
    """Blank where mail goes to the service address."""
    return read_address(reader, MAILING) if reader.given("mail_street") else Address()


def read_customer(reader: Reader) -> Customer:
    name, phone = reader.text("name", "customer's name", 120), reader.text("phone", "phone number", 40, required=False)
    return contact_form.read_contacts(reader, Customer(name, phone).mailed_to(read_mailing_address(reader)))
