"""Made-up bills, accounts and files, as short as a test can say them."""

from collections import Counter
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from functools import cache
from io import BytesIO
from pathlib import Path
from uuid import uuid4
from zoneinfo import ZoneInfo

import pdfplumber

from edmond_desk.desk.admin import settings, settings_form, staff
from edmond_desk.desk.bills import verification
from edmond_desk.desk.core import credentials, shipped
from edmond_desk.desk.core.loader import open_file
from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.corrections import cancellation, confirmation, mistake_form
from edmond_desk.desk.counter.search import find_accounts
from edmond_desk.desk.imports import files
from edmond_desk.desk.imports.file_import import ImportFile, import_file
from edmond_desk.desk.money import payments
from edmond_desk.desk.money.payment_form import read_payment
from edmond_desk.desk.output import pdfs
from edmond_desk.desk.pricing.metered_usage import register_key
from edmond_desk.desk.rates import factors, riders, taxes
from edmond_desk.desk.rates.factor_form import read_factors
from edmond_desk.desk.rates.rider_form import read_rider
from edmond_desk.desk.rates.tax_form import read_tax_rate
from edmond_desk.desk.reports import month_end
from edmond_desk.store import entries
from edmond_desk.store.tables import metadata
from edmond_desk.values.figures import from_cents, to_cents
from edmond_desk.values.measures import measure
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.staff import Role
from tests import forms

CHICAGO = ZoneInfo("America/Chicago")
NO_FUEL = dict.fromkeys(("fca", "fca_on", "fca_off", "fca_winter"), "0")
HEADER = 'format = 1\nid = "test/OWN"\nname = "Own"\nissuer_name = "Test"\nsource = "Made up"\n'


def month(name, factors=None, **reads):
    """A case's bill for a calendar month."""
    start, end = RevenueMonth(name).first_day, RevenueMonth(name).plus(1).first_day
    reads = {key: value if isinstance(value, list) else str(value) for key, value in reads.items()}
    return {"start": str(start), "end": str(end), "reads": reads, "factors": NO_FUEL | (factors or {})}


def months(first, count):
    return [RevenueMonth(first).plus(step) for step in range(count)]


def amounts(bill):
    return {line.label: str(line.amount) for line in bill.lines}


def tariff_text(schedule):
    return next(text for text in shipped.tariff_texts() if f'id = "{schedule}"' in text)


def moments(start, end, minutes, zone=CHICAGO):
    """Every interval's local start, through any clock change."""
    at, last = (datetime.fromisoformat(str(day)).replace(tzinfo=zone).astimezone(UTC) for day in (start, end))
    while at < last:
        yield at.astimezone(zone)
        at += timedelta(minutes=minutes)


def load_file(path, start, end, minutes=15, **channels):
    """The plain interval layout. Each channel is a function of the interval's local start."""
    rows = [",".join(["start", *channels])]
    for at in moments(start, end, minutes):
        rows.append(",".join([at.isoformat(), *(str(value(at)) for value in channels.values())]))
    path.write_text("\n".join(rows) + "\n")
    return path


def green_button(readings, uom=72, power=0, flow=1, service=0):
    """`readings` are (Unix start, seconds, value)."""
    blocks = "".join(
        f"<IntervalReading><timePeriod><duration>{seconds}</duration><start>{start}</start></timePeriod>"
        f"<value>{value}</value></IntervalReading>"
        for start, seconds, value in readings
    )
    kind = f"<flowDirection>{flow}</flowDirection><powerOfTenMultiplier>{power}</powerOfTenMultiplier><uom>{uom}</uom>"
    contents = {
        "UsagePoint": f"<ServiceCategory><kind>{service}</kind></ServiceCategory>",
        "MeterReading": "",
        "ReadingType": kind,
        "IntervalBlock": blocks,
    }
    entries = "".join(
        f'<entry><content><{tag} xmlns="http://naesb.org/espi">{inner}</{tag}></content></entry>'
        for tag, inner in contents.items()
    )
    return f'<?xml version="1.0"?>\n<feed xmlns="http://www.w3.org/2005/Atom">{entries}</feed>'


def price_files(folder, name, price, skip=lambda at: False):
    """A month of the market's daily files. `price` is a function of the hour's local start."""
    folder.mkdir(exist_ok=True)
    days = {}
    for at in moments(RevenueMonth(name).first_day, RevenueMonth(name).plus(1).first_day, 60):
        ends = at.astimezone(UTC) + timedelta(hours=1)
        times = f"{at.replace(tzinfo=None) + timedelta(hours=1):%m/%d/%Y %H:%M:%S},{ends:%m/%d/%Y %H:%M:%S}"
        rows = days.setdefault(at.date(), ["Interval,GMTIntervalEnd,Settlement Location,Pnode,LMP,MLC,MCC,MEC"])
        rows.append(f"{times},AEPM_CSWS_2,CSWS_LA,999.0000,0,0,0")
        rows += [] if skip(at) else [f"{times},AEPM_CSWS,CSWS_LA,{price(at)},0,0,0"]
    for day, rows in days.items():
        (folder / f"DA-LMP-SL-{day:%Y%m%d}0100.csv").write_text("\n".join(rows) + "\n")
    return sorted(folder.glob(f"*-{name.replace('-', '')}*.csv"))


def pdf_text(pdf):
    with pdfplumber.open(BytesIO(pdf)) as document:
        return "\n".join(page.extract_text(use_text_flow=True) for page in document.pages)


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
    return forms.open_account(desk, form | {"same_address": "true"} | more, for_customer_of)


def set_factors(desk, name, values=NO_FUEL):
    """By bare name, for every issuer that has the factor and has not billed on it."""
    wanted = [factor for factor in factors.month_factors(desk, RevenueMonth(name)) if not factor.billed_on]
    form = {factor.key: values[own] for factor in wanted if (own := factor.key.partition("/")[2]) in values}
    enter_factors(desk, name, form | {"reason": "Test"})


def enter_factors(desk, name, form):
    month = RevenueMonth(name)
    return factors.enter_factors(desk, read_factors(form, month, factors.month_factors(desk, month)))


def set_tax_rate(desk, form):
    return taxes.set_tax_rate(desk, read_tax_rate(form, current_office(desk)))


def close_month(desk, name, even_if_unbilled=False):
    return month_end.close_month(desk, month_end.CloseMonth(RevenueMonth(name), even_if_unbilled))


def add_rider(desk, form):
    return riders.save_rider(desk, read_rider(form, desk.today()))


def read_form(desk, account_id, end, **usage):
    """The dial readings that give that usage."""
    file, form = open_file(desk, account_id)[1], {"end": str(end), "reason": "Checked"}
    for meter in file.meters_in_service:
        for name in meter.registers:
            key, last = register_key(meter, name), file.reads.get((meter.id, name, file.next_start))
            if name in usage:
                opening = last.value if last and not measure(name).is_demand else 0
                form |= {key: str(opening + Decimal(usage[name]) / meter.multiplier)}
                form |= {} if last or measure(name).is_demand else {f"{key}.previous": "0"}
    return form


def bill_month(desk, account_id, name, **usage):
    """Issues a calendar month's bill with no fuel cost, and returns its page."""
    set_factors(desk, name)
    form = read_form(desk, account_id, RevenueMonth(name).plus(1).first_day, **usage)
    return pdfs.issued_page(desk, forms.issue_bill(desk, account_id, form, uuid4().hex))


def account_of(desk, text):
    return find_accounts(desk, text)[0].account_id


def everything_in(desk):
    """Every row, to show that a refusal stored nothing."""
    with desk.database.reading() as db:
        names = [*metadata.tables, "search_text"]
        return {name: Counter(map(tuple, db.exec_driver_sql(f'SELECT * FROM "{name}"'))) for name in names}


def set_terms(desk, **terms):
    form = settings_form.settings_form(office := current_office(desk)) | terms | {"reason": "Test"}
    settings.save_settings(desk, settings_form.read_settings(form, office))


def pay(desk, account_id, amount, tender="cash", **more):
    form = {"amount": str(amount), "tender": tender, f"sure.{to_cents(Decimal(amount))}": "true", "reference": "1040"}
    command = read_payment(form | more, account_id, desk.today(), uuid4().hex)
    taken = payments.take_payment(desk, command)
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


OFFICE_FILES = Path(__file__).parent / "office_files"
KINDS = ("customers", "factors", "history", "reads", "payments")


def take_in(desk, path, text=None, **more):
    """Imports a file, writing it first if its text is given."""
    if text is not None:
        path.write_text(text, encoding="utf-8")
    return import_file(desk, ImportFile(files.read_for_import(desk, [path]), path.name, **more))


def move_in(desk, *kinds):
    return [take_in(desk, OFFICE_FILES / f"{kind}.csv") for kind in kinds or KINDS]


PASSWORD = "correct horse"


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


def damage(path, where=0.5):
    """Overwrites a tenth of a file, from that share of its length on. Returns its bytes."""
    data = bytearray(path.read_bytes())
    start, length = int(len(data) * where), len(data) // 10
    data[start : start + length] = b"\xa5" * length
    path.write_bytes(data)
    return data
