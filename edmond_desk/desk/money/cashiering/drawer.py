"""A clerk's cash drawer: what has gone through it since it was last counted, and closing it."""

from edmond_desk.desk.core import requests
from edmond_desk.desk.core.new_entries import entry_for
from edmond_desk.desk.core.office import load_office
from edmond_desk.desk.core.requests import Request
from edmond_desk.desk.core.session import Desk
from edmond_desk.ledger.postings import Book, Entry, EntryKind, balance, transfer
from edmond_desk.ledger.tender import Tender
from edmond_desk.store import accounts, entries
from edmond_desk.store.backends.database import Db
from edmond_desk.values.figures import dollars
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.utility import DrawerCount


class Drawer(Record, frozen=True):
    clerk: str
    entries: list[Entry]
    fund_cents: int
    """The change fund at the last count."""

    def of_tender(self, tender: Tender) -> list[Entry]:
        return [entry for entry in self.entries if entry.tender == tender]

    def cents(self, tender: Tender) -> int:
        return balance(self.of_tender(tender), Book.CASH)

    @property
    def last_entry_id(self) -> int:
        return self.entries[-1].id if self.entries else 0


class CloseDrawer(Request, frozen=True):
    clerk: str
    seen_entry_id: int
    """The drawer's last entry when the cash was counted."""
    counted_cents: int
    """With the change fund."""
    fund_cents: int
    reason: str = ""


class DrawerClosed(Record, frozen=True):
    over_cents: int


def _drawers(db: Db, who: str) -> dict[str, Drawer]:
    held, counts = entries.in_open_drawers(db), entries.last_counts(db)
    drawers = {}
    for clerk in dict.fromkeys((who, *(entry.drawer for entry in held))):
        fund_cents = counts[clerk].fund_cents if clerk in counts else 0
        drawers[clerk] = Drawer(clerk, [entry for entry in held if entry.drawer == clerk], fund_cents)
    return drawers


def open_drawers(desk: Desk) -> dict[str, Drawer]:
    """By clerk: one's own first, then any other that has not been closed."""
    with desk.database.reading() as db:
        return _drawers(db, desk.who)


def payers(desk: Desk, drawer: Drawer) -> dict[int | None, tuple[str, str]]:
    """The number and name of each account in a drawer, by id."""
    with desk.database.reading() as db:
        heads = accounts.heads(db, sorted({entry.account_id for entry in drawer.entries if entry.account_id}))
    return {account.id: (account.number, customer.name) for account, customer, _ in heads}


def verdict(over_cents: int) -> str:
    if not over_cents:
        return "The drawer balances."
    return f"The drawer is {dollars(abs(over_cents))} {'over' if over_cents > 0 else 'short'}."


def close_drawer(desk: Desk, command: CloseDrawer) -> DrawerClosed:
    """Posts any cash over or short."""
    clerk, reason = command.clerk, command.reason
    with desk.writing("" if clerk == desk.who else "close another clerk's drawer") as db:
        if done := requests.repeated(db, command, DrawerClosed):
            return done
        office, drawer = load_office(desk, db), _drawers(db, clerk)[clerk]
        if drawer.last_entry_id != command.seen_entry_id:
            raise Refusal("This drawer has changed since you opened this page. Review it, and count the cash again.")
        taken, expected = command.counted_cents - command.fund_cents, drawer.cents(Tender.CASH)
        if over := taken - expected:
            if not reason:
                raise Refusal(f"{verdict(over)} Enter the reason for the difference.", "reason")
            memo = f"{clerk}'s drawer {'over' if over > 0 else 'short'}: {reason}"
            postings = transfer(over, Book.CASH, Book.OVER_SHORT)
            entry = entry_for(office, None, EntryKind.OVER_SHORT, memo, postings, command.request_id, drawer=clerk)
            entries.post(db, [entry])
        count = DrawerCount(
            clerk, office.today, entries.last_id(db), expected, taken, command.fund_cents, reason, command.request_id
        )
        entries.add_count(db, count)
        desk.log(db, f"{clerk}'s drawer closed", reason or "End of the day", after=verdict(over))
        return requests.remember(db, command, DrawerClosed(over))
