"""Checks, some of which come back."""

from edmond_desk.values.figures import from_cents
from tests.desk.simulation.town import request
from tests.desk_tasks import pay
from tests.money_forms import reverse


def after_bills(town, number):
    """The same money in both books, and never all that is owed, so that every bill earns its late charge."""
    for account in town.random.sample(town.open_accounts(), 2):
        amount, check = from_cents(town.random.randint(100, 900)), request()[:6]
        paid = [pay(desk, account, amount, "check", reference=check, excused="true") for desk in town.desks]
        town.step("payment")
        if town.random.random() < 0.3:
            for desk, entry in zip(town.desks, paid, strict=True):
                reverse(desk, account, entry.id)
            town.step("returned")
