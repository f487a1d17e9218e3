def _bills_of(clerk, name):
    clerk.open(name)
    clerk.click_tab("Bills")


def bills_tab(clerk):
    _bills_of(clerk, "obrien")
    clerk.click_row("Jul 2026")


def bill_calculation(clerk):
    bills_tab(clerk)
    clerk.click("Show Calculation")


def document(clerk):
    bills_tab(clerk)
    clerk.click("Reprint")


def explain_bill(clerk):
    _bills_of(clerk, "muller")
    clerk.click_row("Jan 2026")
    clerk.click("Explain Bill")


def cancel_and_rebill(clerk):
    _bills_of(clerk, "muller")
    clerk.click_row("Aug 2025")
    clerk.click("Cancel and Rebill")
    clerk.fill({"kW demand": "2.7", "Reason": "The reader swapped two digits"})


def review_correction(clerk):
    cancel_and_rebill(clerk)
    clerk.click("Review Changes")
