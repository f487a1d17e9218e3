"""Where a past-due account stands on the way to a disconnection, and the totals for all of them."""

from collections import Counter
from collections.abc import Iterable, Mapping
from datetime import date
from enum import StrEnum

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.loader import batches, files_of
from edmond_desk.desk.core.office import Office
from edmond_desk.ledger import aging
from edmond_desk.ledger.deferred.installments import kept_plan, last_plan
from edmond_desk.store import entries, orders, policies
from edmond_desk.store.backends.database import Db
from edmond_desk.store.money import debts
from edmond_desk.values.accounts import HOLDS, Account, CollectionStep, Note
from edmond_desk.values.office.orders import CutoffRules, OrderKind, ServiceOrder
from edmond_desk.values.period import DAY
from edmond_desk.values.record import Record

_NOTICE_LASTS_DAYS = 60


class CollectionStage(StrEnum):
    """The most pressing first."""

    CUTOFF = "cutoff"
    DISCONNECTED = "disconnected"
    NOTICE_DUE = "notice_due"
    NOTIFIED = "notified"
    ON_HOLD = "on_hold"
    AWAITING_DRAFT = "awaiting_draft"
    IN_GRACE = "in_grace"
    """Behind on a payment plan that is not broken yet."""
    UNDER_MINIMUM = "under_minimum"
    MOVED_OUT = "moved_out"


class Arrears(Record, frozen=True):
    account: Account
    name: str
    address: str
    past_due_cents: int
    since: date | None
    stage: CollectionStage
    stage_day: date | None = None
    """The last day to pay under a notice or a payment plan, or the day of the disconnection or move-out."""
    hold: Note | None = None
    meters: tuple[str, ...] = ()
    order: ServiceOrder | None = None
    """In the office's list, its open cutoff or reconnect order."""

    @property
    def awaits_order(self) -> bool:
        return self.stage == CollectionStage.CUTOFF and self.order is None


class PastDueTotals(Record, frozen=True):
    accounts: int
    cents: int
    cutoff_accounts: int
    """On the cutoff list, and with no order yet."""


def hold_on(file: AccountFile, day: date) -> Note | None:
    """The payment arrangement or medical hold that keeps the account off the cutoff list."""
    return next((note for note in file.notes if note.kind in HOLDS and note.in_force(day)), None)


def arrears_of(office: Office, file: AccountFile) -> Arrears | None:
    """None where nothing is past due, unless the service is still off."""
    today, least = office.today, _least(office.policy(CutoffRules))
    overdue = [debt for debt in aging.unpaid(file.entries, today) if debt.due_on < today]
    if not overdue and (file.account.end or not file.is_disconnected):
        return None
    hold, day, cents = hold_on(file, today), None, sum(debt.cents for debt in overdue)
    if file.account.end:
        stage, day = CollectionStage.MOVED_OUT, file.account.end
    elif file.is_disconnected:
        stage, day = CollectionStage.DISCONNECTED, file.steps[-1].day
    elif hold:
        stage = CollectionStage.ON_HOLD
    elif plan := kept_plan(file.entries, today):
        stage, day = CollectionStage.IN_GRACE, plan.pay_by
    elif cents < least:
        stage = CollectionStage.UNDER_MINIMUM
    elif day := _deadline(file, today, least):
        stage = CollectionStage.CUTOFF if today > day else CollectionStage.NOTIFIED
    else:
        stage = CollectionStage.NOTICE_DUE
    since = overdue[0].due_on if overdue else None
    meters = tuple(meter.number for meter in file.meters_in_service)
    return Arrears(file.account, file.customer.name, file.premise.street, cents, since, stage, day, hold, meters)


def _least(rules: CutoffRules) -> int:
    return max(rules.minimum_cents, 1)


def _deadline(file: AccountFile, today: date, least_cents: int) -> date | None:
    """Of the notice in force. A notice covers only the debt that it named: a newer debt needs its own.

    So does one that has been on a payment plan since.
    """
    notice = file.steps[-1] if file.steps else None
    if notice is None or notice.pay_by is None or (today - notice.pay_by).days > _NOTICE_LASTS_DAYS:
        return None
    plan = last_plan(file.entries, today)
    if plan and notice.day < (plan.ended_on or date.max):
        return None
    named = sum(debt.cents for debt in aging.unpaid(file.entries, today) if debt.due_on < notice.day)
    return notice.pay_by if named >= least_cents else None


def disconnection_date(office: Office, file: AccountFile) -> date | None:
    """The last day to pay under a notice that is in force. Service may be disconnected after it."""
    arrears = arrears_of(office, file) if file.steps else None
    if arrears and arrears.stage in (CollectionStage.NOTIFIED, CollectionStage.CUTOFF):
        return arrears.stage_day
    return None


def past_due_cents(db: Db, today: date) -> dict[int, int]:
    """By account id, as `aging.past_due` has it, loading only the accounts that may be on a payment plan."""
    return _with_plans(db, debts.asked_balances(db), today)


def _with_plans(db: Db, balances: Mapping[int, int], today: date) -> dict[int, int]:
    past_due = _past_due(balances, debts.due_from(db, today))
    for ids in batches(debts.ids_with_plans(db, today)):
        ledgers = entries.of_accounts(db, ids)
        past_due |= {account_id: aging.past_due(ledgers[account_id], today) for account_id in ids}
    return {account_id: cents for account_id, cents in past_due.items() if cents}


def past_due_totals(db: Db, today: date) -> PastDueTotals:
    balances = debts.asked_balances(db)
    past_due = _with_plans(db, balances, today)
    expired = debts.expired_notices(db, today - DAY * _NOTICE_LASTS_DAYS, today)
    unordered = past_due.keys() - {order.account_id for order in orders.still_open(db, [OrderKind.CUTOFF])}
    notices = {notice.account_id: notice for notice in expired if notice.account_id in unordered}
    planned = [key for key in debts.ids_with_plans(db, today - DAY * 2 * _NOTICE_LASTS_DAYS) if notices.pop(key, None)]
    least = _least(policies.get(db, CutoffRules))
    cutoffs = sum(cents >= least for cents in _still_unpaid(db, balances, notices).values())
    cutoffs += sum(bool(_deadline(file, today, least)) for file in files_of(db, planned))
    return PastDueTotals(len(past_due), sum(past_due.values()), cutoffs)


def _still_unpaid(db: Db, balances: Mapping[int, int], notices: Mapping[int, CollectionStep]) -> dict[int, int]:
    """What each account still owes of what its notice named."""
    if not notices:
        return {}
    recent = debts.due_from(db, min(notice.day for notice in notices.values()), list(notices))
    newer = (debt for debt in recent if debt.due_on >= notices[debt.account_id].day)
    return _past_due({account_id: balances[account_id] for account_id in notices}, newer)


def _past_due(balances: Mapping[int, int], not_yet_due: Iterable[debts.AccountDebt]) -> dict[int, int]:
    """Money pays the oldest debt first, so whatever the newer debts do not explain is past due."""
    left = Counter(balances)
    for debt in not_yet_due:
        left[debt.account_id] -= debt.cents
    return dict(+left)
