"""A clerk's drawer: what has gone through it since it was last counted, and closing it."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

from edmond_desk.desk.core.forms import Field, Form, Reader, Section
from edmond_desk.desk.core.new_entries import entry_for
from edmond_desk.desk.core.office import load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.ledger.postings import Book, Entry, balance, transfer
from edmond_desk.ledger.tender import TENDERS, parse_cents
from edmond_desk.rating.bill import Panel
from edmond_desk.store import entries
from edmond_desk.store.backends.database import Db
from edmond_desk.values import words
from edmond_desk.values.figures import dollars, from_cents
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.utility import DrawerCount


@dataclass(frozen=True)
class Drawer:
    clerk: str
    entries: list[Entry]
    fund_cents: int
    """The change fund at the last count."""

    def cents(self, tender: str) -> int:
        return sum(each.cents(Book.CASH) for each in self.entries if each.tender == tender)

    @property
    def panel(self) -> Panel:
        counts = Counter(each.tender for each in self.entries)
        rows = [(name, f"{counts[key]:,}", dollars(self.cents(key))) for key, name in TENDERS.items()]
        rows.append(("In all", f"{len(self.entries):,}", dollars(balance(self.entries, Book.CASH))))
        since = f"Since {words.day(self.entries[0].posted)}." if self.entries else "Nothing since it was last closed."
        return Panel(f"Drawer of {self.clerk}", tuple(rows), ("", "Entries", "Amount"), since, totalled=True)


def _drawers(db: Db, who: str) -> dict[str, Drawer]:
    held, counts = entries.in_open_drawers(db), entries.last_counts(db)
    return {
        clerk: Drawer(
            clerk, [each for each in held if each.drawer == clerk], counts[clerk].fund_cents if clerk in counts else 0
        )
        for clerk in (who, *(each.drawer for each in held))
    }


def open_drawers(desk: Desk) -> dict[str, Drawer]:
    """By clerk: her own first, then any other that has not been closed."""
    with desk.database.reading() as db:
        return _drawers(db, desk.who)


def verdict(over_cents: int) -> str:
    if not over_cents:
        return "The drawer balances."
    return f"The drawer is {dollars(abs(over_cents))} {'over' if over_cents > 0 else 'short'}."


def _read_cash(reader: Reader) -> tuple[int, int]:
    """What was taken, by the count, and the change fund."""
    counted, fund = (reader.value(key, partial(parse_cents, or_zero=True), 0) for key in ("counted", "fund"))
    return counted - fund, fund


def drawer_sections(drawers: Mapping[str, Drawer], form: Form) -> list[Section]:
    drawer, reader = drawers.get(form.get("clerk", "")) or next(iter(drawers.values())), Reader(form)
    over = _read_cash(reader)[0] - drawer.cents("cash")
    said = "" if reader.fields else verdict(over)
    fields = [
        *([Field("clerk", "Whose", "choice", tuple((each, each) for each in drawers))] if len(drawers) > 1 else []),
        Field("counted", "Cash counted", "number", hint="" if over else said, warning=said if over else ""),
        Field(
            "fund", "Change fund", "number", hint="What it began with.", default=f"{from_cents(drawer.fund_cents):f}"
        ),
        *([Field("reason", "Reason", hint="What is known of the difference.")] if over and said else []),
    ]
    return [Section("Close the drawer", tuple(fields))]


def close_drawer(desk: Desk, seen: Drawer, form: Form, request_id: str) -> str:
    """Posts any cash over or short. Returns the verdict."""
    with desk.writing("" if seen.clerk == desk.who else "close another clerk's drawer") as db:
        office, reader = load_office(desk, db), Reader(form)
        if (last := entries.last_counts(db).get(seen.clerk)) and last.request_id == request_id:
            return verdict(last.counted_cents - last.expected_cents)
        if _drawers(db, seen.clerk)[seen.clerk].entries != seen.entries:
            raise Refusal("Something has been posted to this drawer since it was opened. Open it again, and recount.")
        (counted, fund), expected = _read_cash(reader), seen.cents("cash")
        reader.refuse_if_any()
        reason = reader.free_text("reason", "reason for the difference", 200, required=counted != expected)
        reader.refuse_if_any()
        if over := counted - expected:
            memo = f"Drawer of {seen.clerk} {'over' if over > 0 else 'short'}: {reason}"
            postings = transfer(over, Book.CASH, Book.OVER_SHORT)
            entries.post(db, [entry_for(office, None, "over_short", memo, postings, request_id, drawer=seen.clerk)])
        count = DrawerCount(seen.clerk, office.today, entries.last_id(db), expected, counted, fund, reason, request_id)
        entries.add_count(db, count)
        desk.log(db, f"Drawer of {seen.clerk} closed", reason or "End of the day", after=verdict(over))
        return verdict(over)
