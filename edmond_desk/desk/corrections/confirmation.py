"""A correction is tried first, and stores nothing. Confirmed, it is one transaction."""

from collections.abc import Callable
from dataclasses import dataclass
from uuid import uuid4

from edmond_desk.desk.bills.issue import refuse_samples
from edmond_desk.desk.core.office import Office, load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.corrections import letters as explaining
from edmond_desk.desk.corrections import rebills
from edmond_desk.desk.corrections.letters import Difference
from edmond_desk.desk.corrections.rebills import Amendment
from edmond_desk.desk.output import papers
from edmond_desk.desk.output.pdfs import Document
from edmond_desk.ledger.papers import Paper
from edmond_desk.store.backends.database import Db
from edmond_desk.values import words
from edmond_desk.values.figures import dollars
from edmond_desk.values.progress import Progress, no_progress
from edmond_desk.values.refusal import Refusal


@dataclass(frozen=True)
class Mended:
    """A record has been put right. `what` says how, to the customer."""

    what: str
    reason: str
    amendment: Amendment
    only_office: bool = False
    """No account's own records changed, so the bills can be tried without holding the lock."""


Correction = Callable[[Desk, Db], Mended]
"""Changes the mistaken record, or refuses."""


@dataclass(frozen=True)
class Preview:
    what: str
    differences: list[Difference]
    bills: int

    @property
    def summary(self) -> str:
        if not self.bills:
            return "No issued bill changes."
        accounts = words.count(len({each.account for each in self.differences}), "account")
        change = sum(each.new - each.old for each in self.differences)
        effect = f"{'fall' if change < 0 else 'rise'} by {dollars(abs(change))}" if change else "stay the same"
        return f"{words.count(self.bills, 'bill')} on {accounts} will be cancelled and rebilled. Charges {effect}."


def _tried(desk: Desk, db: Db, office: Office, mended: Mended, progress: Progress) -> Preview:
    found, bills = [], 0
    for plan in rebills.plans(desk, db, office, mended.amendment, progress):
        for each in plan.rebills:
            refuse_samples(office, each.draft)
        found += explaining.differences(plan)
        bills += len(plan.rebills)
    return Preview(mended.what, found, bills)


def preview(desk: Desk, correction: Correction, progress: Progress = no_progress) -> Preview:
    with desk.database.rehearsing() as db:
        mended, office = correction(desk, db), load_office(desk, db)
        if not mended.only_office:
            return _tried(desk, db, office, mended, progress)
    with desk.database.reading() as db:
        return _tried(desk, db, office, mended, progress)


def rebill(
    desk: Desk, db: Db, mended: Mended, progress: Progress = no_progress
) -> tuple[list[Difference], list[Paper]]:
    """Inside the write that made the change. Each customer's letter is kept on her account."""
    office, request_id, found, letters = load_office(desk, db), uuid4().hex, [], []
    for plan in rebills.plans(desk, db, office, mended.amendment, progress):
        file, own = rebills.carry_out(db, office, plan, request_id), explaining.differences(plan)
        letters.append(explaining.letter(office, file, mended.what, own, len(plan.rebills)))
        papers.keep(desk, db, file.account.id, letters[-1], mended.reason)
        found += own
    return found, letters


def confirm(desk: Desk, correction: Correction, seen: Preview, progress: Progress = no_progress) -> Document | None:
    """Returns the customers' explanations. Confirmed twice, it finds the record already right, and refuses."""
    with desk.writing("correct a bill") as db:
        found, letters = rebill(desk, db, correction(desk, db), progress)
        if found != seen.differences:
            raise Refusal("Something has changed since these figures were worked out. Go back, and review it again.")
    return papers.document_of(desk, letters) if letters else None
