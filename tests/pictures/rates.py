from contextlib import chdir
from pathlib import Path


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


def rate_sheet(clerk):
    with chdir(Path(__file__).parents[1] / "town_files"):
        clerk.drop("rates.csv")
        clerk.settle()


def water_schedule(clerk):
    rate_schedules(clerk)
    clerk.click("New Schedule")
    clerk.click_row("Water", double=True)
    clerk.fill(
        {"Name": "Residential water", "Code": "W-2", "Effective date": "7/1/2027", "Authority": "Ordinance 4113"}
    )
    clerk.fill({"Price, 5/8 in meter": "15.00", "Price, 1 in meter": "25.00", "Price, 2 in meter": "40.00"})
    clerk.fill({"Block 1 ends at": "2,000", "Block 1 price": "3.50", "Price for the rest": "5.25"})
    clerk.click_field("Price, 5/8 in meter")


def factors(clerk):
    clerk.choose("Fuel and Other Factors")
    clerk.click("Next Month")
    clerk.type("0.00412")


def tax_districts(clerk):
    clerk.choose("Tax Districts")
