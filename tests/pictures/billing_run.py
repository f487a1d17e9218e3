def billing_run(clerk):
    clerk.click("Billing Run")


def print_bills(clerk):
    billing_run(clerk)
    clerk.press("Ctrl+Return")
    clerk.click("Print Bills")


def billing_cycles(clerk):
    clerk.choose("Billing Cycles")
