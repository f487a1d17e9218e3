"""The worked cases, priced by `quote`."""

import json

import pytest

from tests.conftest import SHARED, needs_shared
from tests.sample_files import pdf_text
from tests.worked_cases import EVERY_CASE, assert_as_worked

CAUSES = {
    "before-effective-date": "PM-TOU takes effect on Jan 1, 2025",
    "hourly-demand": "hourly, which cannot give a 15-minute demand",
    "intervals-end-early": "gap from Aug 1, 2025",
    "no-avoided-cost": "(avoided_off) for January 2025",
    "no-demand": "no kW demand",
    "no-fuel-factor": "(fca) for July 2025",
    "no-loss-factor": "(elf5) for January 2025",
    "no-on-peak-read": "no on-peak kWh",
    "on-peak-above-total": "cannot be more than all kWh",
}


@pytest.mark.parametrize("path", EVERY_CASE, ids=lambda path: path.stem)
def test_a_case_is_quoted_line_by_line(run, path):
    expected = json.loads(path.read_text(encoding="utf-8"))["expect"]
    status, out, message = run("quote", path, "--json")
    if expected == "refused":
        assert (status, out) == (2, "")
        assert CAUSES.get(path.stem.removeprefix("refused-"), path.name) in message
        return
    assert_as_worked(out["bills"], expected)


@needs_shared
def test_a_real_download_is_quoted_and_printed(run, tmp_path):
    status, out, _ = run("quote", SHARED / "meter-files/bill-green-button.json", "--pdf", tmp_path / "a.pdf", "--json")
    assert (status, out["bills"][0]["total"]) == (0, "63.17")
    assert "$63.17" in pdf_text((tmp_path / "a.pdf").read_bytes())
