import json
from decimal import Decimal
from pathlib import Path

import pytest

from tests.case_bills import month, tariff_text
from tests.conftest import SHARED, needs_shared
from tests.desk_tasks import everything_in, open_account
from tests.sample_files import load_file

METER_FILES = SHARED / "meter-files"
OFFICE_FILES = Path(__file__).parents[1] / "office_files"
TWO_METERS = "Meter,Start,kWh\n" + "".join(f"0{n},2026-07-01 0{hour}:00,{n}\n" for n in (1, 2) for hour in (0, 1))


@needs_shared
@pytest.mark.parametrize(
    "path", [*sorted(METER_FILES.glob("*.xml")), *sorted(METER_FILES.glob("*.csv"))], ids=lambda path: path.stem
)
def test_inspect_gives_each_real_file_its_figures(run, path):
    expected = json.loads(path.with_name("expected.json").read_text(encoding="utf-8"))[path.name]
    status, out, message = run("inspect", path, "--json", "--zone", expected.get("zone", "America/Chicago"))
    if "refused" in expected:
        assert status == 2
        assert "natural gas" in message
    else:
        keys = ("count", "minutes", "start", "end", "kwh", "received_kwh")
        assert {key: out[key] for key in keys} == {key: expected[key] for key in keys}


@needs_shared
def test_a_real_year_of_kilowatts_is_billed(run):
    expected = json.loads((METER_FILES / "bill-site-year.json").read_text(encoding="utf-8"))["expect"]
    bills = run("quote", METER_FILES / "bill-site-year.json", "--json")[1]["bills"]
    assert [bill["total"] for bill in bills] == [bill["total"] for bill in expected]


def test_inspect_lists_an_office_files_rows_and_sums_them(run):
    out = run("inspect", OFFICE_FILES / "history.csv", "--json")[1]
    assert (out["kind"], out["warnings"], len(out["rows"])) == ("history", [], 72)
    assert out["rows"][0] == {
        "account": "0004100", "from": "2025-01-04", "to": "2025-02-06", "kwh": "3920", "on_peak_kwh": None,
        "kw": "70.4", "kvarh": "1040", "amount": "594.98",
    }  # fmt: skip
    assert "Date: Jan 18, 2026\nAmount: $2,541.20 in all" in run("inspect", OFFICE_FILES / "payments.csv")[1]


def test_inspect_lists_each_of_many_meters(run, tmp_path):
    (tmp_path / "a.csv").write_text(TWO_METERS)
    out = run("inspect", tmp_path / "a.csv", "--json")[1]
    assert (out["kind"], out["count"], out["kwh"]) == ("intervals", 2, "6")
    assert [(meter["meter"], meter["kwh"]) for meter in out["meters"]] == [("01", "2"), ("02", "4")]


def test_a_second_upload_is_not_added_to_the_first(run, desk, tmp_path):
    open_account(desk, number="0042")

    def bring(name, start, end, minutes=60):
        path = load_file(
            tmp_path / name, f"2026-01-01T{start}", f"2026-01-01T{end}", minutes, kwh=lambda at: at.hour + 1
        )
        status, out, message = run("import", path, "--db", desk.location, "--account", "0042", "--json")
        return message if status else (out["added"], out["unchanged"])

    assert [bring("a", "00", "03"), bring("copy", "00", "03"), bring("b", "02", "04")] == [(3, 0), (0, 3), (1, 1)]
    before = everything_in(desk)
    assert "overlaps" in bring("quarters", "00", "01", 15)
    assert everything_in(desk) == before


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_tariff_saved_by_a_windows_editor_loads(run, tmp_path, encoding):
    text = "# Peña’s copy\n" + tariff_text("edmond/GS-M")
    (tmp_path / "own.toml").write_text(text, encoding=encoding, errors="replace", newline="\r\n")
    (tmp_path / "case.json").write_text(
        json.dumps({"tariff": "own.toml", "bills": [month("2026-07", kwh=40000, kw=120)]})
    )
    assert Decimal(run("quote", tmp_path / "case.json", "--json")[1]["bills"][0]["total"]) == 3590
    assert run("inspect", tmp_path / "own.toml", "--json")[1]["id"] == "edmond/GS-M"
