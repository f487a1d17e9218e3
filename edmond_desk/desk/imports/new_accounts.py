"""From a customers file's rows to the records of a new account."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import partial

from edmond_desk.desk.accounts import ACCOUNT_NUMBER, read_place
from edmond_desk.desk.forms import Reader
from edmond_desk.desk.imports.intake import Intake, request_prefix, schedule_named
from edmond_desk.desk.office import Office
from edmond_desk.desk.posting import entry_for
from edmond_desk.documents.pen import WIDTH
from edmond_desk.ledger.postings import DEPOSITS, OPENING, RECEIVABLE, Entry
from edmond_desk.rating.availability import check_service
from edmond_desk.readers.office.rows import FACT, CustomerRow, Details
from edmond_desk.tariff import kinds
from edmond_desk.tariff.facts import facts_meet
from edmond_desk.tariff.references import registers_for
from edmond_desk.values import typed, words
from edmond_desk.values.accounts import Account, Agreement, Assignment, Customer, Meter, Premise
from edmond_desk.values.figures import ONE, ZERO, dollars, to_cents
from edmond_desk.values.measures import GENERATED, measure
from edmond_desk.values.period import YEARS, RevenueMonth, add_months
from edmond_desk.values.refusal import Problems, Refusal

LONG_AGO = date(YEARS[0], 1, 1)
"""When an imported meter is taken to have been put in, so that any history fits."""
_PLACE = {"street": "service_address", "city": "city", "state": "state", "zip": "zip"}
_MAIL = {"street": "mailing_address", "city": "mailing_city", "state": "mailing_state", "zip": "mailing_zip"}


@dataclass(frozen=True)
class Terms:
    """A service that many rows share, checked once."""

    schedule: str
    generation: str
    facts: dict[str, str]
    registers: dict[str, bool]
    has_agreement: bool
    most_meters: int
    remark: str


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


def _terms(office: Office, named: str, details: Details) -> Terms:
    """Refuses with the file's fields at fault."""
    problems, facts = Problems(), dict(details.facts)
    schedule = problems.parse("schedule", partial(schedule_named, office), named) if named else None
    option = (
        problems.parse("generation", partial(schedule_named, office), details.generation)
        if details.generation
        else None
    )
    problems.refuse_if_any()
    tariffs, columns, remark = [each for each in (schedule, option) if each], dict[str, str](), ""
    for tariff in tariffs:
        if best := tariff.charge_of(kinds.Guarantee):
            columns |= {best.starts: "best_bill_enrolled", best.previous: "previous_schedule"}
            given = {best.starts: details.best_bill_enrolled, best.previous: details.previous_schedule}
            facts |= {name: str(value) for name, value in given.items() if value}
        if firm := tariff.charge_of(kinds.CapacityTrueUp):
            facts |= (
                {firm.starts: str(RevenueMonth.of(details.agreement_date))} | facts if details.agreement_date else {}
            )
            remark = (
                "Firm power is settled only on what is billed here." if facts_meet(tariff, facts, firm.when) else ""
            )
        for fact in (each for each in tariff.fact if each.kind == "schedule" and each.id in facts):
            with problems.at(columns.get(fact.id, FACT + fact.id)):
                facts[fact.id] = schedule_named(office, facts[fact.id]).id
    problems.refuse_if_any()
    try:
        facts = check_service(office.tariffs, schedule, option, facts)
    except Refusal as refusal:
        places = {"schedule": "schedule", "generation": "generation"} | columns
        raise Refusal(
            refusal.message, fields={places.get(key, FACT + key): text for key, text in refusal.fields.items()}
        ) from None
    if (details.best_bill_enrolled and not columns) or (
        details.banked_credit and not (option and option.charge_of(kinds.CarriedCredit))
    ):
        key, what = (
            ("banked_credit", "bank of credit") if details.banked_credit else ("best_bill_enrolled", "Best Bill")
        )
        raise Refusal(
            f"This service has no {what}. Check the schedule and the generation option, or leave it blank.", key
        )
    ids = (each.id if each else "" for each in (schedule, option))
    agreement, most = bool(option and option.agreement), min(each.meters for each in tariffs)
    return Terms(next(ids), next(ids), facts, registers_for(schedule, option, facts), agreement, most, remark)


class Builder:
    def __init__(self, intake: Intake) -> None:
        self._intake, self._office = intake, intake.office
        self._districts = {each.name.casefold(): each.id for each in self._office.districts.values()}
        self._terms: dict[tuple[str, int], Terms | Refusal] = {}

    def _text(self, row: CustomerRow, key: str, what: str, most: int) -> str:
        if text := getattr(row, key):
            try:
                return typed.parse_text(text, what, most, required=False)
            except Refusal as refusal:
                self._intake.fault(row, key, refusal.message)
        return ""

    def _place(self, row: CustomerRow, keys: dict[str, str]) -> dict[str, str]:
        reader = Reader({own: getattr(row, key) for own, key in keys.items()})
        place = read_place(reader, "")
        for own, message in reader.fields.items():
            if reader.given(own) or own == "street":
                self._intake.fault(row, keys[own], message)
            else:
                self._intake.doubt("An address lacks its city, state or ZIP code, so mail may not arrive.", row)
        return place

    def terms(self, row: CustomerRow) -> Terms | None:
        # Rows that are alike share one `details`, which the file keeps alive.
        if (key := (row.schedule, id(row.details))) not in self._terms:
            try:
                self._terms[key] = _terms(self._office, row.schedule, row.details)
            except Refusal as refusal:
                self._terms[key] = refusal
        if isinstance(found := self._terms[key], Terms):
            return found
        for place, message in (found.fields or {"schedule": found.message}).items():
            self._intake.fault(row, place, message)
        return None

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
        elif self._districts and not (named or exempt):
            self._intake.doubt("An account with no tax district cannot be billed until it has one.", row)
        street, city, state, zip_code = self._place(row, _PLACE).values()
        return Premise(
            street, city, state, zip_code, row.phases, row.details.use, None if exempt else district_id, exempt
        )

    def account(self, row: CustomerRow) -> Account:
        details, today = row.details, self._office.today
        if not ACCOUNT_NUMBER.fullmatch(number := row.account.upper()):
            self._intake.fault(row, "account", f"An account number has up to {WIDTH} digits, letters and dashes.")
        if row.start_date and row.start_date > add_months(today, 12):
            self._intake.fault(
                row, "start_date", f"{words.day(row.start_date)} is more than a year away. Check the year."
            )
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
            row.start_date or today,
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
        if row.meter and details.production_meter:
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
            book: cents for book, cents in ((RECEIVABLE, owed), (DEPOSITS, -held), (OPENING, held - owed)) if cents
        }
        memo = (
            "Balance brought forward" + f", with a deposit of {dollars(held)}" * bool(held)
            if owed
            else "Deposit brought forward"
        )
        request, details = f"{request_prefix(self._intake.id)}{row.account}", row.details
        return entry_for(
            self._office, 0, "opening", memo, postings, request, day=details.balance_date, due_on=details.due_date
        )

    def new(self, own: Sequence[CustomerRow]) -> NewAccount | None:
        """From an account's first row, and those that add a meter to it."""
        row, details = own[0], own[0].details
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
