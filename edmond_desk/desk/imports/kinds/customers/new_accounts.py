"""From a customers file's rows to the records of a new account."""

from collections.abc import Iterator, Sequence
from datetime import date

from msgspec.structs import replace

from edmond_desk.desk.accounts.new_account import AccountRecords
from edmond_desk.desk.core.nameplate import MeterSetup
from edmond_desk.desk.core.new_entries import entry_for
from edmond_desk.desk.imports.intake import DATED, Intake, request_prefix
from edmond_desk.desk.imports.kinds.customers.details import LONG_AGO, RowDetails, details_of
from edmond_desk.desk.imports.kinds.customers.terms import NO_TERMS, ServiceTerms, terms_of
from edmond_desk.desk.money.plans.rules import PlanRules
from edmond_desk.desk.services.assignments import ServiceRecords
from edmond_desk.desk.services.meters import blank_meter, registers_on, set_up
from edmond_desk.desk.services.service_form import offered_kinds
from edmond_desk.ledger.deferred.terms import BudgetPlan
from edmond_desk.ledger.funds.shares import UNASSIGNED, Split
from edmond_desk.ledger.postings import Book, Entry, EntryKind
from edmond_desk.readers.office.rows import CustomerRow
from edmond_desk.values import words
from edmond_desk.values.accounts import Agreement, Assignment, Meter, Premise
from edmond_desk.values.figures import ONE, ZERO, dollars, to_cents
from edmond_desk.values.messages import joined, say
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.services import ELECTRIC, bill_order

_NO_FUND = (
    "The balance of an account with no schedule goes to the Unassigned fund. To put it in its services' funds, add "
    "the columns Water Balance, Sewer Balance, Trash Balance and Stormwater Balance."
)
_ONE_FUND = (
    "The whole of each balance goes to the fund of the schedule in its row. To divide it among the services, add the "
    "columns Water Balance, Sewer Balance, Trash Balance and Stormwater Balance."
)


def _opening(owed: int, held: int) -> dict[Book, int]:
    amounts = {Book.RECEIVABLE: owed, Book.DEPOSITS: -held, Book.OPENING: held - owed}
    return {book: cents for book, cents in amounts.items() if cents}


class AccountPlanner:
    """The importer's `plan_account`, with the same checks of each part and the same `add_accounts` to follow.

    It differs because an old system's accounts come as they are: one may have several meters or none, or no tax
    district, and is then warned of. Rows that are alike have their service checked once.
    """

    def __init__(self, intake: Intake) -> None:
        self._intake, self._office = intake, intake.office
        self._districts = {district.name.casefold(): district.id for district in self._office.districts.values()}
        self._terms: dict[tuple[object, ...], ServiceTerms | Refusal] = {}
        self._has_several_funds = len(offered_kinds(self._office)) > 1

    def details(self, row: CustomerRow) -> RowDetails:
        return details_of(self._intake, row, self._office.today)

    def _checked(self, row: CustomerRow, held: Assignment | None = None) -> ServiceTerms | Refusal:
        # Rows that are alike share one `details`, which the file keeps alive.
        key = row.schedule, id(row.details), held and (held.schedule, held.generation, *held.facts.items())
        if key not in self._terms:
            try:
                self._terms[key] = terms_of(self._office, row.schedule, row.details, held)
            except Refusal as refusal:
                self._terms[key] = refusal
        return self._terms[key]

    def terms(self, row: CustomerRow, held: Assignment | None = None) -> ServiceTerms | None:
        if isinstance(found := self._checked(row, held), ServiceTerms):
            return found
        self._intake.faults_in(row, found.fields or {"schedule": found.message})
        return None

    def premise(self, row: CustomerRow, details: RowDetails) -> Premise:
        named, address = row.details.tax_district.casefold(), details.address
        district_id = self._districts.get(named)
        exempt = bool(row.details.tax_exempt) or (named == "exempt" and district_id is None)
        if named and district_id is None and not exempt:
            message = (
                f"There is no tax district {words.quoted(row.details.tax_district)}. Add it under Tax Districts first."
            )
            self._intake.fault(row, "tax_district", message)
        elif self._districts and not (named or exempt or row.is_former):
            self._intake.warn("An account with no tax district cannot be billed until it has one.", row)
        if not row.service_address:
            self._intake.fault(row, "service_address", "Enter the street address where the service is.")
        return Premise(
            address.street, address.city, address.state, address.zip, row.phases, row.details.use, district_id, exempt
        )

    def _meters(self, row: CustomerRow, setup: MeterSetup, terms: ServiceTerms) -> Iterator[Meter]:
        intake, production_meter = self._intake, row.details.production_meter
        if (row.meter or production_meter) and not setup.records_intervals:
            for key in ("dials", "multiplier"):
                if getattr(row, key) is None:
                    intake.fault(row, key, f"The meter has no {key}. Enter what the old system has for this meter.")
        if row.meter and production_meter and setup.multiplier != ONE:
            intake.fault(
                row,
                "production_meter",
                "The row's multiplier is the service meter's, and may not be this one's. Give the production meter "
                "a second row of the account, with its own dials and multiplier, and Is Production set to Yes.",
            )
        elif row.meter and production_meter:
            intake.warn("A production meter takes the dials and multiplier of its row. Check them.", row)
        if row.meter:
            only_sells = not (terms.schedule or production_meter) and bool(registers_on(terms.registers, True))
            yield _meter(setup, terms, bool(row.details.is_production) or only_sells)
        if production_meter:
            yield _meter(replace(setup, number=production_meter.upper()), terms, True)

    def opening_entry(self, row: CustomerRow, account_id: int) -> Entry | None:
        owed, held = to_cents(row.balance or ZERO), to_cents(row.deposit or ZERO)
        on_budget = bool(row.details.budget_billing) and not row.is_former
        if not (owed or held or on_budget):
            return None
        memo = say("Balance brought forward") if owed or not held else say("Deposit brought forward")
        if owed and held:
            memo = say("{memo}, with a deposit of {amount}", memo=memo, amount=dollars(held))
        deferred = to_cents(row.details.deferred_balance or ZERO) if on_budget else None
        if on_budget:
            budget = (
                say("on budget billing with {amount} deferred", amount=dollars(deferred))
                if deferred
                else say("on budget billing")
            )
            memo = joined((memo, budget), ", ")
        as_of = row.details.balance_date
        return entry_for(
            self._office,
            account_id,
            EntryKind.OPENING,
            memo,
            ({Book.RECEIVABLE: 0} if on_budget else {}) | _opening(owed, held),
            f"{request_prefix(self._intake.id)}{row.account}{DATED if as_of else ''}",
            day=as_of,
            due_on=row.details.due_date,
            funds=self._opening_funds(row, owed, held),
            deferred_cents=deferred,
            deferral=BudgetPlan(self._office.policy(PlanRules).budget_method) if on_budget else None,
        )

    def _opening_funds(self, row: CustomerRow, owed: int, held: int) -> str:
        """Empty where all of it goes to the fund of the row's own service."""
        parts = {kind: to_cents(part) for kind, part in row.details.service_balances.items() if part}
        awaits_services = not (row.schedule or row.details.generation or row.is_former)
        if not (parts or awaits_services):
            if owed and self._has_several_funds and not row.details.service_balances:
                self._intake.warn(_ONE_FUND)
            return ""
        rest = owed - sum(parts.values())
        if not awaits_services:
            terms = self._checked(row)
            schedule = terms.schedule if isinstance(terms, ServiceTerms) else ""
            home = self._office.tariffs.newest(schedule).service if schedule else ELECTRIC
        elif rest:
            home = UNASSIGNED
            self._intake.warn(_NO_FUND, row)
        else:
            home = min(parts, key=bill_order, default=UNASSIGNED)
        shares = parts | {home: parts.get(home, 0) + rest}
        by_fund = {fund: own for fund, cents in shares.items() if (own := _opening(cents, held if fund == home else 0))}
        return Split(by_fund).text if by_fund else ""

    def plan(self, rows: Sequence[CustomerRow]) -> AccountRecords | None:
        """From an account's first row, and those that add a meter to it."""
        row, intake = rows[0], self._intake
        details = self.details(row)
        account, premise = replace(details.account, import_id=intake.id), self.premise(row, details)
        if row.balance is None and "balance" in row.origin.headings:
            intake.warn("A blank balance is not posted. If something is owed, enter it in the file.", row)
        if row.is_former:
            end = row.move_out_date or self._office.today
            account = replace(account, start=min(account.start, end), end=end, billed_from=end)
            return AccountRecords(account, details.customer, premise, self._past_service(rows, account.start), [])
        if (terms := self.terms(row)) is None:
            return None
        if terms is NO_TERMS:
            if row.meter or row.details.production_meter or row.details.banked_credit or rows[1:]:
                intake.fault(
                    row, "schedule", "A bill needs a retail schedule. Enter the one that this meter is billed on."
                )
            intake.warn("An account with no schedule is not billed until it has a service. Import its services.", row)
            return AccountRecords(account, details.customer, premise, _service(row, terms, account.start), [])
        meters = list(self._meters(row, details.meter, terms))
        for further in rows[1:]:
            meters += self._meters(further, self.details(further).meter, terms)
        if sum(not meter.production for meter in meters) > terms.most_meters:
            intake.fault(
                rows[-1],
                "meter",
                f"This schedule is for {words.count(terms.most_meters, 'meter')}. If this one has been removed, remove "
                "its row. If it is billed separately, give it its own account. Otherwise check the schedule.",
            )
        if terms.warning:
            intake.warn(terms.warning, row)
        if terms.has_meter and not meters:
            intake.warn("An account with no meter cannot be billed until it has one.", row)
        return AccountRecords(account, details.customer, premise, _service(row, terms, account.start), meters)

    def _past_service(self, rows: Sequence[CustomerRow], start: date) -> ServiceRecords:
        """A former customer is kept for the balance and the history, even if the schedule has been retired."""
        row, intake = rows[0], self._intake
        for further in rows[1:]:
            intake.fault(further, "meter", f"Row {row.row} closes this account. Mark both rows as closed, or neither.")
        intake.warn("A former customer is imported as closed, with no meter, and gets no final bill here.", row)
        terms = found if isinstance(found := self._checked(row), ServiceTerms) else NO_TERMS
        return ServiceRecords(
            Assignment(0, start, terms.schedule, terms.generation, terms.facts, service=terms.kind), None
        )


def _meter(setup: MeterSetup, terms: ServiceTerms, production: bool) -> Meter:
    """With the registers that its service is billed on."""
    needed = tuple(name for name, is_needed in registers_on(terms.registers, production).items() if is_needed)
    registers = () if setup.records_intervals else needed or ("generated_kwh" if production else "kwh",)
    return set_up(blank_meter(0, LONG_AGO, production, terms.kind), replace(setup, registers=registers))


def _service(row: CustomerRow, terms: ServiceTerms, start: date) -> ServiceRecords:
    given, agreement = row.details, None
    if terms.has_agreement:
        agreement = Agreement(
            0,
            given.contract_number,
            given.agreement_date or start,
            given.notice_address,
            bool(given.separate_statement),
            given.notice_given,
            given.agreement_ends,
        )
    return ServiceRecords(
        Assignment(0, start, terms.schedule, terms.generation, terms.facts, given.term_ends, service=terms.kind),
        agreement,
    )
