"""The cycle run. Every active account ends billed or held with its reason, and small batches are stored as it goes."""

import logging
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from typing import Self

from edmond_desk.desk.bills.issue import records_for, refuse_samples, store_issued
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.loader import batches, load_files
from edmond_desk.desk.core.office import Office, load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.cycle import readiness
from edmond_desk.desk.cycle.readiness import Held
from edmond_desk.ledger.issued import IssuedBill
from edmond_desk.ledger.postings import Entry
from edmond_desk.rating.bill import Panel
from edmond_desk.store import bills, runs, search
from edmond_desk.store import office as office_store
from edmond_desk.store.backends.database import Db
from edmond_desk.values import words
from edmond_desk.values.figures import dollars, to_cents
from edmond_desk.values.lazy import Lazy
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.progress import Progress, no_progress
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.utility import Hold, Run

WAITING = "Another run is going. This one waits for it, and then bills what is left."
_DEED = "issue a run's bills"


class Outcome(Record, frozen=True):
    """One account's: a bill of so many cents with its remarks, or with a `fix`, why it is held."""

    account_id: int
    account: str
    name: str
    cents: int | None
    says: str
    fix: str = ""

    @property
    def kind(self) -> str:
        return self.fix.partition(" ")[0]


@dataclass(frozen=True)
class RunResult:
    """`month_bills` and `month_cents` take in the month's earlier runs. A trial has no `run_id`."""

    month: RevenueMonth
    cycle: str
    outcomes: list[Outcome]
    month_bills: int
    month_cents: int
    run_id: int | None

    @Lazy
    def billed(self) -> list[Outcome]:
        return [each for each in self.outcomes if not each.fix]

    @Lazy
    def held(self) -> list[Outcome]:
        return [each for each in self.outcomes if each.fix]

    @Lazy
    def worst_first(self) -> list[Outcome]:
        return sorted(self.outcomes, key=lambda each: (not each.fix, each.kind == "not_due", not each.says))

    def tallied(self) -> Self:
        """Works out now what a screen will ask for, which takes a while in a large book."""
        _ = self.worst_first, self.summary, self.checklist
        return self

    @Lazy
    def summary(self) -> str:
        billed = self.billed
        cents = dollars(sum(each.cents or 0 for each in billed))
        said = f"{words.count(len(billed), 'bill')} {'issued' if self.run_id else 'ready'} for {cents}"
        whole = f"{words.count(self.month_bills, 'bill')} for {dollars(self.month_cents)}"
        return f"{said}, and {words.count(len(self.held), 'account')} held. {self.month.label} has {whole} so far."

    @Lazy
    def checklist(self) -> Panel:
        kinds, billed = Counter(each.kind for each in self.held), self.billed
        always = ("factor", "read", "account")
        rows = [
            (name, f"{kinds[key]:,}" if kinds[key] else "None")
            for key, name in readiness.FIXES.items()
            if kinds[key] or key in always
        ]
        rows.append(("Unusual, to look at", f"{sum(bool(each.says) for each in billed):,}"))
        rows.append(("Issued" if self.run_id else "Ready to issue", f"{len(billed):,}"))
        missing = dict.fromkeys(each.says.partition(" has not")[0] for each in self.held if each.kind == "factor")
        remark = f"Not entered: {words.series(map(words.lower, missing))}." if missing else ""
        return Panel("Checklist", tuple(rows), ("", "Accounts"), remark, totalled=True)


@dataclass
class _Batch:
    outcomes: list[Outcome] = field(default_factory=list)
    holds: list[Hold] = field(default_factory=list)
    issued: list[IssuedBill] = field(default_factory=list)
    posted: list[Entry] = field(default_factory=list)

    def hold(self, account_id: int, account: str, name: str, month: RevenueMonth, refusal: Refusal) -> None:
        self.holds.append(hold := readiness.hold_for(account_id, month, refusal))
        self.outcomes.append(Outcome(account_id, account, name, None, hold.reason, hold.fix))


@dataclass(frozen=True)
class _Order:
    month: RevenueMonth
    cycle: str
    held_back: Collection[int] = ()
    run_id: int | None = None


def _as_refusal(error: Exception, account: str) -> Refusal:
    """One account must never stop the rest, whatever is wrong with it."""
    if isinstance(error, Refusal):
        return error
    logging.getLogger(__name__).error("Account %s could not be billed", account, exc_info=error)
    return Refusal(f"The desk met an error of its own here ({type(error).__name__}). Try it at the counter.")


def _files(db: Db, ids: Sequence[int], order: _Order, batch: _Batch) -> list[AccountFile]:
    try:
        return load_files(db, ids, to_bill=True)
    except Exception as error:
        if len(ids) != 1:
            return [file for each in ids for file in _files(db, [each], order, batch)]
        match = search.details(db, list(ids))[0]
        batch.hold(match.account_id, match.account, match.name, order.month, _as_refusal(error, match.account))
        return []


def _bill(office: Office, file: AccountFile, order: _Order, first_id: int, batch: _Batch) -> Outcome:
    account = file.account
    if account.id in order.held_back:
        raise Held(f"Held back by {office.who}, to be looked at.", "held_back")
    draft = readiness.draft_for(office, file, order.month, order.cycle)
    says = " ".join(readiness.unusual(office, file, draft))
    if order.run_id:
        issued, posted = records_for(office, file, draft, first_id, f"run/{order.run_id}/{account.id}")
        batch.issued += issued
        batch.posted += posted
    else:
        refuse_samples(office, draft)
    return Outcome(account.id, account.number, file.customer.name, to_cents(draft.bill.total), says)


def _price(db: Db, office: Office, ids: Sequence[int], order: _Order) -> _Batch:
    batch, first_id = _Batch(), bills.next_id(db)
    for file in _files(db, runs.unbilled_ids(db, order.month, order.cycle, ids), order, batch):
        try:
            batch.outcomes.append(_bill(office, file, order, first_id + len(batch.issued), batch))
        except Exception as error:
            account = file.account
            batch.hold(account.id, account.number, file.customer.name, order.month, _as_refusal(error, account.number))
    return batch


def tried(db: Db, office: Office, month: RevenueMonth, cycle: str, progress: Progress) -> RunResult:
    order, ids = _Order(month, cycle), runs.unbilled_ids(db, month, cycle)
    outcomes = [each for own in batches(ids, progress) for each in _price(db, office, own, order).outcomes]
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


def _issue(desk: Desk, ids: Sequence[int], order: _Order) -> list[Outcome]:
    """Priced outside the lock, so the counter waits only for the storing; and again inside if anyone wrote since."""
    with desk.database.reading() as db:
        serial, batch = office_store.serial(db), _price(db, load_office(desk, db), ids, order)
    with desk.writing(_DEED) as db:
        if office_store.serial(db) != serial:
            batch = _price(db, load_office(desk, db), ids, order)
        store_issued(db, batch.issued, batch.posted, order.run_id)
        if order.month <= RevenueMonth.of(desk.today()):  # Nothing is late yet for a month still to come.
            runs.put_holds(db, batch.holds)
    return batch.outcomes


def run_cycle(
    desk: Desk,
    month: RevenueMonth,
    cycle: str = "",
    held_back: Collection[int] = (),
    progress: Progress = no_progress,
    say: Callable[[str], None] = lambda _: None,
) -> RunResult:
    """Stopped part of the way, it keeps what it has issued, and the next run bills only what is left.

    While another run is going it waits, and tells `say` so. An empty text means that its turn has come.
    """
    with desk.database.reading() as db:
        desk.require(db, _DEED)
        _check_cycle(load_office(desk, db), cycle)

    def wait() -> None:
        say(WAITING)
        progress(0, 0)

    with desk.database.running(wait):
        say("")
        with desk.writing(_DEED) as db:
            run_id = runs.add(db, Run(month, cycle, desk.now(), desk.who))
        with desk.database.reading() as db:
            order, ids = _Order(month, cycle, held_back, run_id), runs.unbilled_ids(db, month, cycle)
        outcomes: list[Outcome] = []
        try:
            for batch_ids in batches(ids, progress):
                outcomes += _issue(desk, batch_ids, order)
            with desk.writing(_DEED) as db:
                result = RunResult(month, cycle, outcomes, *runs.month_bills(db, month, cycle), run_id)
                desk.log(db, f"Run of {month.label}", f"Cycle {cycle}" if cycle else "All cycles", after=result.summary)
            return result
        except Refusal as refusal:
            if issued := sum(outcome.cents is not None for outcome in outcomes):
                refusal.follow(
                    f"The run stopped after it had issued {words.count(issued, 'bill')}. What was issued is kept, "
                    "and the next run bills only the rest."
                )
            raise
