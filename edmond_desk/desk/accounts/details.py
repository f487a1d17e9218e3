"""Opens an account, and edits its customer and premise."""

import re
from datetime import date

import msgspec

from edmond_desk.desk.core.account_file import AccountFile, earliest_first_day
from edmond_desk.desk.core.forms import REASON, Field, Form, Reader, Section, changes_between, yes_no
from edmond_desk.desk.core.loader import editing, index_for_search, load_file
from edmond_desk.desk.core.office import Office, load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.services import assignments as service_forms
from edmond_desk.desk.services import meters as meter_forms
from edmond_desk.store import accounts, imports, meters
from edmond_desk.store.backends.database import Db
from edmond_desk.tariff.model import PREMISE_FACTS
from edmond_desk.values import typed, words
from edmond_desk.values.account_numbers import parse_account_number
from edmond_desk.values.accounts import Account, Customer, Premise
from edmond_desk.values.period import add_months
from edmond_desk.values.refusal import Refusal

EXEMPT = "exempt"
_PLACE = (("street", "street address", 80), ("city", "city", 40), ("state", "state", 2), ("zip", "ZIP code", 10))


def customer_fields(form: Form) -> tuple[Field, ...]:
    mail = [Field("mail_street", "Mailing address", hint="Blank sends mail to the service address.")]
    if form.get("mail_street", "").strip():
        mail += [
            Field("mail_city", "Mailing city"),
            Field("mail_state", "Mailing state", "short"),
            Field("mail_zip", "Mailing ZIP", "short"),
        ]
    return Field("name", "Name"), Field("phone", "Phone", "short"), *mail


def _people_and_place(office: Office, form: Form, new: bool) -> list[Section]:
    place = [
        Field("street", "Service address"),
        Field("city", "City"),
        Field("state", "State", "short"),
        Field("zip", "ZIP", "short"),
    ]
    place += [
        Field(fact.id, fact.label, "choice", (("", "Not recorded"), *fact.choices.items())) for fact in PREMISE_FACTS
    ]
    if office.districts:
        districts = ((str(each.id), each.name) for each in office.districts.values())
        place.append(Field("district", "Tax district", "choice", (("", "Choose one"), *districts, (EXEMPT, "Exempt"))))
    opening = (
        Field("number", "Account number", "short", hint="Blank takes the next free one."),
        Field("start", "Service starts", "short", hint="The date of the opening read."),
    )
    cycles = (("", "None"), *((name, name) for name in office.cycles))
    exempt = Field("late_exempt", "Exempt from late charges", "yes_no")
    round_of = (
        *[Field("cycle", "Cycle", "choice", cycles)] * bool(office.cycles),
        Field("route", "Route", "short"),
        Field("stop", "Stop on the route", "number"),
        Field("note", "Note"),
        exempt,
    )
    customer = customer_fields(form)
    if new and form.get("customer_id"):
        customer = (Field("same_customer", f"Another account for {form.get('name', '')}.", "note"),)
    return [
        Section("Customer", customer),
        Section("Premise", tuple(place)),
        Section("Account", (*(opening if new else ()), *round_of)),
    ]


def new_account_sections(office: Office, form: Form) -> list[Section]:
    service = service_forms.sections(office, form, None)
    return [*_people_and_place(office, form, new=True), *service, meter_forms.first_meter_section(office, form)]


def new_account_form(office: Office, like: AccountFile | None = None) -> dict[str, str]:
    """With `like`, a further account for that customer."""
    form = {"start": typed.date_text(office.today)}
    if like:
        form |= {"customer_id": str(like.customer.id), "name": like.customer.name}
        form |= {"city": like.premise.city, "state": like.premise.state, "zip": like.premise.zip}
    return form


def edit_sections(office: Office, form: Form) -> list[Section]:
    start = [Field("start", "Service starts", "short", hint="It can be corrected until the first bill.")]
    elsewhere = [Field("billed_from", "Billed elsewhere up to", "short", hint="The first bill here starts that day.")]
    dates = (*start * ("start" in form), *elsewhere * ("billed_from" in form))
    return [*_people_and_place(office, form, new=False), Section("", (*dates, REASON))]


def edit_form(file: AccountFile) -> dict[str, str]:
    customer, premise, account = file.customer, file.premise, file.account
    came = account.imported_on or account.billed_from
    return {
        "name": customer.name,
        "phone": customer.phone,
        **{f"mail_{key}": getattr(customer, key) for key, _, _ in _PLACE},
        **{key: getattr(premise, key) for key in ("street", "city", "state", "zip", "phases", "use")},
        "district": EXEMPT if premise.tax_exempt else str(premise.tax_district_id or ""),
        "cycle": account.cycle,
        "late_exempt": yes_no(account.late_exempt),
        "route": account.route,
        "stop": "" if account.stop is None else str(account.stop),
        "note": account.note,
        **({} if file.headers else {"billed_from" if came else "start": typed.date_text(account.first_day)}),
        "versions": f"{customer.version} {premise.version} {account.version}",
    }


def read_place(reader: Reader, prefix: str) -> dict[str, str]:
    place = {key: reader.text(prefix + key, what, most) for key, what, most in _PLACE}
    if not re.fullmatch("[A-Za-z]{2}", reader.given(prefix + "state")):
        reader.fields[prefix + "state"] = "Enter the state's two letters, like OK."
    if found := re.fullmatch(r"([0-9]{5})(?:[- ]?([0-9]{4}))?", place["zip"]):
        place["zip"] = "-".join(filter(None, found.groups()))
    else:
        reader.add(prefix + "zip", "A ZIP code has five digits, or nine, like 73003-1234.")
    return place | {"state": place["state"].upper()}


def read_mailing(reader: Reader, customer: Customer) -> Customer:
    mail = read_place(reader, "mail_") if reader.given("mail_street") else {key: "" for key, _, _ in _PLACE}
    return msgspec.structs.replace(customer, **mail)


def read_customer(reader: Reader, customer: Customer) -> Customer:
    name, phone = (
        reader.text("name", "customer's name", 120),
        reader.text("phone", "phone number", 40, required=False),
    )
    return msgspec.structs.replace(read_mailing(reader, customer), name=name, phone=phone)


def _read_premise(reader: Reader, office: Office, premise: Premise) -> Premise:
    district = reader.given("district")
    if office.districts and district not in (EXEMPT, *map(str, office.districts)):
        reader.add("district", "Choose the tax district, or record the premise as exempt.")
    for fact in PREMISE_FACTS:
        if reader.given(fact.id) not in ("", *fact.choices):
            reader.add(fact.id, f"Choose the {fact.label.lower()} from the list.")
    return msgspec.structs.replace(
        premise,
        phases=reader.given("phases"),
        use=reader.given("use"),
        tax_district_id=int(district) if district in map(str, office.districts) else None,
        tax_exempt=district == EXEMPT,
        **read_place(reader, ""),
    )


def _read_round(reader: Reader, office: Office, account: Account) -> Account:
    return msgspec.structs.replace(
        account,
        cycle=reader.chosen("cycle", {"", *office.cycles}, "cycle"),
        late_exempt=reader.ticked("late_exempt"),
        route=reader.text("route", "route", 20, required=False),
        stop=reader.optional("stop", typed.parse_whole),
        note=reader.text("note", "note", 300, required=False),
    )


def read_start(reader: Reader, office: Office) -> date:
    start = reader.value("start", typed.parse_date, office.today)
    if start > add_months(office.today, 12):
        reader.add("start", f"{words.day(start)} is more than a year away. Check the year.")
    return start


def _move_start(db: Db, file: AccountFile, start: date) -> None:
    """The opening reads, the first schedule and all else that began with the service move with it."""
    was, first = file.account.start, file.assignments[0]
    later = [*(day for _, _, day in file.reads if day > was), *(each.start for each in file.assignments[1:])]
    if file.headers or file.breaks:
        raise Refusal("The account has been billed or been out of service since, so its start stays.", "start")
    if file.account.end or len(accounts.tenants(db, file.premise.id)) > 1:
        raise Refusal(
            "This start is the day of a move, so it stays. Move the customer out that day, and in again.", "start"
        )
    if later and min(later) <= start:
        raise Refusal(f"There is a read or a switch on {words.day(min(later))}. Choose an earlier day.", "start")
    accounts.remove_assignment(db, first)
    accounts.put_assignment(db, msgspec.structs.replace(first, start=start))
    for agreement in (each for each in file.agreements if each.start == was):
        accounts.save(db, msgspec.structs.replace(agreement, start=start))
    for meter in file.meters:
        meters.save(db, msgspec.structs.replace(meter, installed=start, removed=meter.removed and start))
    for read in (each for each in file.reads.values() if each.day == was):
        meters.remove_read(db, read)
        meters.put_read(db, msgspec.structs.replace(read, day=start))


def _read_billed_from(reader: Reader, file: AccountFile, account: Account) -> Account:
    """An imported start date may be only a stand-in, so it moves back with an earlier day."""
    day = reader.value("billed_from", typed.parse_date, account.first_day)
    if day == account.first_day:
        return account
    earliest = date.min if account.imported_on else account.start
    if file.old_bills:
        earliest = earliest_first_day(file.old_bills[-1].inputs.period)
    if file.headers or file.breaks or account.end:
        reader.add("billed_from", "The account has since been billed, closed or out of service, so this day stays.")
    elif day < earliest:
        reader.add(
            "billed_from",
            f"Its start and its history allow no day before {words.day(earliest)}. Choose that day or a later one.",
        )
    return msgspec.structs.replace(account, start=min(account.start, day), billed_from=day)


def read_number(reader: Reader, db: Db) -> str:
    number = reader.given("number").upper() or f"{accounts.highest_number(db) + 1:07}"
    if reader.parse("number", parse_account_number, number) and accounts.id_of(db, number) is not None:
        reader.add("number", f"There is already an account {number}. Enter another number, or leave it blank.")
    return number


def open_account(desk: Desk, form: Form) -> int:
    """The customer, premise, account, service and first meter, all or nothing. Returns the account's id."""
    with desk.writing() as db:
        office, reader = load_office(desk, db), Reader(form)
        known = reader.given("customer_id")
        customer = accounts.get(db, Customer, int(known)) if known else read_customer(reader, Customer(""))
        premise = _read_premise(reader, office, Premise("", "", "", ""))
        start = read_start(reader, office)
        account = _read_round(reader, office, Account(read_number(reader, db), 0, 0, start))
        service = service_forms.read_service(reader, office, start, None)
        meter, openings = meter_forms.read_first_meter(reader, db, office, start)
        reader.refuse_if_any()

        customer = customer if known else accounts.save(db, customer)
        premise = accounts.save(db, premise)
        account = accounts.save(db, msgspec.structs.replace(account, customer_id=customer.id, premise_id=premise.id))
        service_forms.store_service(db, account.id, service)
        meter_forms.store_meter(db, msgspec.structs.replace(meter, premise_id=premise.id), openings, start, desk.who)
        index_for_search(db, load_file(db, account.id, with_intervals=False))
        _, entered = changes_between(lambda each: new_account_sections(office, each) if each else [], {}, form)
        desk.log(db, "Account opened", "New service", after=entered, account_id=account.id)
        return account.id


def edit_account(desk: Desk, account_id: int, form: Form) -> None:
    with editing(desk, account_id, form) as (db, office, file, reader):
        customer, premise = read_customer(reader, file.customer), _read_premise(reader, office, file.premise)
        account, reason = _read_round(reader, office, file.account), reader.reason()
        if "billed_from" in form:
            account = _read_billed_from(reader, file, account)
        start = read_start(reader, office) if "start" in form else account.start
        reader.refuse_if_any()
        if account.start < file.account.start:
            imports.begin_service(db, [(file.assignments[0], account.start)])
        if start != account.start:
            _move_start(db, file, start)
            account = msgspec.structs.replace(account, start=start)
        first, second, third = map(int, form.get("versions", edit_form(file)["versions"]).split())
        accounts.save(db, msgspec.structs.replace(customer, version=first))
        accounts.save(db, msgspec.structs.replace(premise, version=second))
        accounts.save(db, msgspec.structs.replace(account, version=third))
        for each in accounts.ids_of_customer(db, customer.id):
            index_for_search(db, load_file(db, each, with_intervals=False))
        now = edit_form(load_file(db, account_id, with_intervals=False))
        before, after = changes_between(lambda each: edit_sections(office, each), edit_form(file), now)
        desk.log(db, "Account edited", reason, before, after, account_id)
