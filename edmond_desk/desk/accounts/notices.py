"""Past-due notices. Writing one changes nothing: it counts as given only once it has been printed or saved."""

from collections.abc import Sequence
from datetime import date
from uuid import uuid4

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.loader import files_of
from edmond_desk.desk.core.office import Office, load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.letters.past_due import past_due_notice
from edmond_desk.desk.money.past_due import CollectionStage, arrears_of
from edmond_desk.desk.output import papers
from edmond_desk.desk.output.pdfs import Document
from edmond_desk.ledger import aging
from edmond_desk.ledger.papers import Paper
from edmond_desk.ledger.terms import working_day_from
from edmond_desk.store import accounts
from edmond_desk.store.mail import outbox
from edmond_desk.store.money import bank_drafts
from edmond_desk.values import words
from edmond_desk.values.accounts import CollectionStep, StepKind
from edmond_desk.values.period import DAY
from edmond_desk.values.progress import Progress, no_progress
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal


class PastDueNotice(Record, frozen=True):
    account_id: int
    past_due_cents: int
    pay_by: date
    paper: Paper


class WrittenNotices(Record, frozen=True):
    """The document has one letter for each notice, in the same order."""

    notices: tuple[PastDueNotice, ...]
    document: Document


class RecordNotices(Record, frozen=True):
    """Those that were printed or saved."""

    notices: tuple[PastDueNotice, ...]


class NoticesRecorded(Record, frozen=True):
    recorded: int


def write_notices(desk: Desk, account_ids: Sequence[int], progress: Progress = no_progress) -> WrittenNotices:
    """For those of the accounts that are due one."""
    with desk.reading_whole(progress) as db:
        desk.require(db)  # Someone who cannot record a notice must not print one.
        office = load_office(desk, db)
        closed = [holiday.day for holiday in office.rules.holidays]
        pay_by = working_day_from(office.today + DAY * office.utility.notice_days, closed)
        waiting = bank_drafts.ids_not_to_blame(db, office.today)
        files = files_of(db, [key for key in account_ids if key not in waiting], progress)
        notices = tuple(_notice(office, file, pay_by) for file in files if _is_due_one(office, file))
    if not notices:
        raise Refusal("None of these accounts needs a notice. Reprint an earlier one from the account's History tab.")
    return WrittenNotices(notices, papers.document_of(desk, [notice.paper for notice in notices], progress))


def record_notices(desk: Desk, command: RecordNotices) -> NoticesRecorded:
    """Starts each customer's time to pay. A notice that is printed twice is recorded once."""
    by_account, recorded = {notice.account_id: notice for notice in command.notices}, 0
    with desk.writing() as db:
        today = (office := load_office(desk, db)).today
        if stale := next((notice for notice in command.notices if notice.paper.day != today), None):
            raise Refusal(
                f"These notices are dated {words.day(stale.paper.day)}, so they give too little time to pay and were "
                "not recorded. Do not mail them. Print new notices from Past Due."
            )
        for file in files_of(db, list(by_account)):
            if _is_due_one(office, file):
                notice = by_account[file.account.id]
                step = CollectionStep(
                    notice.account_id, StepKind.NOTICE, today, notice.past_due_cents, uuid4().hex, notice.pay_by
                )
                accounts.add_step(db, step)
                paper_id = papers.keep(desk, db, notice.account_id, notice.paper, "Past due")
                outbox.add_notice(db, notice.account_id, paper_id, notice.paper.title, warns_of_cutoff=True)
                recorded += 1
    return NoticesRecorded(recorded)


def _is_due_one(office: Office, file: AccountFile) -> bool:
    arrears = arrears_of(office, file)
    return arrears is not None and arrears.stage == CollectionStage.NOTICE_DUE


def _notice(office: Office, file: AccountFile, pay_by: date) -> PastDueNotice:
    past_due = aging.past_due(file.entries, office.today)
    return PastDueNotice(file.account.id, past_due, pay_by, past_due_notice(office, file, past_due, pay_by))
