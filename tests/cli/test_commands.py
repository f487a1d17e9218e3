import json
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

import edmond_desk
from edmond_desk.desk.core.session import Desk
from tests.case_bills import month
from tests.conftest import CASES
from tests.desk_tasks import everything_in, open_account
from tests.sample_files import load_file, price_files


def test_init_makes_an_empty_utility_once(run, tmp_path):
    db = tmp_path / "new" / "town.db"
    assert run("init", "--db", db, "--name", "Town")[0] == 0
    status, _, message = run("init", "--db", f"sqlite:///{db}", "--name", "Other")
    assert status == 2
    assert "already exists" in message
    with Desk.open(db) as desk:
        utility = desk.utility()
    assert (utility.name, utility.due_days, utility.late_percent, utility.is_demo) == ("Town", 20, None, False)
    assert run("verify", "--db", db, "--json")[1]["bills"] == 0


def test_the_demo_is_the_same_for_the_same_seed_and_month(run, tmp_path):
    def made(name, seed):
        out = run("demo", "--db", tmp_path / name, "--accounts", 5, "--seed", seed, "--month", "2026-07", "--json")[1]
        assert out["accounts"] == 5
        with Desk.open(tmp_path / name) as desk:
            return everything_in(desk)

    first = made("a.db", 4)
    assert len(first["account"]) == 5
    assert first == made("b.db", 4)
    assert first["meter_read"] != made("c.db", 5)["meter_read"]


def test_find_and_the_python_api(run, demo):
    (match,) = run("find", "o'brien", "--db", demo.location, "--json")[1]["matches"]
    assert (match["account"], match["address"][:18]) == ("0004107", "123 N Broadway Ave")
    assert edmond_desk.find(demo.location, "obrien")[0].name == match["name"]
    assert edmond_desk.verify(demo.location) == ()


def test_import_counts_what_it_adds(run, desk, tmp_path):
    open_account(desk, number="0042")
    path = load_file(tmp_path / "a.csv", "2026-01-01", "2026-01-02", kwh=lambda at: 1)
    assert "--account" in run("import", path, "--db", desk.location)[2]
    assert "43" in run("import", path, "--db", desk.location, "--account", "43")[2]
    counts = [run("import", path, "--db", desk.location, "--account", n, "--json")[1] for n in ("0042", "42")]
    assert [(count["added"], count["unchanged"]) for count in counts] == [(96, 0), (0, 96)]


def test_inspect_reports_complete_months_of_prices(run, tmp_path):
    files = price_files(tmp_path, "2026-01", lambda at: "21.5") + price_files(tmp_path, "2026-02", lambda at: 9)[:3]
    out = run("inspect", *files, "--json")[1]
    assert (out["kind"], out["months"]) == ("prices", {"2026-01": {"avoided_on": None, "avoided_off": "0.021500"}})
    assert "February 2026 has 72 of its 672 hours" in out["warnings"][0]
    other = run("inspect", *files, "--json", "--node", "AEPM_CSWS_2")[1]
    assert other["months"]["2026-01"]["avoided_off"] == "0.999000"


@pytest.mark.parametrize("command", [["verify"], ["find", "x"], ["import", "x.csv"]])
def test_only_init_and_demo_make_a_database(run, tmp_path, command):
    status, _, message = run(*command, "--db", tmp_path / "none.db")
    assert status == 2
    assert "There is no database" in message
    assert not (tmp_path / "none.db").exists()


def test_what_is_not_our_database_is_refused_untouched(run, tmp_path, desk):
    (tmp_path / "text.db").write_text("not a database " * 99)
    (tmp_path / "empty.db").touch()
    with closing(sqlite3.connect(tmp_path / "other.db")) as other:
        other.execute("CREATE TABLE recipes (name)")
    with desk.database.writing() as db:
        db.exec_driver_sql("UPDATE alembic_version SET version_num = '9999'")
    desk.close()
    for name, says in {"text": "not an", "empty": "not an", "other": "not an", "utility": "a newer"}.items():
        before = (path := tmp_path / f"{name}.db").read_bytes()
        status, _, message = run("verify", "--db", path)
        assert (status, path.read_bytes()) == (2, before)
        assert f"{says} Edmond Desk" in message


@pytest.mark.parametrize(
    ("change", "says"),
    [
        ({"tarif": "x"}, "tarif: this key is not known"),
        ({"tariff": "edmond/GS-X"}, 'There is no schedule "edmond/GS-X"'),
        ({"account": {"tax_percnt": 4}}, 'Did you mean "tax_percent"?'),
        ({"account": {"tax_percent": 825}}, "over 100 percent"),
        ({"zone": "Central"}, "is not a time zone"),
        ({"intervals": "none.csv"}, "There is no file"),
        ({"bills": [month("2026-01", kwh=-1, kw=1)]}, "is negative"),
        ({"bills": [month("2026-01", kwh="1e400", kw=1)]}, "is not a number"),
        ({"bills": [month("2026-01", kwhs=1)]}, "kwhs: this key is not known"),
        ({"bills": [month("2026-02", kwh=1, kw=1), month("2026-01", kwh=1, kw=1)]}, "overlaps the one before"),
    ],
)
def test_a_faulty_case_is_refused_by_name(run, tmp_path, change, says):
    case = {"tariff": "edmond/GS-M", "bills": [month("2026-01", kwh=1, kw=1)]} | change
    (tmp_path / "case.json").write_text(json.dumps(case))
    status, out, message = run("quote", tmp_path / "case.json", "--json")
    assert (status, out) == (2, "")
    assert says in message


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_case_saved_by_a_windows_editor_loads(run, tmp_path, encoding):
    case = {"about": "Peña", "tariff": "edmond/GS-M", "bills": [month("2026-07", kwh=40000, kw=120)]}
    text = json.dumps(case, indent=1, ensure_ascii=False)
    (tmp_path / "case.json").write_text(text, encoding=encoding, newline="\r\n")
    assert "$3,590.00" in run("quote", tmp_path / "case.json")[1]


def test_no_command_loads_qt(demo, tmp_path):
    commands = [
        ["quote", str(CASES / "gs-m-seasons.json"), "--pdf", str(tmp_path / "a.pdf")],
        ["inspect", str(CASES / "loads/hourly.csv")],
        ["find", "obrien", "--db", str(demo.location)],
    ]
    script = (
        "import sys; from edmond_desk.cli.main import main\n"
        f"sys.exit(any(main(command) for command in {commands!r}) or 'PySide6' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0
