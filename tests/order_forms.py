"""Service orders, from the text that a clerk would type."""

from uuid import uuid4

from edmond_desk.desk.accounts.move_in_form import move_in_form, read_move_in
from edmond_desk.desk.accounts.move_out_form import read_move_out
from edmond_desk.desk.accounts.people.opening_form import OpeningDesk
from edmond_desk.desk.core.loader import open_file
from edmond_desk.desk.orders import completion, completion_form, order_form, order_list, scheduling
from edmond_desk.desk.orders.booked_moves import BookMove, book_move
from edmond_desk.desk.orders.booking_form import as_vacant, booked_order, read_final_read
from edmond_desk.values.office.orders import OrderKind
from tests.conftest import clock
from tests.desk_tasks import bill_month, open_account
from tests.money_forms import add_fee, send_notices


def order(desk, account_id, kind, **more):
    form = {"kind": kind, "day": str(desk.today())} | more
    return scheduling.open_order(desk, order_form.read_order(form, *open_file(desk, account_id), uuid4().hex))


def completing(desk, ordered, **more):
    office, file = open_file(desk, ordered.account_id)
    form = completion_form.completion_form(office, ordered) | {"done_by": "Joe", "remarks": "Locked gate"} | more
    return completion_form.read_completion(form, office, file, ordered, uuid4().hex)


def complete(desk, ordered, **more):
    return completion.complete_order(desk, completing(desk, ordered, **more))


def cut_off(desk, account_id, fee_id=""):
    fee = {"fee.disconnect": str(fee_id)}
    return complete(desk, order(desk, account_id, "cutoff", **fee), **fee)


def orders_of(desk, account_id):
    """Oldest first."""
    return sorted((line.order for line in order_list.account_orders(desk, account_id).orders), key=lambda one: one.id)


def three_past_due(desk):
    """Accounts 1 to 3 have notices for $1,415.00, which expire on March 5. In route order they are 2, 1, 3."""
    clock.go_to("2026-02-02")
    for name, route, stop in (("Ash", "9", "20"), ("Birch", "9", "3"), ("Cedar", "10", "1")):
        place = {"street": f"{stop} {name} St", "route": route, "stop": stop, "meter_number": name.upper()}
        bill_month(desk, open_account(desk, name=f"{name} Works", **place), "2026-01", kwh=20000, kw=70)
    add_fee(desk, "Cutoff", "30", "disconnect")
    add_fee(desk, "Reconnect", "35", "reconnect")
    clock.go_to("2026-02-23")
    send_notices(desk, [1, 2, 3])


def book_move_out(desk, account_id, day):
    move = read_move_out({"end": str(day)}, open_file(desk, account_id)[1], uuid4().hex)
    return book_move(desk, BookMove(move.request_id, move)).order


def book_move_in(desk, account_id, **typed):
    office, file = open_file(desk, account_id)
    file = as_vacant(file, booked_order(desk, file, OrderKind.TURN_OFF))
    form = move_in_form(office, file) | {"name": "Booked Tenant"} | typed
    move = read_move_in(form, desk, office, file, uuid4().hex, OpeningDesk(desk))
    return book_move(desk, BookMove(move.request_id, move))


def complete_move_out(desk, ordered, reads):
    file = open_file(desk, ordered.account_id)[1]
    return completion.complete_order(desk, read_final_read(reads | {"done_by": "Joe"}, file, ordered, uuid4().hex))
