"""The treasurer's reports. A utility that has only the electric fund sees them with no word of funds."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from edmond_desk.desk.core.loader import batches
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.reports.balances import AGING_COLUMNS, aging_table, as_of
from edmond_desk.ledger.funds.movements import Movement, book_name
from edmond_desk.ledger.funds.owed import aged_by_fund
from edmond_desk.ledger.funds.shares import added
from edmond_desk.ledger.postings import BOOKS, KINDS, Book
from edmond_desk.ledger.reports import CellKind, Heading, Report, headings, tabulated
from edmond_desk.store import entries
from edmond_desk.store.backends.database import Db
from edmond_desk.store.treasury import funds, totals
from edmond_desk.values import words
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.progress import Progress
from edmond_desk.values.services import bill_order, label_of

_FUND = Heading("Fund")
_SIDES = headings(CellKind.MONEY, "Debit", "Credit")


def _sides(cents: int) -> tuple[int | None, int | None]:
    return cents if cents > 0 else None, -cents if cents < 0 else None


def _journal_report(
    db: Db, title: str, month: RevenueMonth, columns: Sequence[Heading], rows: Iterable[Sequence[Any]], remark: str
) -> Report:
    if funds.are_several(db):
        return tabulated(title, month.label, columns, rows, remark)
    at = columns.index(_FUND)
    without = ((*row[:at], *row[at + 1 :]) for row in rows)
    return tabulated(title, month.label, (*columns[:at], *columns[at + 1 :]), without, remark)


def journal(db: Db, office: Office, month: RevenueMonth, progress: Progress) -> Report:
    codes, found = funds.codes(db), totals.journal(db, month)
    rows = (
        (
            *(str(day), KINDS[kind], label_of(fund), codes.get(fund, {}).get(book, ""), book_name(fund, book)),
            *_sides(found[day, kind, fund, book]),
        )
        for day, kind, fund, book in sorted(found, key=lambda key: (*key[:2], bill_order(key[2]), key[3]))
    )
    columns = (Heading("Posted"), Heading("Entries"), _FUND, Heading("Code"), Heading("Ledger account"), *_SIDES)
    remark = "Entries are totaled by day and kind. Debits equal credits in each group."
    return _journal_report(db, "Journal", month, columns, rows, remark)


def journal_summary(db: Db, office: Office, month: RevenueMonth, progress: Progress) -> Report:
    codes, net, places = funds.codes(db), Counter[tuple[str, Book]](), list(BOOKS)
    for (_, _, fund, book), cents in totals.journal(db, month).items():
        net[fund, book] += cents
    rows = [
        (label_of(fund), codes.get(fund, {}).get(book, ""), book_name(fund, book), *_sides(net[fund, book]))
        for fund, book in sorted(net, key=lambda key: (bill_order(key[0]), places.index(key[1])))
        if net[fund, book]
    ]
    remark = "Each line is the month's net change in one account. Debits equal credits"
    remark += " within each fund." if funds.are_several(db) else "."
    if uncoded := sum(not row[1] for row in rows):
        remark += f" There is no code yet for {words.count(uncoded, 'line')}. Enter the codes under Journal Codes."
    columns = (_FUND, Heading("Code"), Heading("Ledger account"), *_SIDES)
    return _journal_report(db, "Journal summary", month, columns, rows, remark)


def roll_forward(db: Db, office: Office, month: RevenueMonth, progress: Progress) -> Report:
    opening, moved = added(totals.receivables_by_month(db, month.plus(-1)).values()), totals.movements(db, month)
    several, rows = funds.are_several(db), []
    for fund in sorted({*funds.service_kinds(db), *opening, *(fund for fund, _ in moved)}, key=bill_order):
        billed, other, paid, credited = changes = [moved[fund, movement] for movement in Movement]
        before = opening.get(fund, 0)
        rows.append((label_of(fund), before, billed, other, -paid, -credited, before + sum(changes)))
    columns = (_FUND if several else Heading("Service"), *headings(CellKind.MONEY, "Opening", *Movement, "Closing"))
    remark = (
        "Opening + billed + other charges − payments − credits and write-offs = closing, which is the aging report's "
        "balance. Other charges include fees, late charges, refunds and opening balances. Payments are net of any that "
        "were returned or reversed"
    )
    remark += ", and include credit that one fund held and that paid another's charges." if several else "."
    return tabulated("Receivables roll-forward", month.label, columns, rows, remark)


def aging_by_fund(db: Db, office: Office, month: RevenueMonth, progress: Progress) -> Report:
    day, ranks = as_of(office, month), funds.ranks(db)
    sums: defaultdict[str, list[int]] = defaultdict(lambda: [0] * len(AGING_COLUMNS))
    for ids in batches(sorted(totals.receivables_by_account(db, month)), progress):
        for posted in entries.unsettled(db, ids, month).values():
            aged = aged_by_fund([entry for entry in posted if entry.month <= month], day, ranks)
            for place, bucket in enumerate(aged):
                for fund, cents in bucket.items():
                    sums[fund][place] += cents
    shown = sorted({*funds.service_kinds(db), *sums}, key=bill_order)
    rows = [(label_of(fund), *sums[fund], sum(sums[fund])) for fund in shown]
    remark = "Amounts are grouped by days past due. Each column adds up to the same column of the aging report."
    return aging_table("Aging by fund", f"{month.label}, as of {words.day(day)}", [_FUND], rows, remark)
