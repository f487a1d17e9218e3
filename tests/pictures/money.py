from edmond_desk.desk.accounts.arrears import list_arrears
from tests.conftest import clock
from tests.desk_tasks import account_of, file_of, pay
from tests.money_forms import send_notices


def take_payment(clerk):
    clerk.open("obrien")
    clerk.click("Take Payment")
    clerk.fill({"Amount": "284.50", "Cash received": "300"})


def ledger(clerk):
    desk = clerk.window.desk
    pay(desk, account_of(desk, "obrien"), 500, "check")
    clerk.open("obrien")
    clerk.click_tab("Ledger")


def check_batch(clerk):
    clerk.choose("Check Batch")
    numbers = [file_of(clerk.window.desk, account).account.number for account in (1, 2, 3)]
    clerk.fill({"Control total": "212.75"})
    for number, amount, check in zip(numbers, ("88.20", "64.55"), ("2214", "10871"), strict=False):
        clerk.fill({"Account": number, "Amount": amount, "Check number": check})
        clerk.click("Add Check")
    clerk.fill({"Account": numbers[2], "Amount": "60"})


def cash_drawer(clerk):
    for account, amount, tender in (
        (1, "284.50", "cash"),
        (2, "120", "check"),
        (3, "60", "cash"),
        (4, "95.10", "card"),
    ):
        pay(clerk.window.desk, account, amount, tender, reference=str(2210 + 37 * account))
    clerk.click("Cash Drawer")
    clerk.fill({"Cash counted": "444.50", "Change fund": "100"})


def past_due(clerk):
    desk = clerk.window.desk
    clock.go_to("2026-12-07")
    send_notices(desk, [arrears.account.id for arrears in list_arrears(desk)[:2]])
    clock.go_to("2026-12-20")
    clerk.click("Past Due")


def late_charges(clerk):
    clerk.choose("Late Charges")
