"""A new clerk's slips, in a new utility."""

from edmond_desk.desk.admin import backups
from edmond_desk.desk.core import backup_folder
from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.output import pdfs
from tests import forms
from tests.making import bill_month, file_of, open_account, pay, read_form, set_factors
from tests.money import adjust, reverse


def test_a_second_bill_s_demand_is_questioned_and_so_is_an_old_date(sit_at, desk):
    bill_month(desk, open_account(desk), "2026-01", kwh=20000, kw=80)
    (clerk := sit_at(desk)).open("example")
    clerk.press("Ctrl+R")
    assert "That is 294 days ago. For a later read, change the date." in clerk.sees()
    clerk.keypad("40000")
    clerk.keypad("800")
    assert "Warning: high read. 800 kW demand is 900% above the last period (about 80 kW)" in clerk.sees()


def test_a_tax_rate_keyed_as_a_fraction_is_caught_and_a_later_one_is_pointed_out(sit_at, desk):
    (clerk := sit_at(desk)).press("F8")
    clerk.fill({"Name": "City", "In force from": "12/1/26", "Franchise, %": "3", "Tax, %": "0.0825", "Reason": "New"})
    clerk.press("Ctrl+S")
    assert "for 8.25 %, enter 8.25" in clerk.beside("Tax, %")
    clerk.fill({"Tax, %": "0.125 %"})
    clerk.press("Ctrl+S")
    clerk.fill({"District": "City", "In force from": "1/1/26", "Franchise, %": "3", "Tax, %": "8.25", "Reason": "Slip"})
    clerk.press("Ctrl+S")
    assert "From Dec 1, 2026, franchise 3 %, tax 0.125 % still takes over" in clerk.sees()
    assert len(current_office(desk).tax_rates) == 2


def test_the_drawer_warns_of_unposted_mail_and_its_closing_is_backed_up(sit_at, desk):
    pay(desk, open_account(desk), 20)
    backups.back_up(desk)
    (clerk := sit_at(desk)).press("Ctrl+2", "Ctrl+G")
    clerk.fill({"Control total": "50", "Account": "1", "Amount": "30", "Check number": "7"})
    clerk.press("Return")
    assert "0000001 |" in clerk.sees()
    clerk.press("Ctrl+2")
    assert "Mailed checks are keyed but not posted" in clerk.sees()
    pay(clerk.window.desk, 1, 5)
    clerk.press("F10", "Ctrl+2")
    clerk.screen.form.put("counted", "5")
    clerk.screen.form.put("fund", "0")
    clerk.press("Ctrl+S")
    assert len(backup_folder.listed(desk.location)) == 2


def test_the_bill_names_its_adjustments(desk):
    bill_month(desk, account := open_account(desk), "2026-01", kwh=20000, kw=80)
    check = pay(desk, account, 100, "check", reference="7")
    reverse(desk, account, check.id, reason="No funds")
    adjust(desk, account, "credit", 5, reason="Goodwill")
    bill_month(desk, account, "2026-02", kwh=20000, kw=80)
    page = pdfs.issued_page(desk, file_of(desk, account).headers[-1].id)
    ((_, says),) = page.banners
    assert (page.summary.adjustments, "$100.00; " in says, says.endswith("Goodwill, −$5.00.")) == (95, True, True), says


def test_a_credit_left_by_a_move_is_on_today(sit_at, desk):
    account = open_account(desk)
    set_factors(desk, "2026-01")
    pay(desk, account, 1500, **{"for": "deposit"})
    form = read_form(desk, account, "2026-02-01", kwh=2000, kw=60)
    forms.move_out(desk, account, form | {"reason": "Left"}, "m")
    (clerk := sit_at(desk)).press("F10")
    assert f"Refunds due | ${-file_of(desk, account).balance / 100:,.2f} to 1 customer" in clerk.sees()


def test_kept_reads_are_taken_out_by_blanking_them(sit_at, desk):
    account = open_account(desk, "municipal/GS-02", "2026-11-01", ["kwh"])
    (clerk := sit_at(desk)).open("example")
    for read, says, waiting in (("1000", "The reads are kept.", 1), ("", "No read is waiting to be billed.", 0)):
        clerk.press("Ctrl+R")
        clerk.fill({"kWh": read})
        clerk.press("Ctrl+S")
        assert (says in clerk.sees(), len(file_of(desk, account).waiting_days)) == (True, waiting)
