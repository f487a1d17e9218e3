"""The list of past-due accounts, with the cutoff list at its head."""

from collections.abc import Sequence
from datetime import date

from msgspec.structs import replace

from edmond_desk.desk.accounts import notes
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.loader import files_of
from edmond_desk.desk.core.office import load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.money.past_due import Arrears, CollectionStage, arrears_of, hold_on, past_due_cents
from edmond_desk.ledger.reports import CellKind, Report, headings, tabulated
from edmond_desk.store import accounts, orders
from edmond_desk.store.money import bank_drafts
from edmond_desk.values import words
from edmond_desk.values.accounts import Note
from edmond_desk.values.office.orders import OrderKind
from edmond_desk.values.progress import Progress, no_progress

_STAGES = list(CollectionStage)
_STATUSES = {
    CollectionStage.CUTOFF: "On the cutoff list: the notice expired {day}",
    CollectionStage.DISCONNECTED: "Disconnected {day}",
    CollectionStage.NOTICE_DUE: "No notice yet",
    CollectionStage.NOTIFIED: "Notified to pay by {day}",
    CollectionStage.IN_GRACE: "Behind on a payment plan, which breaks after {day}",
    CollectionStage.UNDER_MINIMUM: "Under the minimum for a notice or cutoff",
    CollectionStage.AWAITING_DRAFT: "Waiting for its bank draft",
    CollectionStage.MOVED_OUT: "Moved out {day}",
}


def status_of(arrears: Arrears) -> str:
    if order := arrears.order:
        return f"{order.title} is open for {words.day(order.day)}"
    if arrears.stage == CollectionStage.ON_HOLD and arrears.hold:
        return _hold_text(arrears.hold)
    return _STATUSES[arrears.stage].format(day=words.day(arrears.stage_day) if arrears.stage_day else "")


def protection(file: AccountFile, day: date) -> str:
    """What keeps the account off the cutoff list, if anything does."""
    hold = hold_on(file, day)
    return _hold_text(hold) if hold else ""


def _hold_text(hold: Note) -> str:
    return notes.KINDS[hold.kind] + (f" through {words.day(hold.end)}" if hold.end else "")


def list_arrears(desk: Desk, progress: Progress = no_progress) -> list[Arrears]:
    """The cutoff list first, in route order. Within each other stage, the largest debt is first."""
    today = desk.today()
    with desk.reading_whole(progress) as db:
        office = load_office(desk, db)
        ordered = {order.account_id: order for order in orders.still_open(db, [OrderKind.CUTOFF, OrderKind.RECONNECT])}
        files = files_of(db, sorted({*past_due_cents(db, today), *accounts.disconnected_ids(db)}), progress)
        found = [arrears for file in files if (arrears := arrears_of(office, file))]
        waiting = bank_drafts.ids_not_to_blame(db, today)
    for place, arrears in enumerate(found):
        if arrears.stage is CollectionStage.NOTICE_DUE and arrears.account.id in waiting:
            found[place] = replace(arrears, stage=CollectionStage.AWAITING_DRAFT)
    found = [replace(arrears, order=ordered.get(arrears.account.id)) for arrears in found]
    found.sort(key=lambda arrears: arrears.account.route_order)
    return sorted(found, key=_pressing)


def _pressing(arrears: Arrears) -> tuple[int, int]:
    return _STAGES.index(arrears.stage), 0 if arrears.stage == CollectionStage.CUTOFF else -arrears.past_due_cents


def arrears_report(title: str, listed: Sequence[Arrears], today: date, with_meters: bool = False) -> Report:
    columns = (
        *headings(CellKind.TEXT, "Route", "Account", "Name", "Service address"),
        *headings(CellKind.TEXT, "Meters" if with_meters else "Since", "Status"),
        *headings(CellKind.MONEY, "Past due"),
    )
    rows = (
        (
            arrears.account.route_and_stop,
            arrears.account.number,
            arrears.name,
            arrears.address,
            ", ".join(arrears.meters) if with_meters else words.day(arrears.since) if arrears.since else "",
            status_of(arrears),
            arrears.past_due_cents,
        )
        for arrears in listed
    )
    return tabulated(title, words.day(today), columns, rows, "Service is disconnected only on a cutoff order.")
