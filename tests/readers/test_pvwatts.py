from functools import cache

import pytest

from edmond_desk.readers.files import read_files
from edmond_desk.readers.pvwatts import read_pvwatts
from edmond_desk.values.refusal import Refusal
from tests.advice.loads import pvwatts_file, pvwatts_rows

rows = cache(pvwatts_rows)
FIRST_HOUR = 11


def test_a_download_is_read_for_one_kw_however_it_was_saved(tmp_path):
    year = read_pvwatts(pvwatts_file(tmp_path / "new.csv", rows()))
    assert (year.place, year.latitude, year.longitude, year.tilt, year.azimuth) == ("SUNVILLE, AZ", 33, -112, 20, 180)
    assert year.yearly_kwh == round(sum(float(row[-1]) for row in rows()[FIRST_HOUR:]) / 4000)
    european = [[cell.replace(".", ",") for cell in row] for row in rows()]
    assert read_pvwatts(pvwatts_file(tmp_path / "european.csv", european, ";")) == year
    assert read_pvwatts(pvwatts_file(tmp_path / "old.csv", pvwatts_rows(old_layout=True))) == year


@pytest.mark.parametrize(
    ("spoil", "says"),
    [
        (lambda rows: rows[:200], "It has 189 of the year's 8,760 hours"),
        (lambda rows: [*rows[:20], rows[19]], "Row 21 repeats month 1, day 1, hour 8"),
        (lambda rows: [*rows[:20], ["2", "30", "0", *rows[20][3:]]], "month 2, day 30, hour 0"),
        (lambda rows: [*rows[:20], [*rows[20][:-1], ""]], "Row 21 has no AC System Output"),
        (lambda rows: [row for row in rows[:20] if "Size" not in str(row)], "DC System Size is missing"),
        (lambda rows: [[cell.replace("Fixed (roof mount)", "1-Axis") for cell in row] for row in rows[:20]], "follows"),
        (lambda rows: [["Month", "AC Energy (kWh)"], ["1", "400"]], "download the hourly results"),
    ],
)
def test_a_spoiled_download_is_refused_with_the_cause(tmp_path, spoil, says):
    with pytest.raises(Refusal, match=says):
        read_pvwatts(pvwatts_file(tmp_path / "pvwatts.csv", spoil(rows())))


def test_a_download_is_never_taken_for_meter_data(tmp_path):
    with pytest.raises(Refusal, match="Rates > Advisor Data"):
        read_files([pvwatts_file(tmp_path / "pvwatts.csv", rows()[:60])], "America/Chicago", "")
