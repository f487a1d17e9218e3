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
