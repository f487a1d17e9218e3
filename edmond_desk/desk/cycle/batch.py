"""A month's bills as one PDF, in the order in which they are mailed."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from enum import StrEnum
from functools import partial
from operator import attrgetter
from pathlib import Path

from edmond_desk.desk.core import workers
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.output.pdfs import Document, as_mailed_today, logos_of, offset_of
from edmond_desk.desk.output.saved_files import save_files
from edmond_desk.documents.batch_pdf import DrawnPart, bound, draw_part
from edmond_desk.documents.envelope import Offset
from edmond_desk.store import office_records, runs
from edmond_desk.store.runs import Mailing
from edmond_desk.values import words
from edmond_desk.values.office.utility import Run
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.progress import Progress, no_progress
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

__all__ = ["Mailing"]

BILLS_TO_A_FILE = 10_000
DRAWN_AT_A_TIME = 200


class MailOrder(StrEnum):
    ZIP = "zip"
    ROUTE = "route"


def runs_of(desk: Desk, month: RevenueMonth) -> list[Run]:
    with desk.database.reading() as db:
        return runs.of_month(db, month)


def run_title(run: Run) -> str:
    cycle = f"cycle {run.cycle}" if run.cycle else "all cycles"
    return f"Run of {words.moment(datetime.fromisoformat(run.at))}, {cycle}, by {run.who}"


class PaperBatch(Record, frozen=True):
    listed: list[Mailing]
    only_by_email: int = 0

    @property
    def left_out(self) -> str:
        count = self.only_by_email
        return f"The paper batch leaves out {words.count(count, 'bill')} of e-mail-only customers." if count else ""


def paper_batch(
    desk: Desk,
    month: RevenueMonth,
    cycle: str = "",
    run_id: int | None = None,
    order: MailOrder = MailOrder.ZIP,
    progress: Progress = no_progress,
) -> PaperBatch:
    """The live bills of a month, or of one of its runs. The order never depends on when it is asked for."""
    with desk.reading_whole(progress) as db:
        live = runs.mailings(db, month, cycle, run_id, by_route=order is MailOrder.ROUTE)
    listed = [bill for bill in live if not bill.only_by_email]
    return PaperBatch(listed, len(live) - len(listed))


def mailings(desk: Desk, month: RevenueMonth, cycle: str = "", run_id: int | None = None) -> list[Mailing]:
    return paper_batch(desk, month, cycle, run_id).listed


def resumed(listed: Sequence[Mailing], first: str) -> Sequence[Mailing]:
    """From that account's bill. A bill's own number is not taken, since it could be another's account number."""
    typed = first.strip().upper()
    places = [place for place, bill in enumerate(listed) if bill.account == typed]
    places = places or [place for place, bill in enumerate(listed) if bill.account.lstrip("0") == typed.lstrip("0")]
    if len({listed[place].account for place in places}) != 1:
        raise Refusal(
            f"No bill in this batch is for account {words.quoted(first)}. Enter the number as the bill shows it.",
            "first",
        )
    return listed[places[0] :]


def _draw(offset: Offset, desk: Desk, listed: Sequence[tuple[int, int]]) -> DrawnPart:
    """Each is the id of an account, and of its bill."""
    account_ids, bill_ids = zip(*listed, strict=True)
    with desk.database.reading() as db:
        pages = as_mailed_today(db, account_ids, bill_ids)
    return draw_part(bill_ids[0], pages, logos_of(desk), offset)


def documents(desk: Desk, listed: Sequence[Mailing], progress: Progress = no_progress) -> Iterator[Document]:
    """Each is drawn when it is asked for, from a few bills at a time, so that only one PDF is ever in memory."""
    with desk.database.reading() as db:
        work, author = partial(_draw, offset_of(db)), office_records.utility(db).name
    files = workers.parts_of([(bill.account_id, bill.bill_id) for bill in listed], BILLS_TO_A_FILE)

    def document(place: int) -> Document:
        def report(done: int, _: int) -> None:
            progress(place * BILLS_TO_A_FILE + done, len(listed))

        title = words.count(len(files[place]), "bill")
        with workers.shared(desk, workers.parts_of(files[place], DRAWN_AT_A_TIME), work, report) as parts:
            pdf = bound(title, author, parts)
        return Document(title, "bills.pdf", pdf.data, pdf.piece_pages)

    return map(document, range(len(files)))


def save_batch(desk: Desk, listed: Sequence[Mailing], path: Path, progress: Progress = no_progress) -> list[Path]:
    return save_files(map(attrgetter("pdf"), documents(desk, listed, progress)), path)
