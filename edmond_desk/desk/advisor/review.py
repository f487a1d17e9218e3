"""The whole book: who would likely save by switching, and who no longer qualifies for the present schedule."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from decimal import Decimal
from enum import StrEnum
from operator import itemgetter

from edmond_desk.advice.eligibility import failures
from edmond_desk.advice.replay import Pricer, Replay
from edmond_desk.advice.study import Plan
from edmond_desk.advice.verdicts import Outlook, outlook
from edmond_desk.advice.what_if import Likely, Outcome, cost_on, likely_outcome, surely_costs_less
from edmond_desk.desk.advisor import phrases, plans, review_letter
from edmond_desk.desk.advisor.buildings import model_in_use
from edmond_desk.desk.core.loader import each_file, open_ids
from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.core.workers import in_parts
from edmond_desk.desk.services.subjects import Subject, account_subject, bars_by_facts, meter_bars, on_standby
from edmond_desk.desk.services.switches import locked_until
from edmond_desk.ledger.papers import Paper
from edmond_desk.rating.availability import unchecked
from edmond_desk.store import advisor
from edmond_desk.values import words
from edmond_desk.values.messages import say
from edmond_desk.values.progress import Progress, no_progress
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal


class Confidence(StrEnum):
    """From the surest down."""

    CERTAIN = "certain"
    """For any usage that the reads allow."""
    LIKELY = "likely"
    """Over the whole likely range."""
    POSSIBLE = "possible"
    """At the best estimate, though the likely range takes in a loss."""


class Switch(Record, frozen=True):
    """`revenue_lost` is the utility's side of the likely saving, without franchise and tax."""

    code: str
    saving: Likely
    confidence: Confidence
    revenue_lost: Decimal
    opens_on: date | None


class Finding(Record, frozen=True):
    account_id: int
    account: str
    name: str
    schedule: str
    qualifies: bool
    switch: Switch | None
    notes: tuple[str, ...]
    letter: Paper


class Skipped(Record, frozen=True):
    account_id: int
    account: str
    name: str
    why: str


class Review(Record, frozen=True):
    findings: list[Finding]
    compared: int
    skipped: list[Skipped]

    def switches(self, *confidences: Confidence) -> list[Switch]:
        return [one.switch for one in self.findings if one.switch and one.switch.confidence in confidences]


def review_book(desk: Desk, progress: Progress = no_progress) -> Review:
    parts = in_parts(desk, open_ids(desk), _review, progress)
    findings = [finding for part in parts for finding in part.findings]
    findings.sort(key=lambda finding: -finding.switch.saving.typical if finding.switch else 0)
    return Review(findings, sum(part.compared for part in parts), [one for part in parts for one in part.skipped])


def _review(desk: Desk, ids: Sequence[int]) -> Review:
    office, model, findings, skipped = current_office(desk), model_in_use(desk), [], []
    with desk.database.reading() as db:
        buildings = advisor.buildings(db, ids)
    for file in each_file(desk, ids):
        try:
            subject = account_subject(office, file.first, billed_only=True).seen_as(
                buildings.get(file.account.id), model
            )
            if finding := _finding(subject, file.first):
                findings.append(finding)
        except Refusal as refusal:
            skipped.append(Skipped(file.account.id, file.account.number, file.customer.name, refusal.message))
    return Review(findings, len(ids) - len(skipped), skipped)


def _if_it_qualifies(subject: Subject, plan: Plan) -> Pricer | None:
    """By what is recorded of the account, and by its likely usage."""
    tariff = subject.tariff(plan.schedule)
    if (
        meter_bars(subject.file, tariff)
        or unchecked(tariff, plan.facts)
        or bars_by_facts(subject.office, tariff, plan.facts)
    ):
        return None
    pricer = Pricer(replay := Replay(subject.study, plan))
    return None if replay.not_offered or failures(tariff, pricer.inputs_for(replay.typical), pricer.sources) else pricer


def _best_switch(subject: Subject, today: Outcome) -> tuple[Outcome, Confidence] | None:
    """A range is priced only for a schedule whose likely usage has been found to qualify and to cost less."""
    if on_standby(subject.office, subject.file):
        return None  # On another schedule, the customer's generator would need new terms.
    cheaper = []
    for plan in plans.plans_for(subject, others=False)[1:]:
        if plan.schedule != subject.present.schedule and plan.generation == subject.present.generation:
            with suppress(Refusal):  # A schedule that cannot be priced saves nothing.
                pricer = _if_it_qualifies(subject, plan)
                if pricer and (cost := pricer.price(pricer.replay.typical).cost) < today.likely.typical:
                    cheaper.append((cost, pricer))
    for _, pricer in sorted(cheaper, key=itemgetter(0)):
        best = likely_outcome(pricer)
        if (found := outlook(best, today)) == Outlook.ABOUT_THE_SAME:
            return best, Confidence.POSSIBLE
        if found == Outlook.SAVES:
            certain = not best.eligibility.maybe_barred and surely_costs_less(pricer, today.low)
            return best, Confidence.CERTAIN if certain else Confidence.LIKELY
    return None


def _finding(subject: Subject, file: ServiceFile) -> Finding | None:
    today = cost_on(subject.study, subject.present)
    if today.unpriced:
        raise Refusal(today.unpriced)
    best, confidence = _best_switch(subject, today) or (None, Confidence.POSSIBLE)
    if not (best or today.eligibility.barred):
        return None
    schedule, switch = plans.title_of(subject, subject.present, short=True), None
    notes = [
        say("The account no longer qualifies for {schedule}. {why}", schedule=schedule, why=why)
        for why in today.eligibility.barred
    ]
    if best:
        switch = Switch(
            plans.title_of(subject, best.plan, short=True),
            today.likely.less(best.likely),
            confidence,
            today.revenue - best.revenue,
            locked_until(subject.office, file, best.plan.schedule, subject.office.today),
        )
        if switch.opens_on:
            notes.append(say("A switch is possible from {opens_on}.", opens_on=words.day(switch.opens_on)))
        notes += [
            say("We would need to confirm that {code} fits. {rule}", code=switch.code, rule=rule)
            for rule in best.eligibility.maybe_barred
        ]
        notes.append(phrases.left_out_text(best.left_out))
    notes = [note for note in (*notes, phrases.short_history_text(subject.study)) if note]
    letter = review_letter.letter(subject, file, today, best, notes)
    account, qualifies = file.account, not today.eligibility.barred
    return Finding(account.id, account.number, subject.name, schedule, qualifies, switch, tuple(notes), letter)
