"""Checks that no record has been altered, recomputes every bill and balance, and lists each difference."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal

from edmond_desk.desk.bills import ledger_checks, record_checks
from edmond_desk.desk.bills.issue import parts_of
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.loader import intervals_of, load_file
from edmond_desk.desk.core.office import Office, load_office
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.core.session import Desk, Location
from edmond_desk.desk.pricing.next_bill import ServiceDraft
from edmond_desk.desk.pricing.pages import book_of, charted_kwh, deferred_by, divided
from edmond_desk.desk.pricing.whole_bill import put_together
from edmond_desk.ledger.aging import amount_due
from edmond_desk.ledger.funds.shares import split_of, split_of_bill
from edmond_desk.ledger.issued import IssuedBill
from edmond_desk.ledger.postings import Book, EntryKind, balance, postings_for
from edmond_desk.ledger.scan_line import scan_line
from edmond_desk.metering.adjusted_usage import adjusted
from edmond_desk.metering.multipliers import dated_multiplier
from edmond_desk.metering.registers import RegisterUse, combined, register_use
from edmond_desk.metering.usage import Usage
from edmond_desk.rating.bill import Bill
from edmond_desk.rating.calculator import price_bill
from edmond_desk.rating.inputs import BillInputs, Sources, State
from edmond_desk.store import bills, books, chain, imports, integrity
from edmond_desk.store.backends.database import Db
from edmond_desk.store.metering.intervals import IntervalLog
from edmond_desk.values import words
from edmond_desk.values.figures import from_cents, money, to_cents
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.progress import Canceled, Progress, no_progress
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import FailedCheck, Refusal


class Verification(Record, frozen=True):
    bills: int
    differences: tuple[str, ...]
    seal: str = ""
    """The head of the hash chain."""
    closing_seals: dict[RevenueMonth, str] = {}
    """To compare with the ones printed on the closed months' reports."""

    @property
    def summary(self) -> str:
        checked = "on record" if self.differences else "recomputed"  # A damaged account's bills may not have been.
        return f"{words.count(self.bills, 'bill')} {checked}, with {words.count(len(self.differences), 'difference')}."


class _Findings:
    """No damage to a record may stop the check: what cannot be read is itself a difference."""

    def __init__(self, db: Db) -> None:
        self.differences: list[str] = []
        self.met_unreadable = False
        self._db = db

    @contextmanager
    def reading(self, subject: str) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            if isinstance(error, Canceled) or integrity.is_outage(self._db, error):
                raise
            self.met_unreadable = True
            cause = error.message if isinstance(error, Refusal) else "A record is missing or cannot be read."
            self.differences.append(f"{subject} could not be checked. {cause}")


def verify(desk: Desk, progress: Progress = no_progress) -> Verification:
    of_the_file = list(_faults_of_the_file(desk, progress))
    with desk.reading_whole(progress) as db:
        if missing := tuple(record_checks.missing_columns(db)):
            return Verification(0, (*of_the_file, *missing))
        findings, closing_seals, office = _Findings(db), {}, None
        findings.differences += of_the_file
        with findings.reading("The chain of seals"):
            findings.differences += record_checks.alterations(db, progress)
        with findings.reading("The ledger's totals"):
            closing_seals = books.closing_seals(db)
            findings.differences += ledger_checks.of_the_books(db)
        with findings.reading("The bills"):
            office = load_office(desk, db)
        if office:
            _accounts(desk, db, office, findings, progress)
        if findings.met_unreadable:
            with findings.reading("The stored dates and figures"):
                findings.differences += record_checks.unreadable_values(db)
        return Verification(bills.count(db), tuple(findings.differences), chain.head(db), closing_seals)


def verify_at(location: str | Location) -> Verification:
    try:
        with Desk.open(location) as desk:
            return verify(desk)
    except FailedCheck as refusal:
        return Verification(0, (_worded(refusal),))


def _faults_of_the_file(desk: Desk, progress: Progress) -> Iterator[str]:
    try:
        desk.database.check(progress)
    except FailedCheck as refusal:
        yield _worded(refusal)


def _worded(refusal: FailedCheck) -> str:
    return f"{refusal.message} Restore the latest backup."


def _accounts(desk: Desk, db: Db, office: Office, findings: _Findings, progress: Progress) -> None:
    numbers = imports.account_numbers(db)
    for done, (number, account_id) in enumerate(sorted(numbers.items(), key=lambda pair: pair[1])):
        progress(done, len(numbers))
        with findings.reading(f"Account {number}"):
            file = load_file(db, account_id, with_intervals=False)
            for check in (ledger_checks.of_an_account(db, file), _bills(desk, db, office, file)):
                findings.differences += (f"Account {number}: {fault}" for fault in check)


def _bills(desk: Desk, db: Db, office: Office, file: AccountFile) -> Iterator[str]:
    states = {service.key: State(tuple(old.past for old in service.billed_elsewhere)) for service in file.services}
    factors: dict[RevenueMonth, dict[str, Decimal]] = {}
    sources: dict[str, Sources] = {}
    seen: dict[str, tuple[int, int]] = {}
    log, places = IntervalLog(), _places_of_bills(file)
    for header in file.periods:
        stored = [bills.get(db, part.id) for part in file.documents_of(header)]
        first, parts = stored[0], list[ServiceDraft]()
        # Only the factors that it drew on: a price entered since must not value its excess now.
        factors.clear()
        factors.update(first.page.bill.factors)
        faults = list(_factors(office, first))
        for inputs in (part.inputs for part in header.by_service()):
            key, service = inputs.service, file.service(inputs.service)
            if seen.get(key) != (then := (first.tariff_serial, first.interval_serial)):
                seen[key] = then
                sources[key] = Sources(desk.library(db, then[0]), factors, intervals_of(db, service, then[1], log))
            try:
                bill, states[key] = price_bill(inputs, states[key], sources[key])
            except Refusal as refusal:
                yield f"bill {header.number} can no longer be priced. {refusal.message}"
                return
            registers = tuple(use for use in first.page.registers if use.service == key)
            faults += _inputs(service, inputs, registers) if registers else _fed_inputs(inputs, parts)
            faults += _daily_demands_and_credit(service, inputs)
            if states[key].carry != first.carry_of(key):
                faults.append("carries the wrong figures forward to the next bill.")
            parts.append(ServiceDraft(inputs, registers, bill, states[key], ()))
        draft = put_together(parts)
        documents = divided(draft.bill, draft.has_retail, separate=len(stored) > 1)
        if list(documents) != [issued.header.kind for issued in stored]:
            faults.append("is not the kind of statement that it should be.")
        if header.parts != parts_of(draft, next(iter(documents.values()))):
            faults.append("is not divided among its services as its lines are.")
        for again, issued in zip(documents.values(), stored, strict=False):
            faults += _document(file, issued, again, places[issued.header.id])
        yield from (f"bill {header.number} {fault}" for fault in faults)


def _places_of_bills(file: AccountFile) -> defaultdict[int | None, list[int]]:
    places = defaultdict[int | None, list[int]](list)
    for place, entry in enumerate(file.entries):
        if entry.kind == EntryKind.BILL:
            places[entry.bill_id].append(place)
    return places


def _factors(office: Office, issued: IssuedBill) -> Iterator[str]:
    for month, used in issued.page.bill.factors.items():
        for key, value in used.items():
            if office.factors.get(month, {}).get(key) != value:
                yield f"used {value} for {key} in {month.label}, which differs from the factor on record."


def _fed_inputs(inputs: BillInputs, earlier: list[ServiceDraft]) -> Iterator[str]:
    """A service with no register of its own is priced on another's usage, or on none."""
    if inputs.usage.reads and not any(part.inputs.usage == inputs.usage for part in earlier):
        yield f"was priced on a {next(iter(inputs.usage.reads))} that its meters do not give."


def _inputs(file: ServiceFile, inputs: BillInputs, registers: tuple[RegisterUse, ...]) -> Iterator[str]:
    for use in registers:
        days = use.part or inputs.period
        dials = [(days.end, use.present)]
        if use.previous is not None:
            dials.append((days.start, use.previous))
        on_record = (file.reads.get((use.meter_id, use.measure, day)) for day, _ in dials)
        if [read and read.value for read in on_record] != [value for _, value in dials]:
            yield f"shows reads for meter {use.meter} that differ from those on record."
        if use.usage != register_use("", use.measure, use.previous, use.present, use.multiplier, use.dials).usage:
            yield f"shows a usage for meter {use.meter} that its reads do not give."
        dated = (dated_multiplier(meter, days.end) for meter in file.meters if meter.id == use.meter_id)
        if next(dated, None) not in (None, use.multiplier):
            yield f"shows a multiplier for meter {use.meter} that was not in force."
    metered = Usage({name: combined(registers, name) for name in inputs.usage.reads})
    usage = adjusted(metered, inputs.period, file.adjustments, registers)
    if usage.changes != inputs.usage.changes:
        yield "does not agree with the leak and meter-test adjustments on record."
    for name, value in inputs.usage.reads.items():
        if value != usage.reads[name]:
            yield f"was priced on a {name} that its meters do not give."


def _daily_demands_and_credit(file: ServiceFile, inputs: BillInputs) -> Iterator[str]:
    if any(moved not in file.transfers for moved in inputs.transfers):
        yield "took over a credit that differs from what the customer's old account had left."
    if inputs.usage.daily_kw and inputs.usage.daily_kw != tuple(
        file.daily_kw.get(day) for day in inputs.period.dates()
    ):
        yield "was priced on daily demands that differ from those on record."


def _document(file: AccountFile, issued: IssuedBill, again: Bill, posted: list[int]) -> Iterator[str]:
    """`posted` has the places of its entries in the ledger."""
    header, page = issued.header, issued.page
    for stored in {page.bill.total, from_cents(header.total_cents)} - {again.total}:
        yield f"is stored as {money(stored)}, but comes to {money(again.total)}."
    if page.bill.figures != again.figures:
        yield "has lines that differ from what its reads and rates give."
    expected = (
        to_cents(again.retail),
        charted_kwh(page.kind, again),
        again.measured.get("kw"),
        page.number,
        page.issued_on,
        page.due_on,
    )
    if (header.retail_cents, header.kwh, header.kw, header.number, header.issued_on, header.due_on) != expected:
        yield "is listed with figures that differ from the printed bill's."
    book = book_of(header.kind, header.part_of is not None)
    if [file.entries[index].postings for index in posted] != [postings_for(again.lines, book)]:
        yield "is not posted exactly once for its amount."
        return
    if split_of(file.entries[posted[0]]).postings != split_of_bill(again.lines, book).postings:
        yield "is not posted to its services' funds."
    summary, ledger = page.summary, file.entries[: posted[0] + 1]
    due = amount_due(ledger, page.issued_on) if book is Book.RECEIVABLE else balance(ledger, book)
    added = summary.previous + summary.payments + summary.adjustments + again.total + summary.deferred
    if ledger[-1].deferred_cents != deferred_by(again, page.budget) or (page.budget and not page.budget.holds(ledger)):
        yield "asks for a budget amount that its charges and the deferred balance do not give."
    if {summary.amount_due, added} != {from_cents(due)} or page.scan_line != scan_line(page.account, due):
        yield f"shows {money(summary.amount_due)} due, where the ledger then stood at {money(from_cents(due))}."
