"""Which reports there are, closing a month so that its reports never change, and the accounting system's codes."""

from datetime import date

from msgspec.structs import replace

from edmond_desk.desk.core.forms import REASON, Field, Form, Reader, Section, differences
from edmond_desk.desk.core.office import Office, load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.reports import balances, billing
from edmond_desk.ledger.postings import BOOKS
from edmond_desk.ledger.reports import Report
from edmond_desk.store import books, chain, entries, runs
from edmond_desk.values import typed, words
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.progress import Progress, no_progress

DAILY, SHADOW = "drawers", "shadow"
_MONTHLY = {
    "register": ("Billing register", billing.register),
    "revenue": ("Revenue, kWh and customers", billing.revenue),
    "taxes": ("Franchise and tax", billing.taxes),
    "ageing": ("Ageing", balances.ageing_report),
    "held": ("Deposits and credit banks", balances.held),
    "unbilled": ("Unbilled accounts", billing.unbilled),
    "journal": ("Journal", balances.journal),
}
MONTHLY = tuple(_MONTHLY)
TITLES = {name: title for name, (title, _) in _MONTHLY.items()}
TITLES |= {DAILY: "The day's drawers", SHADOW: "Shadow run of the old system's bills"}


def month_report(desk: Desk, name: str, month: RevenueMonth, progress: Progress = no_progress) -> Report:
    """For a closed month, the report as it was kept."""
    with desk.database.reading() as db:
        return books.closed_report(db, month, name) or _MONTHLY[name][1](db, load_office(desk, db), month, progress)


def day_report(desk: Desk, day: date) -> Report:
    with desk.database.reading() as db:
        return balances.drawers(db, day)


def closing_sections(office: Office) -> list[Section]:
    closed = (
        f"Months through {office.closed_to.label} are closed." if office.closed_to else "No month has been closed yet."
    )
    says = (
        f"{closed} Closing keeps the reports of that month and of any open one before it, as they stand. "
        "Later payments and corrections go into an open month. It cannot be undone."
    )
    month = Field("month", "Close through", "short", default=RevenueMonth.of(office.today).plus(-1).label)
    return [
        Section(
            "Close the month",
            (
                Field("says", says, "note"),
                month,
                Field("unbilled", "Close it even if some accounts are not billed for it", "yes_no"),
                Field("sure", "Its reports have been checked", "yes_no"),
            ),
        )
    ]


def close_month(desk: Desk, form: Form, progress: Progress = no_progress) -> RevenueMonth:
    with desk.writing("close a month") as db:
        office, reader = load_office(desk, db), Reader(form)
        month = reader.value("month", typed.parse_month, RevenueMonth.of(office.today))
        if month >= RevenueMonth.of(office.today):
            reader.add("month", f"{month.label} is not over. Close an earlier month.")
        elif office.closed_to and month <= office.closed_to:
            reader.add("month", f"{month.label} is already closed. Choose a later month.")
        elif uncounted := [each for each in entries.in_open_drawers(db) if each.month <= month]:
            reader.add(
                "month", f"The drawer of {uncounted[0].drawer} still holds money of that month. Close the drawer first."
            )
        if (
            "month" not in reader.fields
            and not reader.ticked("unbilled")
            and (left := runs.unbilled_ids(db, month, ""))
        ):
            says = (
                f"{words.count(len(left), 'account')} not billed for {month.label} "
                "would go into a later month's reports."
            )
            reader.add("unbilled", f"{says} Run the month first, or tick this.")
        if not reader.ticked("sure"):
            reader.add("sure", "Check the reports, and tick this. A closed month cannot be opened again.")
        reader.refuse_if_any()
        first = office.closed_to.plus(1) if office.closed_to else min(books.first_month(db) or month, month)
        sealed = f"Seal at closing: {words.seal(head)}." if (head := chain.head(db)) else ""
        for step in range(months := month.since(first) + 1):
            each, kept = first.plus(step), {}
            for name, (_, make) in _MONTHLY.items():
                report = make(db, office, each, lambda *_: progress(step, months))  # noqa: B023
                kept[name] = replace(
                    report,
                    about=f"{report.about} · closed on {words.day(office.today)}",
                    remark=f"{report.remark} {sealed}".strip(),
                )
            books.close(db, each, kept)
        desk.log(db, f"Closed through {month.label}", "Its reports were checked")
        return month


def code_sections() -> list[Section]:
    fields = [Field(book, name, "short") for book, name in BOOKS.items()]
    half = len(fields) // 2 + 1
    return [
        Section("The code of each in your accounting system", tuple(fields[:half])),
        Section("", (*fields[half:], REASON)),
    ]


def code_form(desk: Desk) -> dict[str, str]:
    with desk.database.reading() as db:
        return books.codes(db)


def save_codes(desk: Desk, form: Form) -> None:
    with desk.writing("change the journal's codes") as db:
        reader, before = Reader(form), books.codes(db)
        codes, reason = {book: reader.text(book, "code", 30, required=False) for book in BOOKS}, reader.reason()
        reader.refuse_if_any()
        books.set_codes(db, codes)
        desk.log(db, "Journal codes", reason, *differences(before, codes, BOOKS))
