"""The billing run. Every active account ends billed or held with its reason. Small batches are stored as it goes."""

import logging
from collections.abc import Callable, Sequence

from edmond_desk.desk.bills.issue import records_for, refuse_samples, store_issued
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.loader import batches, load_files
from edmond_desk.desk.core.office import Office, load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.cycle import readiness
from edmond_desk.desk.cycle.outcomes import AccountOutcome, RunResult
from edmond_desk.desk.cycle.readiness import Held
from edmond_desk.ledger.issued import IssuedBill
from edmond_desk.ledger.postings import Entry
from edmond_desk.store import bills, office_records, orders, runs, search
from edmond_desk.store.backends.database import Db
from edmond_desk.values import words
from edmond_desk.values.figures import to_cents
from edmond_desk.values.office.holds import Fix, Hold
from edmond_desk.values.office.orders import OrderKind, ServiceOrder
from edmond_desk.values.office.utility import Run
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.progress import Canceled, Progress, no_progress
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

WAITING = "Another billing run is in progress. This one will wait for it, and then bill what is left."
_SUPERVISOR_TASK = "issue a run's bills"


class RunCycle(Record, frozen=True):
    month: RevenueMonth
    cycle: str = ""
    """With none, all cycles."""
    held_back: frozenset[int] = frozenset()
    """Accounts to leave unbilled."""


class RunStopped(Canceled):
    """The user stopped a run. The bills that it had issued are kept."""

    def __init__(self, issued: int) -> None:
        super().__init__()
        self.issued = issued


class _Batch:
    """Accounts that are priced and stored together. With no `run_id`, it is a trial."""

    def __init__(self, command: RunCycle, run_id: int | None) -> None:
        self.command, self.run_id = command, run_id
        self.outcomes: list[AccountOutcome] = []
        self.holds: list[Hold] = []
        self.issued: list[IssuedBill] = []
        self.posted: list[Entry] = []

    def hold(self, account_id: int, account: str, name: str, error: Exception) -> None:
        self.holds.append(hold := readiness.hold_for(account_id, self.command.month, _as_refusal(error, account)))
        self.outcomes.append(AccountOutcome(account_id, account, name, None, hold.reason, hold.fix, hold.factor))


def _as_refusal(error: Exception, account: str) -> Refusal:
    """One account must never stop the rest, whatever is wrong with it."""
    if isinstance(error, Refusal):
        return error
    logging.getLogger(__name__).error("Account %s could not be billed", account, exc_info=error)
    return Refusal(f"Edmond Desk hit an internal error ({type(error).__name__}). Try to bill it with Enter Read.")


def _files(db: Db, ids: Sequence[int], batch: _Batch) -> list[AccountFile]:
    try:
        return load_files(db, ids, to_bill=True)
    except Exception as error:
        if len(ids) != 1:
            return [file for account_id in ids for file in _files(db, [account_id], batch)]
        match = search.details(db, list(ids))[0]
        batch.hold(match.account_id, match.account, match.name, error)
        return []


def _bill(office: Office, file: AccountFile, first_id: int, batch: _Batch, move_out: ServiceOrder | None) -> None:
    account, command = file.account, batch.command
    if account.id in command.held_back:
        raise Held(f"{office.who} held this bill back for review.", Fix.HELD_BACK)
    try:
        draft = readiness.draft_for(office, file, command.month, command.cycle)
    except Held as held:
        if held.fix is Fix.READ:  # The order's closing read is the one to get.
            readiness.refuse_past_move_out(move_out, office.today)
        raise
    readiness.refuse_past_move_out(move_out, draft.inputs.period.end)
    warnings = " ".join(readiness.warnings_for(office, file, draft))
    if batch.run_id:
        issued, posted = records_for(office, file, draft, first_id, f"run/{batch.run_id}/{account.id}")
        batch.issued += issued
        batch.posted += posted
    else:
        refuse_samples(office, draft)
    batch.outcomes.append(
        AccountOutcome(account.id, account.number, file.customer.name, to_cents(draft.bill.total), warnings)
    )


def _price(db: Db, office: Office, ids: Sequence[int], command: RunCycle, run_id: int | None) -> _Batch:
    batch, first_id = _Batch(command, run_id), bills.next_id(db)
    leaving = {order.account_id: order for order in orders.still_open(db, [OrderKind.TURN_OFF]) if order.booking}
    for file in _files(db, runs.unbilled_ids(db, command.month, command.cycle, ids), batch):
        try:
            _bill(office, file, first_id + len(batch.issued), batch, leaving.get(file.account.id))
        except Exception as error:
            batch.hold(file.account.id, file.account.number, file.customer.name, error)
    return batch


def tried(db: Db, office: Office, month: RevenueMonth, cycle: str, progress: Progress) -> RunResult:
    outcomes = []
    for ids in batches(runs.unbilled_ids(db, month, cycle), progress):
        outcomes += _price(db, office, ids, RunCycle(month, cycle), None).outcomes
    return RunResult(month, cycle, outcomes, *runs.month_bills(db, month, cycle), None)


def _check_cycle(office: Office, cycle: str) -> None:
    if cycle and cycle not in office.cycles:
        known = f"The cycles are {words.series(office.cycles)}." if office.cycles else "None has been set up."
        raise Refusal(f"There is no cycle {words.quoted(cycle)}. {known}", "cycle")


def trial_run(desk: Desk, month: RevenueMonth, cycle: str = "", progress: Progress = no_progress) -> RunResult:
    """Prices every bill and stores nothing. With no cycle, all of them."""
    with desk.database.reading() as db:
        _check_cycle(office := load_office(desk, db), cycle)
        return tried(db, office, month, cycle, progress)


def _issue(desk: Desk, ids: Sequence[int], command: RunCycle, run_id: int) -> list[AccountOutcome]:
    """Priced outside the lock, so the counter waits only for the storing; and again inside if anyone wrote since."""
    with desk.database.reading() as db:
        serial, batch = office_records.serial(db), _price(db, load_office(desk, db), ids, command, run_id)
    with desk.writing(_SUPERVISOR_TASK) as db:
        if office_records.serial(db) != serial:
            batch = _price(db, load_office(desk, db), ids, command, run_id)
        store_issued(db, batch.issued, batch.posted, run_id)
        if command.month <= RevenueMonth.of(desk.today()):  # Nothing is late yet for a month still to come.
            runs.put_holds(db, batch.holds)
    return batch.outcomes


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
    for ids in batches(unbilled, progress):
        outcomes += _issue(desk, ids, command, run_id)
    with desk.writing(_SUPERVISOR_TASK) as db:
        result = RunResult(month, cycle, outcomes, *runs.month_bills(db, month, cycle), run_id)
        desk.log(db, f"Run of {month.label}", f"Cycle {cycle}" if cycle else "All cycles", after=result.summary)
    return result
