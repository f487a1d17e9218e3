"""The tariff workshop, with counter scenario 18."""

import json

import pytest

from edmond_desk.desk.bills.verification import verify
from edmond_desk.desk.output import pdfs
from edmond_desk.tariff.loading import load_tariff
from tests.making import bill_month, everything_in, months, open_account, pdf_text
from tests.ui.test_importing import drop

NAMED = {"Takes effect": "1/1/26", "Authority": "Ordinance 9"}


def fill_in_order(clerk, *fields):
    """For forms whose labels repeat: each is the next field of that name."""
    for name, value in fields:
        clerk.press("Tab")
        clerk.fill({name: value})


def test_18_the_council_changes_gs_m_from_april(sit_at, desk):
    for name, kw in (("Steady", 60), ("Spiky", 180)):
        account = open_account(desk, name=name)
        for month in months("2026-01", 3):
            bill_month(desk, account, month, kwh=20000, kw=kw)
    before, old, clerk = everything_in(desk), pdfs.issued_document(desk, 1, copy=False).pdf, sit_at(desk)
    clerk.press("F12")
    assert "Capacity charge, winter\n$4.50 per kW" in clerk.sees()
    clerk.press("Return")
    clerk.fill({"Takes effect": "4/1/26", "Authority": "Ordinance 9", "Price": "55", "Price, winter": "five"})
    assert "not a number" in clerk.beside("Price, winter")
    clerk.fill({"Price, winter": "5.00"})
    assert "Total\n$157.50" in clerk.sees()
    clerk.press("Ctrl+S")
    assert [tile.figure.text() for tile in clerk.screen.tiles.values()] == ["2", "$9,840.00", "$10,230.00", "+$390.00"]
    assert clerk.screen.table.rows[0] == ("Spiky", "$5,730.00", "$6,015.00", "+$285.00", "+5.0 %")
    assert sum(clerk.screen.chart.series[0].values) == 2
    assert everything_in(desk) == before
    clerk.press("Ctrl+Return")
    assert "GS-M is published from Apr 1, 2026" in clerk.sees()
    assert "Apr 1, 2017 | Replaced, billed on" in clerk.sees()
    assert bill_month(desk, 1, "2026-04", kwh=20000, kw=60).bill.total == 55 + 300 + 1050
    assert pdfs.issued_document(desk, 1, copy=False).pdf == old
    assert verify(desk).differences == ()


def test_a_residential_schedule_with_three_seasons_of_blocks(sit_at, desk):
    clerk = sit_at(desk)
    clerk.press("F12", "Ctrl+T")
    clerk.pick("Blocks")
    clerk.press("Return", "Ctrl+S")
    assert clerk.beside("Price") == "Enter the price: 0 if it is free."
    clerk.fill({"Name": "Residential", "Code": "R-1", **NAMED, "Number of seasons": "3"})
    for place, (name, own) in enumerate((("Summer", "Jun-Sep"), ("Shoulder", "May, Oct"), ("Winter", "Nov to Apr")), 1):
        clerk.fill({f"Season {place}": name, f"{name} months": own})
    clerk.fill({"Price": "13", "Blocks": "2", "A price for each season": True, "Block 1 ends at": "600"})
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
    clerk.press("F12", "Ctrl+T")
    clerk.pick("Time of use")
    clerk.press("Return")
    clerk.fill({"Name": "Large power", "Code": "LP", **NAMED, "Number of periods": "3", "On-peak hours": "2 to 7 pm"})
    clerk.fill({"Mid-peak hours": "7 am to 2 pm", "Christmas Day": True})
    fill_in_order(clerk, ("Price", "100"), ("Price", "0.2"), ("Price", "0.05"))
    additions = (
        ("Mid-peak energy", "0.1"),
        ("On-peak demand", "10"),
        ("Mid-peak demand", "4"),
        ("Off-peak demand", "1"),
    )
    for place, (name, price) in enumerate(additions, 1):
        fill_in_order(clerk, (f"Add charge {place}", name), ("Price", price))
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
    clerk.pick("LP")
    clerk.save_as("Ctrl+S", tmp_path / "lp")
    assert load_tariff((tmp_path / "lp.toml").read_text(encoding="utf-8")).holidays.names == ("Christmas Day",)
    drop(clerk, tmp_path / "lp.toml")
    assert "All of it is stored already" in clerk.sees()
    clerk.press("Esc", "Ctrl+P")
    assert "Mid-peak Weekdays from 7 am to 2 pm" in pdf_text(clerk.screen.document.pdf)


def test_a_rate_database_record_is_imported_and_billed(sit_at, desk, tmp_path):
    record = {
        "label": "ab12",
        "name": "Town Rate (TR-1)",
        "eiaid": 9,
        "fixedmonthlycharge": 12,
        "description": "Plus fuel.",
    }
    (tmp_path / "rate.json").write_text(json.dumps(record | {"energyratestructure": [[{"rate": 0.11}]]}))
    clerk = sit_at(desk)
    clerk.press("F12")
    drop(clerk, tmp_path / "rate.json")
    assert "The record's description: Plus fuel." in clerk.sees()
    clerk.press("Ctrl+S")
    clerk.pick("TR-1")
    assert "Energy\n$0.11 per kWh" in clerk.sees()
    assert bill_month(desk, open_account(desk, "urdb9/TR-1.ab12"), "2026-01", kwh=1000).bill.total == 122


@pytest.mark.parametrize(
    ("template", "prices", "reads", "total"),
    [("Flat", ("10", "0.1"), {"kwh": 1000}, 110), ("Demand", ("10", "5", "0.1"), {"kwh": 1000, "kw": 20}, 210)],
)
def test_the_flat_and_demand_templates(sit_at, desk, template, prices, reads, total):
    clerk = sit_at(desk)
    clerk.press("F12", "Ctrl+T")
    clerk.pick(template)
    clerk.press("Return")
    clerk.fill({"Name": template, "Code": "T-1", **NAMED})
    fill_in_order(clerk, *(("Price", price) for price in prices))
    clerk.press("Ctrl+S", "Ctrl+Return")
    account = open_account(desk, "town-of-example/T-1", registers=reads)
    assert bill_month(desk, account, "2026-01", **reads).bill.total == total
