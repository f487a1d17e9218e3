"""The town starts to levy taxes near the end, since no account can then be opened without a district."""

from tests.desk.simulation.town import FIRST
from tests.desk_tasks import set_tax_rate

_LAST = 23
CITY = {"name": "City", "franchise_percent": "3", "tax_percent": "8.25", "place_untaxed": "true", "reason": "Ord. 12"}


def mid_month(town, number):
    if number == town.late(_LAST):
        form = CITY | {"effective": str(FIRST.plus(number).first_day)}
        town.both("tax district", lambda desk: set_tax_rate(desk, form))


def at_end(town, months):
    taxed = [town.file(account).periods[-1].district_id for account in town.open_accounts()]
    assert all(taxed) if months > town.late(_LAST) else not any(taxed)
