"""An appraisal of new equipment on one page, to take home."""

from edmond_desk.desk.advisor import equipment_answers, phrases
from edmond_desk.desk.advisor.equipment import Appraisal, Prospect
from edmond_desk.desk.advisor.estimates import bars_of
from edmond_desk.desk.output import papers
from edmond_desk.ledger.papers import Paper
from edmond_desk.rating.bill import Panel


def appraisal_paper(appraisal: Appraisal, chosen: Prospect) -> Paper:
    subject, equipment = appraisal.subject, appraisal.equipment
    rows = tuple(equipment_answers.option_row(appraisal, prospect) for prospect in appraisal.prospects)
    headings = tuple(
        heading if any(row[at] for row in rows) else "" for at, heading in enumerate(equipment_answers.OPTION_HEADINGS)
    )
    others = " ".join(f"{one.code}: {one.bars[0]}" for one in appraisal.prospects if one.bars and one is not chosen)
    paragraphs = (equipment_answers.reasons(appraisal, chosen), equipment_answers.cautions(appraisal, chosen))
    return Paper(
        subject.office.letterhead,
        "Solar estimate" if equipment.panels else "Battery estimate" if equipment.battery else "Electric car estimate",
        subject.office.today,
        subject.heading,
        equipment_answers.sentence(appraisal, chosen),
        tuple(" ".join(sentences) for sentences in paragraphs if sentences),
        (Panel("Each option", rows, headings), equipment_answers.months_panel(appraisal)),
        tuple(inputs.month.short for inputs in subject.study.priced),
        tuple(bars_of(name, amounts) for name, amounts in equipment_answers.series_of(appraisal, chosen).items()),
        tuple(filter(None, (*equipment_answers.assumptions(appraisal, chosen), others, phrases.NO_PROMISE))),
        marks=papers.marks_of(subject.office, phrases.ESTIMATE_MARK),
    )
