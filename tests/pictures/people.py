def people_options(clerk):
    clerk.open("obrien")
    clerk.choose("Billing Options")
    clerk.fill({"E-mail": "office@example.com", "Send bills by": "E-mail", "Language": "Spanish"})
    clerk.fill({"Use budget billing": True, "Pay by bank draft": True, "Routing number": "103000648"})


def people_move_in(clerk):
    clerk.open("obrien")
    name = clerk.customer
    clerk.click("Move Out")
    clerk.fill({"A new tenant moves in on the same day": True})
    clerk.click("Move Out and Issue Final Bill")
    clerk.press("Esc")
    clerk.fill({"Name": "Prairie Rose Florist", "Other person": name, "Deposit": "150"})
    clerk.click_field("Name")
