"""The desk's usual tasks with made-up details, as short as a test can say them."""

from collections import Counter
from decimal import Decimal
from functools import cache
from uuid import uuid4

from edmond_desk.desk.admin import settings, settings_form, staff
from edmond_desk.desk.bills import verification
from edmond_desk.desk.core import credentials
from edmond_desk.desk.core.loader import open_file
from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.corrections import cancellation, confirmation, mistake_form
from edmond_desk.desk.counter.search import find_accounts
from edmond_desk.desk.imports import files
from edmond_desk.desk.imports.file_import import ImportFile, import_file
from edmond_desk.desk.money.cashiering.counter_payment import take_counter_payment
from edmond_desk.desk.money.cashiering.payment_form import read_payment
from edmond_desk.desk.output import pdfs
from edmond_desk.desk.pricing.metered_usage import register_key
from edmond_desk.desk.rates import factors, riders
from edmond_desk.desk.rates.factor_form import read_factors
from edmond_desk.desk.rates.rider_form import read_rider
from edmond_desk.desk.rates.taxation import districts
from edmond_desk.desk.rates.taxation.district_form import read_tax_rate
from edmond_desk.desk.reports import month_end
from edmond_desk.store import entries
from edmond_desk.store.tables import metadata
from edmond_desk.values.figures import from_cents, to_cents
from edmond_desk.values.measures import measure
from edmond_desk.values.office.staff import Role
from edmond_desk.values.period import RevenueMonth
from tests import account_forms
from tests.case_bills import NO_FUEL
from tests.sample_files import OFFICE_FILES

KINDS = ("customers", "factors", "history", "reads", "payments")
PASSWORD = "correct horse"


def open_account(
    desk, schedule="edmond/GS-M", start="2026-01-01", registers=("kwh", "kw"), facts=None, for_customer_of=None, **more
):
    form = {
        "name": "Example Works", "street": "5 Elm St", "city": "Edmond", "state": "OK", "zip": "73003",
        "start": start, "schedule": schedule, "meter_number": f"M{uuid4().hex[:8]}", "dials": "9", "multiplier": "1",
    }  # fmt: skip
    if more.get("generation"):
        form |= {"contract_number": "PA-1", "notice_address": "PO Box 1, Edmond, OK 73083"}
    form |= {f"register.{name}": "true" if measure(name).is_demand else "0" for name in registers}
    form |= {f"fact.{key}": value for key, value in (facts or {}).items()}
    return account_forms.open_account(desk, form | {"same_address": "true"} | more, for_customer_of)


def set_factors(desk, name, values=NO_FUEL):
    """By bare name, for every issuer that has the factor and has not billed on it."""
    wanted = [factor for factor in factors.month_factors(desk, RevenueMonth(name)) if not factor.billed_on]
    form = {factor.key: values[bare] for factor in wanted if (bare := factor.key.partition("/")[2]) in values}
    enter_factors(desk, name, form | {"reason": "Test"})


def enter_factors(desk, name, form):
    month = RevenueMonth(name)
    return factors.enter_factors(desk, read_factors(form, month, factors.month_factors(desk, month)))


def set_tax_rate(desk, form):
    return districts.set_tax_rate(desk, read_tax_rate(form, districts.tax_overview(desk)))


def close_month(desk, name, even_if_unbilled=False):
    return month_end.close_month(desk, month_end.CloseMonth(RevenueMonth(name), even_if_unbilled))


def add_rider(desk, form):
    return riders.save_rider(desk, read_rider(form, desk.today()))


def read_form(desk, account_id, end, **usage):
    """The dial readings that give that usage."""
    file, form = open_file(desk, account_id)[1], {"end": str(end), "reason": "Checked"}
    for meter in file.meters_in_service:
        for name in meter.registers:
            key, last = (
                register_key(meter, name),
                file.reads.get((meter.id, name, file.service_of(meter.id).next_start)),
            )
            if name in usage:
                opening = last.value if last and not measure(name).is_demand else 0
                form |= {key: str(opening + Decimal(usage[name]) / meter.multiplier)}
                form |= {} if last or measure(name).is_demand else {f"{key}.previous": "0"}
    return form


def bill_month(desk, account_id, name, **usage):
    """Issues a calendar month's bill with no fuel cost, and returns its page."""
    set_factors(desk, name)
    form = read_form(desk, account_id, RevenueMonth(name).plus(1).first_day, **usage)
    return pdfs.issued_page(desk, account_forms.issue_bill(desk, account_id, form, uuid4().hex))


def account_of(desk, text):
    return find_accounts(desk, text)[0].account_id


def everything_in(desk):
    """Every row, to show that a refusal stored nothing."""
    with desk.database.reading() as db:
        names = [*metadata.tables, "search_text"]
        return {name: Counter(map(tuple, db.exec_driver_sql(f'SELECT * FROM "{name}"').all())) for name in names}


def set_terms(desk, **terms):
    form = settings_form.settings_form(office := current_office(desk)) | terms | {"reason": "Test"}
    settings.save_settings(desk, settings_form.read_settings(form, office))


def set_policy(desk, section, **typed):
    office = current_office(desk)
    form = settings_form.settings_form(office, [section]) | {section.key_of(name): text for name, text in typed.items()}
    settings.save_settings(desk, settings_form.read_settings(form | {"reason": "Test"}, office, [section]))


def pay(desk, account_id, amount, tender="cash", **more):
    form = {"amount": str(amount), "tender": tender, f"sure.{to_cents(Decimal(amount))}": "true", "reference": "1040"}
    command = read_payment(desk, form | more, account_id, uuid4().hex)
    taken = take_counter_payment(desk, command)
    with desk.database.reading() as db:
        return next(entry for entry in entries.of_accounts(db, [account_id])[account_id] if entry.id == taken.entry_id)


def file_of(desk, account_id):
    return open_file(desk, account_id)[1]


def totals(desk, account_id):
    """Of its live bills, by month."""
    return {header.inputs.month: str(from_cents(header.total_cents)) for header in file_of(desk, account_id).headers}


def mistake(desk, account_id, form):
    """The correction that the Cancel and Rebill form spells."""
    return mistake_form.read_correction(*open_file(desk, account_id), form)


def cancel(desk, account_id, bill_id):
    return cancellation.cancel_bill(desk, cancellation.CancelBill(uuid4().hex, account_id, bill_id, "Test"))


def correct(desk, correction):
    preview = confirmation.preview(desk, correction)
    confirmation.confirm(desk, confirmation.ConfirmCorrection(correction, preview))
    return preview


def is_sound(desk):
    return verification.verify(desk).differences == ()


def take_in(desk, path, text=None, **more):
    """Imports a file, writing it first if its text is given."""
    if text is not None:
        path.write_text(text, encoding="utf-8")
    return import_file(desk, ImportFile(files.read_for_import(desk, [path]), path.name, **more))


def move_in(desk, *kinds):
    return [take_in(desk, OFFICE_FILES / f"{kind}.csv") for kind in kinds or KINDS]


@cache
def _password_hash():
    return credentials.hashed(PASSWORD)


def hire(desk):
    """Turns sign-in on, and returns the desks of a supervisor, a clerk and someone who may only read."""
    roles = {"Sue": "supervisor", "Cal": "clerk", "Rae": "read-only"}
    for name, role in roles.items():
        staff.add_user(desk, staff.AddUser(name, Role(role), _password_hash()))
    staff.save_access(desk, staff.SaveAccess(True, 10, "Audit", staff.Credentials("Sue", PASSWORD)))
    users = {user.name: user for user in staff.list_users(desk)}
    return [desk.as_user(users[name]) for name in roles]
