"""Some accounts take trash service too, and each fund's receivable rolls forward to its aging."""

from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.rates.taxation.classes import ClassifySchedules, classify_schedules
from edmond_desk.desk.reports.payment_order import SetPaymentOrder, set_payment_order
from tests import homes
from tests.desk.simulation.town import FIRST
from tests.treasury import reconciled


def set_up(town):
    for desk in town.desks:
        if "town/T-1" not in current_office(desk).offered:
            homes.offer_schedules(desk)
    for account in map(town.of_kind, ("minimum", "timed", "solar")):
        town.both("trash", lambda desk, account=account: homes.start(desk, account, "T-1"))
    town.both("classes", lambda desk: classify_schedules(desk, ClassifySchedules({"town/T-1": "public"}, "Council")))


def mid_month(town, number):
    if number % 6 == 2:
        ranks = town.dice(__name__).choice(({"trash": 1}, {"electric": 1, "trash": 2})) if number % 12 == 2 else {}
        town.both("order of payment", lambda desk: set_payment_order(desk, SetPaymentOrder(ranks, "Council")))


def holds(town, files):
    """No split is ever rewritten."""
    seen = town.kept[__name__]
    assert all(seen.setdefault(entry.id, entry.funds) == entry.funds for file in files for entry in file.entries)


def at_end(town, months):
    closings = reconciled(town.slipping, FIRST, months + 1)
    assert any(closing.get("Trash") for closing in closings)
    assert town.done["order of payment"]
