"""What about a service's set-up keeps its account from being billed."""

from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.pricing.service_periods import has_own_meter
from edmond_desk.tariff.vocabulary import METER_SIZE
from edmond_desk.values import words
from edmond_desk.values.record import Record

NO_SERVICE = "The account has no service. Add one on the Services tab, or import its services."


class ServiceFault(Record, frozen=True):
    status: str
    says: str


def fault_of(office: Office, file: ServiceFile) -> ServiceFault | None:
    if file.is_blank:
        return ServiceFault("Needs a schedule", NO_SERVICE)
    if file.is_closed or not (schedule := office.tariff(file.assignment.schedule)):
        return None
    name = f"The {words.lower(file.service.label)} service"
    if has_own_meter(office, file) and not file.service_meters:
        return ServiceFault("Needs a meter", f"{name} has no meter. Add one on the Services tab, or stop the service.")
    if METER_SIZE not in schedule.facts:
        return None
    size = file.assignment.facts.get(METER_SIZE)
    if size is None and not schedule.metered_by:
        return ServiceFault("Needs a meter size", f"{name} has no meter size. Enter it with Change Service.")
    if size and size not in schedule.facts[METER_SIZE].choices:
        says = f"{schedule.code} has no price for the meter size {size}. Correct the size with Change Service."
        return ServiceFault("Size has no price", says)
    return None
