def billing_register(clerk):
    clerk.click("Reports")
    clerk.click("Previous Month")


def journal_summary(clerk):
    clerk.click("Reports")
    clerk.fill({"Report": "Journal summary"})
    clerk.click("Previous Month")


def close_month(clerk):
    clerk.choose("Close the Month")
