import pypdfium2


def today(clerk):
    clerk.open("nguyen")
    clerk.press("Esc")
    clerk.open("obrien")
    clerk.click("Take Payment")
    clerk.type("250")
    clerk.click("Today")


def search(clerk):
    clerk.find("broadway")


def account(clerk):
    clerk.open("obrien")
    clerk.open("whitaker")


def palette(clerk):
    clerk.open("obrien")
    clerk.click("Find a Command")
    clerk.type("bill")


def printed_bill(clerk):
    clerk.open("whitaker")
    clerk.click_tab("Bills")
    clerk.click_row("Jul 2026", double=True)
    return pypdfium2.PdfDocument(clerk.screen.document.pdf)[0].render(scale=110 / 72).to_pil()
