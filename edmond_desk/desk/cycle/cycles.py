"""Billing cycles: accounts that are read and billed together."""

from msgspec.structs import replace

from edmond_desk.desk.core.forms import differences
from edmond_desk.desk.core.session import Desk
from edmond_desk.store import accounts, office_records, runs
from edmond_desk.values import words
from edmond_desk.values.office.utility import Cycle, MonthRule
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Problems

MONTH_RULES = {
    MonthRule.LAST_DAY: "The last day of service",
    MonthRule.READ: "The read date",
    MonthRule.FIRST_DAY: "The first day of service",
}
LABELS = {"read_day": "Read day", "month_of": "Revenue month follows", "routes": "Add routes"}


class ListedCycle(Record, frozen=True):
    cycle: Cycle
    open_accounts: int


class SaveCycle(Record, frozen=True):
    cycle: Cycle
    is_new: bool
    reason: str
    routes: tuple[str, ...] = ()
    """Their accounts move to this cycle."""


class CycleSaved(Record, frozen=True):
    accounts_moved: int


def list_cycles(desk: Desk) -> list[ListedCycle]:
    with desk.database.reading() as db:
        sizes = runs.cycle_sizes(db)
        return [ListedCycle(cycle, sizes.get(cycle.name, 0)) for cycle in office_records.cycles(db)]


def save_cycle(desk: Desk, command: SaveCycle) -> CycleSaved:
    cycle, problems = command.cycle, Problems()
    with desk.writing("change a cycle") as db:
        old = next(
            (other for other in office_records.cycles(db) if other.name.casefold() == cycle.name.casefold()), None
        )
        if old and command.is_new:
            problems.add("name", "A cycle with that name already exists. Edit that one instead.")
        routes = {route: runs.ids_on_route(db, route) for route in command.routes}
        if unknown := [route for route, ids in routes.items() if not ids]:
            problems.add("routes", f"No account is on route {words.series(unknown, 'or')}. Check the route.")
        problems.refuse_if_any()
        office_records.put_cycle(db, cycle)
        on_routes = (account for ids in routes.values() for account, *_ in accounts.heads(db, ids))
        moving = [account for account in on_routes if account.cycle != cycle.name]
        for account in moving:
            accounts.save(db, replace(account, cycle=cycle.name))
            desk.log(db, "Cycle", command.reason, account.cycle, cycle.name, account.id)
        after = _in_words(cycle) | {"routes": ", ".join(command.routes)}
        desk.log(db, f"Cycle {cycle.name}", command.reason, *differences(_in_words(old) if old else {}, after, LABELS))
        return CycleSaved(len(moving))


def _in_words(cycle: Cycle) -> dict[str, str]:
    return {"read_day": str(cycle.read_day or ""), "month_of": MONTH_RULES[cycle.month_of]}
