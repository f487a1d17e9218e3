"""Tax districts and their rates."""

from tests.desk_tasks import bill_month, open_account, set_tax_rate


def test_the_first_district_lists_the_accounts_that_have_none_and_can_take_them(sit_at, desk):
    account, clerk = open_account(desk), sit_at(desk)
    clerk.choose("Tax Districts")
    rates = {"Effective date": "1/1/26", "Franchise fee (%)": "0", "Sales tax (%)": "4"}
    clerk.fill({"Name": "City", **rates, "Reason": "Ordinance 12"})
    clerk.click("Save Rates")
    assert "1 account cannot be billed" in clerk.sees()
    assert clerk.screen.unassigned.rows == [("0000001", "Example Works")]
    clerk.click("Change Selected District")
    clerk.fill({"Effective date": "1/1/26", "Assign the 1 account with no district to this one": True, "Reason": "All"})
    clerk.click("Save Rates")
    assert "cannot be billed" not in clerk.sees()
    assert bill_month(desk, account, "2026-01", kwh=0, kw=100).bill.total == 520


def test_a_rate_is_checked_a_district_renamed_and_a_later_rate_warned_of(sit_at, desk):
    later = {"effective": "7/1/27", "franchise_percent": "0", "tax_percent": "9"}
    set_tax_rate(desk, {"name": "County", **later, "reason": "Vote"})
    clerk = sit_at(desk)
    clerk.choose("Tax Districts")
    clerk.click_row("County", double=True)
    clerk.fill({"Effective date": "1/1/27", "Sales tax (%)": "82.5", "Reason": "Vote", "Name": "Logan County"})
    clerk.press("Ctrl+S")
    assert "decimal point" in clerk.beside("Sales tax (%)")
    clerk.type("8.25")
    clerk.press("Ctrl+S")
    assert "Logan County | Jan 1, 2027 | 0% | 8.25%" in clerk.sees()
    assert "Warning: On Jul 1, 2027, the rates already on record take effect" in clerk.sees()
