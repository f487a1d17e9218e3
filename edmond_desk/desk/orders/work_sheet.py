"""The sheet that the crew takes into the field: each order's meters and last reads, with boxes to fill in."""

from collections.abc import Iterator, Sequence
from datetime import date

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.loader import files_of
from edmond_desk.desk.core.office import Office, load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.orders.order_list import ListedOrder, listed
from edmond_desk.desk.orders.scheduling import meters_for
from edmond_desk.desk.orders.weather import weather_on
from edmond_desk.desk.output.papers import report_document
from edmond_desk.desk.output.pdfs import Document
from edmond_desk.ledger import aging
from edmond_desk.ledger.reports import CellKind, headings, tabulated
from edmond_desk.metering.registers import dial_text
from edmond_desk.store import orders
from edmond_desk.values import words
from edmond_desk.values.accounts import Meter, Read
from edmond_desk.values.figures import dollars
from edmond_desk.values.measures import measure
from edmond_desk.values.office.orders import OrderKind, ServiceOrder
from edmond_desk.values.progress import Progress, no_progress
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.services import label_of


class WorkSheet(Record, frozen=True):
    document: Document
    left_off: str


def last_read(file: AccountFile, meter: Meter, name: str, until: date = date.max) -> Read | None:
    reads = file.service_of(meter.id).reads_of(meter, name)
    return next((read for read in reversed(reads) if read.day <= until), None)


def read_text(meter: Meter, read: Read) -> str:
    estimated = ", estimated" if read.estimated else ""
    return f"{dial_text(read.value, meter.dials, read.measure)} on {words.day(read.day)}{estimated}"


def work_sheet(desk: Desk, order_ids: Sequence[int], progress: Progress = no_progress) -> WorkSheet:
    """In the order given, as the records now stand: a cutoff that was just paid for never reaches the truck."""
    with desk.database.reading() as db:
        office = load_office(desk, db)
        by_id = {order.id: order for order in orders.still_open(db)}
        wanted = [by_id[order_id] for order_id in order_ids if order_id in by_id]
        lines = listed(db, office, wanted, weather_on(db, office, office.today))
        going = [line for line in lines if not line.obstacle]
        files = files_of(db, [line.account.id for line in going], progress)
        rows = [row for line, file in zip(going, files, strict=True) for row in _rows(office, file, line)]
    days, left_off = [max(line.order.day, office.today) for line in going], ""
    if held := [line.obstacle for line in lines if line.obstacle]:
        left_off = " ".join((f"The work sheet leaves off {words.count(len(held), 'cutoff')}.", *dict.fromkeys(held)))
    if not rows:
        raise Refusal(left_off or "None of these orders is still to be done, so there is nothing to print.")
    columns = (
        *headings(CellKind.TEXT, "Order", "Route", "Address and customer", "Work", "Meter", "Last read"),
        *headings(CellKind.BLANK, "Write here"),
    )
    when = words.day(min(days)) if min(days) == max(days) else words.dates(min(days), max(days))
    report = tabulated("Work sheet", f"{words.count(len(days), 'order')} for {when}", columns, rows, left_off)
    return WorkSheet(report_document(desk, report), left_off)


def _rows(office: Office, file: AccountFile, line: ListedOrder) -> Iterator[tuple[str, ...]]:
    account, order = file.account, line.order
    customer = f"{file.premise.street}. {file.customer.name}, account {account.number}"
    if alerts := " ".join(note.text for note in file.alerts_on(office.today)):
        customer += f". ALERT: {alerts}"
    work = [order.work.upper()]
    if order.service and file.services[1:]:
        work.append(f"{label_of(order.service)} only")
    if order.kind is OrderKind.CUTOFF:
        work.append(f"{dollars(aging.past_due(file.entries, office.today))} past due")
    if order.day > office.today:
        work.append(f"Not before {words.day(order.day)}")
    work += filter(None, (line.instructions.rstrip("."), order.assignee and f"For {order.assignee}"))
    head = (str(order.id), account.route_and_stop, customer, ". ".join(work))
    for meter, last in (*_registers(file, order), ("Done by, and time", "")):
        yield (*head, meter, last, "")
        head = ("", "", "", "")


def _registers(file: AccountFile, order: ServiceOrder) -> Iterator[tuple[str, str]]:
    for meter in meters_for(file, order):
        title = f"{label_of(meter.service)} {meter.number}" if file.services[1:] else meter.number
        if not meter.registers:
            yield title, "Interval data"
        for name in meter.registers:
            read = last_read(file, meter, name)
            yield f"{title}, {measure(name).label}", read_text(meter, read) if read else ""
    if order.kind is OrderKind.EXCHANGE:
        yield "New meter's number", ""
        yield "Its dials and multiplier", ""
        yield "Its opening reads", ""
    if order.kind is OrderKind.METER_TEST:
        yield "Percent registered", ""
