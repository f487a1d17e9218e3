"""The whole book: who would surely save by switching, and who no longer qualifies for her schedule."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from edmond_desk.advice.what_if import Outcome, cost_on, sure_saving
from edmond_desk.desk.advisor import plans
from edmond_desk.desk.advisor.comparison import cost_text
from edmond_desk.desk.advisor.estimates import ESTIMATE_MARK, PROMISE
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.loader import each_file, open_ids
from edmond_desk.desk.core.office import Office, current_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.core.workers import in_parts
from edmond_desk.desk.output import papers
from edmond_desk.desk.output.pdfs import Document
from edmond_desk.desk.output.saved_files import save_table
from edmond_desk.desk.services.subjects import Subject, account_subject, bars_by_facts, meter_bars, on_standby
from edmond_desk.desk.services.switches import locked_until
from edmond_desk.ledger.papers import Paper
from edmond_desk.rating.bill import Panel
from edmond_desk.values import words
from edmond_desk.values.figures import total
from edmond_desk.values.progress import Progress, no_progress
from edmond_desk.values.refusal import Refusal


@dataclass(frozen=True)
class Finding:
    """`saves` is the least and the most, to the customer. `costs` is the same to the utility, without the taxes."""

    account_id: int
    account: str
    name: str
    schedule: str
    better: str
    saves: tuple[Decimal, Decimal] | None
    costs: tuple[Decimal, Decimal] | None
    note: str
    outside: bool
    letter: Paper


@dataclass(frozen=True)
class Review:
    findings: list[Finding]
    compared: int
    skipped: list[str]
    """Why each account that could not be compared was not."""

    @property
    def summary(self) -> str:
        costs = [each.costs for each in self.findings if each.costs]
        cost = cost_text(total(low for low, _ in costs), total(high for _, high in costs))
        said = f"Of {words.count(self.compared, 'account')} compared, {len(costs):,} would surely save by switching"
        said += f", which would have cost the utility {cost} over the past year." if costs else "."
        said += f" No longer qualifying: {sum(each.outside for each in self.findings):,}."
        return said + (f" Not compared: {len(self.skipped):,}. {self.skipped[0]}" if self.skipped else "")


def review_book(desk: Desk, progress: Progress = no_progress) -> Review:
    parts = in_parts(desk, open_ids(desk), _review, progress)
    findings = [each for part in parts for each in part.findings]
    findings.sort(key=lambda each: -each.saves[0] if each.saves else 0)
    return Review(findings, sum(part.compared for part in parts), [why for part in parts for why in part.skipped])


def _review(desk: Desk, ids: Sequence[int]) -> Review:
    office, findings, skipped = current_office(desk), [], []
    for file in each_file(desk, ids):
        try:
            findings += _finding(office, file)
        except Refusal as refusal:
            skipped.append(f"Account {file.account.number}: {refusal.message}")
    return Review(findings, len(ids) - len(skipped), skipped)


def _savers(subject: Subject, today: Outcome) -> Iterator[Outcome]:
    # Nothing is sure of a standby customer on another schedule, since her generator would need new terms.
    for plan in [] if on_standby(subject.office, subject.file) else plans.plans_for(subject, others=False)[1:]:
        if plan.schedule == subject.present.schedule or plan.generation != subject.present.generation:
            continue
        tariff = subject.tariff(plan.schedule or plan.generation)
        barred = meter_bars(subject.file, tariff) or bars_by_facts(subject.office, tariff, plan.facts)
        if not barred and (outcome := sure_saving(subject.study, plan, today)):
            yield outcome


def _finding(office: Office, file: AccountFile) -> list[Finding]:
    subject = account_subject(office, file, billed_only=True)
    today = cost_on(subject.study, subject.present)
    if today.unpriced:
        raise Refusal(today.unpriced)
    best = (
        min(_savers(subject, today), key=lambda each: each.high or 0, default=None) if today.high is not None else None
    )
    if not (best or today.barred):
        return []
    now, months = plans.title_of(subject, subject.present, short=True), subject.study.months
    notes = [f"No longer qualifies for {now}. {why}" for why in today.barred]
    rows = [(f"{plans.title_of(subject, subject.present)}, your schedule", cost_text(today.low, today.high))]
    better, saves, costs = "", None, None
    headline = f"Your service no longer fits {now}."
    if best and best.high is not None and today.high is not None:
        better, saves = plans.title_of(subject, best.plan, short=True), (today.low - best.high, today.high - best.low)
        earned, would_earn = today.revenue, best.revenue
        costs = (earned[0] - would_earn[1], earned[1] - would_earn[0])
        rows.append((plans.title_of(subject, best.plan), cost_text(best.low, best.high)))
        headline = f"You would have paid {cost_text(*saves)} less on {better}."
        if until := locked_until(office, file, best.plan.schedule, office.today):
            notes.append(f"A switch is possible from {words.day(until)}.")
        notes += [words.leaves_out(best.left_out)] if best.left_out else []
    notes += [f"Only {words.count(len(months), 'month')} on record."] if len(months) < 12 else []
    opening = f"We priced your use from {months[0].label} to {months[-1].label} on each schedule "
    opening += "that you could take, at today's rates."
    closing = "Nothing changes unless you ask. To switch, or to ask about these figures, call or visit us."
    if today.barred:
        closing = "Please call or visit us, to choose a schedule that fits your service."
    letter = Paper(
        office.letterhead,
        "About your rate",
        office.today,
        file.heading,
        headline,
        (opening, *notes, closing),
        (Panel("What it cost, or would have", tuple(rows)),),
        small_print=(PROMISE,),
        mail_to=file.mail_to,
        marks=papers.marks_of(office, ESTIMATE_MARK),
    )
    account = file.account
    return [
        Finding(
            account.id,
            account.number,
            subject.name,
            now,
            better,
            saves,
            costs,
            " ".join(notes),
            bool(today.barred),
            letter,
        )
    ]


def export(findings: Sequence[Finding], path: Path) -> None:
    headings = (
        "Account", "Name", "Schedule", "Qualifies", "Cheaper on", "Saves at least", "Saves at most",
        "Costs the utility at least", "Costs the utility at most", "Note",
    )  # fmt: skip
    rows = [
        (
            *(each.account, each.name, each.schedule, "No" if each.outside else "Yes", each.better),
            *(each.saves or (None, None)),
            *(each.costs or (None, None)),
            each.note,
        )
        for each in findings
    ]
    save_table(headings, rows, path)


def letters(desk: Desk, findings: Sequence[Finding], progress: Progress = no_progress) -> Document:
    """Each is kept on its account."""
    document = papers.document_of(desk, [each.letter for each in findings], progress)
    with desk.writing() as db:
        for each in findings:
            papers.keep(desk, db, each.account_id, each.letter, "A review of the whole book")
    return document
