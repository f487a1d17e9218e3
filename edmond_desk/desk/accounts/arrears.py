"""Past-due notices, the cutoff list, and the orders to disconnect and reconnect, each of which a person gives."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Literal, get_args
from uuid import uuid4

from edmond_desk.desk.accounts import notes
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.forms import REASON, Field, Form, Section
from edmond_desk.desk.core.loader import editing, files_of
from edmond_desk.desk.core.office import Office, load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.money import fees
from edmond_desk.desk.output import papers
from edmond_desk.desk.output.pdfs import Document
from edmond_desk.ledger import aging
from edmond_desk.ledger.papers import Paper
from edmond_desk.ledger.postings import Book
from edmond_desk.ledger.reports import Heading, Report, headings, tabulated
from edmond_desk.rating.bill import Panel
from edmond_desk.store import accounts, entries
from edmond_desk.values import words
from edmond_desk.values.accounts import Account, CollectionStep
from edmond_desk.values.figures import dollars
from edmond_desk.values.period import DAY
from edmond_desk.values.progress import Progress, no_progress
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.utility import Fee

Stage = Literal["cutoff", "disconnected", "notice_due", "notified", "protected", "moved_out"]
_NOTICE_LASTS_DAYS = 60


@dataclass(frozen=True)
class Arrears:
    account: Account
    name: str
    address: str
    past_due: int
    since: date | None
    stage: Stage
    says: str


def protection(file: AccountFile, day: date) -> str:
    """What keeps the account off the cutoff list, if anything does."""
    for note in file.notes:
        if note.kind in ("arrangement", "medical") and note.in_force(day):
            return notes.KINDS[note.kind] + (f" through {words.day(note.end)}" if note.end else "")
    return ""


def _stage(file: AccountFile, today: date) -> tuple[Stage, str]:
    if file.account.end:
        return "moved_out", f"Moved out {words.day(file.account.end)}"
    if file.is_disconnected:
        return "disconnected", f"Disconnected {words.day(file.steps[-1].day)}"
    if said := protection(file, today):
        return "protected", said
    notice = file.steps[-1] if file.steps else None
    # A notice covers only the debt that it named: once that is paid, a newer one needs its own.
    if (
        notice
        and notice.pay_by
        and (today - notice.pay_by).days <= _NOTICE_LASTS_DAYS
        and aging.past_due(file.entries, notice.day)
    ):
        if today > notice.pay_by:
            return "cutoff", f"Cutoff list: the notice ran out {words.day(notice.pay_by)}"
        return "notified", f"Notified, to pay by {words.day(notice.pay_by)}"
    return "notice_due", "No notice yet"


def arrears_of(file: AccountFile, today: date) -> Arrears | None:
    overdue = [each for each in aging.unpaid(file.entries) if each.due_on < today]
    if not (overdue or (file.is_disconnected and not file.account.end)):
        return None
    cents, since = sum(each.cents for each in overdue), overdue[0].due_on if overdue else None
    return Arrears(file.account, file.customer.name, file.premise.street, cents, since, *_stage(file, today))


def list_arrears(desk: Desk, progress: Progress = no_progress) -> list[Arrears]:
    """The cutoff list first, and within each stage the largest debt."""
    with desk.database.reading() as db:
        owing = (key for key, cents in entries.balances(db, Book.RECEIVABLE).items() if cents > 0)
        files = files_of(db, sorted({*owing, *accounts.disconnected_ids(db)}), progress)
        found = [arrears for file in files if (arrears := arrears_of(file, desk.today()))]
    return sorted(found, key=lambda each: (get_args(Stage).index(each.stage), -each.past_due))


def summary_of(listed: Sequence[Arrears]) -> str:
    stages, cents = Counter(each.stage for each in listed), sum(each.past_due for each in listed)
    return (
        f"{dollars(cents)} is past due on {words.count(sum(each.past_due > 0 for each in listed), 'account')}. "
        f"Without a notice: {stages['notice_due']:,}. On the cutoff list: {stages['cutoff']:,}."
    )


def arrears_report(listed: Sequence[Arrears], today: date) -> Report:
    columns = (
        *headings("text", "Account", "Name", "Service address", "Since", "Where it stands"),
        Heading("Past due", "money"),
    )
    rows = (
        (
            each.account.number,
            each.name,
            each.address,
            words.day(each.since) if each.since else "",
            each.says,
            each.past_due,
        )
        for each in listed
    )
    return tabulated("Past due and cutoff list", words.day(today), columns, rows, "Nobody is cut off without an order.")


def _notice(office: Office, file: AccountFile, arrears: Arrears, pay_by: date) -> Paper:
    rows = [(f"Due {words.day(each.due_on)}", dollars(each.cents)) for each in aging.unpaid(file.entries)]
    return Paper(
        office.letterhead,
        "Past-due notice",
        office.today,
        file.heading,
        f"{dollars(arrears.past_due)} is past due. Please pay it by {words.day(pay_by)}.",
        (
            f"If it is not paid by then, service at {file.premise.address} may be disconnected, and fees may apply.",
            "If you cannot pay it all, or someone at this address depends on electricity for their health, "
            "call or visit us before that day. If you have just paid, thank you.",
        ),
        (Panel("What is unpaid", (*rows, ("Balance", dollars(file.balance))), totalled=True),),
        mail_to=file.mail_to,
        marks=papers.marks_of(office),
    )


def send_notices(desk: Desk, account_ids: Sequence[int], progress: Progress = no_progress) -> Document:
    """To those of the accounts that are due one. Each is kept on its account."""
    with desk.writing() as db:
        office, letters = load_office(desk, db), []
        pay_by = office.today + DAY * office.utility.notice_days
        for file in files_of(db, account_ids, progress):
            if (arrears := arrears_of(file, office.today)) and arrears.stage == "notice_due":
                step = CollectionStep(file.account.id, "notice", office.today, arrears.past_due, uuid4().hex, pay_by)
                accounts.add_step(db, step)
                letters.append(_notice(office, file, arrears, pay_by))
                papers.keep(desk, db, file.account.id, letters[-1], "Past due")
        if not letters:
            raise Refusal("Nobody is due a notice. One already sent is in the account's log.")
        # Made before the commit, so that stopping leaves no notice on record that was never printed.
        return papers.document_of(desk, letters, progress)


def order_kind(file: AccountFile, today: date) -> Literal["disconnect", "reconnect"]:
    """Refuses where neither order may be given."""
    file.refuse_if_moved_out()
    if file.is_disconnected:
        return "reconnect"
    if (arrears := arrears_of(file, today)) is None:
        raise Refusal("Nothing is past due on this account, so it cannot be cut off.")
    if arrears.stage != "cutoff":
        raise Refusal(f"{arrears.says}. An account is cut off only after its notice has run out, with no hold on it.")
    return "disconnect"


def order_sections(office: Office, file: AccountFile, table: Sequence[Fee]) -> list[Section]:
    kind = "reconnect" if file.is_disconnected else "disconnect"
    says = f"{dollars(aging.past_due(file.entries, office.today))} is past due. The order is kept with your name."
    return [Section(f"Order to {kind}", (Field("says", says, "note"), fees.fee_field(table, kind), REASON))]


def give_order(desk: Desk, account_id: int, kind: str, form: Form, request_id: str) -> int:
    """Returns the id of the order's paper."""
    with editing(desk, account_id, form) as (db, office, file, reader):
        if (allowed := order_kind(file, office.today)) != kind:
            raise Refusal(f"The order to {kind} has already been given. It is in the account's log.")
        fee, reason = fees.fee_entries(db, office, account_id, reader, request_id, kind), reader.reason()
        reader.refuse_if_any()
        if allowed == "disconnect":
            desk.require(db, "order a disconnection")
        past_due = aging.past_due(file.entries, office.today)
        accounts.add_step(db, CollectionStep(account_id, allowed, office.today, past_due, request_id))
        entries.post(db, fee)
        rows = [
            ("Service address", file.premise.address),
            ("Meter", words.series(each.number for each in file.meters_in_service)),
            ("Past due", dollars(past_due)),
            *((each.memo, dollars(each.cents())) for each in fee),
            ("Ordered by", f"{office.who}, {words.moment(desk.clock())}"),
        ]
        blanks = tuple((name, " ") for name in ("Done on, and at what time", "Read of the meter", "Done by"))
        alerts = tuple(
            f"Alert: {each.text}" for each in file.notes if each.kind == "alert" and each.in_force(office.today)
        )
        paper = Paper(
            office.letterhead,
            f"{kind.capitalize()} order",
            office.today,
            file.heading,
            f"{kind.capitalize()} the service at {file.premise.address}.",
            (f"Reason: {reason}", *alerts),
            (Panel("The order", tuple(rows)), Panel("In the field", blanks)),
            marks=papers.marks_of(office),
        )
        return papers.keep(desk, db, account_id, paper, reason)
