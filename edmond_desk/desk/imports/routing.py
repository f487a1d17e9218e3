"""Which of an account's services a row of history or of reads is for, and in which unit."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.imports.names import folded
from edmond_desk.desk.pricing.service_periods import schedule_of
from edmond_desk.readers.office.rows import HistoryRow, OfficeRow, ReadRow
from edmond_desk.readers.office.units import stated_unit
from edmond_desk.values import words
from edmond_desk.values.measures import VOLUMES, measure
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.services import ELECTRIC, kind_named


def volume_of(office: Office, file: ServiceFile) -> str:
    """The measure that the service is billed on, if it is a volume."""
    tariff = schedule_of(office, file)
    return tariff.volume if tariff else ""


def _named(file: AccountFile, row: HistoryRow | ReadRow, schedule: str) -> list[ServiceFile]:
    """Those that the row's meter, service or schedule points to. With none of these, all of them."""
    services = file.services
    if row.meter:
        number = row.meter.upper().lstrip("0")
        with_it = [service for service in services if any(own.number.lstrip("0") == number for own in service.meters)]
        services = with_it or services
    if row.service:
        labeled = [service for service in services if folded(service.service.label) == folded(row.service)]
        kind = kind_named(row.service)
        if kind and not labeled and all(service.service.kind != kind for service in services):
            raise Refusal(f"Account {file.account.number} has no {kind} service. Import its services first.")
        services = labeled or [service for service in services if service.service.kind == kind] or services
    on_it = [service for service in services if any(held.schedule == schedule for held in service.assignments)]
    return on_it or services if schedule else services


def _for_register(
    office: Office, file: AccountFile, named: list[ServiceFile], row: OfficeRow, name: str
) -> ServiceFile:
    """A column that names no unit, such as Usage or Reading, is for the first service that the row points to."""
    is_volume, heading = bool(measure(name).volume), row.origin.headings[name]
    by_unit = [service for service in named if bool(volume_of(office, service)) == is_volume]
    fitting = [service for service in by_unit if is_volume or service.service.kind == ELECTRIC]
    if not fitting and name == "kwh" and stated_unit(heading) is None:
        fitting = [service for service in named if volume_of(office, service)]
    if not fitting:
        what = "water" if is_volume else "electric"
        raise Refusal(
            f"This row is not for any {what} service of account {file.account.number}. Check the row and the "
            "column, or import the account's services first."
        )
    return fitting[0]


def is_only_electric(office: Office, file: AccountFile, rows: Sequence[HistoryRow | ReadRow]) -> bool:
    """Whether every row is, just as it stands, for the account's one service. Then they need no routing."""
    service, *others = file.services
    if others or service.service.kind != ELECTRIC or volume_of(office, service):
        return False
    return all(not row.service and VOLUMES.keys().isdisjoint(row.registers) for row in rows)


def by_service(
    office: Office, file: AccountFile, row: HistoryRow | ReadRow, schedule: str = ""
) -> Iterator[tuple[ServiceFile, dict[str, str]]]:
    """Each service that the row has figures for, with its measure for each of those columns."""
    named, found = _named(file, row, schedule), dict[str, dict[str, str]]()
    for name in row.registers:
        service = _for_register(office, file, named, row, name)
        found.setdefault(service.key, {})[name] = volume_of(office, service) or name
    if not found:
        is_water = all(measure(name).volume for name in row.origin.registers) and len(named) == len(file.services)
        found[next((service for service in named if not is_water or volume_of(office, service)), named[0]).key] = {}
    for key, measures in found.items():
        yield file.service(key), measures


def usage_in(row: HistoryRow, name: str, wanted: str) -> Decimal:
    """A column's figure in the schedule's own unit. Gallons never become cubic feet, which would not be exact."""
    value, unit = row.registers[name], stated_unit(row.origin.headings[name])
    if unit is None or not measure(wanted).volume:
        return value
    if unit.measure != wanted:
        given, billed = measure(unit.measure).label, measure(wanted).label
        raise Refusal(f"This column is in {given}, but the service is billed in {words.lower(billed)}. Convert it.")
    return value * unit.times
