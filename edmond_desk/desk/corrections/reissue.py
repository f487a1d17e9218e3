"""Stores an account's rebills with their letter: at once, or as one piece of a job."""

from collections.abc import Callable, Iterator
from datetime import date
from uuid import uuid4

from edmond_desk.desk.bills.issue import refuse_samples
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.jobs import JobPiece, Storing
from edmond_desk.desk.core.loader import load_file
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.corrections import letters, rebills
from edmond_desk.desk.corrections.amendment import Amendment, CorrectedRecord, Difference
from edmond_desk.desk.corrections.letters import CorrectionMail
from edmond_desk.desk.output import papers
from edmond_desk.store import bills
from edmond_desk.store.backends.database import Db
from edmond_desk.store.encoding import message_from, message_json
from edmond_desk.store.mail import outbox
from edmond_desk.values.progress import Progress

_BYTES_PER_BILL = 20_000


def reissue(
    desk: Desk, db: Db, office: Office, plan: rebills.RebillPlan, corrected: CorrectedRecord, request_id: str
) -> CorrectionMail:
    """The customer's letter is kept on the account."""
    first_id = bills.next_id(db)
    file = rebills.carry_out(db, office, plan, request_id)
    live = bills.live_headers(db, [file.account.id])[file.account.id]
    new_ids = sorted(header.id for header in live if header.id >= first_id and not header.part_of)
    letter = letters.letter(office, plan, file, corrected)
    letter_id = papers.keep(desk, db, file.account.id, letter, corrected.reason)
    outbox.add_correction(db, file.account.id, letter_id, letter.title, new_ids)
    return CorrectionMail(file.account.id, letter_id, tuple(new_ids))


class AccountRebill(JobPiece, frozen=True):
    """It is priced again as it is stored, so that its bills and letter show any payment made in the meantime."""

    account_id: int
    bill_count: int
    since: date
    intervals: bool
    what: str
    what_message: str | None
    reason: str
    request_id: str

    @property
    def room(self) -> int:
        return self.bill_count * _BYTES_PER_BILL

    def store(self, storing: Storing) -> None:
        desk, db, office = storing.desk, storing.db, storing.office
        amendment = Amendment([self.account_id], self.since, intervals=self.intervals)
        corrected = CorrectedRecord(message_from(self.what, self.what_message), self.reason, amendment)
        if plan := rebills.plan_for(desk, db, office, load_file(db, self.account_id), amendment):
            storing.results.append(reissue(desk, db, office, plan, corrected, self.request_id))


def planned_rebills(
    desk: Desk,
    db: Db,
    office: Office,
    corrected: CorrectedRecord,
    progress: Progress,
    amend: Callable[[AccountFile], None] = lambda _: None,
) -> Iterator[tuple[AccountRebill, list[Difference]]]:
    """For corrected factors, reads, history or intervals. It stores nothing, and `amend` is as for `rebills.plans`."""
    amendment, what, request_id = corrected.amendment, corrected.what, uuid4().hex
    named = set(amendment.account_ids)
    for plan in rebills.plans(desk, db, office, amendment, progress, amend):
        for replacement in plan.rebills:
            refuse_samples(office, replacement.draft)
        key = plan.file.account.id
        scope = amendment if key in named else Amendment([key])
        why = what, message_json(what), corrected.reason
        piece = AccountRebill(key, len(plan.rebills), scope.since, scope.intervals, *why, request_id)
        yield piece, letters.differences(plan, corrected)
