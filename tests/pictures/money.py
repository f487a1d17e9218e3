from edmond_desk.desk.accounts.arrears import list_arrears
from edmond_desk.desk.money.cashiering.rules import CASHIERING_SECTION
from tests.conftest import clock
from tests.desk_tasks import account_of, file_of, pay, set_policy
from tests.money_forms import send_notices


def take_payment(clerk):
    clerk.open("obrien")
    clerk.click("Take Payment")
    clerk.fill({"Amount": "284.50", "Cash received": "300"})


def split_payment(clerk):
    take_payment(clerk)
    clerk.fill({"Amount": "180", "Cash received": "100"})
    for place, amount in ((2, "80.25"), (3, "50.95")):
        clerk.click("Add Account")
        number = file_of(clerk.window.desk, place + 20).account.number
        clerk.fill({f"Account {place}": number, f"Amount {place}": amount})
    clerk.click("Split Payment")
    clerk.fill({"Also paid by": "Money order", "Money order amount": "250", "Money order number": "2871"})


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
    set_policy(clerk.window.desk, CASHIERING_SECTION, fund_cents="100")
    for account, amount, tender in (
        (1, "284.50", "cash"),
        (2, "120", "check"),
        (3, "60", "cash"),
        (4, "95.10", "card"),
    ):
        pay(clerk.window.desk, account, amount, tender, reference=str(2210 + 37 * account))
    clerk.click("Cash Drawer")
    clerk.fill({"$100 bills": "2", "$20 bills": "11", "$1 bills": "24", "Quarters": "2"})
    clerk.click("Finish Count")
    clerk.click("Check Off")


def past_due(clerk):
    desk = clerk.window.desk
    clock.go_to("2026-12-07")
    send_notices(desk, [arrears.account.id for arrears in list_arrears(desk)[:2]])
    clock.go_to("2026-12-20")
    clerk.click("Past Due")


def late_charges(clerk):
    clerk.choose("Late Charges")
