from edmond_desk.ui.base import destinations as to


def compare_rates(clerk):
    clerk.open("obrien")
    clerk.click("Compare Rates")
    clerk.fill({"Type of building": "Shop", "Days open": "Monday to Friday", "Hours open": "6 am to 2 pm"})
    clerk.click_row("GS-TOU")


def average_week(clerk):
    clerk.open("post oak")
    clerk.click("Compare Rates")
    clerk.click_row("GS-TOU")
    clerk.click("Average Week")


def solar_estimate(clerk):
    clerk.open("obrien")
    clerk.choose("Solar, Battery or Car")
    clerk.fill({"Solar size, kW": "40", "Quote": "68,000"})


def rate_review(clerk):
    clerk.window.go(to.RateReview())
    clerk.settle()
