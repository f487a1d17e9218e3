"""What can be done with a purchase agreement today, as a form, and its election sheet."""

from edmond_desk.desk.core.forms import REASON, Field, Form, Section
from edmond_desk.desk.core.loader import open_file
from edmond_desk.desk.core.new_entries import amount_of
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.output.pdfs import Document
from edmond_desk.desk.services import producers
from edmond_desk.desk.services.producers import Standing
from edmond_desk.documents.election_sheet import Election, election_pdf
from edmond_desk.ledger.postings import EntryKind
from edmond_desk.rating.bill import Panel
from edmond_desk.store import office as office_store
from edmond_desk.tariff import kinds
from edmond_desk.tariff.facts import describe_fact, facts_meet
from edmond_desk.values import typed, words
from edmond_desk.values.account_numbers import in_file_name
from edmond_desk.values.figures import money, number, price
from edmond_desk.values.refusal import Refusal


def particulars(standing: Standing) -> list[tuple[str, str]]:
    file, agreement = standing.file, standing.agreement
    facts = file.service.facts
    rows = [("Option", standing.option.title)]
    rows += [(fact.label, describe_fact(fact, facts[fact.id])) for fact in standing.option.fact if fact.id in facts]
    if agreement:
        own = agreement.separate_statement or not file.service.schedule
        rows += [
            ("Contract number", agreement.contract_number),
            ("Agreement starts", words.day(agreement.start)),
            ("Next date", standing.next_event),
            ("Notices go to", agreement.notice_address),
            ("Shown on", "A statement of its own" if own else "The electric bill"),
        ]
        rows += [("Notice given", words.day(agreement.notice_given))] if agreement.notice_given else []
    return rows


def agreement_panels(standing: Standing) -> list[Panel]:
    owed = [("Owed to the producer", money(standing.owed))]
    owed += (
        [("Credit banked", money(standing.banked))]
        if standing.banked or standing.option.charge_of(kinds.CarriedCredit)
        else []
    )
    suspensions = tuple(
        (
            each.reason,
            f"{words.day(each.start)} to {words.day(each.end)}" if each.end else f"Since {words.day(each.start)}",
        )
        for each in standing.file.suspensions
    )
    paid = tuple(
        (f"{words.day(entry.day)}: {entry.memo}", money(amount_of(entry)))
        for entry in reversed(standing.file.entries)
        if entry.kind in (EntryKind.PAYOUT, EntryKind.BANK_PAYOUT, EntryKind.FEE)
    )
    optional = (Panel("Suspensions", suspensions), Panel("Latest payouts and fees", paid[:6]))
    return [
        Panel("Agreement", tuple(particulars(standing))),
        Panel("Money", tuple(owed)),
        *(panel for panel in optional if panel.rows),
    ]


def _actions(standing: Standing) -> dict[str, str]:
    actions = {}
    if standing.owed:
        actions["pay"] = f"Pay out the {money(standing.owed)} owed"
    if standing.offer:
        actions["pay_bank"] = f"Pay out the {money(standing.banked)} of banked credit"
    if standing.next_date:
        actions |= {"restore": "Restore purchases"} if standing.suspension else {"suspend": "Suspend purchases"}
        actions["notice"] = "Change the end date" if standing.ends else "Record notice to end the agreement"
        actions |= {"withdraw": "Withdraw the notice"} if standing.ends else {}
    return actions


def action_sections(office: Office, standing: Standing, form: Form) -> list[Section]:
    actions, today = _actions(standing), typed.date_text(max(office.today, standing.file.next_start))
    if not actions:
        return [Section("", (Field("none", "The agreement has ended, and nothing is owed.", "note"),))]
    fields = [Field("action", "What to do", "choice", tuple(actions.items()))]
    match form.get("action") if form.get("action") in actions else next(iter(actions)):
        case "pay" | "pay_bank":
            fields.append(Field("reference", "Check number", "short", hint="Or another reference for the payment."))
        case "suspend":
            fields.append(Field("suspended", "Suspended from", "short", default=today))
        case "restore":
            fees = (
                (fee.label, f"{fee.label}, {money(fee.amount)}")
                for fee in (standing.terms.reconnection if standing.terms else ())
            )
            fields.append(Field("restored", "Restored from", "short", default=today))
            fields.append(
                Field("fee", "Reconnection fee", "choice", (("", "None"), *fees), "Only after fraud or tampering.")
            )
        case "notice":
            days = standing.terms.notice_days if standing.terms else 0
            fields.append(Field("notice_given", "Notice received", "short", default=typed.date_text(office.today)))
            fields.append(Field("ends", "Agreement ends", "short", hint=f"Blank means {days} days after the notice."))
    return [Section("Record", (*fields, REASON))]


def act(desk: Desk, standing: Standing, form: Form, request_id: str) -> str:
    """Returns what was done, in words."""
    account_id, action = standing.file.account.id, form.get("action", "")
    match action:
        case "pay" | "pay_bank":
            amount = standing.banked if action == "pay_bank" else standing.owed
            producers.pay_out(desk, account_id, {**form, "amount": str(amount)}, request_id, bank=action == "pay_bank")
            return f"The payout of {money(amount)} is recorded."
        case "suspend":
            producers.suspend(desk, account_id, form)
            return "Purchases are suspended."
        case "restore":
            producers.restore(desk, account_id, form, request_id)
            return "Purchases are restored."
        case "notice":
            producers.give_notice(desk, account_id, form)
            return "The notice is recorded."
        case "withdraw":
            producers.withdraw_notice(desk, account_id, form)
            return "The notice is withdrawn."
    raise Refusal("There is nothing to record for this agreement.")


def _terms(standing: Standing) -> list[str]:
    option, facts, terms = standing.option, standing.file.service.facts, []
    for charge in (each for each in option.charge if facts_meet(option, facts, each.when)):
        if isinstance(charge, kinds.PerUnit) and charge.price and charge.price.number is not None:
            terms.append(f"{charge.label}: {price(charge.price.number)} for each kWh, at the rate now filed.")
        elif isinstance(charge, kinds.CapacityTrueUp):
            terms.append(
                f"The on-peak season's capacity factor must be at least {number(charge.at_least_percent)} %. If it is "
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
    if standing.terms:
        terms.append(
            f"The agreement renews every {standing.terms.months} months. The option can change only at a renewal."
        )
        terms.append(f"The producer may end it with {standing.terms.notice_days} days' written notice.")
    return terms


def election_sheet(desk: Desk, account_id: int) -> Document:
    office, file = open_file(desk, account_id)
    standing = producers.standing_for(office, file)
    who = [("Producer", file.customer.name), ("Account", file.account.number), ("Facility at", file.premise.address)]
    election = Election(
        office.letterhead,
        (*who, *particulars(standing)),
        tuple(_terms(standing)),
        "Sample" if office.utility.is_demo else "",
    )
    with desk.database.reading() as db:
        logo = office_store.logo(db, office.utility.logo_id)
    return Document(
        f"Election sheet · {file.customer.name}",
        f"{in_file_name(file.account.number)}-election.pdf",
        election_pdf(election, logo),
    )
