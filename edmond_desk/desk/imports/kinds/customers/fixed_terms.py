"""What a customers file cannot change. Bills and balances depend on it, so it is changed on the account."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.imports.intake import Intake
from edmond_desk.desk.imports.kinds.customers.new_accounts import AccountPlanner
from edmond_desk.desk.money.plans.budget_bills import plan_of
from edmond_desk.ledger.deferred.budget import budget_of, deferred_balance
from edmond_desk.ledger.funds.shares import added, split_of
from edmond_desk.ledger.postings import Book, EntryKind, balance
from edmond_desk.readers.office.rows import FACT, SERVICE_BALANCES, CustomerRow, value_of
from edmond_desk.values import words
from edmond_desk.values.accounts import Assignment
from edmond_desk.values.figures import ZERO, dollars, number, to_cents

IN_SERVICE = "If the file is right, use Change Service, or Cancel and Rebill for bills already issued."
IN_METERS = "If the file is right, use Edit Meter or Exchange Meter, or Cancel and Rebill for bills already issued."
_IN_LEDGER = (
    "If this is a later figure, leave it blank, since the ledger keeps it from here on. If the opening figure was "
    "wrong, undo its import, or post the difference as an adjustment."
)
_AGREEMENT = {
    "contract_number": "contract_number",
    "agreement_date": "start",
    "agreement_ends": "ends",
    "notice_given": "notice_given",
    "notice_address": "notice_address",
    "separate_statement": "separate_statement",
}


def shown(value: object) -> str:
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, date):
        return words.day(value)
    if isinstance(value, Decimal):
        return number(value)
    return "" if value is None else str(value)


def differs_from_record(value: object, remedy: str) -> str:
    return f"The account is on record with {shown(value) or 'nothing'} here. {remedy}"


def _must_match(intake: Intake, row: CustomerRow, key: str, on_record: Iterable[object], remedy: str) -> None:
    """The cell is blank, or has a value that the account has had. The last of them is the present one."""
    given, known = value_of(row, key), list(on_record)
    if known and given not in (None, "", *known):
        intake.fault(row, key, differs_from_record(known[-1], remedy))


def _other_facts(planner: AccountPlanner, row: CustomerRow, held: Assignment) -> Iterator[tuple[str, str]]:
    """Each column that differs, with the value on record."""
    if (held.schedule or held.generation) and (terms := planner.terms(row, held)):
        for name, value in terms.facts.items():
            if value != held.facts.get(name):
                yield terms.columns.get(name, FACT + name), held.facts.get(name, "")


def _check_service(intake: Intake, planner: AccountPlanner, file: AccountFile, row: CustomerRow) -> None:
    fitting = file.first.assignments
    for key, what in (("schedule", "schedule"), ("generation", "generation option, or none")):
        if named := str(value_of(row, key)):
            candidates, fitting = fitting, []
            with intake.at(row, key):
                fitting = [held for held in candidates if getattr(held, key) == intake.schedule_id(named)]
                if candidates and not fitting:
                    intake.fault(row, key, f"The account is on record with another {what}. {IN_SERVICE}")
    if fitting and all(differences := [list(_other_facts(planner, row, held)) for held in fitting]):
        for key, value in differences[-1]:
            intake.fault(row, key, differs_from_record(value, IN_SERVICE))
    _must_match(intake, row, "term_ends", (held.term_ends for held in file.first.assignments), IN_SERVICE)
    for key, name in _AGREEMENT.items():
        on_record = (getattr(agreement, name) for agreement in file.first.agreements)
        _must_match(intake, row, key, on_record, "If the file is right, change it under Producer Agreement.")


def _check_meters(intake: Intake, file: AccountFile, row: CustomerRow) -> None:
    by_number = {meter.number: meter for meter in file.meters}
    for key, named in (("meter", row.meter), ("production_meter", row.details.production_meter)):
        if named and named.upper() not in by_number:
            intake.fault(row, key, f"The account is on record without this meter. {IN_METERS}")
    if meter := by_number.get(row.meter.upper()):
        on_record = {"dials": meter.dials, "multiplier": meter.multiplier, "interval_billing": meter.records_intervals}
        if not meter.production:  # A producer who only sells has a production meter whatever the row says.
            on_record["is_production"] = False
        for key, value in on_record.items():
            _must_match(intake, row, key, [value], IN_METERS)


def _check_money(intake: Intake, file: AccountFile, row: CustomerRow) -> None:
    opening = [entry for entry in file.entries if entry.kind == EntryKind.OPENING]
    for key, what, given, cents in (
        ("balance", "balance", row.balance, balance(opening)),
        ("deposit", "deposit", row.deposit, -balance(opening, Book.DEPOSITS)),
        ("deferred_balance", "deferred balance", row.details.deferred_balance, deferred_balance(opening)),
        ("banked_credit", "credit", row.details.banked_credit, to_cents(file.account.opening_credit or ZERO)),
    ):
        if given is not None and to_cents(given) != cents:
            intake.fault(row, key, f"The account is on record with an opening {what} of {dollars(cents)}. {_IN_LEDGER}")
    by_fund = added(split_of(entry).of(Book.RECEIVABLE) for entry in opening)
    for kind, part in row.details.service_balances.items():
        if to_cents(part) != (cents := by_fund.get(kind, 0)):
            message = f"The account is on record with an opening {kind} balance of {dollars(cents)}. {_IN_LEDGER}"
            intake.fault(row, SERVICE_BALANCES[kind], message)
    on_budget = [budget_of(opening) is not None, plan_of(file) is not None]  # As it was imported, or as it is now.
    if not row.is_former and row.details.budget_billing not in (None, *on_budget):
        remedy = "If the file is right, open the account and choose Budget Billing."
        intake.fault(
            row, "budget_billing", f"The account is {'' if on_budget[-1] else 'not '}on budget billing. {remedy}"
        )
    for key, name in (("balance_date", "day"), ("due_date", "due_on")):
        _must_match(
            intake,
            row,
            key,
            (getattr(entry, name) for entry in opening),
            "Undo the earlier import, or leave this blank.",
        )


def refuse_other_terms(intake: Intake, planner: AccountPlanner, file: AccountFile, rows: Sequence[CustomerRow]) -> None:
    row = rows[0]
    if not row.is_former:
        _check_service(intake, planner, file, row)
    elif file.account.end:
        _must_match(intake, row, "move_out_date", [file.account.end], "Correct the date, or leave this blank.")
    else:
        key = "move_out_date" if row.move_out_date else "status"
        intake.fault(row, key, "The account is open here. Use Move Out, so that the customer gets a final bill.")
    for meter_row in rows:
        _check_meters(intake, file, meter_row)
    _check_money(intake, file, row)
