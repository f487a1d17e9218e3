"""The part of a form that enrolls an account for bank drafts. Its keys start with `draft_`."""

from datetime import date

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.forms import YES, Field, FieldKind, Form, Reader, Section, yes_no
from edmond_desk.desk.money.bank_drafts.enrollments import DraftTerms, SetBankDraft, current_enrollment
from edmond_desk.ledger.tender import parse_cents
from edmond_desk.values import typed, words
from edmond_desk.values.figures import from_cents
from edmond_desk.values.office.bank import (
    BankAccountType,
    Enrollment,
    EnrollmentStatus,
    parse_bank_number,
    parse_routing,
)

_ON = Field("draft_on", "Pay by bank draft", FieldKind.YES_NO)
_TYPES = tuple((kind.value, words.capital(kind)) for kind in BankAccountType)


def bank_draft_form(file: AccountFile, today: date) -> dict[str, str]:
    if (old := current_enrollment(file)) is None:
        return {"draft_on": yes_no(False), "draft_type": _TYPES[0][0], "draft_authorized": typed.date_text(today)}
    return {
        "draft_on": YES,
        "draft_routing": old.routing,
        "draft_type": old.account_type.value,
        "draft_authorized": typed.date_text(old.authorized_on),
        "draft_limit": "" if old.limit_cents is None else f"{from_cents(old.limit_cents):,f}",
        "draft_suspended": yes_no(old.status is EnrollmentStatus.SUSPENDED),
    }


def bank_draft_section(form: Form, file: AccountFile) -> Section:
    if form.get("draft_on") != YES:
        return Section("Bank draft", (_ON,))
    old = current_enrollment(file)
    on_file = bool(old and old.sealed_number)
    hint = f"Leave it blank to keep the one ending in {old.last_four}." if old and on_file else ""
    fields = [
        _ON,
        Field("draft_routing", "Routing number", FieldKind.SHORT),
        Field("draft_number", "Bank account number", FieldKind.SECRET, hint=hint),
    ]
    if form.get("draft_number") or not on_file:  # It is hidden as it is typed, and cannot be read back.
        fields.append(Field("draft_number_again", "Account number again", FieldKind.SECRET))
    fields += [
        Field("draft_type", "Account type", FieldKind.CHOICE, _TYPES),
        Field("draft_authorized", "Date authorized", FieldKind.DATE),
        Field("draft_limit", "Limit for one draft", FieldKind.MONEY, hint="Leave it blank for no limit."),
    ]
    if old:
        fields.append(Field("draft_suspended", "Suspended", FieldKind.YES_NO, hint=old.reason))
    return Section("Bank draft", tuple(fields))


def read_bank_draft(reader: Reader, file: AccountFile) -> SetBankDraft | None:
    """None where nothing changes. Faults are left in the reader."""
    old = current_enrollment(file)
    if not reader.is_checked("draft_on"):
        return SetBankDraft(file.account.id, None, reader.seen()) if old else None
    routing, number = reader.value("draft_routing", parse_routing, ""), None
    if reader.given("draft_number") or not (old and old.sealed_number and routing in ("", old.routing)):
        number = reader.value("draft_number", parse_bank_number, None)
        if number and number != reader.value("draft_number_again", parse_bank_number, number):
            reader.add("draft_number_again", "The two account numbers differ. Type them again.")
    terms = DraftTerms(
        routing,
        number,
        reader.member("draft_type", BankAccountType, "account type"),
        reader.value("draft_authorized", typed.parse_date, date.min),
        reader.optional("draft_limit", parse_cents),
        reader.is_checked("draft_suspended"),
    )
    return None if old and terms == _terms_of(old) else SetBankDraft(file.account.id, terms, reader.seen())


def _terms_of(old: Enrollment) -> DraftTerms:
    suspended = old.status is EnrollmentStatus.SUSPENDED
    return DraftTerms(old.routing, None, old.account_type, old.authorized_on, old.limit_cents, suspended)
