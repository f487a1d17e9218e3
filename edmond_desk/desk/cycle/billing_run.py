"""The billing run. Every active account ends billed or held with its reason. Small batches are stored as it goes."""

from collections.abc import Callable, Sequence
from functools import partial

from edmond_desk.desk.bills.issue import numbered, store_issued
from edmond_desk.desk.core import workers
from edmond_desk.desk.core.loader import batches
from edmond_desk.desk.core.office import Office, load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.cycle.outcomes import AccountOutcome, RunResult
from edmond_desk.desk.cycle.priced_accounts import PricedAccount, RunCycle, price_accounts
from edmond_desk.ledger.issued import IssuedBill
from edmond_desk.ledger.postings import Entry
from edmond_desk.store import bills, office_records, runs, trail
from edmond_desk.store.backends.database import Db
from edmond_desk.values import words
from edmond_desk.values.office.utility import Run
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.progress import Canceled, Progress, no_progress
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

__all__ = ["RunCycle"]

PRICED_AT_A_TIME = 200
STORED_AT_A_TIME = 50
"""Few enough that a payment at another counter hardly waits."""
_MOST_TRIES = 3
WAITING = "Another billing run is in progress. This one will wait for it, and then bill what is left."
_SUPERVISOR_TASK = "issue a run's bills"
_Records = tuple[list[IssuedBill], list[Entry]]


class RunStopped(Canceled):
    """The user stopped a run. The bills that it had issued are kept."""

    def __init__(self, issued: int) -> None:
        super().__init__()
        self.issued = issued


class _Part(Record, frozen=True):
    """Accounts that were priced together, and the records' serial at that moment."""

    ids: Sequence[int]
    serial: tuple[int, int]
    priced: dict[int, PricedAccount]


def _price(command: RunCycle, run_id: int | None, desk: Desk, ids: Sequence[int]) -> _Part:
    with desk.database.reading() as db:
        return _Part(ids, office_records.serial(db), price_accounts(db, load_office(desk, db), ids, command, run_id))


def tried(db: Db, office: Office, month: RevenueMonth, cycle: str, progress: Progress) -> RunResult:
    """A trial in one view of the records, and so on one core."""
    outcomes = [
        account.outcome
        for ids in batches(runs.unbilled_ids(db, month, cycle), progress)
        for account in price_accounts(db, office, ids, RunCycle(month, cycle), None).values()
    ]
    return RunResult(month, cycle, outcomes, *runs.month_bills(db, month, cycle), None)


def _check_cycle(office: Office, cycle: str) -> None:
    if cycle and cycle not in office.cycles:
        known = f"The cycles are {words.series(office.cycles)}." if office.cycles else "None has been set up."
        raise Refusal(f"There is no cycle {words.quoted(cycle)}. {known}", "cycle")


def trial_run(desk: Desk, month: RevenueMonth, cycle: str = "", progress: Progress = no_progress) -> RunResult:
    """Prices every bill and stores nothing. With no cycle, all of them."""
    with desk.reading_whole(progress) as db:
        _check_cycle(load_office(desk, db), cycle)
        unbilled, so_far = runs.unbilled_ids(db, month, cycle), runs.month_bills(db, month, cycle)
    work = partial(_price, RunCycle(month, cycle), None)
    with workers.shared(desk, workers.parts_of(unbilled, PRICED_AT_A_TIME), work, progress) as parts:
        outcomes = [account.outcome for part in parts for account in part.priced.values()]
    return RunResult(month, cycle, outcomes, *so_far, None)


def _brought_up_to_date(desk: Desk, db: Db, part: _Part, command: RunCycle, run_id: int) -> _Part:
    changed = trail.changed_since(db, part.serial, part.ids)
    again = price_accounts(db, load_office(desk, db), changed, command, run_id) if changed else {}
    latest = ((key, (again if key in changed else part.priced).get(key)) for key in part.ids)
    return _Part(part.ids, office_records.serial(db), {key: account for key, account in latest if account})


def _issue(desk: Desk, part: _Part, command: RunCycle, run_id: int) -> list[AccountOutcome]:
    """The lock is held only to store. An account that changed meanwhile is priced again with the lock let go.

    Only where that keeps happening is it priced under the lock, so that the run is sure to end.
    """
    for _ in range(_MOST_TRIES):
        with desk.database.reading() as db:
            part, first_id = _brought_up_to_date(desk, db, part, command, run_id), bills.next_id(db)
        records = _records(part, first_id)
        with desk.writing(_SUPERVISOR_TASK) as db:
            if bills.next_id(db) == first_id and not trail.changed_since(db, part.serial, part.ids):
                return _store(desk, db, part, records, command.month, run_id)
    with desk.writing(_SUPERVISOR_TASK) as db:
        part = _brought_up_to_date(desk, db, part, command, run_id)
        return _store(desk, db, part, _records(part, bills.next_id(db)), command.month, run_id)


def _records(part: _Part, first_id: int) -> _Records:
    return numbered([account.records for account in part.priced.values() if account.records], first_id)


def _store(
    desk: Desk, db: Db, part: _Part, records: _Records, month: RevenueMonth, run_id: int
) -> list[AccountOutcome]:
    store_issued(db, *records, run_id)
    if month <= RevenueMonth.of(desk.today()):  # Nothing is late yet for a month still to come.
        runs.put_holds(db, [account.hold for account in part.priced.values() if account.hold])
    return [account.outcome for account in part.priced.values()]


def stopped_after(issued: int) -> str:
    return (
        f"The run stopped after it had issued {words.count(issued, 'bill')}. What was issued is kept, "
        "and the next run bills only the rest."
    )


def run_cycle(
    desk: Desk, command: RunCycle, progress: Progress = no_progress, say: Callable[[str], None] = lambda _: None
) -> RunResult:
    """Stopped part of the way, it keeps what it has issued, and the next run bills only what is left.

    While another run is going it waits, and tells `say` so. An empty text means that its turn has come.
    """
    with desk.database.reading() as db:
        desk.require(db, _SUPERVISOR_TASK)
        _check_cycle(load_office(desk, db), command.cycle)

    def wait() -> None:
        say(WAITING)
        progress(0, 0)

    outcomes: list[AccountOutcome] = []
    try:
        with desk.database.running(wait):
            say("")
            return _run(desk, command, outcomes, progress)
    except Canceled:
        raise RunStopped(sum(outcome.fix is None for outcome in outcomes)) from None
    except Refusal as refusal:
        if issued := sum(outcome.fix is None for outcome in outcomes):
            refusal.follow(stopped_after(issued))
        raise


def _run(desk: Desk, command: RunCycle, outcomes: list[AccountOutcome], progress: Progress) -> RunResult:
    """`outcomes` grows as each batch is stored."""
    month, cycle = command.month, command.cycle
    with desk.writing(_SUPERVISOR_TASK) as db:
        run_id = runs.add(db, Run(month, cycle, desk.now(), desk.who))
    with desk.database.reading() as db:
        unbilled = runs.unbilled_ids(db, month, cycle)
    work = partial(_price, command, run_id)
    with workers.shared(desk, workers.parts_of(unbilled, PRICED_AT_A_TIME), work, progress) as parts:
        for part in parts:
            for ids in workers.parts_of(part.ids, STORED_AT_A_TIME):
                outcomes += _issue(desk, _Part(ids, part.serial, part.priced), command, run_id)
    with desk.database.reading() as db:
        result = RunResult(month, cycle, outcomes, *runs.month_bills(db, month, cycle), run_id)
    summary = result.summary
    with desk.writing(_SUPERVISOR_TASK) as db:
        desk.log(db, f"Run of {month.label}", f"Cycle {cycle}" if cycle else "All cycles", after=summary)
    return result
