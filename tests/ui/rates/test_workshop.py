"""Changing a schedule's prices, and making a new schedule."""

import json

import pytest

from edmond_desk.desk.bills.verification import verify
from edmond_desk.desk.output import pdfs
from edmond_desk.desk.rates.schedules import PublishSchedule, publish_schedule
from edmond_desk.tariff.loader import load_tariff
from edmond_desk.ui.base import destinations as to
from tests.case_bills import months, tariff_text
from tests.desk_tasks import bill_month, everything_in, open_account, take_in
from tests.sample_files import pdf_text

NAMED = {"Effective date": "1/1/26", "Authority": "Ordinance 9"}


def start_from(clerk, template):
    clerk.choose("Rate Schedules")
    clerk.click("New Schedule")
    clerk.click_row(template, double=True)


def fill_in_order(clerk, *fields):
    """For forms whose labels repeat: each is the next field of that name."""
    for name, value in fields:
        clerk.press("Tab")
        clerk.fill({name: value})


def test_the_council_changes_prices_from_april(sit_at, desk):
    for name, kw in (("Steady", 60), ("Spiky", 180)):
        account = open_account(desk, name=name)
        for month in months("2026-01", 3):
            bill_month(desk, account, month, kwh=20000, kw=kw)
    before, old, clerk = everything_in(desk), pdfs.issued_document(desk, 1, copy=False).pdf, sit_at(desk)
    clerk.click("Rate Schedules")
    assert "Capacity charge, winter\n$4.50 per kW" in clerk.sees()
    clerk.click("Change Prices")
    clerk.fill({"Effective date": "4/1/26", "Authority": "Ordinance 9", "Price": "55", "Price, winter": "five"})
    assert clerk.labels.count("Remove this charge") == 0
    clerk.click("Also change seasons, hours, ratchets or the list of charges")
    assert "Ratchet (%)" in clerk.labels
    assert "not a number" in clerk.beside("Price, winter")
    clerk.fill({"Price, winter": "5.00"})
    assert "Total\n$157.50" in clerk.sees()
    clerk.click("Review and Publish")
    assert clerk.screen.changes.rows == [
        ("Customer charge", "$50.00 per month", "$55.00 per month"),
        ("Capacity charge, winter", "$4.50 per kW", "$5.00 per kW"),
    ]
    assert [tile.figure.text() for tile in clerk.screen.tiles.values()] == ["2", "$9,840.00", "$10,230.00", "+$390.00"]
    assert clerk.screen.table.rows[0] == ("Spiky", "$5,730.00", "$6,015.00", "+$285.00", "+5.0%")
    assert sum(clerk.screen.chart.series[0].values) == 2
    assert everything_in(desk) == before
    clerk.click("Publish Effective Apr 1, 2026")
    assert "GS-M is published, effective Apr 1, 2026" in clerk.sees()
    assert "Apr 1, 2017 | Superseded" in clerk.sees()
    assert bill_month(desk, 1, "2026-04", kwh=20000, kw=60).bill.total == 55 + 300 + 1050
    assert pdfs.issued_document(desk, 1, copy=False).pdf == old
    assert verify(desk).differences == ()


def test_a_residential_schedule_with_three_seasons_of_blocks(sit_at, desk):
    clerk = sit_at(desk)
    start_from(clerk, "Blocks")
    clerk.press("Ctrl+S")
    assert clerk.beside("Price") == "Enter the price, or 0 if it is free."
    clerk.fill({"Name": "Residential", "Code": "R-1", **NAMED, "Number of seasons": "3"})
    for place, (name, season_months) in enumerate(
        (("Summer", "Jun-Sep"), ("Shoulder", "May, Oct"), ("Winter", "Nov to Apr")), 1
    ):
        clerk.fill({f"Season {place}": name, f"{name} months": season_months})
    clerk.fill(
        {"Price": "13", "Number of blocks": "2", "Different price for each season": True, "Block 1 ends at": "600"}
    )
    for block, prices in (
        ("Block 1 price", ("0.09", "0.08", "0.07")),
        ("Price for the rest", ("0.12", "0.08", "0.05")),
    ):
        clerk.fill(
            {f"{block}, {name}": price for name, price in zip(("summer", "shoulder", "winter"), prices, strict=True)}
        )
    assert "Total\n$75.00" in clerk.sees()
    clerk.press("Ctrl+S", "Ctrl+Return")
    account = open_account(desk, "town-of-example/R-1", "2026-05-01", ["kwh"])
    assert [bill_month(desk, account, name, kwh=1000).bill.total for name in months("2026-05", 2)] == [93, 115]


def test_three_periods_with_a_demand_charge_for_each(sit_at, desk, tmp_path):
    clerk = sit_at(desk)
    start_from(clerk, "Time of use")
    clerk.fill({"Name": "Large power", "Code": "LP", **NAMED, "Number of periods": "3", "On-peak hours": "2 to 7 pm"})
    clerk.fill({"Mid-peak hours": "7 am to 2 pm", "Christmas Day": True})
    fill_in_order(clerk, ("Price", "100"), ("Price", "0.2"), ("Price", "0.05"))
    additions = (
        ("Mid-peak energy", "0.1"),
        ("On-peak demand", "10"),
        ("Mid-peak demand", "4"),
        ("Off-peak demand", "1"),
    )
    for place, (name, price) in enumerate(additions):
        fill_in_order(clerk, ("Add another charge" if place else "Add a charge", name), ("Price", price))
    clerk.press("Ctrl+S", "Ctrl+Return")
    reads = {
        "kwh": 6000,
        "on_peak_kwh": 1000,
        "mid_peak_kwh": 2000,
        "on_peak_kw": 30,
        "mid_peak_kw": 40,
        "off_peak_kw": 50,
    }
    account = open_account(desk, "town-of-example/LP", registers=reads)
    assert bill_month(desk, account, "2026-01", **reads).bill.total == 100 + 200 + 200 + 150 + 300 + 160 + 50
    clerk.click_row("LP")
    clerk.save_as(lambda: clerk.choose("Export Tariff File"), tmp_path / "lp")
    assert load_tariff((tmp_path / "lp.toml").read_text(encoding="utf-8")).holidays.names == ("Christmas Day",)
    clerk.press("Ctrl+P")
    assert "Mid-peak Weekdays from 7 AM to 2 PM" in pdf_text(clerk.screen.document.pdf)
    assert take_in(desk, tmp_path / "lp.toml").unchanged == 1


def test_a_rate_database_record_is_imported_and_its_coincident_demand_keyed(sit_at, desk, tmp_path):
    record = {
        "label": "ab12",
        "name": "Town Rate (TR-1)",
        "eiaid": 9,
        "fixedmonthlycharge": 12,
        "energyratestructure": [[{"rate": 0.11}]],
        "coincidentratestructure": [[{"rate": 4}]],
        "description": "Plus fuel.",
    }
    (tmp_path / "rate.json").write_text(json.dumps(record))
    (clerk := sit_at(desk)).drop(tmp_path / "rate.json")
    assert "The record's description: Plus fuel." in clerk.sees()
    clerk.press("Ctrl+S")
    clerk.choose("Rate Schedules")
    clerk.click_row("TR-1")
    assert "Coincident demand charge\n$4.00 per kW\nEnergy\n$0.11 per kWh" in clerk.sees()
    clerk.window.go(to.ReadEntry(open_account(desk, "urdb9/TR-1.ab12", registers=("kwh", "coincident_kw"))))
    clerk.keypad("1000")
    assert "no coincident kW demand" in clerk.sees()
    clerk.keypad("12")
    assert "Total\n$170.00" in clerk.sees()


def test_the_test_bill_names_the_blanks_that_it_waits_for(sit_at, desk):
    (clerk := sit_at(desk)).choose("Rate Schedules")
    clerk.click_row("STANDBY", double=True)
    assert "To see the test bill, fill in Service level, Generator rating, kW and Standby contract, kW." in clerk.sees()


@pytest.mark.parametrize(
    ("template", "prices", "reads", "total"),
    [("Flat", ("10", "0.1"), {"kwh": 1000}, 110), ("Demand", ("10", "5", "0.1"), {"kwh": 1000, "kw": 20}, 210)],
)
def test_the_flat_and_demand_templates(sit_at, desk, template, prices, reads, total):
    clerk = sit_at(desk)
    start_from(clerk, template)
    clerk.fill({"Name": template, "Code": "T-1", **NAMED})
    fill_in_order(clerk, *(("Price", price) for price in prices))
    clerk.press("Ctrl+S", "Ctrl+Return")
    account = open_account(desk, "town-of-example/T-1", registers=reads)
    assert bill_month(desk, account, "2026-01", **reads).bill.total == total


def test_an_unbilled_version_can_be_withdrawn_and_a_billed_one_cannot(sit_at, desk):
    bill_month(desk, open_account(desk), "2026-01", kwh=100, kw=60)
    publish_schedule(desk, PublishSchedule(tariff_text("edmond/GS-M").replace("2017-04-01", "2027-04-01"), "Test"))
    clerk = sit_at(desk)
    clerk.choose("Rate Schedules")
    clerk.click_row("Apr 1, 2017")
    clerk.in_menu_of("More", "Withdraw Version")
    assert "cannot be withdrawn" in clerk.sees()
    clerk.click_row("Upcoming")
    clerk.in_menu_of("More", "Withdraw Version")
    clerk.type("Wrong date")
    clerk.click("Withdraw Version")
    assert "That version of GS-M is withdrawn." in clerk.sees()
    assert "Upcoming" not in clerk.sees()
