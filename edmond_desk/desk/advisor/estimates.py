"""A comparison on one page, to take home or to mail, and keeping such pages on the account."""

from collections.abc import Sequence

from edmond_desk.advice.load_pictures import LoadPicture
from edmond_desk.advice.what_if import Likely
from edmond_desk.desk.advisor import answers, phrases
from edmond_desk.desk.advisor.comparison import Comparison, Option
from edmond_desk.desk.advisor.plans import Standing
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.output import papers
from edmond_desk.ledger.papers import Bars, Paper, WeekChart
from edmond_desk.rating.bill import Panel
from edmond_desk.values.figures import percent, rounded
from edmond_desk.values.messages import joined, say
from edmond_desk.values.office.staff import Role
from edmond_desk.values.record import Record

_MOST_ROWS, _MOST_MONTHS = 8, 13


class AccountPaper(Record, frozen=True):
    account_id: int
    paper: Paper


class KeepEstimates(Record, frozen=True):
    papers: tuple[AccountPaper, ...]
    why: str


class EstimatesKept(Record, frozen=True):
    paper_ids: tuple[int, ...]


def may_keep(desk: Desk) -> bool:
    """Someone who may only look and print leaves no copy."""
    return desk.user is None or desk.user.role != Role.READ_ONLY


def keep_estimates(desk: Desk, command: KeepEstimates) -> EstimatesKept:
    with desk.writing(during_job=True) as db:
        ids = [papers.keep(desk, db, kept.account_id, kept.paper, command.why) for kept in command.papers]
    return EstimatesKept(tuple(ids))


def bars_of(name: str, amounts: Sequence[Likely]) -> Bars:
    lows, highs = tuple(amount.low for amount in amounts), tuple(amount.high for amount in amounts)
    return Bars(name, lows, highs, tuple(amount.typical for amount in amounts))


def series_of(comparison: Comparison, option: Option) -> dict[str, list[Likely]]:
    """Each month's cost, today and on the chosen schedule."""
    outcomes = {say("Today"): comparison.today}
    if option.outcome is not comparison.today:
        outcomes[option.code] = option.outcome
    return {name: [month.likely for month in outcome.months] for name, outcome in outcomes.items() if outcome.months}


def telling_month(comparison: Comparison, option: Option) -> int | None:
    """The place of the costliest month that has interval data, preferring one with expensive hours."""
    months = option.outcome.months if comparison.subject.study.sources.intervals else ()
    plan, first = option.outcome.plan, None
    has_hours = comparison.subject.tariff(plan.schedule or plan.generation).has_hours
    for place in sorted(range(len(months)), key=lambda place: -months[place].likely.typical):
        if picture := comparison.picture(option, place):
            if picture.expensive_share or not has_hours:
                return place
            first = place if first is None else first
    return first


def week_caption(picture: LoadPicture, code: str) -> str:
    if not picture.expensive_share:
        return say("{code} has no expensive hours on this bill.", code=code)
    share = percent(rounded(picture.expensive_share, 3))
    return say(
        "The marked hours cost the most on {code}. They held {share} of the month's usage.", code=code, share=share
    )


def _week(comparison: Comparison, option: Option) -> WeekChart | None:
    place = telling_month(comparison, option)
    if place is None or not (picture := comparison.picture(option, place)):
        return None
    title = say("Your average week on the {month} bill, kW", month=comparison.subject.study.priced[place].month.label)
    return WeekChart(title, week_caption(picture, option.code), picture.week.kw, picture.week.expensive)


def _schedules(comparison: Comparison, listed: Sequence[Option]) -> Panel:
    rows = []
    for option in listed:
        # A price that the customer cannot have is of no use at the kitchen table.
        priced = option.standing in (Standing.PRESENT, Standing.OPEN, Standing.LATER)
        cost = option.outcome.likely
        figures = (phrases.figure_text(cost), phrases.range_text(cost)) if priced else ("", "")
        rows.append((option.title, *figures, answers.in_brief(comparison, option)))
    headings = ("", say("Cost"), say("Likely range") if any(row[2] for row in rows) else "", say("Compared with today"))
    return Panel(say("Each schedule"), tuple(rows), headings)


def _months(comparison: Comparison, series: dict[str, list[Likely]]) -> Panel:
    columns = [(name, [phrases.figure_text(amount) for amount in amounts]) for name, amounts in series.items()]
    ranges = [phrases.range_text(amount) for amount in list(series.values())[-1]]
    if any(ranges):
        columns.append((say("Likely range"), ranges))
    labels = (inputs.month.label for inputs in comparison.subject.study.priced)
    rows = tuple(zip(labels, *(cells for _, cells in columns), strict=True))
    return Panel(say("Month by month"), rows, ("", *(name for name, _ in columns)))


def estimate_paper(comparison: Comparison, chosen: Option) -> Paper:
    subject, study = comparison.subject, comparison.subject.study
    listed = [option for place, option in enumerate(comparison.options) if place < _MOST_ROWS or option is chosen]
    others = [option for option in listed if option is not chosen]
    series, week = series_of(comparison, chosen), _week(comparison, chosen)
    panels = [_schedules(comparison, listed)]
    if series and len(study.priced) <= _MOST_MONTHS:
        panels.append(_months(comparison, series))
    paragraphs = (answers.reasons(comparison, chosen), answers.cautions(comparison, chosen))
    small_print = (
        *answers.assumptions(comparison, chosen),
        joined(say("{code}: {bars}", code=option.code, bars=option.bars[0]) for option in others if option.bars),
        joined(
            say("{code}: {left_out}", code=option.code, left_out=phrases.left_out_text(option.outcome.left_out))
            for option in others
            if option.outcome.left_out and (not option.bars)
        ),
        phrases.NO_PROMISE,
    )
    paper = Paper(
        subject.office.letterhead,
        say("Rate comparison"),
        subject.office.today,
        subject.heading,
        answers.sentence(comparison, chosen),
        tuple(joined(sentences) for sentences in paragraphs if sentences),
        tuple(panels),
        tuple(inputs.month.short for inputs in study.priced),
        tuple(bars_of(name, amounts) for name, amounts in series.items()),
        tuple(filter(None, small_print)),
        marks=papers.marks_of(subject.office, phrases.ESTIMATE_MARK),
        week=week,
    )
    return papers.in_language(paper, subject.language)
