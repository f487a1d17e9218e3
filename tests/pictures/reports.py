def billing_register(clerk):
    clerk.click("Reports")
    clerk.click("Previous Month")


def close_month(clerk):
    clerk.choose("Close the Month")
