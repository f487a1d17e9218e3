"""The meter forms, with only the registers that the service can use, and the commands that they spell."""

from collections.abc import Collection
from contextlib import suppress
from datetime import date

from msgspec.structs import replace

from edmond_desk.desk.core.forms import REASON, YES, Field, FieldKind, Form, Reader, Section, yes_no
from edmond_desk.desk.core.nameplate import MeterSetup, parse_multiplier, read_nameplate
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.reads.read_checks import check_read
from edmond_desk.desk.services.assignments import ServiceChoice, fact_key
from edmond_desk.desk.services.exchanges import ExchangeMeter, MeterExchange, UndoExchange, closing_key
from edmond_desk.desk.services.meters import (
    AddMeter,
    EditMeter,
    Registers,
    RemoveMeter,
    billed_registers,
    has_room,
    registers_of_service,
    registers_on,
    setup_key,
    waiting_read_problem,
)
from edmond_desk.desk.services.multiplier_changes import FROM, change_key, unbilled_change, unread_on
from edmond_desk.desk.services.service_form import fact_field
from edmond_desk.metering.multipliers import history_text
from edmond_desk.metering.registers import dial_text
from edmond_desk.tariff.references import registers_for
from edmond_desk.tariff.vocabulary import METER_SIZE
from edmond_desk.values import typed, words
from edmond_desk.values.accounts import Meter
from edmond_desk.values.figures import plain, quantity
from edmond_desk.values.measures import measure, sheet_order
from edmond_desk.values.period import Period
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.services import ELECTRIC


def _volume(registers: Registers) -> str:
    """What a water meter counts, in words. Nothing for an electric one."""
    return next((found.label for name in registers if (found := measure(name).volume)), "")


def _setup_fields(registers: Registers, form: Form, billed: Collection[str] = ()) -> tuple[Field, ...]:
    """A register that has been billed on keeps its reads, so it has only a box to check."""
    volume = _volume(registers)
    by_intervals = form.get("intervals") == YES and not volume
    direct = f"Enter 1 if the dials show {volume or 'kWh'} directly"
    fields = [
        Field(
            "meter_number",
            "Meter number",
            FieldKind.SHORT,
            hint="For a new meter, use Exchange Meter." if billed else "",
        ),
        Field(
            "dials",
            "Dials",
            FieldKind.NUMBER,
            hint="The number of digits on the register.",
            default="" if volume else "5",
        ),
        Field(
            "multiplier", "Multiplier", FieldKind.NUMBER, hint=f"{direct}{', or 100 for hundreds' if volume else ''}."
        ),
    ]
    if not volume:
        fields.append(Field("intervals", "Billed from interval data", FieldKind.YES_NO))
    for name, needed in registers.items():
        register = measure(name)
        if name in billed or (register.is_demand and not by_intervals):
            label = f"Has a {register.label} register"
            fields.append(Field(setup_key(name), label, FieldKind.YES_NO, default=yes_no(needed)))
        elif not register.is_demand:
            hint = "" if needed and not by_intervals else "Leave blank if the meter has no such register."
            fields.append(Field(setup_key(name), f"Opening {register.label} read", FieldKind.NUMBER, hint=hint))
    return tuple(fields)


def _read_setup(reader: Reader, registers: Registers, billed: Collection[str] = ()) -> MeterSetup:
    nameplate = read_nameplate(reader)
    fitted, openings = [], {}
    for name, needed in registers.items():
        key, register = setup_key(name), measure(name)
        if name in billed or register.is_demand:
            if reader.is_checked(key):
                fitted.append(name)
        elif (value := reader.optional(key, typed.parse_amount)) is not None:
            fitted.append(name)
            openings[name] = value
        elif needed and register.volume:
            reader.add(key, "Enter what the dials show.")
        elif needed and not nameplate.records_intervals and not register.time_of_use:
            reader.add(key, f"Enter what the {register.label} dials show, or check Billed from interval data.")
    return replace(nameplate, registers=tuple(fitted), opening_reads=openings)


def _first_registers(office: Office, service: ServiceChoice) -> tuple[Registers, bool]:
    """A producer who only sells the whole output has a production meter and no other."""
    registers = registers_for(office.tariff(service.schedule), office.tariff(service.generation), service.facts)
    production = not service.schedule and any(registers_on(registers, True).values())
    return registers_on(registers or {"kwh": True}, production), production


def first_meter_section(office: Office, service: ServiceChoice, form: Form) -> Section:
    schedule = office.tariff(service.schedule)
    if schedule and not schedule.has_meter:
        return Section("", ())
    registers, production = _first_registers(office, service)
    number, *others = _setup_fields(registers, form)
    if _may_go_without(office, service):
        number = replace(number, hint="This is a flat rate. Leave the number blank if there is no meter.")
    return Section("Production meter" if production else "Meter", (number, *others))


def _may_go_without(office: Office, service: ServiceChoice) -> bool:
    schedule = office.tariff(service.schedule)
    return bool(schedule and not schedule.priced_on and not service.generation)


def read_first_meter(reader: Reader, office: Office, service: ServiceChoice) -> tuple[MeterSetup | None, bool]:
    """With whether it is a production meter. None for a service that has no meter."""
    schedule = office.tariff(service.schedule)
    if (schedule and not schedule.has_meter) or (_may_go_without(office, service) and not reader.given("meter_number")):
        return None, False
    registers, production = _first_registers(office, service)
    return _read_setup(reader, registers), production


def _wanted(office: Office, file: ServiceFile, production: bool, fitted: Collection[str] = ()) -> Registers:
    """What the present service and a waiting one can use, and what the meter already has."""
    wanted = dict.fromkeys(fitted, False)
    for assignment in filter(None, (file.pending, file.assignment)):
        wanted |= registers_on(registers_of_service(office, assignment), production)
    return {name: wanted[name] for name in sorted(wanted, key=sheet_order)}


def _counts_from(day: date) -> Field:
    note = f"This takes effect from {words.day(day)}. To change a bill already issued, use Cancel and Rebill."
    return Field("from", note, FieldKind.NOTE)


def can_add_meter(office: Office, file: ServiceFile) -> bool:
    return not file.end and (has_room(office, file, False) or has_room(office, file, True))


def _adds_production(office: Office, file: ServiceFile, form: Form) -> bool:
    return form.get("production") == YES or not has_room(office, file, False)


def add_sections(office: Office, file: ServiceFile, form: Form) -> list[Section]:
    kinds = []
    if has_room(office, file, False):
        second = "A second service meter, billed on the sum"
        kinds.append((yes_no(False), second if file.service_meters else "A service meter"))
    if has_room(office, file, True):
        kinds.append((yes_no(True), "A production meter"))
    fields = _setup_fields(_wanted(office, file, _adds_production(office, file, form)), form)
    if file.service.kind == ELECTRIC:
        fields = (Field("production", "Meter type", FieldKind.CHOICE, tuple(kinds)), *fields)
    return [Section("New meter", (*fields, _counts_from(file.next_start), REASON))]


def read_add(form: Form, office: Office, file: ServiceFile) -> AddMeter:
    reader, production = Reader(form), _adds_production(office, file, form)
    setup = _read_setup(reader, _wanted(office, file, production))
    command = AddMeter(file.account.id, setup, production, reader.reason(), reader.seen(), file.key)
    reader.refuse_if_any()
    return command


def edit_form(office: Office, file: ServiceFile, meter: Meter) -> dict[str, str]:
    form = {"meter_number": meter.number, "dials": str(meter.dials), "multiplier": plain(meter.multiplier)}
    billed = billed_registers(file, meter) & set(meter.registers)
    for name in _wanted(office, file, meter.production, meter.registers):
        if name in billed or measure(name).is_demand:
            form[setup_key(name)] = yes_no(name in meter.registers)
        else:
            opening = file.reads.get((meter.id, name, file.opened(meter)))
            form[setup_key(name)] = plain(opening.value) if opening and name in meter.registers else ""
    return form | {"intervals": yes_no(meter.records_intervals)}


def edit_sections(office: Office, file: ServiceFile, meter: Meter, form: Form) -> list[Section]:
    billed = billed_registers(file, meter) & set(meter.registers)
    fields = _setup_fields(_wanted(office, file, meter.production, meter.registers), form, billed)
    return [
        Section(
            f"Meter {meter.number}",
            (*fields, _counts_from(file.opened(meter)), *_change_fields(file, meter, form), REASON),
        )
    ]


def _change_fields(file: ServiceFile, meter: Meter, form: Form) -> list[Field]:
    """The multiplier's history, and the date and reads that a change to it needs."""
    history = Field("multipliers", f"Multipliers: {history_text(meter)}.", FieldKind.NOTE)
    fields, reader, pending = [history] if meter.earlier_multipliers else [], Reader(form), unbilled_change(file, meter)
    if not pending and reader.optional("multiplier", parse_multiplier) in (None, meter.multiplier):
        return fields
    hint = "A change between two bills' reads needs a read on its own date. The bill then shows both multipliers."
    default = typed.date_text(pending or file.opened(meter))
    fields.append(Field(FROM, "Multiplier applies from", FieldKind.DATE, hint=hint, default=default))
    day = reader.optional(FROM, typed.parse_date)
    unread = unread_on(file, meter, day) if day else []
    return fields + [
        Field(change_key(name), f"{measure(name).label} read on that date", FieldKind.NUMBER) for name in unread
    ]


def read_edit(form: Form, office: Office, file: ServiceFile, meter: Meter) -> EditMeter:
    reader, billed = Reader(form), billed_registers(file, meter) & set(meter.registers)
    setup = _read_setup(reader, _wanted(office, file, meter.production, meter.registers), billed)
    given = {name: reader.optional(change_key(name), typed.parse_amount) for name in meter.registers}
    reads = {name: value for name, value in given.items() if value is not None}
    since = reader.optional(FROM, typed.parse_date)
    command = EditMeter(file.account.id, meter.id, setup, reader.reason(), reader.seen(), since, reads)
    reader.refuse_if_any()
    return command


def remove_sections(file: ServiceFile, meter: Meter) -> list[Section]:
    note = (
        f"Meter {meter.number} is taken out of service as of its last read, on {words.day(file.opened(meter))}. "
        "If another meter takes its place, use Exchange Meter instead."
    )
    return [Section(f"Meter {meter.number}", (Field("says", note, FieldKind.NOTE), REASON))]


def read_remove(form: Form, file: ServiceFile, meter: Meter) -> RemoveMeter:
    reader = Reader(form)
    command = RemoveMeter(file.account.id, meter.id, reader.reason(), reader.seen())
    reader.refuse_if_any()
    return command


def _closing_field(office: Office, file: ServiceFile, meter: Meter, name: str, period: Period, form: Form) -> Field:
    register, hints, warning = measure(name), [], ""
    if not register.is_demand and (last := file.reads.get((meter.id, name, period.start))):
        hints.append(f"Last read {dial_text(last.value, meter.dials)}")
    with suppress(Refusal):
        checked = check_read(office, file, meter, name, period, typed.parse_amount(form.get(closing_key(name), "")))
        warning = f"{checked.rollover} {checked.doubt}".strip()
        if checked.use:
            hints.append(quantity(checked.use.usage, register.unit))
    label = f"Closing {register.label}"
    return Field(closing_key(name), label, FieldKind.NUMBER, hint=" · ".join(hints), warning=warning)


def exchange_sections(office: Office, file: ServiceFile, meter: Meter, form: Form) -> list[Section]:
    opened = file.opened(meter)
    hint, default = f"It was last read on {words.day(opened)}.", typed.date_text(max(office.today, opened))
    warning = waiting_read_problem(file, meter)
    old = [Field("exchanged", "Exchange date", FieldKind.DATE, hint=hint, default=default, warning=warning)]
    day = Reader(form).value("exchanged", typed.parse_date, date.max)
    if day > opened:
        old += [_closing_field(office, file, meter, name, Period(opened, day), form) for name in meter.registers]
    new = _setup_fields(_wanted(office, file, meter.production), form)
    if (schedule := office.tariff(file.assignment.schedule)) and (size := schedule.facts.get(METER_SIZE)):
        hint = "Another size is charged from the first bill that starts on or after the exchange."
        sized = fact_field(office, schedule, size, opened, file)
        new += (replace(sized, hint=hint, default=file.assignment_on(day).facts.get(METER_SIZE, "")),)
    return [Section(f"Old meter {meter.number}", (*old, REASON)), Section("New meter", new)]


def read_exchange(form: Form, office: Office, file: ServiceFile, meter: Meter) -> ExchangeMeter:
    reader = Reader(form)
    day = reader.value("exchanged", typed.parse_date, file.opened(meter))
    closing = {name: reader.optional(closing_key(name), typed.parse_amount) for name in meter.registers}
    command = ExchangeMeter(
        file.account.id,
        meter.id,
        day,
        {name: value for name, value in closing.items() if value is not None},
        _read_setup(reader, _wanted(office, file, meter.production)),
        reader.reason(),
        reader.seen(),
        meter_size=reader.given(fact_key(METER_SIZE)),
    )
    reader.refuse_if_any()
    return command


def undo_sections(exchange: MeterExchange) -> list[Section]:
    note = (
        f"Meter {exchange.old.number} goes back into service. Meter {exchange.new.number} and both meters' reads "
        "since the last bill are taken out, and stay in the account's history."
    )
    return [Section(f"Exchange of {words.day(exchange.new.installed)}", (Field("says", note, FieldKind.NOTE), REASON))]


def read_undo(form: Form, file: ServiceFile, exchange: MeterExchange) -> UndoExchange:
    reader = Reader(form)
    command = UndoExchange(file.account.id, exchange.new.id, reader.reason())
    reader.refuse_if_any()
    return command
