"""A correction is previewed first, which stores nothing. Confirmed, it is one transaction."""

from collections import Counter
from collections.abc import Iterator
from uuid import uuid4

from edmond_desk.desk.bills.issue import refuse_samples
from edmond_desk.desk.core.controls import concede
from edmond_desk.desk.core.loader import load_file
from edmond_desk.desk.core.office import Office, load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.corrections import letters, rebills
from edmond_desk.desk.corrections.amendment import CorrectedRecord, Difference
from edmond_desk.desk.corrections.factor import CorrectFactor, apply_factor_correction
from edmond_desk.desk.corrections.letters import CorrectionMail
from edmond_desk.desk.corrections.mistakes import AccountCorrection, apply_correction
from edmond_desk.desk.corrections.true_up import SettleEstimates, apply_true_up
from edmond_desk.desk.corrections.usage.adjustments import (
    AdjustUsage,
    WithdrawAdjustment,
    apply_adjustment,
    apply_withdrawal,
)
from edmond_desk.desk.output import papers
from edmond_desk.metering.usage_adjustments import UsageCause
from edmond_desk.store import bills
from edmond_desk.store.backends.database import Db
from edmond_desk.store.mail import outbox
from edmond_desk.values.office.concessions import CONCESSIONS, Concession
from edmond_desk.values.progress import Progress, no_progress
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

Correction = AccountCorrection | CorrectFactor | SettleEstimates | AdjustUsage | WithdrawAdjustment


class CorrectionPreview(Record, frozen=True):
    what: str
    differences: list[Difference]
    bills: int
    cause: UsageCause | None = None

    @property
    def accounts(self) -> int:
        return len({difference.account for difference in self.differences})

    @property
    def old_cents(self) -> int:
        return sum(difference.old_cents for difference in self.differences)

    @property
    def new_cents(self) -> int:
        return sum(difference.new_cents for difference in self.differences)


class ConfirmCorrection(Record, frozen=True):
    correction: Correction
    seen: CorrectionPreview
    """The figures that were reviewed. Only those can be posted."""


class CorrectionConfirmed(Record, frozen=True):
    mail: list[CorrectionMail]


def _apply(desk: Desk, db: Db, correction: Correction) -> CorrectedRecord:
    """Changes the mistaken record, or refuses."""
    if isinstance(correction, CorrectFactor):
        return apply_factor_correction(desk, db, correction)
    if isinstance(correction, SettleEstimates):
        return apply_true_up(desk, db, correction)
    if isinstance(correction, AdjustUsage):
        return apply_adjustment(desk, db, correction)
    if isinstance(correction, WithdrawAdjustment):
        return apply_withdrawal(desk, db, correction)
    return apply_correction(desk, db, correction)


def _plans(
    desk: Desk, db: Db, office: Office, corrected: CorrectedRecord, progress: Progress
) -> Iterator[rebills.RebillPlan]:
    """A leak or a meter test has its letter even where no bill of this desk's changes."""
    unplanned = set(corrected.amendment.account_ids) if corrected.cause else set()
    for plan in rebills.plans(desk, db, office, corrected.amendment, progress):
        unplanned.discard(plan.file.account.id)
        yield plan
    yield from (rebills.RebillPlan(load_file(db, key, with_intervals=False), [], []) for key in unplanned)


def _priced(desk: Desk, db: Db, office: Office, corrected: CorrectedRecord, progress: Progress) -> CorrectionPreview:
    differences, count = [], 0
    for plan in _plans(desk, db, office, corrected, progress):
        for replacement in plan.rebills:
            refuse_samples(office, replacement.draft)
        differences += letters.differences(plan, corrected)
        count += len(plan.rebills)
    return CorrectionPreview(corrected.what, differences, count, corrected.cause)


def preview(desk: Desk, correction: Correction, progress: Progress = no_progress) -> CorrectionPreview:
    with desk.database.rehearsing() as db:
        corrected, office = _apply(desk, db, correction), load_office(desk, db)
        if not corrected.only_office:
            return _priced(desk, db, office, corrected, progress)
    with desk.database.reading() as db:
        return _priced(desk, db, office, corrected, progress)


def rebill_accounts(
    desk: Desk, db: Db, corrected: CorrectedRecord, progress: Progress = no_progress
) -> tuple[list[Difference], list[CorrectionMail]]:
    """Inside the write that made the change. Each customer's letter is kept on the account."""
    office, request_id, everyone, mail = load_office(desk, db), uuid4().hex, [], []
    for plan in _plans(desk, db, office, corrected, progress):
        first_id = bills.next_id(db)
        file, differences = rebills.carry_out(db, office, plan, request_id), letters.differences(plan, corrected)
        live = bills.live_headers(db, [file.account.id])[file.account.id]
        new_ids = sorted(header.id for header in live if header.id >= first_id and not header.part_of)
        letter = letters.letter(office, plan, file, corrected)
        letter_id = papers.keep(desk, db, file.account.id, letter, corrected.reason)
        outbox.add_correction(db, file.account.id, letter_id, letter.title, new_ids)
        mail.append(CorrectionMail(file.account.id, letter_id, tuple(new_ids)))
        everyone += differences
    return everyone, mail


def confirm(desk: Desk, command: ConfirmCorrection, progress: Progress = no_progress) -> CorrectionConfirmed:
    """Confirmed twice, it finds the record already right, and refuses."""
    kind = (
        Concession.LEAK if isinstance(command.correction, AdjustUsage | WithdrawAdjustment) else Concession.CORRECTION
    )
    with desk.writing(CONCESSIONS[kind].task) as db:
        differences, mail = rebill_accounts(desk, db, corrected := _apply(desk, db, command.correction), progress)
        if differences != command.seen.differences:
            raise Refusal("Something has changed since these figures were calculated. Go back and review them again.")
        lowered = Counter[str]()
        for difference in differences:
            lowered[difference.account] += difference.old_cents - difference.new_cents
        # With no bill to compare, only later ones can tell. So it is with a month left out of the winter average.
        if (cents := (+lowered).total()) or not differences or (corrected.cause and not any(lowered.values())):
            account_id = getattr(command.correction, "account_id", None)
            concede(desk, db, kind, account_id, cents or None, corrected.what, corrected.reason)
        return CorrectionConfirmed(mail)
