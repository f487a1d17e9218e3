"""A shop that is cut off and pays, has its meter tested and exchanged, and changes hands."""

from edmond_desk.desk.money.past_due import CollectionStage
from edmond_desk.desk.orders.weather import EnterForecast, enter_forecast
from edmond_desk.desk.pricing.metered_usage import register_key
from edmond_desk.values.figures import from_cents
from edmond_desk.values.office.orders import Forecast, OrderKind
from tests.desk.simulation.orders import at_stage, waiting
from tests.desk_tasks import open_account, pay
from tests.money_forms import send_notices
from tests.order_forms import book_move_in, book_move_out, complete, complete_move_out, cut_off, order

SHOP = {"schedule": "edmond/GS-TOU", "registers": ("kwh", "on_peak_kwh"), "meter_number": "SHOP", "dials": "7"}


def mid_month(town, number):
    if number < len(STEPS):
        STEPS[number](town, town.kept[__name__])


def _open(town, kept):
    start = str(town.today)
    kept["shop"] = town.both("opened", lambda desk: open_account(desk, start=start, name="Corner Shop", **SHOP))
    town.kinds[kept["shop"]] = "shop"


def _test_and_exchange(town, kept):
    old = town.file(shop := kept["shop"]).meters_in_service[0]
    town.both("meter test", lambda desk: complete(desk, order(desk, shop, "meter_test"), accuracy="99.5"))
    closing = town.reads_on(shop, town.today, False)
    form = {f"closing.{name}": closing[register_key(old, name)] for name in old.registers}
    form |= {f"register.{name}": "0" for name in old.registers}
    form |= {"meter_number": "SHOP2", "dials": "7", "multiplier": "1"}
    town.both("exchange order", lambda desk: complete(desk, order(desk, shop, "exchange"), **form))
    assert [meter.number for meter in town.file(shop).meters_in_service] == ["SHOP2"]
    if shop in at_stage(town, CollectionStage.NOTICE_DUE):
        town.both("notice", lambda desk: send_notices(desk, [shop]))


def _pay_to_reconnect(town, kept):
    if (shop := kept["shop"]) not in at_stage(town, CollectionStage.CUTOFF):
        return  # Another subject has given it a plan or taken its payment.
    town.both("forecast", lambda desk: enter_forecast(desk, EnterForecast(Forecast(town.today, 40, 70))))
    town.both("shop cut off", lambda desk: cut_off(desk, shop))
    town.both("paid to reconnect", lambda desk: pay(desk, shop, from_cents(town.file(shop, desk).balance)))
    assert waiting(town.slipping, shop).kind is OrderKind.RECONNECT
    town.both("shop reconnected", lambda desk: complete(desk, waiting(desk, shop)))


def _leave(town, kept, deposit=""):
    shop, reads = kept["shop"], town.reads_on(kept["shop"], town.today, False)
    booked = {desk: book_move_out(desk, shop, town.today) for desk in town.desks}
    town.step("move booked")
    if deposit:
        town.both("move booked", lambda desk: book_move_in(desk, shop, deposit=deposit))
    return town.both("booked move", lambda desk: complete_move_out(desk, booked[desk], reads)).next_account


def _change_hands(town, kept):
    old, kept["shop"] = kept["shop"], _leave(town, kept, deposit="200").id
    town.kinds[kept["shop"]] = "shop"
    assert (town.file(kept["shop"]).premise, town.file(kept["shop"]).deposit) == (town.file(old).premise, 200_00)


STEPS = (_open, _test_and_exchange, _pay_to_reconnect, _change_hands, _leave)


def at_end(town, months):
    assert town.done["booked move"] == 2
    assert town.done["shop reconnected"] == town.done["shop cut off"]
