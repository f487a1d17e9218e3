"""Issues a bill: its page, its claim on the period and its postings, all or nothing."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal

from edmond_desk.desk import reads
from edmond_desk.desk.account_file import AccountFile, load_file
from edmond_desk.desk.drafting import Draft, draft_bill
from edmond_desk.desk.office import Office, load_office
from edmond_desk.desk.pages import book_of, charted_kwh, pages_for
from edmond_desk.desk.session import Desk
from edmond_desk.ledger.issued import BillHeader, IssuedBill
from edmond_desk.ledger.postings import Entry, postings_for
from edmond_desk.store import bills
from edmond_desk.store import office as office_store
from edmond_desk.store.database import Db
from edmond_desk.values import words
from edmond_desk.values.figures import money, to_cents
from edmond_desk.values.refusal import Refusal


def issue_bill(
    desk: Desk, account_id: int, form: Mapping[str, str], request_id: str, seen_total: Decimal | None = None
) -> int:
    """Stores the form's reads and issues the bill. A repeated `request_id` returns the same bill's id."""
    with desk.database.writing() as db:
        if (done := bills.issued_for(db, request_id)) is not None:
            return done
        office, file = load_office(desk, db), load_file(db, account_id)
        keyed = reads.store_reads(desk, db, office, file, form)
        draft = draft_bill(office, keyed.file, keyed.period.end, keyed.month)
        if seen_total is not None and draft.bill.total != seen_total:
            raise Refusal(
                f"Something changed while this was open: the bill is now {money(draft.bill.total)}, not "
                f"{money(seen_total)}. Check it, and issue it again."
            )
        issued, entries = records_for(office, keyed.file, draft, office.today, bills.next_id(db), request_id, desk.who)
        store_issued(db, issued, entries)
        return issued[0].header.id


def refuse_samples(office: Office, draft: Draft) -> None:
    samples = [
        tariff.code for name, _ in draft.bill.versions if not office.may_use(tariff := office.tariffs.newest(name))
    ]
    if samples:
        raise Refusal(
            f"This bill rests on {words.series(dict.fromkeys(samples))}, a made-up sample schedule, so it cannot be "
            "issued. Enter the filed schedule under Schedules, or import its tariff file."
        )


def records_for(
    office: Office, file: AccountFile, draft: Draft, issued_on: date, first_id: int, request_id: str, who: str
) -> tuple[list[IssuedBill], list[Entry]]:
    refuse_samples(office, draft)
    issued, entries = [], []
    for index, page in enumerate(pages_for(office, file, draft, issued_on, first_id)):
        bill, request = page.bill, f"{request_id}/{page.kind}" if index else request_id
        header = BillHeader(
            file.account.id,
            page.kind,
            page.number,
            draft.inputs,
            issued_on,
            page.due_on,
            to_cents(bill.total),
            to_cents(bill.retail),
            charted_kwh(page.kind, bill),
            bill.measured.get("kw"),
            first_id if index else None,
            first_id + index,
        )
        issued.append(
            IssuedBill(header, page, draft.state.carry, office.tariff_serial, file.interval_serial, request, who)
        )
        memo = f"{'Bill' if page.kind == 'bill' else 'Purchase statement'} {page.number}, {bill.revenue_month.label}"
        postings = postings_for(bill.lines, book_of(page.kind, index > 0))
        entries.append(Entry(file.account.id, "bill", issued_on, memo, postings, request, who, header.id))
    return issued, entries


def store_issued(db: Db, issued: Sequence[IssuedBill], entries: Sequence[Entry]) -> None:
    bills.add(db, issued)
    bills.post(db, entries)
    priced = [each.page.bill for each in issued]
    factors = {(key, month) for bill in priced for month, values in bill.factors.items() for key in values}
    office_store.mark_billed_on(db, factors, {version for bill in priced for version in bill.versions})
