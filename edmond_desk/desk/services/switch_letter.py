"""The letter that confirms a change of schedule to the customer."""

from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.output import papers
from edmond_desk.ledger.papers import Paper
from edmond_desk.rating.bill import Panel
from edmond_desk.tariff import kinds
from edmond_desk.tariff.facts import describe_fact
from edmond_desk.tariff.vocabulary import FALSE
from edmond_desk.values import words
from edmond_desk.values.accounts import Assignment


def switch_letter(office: Office, file: ServiceFile, new: Assignment, lacking_registers: list[str]) -> Paper:
    tariffs = office.tariffs_of(new)
    rows = [
        ("Previous schedule", " with ".join(tariff.title for tariff in office.tariffs_of(file.assignment))),
        ("Takes effect", f"From the first meter read on or after {words.day(new.start)}"),
    ]
    rows += [
        (fact.label, describe_fact(fact, new.facts[fact.id]))
        for tariff in tariffs
        for fact in tariff.fact
        if new.facts.get(fact.id, FALSE) != FALSE
    ]
    paragraphs = []
    if new.awaits_meter:
        paragraphs.append(
            f"Your meter does not yet record {words.series(lacking_registers)}. You will stay on your current "
            "schedule until we exchange the meter, and the dates in this letter will move to match."
        )
    if new.term_ends:
        paragraphs.append(
            f"You stay on this schedule until {words.day(new.term_ends)}, unless your consumption changes permanently."
        )
    for tariff in tariffs:
        if (guarantee := tariff.charge_of(kinds.Guarantee)) and guarantee.starts in new.facts:
            paragraphs.append(
                f"If your first {guarantee.months} months cost more than they would have on your previous schedule, "
                f"the next bill returns the difference as a {guarantee.label}."
            )
    return Paper(
        office.letterhead,
        "Change of schedule",
        office.today,
        file.heading,
        f"Your service moves to {' with '.join(tariff.title for tariff in tariffs)}.",
        tuple(paragraphs),
        (Panel("The change", tuple(rows)),),
        small_print=("Bills already issued stay as they are. If you did not ask for this change, please call us.",),
        mail_to=file.mail_to,
        marks=papers.marks_of(office),
    )
