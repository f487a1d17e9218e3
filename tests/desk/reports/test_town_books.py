"""Taxes, classes and funds on bills with several services."""

import csv
from decimal import Decimal

import pytest

from edmond_desk.desk.bills import verification
from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.rates.taxation.classes import ClassifySchedules, classify_schedules
from edmond_desk.desk.reports import catalog
from edmond_desk.desk.reports.catalog import ReportKind
from edmond_desk.values.figures import from_cents
from edmond_desk.values.refusal import Refusal
from tests import homes
from tests.clock import clock
from tests.desk.simulation.town import SOLAR
from tests.desk_tasks import (
    bill_month,
    close_month,
    file_of,
    is_sound,
    open_account,
    pay,
    set_factors,
    set_tax_rate,
    take_in,
)
from tests.money_forms import close_drawer, rebill
from tests.sample_files import pdf_text
from tests.treasury import reconciled, report_of

CITY = {"name": "In town", "effective": "1/1/25", "franchise_percent": "3", "itemized": "true", "reason": "Law"}
CITY |= {"tax1_name": "State", "tax1_percent": "4.5", "tax1_classes": "some", "tax1_class.commercial": "true"}
CITY |= {"tax2_name": "City", "tax2_percent": "3.75", "tax2_kind.trash": "true"}


def classify(desk, **by_code):
    by_schedule = {f"town/{code.replace('_', '-')}": key for code, key in by_code.items()}
    classify_schedules(desk, ClassifySchedules(by_schedule, "Council"))


def levied(page):
    return [(line.service, line.label, str(line.amount)) for line in page.bill.lines if line.unit == "$"]


@pytest.fixture
def town(desk):
    clock.go_to("2026-02-02")
    homes.offer_schedules(desk)
    set_tax_rate(desk, CITY)
    return desk


def test_taxes_and_funds_hold_through_a_rebill_of_a_closed_month(town):
    home = homes.open_home(town, district="1")
    shop = homes.open_home(town, services=("W-1", "W-1"), district="1", use="commercial", meter_number="E2")
    church = homes.open_home(town, services=(), district="exempt", meter_number="E3")
    with pytest.raises(Refusal, match="depends on the revenue class"):
        bill_month(town, home, "2026-01", kwh=1000, gallons=4000)
    assert levied(bill_month(town, shop, "2026-01", kwh=1000, gallons=4000)) == [
        ("electric", "Franchise payment", "3.30"),
        ("electric", "State tax", "5.10"),
        ("electric", "City tax", "4.25"),
    ]
    classify(town, R_1="residential")
    assert levied(bill_month(town, home, "2026-01", kwh=1000, gallons=4000)) == [
        ("electric", "Franchise payment", "3.30"),
        ("electric", "City tax", "4.25"),
        ("trash", "City tax", "0.68"),
    ]
    bill_month(town, church, "2026-01", kwh=0)
    pay(town, home, "100.00")
    close_drawer(town, 100)
    close_month(town, "2026-01")
    january = {kind: report_of(town, kind, "2026-01") for kind in catalog.MONTHLY}
    assert january[ReportKind.TAX_RETURNS].rows == [
        ("City", "395.60", "151.00", "244.60", "9.18"),
        ("State", "395.60", "282.30", "113.30", "5.10"),
    ]
    assert [row[:6] for row in january[ReportKind.REVENUE_BY_CLASS].rows][:4] == [
        ("Electric", "Residential", "2", "1000", "kWh", "120.00"),
        ("Electric", "Commercial", "1", "1000", "kWh", "110.00"),
        ("Water", "Commercial", "1", "8000", "gal", "70.00"),
        ("Water", "No class", "1", "4000", "gal", "35.00"),
    ]
    register = january[ReportKind.REGISTER]
    assert register.rows[0][4:] == ("1000", "110.00", "35.00", "36.00", "18.00", "3.30", "4.93", "207.23")
    assert register.total_of("Total") == january[ReportKind.ROLL_FORWARD].total_of("Billed")
    assert january[ReportKind.REVENUE].total_of("Revenue") == january[ReportKind.TAXES].total_of("Revenue") == 389

    set_tax_rate(town, CITY | {"district": "1", "tax2_percent": "9"})
    rebill(town, home, 500)
    assert report_of(town, ReportKind.TAX_RETURNS, "2026-02").rows == [
        ("City", "-51.50", "0.00", "-51.50", "-1.93"),
        ("State", "-51.50", "-51.50", "0.00", "0.00"),
    ]
    assert {kind: report_of(town, kind, "2026-01") for kind in january} == january
    assert sum(reconciled(town, "2026-01", 2)[-1].values()) * 100 == sum(
        file_of(town, account).balance for account in (home, shop, church)
    )
    assert is_sound(town)


def test_a_jurisdiction_has_one_rate_for_a_sale_and_one_return_for_all_its_districts(town):
    with pytest.raises(Refusal, match="State is listed above"):
        set_tax_rate(town, CITY | {"district": "1", "tax2_name": "STATE"})
    with pytest.raises(Refusal, match="at least one service"):
        set_tax_rate(town, CITY | {"district": "1", "tax1_kind.electric": "false"})
    set_tax_rate(town, CITY | {"name": "Out of town", "tax2_name": "state", "tax2_kind.electric": "false"})
    assert [each.name for each in current_office(town).tax_rate(2, town.today()).jurisdictions] == ["State", "State"]
    for number, district in enumerate(("exempt", "exempt/1")):
        account = homes.open_home(town, services=(), district=district, meter_number=f"E{number}")
        bill_month(town, account, "2026-01", kwh=1000 * number)
    returns = report_of(town, ReportKind.TAX_RETURNS, "2026-01")
    assert returns.rows == [("City", "110.00", "110.00", "0.00", "0.00"), ("State", "120.00", "120.00", "0.00", "0.00")]
    assert "Sales of $10.00 were at exempt addresses that have no district" in returns.remark


@pytest.mark.own_sql
def test_verify_finds_money_moved_between_funds(town):
    home = homes.open_home(town, district="exempt")
    bill_month(town, home, "2026-01", kwh=1000, gallons=4000)
    close_month(town, "2026-01")
    with town.database.writing() as db:
        on = " ON entry" if db.dialect.name == "postgresql" else ""
        db.exec_driver_sql(f"DROP TRIGGER entry_no_update{on}")
        db.exec_driver_sql("UPDATE entry SET funds = replace(funds, 'trash', 'stormwater')")
    found = " ".join(verification.verify(town).differences)
    assert "is not posted to its services' funds" in found
    assert "receivables for January 2026 are not what they were" in found


@pytest.mark.own_sql
def test_the_year_includes_imported_history_and_says_what_it_lacks(town, tmp_path, run):
    classify(town, R_1="residential")
    customers = "Account,Name,Service Address,City,State,ZIP,Schedule,Meter,Dials,Multiplier,Start Date,Tax District\n"
    take_in(town, tmp_path / "c.csv", f"{customers}7,Example,1 Elm St,Edmond,OK,73003,R-1,E7,5,1,2025-01-01,In town\n")
    history = "Account,Start,End,kWh,Amount\n7,2025-10-01,2025-11-01,1000,117.55\n7,2025-11-01,2025-12-01,500,\n"
    take_in(town, tmp_path / "h.csv", history)
    shop = open_account(town, "edmond/GS-M", "2025-11-01", district="exempt", use="commercial")
    total = bill_month(town, shop, "2025-11", kwh=20000, kw=70).bill.total
    status, found, _ = run("report", "eia-861", "--year", "2025", "--db", town.location, "--json")
    assert status == 0
    assert [tuple(row.values())[:5] for row in found["rows"]] == [
        ("Residential", "Residential", "113.30", "1.5", "1"),
        ("Commercial", "Commercial", str(total), "20", "0.5"),
    ]
    for says in ("2 bills of imported history", "only 2 of the 12 months", "amount is missing from 1 bill"):
        assert says in found["remark"]

    for name in ("j.csv", "j.pdf"):
        run("report", "journal-summary", "--month", "2025-11", "--db", town.location, "--out", tmp_path / name)
    rows = list(csv.DictReader((tmp_path / "j.csv").read_text("utf-8-sig").splitlines()))
    assert sum(Decimal(row["Debit"] or 0) for row in rows) == sum(Decimal(row["Credit"] or 0) for row in rows) == total
    assert "Fund" not in rows[0]
    assert "Electric revenue" in pdf_text((tmp_path / "j.pdf").read_bytes())
    assert "roll-forward" in run("report", "rollover", "--month", "2025-11", "--db", town.location)[2]
    assert "--year" in run("report", "eia-861", "--month", "2025-11", "--db", town.location)[2]


def test_the_year_counts_net_metering_and_a_correction_in_its_own_year(desk):
    clock.go_to("2026-02-02")
    registers = ("kwh", "on_peak_kwh", "received_kwh", "received_on_peak_kwh")
    solar = open_account(desk, **SOLAR, start="2025-12-01", registers=registers, use="commercial")
    set_factors(desk, "2025-12", {"avoided_on": "0.06", "avoided_off": "0.03"})
    bill_month(desk, solar, "2025-12", kwh=3000, on_peak_kwh=0, received_kwh=1200, received_on_peak_kwh=0)
    close_month(desk, "2025-12")
    rebill(desk, solar, 2500, "2026-01-01")
    revenue = from_cents(file_of(desk, solar).headers[-1].total_cents)
    assert catalog.year_report(desk, 2025).rows == [
        ("Commercial", "Commercial", str(revenue), "2.5", "1", "1", "0.02", "1.2")
    ]
    assert catalog.year_report(desk, 2026).rows == []
