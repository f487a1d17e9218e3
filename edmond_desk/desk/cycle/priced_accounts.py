"""Prices some accounts of a run, in any process. Each comes out as a bill that is ready to store, or as a hold."""

import logging
from collections.abc import Iterator, Sequence

from edmond_desk.desk.bills.issue import Unnumbered, records_for, refuse_samples, unnumbered
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.loader import load_files
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.cycle import readiness
from edmond_desk.desk.cycle.outcomes import AccountOutcome
from edmond_desk.desk.cycle.readiness import Held
from edmond_desk.store import bills, orders, runs, search
from edmond_desk.store.backends.database import Db
from edmond_desk.values.figures import to_cents
from edmond_desk.values.office.holds import Fix, Hold
from edmond_desk.values.office.orders import OrderKind, ServiceOrder
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal


class RunCycle(Record, frozen=True):
    month: RevenueMonth
    cycle: str = ""
    """With none, all cycles."""
    held_back: frozenset[int] = frozenset()
    """Accounts to leave unbilled."""


class PricedAccount(Record, frozen=True):
    outcome: AccountOutcome
    hold: Hold | None = None
    records: Unnumbered | None = None


def price_accounts(
    db: Db, office: Office, ids: Sequence[int], command: RunCycle, run_id: int | None
) -> dict[int, PricedAccount]:
    """Those that are still unbilled, by id. With no `run_id`, it is a trial."""
    leaving = {order.account_id: order for order in orders.still_open(db, [OrderKind.TURN_OFF]) if order.booking}
    priced, first_id = {}, bills.next_id(db)
    for key, file in _files(db, runs.unbilled_ids(db, command.month, command.cycle, ids)):
        if isinstance(file, Exception):
            match = search.details(db, [key])[0]
            priced[key] = _held(key, match.account, match.name, command.month, file)
            continue
        try:
            priced[key] = _billed(office, file, command, leaving.get(key), run_id, first_id)
        except Exception as error:
            priced[key] = _held(key, file.account.number, file.customer.name, command.month, error)
    return priced


def _files(db: Db, ids: Sequence[int]) -> Iterator[tuple[int, AccountFile | Exception]]:
    try:
        files = load_files(db, ids, to_bill=True)
    except Exception as error:
        if len(ids) == 1:
            yield ids[0], error
        else:
            yield from (one for key in ids for one in _files(db, [key]))
    else:
        yield from ((file.account.id, file) for file in files)


def _held(account_id: int, account: str, name: str, month: RevenueMonth, error: Exception) -> PricedAccount:
    """One account must never stop the rest, whatever is wrong with it."""
    if not isinstance(error, Refusal):
        logging.getLogger(__name__).error("Account %s could not be billed", account, exc_info=error)
        error = Refusal(f"Edmond Desk hit an internal error ({type(error).__name__}). Try to bill it with Enter Read.")
    hold = readiness.hold_for(account_id, month, error)
    return PricedAccount(AccountOutcome(account_id, account, name, None, hold.reason, hold.fix, hold.factor), hold)


def _billed(
    office: Office,
    file: AccountFile,
    command: RunCycle,
    move_out: ServiceOrder | None,
    run_id: int | None,
    first_id: int,
) -> PricedAccount:
    account = file.account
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
    outcome = AccountOutcome(account.id, account.number, file.customer.name, to_cents(draft.bill.total), warnings)
    if not run_id:
        refuse_samples(office, draft)
        return PricedAccount(outcome)
    records = records_for(office, file, draft, first_id, f"run/{run_id}/{account.id}")
    return PricedAccount(outcome, records=unnumbered(*records))
