from edmond_desk.desk.cycle.billing_run import RunCycle, run_cycle
from edmond_desk.values.period import RevenueMonth
from tests.desk.mail.tasks import choose


def outbox(clerk):
    for account_id, name in zip((14, 15, 16), ("pat", "lee", "office"), strict=True):
        choose(clerk.window.desk, account_id, f"{name}@example.com")
    run_cycle(clerk.window.desk, RunCycle(RevenueMonth("2026-12")))
    clerk.choose("Send E-mail")
