"""Reports of what is owed and held at a month's end, of its journal, and of a day's cash."""

from collections import defaultdict
from datetime import date
from operator import itemgetter

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.loader import batches, files_of
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.service_file import payouts_cents
from edmond_desk.desk.money.cashiering.drawer import verdict
from edmond_desk.ledger import aging
from edmond_desk.ledger.postings import BOOKS, KINDS, Book, EntryKind
from edmond_desk.ledger.reports import CellKind, Heading, Report, headings, tabulated
from edmond_desk.ledger.tender import TENDERS
from edmond_desk.rating.inputs import Carry
from edmond_desk.store import accounts, bills, books, entries
from edmond_desk.store.backends.database import Db
from edmond_desk.values import words
from edmond_desk.values.figures import dollars, to_cents, total
from edmond_desk.values.period import DAY, RevenueMonth
from edmond_desk.values.progress import Progress


def _as_of(office: Office, month: RevenueMonth) -> date:
    return min(month.plus(1).first_day - DAY, max(office.today, month.first_day))


def aging_report(db: Db, office: Office, month: RevenueMonth, progress: Progress) -> Report:
    day, owed, rows = _as_of(office, month), entries.balances(db, Book.RECEIVABLE, month), []
    for ids in batches(sorted(owed), progress):
        posted = entries.of_accounts(db, ids)
        for account, customer, _ in accounts.heads(db, ids):
            aged = aging.aged([entry for entry in posted[account.id] if entry.month <= month], day)
            rows.append(
                (
                    account.number,
                    customer.name,
                    *(cents or None for cents in (*aged, min(owed[account.id], 0))),
                    owed[account.id],
                )
            )
    columns = (
        *headings(CellKind.TEXT, "Account", "Name"),
        *headings(CellKind.MONEY, *aging.BUCKETS, "Credit", "Balance"),
    )
    remark = "Amounts are grouped by days past due. Payments are applied to the oldest charges first."
    return tabulated(
        "Aging", f"{month.label}, as of {words.day(day)}", columns, sorted(rows, key=itemgetter(0)), remark
    )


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
        "Deposits and credit banks", f"{month.label}, as of {words.day(_as_of(office, month))}", columns, rows, remark
    )


def journal(db: Db, office: Office, month: RevenueMonth, progress: Progress) -> Report:
    codes = books.codes(db)
    rows = (
        (
            str(day),
            KINDS[kind],
            codes.get(book, ""),
            BOOKS[book],
            cents if cents > 0 else None,
            -cents if cents < 0 else None,
        )
        for day, kind, book, cents in books.journal(db, month)
    )
    columns = (
        *headings(CellKind.TEXT, "Posted", "Entries", "Code", "Ledger account"),
        *headings(CellKind.MONEY, "Debit", "Credit"),
    )
    return tabulated(
        "Journal",
        month.label,
        columns,
        rows,
        "Entries are totaled by day and kind. Debits equal credits in each group.",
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
