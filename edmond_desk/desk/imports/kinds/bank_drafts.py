"""Stores a file of draft enrollments, and a bank's file of returns and notices of change."""

from contextlib import suppress
from datetime import date

from msgspec.structs import replace

from edmond_desk.desk.core.forms import changed_details
from edmond_desk.desk.imports.findings import Findings
from edmond_desk.desk.imports.intake import Intake, Replaced
from edmond_desk.desk.money.bank_drafts import passphrase
from edmond_desk.desk.money.bank_drafts.enrollments import DraftTerms, check_terms, described, enrolled
from edmond_desk.desk.money.bank_drafts.replies import apply_reply, describe_reply
from edmond_desk.desk.money.bank_drafts.vault import OpenVault, WrongPassphrase
from edmond_desk.readers.bank_replies import ReplyFile
from edmond_desk.readers.office.rows import EnrollmentRow, OfficeFile
from edmond_desk.store import entries
from edmond_desk.store.money import bank_drafts
from edmond_desk.values import words
from edmond_desk.values.figures import to_cents
from edmond_desk.values.office.bank import BankKey, Enrollment, EnrollmentStatus, masked
from edmond_desk.values.refusal import Refusal

_HAS_ENDED = "An enrollment that has been ended here is left out. If it is to start again, enroll it at the counter."
_BY_LAST_FOUR = (
    "Without the bank passphrase, a bank account number is compared with the stored one by its last four digits."
)


def terms_of(findings: Findings, row: EnrollmentRow, today: date) -> DraftTerms:
    limit = None if row.limit is None else to_cents(row.limit)
    terms = DraftTerms(row.routing, row.bank_account, row.account_type, row.authorized, limit)
    with findings.at(row, "authorized"):
        check_terms(None, terms, today)
    return terms


def store_enrollments(intake: Intake, found: OfficeFile[EnrollmentRow]) -> None:
    """The old system has already drafted these bank accounts, so they need no prenote."""
    db, is_first = intake.db, bank_drafts.key(intake.db) is None
    key, last_entry_id = passphrase.sealing_key(intake.desk, db), entries.last_id(db)
    if is_first:
        intake.notes.append(f"The bank passphrase comes from {passphrase.VARIABLE}. {passphrase.COST_OF_LOSS}")
    stored, new = bank_drafts.enrollments(db, with_ended=True), dict[int, Enrollment]()
    vault = _vault(key) if stored else None
    for done, row in enumerate(found.rows):
        intake.progress(done, len(found.rows))
        terms = terms_of(intake, row, intake.office.today)
        if (account_id := _account_of(intake, row)) is None:
            continue
        if account_id in new:
            intake.fault(row, "account", "An earlier row is for the same account. Keep the right one.")
        elif (old := stored.get(account_id)) is None:
            new[account_id] = replace(enrolled(account_id, None, terms, key, last_entry_id), import_id=intake.id)
            intake.added += 1
        elif changed := _changed(intake, row, terms, old, key, vault):
            new[account_id] = changed
    bank_drafts.put_enrollments(db, list(new.values()))


def _account_of(intake: Intake, row: EnrollmentRow) -> int | None:
    """None, once it has been reported. An unknown number is masked, since the columns may be mixed up."""
    with intake.at(row, "account"):
        if (found := intake.find(intake.accounts, row.account, row)) is None:
            number = words.quoted(masked(row.account))
            raise Refusal(f"There is no account {number}. Check the number, or import the customers first.")
        return found
    return None


def _vault(key: BankKey) -> OpenVault | None:
    with suppress(WrongPassphrase):
        return OpenVault(key, given) if (given := passphrase.from_environment()) else None
    return None


def _changed(
    intake: Intake, row: EnrollmentRow, terms: DraftTerms, old: Enrollment, key: BankKey, vault: OpenVault | None
) -> Enrollment | None:
    """A file never resumes or renews an enrollment, since it may be older than the reason for stopping."""
    if old.status is EnrollmentStatus.ENDED:
        intake.leave_out(row, _HAS_ENDED)
        return None
    if vault and old.sealed_number:
        has_number = vault.unseal(old.sealed_number) == row.bank_account
    elif has_number := bool(old.sealed_number) and old.last_four == row.bank_account.last_four:
        intake.warn(_BY_LAST_FOUR)
    terms = replace(
        terms,
        number=None if has_number else terms.number,
        limit_cents=terms.limit_cents if "limit" in row.origin.headings else old.limit_cents,
        suspended=old.status is EnrollmentStatus.SUSPENDED,
    )
    if (new := enrolled(old.account_id, old, terms, key, old.since_entry_id)) == old:
        intake.unchanged += 1
        return None
    before, after = changed_details(described(old), described(new))
    if not after:
        before, after = "no number" if old.lacks_number else "another number", f"the {new.bank_account}"
    intake.replaced.append(Replaced(f"Account {row.account}, bank draft", before, after, old.account_id))
    return new


def store_replies(intake: Intake, found: ReplyFile) -> None:
    for done, row in enumerate(found.rows):
        intake.progress(done, len(found.rows))
        applied = apply_reply(intake.desk, intake.db, intake.office, row, intake.id)
        intake.added += applied.is_new
        intake.unchanged += not applied.is_new
        if applied.reply.needs_review or not applied.reply.item_id:
            intake.warn(describe_reply(applied.reply))
        elif applied.is_new:
            intake.notes.append(describe_reply(applied.reply))
