from edmond_desk.desk.cycle.billing_run import RunCycle, run_cycle
from edmond_desk.values.period import RevenueMonth
from tests.clock import clock
from tests.desk.money.bank_drafts.tasks import ROUTING, enroll, set_draft, set_up_the_bank
from tests.desk_tasks import pay


def bank_draft(clerk):
    set_up_the_bank(clerk.window.desk)
    clerk.open("obrien")
    clerk.choose("Bank Draft")
    clerk.fill({"Pay by bank draft": True, "Routing number": ROUTING, "Bank account number": "5820417396"})


def run_bank_drafts(clerk):
    set_up_the_bank(desk := clerk.window.desk)
    for account_id in range(14, 24):
        enroll(desk, account_id, str(account_id * 48_271_937), type="checking" if account_id % 4 else "savings")
    set_draft(desk, 16, limit="150")
    run_cycle(desk, RunCycle(RevenueMonth("2026-12")))
    set_draft(desk, 21, suspended="true")
    pay(desk, 15, 20)
    clock.go_to("2027-01-08")
    clerk.choose("Run Bank Drafts")
