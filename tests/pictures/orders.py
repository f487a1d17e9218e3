from edmond_desk.desk.accounts.arrears import list_arrears
from tests.conftest import clock
from tests.money_forms import send_notices
from tests.order_forms import order


def service_orders(clerk):
    for account, kind, day, assignee, instructions in (
        (2, "reread", "12/20/26", "Truck 1", "The customer says that the last read was too high"),
        (5, "other", "12/20/26", "Truck 1", "A limb is resting on the service drop"),
        (7, "turn_off", "12/20/26", "Truck 2", "An electrician is replacing the panel"),
        (3, "meter_test", "12/22/26", "Meter shop", "The customer asked for a test"),
        (9, "exchange", "12/23/26", "Meter shop", "The glass is cracked"),
    ):
        order(clerk.window.desk, account, kind, day=day, assignee=assignee, instructions=instructions)
    clerk.click("Service Orders")


def order_cutoffs(clerk):
    desk = clerk.window.desk
    clock.go_to("2026-12-28")
    send_notices(desk, [arrears.account.id for arrears in list_arrears(desk)[:5]])
    clock.go_to("2027-01-12")
    clerk.click("Past Due")
    clerk.click("Order Cutoffs")
    clerk.fill({"Forecast low (°F)": "38", "Forecast high (°F)": "55", "Assigned to": "Truck 2"})
