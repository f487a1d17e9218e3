import csv
import json
import re
import zipfile
from decimal import Decimal
from io import TextIOWrapper
from itertools import permutations
from pathlib import Path

import pytest

from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.cycle import billing_run
from edmond_desk.desk.cycle.billing_run import RunCycle
from edmond_desk.desk.output import pdfs
from edmond_desk.values.figures import from_cents
from edmond_desk.values.period import RevenueMonth
from tests import account_forms
from tests.desk_tasks import KINDS, everything_in, file_of, is_sound, move_in, totals
from tests.sample_files import OFFICE_FILES

EXPECTED = json.loads((OFFICE_FILES / "expected.json").read_text())


def february(desk):
    return {file_of(desk, key).account.number: totals(desk, key)["2026-02"] for key in range(1, 7)}


def test_20_a_utility_moves_in_by_init_import_and_run(run, tmp_path):
    db = ("--db", tmp_path / "town.db", "--json")
    run("init", "--name", "Town", *db)
    for added in (True, False):
        for kind, rows in zip(KINDS, (6, 26, 72, 12, 3), strict=True):
            status, out, _ = run("import", OFFICE_FILES / f"{kind}.csv", *db)
            assert (status, out["added"], out["unchanged"]) == (0, rows * added, rows * (not added)), kind
        out = run("run", "--month", "2026-02", *db)[1]
        assert (out["issued"], out["held"], out["month_total"]) == (6 * added, 0, EXPECTED["month_total"])
    with Desk.open(db[1]) as desk:
        assert february(desk) == EXPECTED["charges"]
        summary = pdfs.issued_page(desk, 1).summary
        assert (summary.previous, summary.payments, summary.amount_due) == tuple(
            map(Decimal, ("1506.90", "-1506.90", "1822.80"))
        )
        assert file_of(desk, 3).deposit == 500_00
    assert run("verify", *db)[1]["differences"] == 0
    assert run("shadow", *db)[1] == {"compared": 72, "unpriced": 0, "differences": []}


@pytest.mark.parametrize("order", list(permutations(("history", "reads", "payments"))))
def test_the_order_after_the_customers_does_not_matter(desk, order):
    move_in(desk, "customers", *order, "factors")
    billing_run.run_cycle(desk, RunCycle(RevenueMonth("2026-02")))
    assert february(desk) == EXPECTED["charges"]


def test_history_that_comes_after_the_bills_is_a_correction(run, desk):
    move_in(desk, "customers", "factors", "reads")
    out = run("run", "--month", "2026-02", "--db", desk.location, "--json")[1]
    assert all("No billing history was imported" in outcome["remarks"] for outcome in out["unusual"])
    assert (len(out["unusual"]), february(desk) == EXPECTED["charges"]) == (6, False)
    before, history = everything_in(desk), ("import", OFFICE_FILES / "history.csv", "--db", desk.location)
    status, _, message = run(*history)
    assert (status, "would become $1,822.80" in message, everything_in(desk) == before) == (2, True, True)
    assert run(*history, "--replace")[0] == 0
    assert (february(desk), is_sound(desk)) == (EXPECTED["charges"], True)


def test_columns_are_mapped_once_and_remembered(run, desk, tmp_path):
    move_in(desk, "customers")
    (path := tmp_path / "bank.csv").write_text("Wer,Wann,Wieviel\n0004100,1/18/2026,10.00\n")
    command = ("import", path, "--db", desk.location, "--json")
    assert run(*command)[0] == 2
    assert run(*command, "--map", "Wer=account", "--map", "Wann=date", "--map", "Wieviel=amount")[1]["added"] == 1
    path.write_text("Wer,Wann,Wieviel\n0004107,1/19/2026,20.00\n")
    assert "mapped as they were" in run(*command)[1]["warnings"][0]
    assert file_of(desk, 2).balance == 288_43


def test_the_whole_database_exports_to_the_documented_files(run, demo, tmp_path):
    account_forms.edit_account(demo, 1, {"name": "=1+1", "reason": "Test"})
    assert run("export", tmp_path / "all.zip", "--db", demo.location)[0] == 0
    with zipfile.ZipFile(tmp_path / "all.zip") as archive:
        readers = {
            name: csv.DictReader(TextIOWrapper(archive.open(name), "utf-8-sig", newline=""))
            for name in archive.namelist()
            if name.endswith(".csv")
        }
        files = {name: list(reader) for name, reader in readers.items()}
    manual = (Path(__file__).parents[2] / "docs" / "export.md").read_text(encoding="utf-8")
    documented = {
        name: re.findall(r"`(\w+)`", rest) for name, rest in re.findall(r"(?m)^\| `(\w+\.csv)` \|.*\|(.*)\|$", manual)
    }
    assert documented == {name: reader.fieldnames for name, reader in readers.items()}
    assert (files["customer.csv"][0]["name"], files["account.csv"][0]["number"]) == ("'=1+1", "0004100")
    assert sum(int(row["cents"]) for row in files["posting.csv"]) == 0
    billed = sum(int(row["total_cents"]) for row in files["bill.csv"])
    assert sum(Decimal(row["amount"]) for row in files["bill_line.csv"]) == from_cents(billed)
    metered = sum(channel.total for key in range(1, 31) for channel in file_of(demo, key).first.intervals.values())
    assert sum(Decimal(row["value"]) for row in files["interval.csv"]) == metered > 0


def test_a_doubtful_column_names_its_flag_and_inspect_gives_import_s_counts(run, tmp_path):
    db, path = tmp_path / "town.db", tmp_path / "paid.csv"
    run("init", "--db", db, "--name", "Town")
    run("import", OFFICE_FILES / "customers.csv", "--db", db)
    path.write_text("Account,Date,Amount,NSF\n0004100,1/18/26,50.00,Y\n")
    for command in ("inspect", "import"):
        status, _, message = run(command, path, "--db", db)
        assert (status, 'add --map "NSF=ignore"' in message) == (2, True)
    flags = ("--db", db, "--map", "NSF=ignore", "--json")
    assert [run(command, path, *flags)[1]["added"] for command in ("inspect", "import", "inspect")] == [1, 1, 0]
