"""One box finds the account from whatever the caller gives."""

import pypdfium2
import zxingcpp

from edmond_desk.desk.core.loader import open_file
from edmond_desk.desk.counter import search
from edmond_desk.desk.output import pdfs
from edmond_desk.values.figures import dollars
from edmond_desk.values.refusal import Refusal
from tests.desk_tasks import account_of

OBRIEN = "O'Brien & Sons Welding"
CLUES = {
    "weld": OBRIEN,
    "obrien": OBRIEN,
    "obrein weldnig": OBRIEN,
    "nguyen": "Nguyễn Thị Ánh Bakery",
    "123 north broadway": OBRIEN,
    "123 N Broadway Ave, Edmond, OK 73003": OBRIEN,
    "redbud laundry": "Red Bud Laundry, LLC",
    "0142": OBRIEN,
    "e582013": OBRIEN,
}


def test_a_name_address_phone_or_meter_opens_the_account(clerk):
    for typed, name in CLUES.items():
        clerk.find(typed)
        assert clerk.screen.table.rows[0][1] == name, typed
        clerk.press("Return")
        assert clerk.customer == name


def test_a_match_shows_its_status_and_balance(clerk):
    clerk.type("obrien")
    assert clerk.screen.table.rows[0][4:6] == ("Active", "$2,716.76")


def test_a_bill_or_check_number_opens_at_that_item(clerk, demo):
    file = open_file(demo, account_of(demo, "obrien"))[1]
    check = [entry for entry in file.entries if entry.reference][-3]
    clerk.open(f"check {check.reference}")
    assert (clerk.customer, clerk.title) == (OBRIEN, "Ledger")
    assert check.reference in " ".join(clerk.focus.rows[clerk.focus.current])
    july = file.headers[-5]
    clerk.open(f"bill {pdfs.issued_page(demo, july.id).number}")
    assert (clerk.title, clerk.focus.rows[clerk.focus.current][0]) == ("Bills", "Jul 2026")


def test_a_scanned_stub_opens_the_account_with_its_standing(clerk, demo):
    before, last = open_file(demo, account_of(demo, "obrien"))[1].headers[-2:]
    page = pypdfium2.PdfDocument(pdfs.issued_document(demo, last.id, copy=False).pdf)[0]
    (barcode,) = zxingcpp.read_barcodes(page.render(scale=300 / 72).to_pil())
    clerk.type(barcode.text)
    clerk.press("Return")
    tiles = {title: tile.figure.text() for title, tile in clerk.screen.tiles.items()}
    assert (
        clerk.header.balance.text() == clerk.header.past_due.text() == tiles["Last bill"] == dollars(last.total_cents)
    )
    assert (tiles["Due date"], tiles["Last payment"]) == ("Nov 24, 2026", dollars(before.total_cents))
    assert "The read of Dec 3, 2026 is waiting" in clerk.sees()
    assert len(clerk.screen.charts[0].labels) == 24
    clerk.click("Enter Read")
    assert clerk.title == "Enter Read"


def test_a_search_that_fails_leaves_no_stale_match_to_open(clerk, monkeypatch):
    def lost(*_):
        raise Refusal("The connection was lost.")

    clerk.type("obrien")
    monkeypatch.setattr(search, "find_accounts", lost)
    clerk.type("x")
    clerk.press("Return")
    assert (clerk.customer, clerk.screen.table.rows, "connection was lost" in clerk.sees()) == ("", [], True)
