"""Reports of what is owed and held at a month's end, of its journal, and of a day's cash."""

import dataclasses
from collections import defaultdict
from datetime import date
from operator import itemgetter

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.loader import batches, files_of
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.money.drawer import verdict
from edmond_desk.ledger import aging
from edmond_desk.ledger.postings import BOOKS, KINDS, Book, EntryKind
from edmond_desk.ledger.reports import Heading, Report, headings, tabulated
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


def ageing_report(db: Db, office: Office, month: RevenueMonth, progress: Progress) -> Report:
    day, owed, rows = _as_of(office, month), entries.balances(db, Book.RECEIVABLE, month), []
    for ids in batches(sorted(owed), progress):
        posted = entries.of_accounts(db, ids)
        for account, customer, _ in accounts.heads(db, ids):
            aged = aging.aged([each for each in posted[account.id] if each.month <= month], day)
            rows.append(
                (
                    account.number,
                    customer.name,
                    *(cents or None for cents in (*aged, min(owed[account.id], 0))),
                    owed[account.id],
                )
            )
    columns = (*headings("text", "Account", "Name"), *headings("money", *aging.BUCKETS, "In credit", "Balance"))
    remark = "By days past due. Money received pays the oldest debt first."
    return tabulated(
        "Ageing", f"{month.label}, as of {words.day(day)}", columns, sorted(rows, key=itemgetter(0)), remark
    )


def _as_it_stood(db: Db, file: AccountFile, month: RevenueMonth) -> AccountFile:
    headers = [each for each in file.headers if each.inputs.month <= month]
    carry = bills.carries_after(db, [headers[-1].id])[headers[-1].id] if headers else Carry()
    return dataclasses.replace(
        file, headers=headers, carry=carry, entries=[each for each in file.entries if each.month <= month]
    )


def held(db: Db, office: Office, month: RevenueMonth, progress: Progress) -> Report:
    deposits, moves = entries.balances(db, Book.DEPOSITS, month), accounts.credit_moves(db)
    producers = [
        _as_it_stood(db, file, month)
        for file in files_of(db, sorted({*accounts.producer_ids(db), *moves.values()}), progress)
    ]
    closed, banked = {each.account.number for each in producers if each.is_closed}, {}
    for file in producers:
        file.transfers = [moved for moved in file.transfers if moved.account in closed or not moved.account]
        if file.bank:
            banked[file.account.id] = to_cents(total(lot.amount for lot in file.bank))
    rows = sorted(
        (account.number, customer.name, -deposits.get(account.id, 0), banked.get(account.id, 0))
        for ids in batches(sorted({*deposits, *banked}))
        for account, customer, _ in accounts.heads(db, ids)
    )
    columns = (*headings("text", "Account", "Name"), *headings("money", "Deposit", "Credit bank"))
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
    columns = (*headings("text", "Posted", "Entries", "Code", "Ledger account"), *headings("money", "Debit", "Credit"))
    return tabulated(
        "Journal", month.label, columns, rows, "Each day's entries of one kind, summed. Each such group balances."
    )


def drawers(db: Db, day: date) -> Report:
    grouped = defaultdict(list)
    for entry in entries.cash_posted_on(db, day):
        counted = entry.drawer and entry.kind != EntryKind.OVER_SHORT
        what = TENDERS[entry.tender] if counted else KINDS[entry.kind]
        grouped[not entry.drawer, entry.drawer or "Outside any drawer", what].append(entry.cents(Book.CASH))
    rows = (
        (clerk, what, len(own), sum(each for each in own if each > 0), sum(each for each in own if each < 0), sum(own))
        for (_, clerk, what), own in sorted(grouped.items())
    )
    columns = (
        *headings("text", "Clerk", "Tender"),
        Heading("Entries", "number"),
        *headings("money", "In", "Out", "Net"),
    )
    counts = [
        f"Drawer of {each.clerk}: {dollars(each.counted_cents)} counted beyond the change fund. "
        + verdict(each.counted_cents - each.expected_cents)
        for each in entries.counts(db, day)
    ]
    return tabulated(
        "The day's drawers", words.day(day), columns, rows, " ".join(counts) or "No drawer was closed on this day."
    )
