"""Cycles, and the sheet that a meter reader takes on a route."""

from msgspec.structs import replace

from edmond_desk.desk.core.forms import REASON, Field, Form, Reader, Section, changes_between
from edmond_desk.desk.core.loader import files_of
from edmond_desk.desk.core.office import load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.output.papers import report_document
from edmond_desk.desk.output.pdfs import Document
from edmond_desk.ledger.reports import CellKind, Heading, headings, tabulated
from edmond_desk.metering.registers import dial_text
from edmond_desk.store import accounts, runs
from edmond_desk.store import office as office_store
from edmond_desk.values import typed, words
from edmond_desk.values.measures import measure
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.utility import Cycle

MONTH_OF = {
    "last_day": "The last day of service",
    "read": "The day of the read",
    "first_day": "The first day of service",
}


def list_cycles(desk: Desk) -> list[tuple[Cycle, int]]:
    """Each with the number of its open accounts."""
    with desk.database.reading() as db:
        sizes = runs.cycle_sizes(db)
        return [(cycle, sizes.get(cycle.name, 0)) for cycle in office_store.cycles(db)]


def cycle_sections(cycle: Cycle | None) -> list[Section]:
    fields = (
        *([] if cycle else [Field("name", "Name", "short")]),
        Field("read_day", "Read on day", "number", hint="Of the month, 1 to 28. Blank if it varies."),
        Field("month_of", "Revenue month is that of", "choice", tuple(MONTH_OF.items())),
        Field("routes", "Put these routes in it", hint="With commas between. Their accounts move to this cycle."),
        REASON,
    )
    return [Section(f"Cycle {cycle.name}" if cycle else "A new cycle", fields)]


def cycle_form(cycle: Cycle | None) -> dict[str, str]:
    return {"read_day": str(cycle.read_day or ""), "month_of": cycle.month_of} if cycle else {}


def save_cycle(desk: Desk, old: Cycle | None, form: Form) -> None:
    with desk.writing("change a cycle") as db:
        reader = Reader(form)
        name = old.name if old else reader.text("name", "cycle's name", 20)
        if not old and name.casefold() in (each.name.casefold() for each in office_store.cycles(db)):
            reader.add("name", "There is already a cycle of that name. Change that one instead.")
        day = reader.optional("read_day", lambda text: typed.parse_whole(text, 1, 28))
        cycle, reason = Cycle(name, day, reader.chosen("month_of", MONTH_OF, "day")), reader.reason()
        routes = {
            route: runs.ids_on_route(db, route)
            for route in filter(None, map(str.strip, reader.given("routes").split(",")))
        }
        if unknown := [route for route, ids in routes.items() if not ids]:
            reader.add("routes", f"No account is on route {words.series(unknown)}. Check the name.")
        reader.refuse_if_any()
        office_store.put_cycle(db, cycle)
        for ids in routes.values():
            for account, *_ in accounts.heads(db, ids):
                if account.cycle != name:
                    accounts.save(db, replace(account, cycle=name))
                    desk.log(db, "Cycle", reason, account.cycle, name, account.id)
        desk.log(db, f"Cycle {name}", reason, *changes_between(lambda _: cycle_sections(old), cycle_form(old), form))


def route_sheet(desk: Desk, route: str) -> Document:
    """In walking order, with a box for each register's read."""
    with desk.database.reading() as db:
        office, rows = load_office(desk, db), []
        for file in files_of(db, runs.ids_on_route(db, route)):
            alerts = " ".join(each.text for each in file.notes if each.kind == "alert" and each.in_force(office.today))
            who = [
                str(file.account.stop or ""),
                f"{file.customer.name}, {file.premise.street}" + f". ALERT: {alerts}" * bool(alerts),
            ]
            for meter in file.meters_in_service:
                for name in meter.registers:
                    last = None if measure(name).is_demand else file.reads.get((meter.id, name, file.opened(meter)))
                    shown = (
                        "Reset it" if measure(name).is_demand else dial_text(last.value, meter.dials) if last else ""
                    )
                    estimated = ", estimated" if last and last.estimated else ""
                    rows.append((*who, meter.number, words.capital(measure(name).label), shown + estimated, ""))
                    who = ["", ""]
    if not rows:
        raise Refusal("This route has no register to read. Choose another.")
    columns = (
        *headings(CellKind.TEXT, "Stop", "Customer and address", "Meter", "Register", "Last read"),
        Heading("Read", CellKind.BLANK),
    )
    about = f"Route {route}" if route else "Accounts with no route"
    sheet = tabulated("Route sheet", about, columns, rows, "Read on: ________________      Read by: ________________")
    return report_document(desk, sheet)
