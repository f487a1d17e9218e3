"""A new tenant moves in, at the same premise and meters."""

from collections.abc import Iterator
from datetime import date
from uuid import uuid4

from edmond_desk.desk.accounts import details as account_forms
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.forms import Field, Form, Reader, Section
from edmond_desk.desk.core.loader import editing, index_for_search, load_file
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.pricing.next_bill import register_key
from edmond_desk.desk.services import assignments
from edmond_desk.metering.plausibility import refuse_false_rollover
from edmond_desk.metering.registers import check_fits, register_use
from edmond_desk.store import accounts, meters
from edmond_desk.store.backends.database import Db
from edmond_desk.values import typed, words
from edmond_desk.values.accounts import Account, CollectionStep, Customer, Meter, Read, StepKind
from edmond_desk.values.measures import measure


def in_the_way(db: Db, file: AccountFile, start: date, but: Account | None = None) -> Account | None:
    """A tenant who has the premise on that day or later. One who left on the day that she came never had it."""
    others = (each for each in accounts.tenants(db, file.premise.id) if each != but and each.end != each.start)
    return next((each for each in others if each.end is None or each.end > start), None)


def _unread(file: AccountFile, day: date) -> list[tuple[Meter, str]]:
    serving = (each for each in file.meters if each.removed is None)
    own = ((meter, name) for meter in serving for name in meter.registers if not measure(name).is_demand)
    return [(meter, name) for meter, name in own if (meter.id, name, day) not in file.reads]


def move_in_form(office: Office, file: AccountFile) -> dict[str, str]:
    return {"start": typed.date_text(file.account.end or office.today), "schedule": file.service.schedule}


def move_in_sections(office: Office, file: AccountFile, form: Form) -> list[Section]:
    known = Field("has_account", "Her other account", "short", hint="Only if she is already a customer.")
    customer = (known, *(() if form.get("has_account", "").strip() else account_forms.customer_fields(form)))
    unread = _unread(file, assignments.start_of(office, form))
    hint = "The meter is read afresh." if unread else "It starts from the move-out's read."
    opening = (
        Field("number", "Account number", "short", hint="Blank takes the next free one."),
        Field("start", "Service starts", "short", hint=hint),
        *(
            Field(register_key(meter, name), f"Opening {measure(name).label}", "number", hint=f"Meter {meter.number}")
            for meter, name in unread
        ),
    )
    return [Section("New tenant", customer), Section("Account", opening), *assignments.sections(office, form, None)]


def _opening_reads(reader: Reader, office: Office, file: AccountFile, start: date) -> Iterator[Read]:
    for meter, name in _unread(file, start):
        with reader.at(key := register_key(meter, name)):
            check_fits(value := typed.parse_amount(reader.given(key)), meter.dials)
            last = next((each.value for each in reversed(file.reads_of(meter, name)) if each.day <= start), None)
            refuse_false_rollover(use := register_use("", name, last, value, meter.multiplier, meter.dials))
            yield Read(meter.id, name, start, value, use.rollover, "Opening read", office.who)


def move_in(desk: Desk, after_account_id: int, form: Form) -> int:
    """A new account at that one's premise, with none of its debt, history or credit. Returns its id."""
    with editing(desk, after_account_id, form) as (db, office, file, reader):
        start = account_forms.read_start(reader, office)
        if tenant := in_the_way(db, file, start):
            until = (
                f"until {words.day(tenant.end)}. Start on that day or later."
                if tenant.end
                else "and has not moved out."
            )
            reader.add("start", f"Two tenants cannot have one meter on one day. Account {tenant.number} has it {until}")
        if reader.given("has_account"):
            known = accounts.id_of(db, reader.given("has_account").upper())
            customer = load_file(db, known, with_intervals=False).customer if known else Customer("")
            if not known:
                reader.add(
                    "has_account", "There is no such account. Enter it with its leading zeros, or leave it blank."
                )
        else:
            customer = account_forms.read_customer(reader, Customer(""))
        number, new = account_forms.read_number(reader, db), assignments.read_service(reader, office, start, None)
        if sum(not each.production and not each.removed for each in file.meters) > office.most_meters(new.assignment):
            reader.add("schedule", "That service is not for as many meters as this premise has. Choose another.")
        openings = [] if tenant else list(_opening_reads(reader, office, file, start))
        reader.refuse_if_any()
        before = accounts.tenants(db, file.premise.id)[-1]
        customer, old = customer if customer.id else accounts.save(db, customer), file.account
        account = accounts.save(
            db, Account(number, customer.id, file.premise.id, start, old.route, old.stop, cycle=old.cycle)
        )
        assignments.store_service(db, account.id, new)
        meters.add_reads(db, openings)
        if load_file(
            db, before.id, with_intervals=False
        ).is_disconnected:  # The power stays off until someone orders it on.
            accounts.add_step(db, CollectionStep(account.id, StepKind.DISCONNECT, start, 0, uuid4().hex))
        index_for_search(db, load_file(db, account.id, with_intervals=False))
        desk.log(db, f"Moved in on {words.day(start)}", f"After account {old.number}", account_id=account.id)
        return account.id
