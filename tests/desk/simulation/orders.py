"""Field work, and now and then a notice, a cutoff and a reconnect."""

from edmond_desk.desk.accounts.arrears import list_arrears
from edmond_desk.desk.money.past_due import CollectionStage
from edmond_desk.desk.orders import scheduling
from edmond_desk.desk.orders.cutoff_batch import OrderCutoffs, order_cutoffs
from edmond_desk.desk.pricing.metered_usage import register_key
from edmond_desk.store import orders
from edmond_desk.values.office.orders import Forecast, OrderKind, OrderStatus
from edmond_desk.values.period import DAY
from tests.desk.simulation.town import EVERY_ACT, request
from tests.money_forms import send_notices
from tests.order_forms import complete, order, orders_of


def at_stage(town, stage):
    """In both books."""
    slipping, careful = ({one.account.id for one in list_arrears(desk) if one.stage == stage} for desk in town.desks)
    return sorted(slipping & careful)


def waiting(desk, account):
    return [one for one in orders_of(desk, account) if one.is_open][-1]


def mid_month(town, number):
    dice, kept = town.dice(__name__), town.kept[__name__]
    stage = number % town.late(12)  # There are two rounds.
    if stage == 0:
        account = dice.choice(town.open_accounts())
        town.both("order", lambda desk: order(desk, account, "reread"))
        town.both("order moved", lambda desk: scheduling.reschedule_order(desk, later(town, waiting(desk, account))))
        if dice.random() < 0.7:
            meter = town.file(account).meters_in_service[0]
            read = {register_key(meter, meter.registers[0]): str(dice.randint(1, 9999))}
            town.both("order closed", lambda desk: complete(desk, waiting(desk, account), **read))
        else:
            town.both("order closed", lambda desk: scheduling.cancel_order(desk, called_off(waiting(desk, account))))
    elif stage == 1 and (due := at_stage(town, CollectionStage.NOTICE_DUE)):
        kept["noticed"] = dice.sample(due, min(len(due), 2))
        town.both("notice", lambda desk: send_notices(desk, kept["noticed"]))
    elif stage == 2 and (owing := {*kept.get("noticed", ())} & {*at_stage(town, CollectionStage.CUTOFF)}):
        account = min(owing)
        batch = OrderCutoffs(request(), (account,), town.today, forecast=Forecast(town.today, 40, 70))
        town.both("cutoff ordered", lambda desk: order_cutoffs(desk, batch))
        town.both("cutoff", lambda desk: complete(desk, waiting(desk, account)))
        town.both("reconnect", lambda desk: complete(desk, order(desk, account, "reconnect")))


def later(town, ordered):
    return scheduling.RescheduleOrder(ordered, town.today + DAY, "Joe", "")


def called_off(ordered):
    return scheduling.CancelOrder(ordered, "Not needed")


def holds(town, files):
    """An account is off exactly when the last such order completed on it was a cutoff."""
    with town.slipping.database.reading() as db:
        closed = orders.closed_since(db, town.today.min)
    switched = (one for one in closed if one.kind in scheduling.FEE_USES and one.status is OrderStatus.COMPLETED)
    off = {
        account for account, kind in {one.account_id: one.kind for one in switched}.items() if kind is OrderKind.CUTOFF
    }
    assert {file.account.id for file in files if file.is_disconnected} == off


def at_end(town, months):
    assert town.done["order closed"] == town.done["order"] > 0
    assert town.done["reconnect"] == town.done["cutoff"]
    assert town.done["cutoff"] or months < EVERY_ACT
