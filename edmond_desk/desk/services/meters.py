"""Adds and edits meters, with only the registers that the service can use."""

from datetime import date
from decimal import Decimal

from msgspec.structs import replace

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.forms import REASON, YES, Field, Form, Reader, Section, changes_between, yes_no
from edmond_desk.desk.core.loader import editing, index_for_search, load_file
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.services import assignments, exchanges
from edmond_desk.metering.registers import check_fits
from edmond_desk.store import accounts, meters
from edmond_desk.store.backends.database import Db
from edmond_desk.tariff.references import registers_for
from edmond_desk.values import typed, words
from edmond_desk.values.accounts import Assignment, Meter, Read
from edmond_desk.values.figures import ONE, plain
from edmond_desk.values.measures import GENERATED, measure, sheet_order
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.refusal import Refusal

Registers = dict[str, bool]
"""By measure: whether the bill needs it."""

_REGISTER, _EXCHANGE = "register.", "exchange."


def registers_of_service(office: Office, assignment: Assignment) -> Registers:
    return registers_for(office.tariff(assignment.schedule), office.tariff(assignment.generation), assignment.facts)


def lacking_registers(office: Office, file: AccountFile, assignment: Assignment) -> list[str]:
    """What a service is billed on that the account's meters do not record, in words."""
    lacking = []
    for name, needed in registers_of_service(office, assignment).items():
        own = [each for each in file.meters_in_service if each.production == (measure(name).channel == GENERATED)]
        recorded = own and all(each.records_intervals or name in each.registers for each in own)
        if needed and not recorded and not (measure(name).channel == GENERATED and GENERATED in file.intervals):
            lacking.append(measure(name).label)
    return lacking


def _release_switch(desk: Desk, db: Db, office: Office, file: AccountFile) -> None:
    """A switch that waited for the meter goes ahead, and its term and first months move with it."""
    waiting = file.pending
    if waiting is None or not waiting.awaits_meter or lacking_registers(office, file, waiting):
        return
    start = max(waiting.start, file.last_exchange or file.next_start)
    missed = {each.inputs.month for each in file.periods if each.inputs.period.start >= waiting.start}
    tariffs = office.tariffs_of(waiting)
    months = {fact.id for tariff in tariffs for fact in tariff.fact if fact.kind == "month"} - set(file.service.facts)
    facts = {
        key: str(RevenueMonth(value).plus(len(missed))) if key in months else value
        for key, value in waiting.facts.items()
    }
    term_ends = waiting.term_ends and waiting.term_ends + (start - waiting.start)
    accounts.remove_waiting_assignments(db, file.account.id, start)
    accounts.put_assignment(
        db, Assignment(file.account.id, start, waiting.schedule, waiting.generation, facts, term_ends)
    )
    desk.log(db, f"Service changed from {words.day(start)}", "The meter is ready for it", account_id=file.account.id)


def _on(registers: Registers, production: bool) -> Registers:
    return {name: needed for name, needed in registers.items() if (measure(name).channel == GENERATED) == production}


def _first_meter(office: Office, form: Form) -> tuple[Registers, bool]:
    """A producer who only sells her whole output has a production meter and no other."""
    schedule, option = assignments.chosen(office, form)
    registers = registers_for(schedule, option, assignments.typed_facts(office, form)) or {"kwh": True}
    production = schedule is None and any(_on(registers, True).values())
    return _on(registers, production), production


def _fields(registers: Registers, form: Form, read_before: frozenset[str] = frozenset()) -> tuple[Field, ...]:
    """A register that has been billed on keeps its reads, so it can only be ticked or not."""
    by_intervals = form.get("intervals") == YES
    fields = [
        Field(
            "meter_number", "Meter number", "short", hint="For a new meter, choose Exchange above." * bool(read_before)
        ),
        Field("dials", "Dials", "number", default="5"),
        Field("multiplier", "Multiplier", "number", hint="1 if the dials show kWh directly."),
        Field("intervals", "Billed from interval data", "yes_no"),
    ]
    for name, needed in registers.items():
        label = measure(name).label
        if name in read_before or measure(name).is_demand:
            if name in read_before or not by_intervals:
                fields.append(Field(_REGISTER + name, f"Has a {label} register", "yes_no", default=yes_no(needed)))
        else:
            hint = "" if needed and not by_intervals else "Blank if the meter has no such register."
            fields.append(Field(_REGISTER + name, f"Opening {label} read", "number", hint=hint))
    return tuple(fields)


def first_meter_section(office: Office, form: Form) -> Section:
    registers, production = _first_meter(office, form)
    return Section("Production meter" if production else "Meter", _fields(registers, form))


def parse_multiplier(text: str) -> Decimal:
    value = typed.parse_amount(text) if text else None
    if not value or value > 10**6:
        raise Refusal("Enter the multiplier from the meter's plate: 1 if it has none.")
    return value


def _read_meter(
    reader: Reader, db: Db, meter: Meter, registers: Registers, read_before: frozenset[str] = frozenset()
) -> tuple[Meter, dict[str, Decimal]]:
    number = reader.text("meter_number", "meter number", 20).upper()
    if number and (account := meters.account_using(db, number, meter.id)):
        reader.add(
            "meter_number",
            f"Meter {number} is in service on account {account}. Check the number, or for a new tenant use Move there.",
        )
    dials, by_intervals = (
        reader.value("dials", lambda text: typed.parse_whole(text, 3, 9), 9),
        reader.ticked("intervals"),
    )
    has, openings = [], {}
    for name, needed in registers.items():
        key, found = _REGISTER + name, measure(name)
        if name in read_before or found.is_demand:
            has += [name] if reader.ticked(key) else []
        elif reader.given(key):
            with reader.at(key):
                check_fits(value := typed.parse_amount(reader.given(key)), dials)
                openings[name] = value
                has.append(name)
        elif needed and not by_intervals and not found.time_of_use:
            reader.add(key, f"Enter what the {found.label} dials show, or tick interval data.")
    multiplier = reader.value("multiplier", parse_multiplier, ONE)
    changed = replace(
        meter, number=number, dials=dials, multiplier=multiplier, registers=tuple(has), records_intervals=by_intervals
    )
    return changed, openings


def read_first_meter(reader: Reader, db: Db, office: Office, start: date) -> tuple[Meter, dict[str, Decimal]]:
    registers, production = _first_meter(office, reader.form)
    return _read_meter(reader, db, Meter(0, "", 0, ONE, start, production=production), registers)


def store_meter(db: Db, meter: Meter, openings: dict[str, Decimal], day: date, who: str) -> None:
    meter = meters.save(db, meter)
    for name, value in openings.items():
        meters.put_read(db, Read(meter.id, name, day, value, reason="Opening read", who=who))


def meter_choices(office: Office, file: AccountFile) -> tuple[tuple[str, str], ...]:
    """Its meters, and the kinds that it has room for."""
    choices = [
        (str(each.id), f"{each.number}, {'production' if each.production else 'service'} meter")
        for each in file.meters_in_service
    ]
    choices += [(f"{_EXCHANGE}{each.id}", f"Exchange {each.number} for a new meter") for each in file.meters_in_service]
    if len(file.service_meters) < office.most_meters(file.service):
        choices.append(
            (
                "service",
                "Add a second service meter, billed on the sum" if file.service_meters else "Add a service meter",
            )
        )
    if any(each.generation for each in (file.service, file.pending) if each) and len(file.service_meters) == len(
        file.meters_in_service
    ):
        choices.append(("production", "Add a production meter"))
    return tuple(choices)


def _exchanged(file: AccountFile, which: str) -> Meter | None:
    return next((each for each in file.meters_in_service if which == f"{_EXCHANGE}{each.id}"), None)


def _chosen(office: Office, file: AccountFile, which: str) -> tuple[Meter, Registers, frozenset[str]]:
    if which not in dict(meter_choices(office, file)):
        raise Refusal("The account's meters have changed since this was opened. Open it again.", "meter")
    leaving = _exchanged(file, which)
    new = Meter(
        file.premise.id,
        "",
        0,
        ONE,
        file.next_start,
        production=which == "production" or bool(leaving and leaving.production),
        stands_for=(leaving.stands_for or leaving.id) if leaving else None,
    )
    meter = next((each for each in file.meters_in_service if str(each.id) == which), new)
    wanted = dict.fromkeys(meter.registers, False)
    for assignment in filter(None, (file.pending, file.service)):
        wanted |= _on(registers_of_service(office, assignment), meter.production)
    billed = frozenset(
        name
        for name in meter.registers
        if any(key[:2] == (meter.id, name) and key[2] < file.next_start for key in file.reads)
    )
    return meter, {name: wanted[name] for name in sorted(wanted, key=sheet_order)}, billed


def meter_sections(office: Office, form: Form, file: AccountFile) -> list[Section]:
    choices = meter_choices(office, file)
    meter, registers, billed = _chosen(office, file, which := form.get("meter") or choices[0][0])
    choice = Field("meter", "Meter", "choice", choices)
    if leaving := _exchanged(file, which):
        return [
            Section("Meter", (choice, *exchanges.closing_fields(office, file, leaving, form))),
            Section("The new meter", (*_fields(registers, form), REASON)),
        ]
    says = f"Changes and opening reads count from {words.day(file.opened(meter))}. For issued bills, use Correct."
    removed = [Field("removed", "Take this meter out of service", "yes_no")] if meter.id else []
    return [
        Section("Meter", (choice, *_fields(registers, form, billed), *removed, Field("from", says, "note"), REASON))
    ]


def meter_form(office: Office, file: AccountFile, which: str = "") -> dict[str, str]:
    which = which or meter_choices(office, file)[0][0]
    meter, registers, billed = _chosen(office, file, which)
    if not meter.id:
        return {"meter": which}
    form = {
        "meter": which,
        "meter_number": meter.number,
        "dials": str(meter.dials),
        "multiplier": plain(meter.multiplier),
    }
    for name in registers:
        opening = file.reads.get((meter.id, name, file.opened(meter))) if name in meter.registers else None
        ticked = name in billed or measure(name).is_demand
        form[_REGISTER + name] = yes_no(name in meter.registers) if ticked else plain(opening.value) if opening else ""
    return form | {"intervals": yes_no(meter.records_intervals), "version": str(meter.version)}


def save_meter(desk: Desk, account_id: int, form: Form) -> None:
    with editing(desk, account_id, form) as (db, office, file, reader):
        file.refuse_if_moved_out()
        old, registers, billed = _chosen(office, file, reader.given("meter"))
        meter, openings = _read_meter(reader, db, old, registers, billed)
        current = (
            read.value
            for (meter_id, _, day), read in file.reads.items()
            if meter_id == old.id and day >= file.next_start
        )
        with reader.at("dials"):
            check_fits(max((value for value in current if not openings or billed), default=Decimal(0)), meter.dials)
        leaving = old if reader.ticked("removed") else _exchanged(file, reader.given("meter"))
        day, closing = file.opened(old), list[Read]()
        if leaving and leaving is not old:
            needed = [
                name
                for name, needs in _on(registers_of_service(office, file.service), meter.production).items()
                if needs
            ]
            day, closing = exchanges.closing_reads(reader, office, file, leaving, meter, needed)
        waiting = [key[2] for key in file.reads if leaving and key[0] == leaving.id and key[2] > file.opened(leaving)]
        if leaving and day == file.opened(leaving):
            with reader.at("meter"):
                file.refuse_if_estimated(day, "removed" if leaving is old else "exchanged", [leaving])
        if waiting:
            says = f"Its read of {words.day(min(waiting))} is waiting. Bill that first, so that no use is lost."
            reader.add("removed" if leaving is old else "meter", says)
        if billed and meter.number != old.number and replace(meter, number=old.number) != old:
            reader.add(
                "meter_number",
                "This looks like another meter. Choose Exchange above, so that it has its own opening reads.",
            )
        reason = reader.reason()
        reader.refuse_if_any()
        if leaving and leaving is not old:
            meters.save(db, replace(leaving, removed=day))
            meters.add_reads(db, closing)
            meter, reason = replace(meter, installed=day), f"{reason} (in exchange for {leaving.number})"
        removed = day if reader.ticked("removed") else None
        meter = replace(meter, removed=removed, version=int(form.get("version", old.version)))
        store_meter(db, meter, _new_openings(file, old, openings), day, desk.who)
        changed = load_file(db, account_id)
        index_for_search(db, changed)
        _release_switch(desk, db, office, changed)
        before, after = changes_between(
            lambda each: meter_sections(office, each, file), meter_form(office, file, form["meter"]), form
        )
        desk.log(
            db,
            f"Meter {meter.number} {'edited' if old.id else 'added'}",
            reason,
            before if old.id else "",
            after,
            account_id,
        )


def _new_openings(file: AccountFile, meter: Meter, openings: dict[str, Decimal]) -> dict[str, Decimal]:
    """A read that closed a bill is part of that bill, so it is never written over."""
    changed = {}
    for name, value in openings.items():
        stored = file.reads.get((meter.id, name, file.opened(meter)))
        if (
            stored
            and stored.value != value
            and any(key[:2] == (meter.id, name) and key[2] < stored.day for key in file.reads)
        ):
            raise Refusal(f"The last bill closed this register at {plain(stored.value)}. Enter that.", _REGISTER + name)
        if not stored or stored.value != value:
            changed[name] = value
    return changed
