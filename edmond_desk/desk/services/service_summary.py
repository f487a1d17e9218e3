"""An account's services as its Services tab shows them."""

from datetime import date

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.services.assignments import ServiceRecords, present_service, service_details, service_name
from edmond_desk.desk.services.producers import standing_of
from edmond_desk.rating.bill import Panel
from edmond_desk.values import words
from edmond_desk.values.accounts import Assignment, Meter
from edmond_desk.values.figures import money
from edmond_desk.values.record import Record
from edmond_desk.values.taxes import district_text


class ServiceSpan(Record, frozen=True):
    start: date
    service: str
    status: str


def meters_of(file: ServiceFile) -> list[Meter]:
    """Those that have served this customer, with the ones still in service first."""
    start, end = file.account.start, file.account.end or date.max
    served = [meter for meter in file.meters if meter.installed <= end and (meter.removed or date.max) >= start]
    return sorted(served, key=lambda meter: -(meter.removed or date.max).toordinal())


def _waits_for(assignment: Assignment) -> str:
    return "Waiting for the meter" if assignment.awaits_meter else "Waiting for that read"


def service_panels(office: Office, account: AccountFile, key: str = "") -> list[Panel]:
    file = account.service(key)
    service = present_service(file)
    district = office.districts.get(file.premise.tax_district_id or 0)
    details = service_details(office, ServiceRecords(service.assignment, None))
    if district or file.premise.tax_exempt:
        details["Tax district"] = district_text(district, file.premise.tax_exempt)
    details["Billed to"] = words.day(file.billed_to) if file.history else "No bill yet"
    panels = [Panel(f"{file.service.label} service", tuple(details.items()))]
    if waiting := file.pending:
        rows = service_details(office, ServiceRecords(waiting, None))
        rows["Takes effect"] = "Once the meter is ready" if waiting.awaits_meter else words.day(waiting.start)
        panels.append(Panel("Change waiting", tuple(rows.items())))
    if file is account.first and (producer := standing_of(office, account)):
        rows = {"Contract number": producer.agreement.contract_number} if producer.agreement else {}
        rows |= {"Agreement": producer.next_event, "Owed to the producer": money(producer.owed)}
        if producer.banked:
            rows["Credit banked"] = money(producer.banked)
        if producer.suspension:
            rows["Purchases suspended"] = words.dates(producer.suspension.start, None)
        panels.append(Panel("Producer agreement", tuple(rows.items())))
    running = [charge for charge in file.recurring if charge.end is None or charge.end > file.billed_to]
    if running:
        panels.append(
            Panel("Recurring charges", tuple((charge.label, f"{money(charge.amount)} a month") for charge in running))
        )
    return panels


def service_history(office: Office, file: ServiceFile) -> list[ServiceSpan]:
    """Newest first."""
    spans = []
    for assignment in file.assignments:
        status = "Ended"
        if assignment.awaits_meter or assignment.start > file.next_start:
            status = _waits_for(assignment)
        elif assignment.start == file.assignment.start and not file.account.end:
            status = "Current"
        spans.append(ServiceSpan(assignment.start, service_name(office, assignment), status))
    spans += [ServiceSpan(start, "Out of service", f"Until {words.day(end)}") for start, end in file.breaks.items()]
    if file.account.end:
        spans.append(ServiceSpan(file.account.end, "Moved out", "Closed" if file.is_closed else "Final bill waiting"))
    return sorted(spans, key=lambda span: span.start)[::-1]
