"""An appraisal of new equipment on one page, to take home."""

from edmond_desk.desk.advisor import phrases
from edmond_desk.desk.advisor.equipment import wording
from edmond_desk.desk.advisor.equipment.appraisal import Appraisal, Prospect
from edmond_desk.desk.advisor.estimates import bars_of
from edmond_desk.desk.output import papers
from edmond_desk.ledger.papers import Paper
from edmond_desk.rating.bill import Panel
from edmond_desk.values.messages import joined, say


def appraisal_paper(appraisal: Appraisal, chosen: Prospect) -> Paper:
    subject, equipment = appraisal.subject, appraisal.equipment
    rows = tuple(wording.option_row(appraisal, prospect) for prospect in appraisal.prospects)
    headings = tuple(
        heading if any(row[at] for row in rows) else "" for at, heading in enumerate(wording.OPTION_HEADINGS)
    )
    others = joined(
        say("{code}: {bars}", code=one.code, bars=one.bars[0])
        for one in appraisal.prospects
        if one.bars and one is not chosen
    )
    paragraphs = (wording.reasons(appraisal, chosen), wording.cautions(appraisal, chosen))
    paper = Paper(
        subject.office.letterhead,
        say("Solar estimate")
        if equipment.panels
        else say("Battery estimate")
        if equipment.battery
        else say("Electric car estimate"),
        subject.office.today,
        subject.heading,
        wording.sentence(appraisal, chosen),
        tuple(joined(sentences) for sentences in paragraphs if sentences),
        (Panel(say("Each option"), rows, headings), wording.months_panel(appraisal, appraisal.prospects)),
        tuple(inputs.month.short for inputs in subject.study.priced),
        tuple(bars_of(name, amounts) for name, amounts in wording.series_of(appraisal, chosen).items()),
        tuple(filter(None, (*wording.assumptions(appraisal, chosen), others, phrases.NO_PROMISE))),
        marks=papers.marks_of(subject.office, phrases.ESTIMATE_MARK),
    )
    return papers.in_language(paper, subject.language)
