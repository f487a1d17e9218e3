"""The Property Owner form: its fields, and the command that they spell."""

from msgspec.structs import replace

from edmond_desk.desk.accounts.customer_form import address_fields, address_form, printed_field, read_address
from edmond_desk.desk.accounts.people.owners import OwnerStanding, SetOwner
from edmond_desk.desk.core.account_lookup import account_field, find_customer
from edmond_desk.desk.core.forms import YES, Field, FieldKind, Form, Reader, Section, yes_no
from edmond_desk.desk.core.session import Desk
from edmond_desk.values import words
from edmond_desk.values.accounts import Address, Customer
from edmond_desk.values.office.contacts import parse_email

_CUSTOMER, _NEW, _PRESENT = "customer", "new", "present"
"""Choices of the owner. The last two also start the keys of that owner's details."""


def owner_form(standing: OwnerStanding) -> dict[str, str]:
    if not (owner := standing.owner):
        return {"reverts": YES}
    details = {"name": owner.name, "phone": owner.phone, "email": owner.email} | address_form(owner.mailing_address)
    form = {"owner": _PRESENT, "reverts": yes_no(standing.reverts)}
    return form | {f"{_PRESENT}.{key}": text for key, text in details.items()}


def _choices(standing: OwnerStanding) -> dict[str, str]:
    choices = {_PRESENT: standing.owner.name} if standing.owner else {}
    choices |= {"": "Not on record", _CUSTOMER: "A customer who has an account", _NEW: "Someone who has no account"}
    others = (owner for owner in standing.known if owner != standing.owner)
    return choices | {str(owner.id): ", ".join(filter(None, (owner.name, owner.street))) for owner in others}


def owner_sections(desk: Desk, standing: OwnerStanding, form: Form) -> list[Section]:
    chosen = form.get("owner", "")
    fields = [Field("owner", "Owner", FieldKind.CHOICE, tuple(_choices(standing).items()))]
    if chosen == _CUSTOMER:
        fields.append(account_field(desk, form, "account", "Owner's account"))
    elif chosen in (_NEW, _PRESENT):
        fields += [
            printed_field(form, f"{chosen}.name", "Name"),
            Field(f"{chosen}.phone", "Phone", FieldKind.SHORT),
            Field(f"{chosen}.email", "E-mail"),
            *address_fields(form, "Mailing address", f"{chosen}."),
        ]
    hint = "Each move-out opens an account for the owner, and the next move-in closes it."
    between = [Field("reverts", "Bill the owner between tenants", FieldKind.YES_NO, hint=hint)] if chosen else []
    if chosen and form.get("reverts") == YES and (left := standing.latest.end):
        label = f"Start now, from the move-out on {words.day(left)}"
        between.append(Field("starts_now", label, FieldKind.YES_NO, hint="Nobody is billed for this address now."))
    return [Section("Owner", tuple(fields)), Section("Revert to landlord", tuple(between))]


def _read_details(reader: Reader, prefix: str, owner: Customer) -> Customer:
    return replace(
        owner.mailed_to(read_address(reader, prefix) if reader.given(f"{prefix}street") else Address()),
        name=reader.text(f"{prefix}name", "owner's name", 120),
        phone=reader.text(f"{prefix}phone", "phone number", 40, required=False),
        email=reader.optional(f"{prefix}email", parse_email) or "",
    )


def read_owner(form: Form, desk: Desk, standing: OwnerStanding, account_id: int, request_id: str) -> SetOwner:
    reader = Reader(form)
    chosen = reader.chosen("owner", _choices(standing), "owner")
    owner = next((owner for owner in standing.known if str(owner.id) == chosen), None)
    if chosen == _CUSTOMER:
        owner = reader.parse("account", lambda text: find_customer(desk, text), reader.given("account"))
    elif chosen in (_NEW, _PRESENT):
        owner = _read_details(
            reader, f"{chosen}.", standing.owner if standing.owner and chosen != _NEW else Customer("")
        )
    reader.refuse_if_any()
    return SetOwner(request_id, account_id, owner, reader.is_checked("reverts"), reader.is_checked("starts_now"))
