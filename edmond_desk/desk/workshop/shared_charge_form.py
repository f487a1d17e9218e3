"""The Make a Schedule form: its fields, and the command that they spell."""

from collections.abc import Sequence

from edmond_desk.desk.core.forms import Field, FieldKind, Form, Reader, Section
from edmond_desk.desk.workshop.schedule_form import parse_code
from edmond_desk.desk.workshop.shared_charges import MakeSchedule, SharedCharge
from edmond_desk.values import words
from edmond_desk.values.figures import money
from edmond_desk.values.services import kind_named, label_of, parse_kind


def _by_key(charges: Sequence[SharedCharge]) -> dict[str, SharedCharge]:
    return {f"{charge.label.casefold()}/{money(charge.amount)}/{charge.taxable}": charge for charge in charges}


def _described(charge: SharedCharge) -> str:
    taxed = "taxed" if charge.taxable else "untaxed"
    return f"{charge.label}, {money(charge.amount)}, {taxed}, on {words.count(charge.accounts, 'account')}"


def shared_charge_sections(charges: Sequence[SharedCharge], form: Form) -> list[Section]:
    known = _by_key(charges)
    choices = (("", "Choose one"), *((key, _described(charge)) for key, charge in known.items()))
    label = chosen.label if (chosen := known.get(form.get("charge", ""))) else ""
    kind = next(filter(None, map(kind_named, label.split())), "")
    says = (
        "On each account, the charge ends with the last bill and the new service starts on the same day, at the "
        "same price and tax. Bills show it in a section of its own, and its revenue goes to that service's fund. "
        "A charge that has an end date is left as it is."
    )
    fields = (
        Field("charge", "Recurring charge", FieldKind.CHOICE, choices),
        Field(
            "kind",
            "Kind of service",
            hint="Such as trash or security light.",
            default=label_of(kind) if kind else label,
        ),
        Field("code", "Schedule code", FieldKind.SHORT, hint="Such as T-1."),
        Field("reason", "Authority", hint="The ordinance or resolution that set the price. Bills cite it."),
        Field("says", says, FieldKind.NOTE),
    )
    return [Section("New schedule", fields)]


def read_shared_charge(form: Form, charges: Sequence[SharedCharge], request_id: str) -> MakeSchedule:
    reader, known = Reader(form), _by_key(charges)
    key, kind = reader.chosen("charge", known, "recurring charge"), reader.value("kind", parse_kind, "")
    code, reason = reader.value("code", parse_code, ""), reader.free_text("reason", "authority for the price", 200)
    reader.refuse_if_any()
    return MakeSchedule(request_id, known[key], code, kind, reason)
