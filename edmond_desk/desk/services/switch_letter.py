"""The letter that confirms a change of schedule to the customer."""

from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.letters.writing import write_letter
from edmond_desk.ledger.papers import Paper
from edmond_desk.rating.bill import Panel
from edmond_desk.tariff import kinds
from edmond_desk.tariff.facts import describe_fact
from edmond_desk.tariff.vocabulary import FALSE
from edmond_desk.tariff.wording import with_option
from edmond_desk.values import words
from edmond_desk.values.accounts import Assignment
from edmond_desk.values.messages import joined, say


def switch_letter(office: Office, file: ServiceFile, new: Assignment, lacking_registers: list[str]) -> Paper:
    tariffs = office.tariffs_of(new)
    rows = [
        (say("Previous schedule"), with_option([tariff.title for tariff in office.tariffs_of(file.assignment)])),
        (say("Takes effect"), say("From the first meter read on or after {start}", start=words.day(new.start))),
    ]
    rows += [
        (fact.label, describe_fact(fact, new.facts[fact.id]))
        for tariff in tariffs
        for fact in tariff.fact
        if new.facts.get(fact.id, FALSE) != FALSE
    ]
    terms = []
    if new.awaits_meter:
        terms.append(
            say(
                "Your meter does not yet record {lacking_registers}. You will stay on your current schedule until "
                "we exchange the meter, and the dates in this letter will move to match.",
                lacking_registers=words.series(lacking_registers),
            )
        )
    if new.term_ends:
        terms.append(
            say(
                "You stay on this schedule until {term_ends}, unless your consumption changes permanently.",
                term_ends=words.day(new.term_ends),
            )
        )
    for tariff in tariffs:
        if (guarantee := tariff.charge_of(kinds.Guarantee)) and guarantee.starts in new.facts:
            terms.append(
                say(
                    "If your first {months} months cost more than they would have on your previous schedule, the next "
                    "bill returns the difference as a {label}.",
                    months=guarantee.months,
                    label=guarantee.label,
                )
            )
    fields = {"schedule": with_option([tariff.title for tariff in tariffs]), "terms": joined(terms)}
    return write_letter(office, file, "schedule-change", fields, panels=(Panel(say("The change"), tuple(rows)),))
