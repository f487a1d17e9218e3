"""What a customers file cannot change. Bills and balances rest on it, so it is changed on the account."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.imports.intake import Intake
from edmond_desk.desk.imports.new_accounts import Builder
from edmond_desk.ledger.postings import Book, EntryKind, balance
from edmond_desk.readers.office.rows import FACT, CustomerRow, value_of
from edmond_desk.values import words
from edmond_desk.values.accounts import Assignment
from edmond_desk.values.figures import ZERO, dollars, number, to_cents

_IN_SERVICE = "Change it under Service or Correct."
_IN_METERS = "Change it under Meters or Correct."
_IN_LEDGER = "Undo its import, or leave this blank and post the difference in its ledger."
_AGREEMENT = {
    "contract_number": "contract_number",
    "agreement_date": "start",
    "agreement_ends": "ends",
    "notice_given": "notice_given",
    "notice_address": "notice_address",
    "separate_statement": "separate_statement",
}


def _shown(value: object) -> str:
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, date):
        return words.day(value)
    return number(value) if isinstance(value, Decimal) else str(value or "nothing")


def _hold(intake: Intake, row: CustomerRow, key: str, on_record: Iterable[object], remedy: str) -> None:
    """The cell is blank, or has a value that the account has had. The last of them is the present one."""
    given, known = value_of(row, key), list(on_record)
    if known and given not in (None, "", *known):
        intake.fault(row, key, f"The account is on record with {_shown(known[-1])} here. {remedy}")


def _other_facts(builder: Builder, row: CustomerRow, held: Assignment) -> Iterator[tuple[str, str]]:
    """Each column that differs, with the value on record."""
    if (held.schedule or held.generation) and (terms := builder.terms(row, held)):
        for name, value in terms.facts.items():
            if value != held.facts.get(name):
                yield terms.columns.get(name, FACT + name), held.facts.get(name, "")


def _service(intake: Intake, builder: Builder, file: AccountFile, row: CustomerRow) -> None:
    fitting = file.assignments
    for key, what in (("schedule", "schedule"), ("generation", "generation option, or none")):
        if named := str(value_of(row, key)):
            own, fitting = fitting, []
            with intake.at(row, key):
                fitting = [each for each in own if getattr(each, key) == intake.schedule_id(named)]
                if own and not fitting:
                    intake.fault(row, key, f"The account is on record with another {what}. {_IN_SERVICE}")
    if fitting and all(differences := [list(_other_facts(builder, row, each)) for each in fitting]):
        for key, value in differences[-1]:
            intake.fault(row, key, f"The account is on record with {_shown(value)} here. {_IN_SERVICE}")
    _hold(intake, row, "term_ends", (each.term_ends for each in file.assignments), _IN_SERVICE)
    for key, name in _AGREEMENT.items():
        _hold(intake, row, key, (getattr(each, name) for each in file.agreements), "Change it on its agreement.")


def _meters(intake: Intake, file: AccountFile, row: CustomerRow) -> None:
    by_number = {each.number: each for each in file.meters}
    for key, named in (("meter", row.meter), ("production_meter", row.details.production_meter)):
        if named and named.upper() not in by_number:
            intake.fault(row, key, "The account is on record without this meter. Add or exchange it under Meters.")
    if meter := by_number.get(row.meter.upper()):
        own = {"dials": meter.dials, "multiplier": meter.multiplier, "interval_billing": meter.records_intervals}
        # A producer who only sells has a production meter whatever her row says.
        for key, value in (own | ({} if meter.production else {"is_production": False})).items():
            _hold(intake, row, key, [value], _IN_METERS)


def _money(intake: Intake, file: AccountFile, row: CustomerRow) -> None:
    opening = [each for each in file.entries if each.kind == EntryKind.OPENING]
    for key, what, given, cents in (
        ("balance", "balance", row.balance, balance(opening)),
        ("deposit", "deposit", row.deposit, -balance(opening, Book.DEPOSITS)),
        ("banked_credit", "credit", row.details.banked_credit, to_cents(file.account.opening_credit or ZERO)),
    ):
        if given is not None and to_cents(given) != cents:
            intake.fault(row, key, f"The account is on record with an opening {what} of {dollars(cents)}. {_IN_LEDGER}")
    for key, name in (("balance_date", "day"), ("due_date", "due_on")):
        _hold(intake, row, key, (getattr(each, name) for each in opening), "Undo its import, or leave this blank.")


def refuse_other_terms(intake: Intake, builder: Builder, file: AccountFile, own: Sequence[CustomerRow]) -> None:
    row = own[0]
    if not row.is_former:
        _service(intake, builder, file, row)
    elif file.account.end:
        _hold(intake, row, "move_out_date", [file.account.end], "Change it under Move, or leave this blank.")
    else:
        key = "move_out_date" if row.move_out_date else "status"
        intake.fault(row, key, "The account is open here. Move the customer out under Move, for her final bill.")
    for each in own:
        _meters(intake, file, each)
    _money(intake, file, row)
