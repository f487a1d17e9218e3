from datetime import date, datetime, timedelta

import pytest

from edmond_desk.desk.core.loader import open_file
from edmond_desk.desk.cycle.billing_run import RunCycle, run_cycle
from edmond_desk.desk.imports.files import read_for_import
from edmond_desk.desk.layouts.exports import export_route
from edmond_desk.desk.layouts.layout_form import read_layout
from edmond_desk.desk.output import pdfs
from edmond_desk.desk.pricing.read_days import suggested_end
from edmond_desk.desk.reads.account_reads import EnterReads, check_reads
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.refusal import Refusal
from tests.desk.layouts.vendors import HANDHELD, describe
from tests.desk_tasks import bill_month, file_of, is_sound, open_account, set_factors, take_in
from tests.homes import offer_schedules, open_home

pytestmark = pytest.mark.sqlite
ROUTE = {
    "name": "Out", "use": "route", "separator": "fixed", "date_format": "YYMMDD", "at.name": "1-8", "at.dials": "9",
    "at.register": "10", "registers": "E=kwh, D=kw, W=gallons", "at.last_read": "11-16", "at.low": "17-22",
    "at.high": "23-28", "at.meter": "29-40",
}  # fmt: skip


def test_a_route_cuts_words_and_never_numbers(desk, tmp_path):
    offer_schedules(desk)
    home, path = open_home(desk, name="Peña-Worthington"), tmp_path / "route.txt"
    bill_month(desk, home, "2026-01", kwh=31000, gallons=6200)
    export_route(desk, "", read_layout(ROUTE), path)
    lines, limits = path.read_bytes().decode("ascii").splitlines(), desk.utility().read_limits
    assert [(len(line), line[:8], line[9:16]) for line in lines] == [
        (40, "Pena-Wor", reading) for reading in ("E031000", "W006200")
    ]
    assert (int(lines[0][16:22]), int(lines[0][22:28])) == (
        31000 + 280 * (100 - limits.low_percent),
        31000 + 280 * (100 + limits.high_percent),
    )
    with pytest.raises(Refusal, match=r"last read of account .* does not fit the layout's 4 positions"):
        export_route(desk, "", read_layout(ROUTE | {"at.last_read": "11-14"}), tmp_path / "short.txt")
    assert not (tmp_path / "short.txt").exists()


def test_a_meter_that_was_not_read_is_listed_and_never_zero(desk, tmp_path):
    describe(desk, HANDHELD)
    path = tmp_path / "reads.dat"
    path.write_text("A|02012026|00120|00\nB|02012026|00000|\nC|02012026|99999|DOG\nD|02012026|77|GL\nE||NR|\n")
    found = read_for_import(desk, [path])
    assert [(row.meter, row.registers) for row in found.rows] == [("A", {"kwh": 120}), ("D", {"kwh": 77})]
    assert [warning[:7] for warning in found.warnings] == ["Meter B", "Meter C", "Meter D", "Meter E"]


@pytest.mark.parametrize("stamp", ["{:%Y-%m-%d %H:%M},", "{0:%m/%d/%Y},{0:%H:%M}"])
def test_a_run_bills_hourly_totals_on_the_right_midnight(desk, tmp_path, stamp):
    offer_schedules(desk)
    home = open_home(desk)
    electric, water = (service.meters[0].number for service in file_of(desk, home).services if service.meters)
    rows = [
        f"{meter},{stamp.format(datetime(2026, 1, 1) + timedelta(hours=hour))},{hour * rate}"
        for hour in range(35 * 24, -1, -6)
        for meter, rate in ((electric, 2), (water, 5))
    ]
    headings = f"Meter ID,Date,{'Time' if '/' in stamp else 'Note'},Register Reading"
    result = take_in(desk, tmp_path / "ami.csv", "\n".join([headings, *rows]))
    assert (result.added, result.warnings) == (70, ())
    set_factors(desk, "2026-01")
    (outcome,) = run_cycle(desk, RunCycle(RevenueMonth("2026-01"))).billed
    page = pdfs.issued_page(desk, file_of(desk, home).headers[0].id)
    assert (page.bill.period.end, [use.usage for use in page.registers]) == (date(2026, 2, 1), [1488, 3720])
    assert "read" not in str(outcome.says)
    assert is_sound(desk)


def test_a_daily_series_rolls_over(desk, tmp_path):
    offer_schedules(desk)
    account = open_account(desk, "town/R-1", registers=("kwh",), dials="4", **{"register.kwh": "9500"})
    meter, first = file_of(desk, account).first.meters[0].number, date(2026, 1, 1)
    rows = (f"{meter},{first + timedelta(day)},{(9500 + 30 * day) % 10000}" for day in range(40))
    take_in(desk, tmp_path / "ami.csv", "\n".join(["Meter,Date,Cumulative kWh", *rows]))
    set_factors(desk, "2026-01")
    run_cycle(desk, RunCycle(RevenueMonth("2026-01")))
    assert file_of(desk, account).first.headers[0].inputs.usage.reads == {"kwh": 930}
    office, file = open_file(desk, account)
    assert suggested_end(office, file.first) == date(2026, 2, 9)
    assert check_reads(office, file, EnterReads(account, date(2026, 2, 5))).period.days == 4


def test_a_gap_in_twice_daily_totals_leaves_them_a_series(desk, tmp_path):
    rows = (f"A,2026-01-0{day} {hour}:00,{day * 100 + hour}" for day in (1, 2, 3) for hour in (0, 12))
    (path := tmp_path / "ami.csv").write_text("\n".join(["Meter,Read Time,Register Reading", *rows]).replace("212", ""))
    assert [row.registers["kwh"] for row in read_for_import(desk, [path]).rows] == [100, 200, 300]


@pytest.mark.parametrize(
    ("headings", "unit"),
    [
        ("meter_id,read_time,kwh", ""),
        ("Device ID,Reading Date/Time,Register Read (kWh)", ""),
        ("Meter Number,Timestamp,Reading,UOM", ",GAL"),
    ],
)
def test_running_totals_are_reads_under_a_vendors_own_headings(desk, tmp_path, headings, unit):
    rows = (f"A,2026-01-0{1 + at // 4} {at % 4 * 6}:00,{14000 + at * at // 2}{unit}" for at in range(12))
    (path := tmp_path / "ami.csv").write_text("\n".join([headings, *rows]))
    assert [row.registers["kwh"] for row in read_for_import(desk, [path]).rows] == [14000, 14008, 14032]
