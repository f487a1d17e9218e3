"""Where each of today's tasks is done."""

from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.counter.today import Chore, Task, todays_work
from edmond_desk.ui.base import destinations as to


def fixes_for_today(desk: Desk) -> list[tuple[Task, str, to.Destination]]:
    return [(task, *_fix(task)) for task in todays_work(desk)]


def _fix(task: Task) -> tuple[str, to.Destination]:
    match task.chore:
        case Chore.BACKUP:
            return "Open Backups", to.BackupList()
        case Chore.FOLLOW_UP:
            return "Open Notes", to.AccountNotes(task.account_id)
        case Chore.ORDERS:
            return "Open Orders", to.ServiceOrders()
        case Chore.CALLED_OFF:
            return "See Closed Orders", to.ServiceOrders(closed=True)
        case Chore.STILL_OFF:
            return "Order Reconnect", to.Disconnection(task.account_id)
        case Chore.IDLE_USE:
            return "Open Reads", to.AccountReads(task.account_id)
        case Chore.HELD_BILLS:
            return "Review Holds", to.BillingRun(task.month)
        case Chore.FACTORS:
            return "Enter Factors", to.MonthlyFactors(task.month)
        case Chore.READS:
            return "Enter Reads", to.RouteReads(task.route)
        case Chore.RUN:
            return "Start the Run", to.BillingRun(task.month)
        case Chore.CUTOFFS:
            return "Open Cutoff List", to.PastDue(cutoff_only=True)
        case Chore.PAST_DUE:
            return "Open Past Due", to.PastDue()
        case Chore.PAYMENT_PLAN:
            return "Open Plan", to.PaymentPlanEntry(task.account_id)
        case Chore.BROKEN_PLAN:
            return "Send Notice", to.PastDue()
        case Chore.BANK_DRAFTS:
            return "Run Bank Drafts", to.BankDrafts()
        case Chore.BANK_FILES:
            return "Open Bank Files", to.BankFiles()
        case Chore.BANK_RETURNS:
            return "Review Returns", to.BankReturns()
        case Chore.SUSPENSE:
            return "Open Suspense List", to.SuspenseList()
        case Chore.EMAIL:
            return "Open the Outbox", to.EmailOutbox()
        case Chore.DRAWER:
            return "Close Drawer", to.CashDrawer()
        case Chore.CLOSING:
            return "Close the Month", to.MonthClose()
        case Chore.RECOVERY_CODE:
            return "Sign-In Settings", to.SignInRules()
        case Chore.REFUND:
            return "Issue Refund", to.LedgerAdjustment(task.account_id)
        case Chore.AGREEMENTS:
            return "Open Producers", to.ProducerList()
        case Chore.TERM_ENDING:
            return "Open Account", to.AccountServices(task.account_id)
