"""From a customers file's rows to the records of a new account."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from msgspec.structs import asdict, replace

from edmond_desk.desk.accounts.customer_form import read_address
from edmond_desk.desk.core.forms import Reader
from edmond_desk.desk.core.new_entries import entry_for
from edmond_desk.desk.imports.intake import DATED, Intake, request_prefix
from edmond_desk.desk.imports.terms import NO_TERMS, Terms, terms_of
from edmond_desk.ledger.postings import Book, Entry, EntryKind
from edmond_desk.readers.office.rows import CustomerRow, TwoDigitYear
from edmond_desk.values import typed, words
from edmond_desk.values.account_numbers import parse_account_number
from edmond_desk.values.accounts import Account, Agreement, Assignment, Customer, Meter, Premise
from edmond_desk.values.figures import ONE, ZERO, dollars, to_cents
from edmond_desk.values.measures import GENERATED, measure
from edmond_desk.values.period import YEARS, add_months
from edmond_desk.values.refusal import Refusal

LONG_AGO = date(YEARS[0], 1, 1)
"""When an imported meter is taken to have been put in, so that any history fits."""
_PLACE = {"street": "service_address", "city": "city", "state": "state", "zip": "zip"}
_MAIL = {"street": "mailing_address", "city": "mailing_city", "state": "mailing_state", "zip": "mailing_zip"}


@dataclass
class NewAccount:
    """Its ids are all 0."""

    account: Account
    customer: Customer
    premise: Premise
    assignment: Assignment
    agreement: Agreement | None
    meters: list[Meter]
    opening: Entry | None


class Builder:
    def __init__(self, intake: Intake) -> None:
        self._intake, self._office = intake, intake.office
        self._districts = {each.name.casefold(): each.id for each in self._office.districts.values()}
        self._terms: dict[tuple[object, ...], Terms | Refusal] = {}

    def _text(self, row: CustomerRow, key: str, what: str, most: int) -> str:
        if text := getattr(row, key):
            try:
                return typed.parse_text(text, what, most, required=False)
            except Refusal as refusal:
                self._intake.fault(row, key, refusal.message)
        return ""

    def _place(self, row: CustomerRow, keys: dict[str, str]) -> dict[str, str]:
        reader = Reader({own: getattr(row, key) for own, key in keys.items()})
        place = asdict(read_address(reader))
        for own, message in reader.fields.items():
            if reader.given(own) or own == "street":
                self._intake.fault(row, keys[own], message)
            else:
                self._intake.doubt("An address lacks its city, state or ZIP code, so mail may not arrive.", row)
        return place

    def _checked(self, row: CustomerRow, held: Assignment | None = None) -> Terms | Refusal:
        # Rows that are alike share one `details`, which the file keeps alive.
        key = row.schedule, id(row.details), held and (held.schedule, held.generation, *held.facts.items())
        if key not in self._terms:
            try:
                self._terms[key] = terms_of(self._office, row.schedule, row.details, held)
            except Refusal as refusal:
                self._terms[key] = refusal
        return self._terms[key]

    def terms(self, row: CustomerRow, held: Assignment | None = None) -> Terms | None:
        if isinstance(found := self._checked(row, held), Terms):
            return found
        for place, message in (found.fields or {"schedule": found.message}).items():
            self._intake.fault(row, place, message)
        return None

    def start(self, row: CustomerRow) -> date | None:
        if (given := row.start_date) is None:
            return None
        is_far = given > add_months(self._office.today, 12)
        if given < LONG_AGO or (is_far and isinstance(given, TwoDigitYear)):
            self._intake.doubt(f"A start before {LONG_AGO.year} is kept as {words.day(LONG_AGO)}.", row)
            return LONG_AGO
        if is_far:
            self._intake.fault(row, "start_date", f"{words.day(given)} is more than a year away. Check the year.")
        return date(given.year, given.month, given.day)

    def customer(self, row: CustomerRow) -> Customer:
        mail = self._place(row, _MAIL) if row.mailing_address else {}
        return Customer(self._text(row, "name", "name", 120), self._text(row, "phone", "phone number", 40), **mail)  # type: ignore[arg-type]

    def premise(self, row: CustomerRow) -> Premise:
        named = row.details.tax_district.casefold()
        district_id = self._districts.get(named)
        exempt = bool(row.details.tax_exempt) or (named == "exempt" and district_id is None)
        if named and district_id is None and not exempt:
            says = (
                f"There is no tax district {words.quoted(row.details.tax_district)}. "
                "Enter it under Tax districts first."
            )
            self._intake.fault(row, "tax_district", says)
        elif self._districts and not (named or exempt or row.is_former):
            self._intake.doubt("An account with no tax district cannot be billed until it has one.", row)
        street, city, state, zip_code = self._place(row, _PLACE).values()
        return Premise(
            street, city, state, zip_code, row.phases, row.details.use, None if exempt else district_id, exempt
        )

    def account(self, row: CustomerRow) -> Account:
        details, today = row.details, self._office.today
        number = row.account
        with self._intake.at(row, "account"):
            number = parse_account_number(number)
        for key, amount in (("deposit", row.deposit), ("banked_credit", details.banked_credit)):
            if amount and amount < 0:
                self._intake.fault(row, key, "This is what the utility holds, so enter it without a minus.")
        if details.balance_date and details.balance_date > today:
            self._intake.fault(
                row, "balance_date", f"{words.day(details.balance_date)} is still to come. Check the date."
            )
        return Account(
            number,
            0,
            0,
            self.start(row) or today,
            self._text(row, "route", "route", 20),
            row.stop,
            self._text(row, "note", "note", 300),
            self._text(row, "cycle", "cycle", 20),
            bool(details.late_charge_exempt),
            imported_on=today,
            opening_credit=details.banked_credit or None,
            import_id=self._intake.id,
        )

    def _meters(self, row: CustomerRow, terms: Terms) -> Iterator[Meter]:
        details, by_intervals = row.details, bool(row.details.interval_billing)
        only_sells = (
            not terms.schedule
            and not details.production_meter
            and GENERATED in {measure(each).channel for each in terms.registers}
        )
        named = [(row.meter, bool(details.is_production) or only_sells), (details.production_meter, True)]
        for key in ("dials", "multiplier") if any(number for number, _ in named) and not by_intervals else ():
            if getattr(row, key) is None:
                self._intake.fault(row, key, f"The meter has no {key}. Give every meter its dials and multiplier.")
        if (row.dials is not None and not 3 <= row.dials <= 9) or (row.multiplier or 0) > 10**6:
            key = "multiplier" if 3 <= (row.dials or 5) <= 9 else "dials"
            self._intake.fault(
                row, key, "A meter has 3 to 9 dials, and a multiplier of at most 1,000,000. Check the figure."
            )
        if len(row.meter) > 20:
            self._intake.fault(row, "meter", "A meter number has at most 20 characters. Check the column.")
        if row.meter and details.production_meter and row.multiplier not in (None, ONE):
            self._intake.fault(
                row,
                "production_meter",
                "The row's multiplier is the service meter's, and may not be this one's. Give the production meter "
                "a second row of the account, with its own dials and multiplier, and Is Production set to Yes.",
            )
        elif row.meter and details.production_meter:
            self._intake.doubt(
                "A production meter takes the dials and multiplier of its row. Check them under Meters.", row
            )
        for number, production in (each for each in named if each[0]):
            needed = (
                name
                for name, needs in terms.registers.items()
                if needs and (measure(name).channel == GENERATED) == production
            )
            registers = () if by_intervals else tuple(needed) or ("generated_kwh" if production else "kwh",)
            yield Meter(
                0, number.upper(), row.dials or 9, row.multiplier or ONE, LONG_AGO, registers, production, by_intervals
            )

    def opening(self, row: CustomerRow) -> Entry | None:
        if row.balance is None and "balance" in row.origin.headings:
            self._intake.doubt("A blank balance posts nothing. If something is owed, post it as an adjustment.", row)
        owed, held = to_cents(row.balance or ZERO), to_cents(row.deposit or ZERO)
        if not (owed or held):
            return None
        postings = {
            book: cents
            for book, cents in ((Book.RECEIVABLE, owed), (Book.DEPOSITS, -held), (Book.OPENING, held - owed))
            if cents
        }
        memo = (
            "Balance brought forward" + f", with a deposit of {dollars(held)}" * bool(held)
            if owed
            else "Deposit brought forward"
        )
        details = row.details
        request = f"{request_prefix(self._intake.id)}{row.account}{DATED if details.balance_date else ''}"
        return entry_for(
            self._office,
            0,
            EntryKind.OPENING,
            memo,
            postings,
            request,
            day=details.balance_date,
            due_on=details.due_date,
        )

    def _former(self, own: Sequence[CustomerRow]) -> NewAccount:
        """Closed, and billed to her last day by the old system. She is kept for her balance and her history."""
        row, today, fault = own[0], self._office.today, self._intake.fault
        account, end = self.account(row), row.move_out_date or today
        if end > today:
            fault(row, "move_out_date", f"{words.day(end)} is still to come. Leave it blank, and use Move that day.")
        elif row.start_date and account.start > end:
            fault(row, "start_date", f"This is after the move-out, on {words.day(end)}. Check the dates.")
        if row.details.banked_credit:
            fault(row, "banked_credit", "A closed account has no bank. Count what she is owed in her balance.")
        for further in own[1:]:
            fault(further, "meter", f"Row {row.row} closes this account. Mark both rows as closed, or neither.")
        self._intake.doubt("A former customer is imported closed, with no meter, and gets no final bill here.", row)
        terms = found if isinstance(found := self._checked(row), Terms) else NO_TERMS
        account = replace(account, start=min(account.start, end), end=end, billed_from=end)
        assignment = Assignment(0, account.start, terms.schedule, terms.generation, terms.facts)
        return NewAccount(account, self.customer(row), self.premise(row), assignment, None, [], self.opening(row))

    def new(self, own: Sequence[CustomerRow]) -> NewAccount | None:
        """From an account's first row, and those that add a meter to it."""
        row, details = own[0], own[0].details
        if row.is_former:
            return self._former(own)
        account, customer, premise, terms = self.account(row), self.customer(row), self.premise(row), self.terms(row)
        if terms is None:
            return None
        meters = [meter for each in own for meter in self._meters(each, terms)]
        if sum(not each.production for each in meters) > terms.most_meters:
            self._intake.fault(
                own[-1],
                "meter",
                f"This service is for {words.count(terms.most_meters, 'meter')}. Give this one its own account.",
            )
        for said in filter(
            None, (terms.remark, "" if meters else "An account with no meter cannot be billed until it has one.")
        ):
            self._intake.doubt(said, row)
        began = details.agreement_date or account.start
        agreement = Agreement(
            0,
            details.contract_number,
            began,
            details.notice_address,
            bool(details.separate_statement),
            details.notice_given,
            details.agreement_ends,
        )
        assignment = Assignment(0, account.start, terms.schedule, terms.generation, terms.facts, details.term_ends)
        return NewAccount(
            account,
            customer,
            premise,
            assignment,
            agreement if terms.has_agreement else None,
            meters,
            self.opening(row),
        )
