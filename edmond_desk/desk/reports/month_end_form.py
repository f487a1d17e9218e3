"""The form that closes a month, and the checklist beside it."""

from edmond_desk.desk.core.forms import Field, FieldKind, Form, Reader, Section
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.reports.month_end import CloseMonth, ClosingChecks
from edmond_desk.rating.bill import Panel
from edmond_desk.values import typed, words
from edmond_desk.values.period import RevenueMonth


def closing_sections(office: Office) -> list[Section]:
    closed = f"Closed through {office.closed_to.label}." if office.closed_to else "No month has been closed yet."
    about = (
        "Closing saves the reports of this month, and of any open month before it, as they stand now. "
        "Later payments and corrections go into an open month. A closed month cannot be reopened."
    )
    last_month = RevenueMonth.of(office.today).plus(-1).label
    fields = (
        Field("about", about, FieldKind.NOTE),
        Field("month", "Close through", FieldKind.MONTH, hint=closed, default=last_month),
        Field("unbilled", "Close it even if some accounts have not been billed", FieldKind.YES_NO),
        Field("sure", "I have reviewed the month's reports", FieldKind.YES_NO),
    )
    return [Section("", fields)]


def read_closing(form: Form, office: Office) -> CloseMonth:
    reader = Reader(form)
    month = reader.value("month", typed.parse_month, RevenueMonth.of(office.today))
    if not reader.is_checked("sure"):
        reader.add("sure", "Review the reports, and then check this box. A closed month cannot be reopened.")
    reader.refuse_if_any()
    return CloseMonth(month, reader.is_checked("unbilled"))


def checklist(checks: ClosingChecks) -> Panel:
    title = f"Before you close {checks.month.label}"
    if checks.is_closed:
        return Panel(title, (), remark="This month is already closed.")
    drawers = f"No: {words.series(checks.open_drawers)}" if checks.open_drawers else "Yes"
    billed = f"No: {words.count(checks.unbilled, 'account')} left" if checks.unbilled else "Yes"
    rows = (
        ("The month is over", "Yes" if checks.is_over else "No"),
        ("Its cash drawers are closed", drawers),
        ("Every account is billed", billed),
    )
    return Panel(title, rows, remark=f"Review the changes that cost money: {checks.concessions}.")
