"""The comparison on one page, to take home or to mail."""

from edmond_desk.advice.study import Levers
from edmond_desk.advice.what_if import Outcome
from edmond_desk.desk.advisor.comparison import Comparison, Option, cost_text
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.output import papers
from edmond_desk.desk.output.pdfs import Document
from edmond_desk.ledger.papers import Bars, Paper
from edmond_desk.rating.bill import Panel
from edmond_desk.values import words
from edmond_desk.values.figures import number

ESTIMATE_MARK = "Estimate, not a bill"
PROMISE = "These figures price your past use. They do not promise what you will use, or what fuel will cost."
_MOST_ROWS, _MOST_MONTHS = 8, 13


def levers_text(levers: Levers) -> str:
    changes = (
        (levers.use, f"used {number(abs(levers.use))} % {'more' if levers.use > 0 else 'less'}"),
        (levers.shift, f"moved {number(levers.shift)} % of your on-peak use off-peak"),
        (levers.trim, f"trimmed your peak demand by {number(levers.trim)} %"),
        (levers.power_factor, f"corrected your power factor to {number(levers.power_factor)} %"),
    )
    return f"As if you had {words.series(text for size, text in changes if size)}." if levers else ""


def _bars(name: str, outcome: Outcome) -> Bars:
    return Bars(name, tuple(each.low for each in outcome.months), tuple(each.high for each in outcome.months))


def estimate_paper(comparison: Comparison, chosen: Option) -> Paper:
    subject, present = comparison.subject, comparison.options[0]
    listed = [each for place, each in enumerate(comparison.options) if place < _MOST_ROWS or each is chosen]
    # A price that she cannot have is no use on her kitchen table.
    priced = [each for each in listed if not each.bars or each is chosen or each is present]
    rows = tuple(
        (each.title, *((each.cost, each.typical) if each in priced else ("", "")), each.answer) for each in listed
    )
    series = [(f"{present.code}, today", comparison.today)]
    series += [(chosen.code, chosen.outcome)] if comparison.levers or chosen is not present else []
    costs = {
        name: [cost_text(each.low, each.high) for each in outcome.months] for name, outcome in series if outcome.months
    }
    months = tuple(zip((each.month.label for each in subject.study.priced), *costs.values(), strict=True))
    by_month = [Panel("Month by month", months, ("", *costs))] if costs and len(months) <= _MOST_MONTHS else []
    reasons = (f"{each.code}: {each.bars[0]}" for each in listed if each.bars and each is not chosen)
    gaps = (
        f"{each.code}: {words.leaves_out(each.outcome.left_out)}"
        for each in priced
        if each.outcome.left_out and each is not chosen
    )
    return Paper(
        subject.office.letterhead,
        "Rate comparison",
        subject.office.today,
        subject.file.heading if subject.file else subject.name,
        f"{chosen.title}: {words.lower(chosen.answer)}.",
        tuple(
            filter(None, (levers_text(comparison.levers), chosen.finding, " ".join((*chosen.bars, *chosen.caveats))))
        ),
        (
            Panel(
                "Each schedule",
                rows,
                ("", "Cost", "Typical" * any(row[2] for row in rows), "Against today"),
                comparison.basis,
            ),
            *by_month,
        ),
        tuple(each.month.short for each in subject.study.priced),
        tuple(_bars(name, outcome) for name, outcome in series if outcome.months),
        (*reasons, *gaps, PROMISE),
        marks=papers.marks_of(subject.office, ESTIMATE_MARK),
    )


def take_home(desk: Desk, comparison: Comparison, chosen: Option) -> Document:
    """Kept on the account, where there is one."""
    paper = estimate_paper(comparison, chosen)
    if file := comparison.subject.file:
        with desk.writing() as db:
            papers.keep(desk, db, file.account.id, paper, "An estimate to take home")
    return papers.document_of(desk, [paper])
