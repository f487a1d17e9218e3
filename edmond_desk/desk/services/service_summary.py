"""An account's services as its Services tab shows them."""

from datetime import date

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.pricing.service_faults import fault_of
from edmond_desk.desk.services.assignments import ServiceRecords, present_service, service_details, service_name
from edmond_desk.desk.services.producers import standing_of
from edmond_desk.rating.bill import Panel
from edmond_desk.tariff.vocabulary import METER_SIZE, UNITS
from edmond_desk.values import words
from edmond_desk.values.accounts import Assignment, Meter
from edmond_desk.values.figures import money
from edmond_desk.values.office.taxes import district_text
from edmond_desk.values.record import Record


class ServiceSpan(Record, frozen=True):
    start: date
    service: str
    status: str


def meters_of(file: ServiceFile) -> list[Meter]:
    """Those that have served this customer, with the ones still in service first."""
    start, end = file.start, file.end or date.max
    served = [meter for meter in file.meters if meter.installed <= end and (meter.removed or date.max) >= start]
    return sorted(served, key=lambda meter: -(meter.removed or date.max).toordinal())


def _waits_for(file: ServiceFile, assignment: Assignment) -> str:
    if assignment.awaits_meter:
        return "Waiting for the meter"
    return "Waiting for that read" if file.meters else "Waiting for that bill"


def size_or_units(file: ServiceFile) -> str:
    facts = file.assignment.facts
    if UNITS in facts:
        return f"{facts[UNITS]} {'unit' if facts[UNITS] == '1' else 'units'}"
    return facts.get(METER_SIZE, "")


def service_status(office: Office, file: ServiceFile) -> str:
    if file.end:
        return f"{'Stops' if file.end > office.today else 'Stopped'} {words.day(file.end)}"
    if fault := fault_of(office, file):
        return fault.status
    if file.next_start > max(office.today, file.billed_to):
        return f"Resumes {words.day(file.next_start)}"
    if file.start > office.today:
        return "Not started yet"
    return "Change waiting" if file.pending else "Active"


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
            status = _waits_for(file, assignment)
        elif assignment.start == file.assignment.start and not file.end:
            status = "Current"
        spans.append(ServiceSpan(assignment.start, service_name(office, assignment), status))
    spans += [ServiceSpan(start, "Out of service", f"Until {words.day(end)}") for start, end in file.breaks.items()]
    if file.end:
        ended, last = ("Stopped", "Last days unbilled") if file.stops_alone else ("Moved out", "Final bill waiting")
        spans.append(ServiceSpan(file.end, ended, "Closed" if file.is_closed else last))
    return sorted(spans, key=lambda span: span.start)[::-1]
