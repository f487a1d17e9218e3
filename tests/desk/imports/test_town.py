"""A town moves in: services, water history and water reads."""

import json
from decimal import Decimal
from pathlib import Path

import pytest

from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.cycle.billing_run import RunCycle, run_cycle, trial_run
from edmond_desk.desk.imports.shadow import shadow_run
from edmond_desk.desk.output import pdfs
from edmond_desk.ledger.funds.owed import held
from edmond_desk.ledger.postings import Book
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.refusal import Refusal
from tests import homes
from tests.clock import clock
from tests.desk.imports.files import undo
from tests.desk_tasks import everything_in, file_of, is_sound, pay

TOWN_FILES = Path(__file__).parents[2] / "town_files"
KINDS = ("rates", "customers", "services", "factors", "history", "water-history", "reads", "water-reads")
JULY = RevenueMonth("2026-07")
CUSTOMERS = """Account,Name,Service Address,City,State,ZIP,Schedule,Meter,Dials,Multiplier,Start Date
1,Ann,1 Elm,Edmond,OK,73003,R-1,E1,5,1,2025-02-04
2,Bo,2 Elm,Edmond,OK,73003,,,,,2025-02-04
"""
SERVICES = "Account,Schedule,Meter,Dials,Multiplier\n1,W-1,W1,6,10\n1,S-1,,,\n2,T-1,,,\n"


def two_accounts(desk):
    homes.offer_schedules(desk)
    homes.take_in_text(desk, CUSTOMERS)


@pytest.fixture
def desk(backend):
    with Desk.open(backend.made(two_accounts), "ann", clock) as desk:
        yield desk


def test_the_worked_town_is_billed_to_the_cent(run, tmp_path):
    db, expected = tmp_path / "town.db", json.loads((TOWN_FILES / "expected.json").read_text())
    run("init", "--db", db, "--name", "Town")
    for again in (False, True):
        for kind in KINDS:
            status, counts, message = run("import", TOWN_FILES / f"{kind}.csv", "--db", db, "--json")
            assert (kind, status, message if status else bool(counts["added"])) == (kind, 0, not again)
    result = run("run", "--month", expected["month"], "--db", db, "--json")[1]
    assert (result["held"], result["month_total"]) == (0, expected["month_total"])
    for number, charges in expected["charges"].items():
        billed = {}
        for line in run("account", number, "--db", db, "--json")[1]["bills"][-1]["lines"]:
            billed[line["service"]] = billed.get(line["service"], 0) + Decimal(line["amount"])
        assert {service: str(amount) for service, amount in billed.items()} == charges
    assert run("verify", "--db", db)[0] == 0
    exported = run("export-rates", "--out", tmp_path / "rates.xlsx", "--db", db, "--json")[1]
    assert exported["schedules"] == ["R-1", "W-1", "S-1", "S-2", "T-1"]
    assert run("import", tmp_path / "rates.xlsx", "--db", db, "--json")[1]["unchanged"] == 5


@pytest.mark.own_sql
def test_services_are_imported_once_and_can_be_undone(desk):
    before = everything_in(desk)
    assert homes.take_in_text(desk, SERVICES).added == 3
    assert [service.key for service in file_of(desk, 2).services] == ["trash"]
    assert homes.take_in_text(desk, SERVICES).unchanged == 3
    undo(desk, max(row[0] for row in everything_in(desk)["file_import"]))
    after = everything_in(desk)
    assert [name for name in ("service", "assignment", "meter", "register") if before[name] != after[name]] == []


@pytest.mark.sqlite
@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("Account,Schedule\n1,S-2\n", "already has sewer service on another schedule"),
        ("Account,Schedule,Meter,Dials,Multiplier\n1,W-1,W1,6,1\n", "on record with 10 here"),
        ("Account,Schedule,Meter,Dials,Multiplier\n2,W-1,E1,6,1\n", "in service on account 1"),
        ("Account,Schedule,Meter,Dials,Multiplier,Meter Size\n2,W-1,W2,6,1,8-May\n", "turns a meter size"),
        ("Account,Schedule\n1,T-1\n1,T-1\n", "write 2 under Units"),
        ("Account,From,To,CCF\n1,2026-05-04,2026-06-04,7\n", "billed in gallons"),
        ("Account,From,To,Gallons\n2,2026-05-04,2026-06-04,7\n", "not for any water service"),
        ("Meter,Read Date,kWh Read\nW1,2026-06-04,7\n", "not for any electric service"),
    ],
)
def test_a_mistake_is_named_and_nothing_is_stored(desk, text, says):
    homes.take_in_text(desk, SERVICES)
    before = everything_in(desk)
    with pytest.raises(Refusal, match=says):
        homes.take_in_text(desk, text)
    assert everything_in(desk) == before


WINTER = (("2025-11-04", "2025-12-04"), ("2025-12-04", "2026-01-04"), ("2026-01-04", "2026-02-04"))
JUNE = ("2026-05-04", "2026-06-04")


@pytest.mark.sqlite
@pytest.mark.parametrize(
    ("headings", "rows"),
    [
        ("kWh,Water Use (1,000 gal)", ["900,3"]),
        ("Service,Usage", ["Electric,900", "WATER,3000"]),
    ],
)
def test_one_file_may_hold_both_services(desk, headings, rows):
    homes.take_in_text(desk, SERVICES)
    history = [f"1,{start},{end},{row}" for start, end in (*WINTER, JUNE) for row in rows]
    quoted = headings.replace("Water Use (1,000 gal)", '"Water Use (1,000 gal)"')
    homes.take_in_text(desk, "\n".join([f"Account,From,To,{quoted}", *history]))
    reads = "Meter,Read Date,Reading\nE1,2026-06-04,100\nE1,2026-07-04,1100\nW1,2026-06-06,100\n"
    homes.take_in_text(desk, reads)
    held, trash_only = trial_run(desk, JULY).outcomes
    assert ("water meter, W1, has no read" in held.says, trash_only.cents) == (True, 18_00)
    homes.take_in_text(desk, "Meter,Read Date,Reading\nW1,2026-07-08,500\n")
    assert run_cycle(desk, RunCycle(JULY)).month_cents == 110_00 + 35_00 + 24_00 + 18_00
    assert pdfs.issued_page(desk, 2).bill.period.label == "Jun 4, 2026 to Jul 4, 2026"
    assert is_sound(desk)


@pytest.mark.sqlite
def test_a_lone_water_read_holds_the_bill_and_the_shadow_run_prices_each_service(desk):
    homes.take_in_text(desk, SERVICES)
    homes.take_in_text(desk, "Meter,Read Date,Reading\nE1,2026-06-04,100\nE1,2026-07-04,1100\nW1,2026-07-04,100\n")
    assert "Import the read before it" in trial_run(desk, JULY).outcomes[0].says
    rows = [f"1,{JUNE[0]},{JUNE[1]},{row}" for row in ("Water,4000,35.00", "Sewer,,37.00")]
    homes.take_in_text(desk, "\n".join(["Account,From,To,Service,Gallons,Amount", *rows]))
    shadow = shadow_run(desk)
    assert (shadow.compared, [(bill.old_cents, bill.new_cents) for bill in shadow.listed]) == (2, [(37_00, 36_00)])


def test_an_opening_balance_is_divided_among_the_funds_as_the_file_says(desk):
    header = "Account,Name,Service Address,Schedule,Start Date,Balance,Deposit,Water Balance,Refuse Balance\n"
    rows = "3,Cy,3 Elm,R-1,2025-02-04,100,50,30,20\n4,Di,4 Elm,,2025-02-04,45,25,45,\n5,Ed,5 Elm,,2025-02-04,9,,,\n"
    with pytest.raises(Refusal, match="do not fit in it"):
        homes.take_in_text(desk, header + rows.replace(",100,", ",40,"))
    before = everything_in(desk)["fund"]
    homes.take_in_text(desk, header + rows)
    undo(desk, max(row[0] for row in everything_in(desk)["file_import"]))
    assert everything_in(desk)["fund"] == before
    assert any("Unassigned fund" in warning for warning in homes.take_in_text(desk, header + rows).warnings)
    assert homes.take_in_text(desk, header + rows).unchanged == 3
    with pytest.raises(Refusal, match=r"opening water balance of \$30.00"):
        homes.take_in_text(desk, header + rows.replace(",30,", ",31,"))
    pay(desk, 3, 10)
    ledgers = [file_of(desk, key).entries for key in (3, 4, 5)]
    assert list(map(held, ledgers)) == [
        {"electric": 4500, "water": 2700, "trash": 1800},
        {"water": 4500},
        {"unassigned": 900},
    ]
    assert [held(ledger, Book.DEPOSITS) for ledger in ledgers] == [{"electric": -5000}, {"water": -2500}, {}]
    assert is_sound(desk)


@pytest.mark.sqlite
@pytest.mark.parametrize("sewer_history", ["", "1,2026-05-04,2026-06-04,Sewer,,36.00\n"])
def test_sewer_is_charged_in_full_on_a_first_bill_whose_water_was_read_before_the_electricity(desk, sewer_history):
    homes.take_in_text(desk, SERVICES)
    history = f"Account,From,To,Service,Gallons,Amount\n1,2026-05-02,2026-06-02,Water,4000,35.00\n{sewer_history}"
    homes.take_in_text(desk, history)
    reads = "E1,2026-06-04,100\nE1,2026-07-04,1100\nW1,2026-06-02,100\nW1,2026-07-02,500\n"
    homes.take_in_text(desk, f"Meter,Read Date,Reading\n{reads}")
    assert run_cycle(desk, RunCycle(JULY)).month_cents == 110_00 + 35_00 + 36_00 + 18_00
    assert is_sound(desk)


@pytest.mark.sqlite
def test_water_figures_that_look_like_thousands_are_questioned(desk):
    homes.take_in_text(desk, SERVICES)

    def is_questioned(text, says):
        return any(says in warning for warning in homes.take_in_text(desk, text).warnings)

    for (start, end), heading, use in zip(
        WINTER, ("Gallons", "Gallons", "1000 Gal"), ("5.428", "7", "5.428"), strict=True
    ):
        text = f"Account,From,To,{heading}\n1,{start},{end},{use}\n"
        assert is_questioned(text, "heading to 1000 Gal") == (heading == "Gallons")
    assert is_questioned("Meter,Read Date,Water Read\nW1,2026-06-04,5.428\n", "three decimals")
    homes.take_in_text(desk, "Schedule,Service,Effective,Charge,Per,Price\nD-1,stormwater,2025-01-01,Drain,unit,3\n")
    assert is_questioned("Account,Schedule,Units\n1,D-1,\n", "billed for one")


def test_a_town_is_warned_when_whole_balances_go_to_one_fund(desk):
    def warnings(number, more=""):
        text = f"Account,Name,Service Address,Schedule,Balance{more}\n{number},Cy,{number} Elm,R-1,100{more and ',0'}\n"
        return " ".join(homes.take_in_text(desk, text).warnings)

    assert "whole of each balance" in warnings(3)
    assert "whole of each balance" not in warnings(4, ",Water Balance")
