def rate_schedules(clerk):
    clerk.click("Rate Schedules")


def change_prices(clerk):
    rate_schedules(clerk)
    clerk.click("Change Prices")
    clerk.fill({"Effective date": "4/1/2027", "Authority": "Ordinance 4112", "Price": "55.00", "Price, winter": "5.00"})
    trial = clerk.screen.trial
    trial.put("kwh", "24000")
    trial.put("kw", "85")


def review_prices(clerk):
    change_prices(clerk)
    clerk.click("Review and Publish")


def factors(clerk):
    clerk.choose("Fuel and Other Factors")
    clerk.click("Next Month")
    clerk.type("0.00412")


def tax_districts(clerk):
    clerk.choose("Tax Districts")
