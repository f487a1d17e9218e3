"""Meter files that are easily misread, through the command line."""

import json

import pytest

from tests.case_bills import month
from tests.conftest import SHARED, needs_shared
from tests.sample_files import green_button

FAULTS = SHARED / "faults" / "meter"


@needs_shared
@pytest.mark.parametrize(
    ("name", "flags", "figures", "warning"),
    [
        ("gb-register-vacant-beside-intervals.xml", (), (4, "10", None, None), "register totals"),
        ("gb-received-q2q3.xml", (), (4, "10", "2", None), ""),
        ("gb-kvarh-leading.xml", (), (4, "10", None, None), "leading"),
        ("gb-kvarh-lagging-and-leading.xml", (), (4, "10", None, "10"), "leading"),
        ("gb-quality-forecast.xml", (), (4, "10", None, None), "forecast"),
        ("gb-no-timeperiod.xml", (), (4, "10", None, None), ""),
        ("wall-clock-as-utc.xml", (), (72, "95", None, None), "look like local clock time"),
        ("wall-clock-as-utc.xml", ("--local-time",), (71, "95", None, None), "read as local clock time"),
        ("sdge-hourly-2019.xml", (), (552, "351.425", None, None), "look like local clock time"),
        ("autumn-0200-twice-ranges.csv", (), (100, "112", None, None), ""),
        ("duke-style-with-unit.xml", (), (4, "1.5", None, None), ""),
        ("duke-style-no-unit.xml", ("--unit", "kWh"), (4, "1.5", None, None), "as chosen"),
        ("smarthub-style-daily.csv", (), (2, "50", "29", None), ""),
        ("smarthub-daily-solar.csv", (), (2, "72.63", "40.52", None), ""),
        ("dte-style-hourly-total.csv", (), (24, "36", None, None), ""),
        ("opower-style-two-services.zip", (), (3, "3.5", "4", None), ""),
    ],
)
def test_inspect_gives_each_file_its_figures(run, name, flags, figures, warning):
    out = run("inspect", FAULTS / name, "--json", *flags)[1]
    assert (out["count"], out["kwh"], out["received_kwh"], out["kvarh"]) == figures
    assert warning in " ".join(out["warnings"])


@needs_shared
@pytest.mark.parametrize(
    ("name", "says"),
    [
        ("gb-register-rollover.xml", "register totals"),
        ("gb-heat-service.xml", "not electricity"),
        ("duke-style-no-unit.xml", "--unit"),
    ],
)
def test_inspect_refuses_what_cannot_be_billed(run, name, says):
    status, _, message = run("inspect", FAULTS / name)
    assert (status, says in message) == (2, True)


def test_a_case_can_read_its_intervals_on_the_local_clock(run, tmp_path):
    first, hours = 1782864000, range(31 * 24)  # July 1, 2026 at 00:00 UTC.
    (tmp_path / "a.xml").write_text(green_button([(first + 3600 * hour, 3600, 2000) for hour in hours]))
    case = {"tariff": "edmond/GS-TOU", "intervals": "a.xml", "bills": [month("2026-07")]}
    (tmp_path / "case.json").write_text(json.dumps(case))
    assert run("quote", tmp_path / "case.json")[0] == 2  # As UTC, it ends five hours short.
    (tmp_path / "case.json").write_text(json.dumps(case | {"intervals_local_time": True}))
    assert run("quote", tmp_path / "case.json", "--json")[1]["bills"][0]["total"] == "176.22"
