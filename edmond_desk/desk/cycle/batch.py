"""A month's bills as one PDF, in the order in which they are mailed."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from functools import cache
from pathlib import Path

from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.output.pdfs import offset_of
from edmond_desk.desk.output.saved_files import save_file
from edmond_desk.documents.bill_pdf import many_bills_pdf
from edmond_desk.ledger.issued import Page
from edmond_desk.store import bills, runs
from edmond_desk.store import office as office_store
from edmond_desk.store.runs import Mailing
from edmond_desk.values import words
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.progress import Progress, no_progress
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.utility import Run

__all__ = ["Mailing"]

BILLS_TO_A_FILE = 10_000
ORDERS = {"zip": "ZIP code", "route": "Route"}


def runs_of(desk: Desk, month: RevenueMonth) -> list[Run]:
    with desk.database.reading() as db:
        return runs.of_month(db, month)


def run_title(run: Run) -> str:
    cycle = f"cycle {run.cycle}" if run.cycle else "all cycles"
    return f"Run of {words.moment(datetime.fromisoformat(run.at))}, {cycle}, by {run.who}"


def mailings(
    desk: Desk, month: RevenueMonth, cycle: str = "", run_id: int | None = None, order: str = "zip"
) -> list[Mailing]:
    """The live bills of a month, or of one of its runs. The order never depends on when it is asked for."""
    with desk.database.reading() as db:
        return runs.mailings(db, month, cycle, run_id, by_route=order == "route")


def resumed(listed: Sequence[Mailing], first: str) -> Sequence[Mailing]:
    """From that account's bill. A bill's own number is not taken, since it could be another's account number."""
    for at, each in enumerate(listed):
        if first.strip().upper() == each.account:
            return listed[at:]
    raise Refusal(f"No bill of this batch is for account {words.quoted(first)}. Check the last one printed.")


def batch_pdf(desk: Desk, listed: Sequence[Mailing], progress: Progress = no_progress) -> bytes:
    """Read a few at a time, so that only the PDF itself grows."""

    def pages() -> Iterator[Page]:
        for done in range(0, len(listed), 100):
            progress(done, len(listed))
            own = listed[done : done + 100]
            with desk.database.reading() as db:
                found = bills.pages(db, [each.account_id for each in own], [each.bill_id for each in own])
            yield from found

    @cache
    def logo(logo_id: int | None) -> bytes | None:
        with desk.database.reading() as db:
            return office_store.logo(db, logo_id)

    with desk.database.reading() as db:
        offset, name = offset_of(db), office_store.utility(db).name
    return many_bills_pdf(words.count(len(listed), "bill"), name, pages(), logo, offset)


def parts(desk: Desk, listed: Sequence[Mailing], size: int, progress: Progress) -> Iterator[bytes]:
    for first in range(0, len(listed), size):
        yield batch_pdf(desk, listed[first : first + size], lambda done, _: progress(first + done, len(listed)))  # noqa: B023


def save_batch(desk: Desk, listed: Sequence[Mailing], path: Path, progress: Progress = no_progress) -> list[Path]:
    """The first file has the name given, and any more have -2, -3 and so on after it."""
    saved: list[Path] = []
    for pdf in parts(desk, listed, BILLS_TO_A_FILE, progress):
        saved.append(path.with_stem(f"{path.stem}-{len(saved) + 1}") if saved else path)
        save_file(pdf, saved[-1])
        del pdf
    return saved
