"""How one account's bank draft stands: what comes next, and the drafts so far."""

from datetime import date

from edmond_desk.desk.core.office import load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.money.bank_drafts.preview import DraftAct, draft_lines
from edmond_desk.desk.money.bank_drafts.reasons import reason_for
from edmond_desk.ledger.bank_drafts import banking_days_after
from edmond_desk.store.money import bank_drafts
from edmond_desk.values import words
from edmond_desk.values.office.bank import EnrollmentStatus
from edmond_desk.values.record import Record


class PastDraft(Record, frozen=True):
    day: date
    cents: int
    last_four: str
    result: str


class DraftStanding(Record, frozen=True):
    """`past` is newest first. With no `next_cents`, the remark says why nothing is to be drafted."""

    next_cents: int
    remark: str
    past: tuple[PastDraft, ...]


def draft_standing(desk: Desk, account_id: int) -> DraftStanding:
    with desk.database.reading() as db:
        office, files, past = load_office(desk, db), bank_drafts.files(db), []
        for item in reversed(bank_drafts.items_of(db, [account_id])[account_id]):
            replies = (reply for reply in bank_drafts.replies_to(db, item.trace) if reply.item_id == item.id)
            returned = next((reply.code for reply in replies if reply.code.startswith("R")), "")
            result = f"Returned: {reason_for(returned)}" if returned else "Posted" if item.cents else "Prenote"
            past.append(PastDraft(files[item.file_id].effective_on, item.cents, item.last_four, result))
        enrollment = bank_drafts.enrollments_of(db, [account_id]).get(account_id)
        if enrollment is None or enrollment.status is EnrollmentStatus.ENDED:
            return DraftStanding(0, "This account does not pay by bank draft.", tuple(past))
        lines, _ = next(draft_lines(db, office, [enrollment], banking_days_after(office.today, 1)))
    if not lines:
        return DraftStanding(0, "Nothing is owed.", tuple(past))
    decision = lines[0].decision
    if decision.act is DraftAct.DEBIT:
        return DraftStanding(decision.cents, f"It goes in the next bank file. {decision.remark}".strip(), tuple(past))
    if waiting := decision.announced:
        cents = min(waiting.left_cents, lines[0].owed_cents)
        return DraftStanding(cents, f"On {words.day(waiting.announcement.day)}, as the bill announced.", tuple(past))
    return DraftStanding(0, decision.remark, tuple(past))
