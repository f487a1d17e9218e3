"""A purchase agreement as the screen shows it, and as its election sheet prints it."""

from edmond_desk.desk.core.loader import open_file
from edmond_desk.desk.core.new_entries import amount_of
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.output.pdfs import Document
from edmond_desk.desk.services.producers import Producer, producer_for
from edmond_desk.documents.election_sheet import Election, election_pdf
from edmond_desk.ledger.postings import EntryKind
from edmond_desk.rating.bill import Panel
from edmond_desk.store.office_records import logo
from edmond_desk.tariff import kinds
from edmond_desk.tariff.facts import describe_fact, facts_meet
from edmond_desk.values import words
from edmond_desk.values.account_numbers import in_file_name
from edmond_desk.values.figures import money, number, price

_PAYOUTS_SHOWN = 6


def _particulars(producer: Producer) -> list[tuple[str, str]]:
    service, agreement = producer.file.first.assignment, producer.agreement
    rows = [("Option", producer.option.title)]
    rows += [
        (fact.label, describe_fact(fact, service.facts[fact.id]))
        for fact in producer.option.fact
        if fact.id in service.facts
    ]
    if agreement:
        is_separate = agreement.separate_statement or not service.schedule
        rows += [
            ("Contract number", agreement.contract_number),
            ("Agreement starts", words.day(agreement.start)),
            ("Next date", producer.next_event),
            ("Notices go to", agreement.notice_address),
            ("Shown on", "A separate statement" if is_separate else "The electric bill"),
        ]
        if agreement.notice_given:
            rows.append(("Notice given", words.day(agreement.notice_given)))
    return rows


def agreement_panels(producer: Producer) -> list[Panel]:
    owed = [("Owed to the producer", money(producer.owed))]
    if producer.banked or producer.option.charge_of(kinds.CarriedCredit):
        owed.append(("Credit banked", money(producer.banked)))
    suspensions = [(pause.reason, words.dates(pause.start, pause.end)) for pause in producer.file.first.suspensions]
    paid = [
        (f"{words.day(entry.day)}: {entry.memo}", money(amount_of(entry)))
        for entry in reversed(producer.file.entries)
        if entry.kind in (EntryKind.PAYOUT, EntryKind.BANK_PAYOUT, EntryKind.FEE)
    ]
    panels = {
        "Agreement": _particulars(producer),
        "Balance": owed,
        "Suspensions": suspensions,
        "Latest payouts and fees": paid[:_PAYOUTS_SHOWN],
    }
    return [Panel(title, tuple(rows)) for title, rows in panels.items() if rows]


def _terms(producer: Producer) -> list[str]:
    option, facts, terms = producer.option, producer.file.first.assignment.facts, []
    for charge in (charge for charge in option.charge if facts_meet(option, facts, charge.when)):
        if isinstance(charge, kinds.PerUnit) and charge.price and charge.price.number is not None:
            terms.append(f"{charge.label}: {price(charge.price.number)} for each kWh, at the rate now filed.")
        elif isinstance(charge, kinds.CapacityTrueUp):
            terms.append(
                f"The on-peak season's capacity factor must be at least {number(charge.at_least_percent)}%. If it is "
                "not, the difference between the firm and non-firm rates is repaid on all of that contract year's kWh."
            )
        elif isinstance(charge, kinds.CarriedCredit):
            terms.append(
                "Energy sent back is netted against energy taken, within each time-of-use period of a bill. Any excess "
                "earns that month's avoided cost as a credit against later bills' energy charges."
            )
            terms.append(
                f"Credit over {money(charge.payout_over)}, or carried for more than {charge.payout_after_months} "
                "months, may be paid out. It moves with a transfer and is paid on closing."
            )
    if agreed := producer.terms:
        terms.append(f"The agreement renews every {agreed.months} months. The option can change only at a renewal.")
        terms.append(f"The producer may end it with {agreed.notice_days} days' written notice.")
    return terms


def election_sheet(desk: Desk, account_id: int) -> Document:
    office, file = open_file(desk, account_id)
    producer = producer_for(office, file)
    who = [("Producer", file.customer.name), ("Account", file.account.number), ("Facility at", file.premise.address)]
    marking = "Sample" if office.utility.is_demo else ""
    election = Election(office.letterhead, (*who, *_particulars(producer)), tuple(_terms(producer)), marking)
    with desk.database.reading() as db:
        picture = logo(db, office.utility.logo_id)
    name = f"{in_file_name(file.account.number)}-election.pdf"
    return Document(f"Election sheet · {file.customer.name}", name, election_pdf(election, picture))
