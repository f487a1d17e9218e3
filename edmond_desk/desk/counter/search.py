"""Finds an account from whatever the caller gives."""

from edmond_desk.desk.core.session import Desk
from edmond_desk.ledger.scan_line import scanned
from edmond_desk.store import office_records, search
from edmond_desk.store.treasury.funds import service_kinds
from edmond_desk.values.matches import Match
from edmond_desk.values.services import WATER

MOST_MATCHES = 50


def find_accounts(desk: Desk, text: str, most: int = MOST_MATCHES) -> list[Match]:
    """Best first: by a scanned stub, a bill, receipt or check number, or any part of the account's particulars."""
    with desk.database.reading() as db:
        if (line := scanned(text)) and (stubs := search.by_scan_line(db, line)):
            return stubs
        return search.find(db, text, most)


def has_accounts(desk: Desk) -> bool:
    with desk.database.reading() as db:
        return office_records.has_accounts(db)


def noted_accounts(desk: Desk, most: int = MOST_MATCHES) -> list[tuple[Match, str]]:
    """The first accounts that carry a note. In the demo, each shows one thing that the desk does."""
    with desk.database.reading() as db:
        return search.noted(db, most)


def has_water_service(desk: Desk) -> bool:
    """Whether any account has, so that the menus need its tasks."""
    with desk.database.reading() as db:
        return WATER in service_kinds(db)
