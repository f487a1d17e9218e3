from edmond_desk.desk.account_file import open_file
from tests.making import bill_month, everything_in, open_account


def test_reads_give_a_range_nothing_is_posted_and_enter_switches(sit_at, desk):
    account = open_account(desk, start="2026-07-01")
    bill_month(desk, account, "2026-07", kwh=40000, kw=120)
    before, clerk = everything_in(desk), sit_at(desk)
    clerk.open("example")
    clerk.press("F5")
    clerk.pick("GS-TOU")
    assert "$3,590.00 | Present schedule" in clerk.sees()
    assert "$2,047.00 to $6,029.46 | It depends" in clerk.sees()
    assert "Only 1 of 12 months on record" in clerk.sees()
    assert everything_in(desk) == before
    clerk.press("Return")
    clerk.fill({"Takes effect": "9/1/26", "Reason": "She asked"})
    clerk.press("Ctrl+S")
    assert "changes to GS-TOU from the first read on or after Sep 1, 2026" in clerk.sees()
    assert str(open_file(desk, account)[1].pending.term_ends) == "2027-09-01"
