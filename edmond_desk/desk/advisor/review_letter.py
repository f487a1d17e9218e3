"""The letter that tells a customer what the rate review found."""

from collections.abc import Sequence

from edmond_desk.advice.what_if import Outcome
from edmond_desk.desk.advisor import phrases, plans
from edmond_desk.desk.advisor.estimates import bars_of
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.letters.writing import write_letter
from edmond_desk.desk.output import papers
from edmond_desk.desk.services.subjects import Subject
from edmond_desk.ledger.papers import Paper
from edmond_desk.rating.bill import Panel
from edmond_desk.values.messages import joined, say


def letter(subject: Subject, file: ServiceFile, today: Outcome, best: Outcome | None, notes: Sequence[str]) -> Paper:
    study, outcomes = subject.study, [today, best] if best else [today]
    codes = [plans.title_of(subject, outcome.plan, short=True) for outcome in outcomes]
    headline = say("Your service no longer fits {codes}.", codes=codes[0])
    if best:
        headline = phrases.saving_sentence(
            say("Switching to {codes}", codes=codes[1]), today.likely.less(best.likely), study
        )
    closing = say("Nothing changes unless you ask. To switch, or to ask about these figures, please call or visit us.")
    if today.eligibility.barred:
        closing = say("Please call or visit us to choose a schedule that fits your service.")
    rows = tuple(
        (
            joined(
                (plans.title_of(subject, outcome.plan), say("your current schedule") if outcome is today else ""), ", "
            ),
            phrases.figure_text(outcome.likely),
            phrases.range_text(outcome.likely),
        )
        for outcome in outcomes
    )
    estimated = any(not outcome.likely.exact for outcome in outcomes)
    fields = {
        "finding": headline,
        "dates": phrases.dates_text(study),
        "notes": joined(notes),
        "next_step": closing,
        "basis": joined((phrases.model_basis_text(study), phrases.RANGE_MEANS)) if estimated else "",
    }
    return write_letter(
        subject.office,
        file,
        "rate-review",
        fields,
        panels=(Panel(say("Each schedule"), rows, ("", say("Cost"), say("Likely range") if estimated else "")),),
        chart_labels=tuple(inputs.month.short for inputs in study.priced),
        chart=tuple(
            bars_of(code, [month.likely for month in outcome.months])
            for code, outcome in zip(codes, outcomes, strict=True)
        ),
        marks=papers.marks_of(subject.office, phrases.ESTIMATE_MARK),
    )
