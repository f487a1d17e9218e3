def billing_register(clerk):
    clerk.click("Reports")
    clerk.click("Previous Month")


def aging(clerk):
    clerk.click("Reports")
    clerk.fill({"Report": "Aging"})


def close_month(clerk):
    clerk.choose("Close the Month")
