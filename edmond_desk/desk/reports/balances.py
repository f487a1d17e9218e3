"""Reports of what is owed and held at a month's end, and of a day's cash."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from operator import itemgetter
from typing import Any

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.loader import batches, files_of
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.service_file import payouts_cents
from edmond_desk.desk.money.cashiering.drawer import verdict
from edmond_desk.ledger import aging
from edmond_desk.ledger.funds.owed import aging_columns
from edmond_desk.ledger.postings import KINDS, Book, EntryKind
from edmond_desk.ledger.reports import CellKind, Heading, Report, headings, tabulated
from edmond_desk.ledger.tender import TENDERS
from edmond_desk.rating.inputs import Carry
from edmond_desk.store import accounts, bills, entries
from edmond_desk.store.backends.database import Db
from edmond_desk.values import words
from edmond_desk.values.figures import dollars, to_cents, total
from edmond_desk.values.period import DAY, RevenueMonth
from edmond_desk.values.progress import Progress

AGING_COLUMNS = (*aging.BUCKETS, "Credit", "Deferred")


def as_of(office: Office, month: RevenueMonth) -> date:
    return min(month.plus(1).first_day - DAY, max(office.today, month.first_day))


def aging_table(title: str, about: str, names: Sequence[Heading], rows: Sequence[Sequence[Any]], remark: str) -> Report:
    """Each row ends with the aging's columns and the balance. The deferred column is left out if it is empty."""
    columns = (*names, *headings(CellKind.MONEY, *AGING_COLUMNS, "Balance"))
    if any(row[-2] for row in rows):
        return tabulated(
            title, about, columns, rows, f"{remark} Deferred is the amount that budget billing has not asked for yet."
        )
    return tabulated(title, about, (*columns[:-2], columns[-1]), ((*row[:-2], row[-1]) for row in rows), remark)


def aging_report(db: Db, office: Office, month: RevenueMonth, progress: Progress) -> Report:
    day, owed, rows = as_of(office, month), entries.balances(db, Book.RECEIVABLE, month), []
    for ids in batches(sorted(owed), progress):
        posted = entries.unsettled(db, ids, month)
        for account, customer, _ in accounts.heads(db, ids):
            aged = aging_columns([entry for entry in posted[account.id] if entry.month <= month], day)
            rows.append((account.number, customer.name, *(cents or None for cents in aged), owed[account.id]))
    remark = "Amounts are grouped by days past due. Payments are applied to the oldest charges first."
    about, names = f"{month.label}, as of {words.day(day)}", headings(CellKind.TEXT, "Account", "Name")
    return aging_table("Aging", about, names, sorted(rows, key=itemgetter(0)), remark)


def _as_it_stood(db: Db, file: AccountFile, month: RevenueMonth) -> AccountFile:
    then = file.with_headers([header for header in file.headers if header.inputs.month <= month])
    then.entries, first = [entry for entry in file.entries if entry.month <= month], then.first
    first.carry = bills.carries_after(db, first.headers[-1:])[0] if first.headers else Carry()
    first.payouts_cents = payouts_cents(then.entries)
    return then


def deposits_and_banks(db: Db, office: Office, month: RevenueMonth, progress: Progress) -> Report:
    deposits, moves = entries.balances(db, Book.DEPOSITS, month), accounts.credit_moves(db)
    producers = [
        _as_it_stood(db, file, month)
        for file in files_of(db, sorted({*accounts.producer_ids(db), *moves.values()}), progress)
    ]
    closed, banked = {file.account.number for file in producers if file.is_closed}, {}
    for file in producers:
        file.first.transfers = [moved for moved in file.first.transfers if moved.account in closed or not moved.account]
        if file.first.bank:
            banked[file.account.id] = to_cents(total(lot.amount for lot in file.first.bank))
    rows = sorted(
        (account.number, customer.name, -deposits.get(account.id, 0), banked.get(account.id, 0))
        for ids in batches(sorted({*deposits, *banked}))
        for account, customer, _ in accounts.heads(db, ids)
    )
    columns = (*headings(CellKind.TEXT, "Account", "Name"), *headings(CellKind.MONEY, "Deposit", "Credit bank"))
    remark = "Banked credit enters the ledger only when it is used or paid out."
    return tabulated(
        "Deposits and credit banks", f"{month.label}, as of {words.day(as_of(office, month))}", columns, rows, remark
    )


def drawers(db: Db, day: date) -> Report:
    grouped = defaultdict(list)
    for entry in entries.cash_posted_on(db, day):
        counted = entry.drawer and entry.kind != EntryKind.OVER_SHORT
        what = TENDERS[entry.tender] if counted else KINDS[entry.kind]
        grouped[not entry.drawer, entry.drawer or "Not in a drawer", what].append(entry.cents(Book.CASH))
    rows = []
    for (_, clerk, what), amounts in sorted(grouped.items()):
        taken_in = sum(cents for cents in amounts if cents > 0)
        rows.append((clerk, what, len(amounts), taken_in, sum(amounts) - taken_in, sum(amounts)))
    columns = (
        *headings(CellKind.TEXT, "Clerk", "Payment type"),
        Heading("Entries", CellKind.NUMBER),
        *headings(CellKind.MONEY, "In", "Out", "Net"),
    )
    counts = [
        f"{count.clerk}'s drawer: {dollars(count.counted_cents)} counted, not including the change fund. "
        + verdict(count.counted_cents - count.expected_cents)
        for count in entries.counts(db, day)
    ]
    return tabulated(
        "Daily cash report", words.day(day), columns, rows, " ".join(counts) or "No drawer was closed on this day."
    )
