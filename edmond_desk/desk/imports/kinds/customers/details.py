"""The parts of a customers file's row that need no records. The counter's own forms read them."""

from datetime import date

from msgspec.structs import replace

from edmond_desk.desk.accounts.account_settings import check_start, read_settings, with_settings
from edmond_desk.desk.accounts.customer_form import MAILING, read_address, read_customer
from edmond_desk.desk.core.forms import Reader, yes_no
from edmond_desk.desk.core.languages import parse_language
from edmond_desk.desk.core.nameplate import MeterSetup, read_nameplate
from edmond_desk.desk.imports.findings import Findings
from edmond_desk.documents.typefaces import print_warning
from edmond_desk.readers.office.rows import CustomerRow, TwoDigitYear
from edmond_desk.values import typed, words
from edmond_desk.values.accounts import Account, Address, Customer
from edmond_desk.values.office.contacts import PhoneKind
from edmond_desk.values.period import YEARS
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

LONG_AGO = date(YEARS[0], 1, 1)
"""The earliest start. An imported meter is taken to have been installed then, so that any history fits."""
_COLUMNS = {
    "street": "service_address",
    "meter_number": "meter",
    "person.0": "second_name",
    "phone.0": "mobile",
    "phone.1": "other_phone",
    f"{MAILING}street": "mailing_address",
    **{f"{MAILING}{key}": f"mailing_{key}" for key in ("city", "state", "zip")},
}
_TOWN = [prefix + key for prefix in ("", MAILING) for key in ("city", "state", "zip")]


class RowDetails(Record, frozen=True):
    """`start` is the one that the row gives, and `meter` has its dials and multiplier even where it has no number."""

    account: Account
    customer: Customer
    address: Address
    start: date | None
    meter: MeterSetup


def details_of(findings: Findings, row: CustomerRow, today: date) -> RowDetails:
    """Reports what is wrong with them. A blank is left for the caller to judge, since it may be on record."""
    reader = Reader(_as_typed(row))
    customer, address, settings = read_customer(reader), read_address(reader), read_settings(reader)
    meter, cycle = read_nameplate(reader), reader.parse("cycle", _parse_cycle, row.cycle) or ""
    if language := reader.optional("language", parse_language):
        customer = replace(customer, language=language)
    for key, message in reader.fields.items():
        if reader.given(key):
            findings.fault(row, _COLUMNS.get(key, key), message)
        elif key in _TOWN and reader.given(f"{MAILING}street" if key.startswith(MAILING) else "street"):
            findings.warn("An address lacks its city, state or ZIP code, so mail may not arrive.", row)
    if warning := print_warning(customer.name, customer.street, customer.city, address.street, address.city):
        findings.warn_in_full(warning, "A name or an address has letters that no font on this computer can print.", row)
    if (as_of := row.details.balance_date) and as_of > today:
        findings.fault(row, "balance_date", f"{words.day(as_of)} is in the future. Check the date.")
    start = _start(findings, row, today)
    _check_move_out(findings, row, start, today)
    account = Account(
        row.account, 0, 0, start or today, imported_on=today, opening_credit=row.details.banked_credit or None
    )
    account = with_settings(account, replace(settings, cycle=cycle))
    return RowDetails(account, customer, address, start, meter)


def _as_typed(row: CustomerRow) -> dict[str, str]:
    return {
        "name": row.name,
        "phone": row.phone,
        "person.0": row.second_name,
        "phone.0": "" if row.mobile == row.phone else row.mobile,
        "phone.1": "" if row.other_phone in (row.phone, row.mobile) else row.other_phone,
        "phone.1.kind": PhoneKind.OTHER,
        "email": row.email,
        "delivery": row.details.delivery or "",
        "language": row.details.language,
        "id_last_four": row.id_last_four,
        "street": row.service_address,
        "city": row.city,
        "state": row.state,
        "zip": row.zip,
        f"{MAILING}street": row.mailing_address,
        f"{MAILING}city": row.mailing_city,
        f"{MAILING}state": row.mailing_state,
        f"{MAILING}zip": row.mailing_zip,
        "route": row.route,
        "stop": "" if row.stop is None else str(row.stop),
        "note": row.note,
        "late_exempt": yes_no(bool(row.details.late_charge_exempt)),
        "meter_number": row.meter,
        "intervals": yes_no(bool(row.details.interval_billing)),
        "dials": "" if row.dials is None else str(row.dials),
        "multiplier": "" if row.multiplier is None else f"{row.multiplier:f}",
    }


def _parse_cycle(text: str) -> str:
    return text and typed.parse_text(text, "cycle", 20)


def _start(findings: Findings, row: CustomerRow, today: date) -> date | None:
    if (given := row.start_date) is None:
        return None
    is_long_ago = given < LONG_AGO
    try:
        check_start(today, given)
    except Refusal as refusal:
        if isinstance(given, TwoDigitYear):  # It means the century before.
            is_long_ago = True
        else:
            findings.fault(row, "start_date", refusal.message)
    if is_long_ago:
        findings.warn(f"A start before {LONG_AGO.year} is kept as {words.day(LONG_AGO)}.", row)
        return LONG_AGO
    return date(given.year, given.month, given.day)


def _check_move_out(findings: Findings, row: CustomerRow, start: date | None, today: date) -> None:
    if not row.is_former:
        return
    if (end := row.move_out_date or today) > today:
        message = f"{words.day(end)} is in the future. Import the account as active, and use Move Out on that day."
        findings.fault(row, "move_out_date", message)
    elif start and start > end:
        findings.fault(row, "start_date", f"This is after the move-out, on {words.day(end)}. Check the dates.")
