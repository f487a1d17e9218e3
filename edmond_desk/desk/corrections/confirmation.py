"""A correction is previewed first, which stores nothing. Confirmed, it is all or nothing.

One account's is a single write. A factor's may touch every account, so it is a job.
"""

from collections import Counter
from collections.abc import Iterator
from uuid import uuid4

from edmond_desk.desk.bills.issue import refuse_samples
from edmond_desk.desk.core import jobs
from edmond_desk.desk.core.controls import concede
from edmond_desk.desk.core.loader import load_file
from edmond_desk.desk.core.office import Office, load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.corrections import letters, rebills
from edmond_desk.desk.corrections.amendment import CorrectedRecord, Difference
from edmond_desk.desk.corrections.factor import CorrectFactor, check_factor_correction, store_factor_correction
from edmond_desk.desk.corrections.letters import CorrectionMail
from edmond_desk.desk.corrections.mistakes import AccountCorrection, apply_correction
from edmond_desk.desk.corrections.reissue import planned_rebills, reissue
from edmond_desk.desk.corrections.true_up import SettleEstimates, apply_true_up
from edmond_desk.desk.corrections.usage.adjustments import (
    AdjustUsage,
    WithdrawAdjustment,
    apply_adjustment,
    apply_withdrawal,
)
from edmond_desk.metering.usage_adjustments import UsageCause
from edmond_desk.store.backends.database import Db
from edmond_desk.values.office.concessions import CONCESSIONS, Concession
from edmond_desk.values.progress import Progress, no_progress
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

_OfAnAccount = AccountCorrection | SettleEstimates | AdjustUsage | WithdrawAdjustment
Correction = _OfAnAccount | CorrectFactor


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


def _apply(desk: Desk, db: Db, correction: _OfAnAccount) -> CorrectedRecord:
    """Changes the mistaken record, or refuses."""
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
    if isinstance(correction, CorrectFactor):
        with desk.reading_whole(progress) as db:
            checked = check_factor_correction(desk, db, correction)
            return _priced(desk, db, checked.office, checked.corrected, progress)
    with desk.database.rehearsing() as db:
        corrected = _apply(desk, db, correction)
        return _priced(desk, db, load_office(desk, db), corrected, progress)


def rebill_accounts(
    desk: Desk, db: Db, corrected: CorrectedRecord, progress: Progress = no_progress
) -> tuple[list[Difference], list[CorrectionMail]]:
    """Inside the write that made the change."""
    office, request_id, everyone, mail = load_office(desk, db), uuid4().hex, [], []
    for plan in _plans(desk, db, office, corrected, progress):
        mail.append(reissue(desk, db, office, plan, corrected, request_id))
        everyone += letters.differences(plan, corrected)
    return everyone, mail


def confirm(desk: Desk, command: ConfirmCorrection, progress: Progress = no_progress) -> CorrectionConfirmed:
    """Confirmed twice, it finds the record already right, and refuses."""
    if isinstance(correction := command.correction, CorrectFactor):
        return _confirm_factor(desk, command, correction, progress)
    with desk.writing(CONCESSIONS[_kind(correction)].task) as db:
        differences, mail = rebill_accounts(desk, db, corrected := _apply(desk, db, correction), progress)
        _concede_as_seen(desk, db, command, corrected, differences)
        return CorrectionConfirmed(mail)


def _confirm_factor(
    desk: Desk, command: ConfirmCorrection, correction: CorrectFactor, progress: Progress
) -> CorrectionConfirmed:
    title, plan, differences = f"rebill of {correction.month.label}", jobs.JobPlan(), list[Difference]()

    def accept(db: Db) -> int:
        store_factor_correction(desk, db, correction, checked)
        _concede_as_seen(desk, db, command, checked.corrected, differences)
        return 0

    with jobs.begun(desk, title, CONCESSIONS[_kind(correction)].task, progress) as job:
        with desk.database.reading() as db:
            checked = check_factor_correction(desk, db, correction)
            for piece, changes in planned_rebills(desk, db, checked.office, checked.corrected, progress):
                plan.add(piece)
                differences += changes
        results = jobs.carry_out(desk, job, plan, accept, progress)
    return CorrectionConfirmed([result for result in results if isinstance(result, CorrectionMail)])


def _kind(correction: Correction) -> Concession:
    return Concession.LEAK if isinstance(correction, AdjustUsage | WithdrawAdjustment) else Concession.CORRECTION


def _concede_as_seen(
    desk: Desk, db: Db, command: ConfirmCorrection, corrected: CorrectedRecord, differences: list[Difference]
) -> None:
    if differences != command.seen.differences:
        raise Refusal("Something has changed since these figures were calculated. Go back and review them again.")
    lowered = Counter[str]()
    for difference in differences:
        lowered[difference.account] += difference.old_cents - difference.new_cents
    # With no bill to compare, only later ones can tell. So it is with a month left out of the winter average.
    if (cents := (+lowered).total()) or not differences or (corrected.cause and not any(lowered.values())):
        account_id = getattr(command.correction, "account_id", None)
        concede(desk, db, _kind(command.correction), account_id, cents or None, corrected.what, corrected.reason)
