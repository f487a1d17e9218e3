"""A month's use on vacant and disconnected meters."""

from edmond_desk.desk.core.office import Office
from edmond_desk.desk.reads.idle_use import IdleUse, idle_use
from edmond_desk.ledger.reports import CellKind, Report, headings, tabulated
from edmond_desk.store.backends.database import Db
from edmond_desk.values import words
from edmond_desk.values.period import DAY, RevenueMonth
from edmond_desk.values.progress import Progress

TITLE = "Use on vacant and disconnected meters"


def idle_use_in(db: Db, month: RevenueMonth) -> list[IdleUse]:
    return idle_use(db, month.first_day, month.plus(1).first_day - DAY)


def idle_use_report(db: Db, office: Office, month: RevenueMonth, progress: Progress) -> Report:
    columns = headings(CellKind.TEXT, "Account", "Address", "Meter", "Status", "From", "To", "Use")
    rows = [
        (
            use.account,
            use.address,
            use.meter,
            words.capital(use.standing),
            str(use.period.start),
            str(use.period.end),
            use.used,
        )
        for use in idle_use_in(db, month)
    ]
    remark = "Use at a vacant address is billed to nobody." if rows else "No read in this month showed such use."
    return tabulated(TITLE, month.label, columns, rows, remark)
