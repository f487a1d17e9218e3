"""A services file: the water, sewer, trash and other services of accounts that are on record."""

from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.jobs import JobPiece, Storing
from edmond_desk.desk.core.loader import batches, index_for_search, load_file, load_files
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.imports.intake import Intake, in_lots
from edmond_desk.desk.imports.kinds.customers.details import LONG_AGO
from edmond_desk.desk.imports.kinds.customers.fixed_terms import IN_METERS, IN_SERVICE, differs_from_record
from edmond_desk.desk.imports.lots import by_account
from edmond_desk.desk.imports.names import folded
from edmond_desk.metering.registers import FEWEST_DIALS, MOST_DIALS
from edmond_desk.readers.office.rows import OfficeFile, ServiceRow
from edmond_desk.store import accounts, imports, search
from edmond_desk.store.backends.database import Db
from edmond_desk.store.metering import meters
from edmond_desk.tariff.facts import missing_facts
from edmond_desk.tariff.model import Tariff
from edmond_desk.tariff.references import registers_for
from edmond_desk.tariff.vocabulary import TariffKind
from edmond_desk.values import words
from edmond_desk.values.accounts import Account, Assignment, Customer, Meter, Premise
from edmond_desk.values.measures import sheet_order
from edmond_desk.values.progress import Progress
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.services import ELECTRIC, Service, label_of, next_key

_LOT = 50
_FACTS = ("meter_size", "units")
"""Each is both a column and the id of a schedule's fact."""


class _NewService(Record, frozen=True):
    row: ServiceRow
    service: Service
    assignment: Assignment
    meter: Meter | None


class NewServices(JobPiece, frozen=True):
    """`blanks` stood in for them. `indexed` has each account that gains a meter, with the numbers of all its meters."""

    blanks: list[Service]
    services: list[Service]
    assignments: list[Assignment]
    meters: list[Meter]
    indexed: list[tuple[Account, Customer, Premise, list[str]]]

    def store(self, storing: Storing) -> None:
        db = storing.db
        accounts.remove_services(db, self.blanks)
        accounts.add_services(db, [replace(service, import_id=storing.subject_id) for service in self.services])
        accounts.add_assignments(db, self.assignments)
        meters.add_new(db, self.meters)
        if self.indexed:
            search.index(db, self.indexed)


def store_services(intake: Intake, found: OfficeFile[ServiceRow]) -> None:
    owned = ((intake.need(intake.accounts, row.account, row), row) for row in found.rows)
    for files in by_account(intake, owned):
        planned = [(file, list(_plan(intake, file, rows))) for file, rows in files]
        _check_meters_are_free(intake, [new for _, services in planned for new in services])
        for lot in in_lots([(file, services) for file, services in planned if services], _LOT):
            intake.later(piece := _piece(lot))
            intake.added += len(piece.services)


def _schedule(intake: Intake, row: ServiceRow) -> Tariff | None:
    with intake.at(row, "schedule"):
        tariff = intake.office.tariffs.newest(intake.schedule_id(row.schedule))
        if tariff.kind != TariffKind.RETAIL:
            raise Refusal(f"{tariff.code} is a generation option. Give it in the customers file, under Generation.")
        return tariff
    return None


def _plan(intake: Intake, file: AccountFile, rows: Sequence[ServiceRow]) -> Iterator[_NewService]:
    """A row that stands for a service on record is compared with it. The others are new."""
    unmatched = [service for service in file.services if not service.is_blank]
    taken, new = {service.key for service in unmatched}, []
    for row in rows:
        if (tariff := _schedule(intake, row)) is None:
            continue
        if held := next((service for service in unmatched if _stands_for(row, tariff, service)), None):
            unmatched.remove(held)
            _compare(intake, row, tariff, held)
        else:
            new.append((row, tariff))
    for row, tariff in new:
        if file.account.end:
            intake.leave_out(row, "A service of a customer who has moved out is left out.")
            continue
        _check_beside(intake, row, tariff, unmatched)
        taken.add(key := next_key(tariff.service, taken))
        yield _new_service(intake, file, row, tariff, key)


def _stands_for(row: ServiceRow, tariff: Tariff, service: ServiceFile) -> bool:
    if row.meter:
        return any(meter.number == row.meter.upper() for meter in service.meters)
    return any(assignment.schedule == tariff.id for assignment in service.assignments)


def _facts(row: ServiceRow) -> dict[str, str]:
    return {name: str(value) for name in _FACTS if (value := getattr(row, name)) not in (None, "")}


def _compare(intake: Intake, row: ServiceRow, tariff: Tariff, service: ServiceFile) -> None:
    intake.unchanged += 1
    held = [assignment for assignment in service.assignments if assignment.schedule == tariff.id]
    if not held:
        intake.fault(row, "schedule", f"This meter is on record with another schedule. {IN_SERVICE}")
    for name, value in _facts(row).items():
        known = [assignment.facts[name] for assignment in held if name in assignment.facts]
        if held and value not in known and (known or name in tariff.facts):
            intake.fault(row, name, differs_from_record(known[-1] if known else None, IN_SERVICE))
    for meter in (meter for meter in service.meters if meter.number == row.meter.upper()):
        for name in ("dials", "multiplier"):
            if getattr(row, name) not in (None, getattr(meter, name)):
                intake.fault(row, name, differs_from_record(getattr(meter, name), IN_METERS))


def _check_beside(intake: Intake, row: ServiceRow, tariff: Tariff, unmatched: Sequence[ServiceFile]) -> None:
    """A file with a changed schedule or meter must not bill the same service twice."""
    name = words.lower(label_of(tariff.service))
    for other in (service for service in unmatched if service.service.kind == tariff.service and not service.end):
        if not (row.meter or other.meters):
            intake.fault(
                row,
                "schedule",
                f"The account already has {name} service on another schedule. If this one replaces it, use Change "
                "Service. If the account has both, list both in the file.",
            )
        elif row.meter:
            intake.warn(f"An account that has {name} service gets a second one, for its other meter.", row)


def _new_service(intake: Intake, file: AccountFile, row: ServiceRow, tariff: Tariff, key: str) -> _NewService:
    account, facts = file.account, _facts(row)
    start = row.start_date if row.start_date and row.start_date > account.start else None
    if row.start_date and row.end_date and row.end_date < row.start_date:
        intake.fault(row, "end_date", f"{words.day(row.end_date)} is before the start. Check both dates.")
    if row.end_date and file.headers and row.end_date > (start or account.start) and row.end_date <= file.billed_to:
        intake.fault(row, "end_date", "The account is billed past this day. Remove the row, or correct the date.")
    sizes = tariff.facts.get("meter_size")
    lacking = [fact for fact in missing_facts(tariff, facts) if fact.id != "meter_size"]
    if sizes and not (row.meter_size or tariff.metered_by):
        lacking.append(sizes)
    for fact in lacking:
        intake.warn(f"A service with no {words.lower(fact.label)} holds its account's bill until it has one.", row)
    if sizes and row.meter_size and row.meter_size not in sizes.choices:
        intake.warn("A meter size that has no price holds its account's bill until the schedule has one.", row)
    if row.units not in (None, 1) and "units" not in tariff.facts:
        intake.warn(f"{tariff.code} has no price for each unit, so it is charged once, regardless of Units.", row)
    if row.units is None and "units" in tariff.facts:
        intake.warn(f"{tariff.code} is priced for each unit, and a service with no Units is billed for one.", row)
    service = Service(account.id, key, start, row.end_date, None, _revenue_class(intake, row), intake.id)
    assignment = Assignment(account.id, start or account.start, tariff.id, facts=facts, service=key)
    return _NewService(row, service, assignment, _meter(intake, file, row, tariff, key))


def _revenue_class(intake: Intake, row: ServiceRow) -> str:
    choices = dict(intake.office.class_choices)
    for key, label in choices.items():
        if folded(row.revenue_class) in (folded(key), folded(label)):
            return key
    if row.revenue_class:
        known = words.series((label for key, label in choices.items() if key), "or")
        message = f"There is no revenue class {words.quoted(row.revenue_class)}. Write {known}, or add it first."
        intake.fault(row, "revenue_class", message)
    return ""


def _meter(intake: Intake, file: AccountFile, row: ServiceRow, tariff: Tariff, key: str) -> Meter | None:
    if not tariff.has_meter:
        if row.meter:
            intake.warn(f"{tariff.code} has no meter of its own, so the meter in its row is left out.", row)
        return None
    if not row.meter:
        if tariff.priced_on:
            intake.warn("A metered service with no meter holds its account's bill until it has one.", row)
        return None
    if row.dials is None or row.multiplier is None:
        lacking = "dials" if row.dials is None else "multiplier"
        intake.fault(row, lacking, f"The meter has no {lacking}. Enter what the old system has for this meter.")
        return None
    if not FEWEST_DIALS <= row.dials <= MOST_DIALS:
        intake.fault(row, "dials", f"A meter has from {FEWEST_DIALS} to {MOST_DIALS} dials. Check the meter's record.")
    needed = sorted((name for name, needs in registers_for(tariff, None, {}).items() if needs), key=sheet_order)
    return Meter(file.premise.id, row.meter.upper(), row.dials, row.multiplier, LONG_AGO, tuple(needed), service=key)


def _check_meters_are_free(intake: Intake, planned: Sequence[_NewService]) -> None:
    taken = imports.meters_in_service(intake.db, [new.meter.number for new in planned if new.meter])
    for new in planned:
        if new.meter and (other := taken.get(new.meter.number) or intake.unstored.meters.get(new.meter.number)):
            intake.fault(
                new.row, "meter", f"Meter {new.meter.number} is in service on account {other}. Check the number."
            )
        elif new.meter:
            intake.unstored.meters[new.meter.number] = new.row.account


def _piece(planned: Sequence[tuple[AccountFile, list[_NewService]]]) -> NewServices:
    added = [new for _, services in planned for new in services]
    return NewServices(
        [service.service for file, _ in planned for service in file.services if service.is_blank],
        [new.service for new in added],
        [new.assignment for new in added],
        [new.meter for new in added if new.meter],
        [
            (file.account, file.customer, file.premise, [*(meter.number for meter in file.meters), *numbers])
            for file, services in planned
            if (numbers := [new.meter.number for new in services if new.meter])
        ],
    )


def take_back(db: Db, import_id: int, progress: Progress) -> None:
    """Undoes the import, unless anything has come to rest on one of its services."""
    for ids in batches(imports.ids_with_services(db, import_id), progress):
        for file in load_files(db, ids, with_intervals=False):
            added = [service for service in file.services if service.service.import_id == import_id]
            for service in added:
                _refuse_if_used(db, service)
                for meter in service.meters:
                    meters.remove(db, meter.id)
            accounts.remove_services(db, [service.service for service in added])
            if len(added) == len(file.services):  # The account is as its customers file left it.
                accounts.add_services(db, [Service(file.account.id, ELECTRIC, import_id=file.account.import_id)])
                accounts.add_assignments(db, [Assignment(file.account.id, file.account.start, "")])
            index_for_search(db, load_file(db, file.account.id, with_intervals=False))


def _refuse_if_used(db: Db, service: ServiceFile) -> None:
    is_changed = (
        service.assignments[1:] or service.meters[1:] or service.breaks or service.recurring or service.daily_kw
    )
    has_usage = service.reads or any(meters.has_intervals(db, meter.id) for meter in service.meters)
    has_next_tenant = accounts.tenants(db, service.premise.id)[-1].id != service.account.id
    if service.headers or service.old_bills or has_usage or is_changed or has_next_tenant:
        raise Refusal(
            f"The {words.lower(service.service.label)} service of account {service.account.number} has had bills, "
            "reads, history or changes since. Undo the later imports first."
        )
