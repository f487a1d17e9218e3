"""The sheet that a meter reader takes on a route."""

from collections.abc import Iterator
from datetime import date

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.loader import files_of
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.output.papers import report_document
from edmond_desk.desk.output.pdfs import Document
from edmond_desk.ledger.reports import CellKind, Heading, headings, tabulated
from edmond_desk.metering.registers import dial_text
from edmond_desk.store import runs
from edmond_desk.store.metering.meters import VACANT
from edmond_desk.values import words
from edmond_desk.values.accounts import Meter
from edmond_desk.values.measures import measure
from edmond_desk.values.refusal import Refusal


def route_sheet(desk: Desk, route: str) -> Document:
    """In walking order, with a box for each register's read."""
    with desk.database.reading() as db:
        rows = [row for file in files_of(db, runs.ids_on_route(db, route)) for row in _rows(file, desk.today())]
    if not rows:
        raise Refusal("This route has no meter to read. Choose another route.")
    columns = (
        *headings(CellKind.TEXT, "Stop", "Customer and address", "Meter", "Register", "Last read"),
        Heading("Read", CellKind.BLANK),
    )
    about = f"Route {route}" if route else "Accounts with no route"
    signature = "Date read: ________________      Read by: ________________"
    return report_document(desk, tabulated("Route sheet", about, columns, rows, signature))


def _rows(file: AccountFile, today: date) -> Iterator[tuple[str, ...]]:
    stop, customer = (
        str(file.account.stop or ""),
        f"{VACANT if file.account.end else file.customer.name}, {file.premise.street}",
    )
    if alerts := " ".join(note.text for note in file.alerts_on(today)):
        customer += f". ALERT: {alerts}"
    for meter in (meter for meter in file.meters if meter.removed is None):
        for name in meter.registers:
            yield stop, customer, meter.number, words.capital(measure(name).label), _last(file, meter, name), ""
            stop = customer = ""


def _last(file: AccountFile, meter: Meter, name: str) -> str:
    if measure(name).is_demand:
        return "Read and reset"
    service = file.service_of(meter.id)
    last = service.reads.get((meter.id, name, service.opened(meter)))
    if service.end:
        last = next(reversed(service.reads_of(meter, name)), None)
    if last is None:
        return ""
    shown = dial_text(last.value, meter.dials)
    return f"{shown}, estimated" if last.estimated else shown
