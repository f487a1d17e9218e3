def new_account(clerk):
    clerk.click("New Account")
    clerk.fill({"Name": "Prairie Rose Florist", "Phone": "405-555-0188", "Service address": "410 E 2nd St"})
    clerk.fill({"City": "Edmond", "State": "OK", "ZIP": "73034", "Schedule": "GS-M"})
    clerk.fill({"Meter number": "E604410", "Multiplier": "40", "Opening kWh read": "0"})
    clerk.click_field("Name")


def move_out(clerk):
    clerk.open("red bud")
    clerk.click("Move Out")
    clerk.fill({"kWh": "46130", "kW demand": "0.85", "kVArh": "85030", "A new tenant moves in on the same day": True})


def move_in(clerk):
    clerk.open("obrien")
    clerk.click("Move Out")
    clerk.fill({"A new tenant moves in on the same day": True})
    clerk.click("Move Out and Issue Final Bill")
    clerk.press("Esc")
    clerk.fill({"Existing account": "4177"})


def notes(clerk):
    clerk.open("obrien")
    clerk.click_tab("Notes")
    for kind, text in (("Note", "Asked about time-of-use rates."), ("Alert", "Dog in the yard. Call ahead.")):
        clerk.fill({"Type": kind, "Text": text})
        clerk.click("Save Note")


def enter_read(clerk):
    clerk.open("whitaker")
    clerk.click("Enter Read")


def high_read(clerk):
    clerk.open("obrien")
    clerk.click("Enter Read")
    clerk.keypad(str(int(clerk.focus.text()) + 700))


def route_reads(clerk):
    clerk.click("Route Reads")
    clerk.fill({"Route": "5"})
    clerk.press("Return", "Return")
    clerk.keypad("120")


def reads_and_usage(clerk):
    clerk.open("obrien")
    clerk.click_tab("Reads and Usage")


def services(clerk):
    clerk.open("sunflower feed")
    clerk.click_tab("Services")


def home_services(clerk):
    clerk.open("marisol quintero")
    clerk.click_tab("Services")
    clerk.click_row("Water")


def change_service(clerk):
    clerk.open("nguyen")
    clerk.choose("Change Service")
    clerk.fill({"Schedule": "GS-M"})


def exchange_meter(clerk):
    clerk.open("red bud")
    clerk.choose("Exchange Meter")
    clerk.fill(
        {
            "Closing kWh": "46130",
            "Closing kW demand": "0.85",
            "Closing kVArh": "85030",
            "Reason": "Age",
            "Meter number": "E604410",
            "Multiplier": "40",
            "Opening kWh read": "0",
        }
    )


def producer_agreement(clerk):
    clerk.open("tallgrass dairy")
    clerk.choose("Producer Agreement")
