"""Issues a bill: its page, its claim on the period and its postings, all or nothing."""

from collections.abc import Sequence
from decimal import Decimal

from msgspec.structs import replace

from edmond_desk.desk.core import requests
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.conflicts import refuse_if_changed
from edmond_desk.desk.core.controls import concede
from edmond_desk.desk.core.loader import writing_account
from edmond_desk.desk.core.new_entries import cancellation_of, entry_for
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.requests import Request
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.pricing.next_bill import usual_month
from edmond_desk.desk.pricing.pages import book_of, charted_kwh, deferred_by, entries_before_bill, pages_for, terms_of
from edmond_desk.desk.pricing.whole_bill import Draft, draft_bill
from edmond_desk.desk.reads.account_reads import EnterReads, apply_reads
from edmond_desk.ledger.funds.shares import funds_of_bill
from edmond_desk.ledger.issued import BillHeader, BillKind, BillPart, IssuedBill, Page, bill_number
from edmond_desk.ledger.postings import Entry, EntryKind, postings_for
from edmond_desk.rating.bill import Bill, sum_of
from edmond_desk.rating.inputs import Carry
from edmond_desk.store import bills, entries, office_records, runs
from edmond_desk.store.backends.database import Db
from edmond_desk.store.encoding import JsonReader, to_json
from edmond_desk.store.mail import outbox
from edmond_desk.store.money import bank_drafts
from edmond_desk.values import words
from edmond_desk.values.figures import money, to_cents
from edmond_desk.values.messages import say
from edmond_desk.values.office.concessions import Concession
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

_read_issued = JsonReader(list[IssuedBill])


class IssueBill(Request, frozen=True):
    reads: EnterReads
    seen_total: Decimal | None = None
    """What the clerk saw the bill come to. Another total is refused."""


class BillIssued(Record, frozen=True):
    bill_id: int
    total_cents: int


def issue_bill(desk: Desk, command: IssueBill) -> BillIssued:
    """Saves the reads, and issues the bill that ends on them."""
    with writing_account(desk, command.reads.account_id, with_intervals=True) as (db, office, file):
        if done := requests.repeated(db, command, BillIssued):
            return done
        refuse_if_changed(db, file.account.id, command.reads.seen)
        return requests.remember(db, command, apply_bill(desk, db, office, file, command))


def apply_bill(desk: Desk, db: Db, office: Office, file: AccountFile, command: IssueBill) -> BillIssued:
    checked = apply_reads(desk, db, office, file, command.reads)
    draft = draft_bill(office, checked.file, checked.period.end, checked.month)
    if command.seen_total is not None and draft.bill.total != command.seen_total:
        raise Refusal(
            f"Something changed while this was open: the bill is now {money(draft.bill.total)}, not "
            f"{money(command.seen_total)}. Review it, and issue it again."
        )
    if checked.month != (usual := usual_month(office, file.lead, checked.period)):  # It picks the season and factors.
        detail = f"{checked.period.label} billed in {checked.month.label}, and not in {usual.label}"
        concede(desk, db, Concession.REVENUE_MONTH, file.account.id, None, detail, command.reads.reason)
    issued, posted = records_for(office, checked.file, draft, bills.next_id(db), command.request_id)
    store_issued(db, issued, posted)
    return BillIssued(issued[0].header.id, issued[0].header.total_cents)


def refuse_samples(office: Office, draft: Draft) -> None:
    samples = [
        tariff.code for name, _ in draft.bill.versions if not office.may_use(tariff := office.tariffs.newest(name))
    ]
    if samples:
        raise Refusal(
            f"This bill is based on {words.series(dict.fromkeys(samples))}, a made-up sample schedule, so it cannot be "
            "issued. Enter the filed schedule under Rate Schedules, or import its tariff file."
        )


def entry_of_bill(file: AccountFile, bill_id: int | None) -> Entry:
    return next(entry for entry in file.entries if entry.kind == EntryKind.BILL and entry.bill_id == bill_id)


def parts_of(draft: Draft, bill: Bill) -> tuple[BillPart, ...]:
    """`bill` is the draft's, less any purchases that go on a statement of their own."""
    if len(draft.parts) == 1:
        return ()
    parts = []
    for part in draft.parts:
        cents = to_cents(sum_of(line for line in bill.lines if line.service == part.inputs.service))
        measured = part.bill.measured
        parts.append(BillPart(part.inputs, cents, to_cents(part.bill.retail), measured.get("kwh"), measured.get("kw")))
    return tuple(parts)


def _carries(draft: Draft) -> dict[str, Carry] | None:
    if len(draft.parts) == 1:
        return None
    return {part.inputs.service: part.state.carry for part in draft.parts if part.state.carry != Carry()}


def records_for(
    office: Office, file: AccountFile, draft: Draft, first_id: int, request_id: str, replaced: Sequence[BillHeader] = ()
) -> tuple[list[IssuedBill], list[Entry]]:
    """`replaced` are the same period's documents that a correction cancels."""
    refuse_samples(office, draft)
    old = {header.kind: entry_of_bill(file, header.id) for header in replaced}
    posted = [cancellation_of(office, entry, request_id) for entry in old.values()]
    posted += entries_before_bill(office, file, draft, posted, request_id, first_id)
    file = replace(file, entries=[*file.entries, *posted]) if posted else file
    district_id = replaced[0].district_id if replaced else file.premise.tax_district_id
    issued, terms = [], terms_of(office, file, draft)
    for index, page in enumerate(pages_for(office, file, draft, first_id, replaced)):
        bill, request = page.bill, f"{request_id}/{page.kind}" if index else request_id
        header = BillHeader(
            file.account.id,
            page.kind,
            page.number,
            draft.inputs,
            page.issued_on,
            page.due_on,
            to_cents(bill.total),
            to_cents(bill.retail),
            charted_kwh(page.kind, bill),
            bill.measured.get("kw"),
            first_id if index else None,
            first_id + index,
            district_id,
            () if index else parts_of(draft, bill),
        )
        carry, serials = draft.parts[0].state.carry, (office.tariff_serial, file.first.interval_serial)
        issued.append(IssuedBill(header, page, carry, *serials, request, office.who, _carries(draft)))
        was, book = old.get(page.kind), book_of(page.kind, index > 0)
        posted.append(
            entry_for(
                office,
                file.account.id,
                EntryKind.BILL,
                _memo(page),
                postings_for(bill.lines, book),
                request,
                month=was.month if was else bill.revenue_month,
                bill_id=header.id,
                funds=funds_of_bill(bill.lines, book),
                due_on=None if index else terms.due_on,
                late_percent=None if index else page.late_percent,
                late_base=None if index else terms.late_base,
                replaces=was.place if was else None,
                deferred_cents=deferred_by(bill, page.budget),
            )
        )
    return issued, posted


def _memo(page: Page) -> str:
    title = say("Bill") if page.kind == BillKind.BILL else say("Purchase statement")
    return say("{title} {number}, {month}", title=title, number=page.number, month=page.bill.revenue_month.label)


class Unnumbered(Record, frozen=True):
    """One account's records, made before its place in a run is known. JSON passes between processes the quickest."""

    issued: str
    posted: list[Entry]


def unnumbered(issued: Sequence[IssuedBill], posted: Sequence[Entry]) -> Unnumbered:
    return Unnumbered(to_json(issued), [replace(entry, memo="") if _is_bill(entry) else entry for entry in posted])


def _is_bill(entry: Entry) -> bool:
    return entry.kind == EntryKind.BILL


def numbered(accounts: Sequence[Unnumbered], first_id: int) -> tuple[list[IssuedBill], list[Entry]]:
    """What `records_for` would have made of each in turn, from that id on."""
    issued: list[IssuedBill] = []
    posted = []
    for account in accounts:
        own_id, moved = first_id + len(issued), {}
        for bill_id, bill in enumerate(_read_issued(account.issued), own_id):
            number, part_of = bill_number(bill_id), own_id if bill.header.part_of else None
            header = replace(bill.header, id=bill_id, number=number, part_of=part_of)
            moved[bill.header.id] = replace(bill, header=header, page=replace(bill.page, number=number))
        issued += moved.values()
        for entry in account.posted:
            if own := moved.get(entry.bill_id or 0):
                entry = replace(entry, bill_id=own.header.id, memo=_memo(own.page) if _is_bill(entry) else entry.memo)
            posted.append(entry)
    return issued, posted


def store_issued(db: Db, issued: Sequence[IssuedBill], posted: Sequence[Entry], run_id: int | None = None) -> None:
    bills.add(db, issued, run_id)
    entries.post(db, posted)
    bank_drafts.add_announcements(db, issued)
    outbox.add_bills(db, issued)
    runs.release_holds(db, [(bill.header.account_id, bill.header.inputs.month) for bill in issued])
    priced = [bill.page.bill for bill in issued]
    factors = {(key, month) for bill in priced for month, values in bill.factors.items() for key in values}
    office_records.mark_billed_on(db, factors, {version for bill in priced for version in bill.versions})
