"""The treasurer's reports as figures, and how they must agree."""

from collections import Counter

from edmond_desk.desk.reports import catalog
from edmond_desk.desk.reports.catalog import ReportKind
from edmond_desk.values.period import RevenueMonth


def report_of(desk, kind, month):
    return catalog.month_report(desk, kind, RevenueMonth(month))


def reconciled(desk, first, months):
    """Holds each month's roll-forward to the month before, the agings and the journal. Returns the closings."""
    closings = [{}]
    for month in (RevenueMonth(first).plus(number) for number in range(months)):
        kinds = (ReportKind.ROLL_FORWARD, ReportKind.AGING_BY_FUND, ReportKind.AGING, ReportKind.JOURNAL_SUMMARY)
        rolled, by_fund, aging, journal = (report_of(desk, kind, month) for kind in kinds)
        net, receivable, closings_now = Counter(), Counter(), {}
        for fund, _, name, debit, credit in map(journal.values, journal.rows):
            net[fund] += (debit or 0) - (credit or 0)
            receivable[fund] += (debit or 0) - (credit or 0) if name == "Accounts receivable" else 0
        assert not any(net.values()), month
        for fund, opening, billed, other, paid, credited, closing in map(rolled.values, rolled.rows):
            assert opening == closings[-1].get(fund, 0), (month, fund)
            assert opening + billed + other - paid - credited == closing == opening + receivable[fund], (month, fund)
            closings_now |= {fund: closing} if closing else {}
        assert {row[0]: row[-1] for row in map(by_fund.values, by_fund.rows) if row[-1]} == closings_now, month
        assert by_fund.totals[1:] == aging.totals[2:], month
        closings.append(closings_now)
    return closings[1:]
