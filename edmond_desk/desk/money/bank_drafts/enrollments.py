"""Enrolls an account for bank drafts, and changes, suspends, resumes or ends the enrollment."""

from datetime import date

from msgspec.structs import replace

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.forms import changed_details
from edmond_desk.desk.core.loader import writing_account
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.money.bank_drafts import passphrase, vault
from edmond_desk.desk.money.bank_drafts.rules import BankDraftRules
from edmond_desk.store import entries
from edmond_desk.store.backends.database import Db
from edmond_desk.store.money import bank_drafts
from edmond_desk.values import words
from edmond_desk.values.figures import dollars
from edmond_desk.values.office.bank import BankAccountType, BankKey, BankNumber, Enrollment, EnrollmentStatus
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

_SUSPENDED_AT_THE_COUNTER = "It was paused at the counter."


class DraftTerms(Record, frozen=True):
    """With no `number`, the one on file stays."""

    routing: str
    number: BankNumber | None
    account_type: BankAccountType
    authorized_on: date
    limit_cents: int | None = None
    suspended: bool = False


class SetBankDraft(Record, frozen=True):
    """With no `terms`, it ends the enrollment."""

    account_id: int
    terms: DraftTerms | None
    seen: int | None = None


class BankDraftSet(Record, frozen=True):
    summary: str
    needs_signature: bool


def current_enrollment(file: AccountFile) -> Enrollment | None:
    """Unless it has ended."""
    return file.enrollment if file.enrollment and file.enrollment.status is not EnrollmentStatus.ENDED else None


def set_bank_draft(desk: Desk, command: SetBankDraft) -> BankDraftSet:
    with writing_account(desk, command.account_id, command.seen) as (db, office, file):
        return apply_bank_draft(desk, db, office, file, command)


def apply_bank_draft(desk: Desk, db: Db, office: Office, file: AccountFile, command: SetBankDraft) -> BankDraftSet:
    old, terms = current_enrollment(file), command.terms
    if terms:
        check_terms(old, terms, office.today)
        key = passphrase.sealing_key(desk, db)
        new = enrolled(file.account.id, file.enrollment, terms, key, entries.last_id(db))
        if terms.number or (old and old.routing != new.routing):
            new = replace(new, needs_prenote=office.policy(BankDraftRules).prenotes)
    elif old:
        new = replace(old, status=EnrollmentStatus.ENDED, reason="", sealed_number="", needs_prenote=False)
    else:
        return BankDraftSet("This account does not pay by bank draft.", False)
    save_enrollment(desk, db, old, new, "At the customer's request")
    file.enrollment = new
    return BankDraftSet(_summary(old, new), bool(terms and terms.number))


def check_terms(old: Enrollment | None, terms: DraftTerms, today: date) -> None:
    if terms.authorized_on > today:
        raise Refusal(
            f"{words.day(terms.authorized_on)} is in the future. Enter the day that it was signed.", "draft_authorized"
        )
    if terms.number is None and not (old and old.sealed_number and old.routing == terms.routing):
        raise Refusal("Enter the bank account number.", "draft_number")


def enrolled(
    account_id: int, was: Enrollment | None, terms: DraftTerms, key: BankKey, last_entry_id: int
) -> Enrollment:
    """A change keeps what bills have announced. A new or renewed enrollment starts with the next bill."""
    old = was if was and was.status is not EnrollmentStatus.ENDED else None
    new = old or Enrollment(account_id, "", "", "", terms.account_type, terms.authorized_on, None, last_entry_id)
    if terms.number:
        sealed, count = vault.seal(key, terms.number), was.authorization + 1 if was else 1
        new = replace(new, sealed_number=sealed, last_four=terms.number.last_four, authorization=count)
    return replace(
        new,
        routing=terms.routing,
        account_type=terms.account_type,
        authorized_on=terms.authorized_on,
        limit_cents=terms.limit_cents,
        status=EnrollmentStatus.SUSPENDED if terms.suspended else EnrollmentStatus.ACTIVE,
        reason=(new.reason or _SUSPENDED_AT_THE_COUNTER) if terms.suspended else "",
    )


def save_enrollment(desk: Desk, db: Db, old: Enrollment | None, new: Enrollment, why: str) -> None:
    bank_drafts.put_enrollments(db, [new])
    before, after = changed_details(described(old) if old else {}, described(new))
    if old and new.sealed_number not in ("", old.sealed_number) and not after:
        after = "The bank account number was entered again"
    desk.log(db, "Bank draft", why, before if old else "", after, new.account_id)


def described(enrollment: Enrollment) -> dict[str, str]:
    return {
        "Status": enrollment.status,
        "Routing number": enrollment.routing,
        "Bank account": enrollment.bank_account,
        "Authorized": words.day(enrollment.authorized_on),
        "Limit": "none" if enrollment.limit_cents is None else dollars(enrollment.limit_cents),
    }


def _summary(old: Enrollment | None, new: Enrollment) -> str:
    if not new.is_active:
        state = "has ended" if new.status is EnrollmentStatus.ENDED else "is suspended"
        return f"The bank draft {state}. The customer must pay another way, even where a bill says not to pay."
    if old is None:
        return f"Drafts from the {new.bank_account} start with the next bill."
    return f"Drafts come from the {new.bank_account}."
