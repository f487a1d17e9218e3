import zipfile
from contextlib import suppress
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from edmond_desk.desk.rates.market_months import months_of
from edmond_desk.readers.files import read_files
from edmond_desk.values.refusal import Refusal
from tests.sample_files import green_button, price_files

CLEAN = "start,kwh\n2026-07-01T00:00,1.5\n2026-07-01T01:00,2.25\n2026-07-01T02:00,1000.5\n"
HOURS = [(1782882000 + 3600 * hour, 3600, 1500) for hour in range(3)]


def half_hours(day, *rows):
    return "start,kwh\n" + "".join(f"{day} {hour:02}:{minute},{kwh}\n" for hour, kwh in rows for minute in ("00", "30"))


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
        CLEAN.replace(",", "\t").encode("utf-16"),
        CLEAN.replace(",", ";").replace(".", ","),
        "Peña's usage\n\n".encode("cp1252") + CLEAN.encode() + b"\nTotal,1004.25\n",
        CLEAN.replace("start,kwh", " Start , KWH ").replace("1000.5", '"1,000.5"'),
        CLEAN.replace("2026-07-01T", "7/1/2026 "),
        "\n".join([CLEAN.split()[0], *CLEAN.split()[:0:-1]]),
        CLEAN + "2026-07-01T02:00,1000.5\n",
    ],
)
def test_the_plain_layout_reads_the_same_however_it_was_saved(read, content):
    found = read(content)
    assert (found.count, found.minutes, found.span[0]) == (3, 60, HOURS[0][0])
    assert found.total("delivered") == Decimal("1004.25")


def test_the_hour_that_spring_skips_holds_nothing(read):
    found = read(half_hours("2026-03-08", *((hour, int(hour != 2)) for hour in range(24))))
    assert (found.count, found.total("delivered")) == (46, 46)
    with pytest.raises(Refusal, match="a time that the clock change skips"):
        read(half_hours("2026-03-08", *((hour, 1) for hour in range(24))))


def test_the_repeated_autumn_hour_is_two_hours(read):
    found = read(half_hours("2026-11-01", *((hour, 1) for hour in sorted([1, *range(24)]))))
    assert (found.count, found.total("delivered")) == (50, 50)


def test_a_blank_is_a_gap_and_a_negative_is_received(read):
    found = read(CLEAN.replace("2.25", "").replace("1.5", "-2"))
    assert (found.count, found.total("delivered"), found.total("received")) == (2, Decimal("1000.5"), 2)
    assert any("gap from Jul 1, 2026 1:00 AM" in warning for warning in found.warnings)


def test_green_button_applies_its_multiplier_and_direction(read):
    assert read(green_button(HOURS, power=-3)).total("delivered") == Decimal("0.0045")
    assert read(green_button(HOURS, flow=19)).total("received") == Decimal("4.5")


@pytest.mark.parametrize(
    ("content", "says"),
    [
        ("", "is empty"),
        (b"\x89PNG\0\0\0\1", "not a text file"),
        ("a,b\n1,2\n", "not in a layout"),
        (CLEAN.replace("2.25", "two"), 'row 3, kwh: "two" is not a number'),
        (CLEAN + "2026-07-01T02:00,7\n", "two different readings"),
        (green_button(HOURS, uom=169, service=1), "natural gas"),
        (green_button(HOURS)[:-30], "incomplete"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "document type declaration"),
        ("<note></note>", "not Green Button"),
        ("Date,Settlement Location Name,PNODE Name,Price Type,HE01\n", "Import the daily files"),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_cause(read, content, says):
    with pytest.raises(Refusal, match=says):
        read(content)


@given(st.sampled_from([CLEAN, green_button(HOURS)]), st.floats(0, 1), st.integers(0, 20), st.binary(max_size=6))
def test_a_damaged_file_is_read_or_refused_and_never_crashes(read, text, where, cut, noise):
    at = int(where * len(text))
    with suppress(Refusal):
        assert read(text[:at].encode() + noise + text[at + cut :].encode()).count > 0


def means(paths):
    (worked,), _ = months_of(None, read_files(paths, "America/Chicago", "AEPM_CSWS"))
    return worked.hours, {name: str(mean) for name, mean in worked.means.items()}


@pytest.mark.parametrize(("name", "hours", "mean"), [("2026-03", 743, "0.011513"), ("2026-11", 721, "0.011485")])
def test_prices_are_hour_ending_through_the_clock_changes(tmp_path, name, hours, mean):
    files = price_files(tmp_path, name, lambda at: at.hour)
    assert means(files) == (hours, {"avoided_on": "None", "avoided_off": mean})


def test_a_zip_of_prices_skips_its_monthly_file_and_keeps_juneteenth_off_peak(tmp_path):
    files = price_files(tmp_path, "2026-06", lambda at: -100 if at.day == 19 else at.hour)
    with zipfile.ZipFile(tmp_path / "2026.zip", "w") as archive:
        for path in files:
            archive.write(path, f"2026/06/{path.name}")
        archive.writestr("DA-LMP-MONTHLY-SL-202606.csv", "Date,Settlement Location Name,PNODE Name,Price Type,HE01\n")
    # Off-peak: (29 × 276 − 21 × 80 − 2,400) / (720 − 105).
    assert means([tmp_path / "2026.zip"]) == (720, {"avoided_on": "0.016000", "avoided_off": "0.006380"})
